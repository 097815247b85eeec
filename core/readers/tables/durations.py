"""Lengths of time as people write them: 2.5, 2:30, 2h 30m or PT2H30M."""

import math
import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ...kernels import Floats
from ...plans import checkpoint
from ...records import SECONDS, TimeUnit
from .cells import plain, spelled
from .clocks import DAY
from .numbers import decimal_mark, read_number
from .units import split_unit, unit_named
from .units import unit_in as unit_in

_MINUTES_FIRST = re.compile(r"(?<!h )\bmm? ss\b")
_COLONS = re.compile(
    r"(?:(\d+)(?: ?d[a-z]*,? ?|[. t]))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?",
    re.ASCII,
)
_AS_DATE = re.compile(r"190[04]-0[1-9]-\d\d([t ]\d\d:\d\d(:\d\d(\.\d+)?)?)?", re.ASCII)
_AMOUNT = re.compile(r"(\d+(?:[.,]\d{1,2})?) ?([^\W\d]*)[ ,.]*")
_ISO = re.compile(r"p(?=\d+d|t)|(?<=[pd])t(?=\d)")
_TICKS = (DAY, 3_600, 1_800, 900, 300, 60)
_LONGEST = 1e12
"""Seconds, which are over 30,000 years."""


def shows_unit(cell: str) -> bool:
    """Tell whether a cell is a duration that needs no unit, as 2:30 and 45 min are."""
    text = plain(cell)
    return bool(":" in text and _AS_DATE.fullmatch(text)) or not math.isnan(_with_units(text))


def read_duration(cell: str, mark: str, size: float, *, minutes_first: bool = False) -> float:
    """Return the seconds in a cell, or NaN. A bare number counts units of `size` seconds."""
    if not math.isnan(number := read_number(cell, mark)):
        return number * size if number else 0.0
    if _AS_DATE.fullmatch(text := plain(cell)):
        return _since_epoch(text)
    if not math.isnan(seconds := _with_units(text, minutes_first)):
        return seconds
    digits, unit = split_unit(cell)
    return read_number(digits, mark) * SECONDS[unit] if unit else math.nan


def read_durations(
    cells: Sequence[str], name: str, unit: TimeUnit | None, delimiter: str
) -> Floats:
    """Return the seconds in some cells of the column `name`, or NaN. Bare numbers are in `unit`."""
    mark, size = decimal_mark(cells, delimiter), SECONDS[unit] if unit else math.nan
    minutes_first = unit == "minute" or bool(_MINUTES_FIRST.search(spelled(name)))
    seconds = np.empty(len(cells))
    for index, cell in enumerate(cells):
        if index % 4_096 == 0:
            checkpoint()
        seconds[index] = read_duration(cell, mark, size, minutes_first=minutes_first)
    return np.where(abs(seconds) < _LONGEST, seconds, np.nan)


def tick_of(seconds: Floats) -> float:
    """Find how finely some durations were recorded."""
    known = seconds[np.isfinite(seconds)]
    if len(np.unique(known[:1_000])) < 3:  # So few may be round by chance.
        return 1.0
    ticks = (tick for tick in _TICKS if (abs(known / tick - np.round(known / tick)) < 1e-6).all())
    return float(next(ticks, 1))


def _since_epoch(text: str) -> float:
    """Read h:mm of over a day, which a workbook gives as a date early in 1900 or 1904."""
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        return math.nan
    if moment.year == 1904:
        return (moment - datetime(1904, 1, 1)).total_seconds()
    # Spreadsheets count a 29 February 1900, which never was.
    return (moment - datetime(1899, 12, 31 if moment.month < 3 else 30)).total_seconds()


def _with_units(text: str, minutes_first: bool = False) -> float:
    if match := _COLONS.fullmatch(text):
        days, hours, minutes, seconds = match.groups("")
        total = int(hours) * 3_600 + int(minutes) * 60 + float(seconds.replace(",", ".") or 0)
        return (
            total / 60 if minutes_first and not (days or seconds) else total + int(days or 0) * DAY
        )
    text = _ISO.sub("", text)
    if _AMOUNT.sub("", text) or not text:
        return math.nan
    total, last = 0.0, None
    for amount, word in _AMOUNT.findall(text):
        # In 2h30 and 30m, the minutes go without saying.
        unit = "minute" if word == "m" or (not word and last == "hour") else unit_named(word)
        if unit is None or unit == last:
            return math.nan
        total, last = total + float(amount.replace(",", ".")) * SECONDS[unit], unit
    return total
