"""A site's week: the machines that should run and the repairmen on duty, period by period."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers
from ...model.week import MINUTES_PER_WEEK, Shift, Span
from ...records import SECONDS
from ..records import Crew, Site, SiteFleet

HOURS_PER_WEEK = 168
OPEN = -1
"""The repairmen of a shift that takes the design's number."""


class ShiftDays(NamedTuple):
    """The shifts of a crew that has absence, with an entry for each day of each shift."""

    crew: int
    repairmen: Integers
    """Or `OPEN`."""
    periods: NDArray[np.bool_]
    """Two tables, by entry and period: when it is under way in its own week, and in the next."""


class SiteWeek(NamedTuple):
    """The week from Monday at 00:00, as periods in which no fleet or crew changes.

    Each table has a row for each period, and a column for each fleet or crew.
    """

    durations: Floats
    required: Integers
    """The machines that should run."""
    fixed_on_duty: Integers
    """The repairmen of the shifts that have a number of their own."""
    open_shifts: Integers
    """The shifts under way that take the design's number. A crew with no shifts always has 1."""
    with_absence: list[ShiftDays]
    """An entry for each crew that has absence."""

    @property
    def operating(self) -> NDArray[np.bool_]:
        """Whether the fleet runs."""
        return self.required > 0


def site_week(site: Site) -> SiteWeek:
    """Cut a site's week into periods. One begins with each shift that someone may miss."""
    fleets, crews = len(site.fleets), len(site.crews)
    numbers = np.zeros((fleets + 2 * crews, MINUTES_PER_WEEK), np.int64)
    for row, fleet in zip(numbers, site.fleets, strict=False):
        for span, machines in _needs(fleet):
            np.maximum(row, span.minutes() * machines, out=row)
    for index, crew in enumerate(site.crews):
        for shift in crew.shifts or [Shift()]:
            row = numbers[fleets + index + crews * (shift.repairmen is None)]
            row += shift.minutes() * (1 if shift.repairmen is None else shift.repairmen)
    begins = np.append(True, np.diff(numbers).any(axis=0))
    stretches = {index: _stretches(crew) for index, crew in enumerate(site.crews) if crew.absence}
    for each in stretches.values():
        begins[each[:, :2] % MINUTES_PER_WEEK] = True
    starts = np.flatnonzero(begins)
    minutes = np.diff(starts, append=MINUTES_PER_WEEK)
    tables = np.split(numbers[:, starts].T, [fleets, fleets + crews], axis=1)
    required, fixed, open_shifts = map(np.ascontiguousarray, tables)
    with_absence = [_shift_days(crew, each, starts) for crew, each in stretches.items()]
    durations = minutes * SECONDS["minute"] / SECONDS[site.time_unit]
    return SiteWeek(durations, required, fixed, open_shifts, with_absence)


def on_duty(week: SiteWeek, repairmen: Integers) -> Integers:
    """Return the repairmen on duty if none is absent, by period and crew."""
    return week.fixed_on_duty + week.open_shifts * repairmen


def weekly_mean(week: SiteWeek, table: Integers | NDArray[np.bool_]) -> Floats:
    """Average each column of a table with a row for each period, such as `week.operating`."""
    means: Floats = (table * (week.durations / week.durations.sum())[:, None]).sum(axis=0)
    return means


def hourly_mean(week: SiteWeek, table: Integers | NDArray[np.bool_]) -> Floats:
    """Turn a table with a row for each period into one with each hour's mean."""
    means: Floats = by_minute(week, table).reshape(HOURS_PER_WEEK, 60, table.shape[1]).mean(axis=1)
    return means


def by_minute(week: SiteWeek, table: NDArray[Any]) -> NDArray[Any]:
    """Turn a table with a row for each period into one with a row for each minute."""
    minutes = np.rint(week.durations / week.durations.sum() * MINUTES_PER_WEEK).astype(np.int64)
    return np.repeat(table, minutes, axis=0)


def _needs(fleet: SiteFleet) -> list[tuple[Span, int]]:
    if fleet.required:
        return [(span, span.machines) for span in fleet.required]
    return [(span, fleet.machines) for span in fleet.operating_hours or [Span()]]


def _stretches(crew: Crew) -> Integers:
    """Return a row for each day of each shift: its first minute, its end and its repairmen."""
    return np.array(
        [
            (begin, end, OPEN if shift.repairmen is None else shift.repairmen)
            for shift in crew.shifts or [Shift()]
            for begin, end in shift.stretches()
        ]
    )


def _shift_days(crew: int, stretches: Integers, starts: Integers) -> ShiftDays:
    minutes = np.array([starts, starts + MINUTES_PER_WEEK])[:, None]
    periods = (stretches[:, :1] <= minutes) & (minutes < stretches[:, 1:2])
    return ShiftDays(crew, stretches[:, 2], periods)
