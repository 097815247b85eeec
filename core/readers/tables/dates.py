"""Dates and times as people and systems write them.

A general date parser guesses between day and month cell by cell, and takes minutes for a large
file. Here a cell is cut into a day and a time of day, each distinct one is read once, and the day
is read in every order, so that the file as a whole can settle which is meant.
"""

import math
import re
from collections.abc import Sequence
from datetime import date
from itertools import chain, repeat
from typing import TypeAlias

import numpy as np

from ...kernels import Floats
from .cells import NOTHING, plain, unaccented
from .clocks import DAY, ClockReader, Kind, Memo
from .months import month_of, weekdays
from .unpack import OR_MIDNIGHT

_EPOCH = date(1970, 1, 1).toordinal()
_EPOCH_AS_SERIAL = 25_569
_SERIALS_OF_NOTHING = (0, 1, 2, _EPOCH_AS_SERIAL, 2_958_465)
_YEARS = range(1971, 2200)
"""Systems write dates outside these, such as 1900-01-01 or 9999-12-31, to mean none."""


Reading: TypeAlias = tuple[int, int, float]
"""A `Kind`, an index into `DateReader.days`, and the seconds to add to that day."""

Day: TypeAlias = tuple[float, float, float]
"""Days since 1970 in the orders dmy, mdy and ymd. NaN where there is no such date."""

_EMPTY, _UNREADABLE = (Kind.EMPTY.value, 0, 0.0), (Kind.UNREADABLE.value, 0, 0.0)
_DAY_ONLY, _LOCAL, _ABSOLUTE = Kind.DAY_ONLY.value, Kind.LOCAL.value, Kind.ABSOLUTE.value
_NO_DAY, _NOT_A_DAY = -1, -2

_NUMBER = re.compile(r"(?:/date\()?(\d+(?:[.,]\d+)?(?:e\+?\d\d)?)(?:(?:[+-]\d{4})?\)/)?", re.ASCII)
_DIGITS = re.compile(r"\d{13}|\d{5}\.\d+|\d{10}|(?:19|20)\d{12}", re.ASCII)
"""These hardly repeat, and so are not worth remembering."""
_HOUR, _MINUTE = re.compile(r"(?<=.)\d\d?\Z", re.ASCII), re.compile(r"[0-5]\d", re.ASCII)
_PACKED = re.compile(r"((?:19|20)\d{6})[t _]?(\d{4}(?:\d\d)?(?:z|[+-]\d{4})?)", re.ASCII)
_DOTTED = re.compile(
    r"(.{6,}?)[ -](\d\d?[.h]\d\d(?:\.\d\d(?:\.\d+)?)?(?: ?[a-z]{1,4})?|\d\d? ?[ap]m)"
)
_INNER_CLOCK = re.compile(r"(.*?)(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?(?: [a-z]{3,4}\b)?) (.*\d.*)")
_FILLER = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er|o|t$)(?![a-z])|-feira|\b(?:a las?|at|of|the|del?|den|um|om|a|as"
    r"|alle|ore|le|il|kl|r|\u0433|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\b"
)
_DAY_PARTS = re.compile(r"[0-9]+|[^\W\d_年月日년월일]+|[^-\s/.,年月日년월일]")


class DateReader:
    """Reads the cells of one file, and remembers nothing beyond it."""

    def __init__(self) -> None:
        self.days: list[Day] = [(0.0, 0.0, 0.0)]
        self.day_texts = [""]
        self._day, self._clocks = Memo(self._new_day), ClockReader()
        self._bare = Memo(self._read_without_colon)
        self._head, self._tail = Memo(self._read_head), Memo(self._read_tail)
        self.offsets = self._clocks.offsets
        """From UTC, in seconds: those that the times so far have had."""

    def read(self, cell: str) -> Reading:
        """Read a date, with or without a time of day."""
        colon = cell.find(":")
        if colon < 2:
            return self._read_digits(cell) if _DIGITS.fullmatch(cell) else self._bare[cell]
        cut = colon - 2 if cell[colon - 2].isdigit() else colon - 1
        day = self._day[cell[:cut]]
        if day < 0:
            return _EMPTY if day == _NO_DAY and cell[:cut].strip() else self._read_around(cell)
        kind, seconds = self._clocks.read(cell[cut : colon + 3], cell[colon + 3 :])
        return kind, day, seconds

    def read_all(self, cells: Sequence[str]) -> Floats:
        """Return a row for each cell, with what `read` gives for it.

        What comes before a cell's first colon, and what comes after, each have few distinct values.
        So most cells take two look-ups, and the rest is done for all at once.
        """
        readings, left = np.empty((len(cells), 3)), np.arange(len(cells))
        if any(":" in cell for cell in cells[:20]):
            parts = list(chain.from_iterable(map(str.partition, cells, repeat(":"))))
            heads, tails = parts[::3], parts[2::3]
            before = np.fromiter(map(self._head.__getitem__, heads), np.int64, len(cells))
            after = np.fromiter(map(self._tail.__getitem__, tails), np.int64, len(cells))
            days, hours = np.divmod(before, 24)
            tenths, marks = np.divmod(after, 32)
            kinds, halves = np.divmod(marks, 4)
            hours = np.where((halves > 0) & (hours < 13), hours % 12 + 12 * (halves - 1), hours)
            readings[:] = np.column_stack([kinds, days, hours * 3_600 + tenths / 10])
            left = np.flatnonzero((before < 0) | (kinds < Kind.LOCAL))
        if len(left):
            readings[left] = [self.read(cells[index]) for index in left.tolist()]
        return readings

    def _read_head(self, text: str) -> int:
        """Pack the day and the hour of "2025-12-31 13", or return -1."""
        hour = _HOUR.search(text)
        if not hour or int(hour[0]) > 23 or (day := self._day[text[: hour.start()]]) < 0:
            return -1
        return 24 * day + int(hour[0])

    def _read_tail(self, text: str) -> int:
        """Pack the tenths of a second, the kind and the half of the day of "05:30 PM"."""
        if not _MINUTE.match(text):
            return 0
        kind, half, seconds = self._clocks.read_tail(text[2:])
        tenths = math.floor((60 * int(text[:2]) + seconds) * 10 + 1e-6)
        return 32 * tenths + 4 * kind + (0 if half is None else 1 + half // (DAY // 2))

    def _read_around(self, cell: str) -> Reading:
        """Read a time that comes before its date, or before its year."""
        match = _INNER_CLOCK.fullmatch(plain(cell))
        return self._join(f"{match[1]} {match[3]}", match[2]) if match else _UNREADABLE

    def _read_digits(self, cell: str) -> Reading:
        if len(cell) != len("20251231130500") or "." in cell:
            return _from_number(cell)
        day, (kind, seconds) = self._day[cell[:8]], self._clocks.read(cell[8:12], cell[12:])
        return (kind, day, seconds) if day >= 0 else self._bare[cell]

    def _read_without_colon(self, cell: str) -> Reading:
        text = plain(cell)
        if not (len(text) == 8 and text.isdigit()):
            if (packed := _PACKED.fullmatch(text)) and self._day[packed[1]] >= 0:
                return self._join(packed[1], packed[2])
            if number := _NUMBER.fullmatch(text):
                return _from_number(number[1].replace(",", "."))
        day = self._day[text]
        if day >= 0:
            is_stored = cell.endswith(OR_MIDNIGHT) and len(cell) == len("2025-12-31 ")
            return Kind.DAY_OR_MIDNIGHT.value if is_stored else _DAY_ONLY, day, 0.0
        if dotted := _DOTTED.fullmatch(text):
            return self._join(dotted[1], dotted[2])
        return _EMPTY if day == _NO_DAY else _UNREADABLE

    def _join(self, day_text: str, clock_text: str) -> Reading:
        day, (kind, seconds) = self._day[day_text], self._clocks.read_whole(clock_text)
        return (kind, day, seconds) if day >= 0 else _UNREADABLE

    def _new_day(self, text: str) -> int:
        day = _day(plain(text))
        if isinstance(day, int):
            return day
        self.days.append(day)
        self.day_texts.append(text.strip())
        return len(self.days) - 1


def _day(text: str) -> Day | int:
    if NOTHING.fullmatch(text) or NOTHING.fullmatch(text.removesuffix("t")):
        return _NO_DAY
    parts = _DAY_PARTS.findall(_FILLER.sub(" ", unaccented(text)))
    if len(parts) == 4:
        at = next((i for i in (0, 3) if parts[i].isalpha() and parts[i] in weekdays()), 4)
        del parts[at : at + 1]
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
    if not (year.isdigit() and day.isdigit()):
        return None
    try:
        number = int(month) if month.isdigit() else month_of(month)
        century = {2: 2000 if int(year) < 70 else 1900, 4: 0}[len(year)]
        return date(century + int(year), number, int(day))
    except (KeyError, ValueError, OverflowError):
        return None


def _is_placeholder(day: date) -> bool:
    return (day.month, day.day) in ((1, 1), (12, 30), (12, 31))


def _from_number(text: str) -> Reading:
    """Tell a spreadsheet's days from seconds and milliseconds since 1970 by their size."""
    number = float(text)
    if number in _SERIALS_OF_NOTHING:
        return _EMPTY
    if 26_000 < number < 100_000:
        kind = Kind.DAY_OR_MIDNIGHT.value if number.is_integer() else _LOCAL
        return kind, 0, (number - _EPOCH_AS_SERIAL) * DAY
    if "e" in text[:11]:  # A spreadsheet has rounded it to weeks.
        return _UNREADABLE
    for per_second in (1e3, 1, 1e6, 1e9):
        if 3e8 < (seconds := number / per_second) < 7e9:
            return _ABSOLUTE, 0, seconds
    return _UNREADABLE
