"""The course of a depot's search: a pattern search by short simulations, and long ones to decide.

A point is each crew's repairmen, each fleet's spare machines, and the purchases on each axis of the
stock. The best point so far is checked by a simulation that goes on until it is clear whether the
targets are met. So is any other that, within its half-widths, may be better.
"""

import numpy as np

from ....kernels import Integers
from ...arrays import SiteDesign, excess_work, overloaded
from ..assurance import assurance_rounds, assurance_seconds
from ..checks import WORTH_A_CHECK, PlanCheck, SearchFindings, best_check, simulated_check
from ..goal import SITE_LIMITS, Goal, Losses, SiteCandidate, as_lists, read_losses
from ..staffing import Staffing, Tried, decided, first_design, staffing_of, untried_moves
from ..tasks import Rounds, Tasks
from .stock import Axis, purchases_in, spares_at
from .tries import seconds_per_try

MOST_TRIES = 250
_MOST_CHECKS = 8
_MOST_PROPOSALS = 6
"""Of spare machines, for one choice of the other numbers."""
_MOST_CUTS = 20
_MOST_WHILE_SWAMPED = 3
"""The same for a crew that cannot keep up. More machines then only lengthen its queue, which a
short run takes for a gain."""
_TRIES_PER_NUMBER, _TRIES_PER_CHECK = 6, 6
"""What is usual, for the progress."""
_FRONTIER_MOVES = (-4, -2, -1, 1, 2, 4)


def depot_search(goal: Goal) -> Rounds[SearchFindings]:
    """Do all of a search."""
    start, axes = first_design(goal), []
    if goal.decides_spares:
        instruction = {"kind": "axes", "design": as_lists(start)}
        (axes,) = yield Tasks([instruction], seconds_per_try(goal), depot_seconds(goal))
    search = _Search(goal, start, axes)
    yield from search.explore([search.start])
    while len(search.checks) < _MOST_CHECKS and (point := search.next_to_check()):
        yield from search.check(point)
        yield from search.explore(search.one_more(point) or search.neighbours())
    chosen = best_check(goal, search.checks.values())
    was_cut_short = len(search.tried) >= MOST_TRIES or search.next_to_check() is not None
    point = next(point for point, check in search.checks.items() if check is chosen)
    yield from search.try_for_frontier(point)
    return SearchFindings(chosen, [each.candidate for each in search.tried.values()], was_cut_short)


def depot_seconds(goal: Goal) -> float:
    """Estimate the time of a search on one core."""
    tries = _TRIES_PER_NUMBER * (len(decided(goal)) + goal.decides_spares) + len(_FRONTIER_MOVES)
    return tries * seconds_per_try(goal) + 2 * _seconds_per_check(goal)


def _seconds_per_check(goal: Goal) -> float:
    if goal.question.confidence:
        return seconds_per_try(goal) + assurance_seconds(goal)
    return _TRIES_PER_CHECK * seconds_per_try(goal)


class _Search:
    def __init__(self, goal: Goal, start: SiteDesign, axes: list[Axis]) -> None:
        self._goal, self._axes, crews = goal, axes, len(start.repairmen)
        self._machines = slice(crews, crews + len(start.spare_machines))
        self.start = (*staffing_of(start), *purchases_in(goal, axes, start.spares))
        self._free = [*decided(goal), *range(self._machines.stop, len(self.start))]
        self._try_seconds, self._check_seconds = seconds_per_try(goal), _seconds_per_check(goal)
        self._half_widths: dict[Staffing, Losses] = {}
        self.tried: dict[Staffing, Tried] = {}
        self.checks: dict[Staffing, PlanCheck] = {}

    def explore(self, points: list[Staffing]) -> Rounds[None]:
        """Try these points, and go on until no point near the best is left to try."""
        parents = dict.fromkeys(points, self._best if self.tried else self.start)
        while parents := dict(list(parents.items())[: MOST_TRIES - len(self.tried)]):
            proposals = yield from self._try(parents, self._seconds_left(len(parents)))
            following = {
                point: self._with_machines(parent, np.array(point[self._machines], np.int64))
                for (tried, parent), machines in zip(parents.items(), proposals, strict=True)
                if (point := self._towards(tried, machines))
            }
            parents = following or dict.fromkeys(self.neighbours(), self._best)

    def neighbours(self) -> list[Staffing]:
        """List the points to try round the best."""
        return untried_moves(self.tried, self._free, self._is_worth_a_try)

    def one_more(self, point: Staffing) -> list[Staffing]:
        """List the points that add a little to one which has failed its check."""
        goal, steps = self._goal, np.eye(len(point), dtype=np.int64)
        excess = goal.excess(self.checks[point].at_worst())
        if not excess.any():
            return []
        is_short = excess[len(SITE_LIMITS) :].reshape(goal.fleet_limits.shape).any(axis=0)
        machines = steps[self._machines][is_short | ~is_short.any()].sum(axis=0)
        moves = machines * np.isin(np.arange(len(point)), self._free), *steps[self._machines.stop :]
        points = (tuple((point + move).tolist()) for move in moves)
        return list(filter(self._is_worth_a_try, points))

    def next_to_check(self) -> Staffing | None:
        """Return the best point if it is unchecked, or else one that may be better."""
        goal, best, checks = self._goal, self._best, self.checks
        unchecked = [point for point in self.tried if point not in checks]
        has_passed = any(not self.tried[point].rank.misses for point in checks)
        if unchecked and len(checks) == _MOST_CHECKS - 1 and not has_passed:  # Take the safest.
            return min(unchecked, key=lambda point: goal.rank(self._shifted(point, 1)))
        if best not in checks:
            return best
        at_best = {point: goal.rank(self._shifted(point, -1)).objective for point in unchecked}
        to_beat = self.tried[best].rank.objective * (1 - WORTH_A_CHECK * goal.has_noisy_objective)
        rivals = [point for point, objective in at_best.items() if objective < to_beat]
        return min(rivals, key=lambda point: self.tried[point].rank, default=None)

    def check(self, point: Staffing) -> Rounds[None]:
        """Simulate a point until it is clear whether it meets the targets."""
        goal, tried, later = self._goal, self.tried[point], self._seconds_left(0)
        check = yield from simulated_check(goal, tried.candidate, later, until_sure=True)
        if goal.question.confidence:
            check.found.losses.risk[:] = tried.candidate.losses.risk
            if set(goal.missed(check.found)) <= {"confidence"}:
                assurance = yield from assurance_rounds(goal, check.found.design, later)
                check.found.losses.risk[0] = 1 - assurance
        is_safe = not goal.missed(check.at_worst())
        rank = goal.rank(check.found if is_safe else check.at_worst())
        self.checks[point], self.tried[point] = check, Tried(check.found, rank, tried.parent)

    def try_for_frontier(self, chosen: Staffing) -> Rounds[None]:
        """Try fewer and more spares than those of the chosen point, with the same crews."""
        unit = np.isin(np.arange(len(chosen)), self._free).astype(np.int64)
        unit[: self._machines.start] = 0
        unit[self._machines] *= (
            1 + np.sqrt(self.tried[chosen].candidate.losses.down).astype(int) // 3
        )
        points = (tuple((chosen + count * unit).tolist()) for count in _FRONTIER_MOVES)
        if untried := {each: chosen for each in points if self._can_be_tried(each)}:
            yield from self._try(untried, 0.0)

    @property
    def _best(self) -> Staffing:
        return min(self.tried, key=lambda point: self.tried[point].rank)

    def _try(self, parents: dict[Staffing, Staffing], later: float) -> Rounds[list[Integers]]:
        """Try some points, and return the spare machines that seem best for each."""
        designs = list(map(self._design, parents))
        instructions = [{"kind": "try", "design": as_lists(design)} for design in designs]
        outputs = yield Tasks(instructions, len(designs) * self._try_seconds, later)
        proposals = []
        for (point, parent), design, output in zip(parents.items(), designs, outputs, strict=True):
            losses, half_widths, machines = output
            candidate = SiteCandidate(design, read_losses(losses))
            self.tried[point] = Tried(candidate, self._goal.rank(candidate), parent)
            self._half_widths[point] = read_losses(half_widths)
            proposals.append(np.array(machines, np.int64))
        return proposals

    def _towards(self, point: Staffing, machines: Integers) -> Staffing | None:
        """Give a point these spare machines or, if they cost too much to win, nearly as many."""
        if (
            self._siblings(point) >= _MOST_PROPOSALS
            or self._with_machines(point, machines) in self.tried
        ):
            return None
        more = np.maximum(machines - point[self._machines], 0)
        for share in np.linspace(0, 1, min(more.max(initial=0), _MOST_CUTS) + 1):
            fewer = self._with_machines(point, machines - np.rint(share * more).astype(np.int64))
            if fewer in self.tried or self._is_worth_a_try(fewer):
                return None if fewer in self.tried else fewer
        return None

    def _design(self, point: Staffing) -> SiteDesign:
        repairmen, machines, purchases = np.split(
            np.array(point, np.int64), [self._machines.start, self._machines.stop]
        )
        return SiteDesign(spares_at(self._goal, self._axes, purchases), repairmen, machines)

    def _with_machines(self, point: Staffing, machines: Integers) -> Staffing:
        return (*point[: self._machines.start], *machines.tolist(), *point[self._machines.stop :])

    def _siblings(self, point: Staffing) -> int:
        """Count the points tried that differ from this one only in their spare machines."""
        machines = np.array(point[self._machines], np.int64)
        return sum(self._with_machines(each, machines) == point for each in self.tried)

    def _shifted(self, point: Staffing, half_widths: float) -> SiteCandidate:
        return self.tried[point].candidate.plus(self._half_widths[point], half_widths)

    def _can_be_tried(self, point: Staffing) -> bool:
        purchases = zip(point[self._machines.stop :], self._axes, strict=True)
        return bool(
            point not in self.tried
            and min(point) >= 0
            and all(count <= len(axis) for count, axis in purchases)
            and (point[self._machines] >= self._goal.fewest_machines).all()
            and not overloaded(self._goal.arrays, self._design(point)).any()
        )

    def _is_worth_a_try(self, point: Staffing) -> bool:
        """Rule out a point that would lose to the best even with no downtime at all.

        The first with its crews and stock may still lead to one with fewer spare machines.
        """
        if not self._can_be_tried(point):
            return False
        goal, best = self._goal, self.tried[self._best]
        siblings = self._siblings(point)
        if (
            siblings >= _MOST_WHILE_SWAMPED
            and (excess_work(goal.arrays, self._design(point)) > 0).any()
        ):
            return False
        if not siblings:
            point = self._with_machines(point, goal.fewest_machines)
        perfect = SiteCandidate(self._design(point), best.candidate.losses.all(0.0))
        return goal.rank(perfect) < best.rank

    def _seconds_left(self, tries_now: int) -> float:
        """Guess the work after a round."""
        tries = max(_TRIES_PER_NUMBER * len(self._free) - len(self.tried) - tries_now, 2)
        checks = max(1.5 - len(self.checks), 0.5)
        return (tries + len(_FRONTIER_MOVES) / 2) * self._try_seconds + checks * self._check_seconds
