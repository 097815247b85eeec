"""What a search is told: which designs to try, what they must achieve, and what to vary."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from ...errors import InvalidInputError
from ...model.week import MOST_SPANS
from ...records import Count, Name, NonNegative, Number, Probability, Value
from ...validation import Path, check_unique_names
from ..simulation import InitialAges

Objective: TypeAlias = Literal["min_cost", "max_availability"]
AnalyticMethod: TypeAlias = Literal["exact", "refined", "reflecting", "shifted"]
Method: TypeAlias = Literal[AnalyticMethod, "simulation"]

_Numbers: TypeAlias = Annotated[list[Number], Field(min_length=1, fail_fast=True)]

_FROM_ONE = ("repairmen", "extra_from_failed")


class Range(Value):
    """Whole numbers from `min` to `max`, both included. With no `max` the range is open."""

    min: Count | None = None
    """The least value to try. Default: 0 for spares and on a shift, else 1."""
    max: Count | None = None
    """The greatest value to try. Default: the search finds its own bound."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InvalidInputError(f"min is {self.min}, above max, {self.max}. Swap them.", "min")
        return self


class ShiftRange(Range):
    """The numbers of repairmen to try on one shift."""

    name: Name
    """The `name` of a shift in `repair.shifts`."""


class Search(Value):
    """The decisions to try in every combination. What is left out comes from the fleet.

    So `{}` tries the fleet's own design alone, which with a `sweep` tests a fixed plan.
    """

    repairmen: Range | None = None
    """Sizes of the permanent crew. It staffs each shift that has no number of its own."""
    warm_spares: Range | None = None
    """Numbers of warm spares."""
    cold_spares: Range | None = None
    """Numbers of cold spares."""
    extra_from_failed: Range | None = None
    """Thresholds for the first extra repairman, from 1. Later ones keep their distance."""
    shifts: Annotated[list[ShiftRange], Field(max_length=MOST_SPANS, fail_fast=True)] | None = None
    """Shifts to staff one by one, whatever `repairmen` says."""

    @property
    def is_open(self) -> bool:
        """Whether any range has no `max`."""
        return any(most is None for _, _, most in self.ranges())

    @property
    def size(self) -> int:
        """The number of designs in the ranges that have a `max`."""
        return math.prod(most - least + 1 for _, least, most in self.ranges() if most is not None)

    def ranges(self) -> Iterator[tuple[Path, int, int | None]]:
        """Give each range's path in the search, its least value and its greatest, if any."""
        given: list[tuple[Path, Range]] = [((n,), r) for n, r in self if isinstance(r, Range)]
        given += [(("shifts", index), each) for index, each in enumerate(self.shifts or ())]
        for path, each in given:
            default = int(path[0] in _FROM_ONE and each.max != 0)
            yield path, default if each.min is None else each.min, each.max

    @model_validator(mode="after")
    def _each_range_makes_sense(self) -> Self:
        threshold = self.extra_from_failed
        if threshold and 0 in (threshold.min, threshold.max):
            end = "min" if threshold.min == 0 else "max"
            raise InvalidInputError(
                f"extra_from_failed.{end} is 0, but an extra repairman needs a failed unit. Use 1.",
                *("extra_from_failed", end),
            )
        try:
            check_unique_names([shift.name for shift in self.shifts or ()], "shift")
        except InvalidInputError as error:
            raise error.under("shifts") from None
        return self


class Mission(Value):
    """A spell that the fleet must get through with no outage, starting with nothing failed."""

    time: NonNegative
    """The length of the spell. It begins on Monday at 00:00."""
    min_reliability: Probability
    """The least chance of getting through it."""
    initial_ages: InitialAges = "new"
    """Whether the machines start new, or at random ages as in a fleet long in service."""


class Constraints(Value):
    """What a design must achieve. Times and costs are in the fleet's `time_unit`."""

    min_availability: Probability | None = None
    """The least share of time in which the fleet is up."""
    min_operating_share: Probability | None = None
    """The least share of the machines that run, on average."""
    min_fill_rate: Probability | None = None
    """The least share of machine failures that a spare covers at once."""
    min_mttf: NonNegative | None = None
    """The least mean time from no failed units to the first outage."""
    max_mean_wait: NonNegative | None = None
    """The longest mean wait for a repairman."""
    max_cost: Number | None = None
    """The greatest cost per unit of time."""
    mission: Mission | None = None
    """A spell to get through with no outage."""
    confidence: Annotated[float, Field(strict=True, ge=0, lt=1)] | None = None
    """The least `assurance`: the chance that the other constraints hold at the true rates, given
    the fleet's `sample_size`, and in a coming period like the `history`."""


class SweepAxis(Value):
    """A number to vary. The search is repeated for each of its values."""

    parameter: Annotated[str, Field(min_length=1, max_length=200)]
    """A dotted path to a number in the fleet, such as `failure.rate` or `repair.extra.0.rate`,
    or one that begins `costs.` or `constraints.`."""
    values: _Numbers | None = None
    """The values to try, in the unit of the parameter's block. Give this or `factors`."""
    factors: _Numbers | None = None
    """What to multiply the request's own value by. On `failure.rate`, 1.2 is a fifth more
    failures, even if the fleet gives `mean_time`. Give this or `values`."""

    @property
    def entries(self) -> list[float]:
        """The values or the factors."""
        return self.values or self.factors or []

    @model_validator(mode="after")
    def _values_or_factors(self) -> Self:
        if (self.values is None) == (self.factors is None):
            both = "both are given" if self.values else "both are missing"
            raise InvalidInputError(f"Give either values or factors; {both}.", "values")
        return self
