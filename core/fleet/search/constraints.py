"""Whether designs meet the constraints, and by how much."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...records import SMALLEST
from .inputs import Constraints
from .table import Table

TIE = 1e-12
"""Values within this share of each other are equal."""

_TINY, _HUGE = 1e-300, 1e300


class Share(NamedTuple):
    """A share that must be at least `target`. Near 1 it is judged by its complement."""

    constraint: str
    target: float
    measure: str
    complement: str
    room: float
    """1 - `target`."""

    def violation(self, values: Table) -> Floats:
        """Return each miss as a share of the room, or 0. An undefined measure misses."""
        if self.target > 0.5:
            excess, slack = np.fmin(values[self.complement], 1) - self.room, TIE * self.room
        else:
            excess, slack = self.target - np.fmax(values[self.measure], 0), TIE * self.target
        if self.room == 0:  # A complement of 0 may only be too small for a double.
            excess = np.where(values[f"{self.complement}_is_nil"], 0, np.maximum(excess, _TINY))
        return _relative(excess, slack, self.room)

    def margin(self, values: Mapping[str, float]) -> float:
        """Return how far one design's log odds are above the target's."""
        if self.room == 0:
            return 1.0 if values[f"{self.complement}_is_nil"] else -1.0
        odds = _log(values[self.measure], _TINY) - _log(values[self.complement], 1.0)
        return odds - math.log(self.target / self.room)


class Amount(NamedTuple):
    """An amount that must be at most `target` if `sign` is 1, and at least that if it is -1."""

    constraint: str
    target: float
    measure: str
    sign: int

    def violation(self, values: Table) -> Floats:
        """Return each miss as a share of the target, or 0. An undefined measure misses."""
        excess = np.fmin(self.sign * (values[self.measure] - self.target), np.inf)
        return _relative(excess, TIE * abs(self.target), abs(self.target))

    def margin(self, values: Mapping[str, float]) -> float:
        """Return how far one design's logarithm is on the right side of the target's."""
        worst = _HUGE if self.sign > 0 else _TINY
        return self.sign * (_log(self.target, worst) - _log(values[self.measure], worst))


Target = Share | Amount


def targets_of(constraints: Constraints) -> list[Target]:
    """List the constraints that a design's measures must meet."""
    return [*_shares(constraints), *_amounts(constraints)]


def violation(targets: Sequence[Target], values: Table) -> Floats:
    """Add up each design's relative misses. It is 0 for those that meet every target."""
    return sum((target.violation(values) for target in targets), np.zeros(len(values["cost"])))


def _shares(constraints: Constraints) -> Iterator[Share]:
    reliability = constraints.mission and constraints.mission.min_reliability
    for name, target, measure, complement in (
        ("min_availability", constraints.min_availability, "availability", "unavailability"),
        (
            "min_operating_share",
            constraints.min_operating_share,
            "operating_share",
            "missing_share",
        ),
        ("min_fill_rate", constraints.min_fill_rate, "fill_rate", "unfilled_share"),
        ("mission.min_reliability", reliability, "reliability", "unreliability"),
    ):
        if target:
            # 1 - 0.999999 in binary is off in the 11th digit. The planner meant the decimal.
            yield Share(name, target, measure, complement, float(1 - Decimal(str(target))))


def _amounts(constraints: Constraints) -> Iterator[Amount]:
    for name, limit, measure, sign in (
        ("min_mttf", constraints.min_mttf, "mttf", -1),
        ("max_mean_wait", constraints.max_mean_wait, "mean_wait", 1),
        ("max_cost", constraints.max_cost, "cost", 1),
    ):
        if limit is not None:
            yield Amount(name, limit, measure, sign)


def _relative(excess: Floats, slack: float, scale: float) -> Floats:
    with np.errstate(over="ignore"):
        return np.where(excess > slack, excess / max(scale, SMALLEST), 0.0)


def _log(value: float, if_undefined: float) -> float:
    return math.log(if_undefined if math.isnan(value) else min(max(value, _TINY), _HUGE))
