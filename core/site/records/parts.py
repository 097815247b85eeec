"""The parts through which a site's machines fail."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ...errors import InvalidInputError
from ...model.distributions import EXPONENTIAL
from ...model.timing import Block, Timing
from ...records import WHOLE, Count, Name, NonNegative, PositiveCount, Probability, TimeUnit, Value
from ...validation import quoted

MOST_FLEETS = 100


class Fitted(Value):
    """Where a part is used."""

    fleet: Name
    """The name of a fleet."""
    quantity: PositiveCount = 1
    """The units of the part in each machine. Any one of them takes the machine down."""


class PartFailure(Timing):
    """How often one unit of a part fails, in running time. Failures come at random."""

    @model_validator(mode="after")
    def _is_exponential(self) -> Self:
        if self.shape != EXPONENTIAL:
            raise InvalidInputError(
                "At a site, parts fail at random, so their lifetimes are exponential. "
                "Leave out scv and distribution.",
                "distribution" if self.scv in (None, 1) else "scv",
            )
        return self


class PartRepair(Timing):
    """Who repairs a part, and how long that takes."""

    crew: Name | None = None
    """The name of a crew; the time is then hands-on time. Default: a vendor, who takes calendar
    time and has no queue."""
    priority: Annotated[int, Field(strict=True, ge=-1_000, le=1_000), WHOLE] = 0
    """The crew takes higher numbers first, but interrupts no job for them."""


class Part(Block):
    """A kind of part, with one shelf of spares for all who use it."""

    name: Name
    """No two parts share a name."""
    fitted: list[Fitted] = Field(default=[], max_length=MOST_FLEETS, fail_fast=True)
    """The fleets whose machines have this part."""
    failure: PartFailure | None = None
    """How often one fitted unit fails. Required if the part is fitted."""
    outside_demand: NonNegative = 0.0
    """Failures per unit of time, round the clock, among users who are not in `fleets`. It means
    single units at a known rate. For a record of issues, use `/storeroom/optimize` instead."""
    repair: PartRepair | None = None
    """How a failed unit is repaired. Default: it never is, and a new one takes `lead_time`."""
    spares: Count = 0
    """The units that are owned beyond those fitted."""
    price: NonNegative = 0.0
    """What one spare costs to buy."""
    transit_time: NonNegative = 0.0
    """The calendar time that a repaired unit spends travelling, there and back together."""
    swap_time: NonNegative = 0.0
    """The calendar time for which a machine stays down once it has its spare."""
    scrap_probability: Probability = 0.0
    """The share of failed units that are beyond repair, and are replaced."""
    lead_time: NonNegative = 0.0
    """The calendar time that a new unit takes to arrive."""
    unit: TimeUnit | None = None
    """The unit of this part's three times and of `outside_demand`. Default: the site's. `failure`
    and `repair` each have their own."""
    min_spares: Count = 0
    """The fewest spares that a search may choose."""
    max_spares: Count | None = None
    """The most spares that a search may choose. Default: no limit."""

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        if self.fitted and self.failure is None:
            raise InvalidInputError(
                f"{quoted(self.name)} is fitted to a fleet, so failure is required. "
                "Give the mean_time for which one unit runs.",
                "failure",
            )
        if self.failure and not self.fitted and not self.outside_demand:
            raise InvalidInputError(
                f"{quoted(self.name)} has a failure rate but is fitted to no fleet, so it would "
                "never fail. List its fleets in fitted, or give outside_demand instead.",
                "fitted",
            )
        fleets = [each.fleet for each in self.fitted]
        for index, fleet in enumerate(fleets):
            if fleet in fleets[:index]:
                raise InvalidInputError(
                    f"{quoted(self.name)} is fitted to {quoted(fleet)} twice. "
                    "List the fleet once, with the whole quantity.",
                    *("fitted", index, "fleet"),
                )
        if self.max_spares is not None and self.max_spares < self.min_spares:
            raise InvalidInputError(
                f"max_spares is {self.max_spares}, below the min_spares of {self.min_spares}.",
                "max_spares",
            )
        return self


def is_needed(part: Part) -> bool:
    """Tell whether a fleet, or anyone outside, ever asks for a part."""
    return bool(part.fitted or part.outside_demand)
