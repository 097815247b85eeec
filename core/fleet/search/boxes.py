"""Branch and bound over boxes of designs (Land and Doig, 1960; Tuy, Monotonic Optimization, 2000).

A box holds the designs between a low and a high corner, and the best that any of them could do in
each measure. That comes from `Bounds` and, for the measures that are monotone, from solving the
high corner. A box that could hold what is wanted is solved there or split, the most promising
first. The boxes cover all that is not beaten, so one search can go on where another stopped.
"""

from collections.abc import Callable

import numpy as np

from ... import machine_time
from ...kernels import Integers
from ...plans import checkpoint
from .constraints import violation
from .problem import Problem
from .ranking import shortlist
from .space import COLD, THRESHOLD, WARM
from .table import Mask, Rows, Table, join, take

_AT_BEST = {
    "availability": 1.0,
    "unavailability": 0.0,
    "operating_share": 1.0,
    "missing_share": 0.0,
    "fill_rate": 1.0,
    "unfilled_share": 0.0,
    "reliability": 1.0,
    "unreliability": 0.0,
    "mttf": np.inf,
    "mean_wait": 0.0,
}
_COMPLEMENTS = {
    "unavailability": "availability",
    "missing_share": "operating_share",
    "unfilled_share": "fill_rate",
    "unreliability": "reliability",
}
_SOLVER_ERROR, _ASSURANCE_ERROR = 1e-6, 0.002

_FIRST_WIDTH = 8
"""A range is too wide to be solved at its end while that is past twice its start plus this."""

_BEATEN = -2
"""In place of a box's `row` of scores, which is -1 until it is solved."""
_WORTH_SIFTING = 200
"""Fewer scores than this are all kept. Sifting took a search of 260,000 from 17 MB to 1 MB."""

_BATCH_SECONDS = 0.002, 0.2
"""The least and the most work of a round. Between them it is a twentieth of all so far."""
_QUICK_SECONDS, _PIECES_IF_QUICK = 5e-5, 6
"""Where a solution costs less than a round, a box is split into more pieces than two. That nearly
halves an open search for 1,000 machines."""


class Boxes:
    """The state of a search that solves only the designs that it must."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._memo, space = problem, problem.memo, problem.space
        self.tried = self._memo.tables.get("tried") or self._scores(space.least[None])
        """The scores of the designs solved that may matter, with `assurance` where needed."""
        self.solved = int(self._memo.tables.get("counts", {"solved": np.ones(1)})["solved"][0])

        measures = [name for name in self.tried if name in _AT_BEST]
        monotone = problem.monotone_measures
        self._monotone = [name for name in measures if _COMPLEMENTS.get(name, name) in monotone]
        self._assurance_is_monotone = bool(monotone) and all(
            target.measure in monotone for target in problem.rate_targets
        )
        is_quick = problem.evaluator.seconds(self._units(space.least[None])) < _QUICK_SECONDS
        self._pieces = _PIECES_IF_QUICK if is_quick else 2
        whole: Table = {name: np.full(1, _AT_BEST[name]) for name in measures}
        whole |= {name: np.ones(1, np.bool_) for name in self.tried if name.endswith("_is_nil")}
        whole |= {"low": space.least[None], "high": space.most[None]}
        whole |= {"assurance": np.ones(1), "row": np.full(1, -1)}
        self._boxes = self._memo.tables.get("boxes") or self._bounded(whole)
        self._remember()

    @property
    def seconds(self) -> float:
        """The work of the rounds so far."""
        return self._memo.settled

    def explore(
        self,
        is_promising: Callable[[Table], Mask],
        seconds: Callable[[], float],
        *,
        least_running: float = 0.0,
        with_assurance: bool = False,
    ) -> bool:
        """Work until no box is promising, or return False once `self.seconds` passes `seconds()`.

        `is_promising` is shown the best that each box could score. Only designs that keep at least
        the share `least_running` of the machines running are allowed for in its `cost`.
        """
        problem = self._problem
        while True:
            checkpoint()
            self._memo.pause_if_due()
            boxes = self._boxes
            shares = boxes["unavailability"], boxes["missing_share"], least_running
            best = boxes | {"cost": problem.bounds.least_cost(boxes["fixed_cost"], *shares)}
            best["violation"] = violation(problem.targets, best)
            unsolved = boxes["is_worth_solving"] & (boxes["row"] < 0)
            unassured = self._unassured() if with_assurance else np.zeros_like(unsolved)
            rows = np.flatnonzero(is_promising(best) & (unsolved | unassured | ~boxes["is_single"]))
            if not len(rows):
                return True
            rows = rows[np.lexsort((best["cost"][rows], best[problem.criteria.goal][rows]))]
            units = self._units(boxes["high"][rows])
            work = np.cumsum(
                problem.evaluator.seconds(units) * unsolved[rows]
                + problem.assurance_seconds(units) * unassured[rows]
                + machine_time.BOX_IN_ROUND
            )
            rows = rows[: 1 + work[1:].searchsorted(np.clip(self.seconds / 20, *_BATCH_SECONDS))]
            if self.seconds + work[len(rows) - 1] > seconds():
                return False
            self._work_on(rows, unsolved, unassured)
            overhead = machine_time.BOX_ROUND + len(unsolved) * machine_time.BOX_WAITING
            self._memo.settle(float(work[len(rows) - 1]) + overhead)

    def _work_on(self, rows: Rows, unsolved: Mask, unassured: Mask) -> None:
        """Do a round. It may pause while solving, so it changes nothing before that is done."""
        to_solve, to_assure = rows[unsolved[rows]], rows[unassured[rows]]
        highs = self._boxes["high"]
        chances = [self._problem.assurance(each) for each in highs[to_assure].tolist()]
        if len(to_solve):
            self._add_scores(to_solve, self._scores(highs[to_solve]))
        self.tried["assurance"][self._boxes["row"][to_assure]] = chances
        self._boxes["assurance"][to_assure] = np.array(chances) + _ASSURANCE_ERROR
        self._split(rows[~(unsolved | unassured)[rows]])
        if (is_beaten := self._boxes["row"] == _BEATEN).any():
            self._boxes = take(self._boxes, ~is_beaten)
        self._remember()
        self._memo.forget("solution")

    def _remember(self) -> None:
        counts = {"solved": np.array([self.solved])}
        self._memo.tables = {"tried": self.tried, "boxes": self._boxes, "counts": counts}

    def _scores(self, designs: Integers) -> Table:
        return self._problem.scores(designs) | {"assurance": np.full(len(designs), np.nan)}

    def _units(self, designs: Integers) -> Integers:
        return self._problem.fleet.machines + designs[:, WARM] + designs[:, COLD]

    def _unassured(self) -> Mask:
        """Mark the solved boxes whose corner's assurance is worth knowing, and is not known."""
        boxes, tried = self._boxes, self.tried
        unknown = (boxes["row"] >= 0) & np.isnan(tried["assurance"][boxes["row"]])
        is_feasible = tried["violation"][boxes["row"]] == 0
        worth: Mask = is_feasible & (boxes["is_single"] | self._assurance_is_monotone)
        return unknown & worth

    def _add_scores(self, rows: Rows, scores: Table) -> None:
        """Keep the scores, but not those of single designs that others beat in every way."""
        boxes, is_kept = self._boxes, np.ones(len(rows), np.bool_)
        if len(rows) > _WORTH_SIFTING:
            may_be_assured = self._problem.is_uncertain & (scores["violation"] == 0)
            is_kept = ~boxes["is_single"][rows] | may_be_assured
            is_kept[shortlist(scores, self._problem.criteria, with_misses=True)] = True
        places = len(self.tried["cost"]) - 1 + is_kept.cumsum()
        boxes["row"][rows] = np.where(is_kept, places, _BEATEN)
        self.tried, self.solved = join([self.tried, take(scores, is_kept)]), self.solved + len(rows)
        for name in self._monotone:
            if name in _COMPLEMENTS:
                boxes[name][rows] = np.fmax(scores[name] * (1 - _SOLVER_ERROR), boxes[name][rows])
            else:
                boxes[name][rows] = np.fmin(scores[name] * (1 + _SOLVER_ERROR), boxes[name][rows])

    def _split(self, rows: Rows) -> None:
        if not len(rows):
            return
        lows, highs = self._boxes["low"][rows], self._boxes["high"][rows]
        columns = self._columns_to_split(lows, highs)
        low, high = (ends[np.arange(len(rows)), columns][:, None] for ends in (lows, highs))
        piece = np.arange(self._pieces + 1)
        even = low - (low - high - 1) * piece // self._pieces
        doubling = np.minimum((low + _FIRST_WIDTH) * 2**piece - _FIRST_WIDTH, high + 1)
        edges = np.where(_is_wide(low, high) & (piece < self._pieces), doubling, even)
        parent, place = np.nonzero(edges[:, :-1] < edges[:, 1:])

        parts, each = take(self._boxes, rows[parent]), np.arange(len(parent))
        parts["low"][each, columns[parent]] = edges[parent, place]
        parts["high"][each, columns[parent]] = edges[parent, place + 1] - 1
        parts["row"][edges[parent, place + 1] <= high[parent, 0]] = -1
        kept = np.ones(len(self._boxes["row"]), np.bool_)
        kept[rows] = False
        self._boxes = join([take(self._boxes, kept), self._bounded(parts)])

    def _columns_to_split(self, lows: Integers, highs: Integers) -> Rows:
        """Pick the nearest wide range, else one that is not monotone, else the dearest."""
        slopes = np.abs(self._problem.bounds.slopes)
        spans = (highs - lows) * (slopes / (slopes.max() or 1) + 1e-6)
        spans[:, [WARM, THRESHOLD]] *= 1e12 if self._monotone else 1
        return np.asarray(np.where(_is_wide(lows, highs), 1e30 / (lows + 1), spans).argmax(axis=1))

    def _bounded(self, boxes: Table) -> Table:
        """Add what follows from the corners alone, and drop the boxes of useless designs."""
        fleet, bounds = self._problem.fleet, self._problem.bounds
        highs = bounds.useful_highs(boxes["high"])
        boxes |= {"high": highs, "row": np.where((highs == boxes["high"]).all(1), boxes["row"], -1)}
        is_useful = np.asarray((boxes["low"] <= highs).all(axis=1))
        if not is_useful.all():
            boxes = take(boxes, is_useful)
        lows, highs = boxes["low"], boxes["high"]
        running = bounds.most_running(highs)
        up = running * fleet.machines / (fleet.min_operating or fleet.machines)
        for complement, share in (("missing_share", running), ("unavailability", up)):
            boxes[complement] = np.maximum(boxes[complement], 1 - share)
            boxes[_COMPLEMENTS[complement]] = np.minimum(boxes[_COMPLEMENTS[complement]], share)
        is_fixed = lows == highs
        is_worth_solving = is_single = is_fixed.all(axis=1)
        if self._monotone:
            is_worth_solving = (
                is_fixed[:, WARM] & is_fixed[:, THRESHOLD] & ~_is_wide(lows, highs).any(1)
            )
        if history := self._problem.history:  # A replay gains from more, whatever the method.
            for row in np.flatnonzero(~_is_wide(lows, highs).any(axis=1)):
                chance = history.assurance(highs[row].tolist())
                boxes["assurance"][row] = min(boxes["assurance"][row], chance)
        boxes["hours_on_duty"] = self._problem.space.hours_on_duty(lows)
        fixed_cost = bounds.fixed_cost(lows, highs)
        return boxes | {
            "fixed_cost": fixed_cost,
            "is_single": is_single,
            "is_worth_solving": is_worth_solving,
        }


def _is_wide(lows: Integers, highs: Integers) -> Mask:
    return highs >= 2 * lows + _FIRST_WIDTH
