"""A history laid over a fleet's weeks. Every time here is in seconds since the history's start."""

import math
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers
from ...model.history import History
from ...model.week import Week
from ...records import SECONDS

_WEEK = SECONDS["week"]


class Timeline(NamedTuple):
    """A history as arrays."""

    start: datetime
    span: float
    failed_at: Floats
    work: Floats

    @classmethod
    def of(cls, history: History) -> "Timeline":
        """Convert a history."""
        unit = SECONDS[history.time_unit]
        failed_at, work = (
            np.fromiter(each, float, len(each)) * unit
            for each in (history.failed_at, history.repair_time)
        )
        return cls(history.start, history.span * unit, failed_at, work)

    def halves(self) -> tuple["Timeline", "Timeline"]:
        """Return the earlier and the later half, each with the failures that fall in it."""
        half = self.span / 2
        cut, middle = self.failed_at.searchsorted(half), self.start + timedelta(seconds=half)
        return (
            Timeline(self.start, half, self.failed_at[:cut], self.work[:cut]),
            Timeline(middle, half, self.failed_at[cut:] - half, self.work[cut:]),
        )

    def date_at(self, seconds: float) -> str:
        """Write a time as a local date and time, to the second."""
        return (self.start + timedelta(seconds=seconds + 0.5)).isoformat(timespec="seconds")


class Calendar(NamedTuple):
    """The periods from the start to the end of a replay, in each of which the crew is the same."""

    ends: Floats
    operating: NDArray[np.bool_]
    repairmen: Integers
    pay_factors: Floats
    parts: Integers
    """The part of the replay, such as its month, that each period lies in."""

    @property
    def lengths(self) -> Floats:
        """Of each period."""
        return np.diff(self.ends, prepend=0)


def calendar_of(week: Week, start: datetime, part_ends: Floats) -> Calendar:
    """Repeat a week that begins on Monday, from `start` to the end of the last part."""
    span, changes = part_ends[-1], np.zeros(1)
    if len(week.starts) > 1:
        monday = datetime.combine(start.date() - timedelta(start.weekday()), time())
        mondays = np.arange(math.ceil(span / _WEEK) + 1) * _WEEK - (start - monday).total_seconds()
        changes = np.add.outer(mondays, week.starts * SECONDS["minute"]).ravel()
    ends = np.union1d(changes[(changes > 0) & (changes < span)], part_ends)
    kinds = (changes.searchsorted(ends) - 1) % len(week.starts)
    columns = week.operating[kinds], week.repairmen[kinds], week.pay_factors[kinds]
    return Calendar(ends, *columns, part_ends.searchsorted(ends))


class OperatingClock:
    """A clock that runs only while the machines do."""

    def __init__(self, week: Week, start: datetime, span: float) -> None:
        """It can be read for `span` and a week more, so that it is sure to run at some time."""
        calendar = calendar_of(week, start, np.array([span + _WEEK]))
        self._times = np.append(0, calendar.ends)
        self._readings = np.append(0, np.cumsum(calendar.lengths * calendar.operating))

    def read(self, times: Floats) -> Floats:
        """Return the operating time that has passed by each time."""
        return np.asarray(np.interp(times, self._times, self._readings))

    def when(self, readings: Floats) -> Floats:
        """Undo `read`. Where the clock stands still, return the time at which it starts again."""
        period = self._readings.searchsorted(readings, side="right") - 1
        return np.asarray(self._times[period] + (readings - self._readings[period]))
