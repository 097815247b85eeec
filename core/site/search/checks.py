"""What a check of a plan found, and how that corrects the approximation."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ..results import SiteResult
from .goal import Goal, Losses, Trial

_SAFETY = 1.25
"""A corrected plan aims this many half-widths inside its limits, and more with each check."""
_LEAST_SAFETY = 1e-3
"""As a share of each loss. It covers the looser tolerance with which the search works."""


class Check(NamedTuple):
    """A design as the search saw it, and as a simulation or the full approximation did."""

    expected: Trial
    found: Trial
    half_widths: Losses
    result: SiteResult

    def at_worst(self, half_widths: float = 1.0) -> Trial:
        """Return the design with each loss so many half-widths above what was found."""
        losses = zip(self.found.losses, self.half_widths, strict=True)
        return Trial(self.found.design, Losses._make(a + half_widths * b for a, b in losses))

    def factors(self, number: int) -> Losses:
        """Return what to multiply the search's losses by, after this check and `number` others."""
        aims = self.at_worst(_SAFETY + number / 2).losses
        return Losses._make(
            np.divide(aim, expected, out=np.ones_like(aim), where=aim * expected > 0)
            * (1 + _LEAST_SAFETY * (number + 1))
            for aim, expected in zip(aims, self.expected.losses, strict=True)
        )


def check_of(goal: Goal, expected: Trial, result: SiteResult) -> Check:
    """Read the losses of a result."""
    fleets, widths = result.fleets, [fleet.half_widths for fleet in result.fleets]
    found = Losses(
        shortage=_array([result.mean_shortage]),
        unfilled=1 - _array([result.fill_rate]),
        down=_array(fleet.mean_down for fleet in fleets),
        unavailability=1 - _array(fleet.availability for fleet in fleets),
        missing=goal.arrays.machines - _array(fleet.mean_operating for fleet in fleets),
    )
    half_widths = Losses(
        *(
            _array([getattr(result.half_widths, name, 0)])
            for name in ("mean_shortage", "fill_rate")
        ),
        *(
            _array(getattr(each, name, 0) for each in widths)
            for name in ("mean_down", "availability", "mean_operating")
        ),
    )
    return Check(expected, Trial(expected.design, found), half_widths, result)


def best_check(goal: Goal, checks: Iterable[Check]) -> Check:
    """Prefer the plans that meet the constraints beyond doubt, then those that seem to."""
    return min(checks, key=lambda each: (bool(goal.missed(each.at_worst())), goal.rank(each.found)))


def _array(values: Iterable[float | None]) -> Floats:
    return np.array([value or 0.0 for value in values])
