"""What a check of a plan found, and how that corrects the approximation."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ..results import SiteResult
from .goal import Goal, Losses, Trial

_SAFETY = 1.25
"""A corrected plan aims this many half-widths inside its limits, and more with each check."""
_LEAST_SAFETY = 1e-3
"""As a share of each loss, for a check that has no half-widths."""


class Check(NamedTuple):
    """A design as the search saw it, and as a simulation or a fresh approximation did."""

    expected: Trial
    found: Trial
    half_widths: Losses | None
    """None if it was not simulated."""
    result: Callable[[], SiteResult]
    """Writes it up."""

    def at_worst(self, half_widths: float = 1.0) -> Trial:
        """Return the design with each loss so many half-widths above what was found."""
        design, losses = self.found
        pairs = zip(losses, self.half_widths or losses.all(0.0), strict=True)
        return Trial(design, Losses._make(loss + half_widths * width for loss, width in pairs))

    def factors(self, earlier: int) -> Losses:
        """Return what to multiply the search's losses by, after this and some `earlier` checks."""
        aims = self.at_worst(_SAFETY + earlier / 2).losses
        return Losses._make(
            np.divide(aim, expected, out=np.ones_like(aim), where=aim * expected > 0)
            * (1 + _LEAST_SAFETY * (earlier + 1))
            for aim, expected in zip(aims, self.expected.losses, strict=True)
        )


def simulated_check(goal: Goal, expected: Trial, result: SiteResult) -> Check:
    """Read the losses of a simulation. One that was never seen is 0, with no half-width."""
    fleets = result.fleets
    found = Losses(
        shortage=_column([result], "mean_shortage"),
        unfilled=1 - _column([result], "fill_rate"),
        down=_column(fleets, "mean_down"),
        unavailability=1 - _column(fleets, "availability"),
        missing=goal.arrays.machines - _column(fleets, "mean_operating"),
    )
    widths = [fleet.half_widths for fleet in fleets]
    half_widths = Losses(
        *(_column([result.half_widths], name) for name in ("mean_shortage", "fill_rate")),
        *(_column(widths, name) for name in ("mean_down", "availability", "mean_operating")),
    )
    return Check(expected, Trial(expected.design, found), half_widths, lambda: result)


def best_check(goal: Goal, checks: Iterable[Check]) -> Check:
    """Prefer the plans that meet the constraints beyond doubt, then those that seem to."""
    return min(checks, key=lambda each: (bool(goal.missed(each.at_worst())), goal.rank(each.found)))


def may_be_corrected(goal: Goal, checks: list[Check]) -> bool:
    """Tell whether the last check is reason to search again.

    A simulation always is at first, since it may show that a cheaper plan would do.
    """
    has_passed = not goal.missed(best_check(goal, checks).at_worst())
    if checks[-1].half_widths is None:
        return not has_passed and not goal.missed(checks[-1].expected)
    return not has_passed or len(checks) == 1


def _column(records: Iterable[object], name: str) -> Floats:
    return np.array([getattr(record, name) or 0.0 for record in records])
