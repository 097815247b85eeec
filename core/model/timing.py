"""A lifetime or a repair time as a planner describes it."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ..errors import InvalidInputError
from ..records import SECONDS, Positive, TimeUnit, Value
from .distributions import EXPONENTIAL, IMPLIED_SCV, LARGEST_SCV, SMALLEST_SCV, Distribution, Shape


class Block(Value):
    """Fields whose rates and times share a unit."""

    unit: TimeUnit | None = None
    """The unit of every rate and time in this block. Default: the fleet's `time_unit`."""

    def _per(self, time_unit: TimeUnit) -> float:
        """Return the factor that turns this block's rates into rates per `time_unit`."""
        return SECONDS[time_unit] / SECONDS[self.unit or time_unit]


class Timing(Block):
    """A time that varies: its mean and its shape."""

    rate: Positive | None = None
    """Events per unit of time, for one machine or one repairman. Give this or `mean_time`."""
    mean_time: Positive | None = None
    """The mean time that one machine runs, or that one repair takes. Give this or `rate`."""
    scv: Annotated[float, Field(strict=True, ge=0, le=LARGEST_SCV)] | None = None
    """The time's variance divided by its squared mean. Default: 1, or 0 if deterministic."""
    distribution: Distribution | None = None
    """The shape of the time. Default: exponential at `scv` 1, deterministic at 0, else gamma."""

    @property
    def has_mean(self) -> bool:
        """Whether `rate` or `mean_time` is given."""
        return self.rate is not None or self.mean_time is not None

    @property
    def _needs_mean(self) -> bool:
        return True

    @property
    def base_rate(self) -> float:
        """The rate in this block's unit, however it was given. Without a mean it is never used."""
        return self.rate or 1 / (self.mean_time or 1)

    @property
    def shape(self) -> Shape:
        """The distribution and `scv`, with their defaults filled in."""
        scv = IMPLIED_SCV.get(self.distribution, 1.0) if self.scv is None else self.scv
        if scv == 0:
            return Shape("deterministic", 0.0)
        if scv == 1 and self.distribution != "lognormal":
            return EXPONENTIAL  # Which is also the gamma and the Weibull with this scv.
        return Shape(self.distribution or "gamma", scv)

    @model_validator(mode="after")
    def _one_mean(self) -> Self:
        if not self.has_mean and self._needs_mean:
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
        implied = IMPLIED_SCV.get(self.distribution)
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
        rate = self.base_rate * factor if self.has_mean else None
        plain = {"unit": None, "rate": rate, "mean_time": None, **self.shape._asdict()}
        return self.model_copy(update=plain | fields)
