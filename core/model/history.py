"""The failures that a fleet really had, and the work that each took."""

from datetime import datetime
from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Field, field_validator, model_validator

from ..errors import InvalidInputError
from ..records import LARGEST, SECONDS, Count, Flag, Positive, PositiveCount, TimeUnit, Value
from ..validation import quoted

MOST_FAILURES = 1_000_000
MOST_YEARS = 300

_ONE_FOR_EACH = Field(max_length=MOST_FAILURES, fail_fast=True)
_Times: TypeAlias = Annotated[
    list[Annotated[float, Field(strict=True, ge=0, le=LARGEST)]], _ONE_FOR_EACH
]


class History(Value):
    """A fleet's failures and repairs over a period, as `/fit` gives them. It holds no names."""

    time_unit: TimeUnit = "hour"
    """The unit of `span`, `failed_at` and `repair_time`."""
    span: Positive
    """The length of the period, up to 300 years."""
    starts_on: Annotated[str, Field(max_length=40)]
    """Its start on the local clock, such as `2025-01-01T06:00`. This places it in the week."""
    machines: PositiveCount
    """The size of the fleet that it was seen on."""
    failed_at: _Times
    """Each failure's time since the start, in order."""
    repair_time: _Times
    """The work that each failure took."""
    stand_ins: Annotated[list[Count], _ONE_FOR_EACH] | None = None
    """The places in `repair_time`, from 0, that hold an estimate. An unknown time is the mean, and
    an unfinished one is as long as a repair that has lasted so far is expected to take."""
    includes_waiting: Flag = False
    """Whether the repair times run from the failure, as the log does not show when work began."""

    @property
    def start(self) -> datetime:
        """The local date and time of the start."""
        return datetime.fromisoformat(self.starts_on).replace(tzinfo=None)

    @field_validator("starts_on")
    @classmethod
    def _is_a_moment(cls, text: str) -> str:
        try:
            if 1800 <= datetime.fromisoformat(text).year < 2300:
                return text
        except ValueError:
            pass
        raise InvalidInputError(
            f"{quoted(text)} is not a date from 1800 to 2299. Write it as 2025-01-01T06:00."
        )

    @model_validator(mode="after")
    def _has_one_entry_for_each_failure(self) -> Self:
        count = len(self.failed_at)
        if len(self.repair_time) != count:
            raise InvalidInputError(
                f"repair_time has {len(self.repair_time):,} entries, but failed_at has {count:,}. "
                "Give one for each failure.",
                "repair_time",
            )
        for index, place in enumerate(self.stand_ins or ()):
            if place >= count:
                detail = f"stand_ins has {place:,}, but there are only {count:,} failures, from 0."
                raise InvalidInputError(detail, "stand_ins", index)
        return self

    @model_validator(mode="after")
    def _is_in_order_within_its_span(self) -> Self:
        if (years := self.span * SECONDS[self.time_unit] / SECONDS["year"]) > MOST_YEARS:
            detail = f"span is {years:,.6g} years, past the limit of {MOST_YEARS}. Check time_unit."
            raise InvalidInputError(detail, "span")
        times = np.array(self.failed_at)
        for index in (np.flatnonzero(np.diff(times) < 0)[:1] + 1).tolist():
            raise InvalidInputError(
                f"failed_at has {times[index]:.15g} after {times[index - 1]:.15g}. Sort the "
                "failures by time, each with its repair_time.",
                *("failed_at", index),
            )
        for index in np.flatnonzero(times > self.span)[:1].tolist():
            raise InvalidInputError(
                f"failed_at has {times[index]:.15g}, but the span is only {self.span:.15g}. Give "
                "each time since the start, in the time_unit.",
                *("failed_at", index),
            )
        return self
