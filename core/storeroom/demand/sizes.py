"""How many units each item's issues will ask for.

Every item belongs to one of many classes, each a distribution of sizes with its own level and
spread. How common each class is at each price is learnt from the whole storeroom, and an item's own
sizes then say which classes are likely for it. Since people ask for the same quantities again, a
share of its forecast is its own sizes as they were.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ...kernels import Floats, Integers
from ..arrays import Record, Sizes
from .rehearsals import rehearsals

_ROUND = np.outer(10.0 ** np.arange(1, 9), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
_LADDER = np.concatenate([np.arange(1.0, 10), _ROUND, [1e9]])
"""The sizes that a class can give. Every other size counts as the nearest of them."""
_EDGES = np.sqrt(_LADDER[1:] * _LADDER[:-1])
_SPREADS = (0.12, 0.25, 0.5, 0.8, 1.2, 1.7)
"""Of the logarithm of a class's sizes, which has Student's t distribution."""
_DEGREES_OF_FREEDOM = 8
_PRICE_BANDS = 5
_ITERATIONS = 25
_HALF_LIVES = (3.0, 1.0, 10.0, 0.4)
"""In years: those tried for the weight of an old issue. The first is the usual one."""
_OWN_SHARES = (0.5, 0.3, 0.7, 0.15, 0.85)
_EVIDENCE = 3.0
"""The gain in log-likelihood for which the usual half-life and share are given up."""
_HALF_TRUST = 3.0
"""An item with this many issues gets half of `own_share`."""
_RAREST = 1e-6


class SizeModel(NamedTuple):
    """What a storeroom's record says about the sizes of all its items."""

    prices: Floats
    """The centres of the bands of price."""
    class_shares: Floats
    """A row for each band."""
    settings: Floats
    """The half-life in years, the most that an item's own sizes weigh, and the sizes in use."""

    def predict(self, record: Record, price: Floats) -> Sizes:
        """Return the distribution of each item's next issue."""
        half_life, own_share, _ = self.settings
        weight = _weights(record, half_life)
        counts = _histograms(record, weight, self._rungs)
        own = own_share / (counts.sum(1) + _HALF_TRUST)
        smooth = self._smooth(counts, price) * (1 - own * counts.sum(1))[:, None]
        item, rung = np.nonzero(smooth > _RAREST)
        item, quantity, share = (
            np.concatenate([item, record.item]),
            np.concatenate([_LADDER[rung], record.quantity]),
            np.concatenate([smooth[item, rung], weight * own[record.item]]),
        )
        return Sizes(item, quantity, share / np.bincount(item, share)[item])

    @property
    def _rungs(self) -> int:
        return int(self.settings[2])

    def _smooth(self, counts: Floats, price: Floats) -> Floats:
        prior = _bands(price, self.prices) @ self.class_shares
        return _normalised(_likelihoods(counts) * prior) @ _classes(self._rungs)


def fit_sizes(record: Record, price: Floats, largest: int) -> SizeModel:
    """Learn the classes' shares, and the settings that best foretold the rehearsals' sizes.

    `largest` is the largest issue of any item, also of those that are not in this record.
    """
    rungs = min(int(_rung(np.array(10 * largest))) + 1, len(_LADDER))
    prices = np.unique(
        np.quantile(price, np.linspace(0, 1, _PRICE_BANDS + 2)[1:-1], method="nearest")
    )
    scores = np.zeros((len(_HALF_LIVES), len(_OWN_SHARES)))
    scores[0, 0] = _EVIDENCE
    for trial in rehearsals(record)[-1:]:
        past = record.until(trial.start)
        came = _histograms(record, record.between(*trial).astype(float), rungs)
        for row, half_life in enumerate(_HALF_LIVES):
            counts = _histograms(past, _weights(past, half_life), rungs)
            smooth = _fitted(counts, price, prices, half_life, 0)._smooth(counts, price)
            total = counts.sum(1, keepdims=True)
            for column, own_share in enumerate(_OWN_SHARES):
                own = own_share / (total + _HALF_TRUST)
                scores[row, column] += np.sum(
                    came * np.log(smooth * (1 - own * total) + own * counts)
                )
    row, column = divmod(int(scores.argmax()), len(_OWN_SHARES))
    counts = _histograms(record, _weights(record, _HALF_LIVES[row]), rungs)
    return _fitted(counts, price, prices, _HALF_LIVES[row], _OWN_SHARES[column])


def _fitted(
    counts: Floats, price: Floats, prices: Floats, half_life: float, own_share: float
) -> SizeModel:
    """Find the classes' shares in each band by the EM algorithm, shrunk towards those of all."""
    was_issued = counts.any(1)
    likelihoods, bands = _likelihoods(counts[was_issued]), _bands(price[was_issued], prices)
    usual = _usual_shares(counts.shape[1])
    shares = np.tile(usual, (len(prices), 1))
    for _ in range(_ITERATIONS):
        members = bands.T @ _normalised(likelihoods * (bands @ shares))
        shares = _normalised(members + 5 * _normalised(members.sum(0) + 5 * usual))
    return SizeModel(prices, shares, np.array([half_life, own_share, counts.shape[1]]))


@cache
def _class_parameters(rungs: int) -> Floats:
    """Return the level and the spread of the logarithm of each class's sizes."""
    top = np.log(_LADDER[rungs - 1]) - 1
    pairs = [
        (level, each) for each in _SPREADS for level in np.arange(-1, top, min(1.5 * each, 0.5))
    ]
    return np.transpose(pairs)


@cache
def _classes(rungs: int) -> Floats:
    """Return a row for each class, with the share of each size."""
    level, spread = _class_parameters(rungs)[:, :, None]
    below = special.stdtr(_DEGREES_OF_FREEDOM, (np.log(_EDGES[: rungs - 1]) - level) / spread)
    return np.asarray(np.diff(below, prepend=0, append=1) + 1e-12)


def _usual_shares(rungs: int) -> Floats:
    """Before any record is seen, small issues and moderate spreads are the likeliest."""
    level, spread = _class_parameters(rungs)
    return _normalised(np.exp(-np.abs(level) / 2 - 2 * spread) * np.minimum(1.5 * spread, 0.5))


def _likelihoods(counts: Floats) -> Floats:
    logs = counts @ np.log(_classes(counts.shape[1])).T
    return np.asarray(np.exp(logs - logs.max(1, keepdims=True)))


def _weights(record: Record, half_life: float) -> Floats:
    """Weigh each issue by its age. An item's latest counts in full, however old it is."""
    age = record.latest_times()[record.item] - record.time
    return np.exp2(-age / (half_life * record.year))


def _histograms(record: Record, weight: Floats, rungs: int) -> Floats:
    cell = record.item * rungs + _rung(record.quantity)
    return np.bincount(cell, weight, len(record.since) * rungs).astype(float).reshape(-1, rungs)


def _rung(quantity: Integers) -> Integers:
    return np.searchsorted(_EDGES, quantity)


def _bands(price: Floats, centres: Floats) -> Floats:
    """Share each item between the two bands nearest to its price."""
    place = np.interp(price, centres, np.arange(len(centres)))
    return np.asarray(np.maximum(1 - np.abs(place[:, None] - np.arange(len(centres))), 0))


def _normalised(weights: Floats) -> Floats:
    return np.asarray(weights / weights.sum(-1, keepdims=True))
