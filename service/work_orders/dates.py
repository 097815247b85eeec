"""Dates and times as people and systems write them.

A general date parser guesses between day and month cell by cell, and takes minutes for a large
file. Here a cell is cut into a day and a time of day, each distinct one is read once, and the day
is read in every order, so that the file as a whole can settle which is meant.
"""

import math
import re
import unicodedata
from datetime import date
from enum import IntEnum
from functools import lru_cache
from typing import TypeAlias

DAY = 86_400

_EPOCH = date(1970, 1, 1).toordinal()
_EPOCH_AS_SERIAL = 25_569
_YEARS = range(1971, 2200)
"""Systems write dates outside these, such as 1900-01-01 or 9999-12-31, to mean none."""


class Kind(IntEnum):
    """What a cell holds."""

    EMPTY = 0
    UNREADABLE = 1
    DAY_ONLY = 2
    LOCAL = 3
    ABSOLUTE = 4


Reading: TypeAlias = tuple[int, int, float]
"""A `Kind`, an index into `DateReader.days`, and the seconds to add to that day."""

Day: TypeAlias = tuple[float, float, float]
"""Days since 1970 in the orders dmy, mdy and ymd. NaN where there is no such date."""

_EMPTY, _UNREADABLE = (Kind.EMPTY.value, 0, 0.0), (Kind.UNREADABLE.value, 0, 0.0)
_DAY_ONLY, _LOCAL, _ABSOLUTE = Kind.DAY_ONLY.value, Kind.LOCAL.value, Kind.ABSOLUTE.value
_NO_DAY, _NOT_A_DAY = -1, -2

_NOTHING = re.compile(r"[-\u2013\u2014./0 ?#]*|#?n/?a|\(?null\)?|none|na[nt]|false|\\n|\(?blank\)?")
_NUMBER = re.compile(r"(?:/date\()?(\d+(?:[.,]\d+)?(?:e\+?\d\d)?)(?:(?:[+-]\d{4})?\)/)?", re.ASCII)
_PACKED = re.compile(r"((?:19|20)\d{6})[t _]?(\d{4}(?:\d\d)?(?:z|[+-]\d{4})?)", re.ASCII)
_DOTTED = re.compile(r"(.{6,}?)[ -](\d\d?[.h]\d\d(?:\.\d\d(?:\.\d+)?)?(?: ?[ap]m)?|\d\d? ?[ap]m)")
_FILLER = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|t$)|\b(?:at|of|de|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\b"
)
_DAY_PARTS = re.compile(r"[0-9]+|[^\W\d_年月日년월일]+|[^-\s/.,年月日년월일]")
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.? ?m\.?)?\s*"
    r"(z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?",
    re.ASCII,
)
_ODATA_CLOCK = re.compile(r"pt(\d\d?)h(\d\d?)m(\d\d?)s", re.ASCII)
_MONTH_NAMES = (
    "jan ene gen|feb fév fev|mar mär mrz maa mrt|apr avr abr|may mai mag mei|jun juin giu|"
    "jul juil lug|aug aoû aou ago|sep set|oct okt ott out|nov|dec dez déc dic"
)
_MONTHS = {
    name: month
    for month, names in enumerate(_MONTH_NAMES.split("|"), start=1)
    for name in names.split()
}


class DateReader:
    """Reads the cells of one file, and remembers nothing beyond it."""

    def __init__(self) -> None:
        self.days: list[Day] = [(0.0, 0.0, 0.0)]
        self.day_texts = [""]
        self._day = lru_cache(1 << 17)(self._new_day)
        self._clock = lru_cache(1 << 17)(_clock)
        self._lone_clock = lru_cache(1 << 17)(_lone_clock)

    def read(self, cell: str) -> Reading:
        """Read a date, with or without a time of day."""
        colon = cell.find(":")
        if colon < 2:
            return self._read_without_colon(cell)
        cut = colon - 2 if cell[colon - 2].isdigit() else colon - 1
        day = self._day(cell[:cut])
        if day < 0:
            return _EMPTY if day == _NO_DAY and cell[:cut].strip() else _UNREADABLE
        kind, seconds = self._clock(cell[cut:])
        return kind, day, seconds

    def read_pair(self, date_cell: str, time_cell: str) -> Reading:
        """Read a date and a time of day that have a cell each."""
        kind, day, seconds = reading = self.read(date_cell)
        if kind < _DAY_ONLY:
            return reading
        clock_kind, clock = self._lone_clock(time_cell)
        if clock_kind == Kind.EMPTY:
            return reading
        return clock_kind, day, seconds - seconds % DAY + clock

    def _read_without_colon(self, cell: str) -> Reading:
        text = _plain(cell)
        if not (len(text) == 8 and text.isdigit()):
            if (packed := _PACKED.fullmatch(text)) and self._day(packed[1]) >= 0:
                return self._join(packed[1], packed[2])
            if number := _NUMBER.fullmatch(text):
                return _from_number(number[1].replace(",", "."))
        day = self._day(text)
        if day >= 0:
            return _DAY_ONLY, day, 0.0
        if dotted := _DOTTED.fullmatch(text):
            return self._join(dotted[1], dotted[2])
        return _EMPTY if day == _NO_DAY else _UNREADABLE

    def _join(self, day_text: str, clock_text: str) -> Reading:
        day, (kind, seconds) = self._day(day_text), self._clock(clock_text)
        return (kind, day, seconds) if day >= 0 else _UNREADABLE

    def _new_day(self, text: str) -> int:
        day = _day(_plain(text))
        if isinstance(day, int):
            return day
        self.days.append(day)
        self.day_texts.append(text.strip())
        return len(self.days) - 1


def _plain(text: str) -> str:
    """Drop padding, and the marks with which spreadsheets are told to keep text as it is."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text[:80]).replace("\u2212", "-")
        text = text.strip("\u200b\u200e\u200f\ufeff")
    return text.strip(" \t\r\n='\"")[:80].lower()


def _day(text: str) -> Day | int:
    if _NOTHING.fullmatch(text) or _NOTHING.fullmatch(text.removesuffix("t")):
        return _NO_DAY
    parts = _DAY_PARTS.findall(_FILLER.sub(" ", text))
    if len(parts) == 1 and len(text := parts[0]) == 8 and text.isdigit():
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts) != 3:
        return _NOT_A_DAY
    a, b, c = parts
    if len(a) == 4 and a.isdigit():
        orders = [(a, b, c)] * 3
    elif not a.isdigit():
        orders = [(c, a, b)] * 3
    else:
        orders = [(c, b, a), (c, a, b) if b.isdigit() else (c, b, a), (a, b, c)]
    dates = [_date(*order) for order in orders]
    if not any(dates):
        return _NOT_A_DAY
    if all(each.year not in _YEARS for each in dates if each):
        return _NO_DAY if _is_placeholder(next(filter(None, dates))) else _NOT_A_DAY
    dmy, mdy, ymd = (float(each.toordinal() - _EPOCH) if each else math.nan for each in dates)
    return dmy, mdy, ymd


def _date(year: str, month: str, day: str) -> date | None:
    try:
        number = int(month) if month.isdigit() else _MONTHS.get(month[:4]) or _MONTHS[month[:3]]
        century = {2: 2000 if int(year) < 70 else 1900, 4: 0}[len(year)]
        return date(century + int(year), number, int(day))
    except (KeyError, ValueError, OverflowError):
        return None


def _is_placeholder(day: date) -> bool:
    return (day.month, day.day) in ((1, 1), (12, 30), (12, 31))


def _from_number(text: str) -> Reading:
    """Tell a spreadsheet's days from seconds and milliseconds since 1970 by their size."""
    number = float(text)
    if number == 0:
        return _EMPTY
    if 26_000 < number < 100_000:
        return _LOCAL, 0, (number - _EPOCH_AS_SERIAL) * DAY
    if "e" in text and text.index("e") < 11:  # A spreadsheet has rounded it to weeks.
        return _UNREADABLE
    for per_second in (1, 1e3, 1e6, 1e9):
        if 3e8 < number / per_second < 7e9:
            return _ABSOLUTE, 0, number / per_second
    return _UNREADABLE


def _clock(text: str) -> tuple[int, float]:
    """Return the kind of a time of day, and its seconds, less its offset if it has one."""
    match = _CLOCK.fullmatch(_plain(text))
    if not match:
        return Kind.UNREADABLE.value, 0.0
    hours, minutes, seconds, half, zone, sign, offset_hours, offset_minutes = match.groups("")
    hour, minute, second = int(hours), int(minutes or 0), float(seconds.replace(",", ".") or 0)
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    total = hour * 3_600 + minute * 60 + second
    if minute > 59 or second >= 61 or total > DAY or int(offset_hours or 0) > 14:
        return Kind.UNREADABLE.value, 0.0
    offset = int(offset_hours or 0) * 3_600 + int(offset_minutes or 0) * 60
    return _ABSOLUTE if zone or sign else _LOCAL, total + (offset if sign == "-" else -offset)


def _lone_clock(cell: str) -> tuple[int, float]:
    """Read a time of day that has a cell to itself, perhaps as a spreadsheet has changed it."""
    text = _plain(cell)
    if text.isdigit():
        return _clock(text.zfill(6))
    if re.fullmatch(r"0[.,]\d+|1\.0|\d(\.\d+)?e-0\d", text, re.ASCII):
        return _LOCAL, float(text.replace(",", ".")) * DAY
    if odata := _ODATA_CLOCK.fullmatch(text):
        return _clock(":".join(part.zfill(2) for part in odata.groups()))
    if _NOTHING.fullmatch(text):
        return Kind.EMPTY.value, 0.0
    return _clock(re.sub(r"^(1899|1900|1970)-\d\d-\d\d[t ]", "", text))
