"""A fleet as a planner describes it."""

from itertools import pairwise
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeAlias

from pydantic import Field, model_validator

from ..errors import InvalidInputError
from ..records import (
    SECONDS,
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
SMALLEST_SCV = 1e-6
LARGEST_SCV = 1_000

Distribution: TypeAlias = Literal["exponential", "deterministic", "gamma", "lognormal", "weibull"]
_IMPLIED_SCV: dict[Distribution | None, float] = {"exponential": 1.0, "deterministic": 0.0}


class Shape(NamedTuple):
    """How a time varies about its mean."""

    distribution: Distribution
    scv: float


EXPONENTIAL = Shape("exponential", 1.0)


class _Block(Value):
    unit: TimeUnit | None = None
    """The unit of every rate and time in this block. Default: the fleet's `time_unit`."""

    def _per(self, time_unit: TimeUnit) -> float:
        """Return the factor that turns this block's rates into rates per `time_unit`."""
        return SECONDS[time_unit] / SECONDS[self.unit or time_unit]


class _Timing(_Block):
    rate: Positive | None = None
    """Events per unit of time, for one machine or one repairman. Give this or `mean_time`."""
    mean_time: Positive | None = None
    """The mean time that one machine runs, or that one repair takes. Give this or `rate`."""
    scv: Annotated[float, Field(strict=True, ge=0, le=LARGEST_SCV)] | None = None
    """The time's variance divided by its squared mean. Default: 1, or 0 if deterministic."""
    distribution: Distribution | None = None
    """The shape of the time. Default: exponential at `scv` 1, deterministic at 0, else gamma."""

    @property
    def base_rate(self) -> float:
        """The rate in this block's unit, however it was given."""
        return self.rate or 1 / (self.mean_time or 1)

    @property
    def shape(self) -> Shape:
        """The distribution and `scv`, with their defaults filled in."""
        scv = _IMPLIED_SCV.get(self.distribution, 1.0) if self.scv is None else self.scv
        if scv == 0:
            return Shape("deterministic", 0.0)
        if scv == 1 and self.distribution != "lognormal":
            return EXPONENTIAL  # Which is also the gamma and the Weibull with this scv.
        return Shape(self.distribution or "gamma", scv)

    @model_validator(mode="after")
    def _one_mean(self) -> Self:
        if self.rate is None and self.mean_time is None:
            raise InvalidInputError("Give either rate or mean_time; both are missing.")
        if self.rate is not None and self.mean_time is not None:
            raise InvalidInputError(
                f"rate is {self.rate} and mean_time is {self.mean_time}. Give only one of them."
            )
        return self

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.scv is None:
            return self
        implied = _IMPLIED_SCV.get(self.distribution)
        if implied not in (None, self.scv):
            raise InvalidInputError(
                f"scv is {self.scv}, but {self.distribution} times have an scv of {implied:g}. "
                "Leave out scv or distribution.",
                "scv",
            )
        if self.scv < SMALLEST_SCV and (self.scv > 0 or (self.distribution and implied is None)):
            raise InvalidInputError(
                f"scv is {self.scv}, but a time that varies needs at least {SMALLEST_SCV}. "
                'For a fixed time, use "distribution": "deterministic" with no scv.',
                "scv",
            )
        return self

    def _converted(self, factor: float, **fields: Any) -> Self:
        rate = self.base_rate * factor
        plain = {"unit": None, "rate": rate, "mean_time": None, **self.shape._asdict()}
        return self.model_copy(update=plain | fields)


class Failure(_Timing):
    """How the machines fail."""

    warm_rate: NonNegative | None = None
    """The failure rate of one warm spare on the shelf. Required with warm spares."""
    short_rate: Positive | None = None
    """The failure rate of one machine while the fleet is short. Default: the usual rate."""
    rates_by_shortage: Annotated[list[Positive], Field(min_length=1, fail_fast=True)] | None = None
    """Instead of `short_rate`: the failure rate of one machine once the shelf is empty, by the
    number of machines missing, from 0. The last entry repeats."""

    @model_validator(mode="after")
    def _one_shortage_rule(self) -> Self:
        if self.short_rate is not None and self.rates_by_shortage is not None:
            raise InvalidInputError(
                f"short_rate is {self.short_rate} and rates_by_shortage is set too. "
                "Give only one of them.",
                "short_rate",
            )
        return self

    def _canonical(self, time_unit: TimeUnit) -> Self:
        factor = self._per(time_unit)
        by_shortage = self.rates_by_shortage and [rate * factor for rate in self.rates_by_shortage]
        rates = _scaled(self, factor, "warm_rate", "short_rate")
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


class Repair(_Timing):
    """Who repairs, and how fast."""

    repairmen: Count
    """The size of the permanent crew. May be 0."""
    busy_rate: Positive | None = None
    """The rate of one repairman while the whole crew is busy. Default: the usual rate."""
    short_rate: Positive | None = None
    """The rate of one repairman while the fleet is short. It overrides `busy_rate`."""
    extra: Annotated[list[Extra], Field(max_length=MOST_EXTRAS, fail_fast=True)] | None = None
    """Extra repairmen, in the order in which they are called in."""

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


class Impatience(_Block):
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


class CommonCause(_Block):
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
    """The unit of results, times, costs and constraints. A year has 8,760 hours."""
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

    def canonical(self) -> Self:
        """Return the one spelling of this fleet: rates per `time_unit`, constant defaults settled.

        Defaults that depend on another field stay unset, since a search may change that field.
        """
        unit = self.time_unit
        return self.model_copy(
            update={
                "failure": self.failure._canonical(unit),
                "repair": self.repair._canonical(unit),
                "spares": None if self.spares == NO_SPARES else self.spares,
                "impatience": self.impatience and self.impatience._canonical(unit),
                "common_cause": self.common_cause and self.common_cause._canonical(unit),
            }
        )

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        if self.min_operating is not None and self.min_operating > self.machines:
            raise InvalidInputError(
                f"min_operating is {self.min_operating}, but there are only {self.machines} "
                f"machines. Use 1 to {self.machines}.",
                "min_operating",
            )
        if self.stock.warm and self.failure.warm_rate is None:
            raise InvalidInputError(
                f"spares.warm is {self.stock.warm}, so failure.warm_rate is required. "
                "Give it, or make the spares cold if they cannot fail on the shelf.",
                *("failure", "warm_rate"),
            )
        return self


def _scaled(block: Value, factor: float, *names: str) -> dict[str, float]:
    return {name: rate * factor for name in names if (rate := getattr(block, name)) is not None}
