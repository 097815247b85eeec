"""What a check of a plan found, and how that corrects the approximation."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...plans import Json
from ..arrays import SiteDesign
from ..results import SiteResult
from ..simulation import Runs, SiteSimulationPlan
from ..simulation.run_length import seconds_per_event
from .goal import Goal, Losses, SiteCandidate, as_lists
from .short_runs import losses_of
from .tasks import Rounds, Tasks

WORTH_A_CHECK = 0.003
"""The share of a simulated objective that another plan must save, once one has passed its check."""
_CLEAR = 1.3
"""The half-widths between a measure and its limit at which it is clear which is greater."""
_LOSS_PRECISION = 3
"""A loss near its limit, or one that is the objective, is found to this many times `precision`."""
_SHARE_FOR_OBJECTIVE = 0.02
"""Of `max_events`. No further round is begun for the objective's sake alone."""
_UNSEEN = 30
"""Over the events simulated, this is about the largest loss that could have gone unseen."""
_SAFETY = 1.25
"""A corrected plan aims this many half-widths inside its limits, and more with each check."""
_LEAST_SAFETY = 1e-3
"""As a share of each loss, for a check that has no half-widths."""


class PlanCheck(NamedTuple):
    """A design as the search saw it, and as a simulation or a fresh approximation did."""

    expected: SiteCandidate
    found: SiteCandidate
    half_widths: Losses | None
    """None if it was not simulated."""
    result: Callable[[], SiteResult]
    """Writes it up."""

    def at_worst(self, half_widths: float = 1.0) -> SiteCandidate:
        """Return the design with each loss so many half-widths above what was found."""
        return self.found.plus(self.half_widths, half_widths) if self.half_widths else self.found

    def factors(self, earlier: int) -> Losses:
        """Return what to multiply the search's losses by, after this and some `earlier` checks."""
        aims = self.at_worst(_SAFETY + earlier / 2).losses
        return Losses._make(
            np.divide(aim, expected, out=np.ones_like(aim), where=aim * expected > 0)
            * (1 + _LEAST_SAFETY * (earlier + 1))
            for aim, expected in zip(aims, self.expected.losses, strict=True)
        )


class SearchFindings(NamedTuple):
    """What a search found."""

    chosen: PlanCheck
    others: list[SiteCandidate]
    """For the frontier."""
    was_cut_short: bool
    assurance: float | None = None


def simulated_check(
    goal: Goal, expected: SiteCandidate, later: float, *, until_sure: bool = False
) -> Rounds[PlanCheck]:
    """Simulate a design to the precision asked for and, `until_sure`, on while it is in doubt."""
    design, outputs = expected.design, list[Json]()
    doubt = partial(_doubt, goal, design) if until_sure else None
    simulation = SiteSimulationPlan(goal.question, goal.arrays, design, doubt)
    while steps := simulation.next_steps(outputs):
        shared = {"kind": "simulate", "design": as_lists(design)}
        seconds = sum(step.size for step in steps) * seconds_per_event(goal.arrays)
        instructions = [shared | {"step": step.instruction} for step in steps]
        outputs += yield Tasks(instructions, seconds, later + seconds / 2)
    found, half_widths = losses_of(goal, simulation.runs(outputs))
    result = partial(simulation.result, outputs)
    return PlanCheck(expected, SiteCandidate(design, found), half_widths, result)


def _doubt(goal: Goal, design: SiteDesign, runs: Runs) -> float:
    """Return the greatest ratio of a half-width to that which would settle the design's rank."""
    losses, half_widths = losses_of(goal, runs)
    found, precision = SiteCandidate(design, losses), goal.question.precision
    at_worst, limited = found.plus(half_widths, 1), np.isfinite(goal.limits)
    measures, limits = goal.measures(found)[limited], goal.limits[limited]
    widths = goal.measures(at_worst)[limited] - measures
    if (not limits.all() and goal.missed(found)) or (measures - _CLEAR * widths > limits).any():
        return 0.0
    widths = np.maximum(widths, _UNSEEN / runs.events.sum() * goal.targeted[limited])
    enough = np.maximum(np.abs(limits - measures) / _CLEAR, _LOSS_PRECISION * precision * limits)
    objective = goal.objective(found)
    allowed = precision * objective * (1 if goal.aim == "min_cost" else _LOSS_PRECISION)
    allowed *= runs.events.sum() < _SHARE_FOR_OBJECTIVE * goal.question.max_events
    widths = np.append(widths, goal.objective(at_worst) - objective)
    enough = np.append(enough, allowed)
    return float(np.divide(widths, enough, out=np.zeros_like(widths), where=enough > 0).max())


def best_check(goal: Goal, checks: Iterable[PlanCheck]) -> PlanCheck:
    """Prefer the plans that meet the constraints beyond doubt, then those that seem to."""
    return min(checks, key=lambda each: (bool(goal.missed(each.at_worst())), goal.rank(each.found)))


def may_be_corrected(goal: Goal, checks: list[PlanCheck]) -> bool:
    """Tell whether the last check is reason to search again.

    A simulation always is at first, since it may show that a cheaper plan would do.
    """
    has_passed = not goal.missed(best_check(goal, checks).at_worst())
    if checks[-1].half_widths is None:
        return not has_passed and not goal.missed(checks[-1].expected)
    return not has_passed or len(checks) == 1
