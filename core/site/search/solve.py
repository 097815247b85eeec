"""A search of a site as steps: find a plan, check it, correct it if need be, and trace the curve."""

from collections.abc import Generator, Sequence
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ...errors import InvalidInputError
from ...plans import Json, Step, run_plan
from ...validation import validated
from ..approximation import approximate, is_exact, verdict
from ..arrays import Design, Means, check_crews
from ..notices import advise, unused_without_simulation
from ..records import Site, SiteCosts
from ..report import result_of
from ..simulation import SimulationPlan
from ..simulation.solve import check_can_simulate
from .checks import Check, best_check, check_of
from .frontier import curve, frontier_of
from .goal import Goal, Losses, Trial, read_design
from .inputs import SiteOptimization
from .notices import NOT_CHECKED, SEARCH_CUT_SHORT, about_search
from .results import SiteOptimizeResult
from .staffing import Staffing, Tried, first_design, next_staffings, staffed, staffing_of
from .stock import StockSearch

T = TypeVar("T")
Rounds: TypeAlias = Generator[list[Step], Sequence[Json], T]
"""Yields each round of steps, is sent their outputs, and returns what they came to."""

MOST_CHECKS = 5
MOST_STAFFINGS = 500
_WORTH_A_CHECK = 0.003
"""The share of the objective that a correction must save, once a plan has passed its check."""
_MOST_CURVES, _PARTS_ON_CURVES = 5, 2_500

_TOTAL = 1_000_000
_SHARE_OF_STEP = {"stock": 0.02, "approximate": 0.05, "curve": 0.1, "simulate": 0.5}
"""Of the progress that is left. A simulation's steps divide its share among them."""


class SiteOptimizationPlan:
    """The `Plan` for a `SiteOptimization`.

    It keeps no state: `_rounds` tells the whole course of the work, and is told again from the
    start, with the outputs so far, whenever the next steps are asked for.
    """

    def __init__(self, question: SiteOptimization) -> None:
        self._question, self._goal = question, Goal(question)
        self._start, arrays = first_design(self._goal), self._goal.arrays
        check_crews(question.site, arrays, self._start.repairmen)
        if question.method == "simulation":
            check_can_simulate(arrays, question.max_events)

    @property
    def total(self) -> int:
        """The work has no known length, so each step counts as a share of what is left of this."""
        return _TOTAL

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        search, design = self._question.search, self._start
        free = search.repairmen * len(design.repairmen)
        free += search.spare_machines * len(design.spare_machines)
        searching = (0.3 + 3e-4 * len(design.spares)) * (2 + 6 * free)
        return searching + (self._simulation(design).seconds if self._simulates(design) else 0)

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        return self._replay(outputs)[0]

    def run(self, instruction: Json) -> Json:
        """Do one step."""
        goal, kind = self._goal, instruction["kind"]
        if kind == "curve":
            return [each.packed() for each in curve(goal, Trial.read(instruction["trial"]))]
        design = read_design(instruction["design"])
        if kind == "simulate":
            return self._simulation(design).run(instruction["step"])
        if kind == "approximate":
            return _lists(approximate(goal.arrays, design))
        factors = instruction["factors"] and Losses._make(map(np.array, instruction["factors"]))
        return StockSearch(goal, design, factors).best(instruction["to_beat"]).packed()

    def result(self, outputs: Sequence[Json]) -> SiteOptimizeResult:
        """Assemble the answer."""
        check, others, is_cut_short = self._replay(outputs)[1]
        goal, missed = self._goal, self._goal.missed(check.found)
        warnings = [*about_search(goal, check), *check.result.warnings]
        if check.result.method == "approximate":
            warnings += [NOT_CHECKED] * (not is_exact(goal.arrays, check.found.design))
            warnings += unused_without_simulation(self._question)
        return SiteOptimizeResult(
            time_unit=self._question.site.time_unit,
            warnings=warnings + [SEARCH_CUT_SHORT] * is_cut_short,
            best=None if missed else check.result,
            closest=check.result if missed else None,
            missed_constraints=missed,
            frontier=frontier_of(goal, check.found, others),
        )

    def _replay(self, outputs: Sequence[Json]) -> tuple[list[Step], Any]:
        """Return the next steps, or none and what `_rounds` returned."""
        rounds, done, left = self._rounds(), 0, _TOTAL
        steps = next(rounds)
        while True:
            sized = []
            for instruction, share in steps:
                sized.append(Step(instruction, left * share // _TOTAL))
                left -= sized[-1].size
            if done == len(outputs):
                return sized, None
            try:
                steps, done = rounds.send(outputs[done : done + len(steps)]), done + len(steps)
            except StopIteration as finished:
                return [], finished.value

    def _rounds(self) -> Rounds[tuple[Check, list[Trial], bool]]:
        """Return the chosen plan, other designs for the frontier, and whether a limit was hit."""
        goal = self._goal
        tried = first = yield from self._search(self._start, None)
        checks = [(yield from self._check(_best(tried).trial))]
        while len(checks) < MOST_CHECKS:
            last, leader = checks[-1], best_check(goal, checks)
            has_passed = not goal.missed(leader.at_worst())
            if last.result.method == "approximate":
                if has_passed or goal.missed(last.expected):
                    break
            elif has_passed and len(checks) > 1:
                break
            factors = last.factors(len(checks) - 1)
            tried = yield from self._search(last.found.design, factors)
            corrected = _best(tried)
            if not self._is_worth_a_check(corrected, checks, factors):
                break
            checks.append((yield from self._check(corrected.trial)))
        chosen, others = best_check(goal, checks), [each.trial for each in first.values()]
        if self._question.search.spares:
            rivals = sorted(first.values(), key=lambda each: each.rank)
            trials = {staffing_of(each.trial.design): each.trial for each in rivals}
            trials = {staffing_of(chosen.found.design): chosen.expected} | trials
            count = min(max(_PARTS_ON_CURVES // len(goal.fewest), 1), _MOST_CURVES)
            curves = yield [_step("curve", trial=t.packed()) for t in list(trials.values())[:count]]
            others = [Trial.read(point) for points in curves for point in points]
        return chosen, others, len(first) >= MOST_STAFFINGS

    def _is_worth_a_check(self, corrected: Tried, checks: list[Check], factors: Losses) -> bool:
        goal, leader = self._goal, best_check(self._goal, checks)
        design = corrected.trial.design
        if any(all(map(np.array_equal, design, each.found.design)) for each in checks):
            return False
        if goal.missed(leader.at_worst()):
            return corrected.rank[0] == 0 or not goal.missed(checks[-1].expected)
        now = goal.objective(Trial(leader.found.design, leader.expected.losses.times(factors)))
        return corrected.rank[0] == 0 and corrected.rank[1] < now * (1 - _WORTH_A_CHECK)

    def _search(self, start: Design, factors: Losses | None) -> Rounds[dict[Staffing, Tried]]:
        """Find the best spares for one staffing after another."""
        tried: dict[Staffing, Tried] = {}
        staffings, to_beat = [staffing_of(start)], None
        while staffings:
            shared = {"factors": factors and _lists(factors), "to_beat": to_beat}
            outputs = yield [
                _step("stock", design=_lists(staffed(start, each)), **shared) for each in staffings
            ]
            for staffing, trial in zip(staffings, map(Trial.read, outputs), strict=True):
                corrected = Trial(trial.design, trial.losses.times(factors)) if factors else trial
                tried[staffing] = Tried(trial, self._goal.rank(corrected), staffing_of(start))
            start, to_beat = _best(tried).trial.design, list(_best(tried).rank)
            staffings = next_staffings(self._goal, tried)[: MOST_STAFFINGS - len(tried)]
        return tried

    def _check(self, trial: Trial) -> Rounds[Check]:
        """Simulate a design, or else work it out afresh, as it would be if it were asked about."""
        goal, design = self._goal, trial.design
        if not self._simulates(design):
            (output,) = yield [_step("approximate", design=_lists(design))]
            means = Means._make(map(np.array, output))
            warnings = verdict(goal.arrays, design, means).warnings
            warnings = [*warnings, *advise(self._question, goal.arrays, design)]
            result = result_of(
                self._question.site, goal.arrays, goal.prices, design, means, warnings
            )
            return check_of(goal, trial, result)
        simulation, outputs, lists = self._simulation(design), list[Json](), _lists(design)
        while steps := simulation.next_steps(outputs):
            outputs += yield [
                _step("simulate", size / simulation.total, design=lists, step=instruction)
                for instruction, size in steps
            ]
        return check_of(goal, trial, simulation.result(outputs))

    def _simulates(self, design: Design) -> bool:
        if self._question.method != "auto":
            return self._question.method == "simulation"
        return self._can_simulate and not is_exact(self._goal.arrays, design)

    @cached_property
    def _can_simulate(self) -> bool:
        try:
            check_can_simulate(self._goal.arrays, self._question.max_events)
        except InvalidInputError:
            return False
        return True

    def _simulation(self, design: Design) -> SimulationPlan:
        return SimulationPlan(self._question, self._goal.arrays, design)


def optimize_site(site: Site, costs: SiteCosts | None = None, **options: Any) -> SiteOptimizeResult:
    """Find the best spares, repairmen and spare machines for a site."""
    question = validated(SiteOptimization, site=site, costs=costs or SiteCosts(), **options)
    return run_plan(SiteOptimizationPlan(question))


def warm_up() -> None:
    """Import the solvers of linear programmes, so that no question pays for it."""
    part = {"name": "part", "outside_demand": 1, "lead_time": 1, "price": 1}
    optimize_site(Site.model_validate({"parts": [part]}), constraints={"min_fill_rate": 0.9})


def _step(kind: str, part: float = 1.0, **instruction: Json) -> Step:
    """Make a step whose size is in millionths of the progress that is left."""
    return Step({"kind": kind, **instruction}, int(_SHARE_OF_STEP[kind] * part * _TOTAL))


def _best(tried: dict[Staffing, Tried]) -> Tried:
    return min(tried.values(), key=lambda each: each.rank)


def _lists(arrays: Design | Losses | Means) -> Json:
    return [each.tolist() for each in arrays]
