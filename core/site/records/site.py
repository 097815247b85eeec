"""A whole site, with its crews and its prices."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, ValidationInfo, field_validator, model_validator

from ...errors import InvalidInputError
from ...model.week import Shifts
from ...records import WHOLE, Count, Name, NonNegative, Positive, Probability, TimeUnit, Value
from ...validation import check_known, check_unique_names
from .fleets import SiteFleet
from .parts import MOST_FLEETS, Part, is_needed

MOST_CREWS = 100
MOST_PARTS = 50_000
MOST_EVENTS = 2_000_000_000
DEFAULT_MAX_EVENTS = 100_000_000
DEFAULT_PRECISION = 0.01

Method: TypeAlias = Literal["auto", "approximate", "simulation"]


class Crew(Value):
    """Repairmen who share one queue, and serve it by priority and then in order of arrival."""

    name: Name
    """What parts call this crew. No two crews share a name."""
    repairmen: Count
    """The repairmen on duty: always, or on each shift that has no number of its own."""
    shifts: Shifts | None = None
    """When the crew is on duty. Default: always."""
    wage: NonNegative = 0.0
    """For one repairman and one `time_unit` on duty, times the shift's `pay_factor`."""
    absence: Probability = 0.0
    """The chance that a repairman misses a shift, or with no `shifts` a day. He is still paid."""

    @field_validator("absence")
    @classmethod
    def _someone_comes(cls, absence: float) -> float:
        if absence == 1:
            raise InvalidInputError(
                "absence is 1, so nobody would ever come to work. For 1%, write 0.01."
            )
        return absence


class Site(Value):
    """Fleets, the parts through which they fail, and the crews that repair those parts."""

    time_unit: TimeUnit = "hour"
    """The unit of results, times, wages and costs. A month has 730 hours, a year 8,760."""
    fleets: list[SiteFleet] = Field(default=[], max_length=MOST_FLEETS, fail_fast=True)
    """The fleets. A site whose parts all have `outside_demand` needs none."""
    crews: list[Crew] = Field(default=[], max_length=MOST_CREWS, fail_fast=True)
    """The crews. A site whose parts are all replaced, or repaired by vendors, needs none."""
    parts: list[Part] = Field(default=[], max_length=MOST_PARTS, fail_fast=True)
    """The kinds of part. A site whose fleets have their own `failure` needs none."""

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
        for index, fleet in enumerate(self.fleets):
            if fleet.repair and fleet.repair.crew:
                check_known(fleet.repair.crew, crews, "crew", "fleets", index, "repair", "crew")
            for place, work in enumerate(fleet.planned_work):
                check_known(
                    work.crew, crews, "crew", "fleets", index, "planned_work", place, "crew"
                )
        if not any(map(is_needed, self.parts)) and not any(f.has_own_jobs for f in self.fleets):
            raise InvalidInputError(
                "Nothing ever fails: no fleet has a failure of its own, and no part is fitted to a "
                "fleet or has outside_demand.",
                *(("parts", 0, "fitted") if self.parts else ("parts",)),
            )
        return self


class SiteCosts(Value):
    """The prices of a site, beside those on its parts, fleets and crews."""

    holding_rate: NonNegative | None = None
    """The share of the investment that owning it costs in a year. Default: 0.2."""
    missing_machine: NonNegative = 0.0
    """For each machine short of those that should run, per `time_unit` of operating hours."""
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
    formulas where they are exact or were measured to be good, and else simulates. Only a simulation
    can follow peaks in `required`, `planned_work`, `priority` and `absence`."""
    seed: Annotated[int, Field(strict=True, ge=0, le=2**53), WHOLE] = 0
    """Picks a simulation's random numbers. The same request and seed give the same result."""
    precision: Annotated[Positive, Field(le=1)] = DEFAULT_PRECISION
    """A simulation stops once the 95% half-width of the machines down, or with no fleets of the
    units away, is at most this share of them. Below 0.01, `auto` trusts only exact formulas."""
    max_events: Annotated[int, Field(strict=True, ge=1_000, le=MOST_EVENTS), WHOLE] = (
        DEFAULT_MAX_EVENTS
    )
    """A simulation stops after about this many events, even short of `precision`."""
