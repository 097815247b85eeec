"""The method tried on the log itself: a plan from its earlier half, judged by the later half."""

from typing import TypeVar

import numpy as np

from ...kernels import Floats
from ...model.distributions import EXPONENTIAL, LARGEST_SCV, SMALLEST_SCV
from ...records import SECONDS
from ..model.fleet import Failure, Fleet, Repair
from ..replay import Outlook, ReplayMeasures
from .exploration import best_design
from .history import HistoryJudge
from .methods import needs_simulation
from .notices import missed_backtest
from .optimization import Optimization
from .problem import Problem
from .results import Backtest, Scenario
from .scenario import points
from .sweep import Situation

FEWEST_FAILURES = 15
"""In the earlier half."""

Block = TypeVar("Block", Failure, Repair)


def backtest_of(question: Optimization, problem: Problem) -> Backtest | None:
    """Repeat a scenario's search as it would have gone halfway through its history.

    It is not simulated. Where the approximation is not trusted, exponential times stand in for
    the model, and the history alone shows the shapes.
    """
    if not problem.history:
        return None
    whole = problem.history.outlook.timeline
    earlier, later = question.outlooks_of_halves
    split_on = whole.date_at(whole.span / 2)
    if reason := _why_too_short(earlier, later, problem.fleet):
        return Backtest(split_on=split_on, not_run=reason, design=None, reached=None, held=None)
    fleet = _as_seen_in(earlier, problem.history.outlook, problem.fleet)
    situation = Situation(fleet=fleet, costs=problem.costs, constraints=problem.constraints)
    asked = situation, question.search, problem.objective
    then = Problem(*asked, problem.method, earlier, problem.memo)
    if question.method in ("auto", "simulation") and needs_simulation(then, then.space.typical()):
        then = Problem(*asked, "exact", earlier, problem.memo)
    if (first := best_design(then)) is None:
        reason = "From the earlier half of the history, no plan would have met the constraints."
        return Backtest(split_on=split_on, not_run=reason, design=None, reached=None, held=None)
    design = first["design"][0].tolist()
    after = HistoryJudge(later, problem.space, problem.targets, None)
    return Backtest(
        split_on=split_on,
        design=points(then, then.with_assurance(first))[0],
        reached=ReplayMeasures.of(after.past(design)),
        held=not after.missed(design) if after.targets else None,
    )


def with_backtest(scenario: Scenario, backtest: Backtest) -> Scenario:
    """Add a backtest to a scenario, with a warning if its plan missed."""
    warnings = [*scenario.warnings, *missed_backtest(backtest)]
    return scenario.model_copy(update={"backtest": backtest, "warnings": warnings})


def _why_too_short(earlier: Outlook, later: Outlook, fleet: Fleet) -> str | None:
    opening = "The history is too short for a backtest:"
    if (count := len(earlier.timeline.failed_at)) < FEWEST_FAILURES:
        return f"{opening} its earlier half needs {FEWEST_FAILURES} failures, and has {count}."
    if fleet.has_week and earlier.timeline.span < SECONDS["week"]:
        return f"{opening} each half must hold a whole week."
    if not (earlier.timeline.work.any() and len(later.timeline.failed_at)):
        return f"{opening} each half needs a failure whose repair took time."
    return None


def _as_seen_in(part: Outlook, whole: Outlook, fleet: Fleet) -> Fleet:
    """Scale a canonical fleet's times by how a part of the history differs from the whole."""
    work, all_work = part.timeline.work, whole.timeline.work
    share = len(work) / len(all_work)
    faster = share * whole.operating_time / part.operating_time
    failure = _rescaled(fleet.failure, faster, share)
    repair = _rescaled(fleet.repair, float(all_work.mean() / work.mean()), share)
    if repair.shape != EXPONENTIAL and repair.shape.scv and _scv(all_work):
        scv = np.clip(repair.shape.scv * _scv(work) / _scv(all_work), SMALLEST_SCV, LARGEST_SCV)
        repair = repair.model_copy(update={"scv": float(scv)})
    return fleet.model_copy(update={"failure": failure, "repair": repair})


def _rescaled(block: Block, faster: float, share: float) -> Block:
    rate, size = block.rate and block.rate * faster, block.sample_size and block.sample_size * share
    return block.model_copy(update={"rate": rate, "sample_size": size})


def _scv(times: Floats) -> float:
    return float(times.var() / times.mean() ** 2)
