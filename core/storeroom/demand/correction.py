"""From the fill rate that the model gives an item to the one that it should be expected to deliver.

The correction is a straight line in log-odds. Its height and slope depend on the item's traits, so
that a storeroom whose young items or dear items do worse than the model says will stock them so.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...kernels import Floats
from ..arrays import ALL, Index, Items, Sizes

_PIVOT = float(special.logit(0.9))
_RIDGE = 300.0
"""Holds each weight towards 0. Three real storerooms do about as well with a tenth of this."""
_SLOPES = (0.3, 2.5)
_FARTHEST = 3.0
"""In standard deviations: a trait counts for no more than this."""


class Correction(NamedTuple):
    """The line of each of some items."""

    shift: Floats
    """What is added to the log-odds of a fill rate of 90%."""
    slope: Floats

    def applied(self, fill_rate: Floats, item: Index = ALL) -> Floats:
        """Correct the fill rates of some items."""
        odds = _odds(fill_rate) * self.slope[item] + self.shift[item]
        return np.asarray(special.expit(_PIVOT + odds))

    def undone(self) -> "Correction":
        """Return the lines that lead back to the model's fill rates."""
        return Correction(-self.shift / self.slope, 1 / self.slope)


class CorrectionModel(NamedTuple):
    """How the lines follow from the traits."""

    centre: Floats
    scale: Floats
    weights: Floats
    """A row for the shift and one for the slope. The first column is for every item alike."""

    def predict(self, traits: Floats) -> Correction:
        """Return each item's line."""
        shift, steeper = self.weights @ self._standardised(traits).T
        return Correction(shift, np.clip(1 + steeper, *_SLOPES))

    def moved(self, shift: float, steeper: float = 0.0) -> "CorrectionModel":
        """Change every item's line alike."""
        weights = self.weights.copy()
        weights[:, 0] += shift, steeper
        return self._replace(weights=weights)

    def fitted(
        self, traits: Floats, promised: Floats, issues: Floats, met: Floats
    ) -> "CorrectionModel":
        """Fit a logistic regression by Newton's method. Each row is an item under some levels."""
        odds, standard = _odds(promised), self._standardised(traits)
        columns = np.hstack([standard, standard * odds[:, None]])
        ridge = np.repeat([_RIDGE, 2 * _RIDGE], standard.shape[1])
        weights = np.zeros(len(ridge))
        for _ in range(6):
            chance = special.expit(_PIVOT + odds + columns @ weights)
            curvature = (columns.T * (issues * chance * (1 - chance))) @ columns + np.diag(ridge)
            step = np.linalg.solve(curvature, (met - issues * chance) @ columns - ridge * weights)
            weights += step / max(np.abs(step).max(), 1)
        return self._replace(weights=weights.reshape(2, -1))

    def _standardised(self, traits: Floats) -> Floats:
        standard = np.clip((traits - self.centre) / self.scale, -_FARTHEST, _FARTHEST)
        return np.column_stack([np.ones(len(traits)), standard])


def no_correction(traits: Floats) -> CorrectionModel:
    """Return the model that changes nothing, on the scale of some items' traits."""
    return CorrectionModel(traits.mean(0), traits.std(0) + 0.1, np.zeros((2, traits.shape[1] + 1)))


def traits_of(items: Items, rate: Floats, sizes: Sizes) -> Floats:
    """Return a row for each item, with what may tell how well the model knows it."""
    record, span = items.record, items.record.length / 100
    count = record.totals(np.ones(len(record.time)))
    first, latest = record.first_times(), record.latest_times()
    return np.column_stack(
        [
            np.log(rate),
            np.log(items.price + 0.01),
            np.log(items.lead_time + span),
            np.log1p(count),
            count == 0,
            np.log(record.length - latest + span),
            1 - first / record.length,
            np.bincount(sizes.item, sizes.share * np.log(sizes.quantity)),
        ]
    )


def _odds(fill_rate: Floats) -> Floats:
    return np.asarray(special.logit(np.clip(fill_rate, 0, 1)) - _PIVOT)
