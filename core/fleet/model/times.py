"""What a question about time names: where the fleet starts, and the times to report."""

from collections.abc import Iterable
from datetime import timedelta
from numbers import Real
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from ...errors import InvalidInputError
from ...model.week import StartAt
from ...records import SECONDS, WHOLE, Count, NonNegative, Positive, TimeUnit, Value

DEFAULT_POINT_COUNT = 101


class OverTime(Value):
    """A start, and the times after it to report."""

    times: Annotated[list[NonNegative], Field(min_length=1, fail_fast=True)] | None = None
    """The times to report, in any order. Give this or `horizon`."""
    horizon: Positive | None = None
    """Report evenly spaced times from 0 to this one. Give this or `times`."""
    point_count: Annotated[int, Field(strict=True, ge=2, le=10**9), WHOLE] | None = None
    """The number of times up to `horizon`, both ends included. Default: 101."""
    initial_failed: Count = 0
    """The units that are failed at time 0."""
    start_at: StartAt | None = None
    """The moment of the week that is time 0. Default: Monday at 00:00."""

    @property
    def time_count(self) -> int:
        """The number of times to report, which is 0 if none were asked for."""
        if self.horizon is None:
            return len(self.times or ())
        return self.point_count or DEFAULT_POINT_COUNT

    def report_times(self) -> list[float]:
        """Return the times to report, however they were given."""
        if self.horizon is None:
            return self.times or []
        # Multiplying first gives 0.3 where a step of 0.1 would give 0.30000000000000004.
        steps = self.time_count - 1
        return [*(np.arange(steps) * self.horizon / steps).tolist(), self.horizon]

    @model_validator(mode="after")
    def _one_set_of_times(self) -> Self:
        if self.point_count and self.times is None and self.horizon is None:
            raise InvalidInputError("Give either times or horizon; both are missing.", "times")
        for name in ("horizon", "point_count") if self.times else ():
            if (value := getattr(self, name)) is not None:
                raise InvalidInputError(
                    f"{name} is {value}, but times is set too. "
                    "Give either times, or horizon with point_count.",
                    name,
                )
        return self


def in_unit(times: Any, time_unit: TimeUnit) -> Any:
    """Turn the timedeltas among some times into numbers, and leave the rest to be checked."""
    unit = np.timedelta64(SECONDS[time_unit], "s")

    def number(time: Any) -> Any:
        is_timedelta = isinstance(time, timedelta | np.timedelta64)
        return float(np.timedelta64(time).astype("m8[us]") / unit) if is_timedelta else time

    return [*map(number, times)] if isinstance(times, Iterable) else number(times)


def checked_start(initial_failed: int, top: int) -> int:
    """Return the failed units at time 0 as an int. Refuse more than the last state, `top`."""
    if not (is_number(initial_failed) and 0 <= initial_failed <= top and initial_failed % 1 == 0):
        raise InvalidInputError(
            f"initial_failed is {initial_failed!r}, but at most {top} units of this fleet can be "
            f"failed at once. Use a whole number from 0 to {top}.",
            "initial_failed",
        )
    return int(initial_failed)


def is_number(value: object) -> bool:
    """Tell whether a value is a real number, and not a truth value."""
    return isinstance(value, Real) and not isinstance(value, bool)
