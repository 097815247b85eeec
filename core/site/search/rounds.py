"""The course of a search: find a plan, check it, correct it if need be, and trace the curve.

Each function here is a generator. It yields a round of tasks, is sent their outputs, and in the
end returns what they came to.
"""

import math
from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from ...errors import InvalidInputError
from ...plans import Json
from ..approximation import is_exact, verdict
from ..arrays import Design, Means
from ..notices import advise
from ..report import result_of
from ..results import SiteResult
from ..simulation import SimulationPlan
from ..simulation.solve import check_can_simulate
from .checks import Check, best_check, may_be_corrected, simulated_check
from .goal import Goal, Losses, Rank, Trial, as_lists
from .staffing import Staffing, Tried, first_design, next_staffings, staffed, staffing_of

MOST_CHECKS = 5
MOST_STAFFINGS = 500
_WORTH_A_CHECK = 0.003
"""The share of the objective that a correction must save, once a plan has passed its check."""
_MOST_CURVES, _PARTS_ON_CURVES = 5, 2_500
_TOO_LARGE = Rank(True, math.inf, (math.inf,))
"""The rank of a staffing whose queues are too long to work out."""


class Task(NamedTuple):
    """A step, before it has a size."""

    instruction: Json
    share: float
    """Of the progress that is left, since the work has no known length."""


class Outcome(NamedTuple):
    """What a search found."""

    chosen: Check
    others: list[Trial]
    """For the frontier."""
    was_cut_short: bool


T = TypeVar("T")
Rounds: TypeAlias = Generator[list[Task], Sequence[Json], T]


def whole_search(goal: Goal) -> Rounds[Outcome]:
    """Do all of a search."""
    tried = yield from _search(goal, first_design(goal), None)
    checks = [(yield from _check(goal, _best(tried).trial))]
    while len(checks) < MOST_CHECKS and may_be_corrected(goal, checks):
        factors = checks[-1].factors(len(checks) - 1)
        corrected = _best((yield from _search(goal, checks[-1].found.design, factors)))
        if not _is_worth_a_check(goal, corrected, checks, factors):
            break
        checks.append((yield from _check(goal, corrected.trial)))
    chosen = best_check(goal, checks)
    ranked = sorted(tried.values(), key=lambda each: each.rank)
    others = [each.trial for each in ranked if each.rank != _TOO_LARGE]
    if goal.question.search.spares:
        trials = {staffing_of(each.design): each for each in (chosen.expected, *others)}
        count = min(max(_PARTS_ON_CURVES // len(goal.fewest), 1), _MOST_CURVES)
        curves = yield [
            Task({"kind": "curve", "trial": trial.packed()}, 0.2)
            for trial in list(trials.values())[:count]
        ]
        others = [Trial.read(point) for points in curves for point in points]
    return Outcome(chosen, others, was_cut_short=len(tried) >= MOST_STAFFINGS)


def simulates(goal: Goal, design: Design) -> bool:
    """Tell whether a design is checked by simulation."""
    if goal.question.method != "auto":
        return goal.question.method == "simulation"
    try:
        check_can_simulate(goal.arrays, goal.question.max_events)
    except InvalidInputError:
        return False
    return not is_exact(goal.arrays, design)


def _search(goal: Goal, start: Design, factors: Losses | None) -> Rounds[dict[Staffing, Tried]]:
    """Find the best spares for one staffing after another."""
    tried: dict[Staffing, Tried] = {}
    staffings, to_beat = [staffing_of(start)], None
    while staffings:
        shared = {"kind": "stock", "factors": factors and as_lists(factors), "to_beat": to_beat}
        outputs = yield [
            Task(shared | {"design": as_lists(staffed(start, each))}, 0.015) for each in staffings
        ]
        parent = staffing_of(start)
        for staffing, output in zip(staffings, outputs, strict=True):
            if output is None:
                tried[staffing] = tried[parent]._replace(rank=_TOO_LARGE)
            else:
                trial = Trial.read(output)
                tried[staffing] = Tried(trial, goal.rank(trial.times(factors)), parent)
        start, to_beat = _best(tried).trial.design, _best(tried).rank.objective
        staffings = next_staffings(goal, tried)[: MOST_STAFFINGS - len(tried)]
    return tried


def _check(goal: Goal, trial: Trial) -> Rounds[Check]:
    """Simulate a design, or else work it out afresh, as it would be if it were asked about."""
    design, lists = trial.design, as_lists(trial.design)
    if simulates(goal, design):
        simulation, outputs = SimulationPlan(goal.question, goal.arrays, design), list[Json]()
        while steps := simulation.next_steps(outputs):
            outputs += yield [
                Task({"kind": "simulate", "design": lists, "step": step}, size / simulation.total)
                for step, size in steps
            ]
        return simulated_check(goal, trial, simulation.result(outputs))
    (output,) = yield [Task({"kind": "approximate", "design": lists}, 0.2)]
    means = Means._make(map(np.array, output))

    def result() -> SiteResult:
        warnings = verdict(goal.arrays, design, means).warnings
        warnings += advise(goal.question, goal.arrays, design)
        return result_of(goal.question.site, goal.arrays, goal.prices, design, means, warnings)

    return Check(trial, goal.trial(design, means), None, result)


def _is_worth_a_check(goal: Goal, corrected: Tried, checks: list[Check], factors: Losses) -> bool:
    """Tell whether a corrected plan is new, and promises more than those checked so far."""
    if any(corrected.trial.has_design(each.found.design) for each in checks):
        return False
    leader, seems_feasible = best_check(goal, checks), not corrected.rank.misses
    if goal.missed(leader.at_worst()):
        return seems_feasible or not goal.missed(checks[-1].expected)
    to_beat = goal.objective(leader.expected.times(factors)) * (1 - _WORTH_A_CHECK)
    return seems_feasible and corrected.rank.objective < to_beat


def _best(tried: dict[Staffing, Tried]) -> Tried:
    return min(tried.values(), key=lambda each: each.rank)
