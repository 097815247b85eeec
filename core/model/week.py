"""The working week: when machines run and crews work, as a cycle of periods."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field, WithJsonSchema, field_validator, model_validator

from ..errors import InvalidInputError
from ..kernels import Floats, Integers
from ..records import SECONDS, Count, Name, NonNegative, Positive, TimeUnit, Value, as_input
from ..validation import check_unique_names, quoted

MOST_SPANS = 50
MINUTES_PER_DAY = 1_440
MINUTES_PER_WEEK = 7 * MINUTES_PER_DAY

Day: TypeAlias = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAYS: tuple[Day, ...] = get_args(Day)


def _time_of_day(latest: str) -> AfterValidator:
    def check(text: str) -> str:
        if re.fullmatch(r"[0-9]{1,2}:[0-5][0-9]", text) and text.zfill(5) <= latest:
            return text.zfill(5)
        raise InvalidInputError(
            f"{quoted(text)} is not a time of day from 00:00 to {latest}. "
            'Write hours and minutes on a 24-hour clock, such as "07:30".'
        )

    return AfterValidator(check)


_CLOCK = WithJsonSchema({"type": "string", "pattern": "^[0-9]{1,2}:[0-5][0-9]$"})
StartTime: TypeAlias = Annotated[str, _time_of_day("23:59"), _CLOCK]
EndTime: TypeAlias = Annotated[str, _time_of_day("24:00"), _CLOCK]


class Span(Value):
    """Hours that come round every week. There are no dates, time zones or holidays."""

    days: Annotated[list[Day], Field(min_length=1, max_length=7)] | None = None
    """The days on which the span begins. Default: all seven."""
    start: StartTime = "00:00"
    """When it begins, such as `07:00`."""
    end: EndTime = "24:00"
    """When it ends. A time at or before `start` falls on the next day."""

    _from_answer = model_validator(mode="before")(as_input)

    def stretches(self) -> list[tuple[int, int]]:
        """List when the span begins and ends, in minutes from Monday at 00:00, for each day.

        Sunday's may end after the week does.
        """
        start = _minute_of(self.start)
        length = (_minute_of(self.end) - start - 1) % MINUTES_PER_DAY + 1
        begins = [DAYS.index(day) * MINUTES_PER_DAY + start for day in self.days or DAYS]
        return [(begin, begin + length) for begin in begins]

    def minutes(self) -> NDArray[np.bool_]:
        """Mark the minutes of the week, from Monday at 00:00, that the span covers."""
        covered = np.zeros((2, MINUTES_PER_WEEK), np.bool_)
        for begin, end in self.stretches():
            covered.ravel()[begin:end] = True
        this_week, overflow = covered
        return np.asarray(this_week | overflow)

    @field_validator("days")
    @classmethod
    def _each_day_once(cls, days: list[Day] | None) -> list[Day] | None:
        for index, day in enumerate(days or ()):
            if days and day in days[:index]:
                raise InvalidInputError(
                    f'"{day}" is listed twice, so the span overlaps itself. List each day once.',
                    index,
                )
        return days and sorted(days, key=DAYS.index)


class Shift(Span):
    """Hours in which repairmen are on duty. Where shifts overlap, their repairmen add up."""

    name: Name | None = None
    """What a search calls this shift. No two shifts share a name."""
    repairmen: Count | None = None
    """The repairmen on this shift. May be 0. Default: the crew's `repairmen`."""
    pay_factor: NonNegative = 1.0
    """Multiplies the pay of this shift's repairmen, such as 1.5 at weekends."""


_ALWAYS = Shift()


def _named_once(shifts: list[Shift]) -> list[Shift]:
    check_unique_names([shift.name for shift in shifts], "shift")
    return shifts


_SOME = Field(min_length=1, max_length=MOST_SPANS, fail_fast=True)
Spans: TypeAlias = Annotated[list[Span], _SOME]
Shifts: TypeAlias = Annotated[list[Shift], _SOME, AfterValidator(_named_once)]


class Usage(Value):
    """How long each machine really runs, spread evenly over the operating hours."""

    hours: Positive
    """The hours that one machine runs in each `per`."""
    per: TimeUnit
    """The time in which it runs those hours, such as `month`."""

    def share(self, operating_hours: Sequence[Span] | None) -> float:
        """Return the share of the operating hours in which a machine runs. Refuse more than 1."""
        hours = SECONDS[self.per] / SECONDS["hour"] * _share_of_week(operating_hours)
        if self.hours > hours * (1 + 1e-12):
            raise InvalidInputError(
                f"usage.hours is {self.hours:g}, but a {self.per} has only {hours:.6g} operating "
                "hours. Give the hours of one machine, or lengthen operating_hours.",
                *("usage", "hours"),
            )
        return min(self.hours / hours, 1.0)


class StartAt(Value):
    """A moment of the week."""

    day: Day = "mon"
    """The day."""
    time: StartTime = "00:00"
    """The time of day, such as `14:30`."""

    @property
    def minute(self) -> int:
        """The minutes since Monday at 00:00."""
        return DAYS.index(self.day) * MINUTES_PER_DAY + _minute_of(self.time)


class Week(NamedTuple):
    """A week as periods in which nothing changes. Each array has an entry for each period."""

    starts: Integers
    """The minutes from the week's start to that of the period. The first is 0."""
    durations: Floats
    """In the `time_unit`."""
    operating: NDArray[np.bool_]
    """Whether the machines run."""
    repairmen: Integers
    """Those on duty."""
    pay_factors: Floats
    """The mean of those on duty, or 1 if there are none."""

    def merged(self) -> tuple["Week", Integers]:
        """Return one period for each kind, as long as all of that kind, and each period's kind."""
        columns = self.operating.tolist(), self.repairmen.tolist(), self.pay_factors.tolist()
        firsts: dict[tuple[bool, int, float], int] = {}
        like = [firsts.setdefault(key, k) for k, key in enumerate(zip(*columns, strict=True))]
        first = np.array(list(firsts.values()))
        kinds = first.searchsorted(like)
        week = Week(*(column[first] for column in self))
        return week._replace(durations=np.bincount(kinds, self.durations).astype(float)), kinds


def week_of(
    operating_hours: Sequence[Span] | None,
    shifts: Sequence[Shift] | None,
    repairmen: int,
    time_unit: TimeUnit,
    start_at: StartAt | None = None,
) -> Week:
    """Cut the week that begins at `start_at`, or on Monday at 00:00, into periods."""
    crews = [
        (shift, repairmen if shift.repairmen is None else shift.repairmen)
        for shift in shifts or [_ALWAYS]
    ]
    spans = [*(shift for shift, _ in crews), *(operating_hours or [_ALWAYS])]
    periods: list[tuple[int, bool, int, float]] = []
    for minute, active in _changes(spans, start_at.minute if start_at else 0):
        present = [crews[index] for index in active if index < len(crews)]
        on_duty = sum(count for _, count in present)
        pay = math.fsum(count * shift.pay_factor for shift, count in present)
        period = len(active) > len(present), on_duty, pay / on_duty if on_duty else 1.0
        if not periods or period != periods[-1][1:]:
            periods.append((minute, *period))
    starts, *columns = (np.array(column) for column in zip(*periods, strict=True))
    minutes = np.append(starts[1:], MINUTES_PER_WEEK) - starts
    return Week(starts, minutes * SECONDS["minute"] / SECONDS[time_unit], *columns)


def _changes(spans: Sequence[Span], first: int) -> Iterator[tuple[int, set[int]]]:
    """Yield each minute after `first` at which a span begins or ends, and those then under way."""
    flips: defaultdict[int, set[int]] = defaultdict(set, {0: set()})
    for index, span in enumerate(spans):
        for begin, end in span.stretches():
            begin, end = (begin - first) % MINUTES_PER_WEEK, (end - first) % MINUTES_PER_WEEK
            for minute in (begin, end) if begin < end else (begin, end, 0):
                flips[minute] ^= {index}
    active: set[int] = set()
    for minute in sorted(flips):
        active ^= flips[minute]
        yield minute, active


def _share_of_week(operating_hours: Sequence[Span] | None) -> float:
    week = week_of(operating_hours, None, 0, "minute")
    return float(week.durations[week.operating].sum()) / MINUTES_PER_WEEK


def _minute_of(time: str) -> int:
    return int(time[:2]) * 60 + int(time[3:])
