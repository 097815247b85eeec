"""The course of a search: find a plan, check it, correct it if need be, and trace the curve."""

import math

import numpy as np

from ... import machine_time
from ...errors import InvalidInputError
from ..approximation import is_exact, verdict
from ..arrays import SiteDesign, SiteMeans
from ..notices import advise
from ..report import result_of
from ..results import SiteResult
from ..simulation.solve import check_can_simulate
from .assurance import assurance_rounds, assurance_seconds
from .checks import (
    WORTH_A_CHECK,
    PlanCheck,
    SearchFindings,
    best_check,
    may_be_corrected,
    simulated_check,
)
from .depot import depot_search, depot_seconds
from .goal import Goal, Losses, Rank, SiteCandidate, as_lists
from .staffing import Staffing, Tried, decided, first_design, next_staffings, staffed, staffing_of
from .tasks import Rounds, Tasks, until_done

MOST_CHECKS = 5
MOST_STAFFINGS = 500
_MOST_CURVES, _PARTS_ON_CURVES = 5, 2_500
_TOO_LARGE = Rank(True, math.inf, (math.inf,))
"""The rank of a staffing whose queues are too long to work out."""
_STAFFINGS_PER_NUMBER = 6


def whole_search(goal: Goal) -> Rounds[SearchFindings]:
    """Do all of a search."""
    search = depot_search if goal.searches_by_simulation else _approximate_search
    findings = yield from search(goal)
    (design, losses), question = findings.chosen.found, goal.question
    if question.confidence:
        return findings._replace(assurance=1 - float(losses.risk[0]))
    if question.has_assurance and question.method != "approximate" and _can_simulate(goal):
        return findings._replace(assurance=(yield from assurance_rounds(goal, design, 0.0)))
    return findings


def search_seconds(goal: Goal) -> float:
    """Estimate the time of a search on one core."""
    if goal.searches_by_simulation:
        return depot_seconds(goal)
    staffings = 1 + _STAFFINGS_PER_NUMBER * len(decided(goal))
    return staffings * _seconds_per_staffing(goal) + _seconds_after_search(goal)


def _approximate_search(goal: Goal) -> Rounds[SearchFindings]:
    later = _seconds_after_search(goal)
    tried = yield from _search(goal, first_design(goal), None, later)
    checks = [(yield from _check(goal, _best(tried).candidate, later))]
    while len(checks) < MOST_CHECKS and may_be_corrected(goal, checks):
        factors = checks[-1].factors(len(checks) - 1)
        corrected = _best((yield from _search(goal, checks[-1].found.design, factors, later / 2)))
        if not _is_worth_a_check(goal, corrected, checks, factors):
            break
        checks.append((yield from _check(goal, corrected.candidate, later / 2)))
    chosen = best_check(goal, checks)
    ranked = sorted(tried.values(), key=lambda each: each.rank)
    others = [each.candidate for each in ranked if each.rank != _TOO_LARGE]
    if goal.decides_spares:
        candidates = {staffing_of(each.design): each for each in (chosen.expected, *others)}
        count = min(max(_PARTS_ON_CURVES // len(goal.fewest), 1), _MOST_CURVES)
        instructions = [
            {"kind": "curve", "design": as_lists(design._replace(spares=goal.fewest))}
            | {"past": float(losses.shortage[0])}
            for design, losses in list(candidates.values())[:count]
        ]
        curves = yield from until_done(instructions, count * _seconds_per_staffing(goal), 0.0)
        points = (point for steps in curves for step in steps for point in step["points"])
        others = list(map(SiteCandidate.read, points))
    return SearchFindings(chosen, others, was_cut_short=len(tried) >= MOST_STAFFINGS)


def _seconds_per_staffing(goal: Goal) -> float:
    return machine_time.SITE_STOCK + machine_time.SITE_STOCK_PART * len(goal.fewest)


def _seconds_after_search(goal: Goal) -> float:
    """Estimate the time of the checks, the curve and the assurance."""
    seconds = (
        _seconds_per_staffing(goal) + _simulates(goal, first_design(goal)) * machine_time.SITE_CHECK
    )
    has_assurance = goal.question.has_assurance and goal.question.method != "approximate"
    return seconds + (assurance_seconds(goal) if has_assurance else 0.0)


def _simulates(goal: Goal, design: SiteDesign) -> bool:
    """Tell whether a design is checked by simulation."""
    if goal.question.method != "auto":
        return goal.question.method == "simulation"
    return _can_simulate(goal) and not is_exact(goal.arrays, design)


def _can_simulate(goal: Goal) -> bool:
    try:
        check_can_simulate(goal.arrays, goal.given, goal.question.max_events)
    except InvalidInputError:
        return False
    return True


def _search(
    goal: Goal, start: SiteDesign, factors: Losses | None, later: float
) -> Rounds[dict[Staffing, Tried]]:
    """Find the best spares for one staffing after another."""
    tried: dict[Staffing, Tried] = {}
    staffings, to_beat = [staffing_of(start)], None
    seconds, numbers = _seconds_per_staffing(goal), len(decided(goal))
    usual = numbers * (2 if factors else _STAFFINGS_PER_NUMBER)
    while staffings:
        shared = {"kind": "stock", "factors": factors and as_lists(factors), "to_beat": to_beat}
        instructions = [shared | {"design": as_lists(staffed(start, each))} for each in staffings]
        more = max(usual - len(tried) - len(staffings), numbers)
        outputs = yield from until_done(
            instructions, len(staffings) * seconds, more * seconds + later
        )
        parent = staffing_of(start)
        for staffing, (*_, output) in zip(staffings, outputs, strict=True):
            if output["best"] is None:
                tried[staffing] = tried[parent]._replace(rank=_TOO_LARGE)
            else:
                candidate = SiteCandidate.read(output["best"])
                tried[staffing] = Tried(candidate, goal.rank(candidate.times(factors)), parent)
        start, to_beat = _best(tried).candidate.design, _best(tried).rank.objective
        staffings = next_staffings(goal, tried)[: MOST_STAFFINGS - len(tried)]
    return tried


def _check(goal: Goal, candidate: SiteCandidate, later: float) -> Rounds[PlanCheck]:
    """Simulate a design, or else work it out afresh, as it would be if it were asked about."""
    design = candidate.design
    if _simulates(goal, design):
        return (yield from simulated_check(goal, candidate, later))
    instruction = {"kind": "approximate", "design": as_lists(design)}
    ((lists, has_settled),) = yield Tasks([instruction], _seconds_per_staffing(goal) / 4, later)
    means = SiteMeans._make(map(np.array, lists))

    def result() -> SiteResult:
        warnings = verdict(goal.arrays, design, means, has_settled).warnings
        warnings += advise(goal.question, goal.arrays, design)
        return result_of(goal.question.site, goal.arrays, goal.prices, design, means, warnings)

    return PlanCheck(candidate, goal.candidate(design, means), None, result)


def _is_worth_a_check(
    goal: Goal, corrected: Tried, checks: list[PlanCheck], factors: Losses
) -> bool:
    """Tell whether a corrected plan is new, and promises more than those checked so far."""
    if any(corrected.candidate.has_design(each.found.design) for each in checks):
        return False
    leader, seems_feasible = best_check(goal, checks), not corrected.rank.misses
    if goal.missed(leader.at_worst()):
        return seems_feasible or not goal.missed(checks[-1].expected)
    to_beat = goal.objective(leader.expected.times(factors)) * (1 - WORTH_A_CHECK)
    return seems_feasible and corrected.rank.objective < to_beat


def _best(tried: dict[Staffing, Tried]) -> Tried:
    return min(tried.values(), key=lambda each: each.rank)
