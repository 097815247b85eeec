"""The best spares for given repairmen and spare machines.

Spares change the demand, and so the units away. The goal is therefore linearised at one stock
list, solved, and linearised again at the answer, until that stays the same.
"""

import math
from dataclasses import asdict, dataclass
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Integers
from ...plans import Json
from ..approximation import TOLERANCE, Approximation, is_exact
from ..arrays import SiteDesign
from .goal import Goal, Losses, Rank, SiteCandidate, as_lists
from .knapsack import Relaxation, relax, rounded, whole
from .margins import Programme, SpareMargins, margins_of, programme_of
from .tasks import QUEUE_SECONDS, STEP_SECONDS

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
"""The share by which the linearisation may misjudge what one spare does."""


class _Seen(NamedTuple):
    rank: Rank
    candidate: SiteCandidate


@dataclass
class _Stage:
    """How far a search has come. With a design and the leader, it is enough to go on from."""

    relaxations: int = 0
    bound: float = math.inf
    """The least objective that the latest relaxation allows."""
    is_bound_settled: bool = False
    miss: float = math.inf
    """Of the design that the latest relaxation began from."""
    without_gain: int = 0
    whole_choices: int = 0
    safety: float = 0.0
    is_last: bool = False
    was_seen: bool = False


class StockSearch:
    """Searches the spares of one design, by the approximation with its losses times `factors`."""

    def __init__(self, goal: Goal, start: SiteDesign, factors: Losses | None) -> None:
        self._goal, self._approximation = goal, Approximation(goal.flows, QUEUE_SECONDS)
        exact, self._has_few_parts = is_exact(goal.arrays, start), len(start.spares) <= _FEW_PARTS
        self._gap = 1e-9 if exact else 1e-3
        is_loose = not (exact or self._has_few_parts)
        self._tolerance = _TOLERANCE if is_loose else TOLERANCE
        self._solution = self._approximation.estimate(start, self._tolerance)
        losses = goal.candidate(start, self._solution.means).losses
        self._factors = Losses._make(f * (1 + _SAFETY * is_loose) for f in factors or losses.all(1))
        self._seen: dict[bytes, _Seen] = {}
        self._stage = _Stage()
        self._note(start)

    def run(self, to_beat: float, paused: Json = None) -> Json:
        """Search for a step's time, and stop early if an objective cannot be beaten.

        The output has the `best` design, uncorrected. If there is more to do, it has instead the
        `design` to start from next time, and what to pass as `paused`.
        """
        if paused:
            self._stage, leader = _Stage(**paused["stage"]), SiteCandidate.read(paused["best"])
            rank = self._goal.rank(leader.times(self._factors))
            self._seen.setdefault(leader.design.spares.tobytes(), _Seen(rank, leader))
        while design := self._next_design(to_beat):
            if self._approximation.seconds > STEP_SECONDS:
                paused = {"stage": asdict(self._stage), "best": self._leader.candidate.packed()}
                return {"design": as_lists(design), "paused": paused}
            self._visit(design)
        if self._has_few_parts and self._is_within_reach(to_beat):
            self._exchange()
            self._give_back_free_spares()
        return {"best": self._leader.candidate.packed()}

    def _next_design(self, to_beat: float) -> SiteDesign | None:
        is_relaxing = self._goal.decides_spares and not self._stage.whole_choices
        if is_relaxing and (design := self._next_relaxed()):
            return design
        return self._next_whole() if self._is_within_reach(to_beat) else None

    def _is_within_reach(self, to_beat: float) -> bool:
        return self._goal.decides_spares and self._stage.bound <= to_beat * _OUT_OF_REACH

    @property
    def _leader(self) -> _Seen:
        return min(self._seen.values(), key=lambda entry: entry.rank)

    def _visit(self, design: SiteDesign) -> Rank:
        """Work out a design, and make it the one that the goal is linearised at."""
        self._solution = self._approximation.estimate(design, self._tolerance)
        return self._note(design)

    def _note(self, design: SiteDesign) -> Rank:
        found = self._goal.candidate(design, self._solution.means)
        self._current = found.times(self._factors)
        rank = self._goal.rank(self._current)
        self._seen[design.spares.tobytes()] = _Seen(rank, found)
        return rank

    def _margins(self) -> SpareMargins:
        """List the spares that are near enough to today's to be bought or given up next."""
        spares, away = self._current.design.spares, self._solution.means.mean_away
        reach, usual = (np.rint(each).astype(np.int64) for each in (2 + 2 * np.sqrt(away), away))
        first = np.minimum(np.minimum(spares - reach, spares // 2), usual)
        stop = np.maximum(spares, usual) * 5 // 4 + reach
        return margins_of(self._goal, self._solution, first, stop)

    def _programme(self, margins: SpareMargins) -> Programme:
        return programme_of(self._goal, self._solution, self._current, self._factors, margins)

    def _relax(self, margins: SpareMargins, safety: float) -> tuple[Programme, Relaxation, float]:
        programme = self._programme(margins.evened())
        programme = programme._replace(room=programme.room - safety)
        scale = max(self._goal.objective(self._current), np.abs(programme.objective).mean(), 1e-300)
        return programme, relax(programme, scale), scale

    def _design(self, margins: SpareMargins, chosen: NDArray[np.bool_]) -> SiteDesign:
        """Return the design that holds the chosen spares, and none of the others."""
        spares = self._goal.fewest.copy()
        parts, firsts = np.unique(margins.part, return_index=True)
        spares[parts] = margins.held[firsts] + np.bincount(margins.part, chosen)[parts]
        return self._current.design._replace(spares=spares)

    def _next_relaxed(self) -> SiteDesign | None:
        """Round the relaxation, unless its bound has settled.

        The bound is infinite if a target is out of reach, as when spares only lengthen a queue.
        """
        stage, miss = self._stage, float(self._goal.excess(self._current).sum())
        stage.without_gain += miss > max(stage.miss * (1 - _LEAST_GAIN), _LEAST_GAIN)
        if stage.without_gain > _MOST_WITHOUT_GAIN and self._leader.rank.misses:
            stage.bound = math.inf
            return None
        if stage.is_bound_settled or stage.relaxations == _MOST_RELAXATIONS:
            return None
        if not len((margins := self._margins()).part):
            return None
        programme, relaxation, scale = self._relax(margins, 0.0)
        stage.is_bound_settled = bool(abs(relaxation.value - stage.bound) <= _SETTLED * scale)
        stage.relaxations, stage.bound, stage.miss = stage.relaxations + 1, relaxation.value, miss
        design = self._design(margins, rounded(programme, relaxation))
        if design.spares.tobytes() not in self._seen:
            return design
        if not relaxation.is_feasible:
            stage.bound = math.inf
        return None

    def _next_whole(self) -> SiteDesign | None:
        """Solve for whole spares. While the answers just miss a limit, aim further inside it."""
        stage, excess = self._stage, float(self._goal.excess(self._current).max())
        if stage.is_last or (not excess and (stage.was_seen or stage.safety)):
            return None
        if stage.whole_choices and excess:
            stage.safety = 2 * stage.safety + min(excess, 0.05) * (1 if stage.was_seen else 0.1)
        if not len((margins := self._margins()).part):
            return None
        programme, relaxation, scale = self._relax(margins, stage.safety)
        if self._leader.rank.objective <= relaxation.value + self._gap * scale:
            return None
        programme = self._programme(margins)
        programme = programme._replace(room=programme.room - stage.safety)
        design = self._design(margins, whole(programme, margins, relaxation))
        stage.whole_choices += 1
        stage.is_last = stage.whole_choices == _MOST_WHOLE_CHOICES or not relaxation.is_feasible
        stage.was_seen = design.spares.tobytes() in self._seen
        return design

    def _exchange(self) -> None:
        """Try the small changes that the linearisation may have misjudged, nearest first."""
        untried: list[Integers] = []
        leader = None
        for _ in range(_MOST_EXCHANGES):
            if leader != self._leader.rank:
                self._visit(self._leader.candidate.design)
                leader, untried = self._leader.rank, self._promising()
            untried = [each for each in untried if each.tobytes() not in self._seen]
            if not untried:
                return
            self._visit(self._current.design._replace(spares=untried.pop(0)))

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
        spares, prices = self._current.design.spares, self._goal.prices
        margins = margins_of(self._goal, self._solution, spares - 2, spares + 2)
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
