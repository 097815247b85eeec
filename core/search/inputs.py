"""What a search is told: which designs to try, what they must achieve, and what to vary."""

import math
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from ..errors import InvalidInputError
from ..records import Count, NonNegative, Number, Probability, Value

Objective: TypeAlias = Literal["min_cost", "max_availability"]
Method: TypeAlias = Literal["exact", "refined", "reflecting", "shifted"]


class Range(Value):
    """Whole numbers from `min` to `max`, both included."""

    min: Count
    """The least value to try."""
    max: Count
    """The greatest value to try."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.min > self.max:
            raise InvalidInputError(f"min is {self.min}, above max, {self.max}. Swap them.", "min")
        return self


class Search(Value):
    """The decisions to try in every combination. What is left out comes from the fleet."""

    repairmen: Range | None = None
    """Sizes of the permanent crew."""
    warm_spares: Range | None = None
    """Numbers of warm spares."""
    cold_spares: Range | None = None
    """Numbers of cold spares."""
    extra_from_failed: Range | None = None
    """Thresholds for the first extra repairman, from 1. Later ones keep their distance."""

    @property
    def size(self) -> int:
        """The number of designs."""
        return math.prod(each.max - each.min + 1 for _, each in self if each)

    @model_validator(mode="after")
    def _threshold_from_one(self) -> Self:
        if self.extra_from_failed and self.extra_from_failed.min == 0:
            raise InvalidInputError(
                "extra_from_failed.min is 0, but an extra repairman needs a failed unit. Use 1.",
                *("extra_from_failed", "min"),
            )
        return self


class Mission(Value):
    """A spell that the fleet must get through with no outage, starting with nothing failed."""

    time: NonNegative
    """The length of the spell."""
    min_reliability: Probability
    """The least chance of getting through it."""


class Constraints(Value):
    """What a design must achieve. Times and costs are in the fleet's `time_unit`."""

    min_availability: Probability | None = None
    """The least share of time in which the fleet is up."""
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


class SweepAxis(Value):
    """A number to vary. The search is repeated for each of its values."""

    parameter: Annotated[str, Field(min_length=1, max_length=200)]
    """A dotted path to a number in the fleet, such as `failure.rate` or `repair.extra.0.rate`,
    or one that begins `costs.` or `constraints.`."""
    values: Annotated[list[Number], Field(min_length=1, fail_fast=True)]
    """The values to try, in the unit of the parameter's block."""
