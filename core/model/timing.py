"""A lifetime or a repair time as a planner describes it."""

import math
import re
from datetime import timedelta
from typing import Annotated, Any, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from ..errors import InvalidInputError
from ..records import SECONDS, Positive, TimeUnit, Value, as_input
from .distributions import EXPONENTIAL, IMPLIED_SCV, LARGEST_SCV, SMALLEST_SCV, Distribution, Shape

_TIME_FIELD = re.compile(r".*_time|scale")
_RATE_FIELD = re.compile(r".*rate.*|.*demand")
_TIMEDELTAS = (timedelta, np.timedelta64)


def _is_none(value: object) -> bool:
    return value is None


class Block(Value):
    """Fields whose rates and times share a unit."""

    unit: TimeUnit | None = None
    """The unit of every rate and time in this block. Default: the fleet's `time_unit`."""

    _from_answer = model_validator(mode="before")(as_input)

    @model_validator(mode="before")
    @classmethod
    def _timedeltas_as_numbers(cls, fields: Any) -> Any:
        """Express each timedelta in the block's `unit`, which is the hour if nothing needs it."""
        if type(fields) is not dict or not (
            spans := [name for name, value in fields.items() if isinstance(value, _TIMEDELTAS)]
        ):
            return fields
        for name, value in fields.items():
            is_time = _TIME_FIELD.fullmatch(name)
            if name in spans and not is_time:
                raise InvalidInputError(f"{name} is a timedelta, but is not a time.", name)
            has_unit = is_time or _RATE_FIELD.fullmatch(name)
            if has_unit and name not in spans and value is not None and not fields.get("unit"):
                detail = f"{spans[0]} is a timedelta. Give unit too, to say what {name} is in."
                raise InvalidInputError(detail, "unit")
        unit: Any = fields.get("unit") or "hour"
        length = np.timedelta64(SECONDS.get(unit, 1), "s")
        return (
            fields
            | {name: np.timedelta64(fields[name]).astype("m8[us]") / length for name in spans}
            | {"unit": unit}
        )

    def _per(self, time_unit: TimeUnit) -> float:
        """Return the factor that turns this block's rates into rates per `time_unit`."""
        return SECONDS[time_unit] / SECONDS[self.unit or time_unit]


class Timing(Block):
    """A time that varies: its mean and its shape."""

    model_config = ConfigDict(serialize_by_alias=True)

    rate: Positive | None = None
    """Events per unit of time, for one machine or one repairman. Give this or `mean_time`."""
    mean_time: Positive | None = None
    """The mean time that one machine runs, or that one repair takes. Give this or `rate`."""
    scv: Annotated[float, Field(strict=True, ge=0, le=LARGEST_SCV)] | None = None
    """The time's variance divided by its squared mean. Default: 1, or 0 if deterministic."""
    distribution: Distribution | None = None
    """The shape of the time. Default: exponential at `scv` 1, deterministic at 0, else gamma."""
    weibull_shape: Annotated[float, Field(strict=True, ge=0.17, le=1_000)] | None = Field(
        default=None, alias="shape", exclude_if=_is_none
    )
    """Instead of `scv`: the shape of a Weibull distribution, often called beta."""
    scale: Positive | None = Field(default=None, exclude_if=_is_none)
    """Instead of `mean_time`, and with `shape`: the scale of a Weibull distribution, often called
    eta or the characteristic life. 63% of the times are shorter."""

    @property
    def has_mean(self) -> bool:
        """Whether `rate`, `mean_time` or `scale` is given."""
        return bool(self.rate or self.mean_time or self.scale)

    @property
    def _needs_mean(self) -> bool:
        return True

    @property
    def base_rate(self) -> float:
        """The rate in this block's unit, however it was given. Without a mean it is never used."""
        if self.scale and self.weibull_shape:
            return 1 / (self.scale * math.gamma(1 + 1 / self.weibull_shape))
        return self.rate or 1 / (self.mean_time or 1)

    @property
    def shape(self) -> Shape:
        """The distribution and `scv`, with their defaults filled in."""
        if beta := self.weibull_shape:
            scv = math.gamma(1 + 2 / beta) / math.gamma(1 + 1 / beta) ** 2 - 1
            return EXPONENTIAL if beta == 1 else Shape("weibull", scv)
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
        if self.scale and (self.rate or self.mean_time):
            other = "rate" if self.rate else "mean_time"
            raise InvalidInputError(f"scale and {other} both set the mean. Give one.", "scale")
        if self.scale and not self.weibull_shape:
            raise InvalidInputError(
                "A Weibull's scale needs its shape too.", "shape", code="missing"
            )
        return self

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.weibull_shape and (
            self.scv is not None or self.distribution not in (None, "weibull")
        ):
            other = "distribution" if self.scv is None else "scv"
            raise InvalidInputError(f"shape gives a Weibull and its scv. Leave out {other}.", other)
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
        if self.weibull_shape:
            plain |= {"weibull_shape": None, "scale": None}
        return self.model_copy(update=plain | fields)
