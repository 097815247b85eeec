"""Recognising months and weeks, in a row of headers or in a column of dates."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from ...records import TimeUnit
from ..tables.cells import spelled
from ..tables.months import month_of
from .days import day_of, readings_of

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_WEEK = r"(?:w|wk|week|kw|cw|woche|sem|semaine|semana|s) ?(?P<week>\d\d?)"
_LABEL = r"(?:(?:issue[sd]?|qty|quantity|usage|demand|consumption|used|verbrauch|menge) )?"
_FORMS = [
    re.compile(f"{_LABEL}(?:{form})")
    for form in (
        rf"{_YEAR} ?[mp]? ?(?P<month>\d\d?)",
        rf"[mp]? ?(?P<month>\d\d\d?|\d) {_YEAR}",
        r"(?P<name>[^\W\d]+) ?(?P<year>\d\d|\d{4})",
        r"(?P<year>\d\d|\d{4}) ?(?P<name>[^\W\d]+)",
        rf"{_YEAR} ?{_WEEK}",
        rf"{_WEEK} (?P<year>\d\d|\d{{4}})",
    )
]
_NUMBERED = re.compile(
    rf"{_LABEL}(?:(?P<month>m|month|monat|mois|mes)|w|wk|week|kw|woche) ?(\d{{1,3}})"
)
_MONDAY = 4
"""The first after 1970 began, in days."""


class Periods(NamedTuple):
    """The period of each of some cells."""

    unit: TimeUnit
    cells: Integers
    """The places of the cells that name one."""
    numbers: Integers
    """Consecutive periods have consecutive numbers."""
    offset: int | None
    """The day on which week or day 0 begins. None if the periods have no dates."""

    def first_day(self, number: int) -> float:
        """Return the day on which a period begins, or NaN."""
        if self.offset is None:
            return np.nan
        if self.unit == "month":
            return float(np.datetime64(number, "M").astype("M8[D]").astype(int))
        return self.offset + number * (7 if self.unit == "week" else 1)


def periods_in(header: Sequence[str]) -> Periods | None:
    """Find the headers that name a month or a week, if at least two do."""
    return _widest(labelled_periods(header), _dated(header), _bare_months(_words(header)))


def labelled_periods(cells: Sequence[str]) -> Periods | None:
    """Find the cells such as "2024-03", "Mar 24", "2024-W09" or "Week 9"."""
    return _widest(_named(_words(cells)), _numbered(_words(cells)))


def _words(cells: Sequence[str]) -> list[str]:
    return [spelled(cell) if len(cell) < 50 else "" for cell in cells]


def _widest(*found: Periods | None) -> Periods | None:
    best = max(filter(None, found), key=lambda each: len(each.cells), default=None)
    return best if best and np.ptp(best.numbers) else None


def periods_of_days(days: Floats, cells: Integers, fewest: int = 2) -> Periods | None:
    """Tell whether some days all begin or end a month, or all fall on one day of the week."""
    whole = days.astype(np.int64)
    if len(np.unique(whole)) < fewest:
        return None
    months = whole.astype("M8[D]").astype("M8[M]")
    into = whole - months.astype("M8[D]").astype(np.int64)
    if (into == into[0]).all() or ((whole + 1).astype("M8[D]").astype("M8[M]") > months).all():
        return Periods("month", cells, months.astype(np.int64), 0)
    if (whole % 7 == whole[0] % 7).all():
        return Periods("week", cells, whole // 7, int(whole[0] % 7))
    return None


def _named(words: Sequence[str]) -> Periods | None:
    named = [(at, *period) for at, text in enumerate(words) if (period := _period(text))]
    if not named or len({unit for _, unit, _ in named}) > 1:
        return None
    places, units, numbers = zip(*named, strict=True)
    return Periods(units[0], np.array(places), np.array(numbers), _MONDAY)


def _period(text: str) -> tuple[TimeUnit, int] | None:
    for form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            year = int(parts["year"])
            year += 0 if year > 99 else 2000 if year < 70 else 1900
            with suppress(KeyError, ValueError):
                if "week" in parts:
                    monday = datetime.date.fromisocalendar(year, int(parts["week"]), 1)
                    return "week", day_of(monday) // 7
                month = month_of(parts["name"]) if "name" in parts else int(parts["month"])
                return "month", 12 * (year - 1970) + datetime.date(year, month, 1).month - 1
    return None


def _dated(cells: Sequence[str]) -> Periods | None:
    """Take the order of day and month under which the dates are evenly spaced."""
    found = []
    for days in readings_of([cell if any(map(str.isdigit, cell)) else "" for cell in cells]).T:
        places = np.flatnonzero(np.isfinite(days))
        periods = periods_of_days(days[places], places)
        if not periods and len(places) > 20 and np.median(np.diff(np.sort(days[places]))) == 1:
            periods = Periods("day", places, days[places].astype(np.int64), 0)
        found += [periods] if periods else []
    return max(found, key=lambda each: (len(each.cells), -np.ptp(each.numbers)), default=None)


def _numbered(words: Sequence[str]) -> Periods | None:
    matches = {at: match for at, text in enumerate(words) if (match := _NUMBERED.fullmatch(text))}
    units = {bool(match["month"]) for match in matches.values()}
    if len(units) != 1:
        return None
    numbers = np.array([int(match[2]) for match in matches.values()])
    if 3 * (np.diff(numbers) == 1).sum() >= len(numbers):
        numbers = _counted_on(numbers)
    return Periods("month" if units.pop() else "week", np.array(list(matches)), numbers, None)


def _bare_months(words: Sequence[str]) -> Periods | None:
    months = {}
    for at, text in enumerate(words):
        with suppress(KeyError):
            months[at] = month_of(text)
    numbers = np.array(list(months.values()))
    if len(months) < 3 or (np.diff(numbers) % 12 != 1).any():
        return None
    return Periods("month", np.array(list(months)), np.arange(len(months)), None)


def _counted_on(numbers: Integers) -> Integers:
    """Go on counting where numbers start again with a new year."""
    steps = np.diff(numbers)
    return np.cumsum([0, *np.where(steps > 0, steps, numbers[1:])])
