"""The best spares for given repairmen and spare machines.

Spares change the demand, and so the units away. The goal is therefore written as straight lines
through one stock list, solved, and written again through the answer, until that stays the same.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Integers
from ..approximation import TOLERANCE, Approximation, is_exact
from ..arrays import SiteDesign
from .goal import Goal, Losses, Rank, SiteCandidate
from .knapsack import Relaxation, relax, rounded, whole
from .margins import Margins, Programme, margins_of, programme_of

_MOST_RELAXATIONS, _MOST_WHOLE_CHOICES = 20, 8
_MOST_WITHOUT_GAIN, _LEAST_GAIN = 2, 0.02
"""The search gives up on a target after so many stock lists that come no more than this nearer."""
_TOLERANCE, _SAFETY = 1e-4, 2e-3
"""With many parts, designs are worked out more loosely, and their losses raised to allow for it."""
_SETTLED = 2e-3
"""The change in the relaxed objective, as a share, at which whole spares are chosen."""
_OUT_OF_REACH = 1.02
"""A relaxed objective this many times the one to beat is not worth making whole."""

_FEW_PARTS, _MOST_EXCHANGES = 16, 60
_DOUBT = 0.3
"""The share by which the straight lines may misjudge what one spare does."""


class _Seen(NamedTuple):
    rank: Rank
    candidate: SiteCandidate


class StockSearch:
    """Searches the spares of one design, by the approximation with its losses times `factors`."""

    def __init__(self, goal: Goal, start: SiteDesign, factors: Losses | None) -> None:
        self._goal, self._approximation = goal, Approximation(goal.flows)
        exact, self._has_few_parts = is_exact(goal.arrays, start), len(start.spares) <= _FEW_PARTS
        self._gap = 1e-9 if exact else 1e-3
        is_loose = not (exact or self._has_few_parts)
        self._tolerance = _TOLERANCE if is_loose else TOLERANCE
        self._estimate = self._approximation.estimate(start, self._tolerance)
        losses = goal.candidate(start, self._estimate.means).losses
        self._factors = Losses._make(f * (1 + _SAFETY * is_loose) for f in factors or losses.all(1))
        self._seen: dict[bytes, _Seen] = {}
        self._note(start)

    def best(self, to_beat: float) -> SiteCandidate:
        """Return the best design found, uncorrected. Stop early if it cannot beat an objective."""
        if self._goal.decides_spares and self._relax_until_settled() <= to_beat * _OUT_OF_REACH:
            self._make_whole()
            if self._has_few_parts:
                self._exchange()
                self._give_back_free_spares()
        return self._leader.candidate

    @property
    def _leader(self) -> _Seen:
        return min(self._seen.values(), key=lambda entry: entry.rank)

    def _visit(self, design: SiteDesign) -> Rank:
        """Work out a design, and make it the one that the straight lines go through."""
        self._estimate = self._approximation.estimate(design, self._tolerance)
        return self._note(design)

    def _note(self, design: SiteDesign) -> Rank:
        found = self._goal.candidate(design, self._estimate.means)
        self._trial = found.times(self._factors)
        rank = self._goal.rank(self._trial)
        self._seen[design.spares.tobytes()] = _Seen(rank, found)
        return rank

    def _margins(self) -> Margins:
        """List the spares that are near enough to today's to be bought or given up next."""
        spares, away = self._trial.design.spares, self._estimate.means.mean_away
        reach, usual = (np.rint(each).astype(np.int64) for each in (2 + 2 * np.sqrt(away), away))
        first = np.minimum(np.minimum(spares - reach, spares // 2), usual)
        stop = np.maximum(spares, usual) * 5 // 4 + reach
        return margins_of(self._goal, self._estimate, first, stop)

    def _programme(self, margins: Margins) -> Programme:
        return programme_of(self._goal, self._estimate, self._trial, self._factors, margins)

    def _relax(self, margins: Margins, safety: float) -> tuple[Programme, Relaxation, float]:
        programme = self._programme(margins.evened())
        programme = programme._replace(room=programme.room - safety)
        scale = max(self._goal.objective(self._trial), np.abs(programme.objective).mean(), 1e-300)
        return programme, relax(programme, scale), scale

    def _design(self, margins: Margins, chosen: NDArray[np.bool_]) -> SiteDesign:
        """Return the design that holds the chosen spares, and none of the others."""
        spares = self._goal.fewest.copy()
        parts, firsts = np.unique(margins.part, return_index=True)
        spares[parts] = margins.held[firsts] + np.bincount(margins.part, chosen)[parts]
        return self._trial.design._replace(spares=spares)

    def _relax_until_settled(self) -> float:
        """Follow the rounded relaxation, and return the least objective that it allows.

        That is infinite if a target is out of reach, as when spares only lengthen a queue.
        """
        value, without_gain = np.inf, 0
        for _ in range(_MOST_RELAXATIONS):
            before, miss, margins = value, self._miss, self._margins()
            if not len(margins.part):
                break
            programme, relaxation, scale = self._relax(margins, 0.0)
            value, design = relaxation.value, self._design(margins, rounded(programme, relaxation))
            if design.spares.tobytes() in self._seen:
                return value if relaxation.is_feasible else np.inf
            self._visit(design)
            without_gain += self._miss > max(miss * (1 - _LEAST_GAIN), _LEAST_GAIN)
            if without_gain > _MOST_WITHOUT_GAIN and self._leader.rank.misses:
                return np.inf
            if abs(value - before) <= _SETTLED * scale:
                break
        return value

    @property
    def _miss(self) -> float:
        return float(self._goal.excess(self._trial).sum())

    def _make_whole(self) -> None:
        """Solve for whole spares. While the answers just miss a limit, aim further inside it."""
        safety = 0.0
        for _ in range(_MOST_WHOLE_CHOICES):
            margins = self._margins()
            if not len(margins.part):
                return
            programme, relaxation, scale = self._relax(margins, safety)
            if self._leader.rank.objective <= relaxation.value + self._gap * scale:
                return
            programme = self._programme(margins)
            programme = programme._replace(room=programme.room - safety)
            design = self._design(margins, whole(programme, margins, relaxation))
            was_seen = design.spares.tobytes() in self._seen
            misses = self._visit(design).misses
            if not relaxation.is_feasible or (not misses and (was_seen or safety)):
                return
            if misses:
                excess = self._goal.excess(self._trial).max()
                safety = 2 * safety + min(excess, 0.05) * (1 if was_seen else 0.1)

    def _exchange(self) -> None:
        """Try the small changes that the straight lines may have misjudged, nearest first."""
        untried: list[Integers] = []
        leader = None
        for _ in range(_MOST_EXCHANGES):
            if leader != self._leader.rank:
                self._visit(self._leader.candidate.design)
                leader, untried = self._leader.rank, self._promising()
            untried = [each for each in untried if each.tobytes() not in self._seen]
            if not untried:
                return
            self._visit(self._trial.design._replace(spares=untried.pop(0)))

    def _give_back_free_spares(self) -> None:
        """Bisect for the fewest spares that do as well, of each part that has no price."""
        for part in np.flatnonzero(self._goal.prices.spare == 0):
            too_few = self._goal.fewest[part] - 1
            while (leader := self._leader).candidate.design.spares[part] - too_few > 1:
                spares = leader.candidate.design.spares.copy()
                spares[part] = (spares[part] + too_few) // 2
                if self._visit(leader.candidate.design._replace(spares=spares)) >= leader.rank:
                    too_few = spares[part]

    def _promising(self) -> list[Integers]:
        """List the stock lists that differ in up to three parts, and may be better and feasible."""
        spares, prices = self._trial.design.spares, self._goal.prices
        margins = margins_of(self._goal, self._estimate, spares - 2, spares + 2)
        objective, _, rows, room, is_money = self._programme(margins)
        offsets = margins.held - spares[margins.part]
        room = room - rows @ (offsets < 0)
        changes = _small_changes(len(spares))
        taken = (offsets < changes[:, margins.part]).astype(np.int8) - (offsets < 0)
        possible = np.abs(taken).sum(axis=1) == np.abs(changes).sum(axis=1)
        changes, taken = changes[possible], taken[possible]
        # Only what a spare does to the losses is in doubt, and not its price.
        rows, room = np.vstack([rows, objective]), np.append(room, 0)
        in_doubt = np.abs(rows)
        in_doubt[:-1][is_money] *= self._goal.prices_downtime
        if self._goal.aim == "min_cost":
            in_doubt[-1] = np.abs(objective - prices.holding * prices.spare[margins.part])
        over = (taken @ rows.T - room) / np.maximum(np.abs(taken) @ in_doubt.T, 1e-100)
        doubt = over.max(axis=1).clip(0)
        order = np.lexsort((taken @ objective, doubt))[:_MOST_EXCHANGES]
        return list(spares + changes[order[doubt[order] < _DOUBT]])


def _small_changes(parts: int) -> Integers:
    """List every way to change up to three parts by up to two spares each."""
    tables = []
    for count in range(1, min(parts, 3) + 1):
        which = np.array(list(combinations(range(parts), count)))
        amounts = np.array(list(product((-2, -1, 1, 2), repeat=count)))
        tables.append((amounts @ np.eye(parts, dtype=np.int64)[which]).reshape(-1, parts))
    return np.vstack(tables)
