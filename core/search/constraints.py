"""Whether designs meet the constraints, and by how much they miss."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels import Floats
from ..records import SMALLEST
from .inputs import Constraints

TIE = 1e-12
"""Values within this share of each other are equal."""


class Verdict(NamedTuple):
    """How designs stand against one constraint."""

    constraint: str
    target: float
    measure: str
    missed: NDArray[np.bool_]
    violation: Floats
    """The miss as a share of the target, or of its complement for a probability. 0 if met."""


def verdicts(constraints: Constraints, values: Mapping[str, Floats]) -> Iterator[Verdict]:
    """Judge arrays of measures. A measure that is undefined (NaN) misses its constraint."""
    reliability = constraints.mission and constraints.mission.min_reliability
    for name, target, measure, complement in (
        ("min_availability", constraints.min_availability, "availability", "unavailability"),
        ("min_fill_rate", constraints.min_fill_rate, "fill_rate", "unfilled_share"),
        ("mission.min_reliability", reliability, "reliability", "unreliability"),
    ):
        if target:
            # 1 - 0.999999 in binary is off in the 11th digit. The planner meant the decimal.
            room = float(1 - Decimal(str(target)))
            if target > 0.5:
                excess, slack = np.nan_to_num(values[complement], nan=1) - room, TIE * room
            else:
                excess, slack = target - np.nan_to_num(values[measure]), TIE * target
            yield Verdict(name, target, measure, *_misses(excess, slack, room))
    for name, limit, measure, sign in (
        ("min_mttf", constraints.min_mttf, "mttf", -1),
        ("max_mean_wait", constraints.max_mean_wait, "mean_wait", 1),
        ("max_cost", constraints.max_cost, "cost", 1),
    ):
        if limit is not None:
            excess = np.where(np.isnan(values[measure]), np.inf, sign * (values[measure] - limit))
            yield Verdict(name, limit, measure, *_misses(excess, TIE * abs(limit), abs(limit)))


def _misses(excess: Floats, slack: float, scale: float) -> tuple[NDArray[np.bool_], Floats]:
    missed = excess > slack
    with np.errstate(over="ignore"):
        return missed, np.where(missed, excess / max(scale, SMALLEST), 0.0)
