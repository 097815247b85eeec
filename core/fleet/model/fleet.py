"""A fleet as a planner describes it."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...errors import InvalidInputError
from ...model.distributions import EXPONENTIAL
from ...model.timing import Block, Timing
from ...model.week import Shifts, Spans, StartAt, Usage, Week, week_of
from ...records import (
    Count,
    Flag,
    NonNegative,
    Positive,
    PositiveCount,
    Probability,
    TimeUnit,
    Value,
)

MOST_EXTRAS = 1_000


class Failure(Timing):
    """How the machines fail."""

    warm_rate: NonNegative | None = None
    """The failure rate of one warm spare on the shelf. Required with warm spares."""
    short_rate: Positive | None = None
    """The failure rate of one machine while the fleet is short. Default: the usual rate."""
    rates_by_shortage: Annotated[list[Positive], Field(min_length=1, fail_fast=True)] | None = None
    """Instead of `short_rate`: the failure rate of one machine once the shelf is empty, by the
    number of machines missing, from 0. The last entry repeats."""
    sample_size: Positive | None = None
    """The number of failures that the estimate rests on. Default: the rate is known."""

    @model_validator(mode="after")
    def _one_shortage_rule(self) -> Self:
        if self.short_rate is not None and self.rates_by_shortage is not None:
            raise InvalidInputError(
                f"short_rate is {self.short_rate} and rates_by_shortage is set too. "
                "Give only one of them.",
                "short_rate",
            )
        return self

    def _canonical(self, time_unit: TimeUnit, running_share: float) -> Self:
        factor = self._per(time_unit) * running_share
        by_shortage = self.rates_by_shortage and [rate * factor for rate in self.rates_by_shortage]
        rates = _scaled(self, factor, "short_rate") | _scaled(
            self, self._per(time_unit), "warm_rate"
        )
        return self._converted(factor, rates_by_shortage=by_shortage, **rates)


class Extra(Value):
    """A repairman who is called in only when enough units have failed."""

    rate: Positive
    """Repairs per unit of time while at work, in the unit of the `repair` block."""
    from_failed: PositiveCount | None = None
    """Works while at least this many units are failed, and one would otherwise wait.
    Default: once the fleet is short."""
    join_probability: Probability | None = None
    """Replaces the fleet's join probability while this repairman works."""
    renege_rate: NonNegative | None = None
    """Replaces the fleet's renege rate while this repairman works, in the `repair` block's unit."""


class Repair(Timing):
    """Who repairs, and how fast."""

    repairmen: Count
    """The size of the permanent crew. With 0 and no other repairmen, no repair time is needed."""
    busy_rate: Positive | None = None
    """The rate of one repairman while the whole crew is busy. Default: the usual rate."""
    short_rate: Positive | None = None
    """The rate of one repairman while the fleet is short. It overrides `busy_rate`."""
    extra: Annotated[list[Extra], Field(max_length=MOST_EXTRAS, fail_fast=True)] | None = None
    """Extra repairmen, in the order in which they are called in."""
    shifts: Shifts | None = None
    """When the permanent crew is on duty. Default: always."""
    at_shift_end: Literal["pause", "finish"] = "pause"
    """Whether a repair in hand pauses when its shift ends, or is finished as overtime."""
    sample_size: Positive | None = None
    """The number of repairs that the estimate rests on. Default: the rate is known."""

    @property
    def has_repairmen(self) -> bool:
        """Whether anyone, permanent or extra, ever repairs."""
        numbers = [shift.repairmen for shift in self.shifts or ()] or [None]
        return bool(self.extra) or any(self.repairmen if n is None else n for n in numbers)

    @property
    def _needs_mean(self) -> bool:
        return self.has_repairmen

    @model_validator(mode="after")
    def _thresholds_rise(self) -> Self:
        given = [(i, e.from_failed) for i, e in enumerate(self.extra or ()) if e.from_failed]
        for (_, earlier), (index, later) in pairwise(given):
            if later < earlier:
                raise InvalidInputError(
                    f"from_failed is {later}, below the {earlier} of an earlier extra repairman. "
                    "List them in the order in which they are called in.",
                    *("extra", index, "from_failed"),
                )
        return self

    def _canonical(self, time_unit: TimeUnit) -> Self:
        factor = self._per(time_unit)
        extra = [
            each.model_copy(update=_scaled(each, factor, "rate", "renege_rate"))
            for each in self.extra or ()
        ]
        rates = _scaled(self, factor, "busy_rate", "short_rate")
        return self._converted(factor, extra=extra or None, **rates)


class Spares(Value):
    """The units that stand in for failed machines."""

    warm: Count = 0
    """Spares that can fail on the shelf, at `failure.warm_rate`."""
    cold: Count = 0
    """Spares that cannot fail on the shelf."""
    use_first: Literal["warm", "cold"] = "warm"
    """The kind of spare that goes in first."""
    switch_failure_probability: Probability = 0.0
    """The chance that a spare fails to switch in. It then needs repair, and the next is tried."""


class Impatience(Block):
    """Failed units that are dealt with elsewhere when the shop is busy."""

    join_probability: Probability = 1.0
    """The chance that a failed machine joins the queue when the whole crew is busy."""
    renege_rate: NonNegative = 0.0
    """The rate at which one waiting unit leaves the queue and returns mended."""
    short_join_probability: Probability | None = None
    """Replaces `join_probability` for a failure that leaves the fleet short."""
    short_renege_rate: NonNegative | None = None
    """Replaces `renege_rate` while the fleet is short."""

    def _canonical(self, time_unit: TimeUnit) -> Self | None:
        rates = _scaled(self, self._per(time_unit), "renege_rate", "short_renege_rate")
        converted = self.model_copy(update={"unit": None, **rates})
        return None if converted == PATIENT else converted


class CommonCause(Block):
    """Shocks that come from outside the machines, such as a power surge."""

    rate: NonNegative
    """Shocks per unit of time."""
    effect: Literal["one_unit", "system"] = "one_unit"
    """`one_unit` fails one unit unless the fleet is short; `system` fails all that can fail."""

    def _canonical(self, time_unit: TimeUnit) -> Self:
        return self.model_copy(update={"unit": None, "rate": self.rate * self._per(time_unit)})


NO_SPARES = Spares()
PATIENT = Impatience()


class Fleet(Value):
    """Machines, the spares that stand in for them and the crew that repairs both."""

    machines: PositiveCount
    """The number of machines that should be running."""
    min_operating: PositiveCount | None = None
    """The fleet is down when fewer than this many run. Default: `machines`."""
    halts_when_down: Flag = False
    """Whether the remaining machines stop, and so cannot fail, while the fleet is down."""
    time_unit: TimeUnit = "hour"
    """The unit of results, times, costs and constraints. A month has 730 hours, a year 8,760."""
    failure: Failure
    """How often one machine fails."""
    repair: Repair
    """The crew, and how long one repair takes."""
    spares: Spares | None = None
    """The units that stand in for failed machines. Default: none."""
    impatience: Impatience | None = None
    """Balking and reneging. Default: every failed unit waits its turn."""
    common_cause: CommonCause | None = None
    """Shocks from outside the machines. Default: none."""
    operating_hours: Spans | None = None
    """When the machines run. Outside these hours nothing fails or wears. Default: always."""
    usage: Usage | None = None
    """How long each machine really runs. Default: throughout the operating hours."""

    @property
    def stock(self) -> Spares:
        """The spares, even if there are none."""
        return self.spares or NO_SPARES

    @property
    def units(self) -> int:
        """Machines and spares together."""
        return self.machines + self.stock.warm + self.stock.cold

    @property
    def is_exponential(self) -> bool:
        """Whether both lifetimes and repair times are exponential."""
        return self.failure.shape == self.repair.shape == EXPONENTIAL

    @property
    def has_week(self) -> bool:
        """Whether the machines or the crew keep hours."""
        return bool(self.operating_hours or self.repair.shifts)

    def week(self, start_at: StartAt | None = None) -> Week:
        """Return the periods of the week that begins at `start_at`, or on Monday at 00:00."""
        hours, repair = self.operating_hours, self.repair
        return week_of(hours, repair.shifts, repair.repairmen, self.time_unit, start_at)

    def canonical(self) -> Self:
        """Return the one spelling of this fleet: rates per `time_unit`, constant defaults settled.

        `usage` goes into the failure rates, and stays only if it changes nothing. Defaults that
        depend on another field stay unset, since a search may change that field.
        """
        unit, running_share = self.time_unit, self._running_share()
        return self.model_copy(
            update={
                "failure": self.failure._canonical(unit, running_share),
                "usage": self.usage if running_share == 1 else None,
                "repair": self.repair._canonical(unit),
                "spares": None if self.spares == NO_SPARES else self.spares,
                "impatience": self.impatience and self.impatience._canonical(unit),
                "common_cause": self.common_cause and self.common_cause._canonical(unit),
            }
        )

    def _running_share(self) -> float:
        return self.usage.share(self.operating_hours) if self.usage else 1.0

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        self._running_share()
        check_min_operating(self.min_operating, self.machines)
        if self.stock.warm and self.failure.warm_rate is None:
            raise InvalidInputError(
                f"spares.warm is {self.stock.warm}, so failure.warm_rate is required. "
                "Give it, or make the spares cold if they cannot fail on the shelf.",
                *("failure", "warm_rate"),
            )
        return self


def check_min_operating(min_operating: int | None, machines: int) -> None:
    """Refuse a fleet that needs more machines running than it has."""
    if min_operating is not None and min_operating > machines:
        raise InvalidInputError(
            f"min_operating is {min_operating}, but there are only {machines} "
            f"machines. Use 1 to {machines}.",
            "min_operating",
        )


def _scaled(block: Value, factor: float, *names: str) -> dict[str, float]:
    return {name: rate * factor for name in names if (rate := getattr(block, name)) is not None}
