"""Finding the points in time that a row holds: its dates, each perhaps with a time of day."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ....kernels import Floats
from ....plans import checkpoint
from ...tables import read_number
from ...tables import words as w
from ...tables.clocks import DAY, Kind
from ..options import ORDERS, DateOrder
from .date_names import STEP_WORDS, Ranks, is_named, own_words, ranks_of
from .roles import STEPS, Roles, joined
from .sample import MOST, Column

_MOST_DATES = 40
_EARLIEST_MEDIAN = 5 * 3_600
"""Times such as 2:30 are times of day only if half are later than this. Else they are lengths."""
_WRITTEN_AS_CLOCK = re.compile(r"\d:\d\d|^\d\d?h\d\d$|\d ?[ap]m$|^pt\d")


class DateColumn(NamedTuple):
    """A point in time that each row may have."""

    date: tuple[Column, ...]
    clock: Column | None
    words: str
    times: Floats
    """In the sample's rows, as seconds since 1970, or NaN."""
    is_timed: bool
    """Whether it has times of day."""
    ranks: Ranks
    """What its name says."""

    @property
    def name(self) -> str:
        """The name of the date."""
        return joined(self.date)

    @property
    def is_named(self) -> bool:
        """Whether the name says which step this is, or that it is none."""
        return is_named(self.words)


def find_dates(roles: Roles) -> list[DateColumn]:
    """Return the dates that are free or were named for a step, with their times of day."""
    named = [roles[step] for step in STEPS if roles[step]]
    dates: list[tuple[Column, ...]] = [(column,) for column in roles.free if _is_date(column)]
    dates += _spread_dates(roles.free, by_cells_too=not dates and not named)
    dates = list(dict.fromkeys(named + dates))[:_MOST_DATES]
    found = _read(dates, roles)
    found = [each for each in found if each.date in named or np.isfinite(each.times).any()]
    bare = [each for each in found if not each.is_timed]
    used = {column for each in found for column in each.date}
    clocks = [each for each in roles.free if each not in used and _is_clock(each, bare or found)]
    if not bare:  # A start may have a date and a time, and its end only a time.
        ends = [each for each in clocks[:_MOST_DATES] if ranks_of(each.words).restored_at]
        return found + [_with_clock(*pair) for pair in _pairs(found, ends)]
    paired = [_with_clock(*pair) for pair in _pairs(bare, clocks[:_MOST_DATES])]
    if roles["failed_at_time"]:  # Its date may be one that another time of day has too.
        return paired + found
    return paired + [each for each in found if all(each.date != own.date for own in paired)]


def date_cells(cells: Sequence[Sequence[str]]) -> Sequence[str]:
    """Return the cells of a date's one column, or join those of its three."""
    if len(cells) == 1:
        return cells[0]
    return [
        "/".join(part.strip().removesuffix(".0") for part in row)
        for row in zip(*cells, strict=True)
    ]


def _is_date(column: Column) -> bool:
    """A bare number is a date only if the name agrees, since it may be a cost or an order's."""
    if not column.has_dates:
        return False
    if not column.is_numeric:
        return True
    if column.says(w.IDENTIFIER, w.OTHER_AMOUNT, w.DURATION, w.AGE) and not column.says(w.DATE):
        return False
    if column.says(w.DATE, w.TIME, *STEP_WORDS):
        return True
    return all(re.fullmatch(r"[34]\d{4}[.,]\d{4,}|20\d{12}", each) for each in column.glance[:5])


def _spread_dates(columns: list[Column], by_cells_too: bool) -> Iterator[tuple[Column, ...]]:
    """Find dates whose year, month and day have a column each."""

    def are_within(column: Column, least: int, most: int) -> bool:
        return all(least <= read_number(each, ".") <= most for each in column.glance)

    parts = [each for each in columns if not _is_date(each)]
    years = [each for each in parts if each.says(w.YEAR) and are_within(each, 1971, 2199)]
    months = [each for each in parts if each.says(w.MONTH) and len(each.counts) <= 24]
    days = [each for each in parts if each.says(w.DAY_OF_MONTH) and are_within(each, 1, 31)]
    years = [each for each in years if not each.says(w.NOT_A_STEP)]
    if years and months and days:
        yield from zip(years, months, days, strict=False)
    elif by_cells_too:
        for three in zip(parts, parts[1:], parts[2:], strict=False):
            first, middle, last = three
            if (
                are_within(middle, 1, 31)
                and any(
                    are_within(year, 1971, 2199) and are_within(day, 1, 31)
                    for year, day in ((first, last), (last, first))
                )
                and max(len(each.counts) for each in three) > 12
            ):
                yield three


def _read(dates: list[tuple[Column, ...]], roles: Roles) -> list[DateColumn]:
    """Read the sample's dates in the order of day and month that suits most, and is tightest."""
    reader, readings = roles.sample.date_reader, roles.sample.dates
    for date in dates:
        checkpoint()
        if date not in readings:
            readings[date] = reader.read_all(date_cells([column.cells for column in date])).T
    by_order = dict(zip(ORDERS, np.array(reader.days).T, strict=True))

    def misfit(order: DateOrder) -> tuple[bool, int, float]:
        days = by_order[order][1:]
        known = days[~np.isnan(days)]
        return order != roles.options.date_order, -len(known), np.ptp(known) if len(known) else 0

    days, found = by_order[min(ORDERS, key=misfit)], []
    for date in dates:
        kinds, codes, seconds = readings[date]
        times = np.where(kinds >= Kind.DAY_ONLY, days[codes.astype(int)] * DAY + seconds, np.nan)
        is_timed = (times % DAY > 0).sum() > 0.1 * np.isfinite(times).sum()
        words = " ".join(column.words for column in date)
        found.append(DateColumn(date, None, words, times, bool(is_timed), ranks_of(words)))
    return found


def _is_clock(column: Column, dates: list[DateColumn]) -> bool:
    """Tell a time of day from a length of time, which may be written alike."""
    is_written = (
        sum(map(bool, map(_WRITTEN_AS_CLOCK.search, column.glance))) > len(column.glance) / 2
    )
    is_step = column.says(w.START, w.END, w.BACK, w.CLOSED, w.CREATED, w.COMPLETED)
    is_called = column.says(w.CLOCK, w.TIME)
    if not dates or column.says(w.DURATION) or not (is_written or is_step or is_called):
        return False
    seconds = column.clock_seconds
    known = seconds[~np.isnan(seconds)]
    if len(known) < MOST * column.counts.total() or not known.any():
        return False
    if is_step and (is_written or is_called):
        return True
    is_beside = any(column.position == each.date[-1].position + 1 for each in dates)
    is_twin = any(own_words(column.words) == own_words(each.words) for each in dates)
    is_likely = is_written or is_step or column.says(w.CLOCK) or (is_beside and is_twin)
    return is_likely and bool(np.median(known) >= _EARLIEST_MEDIAN)


def _pairs(dates: list[DateColumn], clocks: list[Column]) -> Iterator[tuple[DateColumn, Column]]:
    """Give each time of day its date. Several may share one, as a shift's log has it."""
    names = [each.words for each in dates] + [each.words for each in clocks]
    if len(dates) == len(clocks) and not any(map(is_named, names)):
        yield from zip(dates, clocks, strict=True)
        return
    for clock in clocks:
        date = max(dates, key=partial(_affinity, clock=clock))
        if any(_affinity(date, clock)[:3]) or any(date.ranks):
            yield date, clock


def _affinity(date: DateColumn, clock: Column) -> tuple[bool, bool, bool, float]:
    theirs, ours = date.ranks, ranks_of(clock.words)
    is_beside = clock.position == date.date[-1].position + 1
    is_twin = theirs == ours and own_words(date.words) == own_words(clock.words)
    same_step = np.argmax(theirs) == np.argmax(ours) and any(theirs) == any(ours)
    is_paperwork = bool(w.CLOSED.search(date.words) or w.CREATED.search(date.words))
    return (
        is_twin and (date.is_named or is_beside),
        is_named(clock.words) and bool(same_step) and (is_beside or not is_paperwork),
        is_beside and (not is_named(clock.words) or not date.is_named),
        theirs.failed_at,
    )


def _with_clock(date: DateColumn, clock: Column) -> DateColumn:
    """The clock's name says which step it is, if it says anything that the date's does not."""
    agree = np.argmax(date.ranks) == np.argmax(ranks_of(clock.words))
    words = f"{date.words} {clock.words}" if agree or not is_named(clock.words) else clock.words
    times = date.times - date.times % DAY + clock.clock_seconds
    return DateColumn(date.date, clock, words, times, True, ranks_of(words))
