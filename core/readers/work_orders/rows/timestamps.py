"""From readings of single cells to points in time: what only a whole file can settle."""

from datetime import datetime, timedelta, tzinfo
from typing import NamedTuple

import numpy as np

from ....errors import InvalidInputError
from ....fitting import Mask, Moments
from ....kernels import Floats, Integers
from ....plans import checkpoint
from ....validation import quoted
from ...tables.clocks import DAY, Kind
from ...tables.dates import DateReader
from ..options import ORDERS, DateOrder, FitOptions

_MIDNIGHTS_OF_DATES = 0.9
"""If more of a file's times than this are midnight, those are dates with no time of day."""
_CHANCE_MIDNIGHTS = 0.02
"""If more of a column's times than this are bare dates, those are no midnights."""


class Readings(NamedTuple):
    """A column of `Reading`s."""

    kinds: Integers
    days: Integers
    seconds: Floats

    def pick(self, which: Mask) -> "Readings":
        """Return some of the readings."""
        return Readings(self.kinds[which], self.days[which], self.seconds[which])


def settle_days(
    reader: DateReader, columns: list[Readings], lines: Integers, given: DateOrder | None
) -> Floats:
    """Return each of the reader's days in the file's order of day and month, or ask for it."""
    days: dict[DateOrder, Floats] = dict(zip(ORDERS, np.array(reader.days).T, strict=True))

    def cited(which: Floats) -> str:
        day = int(np.argmax(which))
        line = min(lines[column.days == day].min(initial=lines[-1]) for column in columns)
        return f"{quoted(reader.day_texts[day])} on line {line:,}"

    one_way = np.isnan(days["dmy"] + days["mdy"])
    year_first = np.where(np.ptp(reader.days, axis=1) == 0, days["ymd"], np.nan)
    if one_way.any() and _were_swapped(columns, year_first):
        raise InvalidInputError(
            f"Some dates are text, such as {cited(one_way)}, and all those stored as dates are on "
            "days 1 to 12. A spreadsheet has probably swapped their day and month. Send the "
            "original export."
        )
    possible = [order for order in ORDERS if not np.isnan(days[order]).any()]
    # With two-digit years, 31.12.25 could be in 2031, but such dates would scatter over decades.
    if "ymd" in possible and _span(days["ymd"]) >= min(_span(days["dmy"]), _span(days["mdy"])):
        possible.remove("ymd")
    if given:
        if possible and np.isnan(days[given]).any():
            raise InvalidInputError(
                f"date_order is {given}, but {cited(np.isnan(days[given]))} is no date in that "
                f"order. Every date can be read as {possible[0]}.",
                "date_order",
            )
        return days[given]
    if not possible:
        raise InvalidInputError(
            f"The dates are not all in one order: {cited(np.isnan(days['dmy']))} cannot be day "
            f"first, and {cited(np.isnan(days['mdy']))} cannot be month first. Correct the file, "
            "or give date_order to skip the rows that do not fit it.",
            "date_order",
        )
    first, *others = possible
    for other in others:
        if (differ := days[first] != days[other]).any():
            raise InvalidInputError(
                f"{cited(differ)} can be read as {first} or as {other}, and no date in the file "
                f"shows which. Give date_order={first} or date_order={other}.",
                "date_order",
            )
    return days[first]


def settle_moments(columns: list[Readings], days: Floats, options: FitOptions) -> list[Moments]:
    """Place each reading in time, to the second. It is NaN where there is none."""
    moments: list[Moments] = []
    local, absolute, earlier = False, False, np.full(len(columns[0].kinds), np.nan)
    midnights = np.concatenate([_are_midnights(column) for column in columns])
    midnights_are_dates = midnights.sum() > _MIDNIGHTS_OF_DATES * len(midnights)
    for kinds, codes, seconds in columns:
        checkpoint()
        times = np.where(kinds >= Kind.DAY_ONLY, days[codes] * DAY + (seconds + 0.5) // 1, np.nan)
        midnight = (times % DAY == 0) & (seconds != DAY)  # Nobody writes 24:00 for a blank.
        blank = midnights_are_dates or _exceed_chance(midnight, times)
        too_early = (times < earlier) & (earlier < times + DAY)  # For the row's other times.
        day_only = _are_days(kinds, times) | (midnight & (blank | too_early))
        earlier = np.fmax(earlier, times)
        times[day_only] += DAY / 2
        ticks = np.where(day_only, DAY, _tick(times[~day_only]))
        on_the_wall = (kinds != Kind.ABSOLUTE) & ~np.isnan(times)
        if options.time_zone:
            times[on_the_wall] -= zone_offsets(times[on_the_wall], options.zone)
        local |= bool((on_the_wall & ~day_only).any())
        absolute |= bool(((kinds == Kind.ABSOLUTE) & ~day_only).any())
        moments.append(Moments(times, ticks))
    if local and absolute and not options.time_zone:
        raise InvalidInputError(
            "Some times in the file have an offset from UTC and others have none. Give time_zone "
            "for those, such as Europe/Berlin or UTC.",
            "time_zone",
        )
    return moments


def _exceed_chance(midnight: Mask, times: Floats) -> bool:
    """Tell whether a column has so many midnights that they stand for blanks, as in SAP.

    Times may be rounded, or gather at changes of shift, so midnight is allowed to be about as
    common as the commonest other time of day.
    """
    others = times[times % DAY > 0]
    commonest = np.bincount((others % DAY).astype(np.int64), minlength=1).max()
    tick = _tick(others) if (others % 3_600).any() else 3_600
    expected = max((len(others) + midnight.sum()) * tick / DAY, commonest - 1)
    return bool(midnight.sum() > 1.5 * expected + 3 * np.sqrt(expected) + 2)


def _are_days(kinds: Integers, times: Floats) -> Mask:
    """Tell dates with no time of day from midnights that were written without their time."""
    timed = kinds >= Kind.LOCAL
    bare: Mask = kinds == Kind.DAY_ONLY
    either: Mask = kinds == Kind.DAY_OR_MIDNIGHT
    by_chance = (_CHANCE_MIDNIGHTS + 2 * _tick(times[timed]) / DAY) * timed.sum()
    days = np.zeros(len(kinds), bool)
    if bare.sum() > by_chance or (times[timed] % DAY == 0).any():
        days |= bare
    if either.sum() > timed.sum():
        days |= either
    return days


def _are_midnights(column: Readings) -> Mask:
    """Tell which of a column's times of day are exactly midnight."""
    midnights: Mask = column.seconds[column.kinds >= Kind.LOCAL] % DAY == 0
    return midnights


def _were_swapped(columns: list[Readings], year_first: Floats) -> bool:
    """Tell whether a spreadsheet made dates only of those whose day could pass for a month."""
    kinds, codes, seconds = map(np.concatenate, zip(*columns, strict=True))
    days = (year_first[codes] + seconds // DAY)[kinds >= Kind.DAY_ONLY]
    dates = np.unique(days[~np.isnan(days)]).astype(np.int64).astype("datetime64[D]")
    into_month = (dates - dates.astype("datetime64[M]")).astype(np.int64)
    return len(dates) >= 5 and bool((into_month < 12).all())


def _span(days: Floats) -> float:
    """Measure the dates that exist in one order, if most do. The first is the reader's own."""
    dates = days[1:][~np.isnan(days[1:])]
    return float(np.ptp(dates)) if 2 * len(dates) >= len(days) else np.inf


def _tick(times: Floats) -> float:
    """Find how finely a column's times were recorded."""
    times = times[~np.isnan(times)]
    steps = (times - times[:1]).astype(np.int64)
    if len(np.unique(steps[:1_000])) < 5:  # So few may be round by chance.
        return 1.0
    return float(next(tick for tick in (3_600, 1_800, 900, 300, 60, 1) if not (steps % tick).any()))


def zone_offsets(wall_times: Floats, zone: tzinfo) -> Floats:
    """Ask the zone once for each day, and for each quarter hour of a day on which clocks change."""

    def at(starts: Floats) -> Floats:
        distinct, positions = np.unique(starts, return_inverse=True)
        offsets = []
        for start in distinct.tolist():
            checkpoint()
            offset = zone.utcoffset(datetime(1970, 1, 1) + timedelta(seconds=start))
            offsets.append(offset.total_seconds() if offset else 0.0)
        found: Floats = np.array(offsets)[positions]
        return found

    midnights = wall_times - wall_times % DAY
    offsets = at(midnights)
    changing = offsets != at(midnights + DAY)
    offsets[changing] = at(wall_times[changing] // 900 * 900)
    return offsets
