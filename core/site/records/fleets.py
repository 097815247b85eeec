"""A site's fleets: when they are needed, how they break down, and their planned work."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from ...errors import InvalidInputError
from ...fleet.model.fleet import check_min_operating
from ...model.distributions import Shape
from ...model.timing import Timing
from ...model.week import MOST_SPANS, Span, Spans, Usage
from ...records import (
    SECONDS,
    Count,
    Name,
    NonNegative,
    Positive,
    PositiveCount,
    Probability,
    TimeUnit,
    Value,
)
from ...validation import check_unique_names, quoted
from .parts import PartRepair

MOST_KINDS_OF_WORK = 20
FLEET_TARGETS = (
    "min_machine_availability",
    "min_availability",
    "min_peak_availability",
    "min_operating_share",
)
"""The constraints that hold for each fleet, and that a fleet may set for itself."""

DistanceUnit: TypeAlias = Literal["km", "mile"]
MeterUnit: TypeAlias = Literal[TimeUnit, DistanceUnit]
_KILOMETRES: dict[MeterUnit | None, float] = {"km": 1.0, "mile": 1.609344}


class Speed(Value):
    """How far a machine goes in one running hour, whatever the `time_unit`."""

    distance: Positive
    """In `unit`."""
    unit: DistanceUnit
    """The unit of `distance`."""


class RequiredSpan(Span):
    """Hours of the week, and the machines that should run in them."""

    machines: Count
    """The machines that should run. Where spans overlap, the higher number holds."""


class MachineFailure(Timing):
    """How often a whole machine breaks down, in running time or distance. Failures come at random,
    so `scv` and `distribution` only say how well the mean is known."""

    unit: MeterUnit | None = None  # type: ignore[assignment]
    """The unit of `mean_time` or `rate`. A distance needs the fleet's `speed`. Default: the site's
    `time_unit`."""
    sample_size: Positive | None = None
    """The number of failures that the estimate rests on. Default: the rate is known."""


class MachineRepair(PartRepair):
    """Who mends a machine that has broken down, and how long that takes."""

    sample_size: Positive | None = None
    """The number of repairs that the estimate rests on. Default: the rate is known."""


class WorkInterval(Value):
    """The reading at which a machine's meter makes planned work due."""

    time: Positive
    """The time or distance since that work last ended on the machine."""
    unit: MeterUnit | None = None
    """The unit of `time`. A distance needs the fleet's `speed`. Default: the site's `time_unit`."""
    clock: Literal["running", "calendar"] = "running"
    """Whether the meter advances only while the machine runs, or all the time."""

    @model_validator(mode="after")
    def _distance_is_run(self) -> Self:
        if self.clock == "calendar" and self.unit in _KILOMETRES:
            raise InvalidInputError(
                f"The interval is in {self.unit}, which a calendar does not measure. "
                "Leave out clock, or give the interval as a time.",
                "clock",
            )
        return self


class PlannedWork(Timing):
    """An inspection or a service that each machine has at intervals. It takes a set time, unless
    `scv` or `distribution` is given."""

    name: Name
    """No two kinds of work on one fleet share a name."""
    every: WorkInterval
    """When it falls due. The machine then goes in once a repairman is idle and the fleet can do
    without it."""
    slack: Annotated[NonNegative, Field(le=10)] = 0.0
    """The share of `every` by which it may be late. After that it is forced: the machine goes down
    in any case, and joins the crew's queue behind all repairs."""
    crew: Name
    """The name of the crew that does it."""

    @property
    def shape(self) -> Shape:
        """The distribution and `scv`, with their defaults filled in."""
        if self.scv is None and self.distribution is None:
            return Shape("deterministic", 0.0)
        return super().shape


class SiteFleet(Value):
    """Like machines that do one job. They fail as a whole, or through their parts."""

    name: Name
    """What parts call this fleet. No two fleets share a name."""
    machines: PositiveCount
    """The number of machines that should be running or, with `required`, the most that should."""
    min_operating: PositiveCount | None = None
    """The fleet is down when fewer than this many run. Default: `machines`. With `required`, it
    may always be `machines - min_operating` short of that."""
    spare_machines: Count = 0
    """Whole machines that stand by, and cannot fail until they run."""
    price: NonNegative = 0.0
    """What one spare machine costs to buy."""
    operating_hours: Spans | None = None
    """When the machines run. Outside these hours nothing fails. Default: always."""
    required: (
        Annotated[list[RequiredSpan], Field(min_length=1, max_length=MOST_SPANS, fail_fast=True)]
        | None
    ) = None
    """In place of `operating_hours`: how many machines should run when. The highest number is
    `machines`, and outside these spans none runs."""
    usage: Usage | None = None
    """How long each machine really runs. Default: throughout the operating hours."""
    speed: Speed | None = None
    """Lets `failure` and the intervals of `planned_work` be given as distances."""
    failure: MachineFailure | None = None
    """Breakdowns of the whole machine, beside those of any parts. It needs `repair`."""
    repair: MachineRepair | None = None
    """How those breakdowns are mended. No spare part helps."""
    planned_work: list[PlannedWork] = Field(
        default=[], max_length=MOST_KINDS_OF_WORK, fail_fast=True
    )
    """Inspections and services, for which a machine is down."""
    min_availability: Probability | None = None
    """In a search, this fleet's own target. It replaces the one in `constraints`."""
    min_machine_availability: Probability | None = None
    """In a search, this fleet's own target. It replaces the one in `constraints`."""
    min_operating_share: Probability | None = None
    """In a search, this fleet's own target. It replaces the one in `constraints`."""

    min_peak_availability: Probability | None = None
    """In a search, this fleet's own target. It replaces the one in `constraints`."""

    @property
    def running_share(self) -> float:
        """The share of the operating hours in which a machine runs."""
        return self.usage.share(self.operating_hours) if self.usage else 1.0

    @property
    def has_own_jobs(self) -> bool:
        """Whether a machine is ever worked on as a whole."""
        return bool(self.failure or self.planned_work)

    @property
    def has_sample_size(self) -> bool:
        """Whether either of its own rates is said to be an estimate."""
        return any(block and block.sample_size for block in (self.failure, self.repair))

    def length_of(self, unit: MeterUnit | None, time_unit: TimeUnit) -> float:
        """Return the running time, in `time_unit`, that makes one `unit` of time or distance."""
        if unit == "km" or unit == "mile":
            assert self.speed
            hours = _KILOMETRES[unit] / (self.speed.distance * _KILOMETRES[self.speed.unit])
            return hours * SECONDS["hour"] / SECONDS[time_unit]
        return SECONDS[unit or time_unit] / SECONDS[time_unit]

    def distances(self) -> list[tuple[str | int, ...]]:
        """List the paths of the units that are distances."""
        units: dict[tuple[str | int, ...], MeterUnit | None] = {
            ("failure", "unit"): self.failure.unit if self.failure else None
        }
        for index, work in enumerate(self.planned_work):
            units["planned_work", index, "every", "unit"] = work.every.unit
        return [path for path, unit in units.items() if unit in _KILOMETRES]

    @field_validator("planned_work")
    @classmethod
    def _named_once(cls, kinds: list[PlannedWork]) -> list[PlannedWork]:
        check_unique_names([each.name for each in kinds], "kind of work")
        return kinds

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.required:
            self._check_required(self.required)
        if self.usage:
            self.usage.share(self.operating_hours)
        check_min_operating(self.min_operating, self.machines)
        return self

    def _check_required(self, spans: list[RequiredSpan]) -> None:
        for other in "operating_hours", "usage":
            if getattr(self, other):
                raise InvalidInputError(
                    f"required says when the machines run, so it cannot be given with {other}. "
                    "Leave out one of them.",
                    "required",
                )
        numbers = [span.machines for span in spans]
        if (highest := max(numbers)) != self.machines:
            raise InvalidInputError(
                f"The highest number required is {highest:,}, but machines is {self.machines:,}. "
                "They must be equal: machines is the need in the peak, and the rest of the fleet "
                "are its spare_machines.",
                *("required", numbers.index(highest), "machines"),
            )

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        if (self.failure is None) != (self.repair is None):
            given, lacking = ("failure", "repair") if self.failure else ("repair", "failure")
            raise InvalidInputError(
                f"{quoted(self.name)} has a {given} of its own, so {lacking} is required too.",
                lacking,
            )
        if not self.speed and (paths := self.distances()):
            raise InvalidInputError(
                f"This unit is a distance, so {quoted(self.name)} needs a speed, such as "
                '{"distance": 20, "unit": "km"} for each running hour. Or give a time instead.',
                *paths[0],
            )
        return self
