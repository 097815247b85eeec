"""A site as a planner describes it, and what may be asked of it."""

from collections.abc import Collection
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, ValidationInfo, field_validator, model_validator

from ..errors import InvalidInputError
from ..fleet.model.fleet import check_min_operating
from ..model.distributions import EXPONENTIAL
from ..model.timing import Block, Timing
from ..model.week import Shifts, Spans, Usage
from ..records import (
    WHOLE,
    Count,
    Name,
    NonNegative,
    Positive,
    PositiveCount,
    Probability,
    TimeUnit,
    Value,
)
from ..validation import check_unique_names, nearest, quoted

MOST_FLEETS = 100
MOST_CREWS = 100
MOST_PARTS = 50_000
MOST_EVENTS = 2_000_000_000
DEFAULT_MAX_EVENTS = 100_000_000
DEFAULT_PRECISION = 0.01
FLEET_TARGETS = ("min_machine_availability", "min_availability", "min_operating_share")
"""The constraints that hold for each fleet, and that a fleet may set for itself."""

Method: TypeAlias = Literal["auto", "approximate", "simulation"]


class SiteFleet(Value):
    """Like machines that do one job. They fail through the parts that are fitted to them."""

    name: Name
    """What parts call this fleet. No two fleets share a name."""
    machines: PositiveCount
    """The number of machines that should be running."""
    min_operating: PositiveCount | None = None
    """The fleet is down when fewer than this many run. Default: `machines`."""
    spare_machines: Count = 0
    """Whole machines that stand by, and cannot fail until they run."""
    price: NonNegative = 0.0
    """What one spare machine costs to buy."""
    operating_hours: Spans | None = None
    """When the machines run. Outside these hours nothing fails. Default: always."""
    usage: Usage | None = None
    """How long each machine really runs. Default: throughout the operating hours."""
    min_availability: Probability | None = None
    """In a search, this fleet's own target. It replaces the one in `constraints`."""
    min_machine_availability: Probability | None = None
    """In a search, this fleet's own target. It replaces the one in `constraints`."""
    min_operating_share: Probability | None = None
    """In a search, this fleet's own target. It replaces the one in `constraints`."""

    @property
    def running_share(self) -> float:
        """The share of the operating hours in which a machine runs."""
        return self.usage.share(self.operating_hours) if self.usage else 1.0

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.usage:
            self.usage.share(self.operating_hours)
        check_min_operating(self.min_operating, self.machines)
        return self


class Crew(Value):
    """Repairmen who share one queue, and serve it in order of arrival."""

    name: Name
    """What parts call this crew. No two crews share a name."""
    repairmen: Count
    """The repairmen on duty: always, or on each shift that has no number of its own."""
    shifts: Shifts | None = None
    """When the crew is on duty. Default: always."""
    wage: NonNegative = 0.0
    """For one repairman and one `time_unit` on duty, times the shift's `pay_factor`."""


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


class Part(Block):
    """A kind of part, with one shelf of spares for all who use it."""

    name: Name
    """No two parts share a name."""
    fitted: list[Fitted] = Field(default=[], max_length=MOST_FLEETS, fail_fast=True)
    """The fleets whose machines have this part."""
    failure: PartFailure | None = None
    """How often one fitted unit fails. Required if the part is fitted."""
    outside_demand: NonNegative = 0.0
    """Failures per unit of time, round the clock, among users who are not in `fleets`."""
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


class Site(Value):
    """Fleets, the parts through which they fail, and the crews that repair those parts."""

    time_unit: TimeUnit = "hour"
    """The unit of results, times, wages and costs. A month has 730 hours, a year 8,760."""
    fleets: list[SiteFleet] = Field(default=[], max_length=MOST_FLEETS, fail_fast=True)
    """The fleets. A site whose parts all have `outside_demand` needs none."""
    crews: list[Crew] = Field(default=[], max_length=MOST_CREWS, fail_fast=True)
    """The crews. A site whose parts are all replaced, or repaired by vendors, needs none."""
    parts: list[Part] = Field(min_length=1, max_length=MOST_PARTS, fail_fast=True)
    """The kinds of part."""

    @field_validator("fleets", "crews", "parts")
    @classmethod
    def _named_once(cls, entries: list[SiteFleet | Crew | Part], info: ValidationInfo) -> object:
        check_unique_names([entry.name for entry in entries], str(info.field_name)[:-1])
        return entries

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        fleets = dict.fromkeys(fleet.name for fleet in self.fleets)
        crews = dict.fromkeys(crew.name for crew in self.crews)
        for index, part in enumerate(self.parts):
            for place, fitted in enumerate(part.fitted):
                check_known(fitted.fleet, fleets, "fleet", "parts", index, "fitted", place, "fleet")
            if part.repair and part.repair.crew:
                check_known(part.repair.crew, crews, "crew", "parts", index, "repair", "crew")
        if not any(map(is_needed, self.parts)):
            raise InvalidInputError(
                "No part is fitted to a fleet or has outside_demand, so nothing ever fails.",
                *("parts", 0, "fitted"),
            )
        return self


class SiteCosts(Value):
    """The prices of a site, beside those on its parts, fleets and crews."""

    holding_rate: NonNegative | None = None
    """The share of the investment that owning it costs in a year. Default: 0.2."""
    missing_machine: NonNegative = 0.0
    """For each machine short of `machines`, per `time_unit` of operating hours."""
    backorder: NonNegative = 0.0
    """For each demand that waits for a part, per `time_unit`."""


class SiteQuestion(Value):
    """A site, its prices, and how to work out how it does."""

    site: Site
    """The fleets, crews and parts."""
    costs: SiteCosts = SiteCosts()
    """Prices beside those of spares and repairmen."""
    method: Method = "auto"
    """`approximate` uses formulas. `simulation` follows the site event by event. `auto` uses the
    formulas where they are exact or were measured to be good, and else simulates."""
    seed: Annotated[int, Field(strict=True, ge=0, le=2**53), WHOLE] = 0
    """Picks a simulation's random numbers. The same request and seed give the same result."""
    precision: Annotated[Positive, Field(le=1)] = DEFAULT_PRECISION
    """A simulation stops once the 95% half-width of the machines down, or with no fleets of the
    units away, is at most this share of them. Below 0.01, `auto` trusts only exact formulas."""
    max_events: Annotated[int, Field(strict=True, ge=1_000, le=MOST_EVENTS), WHOLE] = (
        DEFAULT_MAX_EVENTS
    )
    """A simulation stops after about this many events, even short of `precision`."""


def check_known(name: str, known: Collection[str], kind: str, *path: str | int) -> None:
    """Refuse a name that refers to nothing, and offer the nearest one."""
    if name in known:
        return
    by_lower_case = {each.lower(): each for each in known}
    if match := nearest(name, by_lower_case):
        hint = f"Did you mean {quoted(by_lower_case[match])}?"
    elif known:
        hint = f"The {kind}s are {listed(known)}."
    else:
        hint = f"The site has no {kind}s: add it to them."
    raise InvalidInputError(f"No {kind} is named {quoted(name)}. {hint}", *path)


def is_needed(part: Part) -> bool:
    """Tell whether a fleet, or anyone outside, ever asks for a part."""
    return bool(part.fitted or part.outside_demand)


def listed(names: Collection[str], most: int = 5) -> str:
    """Quote the first few names, and count the rest."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, list(names)[:most])) + rest
