"""Lengths of time as people write them: 2.5, 2:30, 2h 30m or PT2H30M."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ...kernels import Floats
from ...plans import checkpoint
from ...records import SECONDS, TimeUnit
from . import decimal_mark, read_number
from .cells import plain, spelled
from .clocks import DAY
from .words import stems, words_of

_UNITS: dict[TimeUnit, str] = {
    "second": "s$ sec. secs. second sek segund seg. сек *秒 초.",
    "minute": "min. mins. mn. *minut dakika dk. мин *分钟 分. 분.",
    "hour": "h$ hh. hr. hrs. hs. hour std. *stunde heure hora ore. uur. *uren. godz hod. tim. saat "
    "час ч$ *小时",
    "day": "d$ j$ day *tage. tagen jour dia. dias. giorn gg. *dagen. dni. дн *天 *日数",
    "week": "week wk. wks. woche semain seman settiman weken",
    "month": "month monat mois. meses mesi. maand",
    "year": "year yr. yrs. jahr ans. annee anos. anni. jaar jaren",
}
_UNIT_WORDS = {unit: stems(text) for unit, text in _UNITS.items()}
_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)")  # noqa: RUF001
_MINUTES_FIRST = re.compile(r"(?<!h )\bmm? ss\b")
_COLONS = re.compile(
    r"(?:(?:1900-01-0?)?(\d+)(?: ?d[a-z]*,? ?|[. t]))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?",
    re.ASCII,
)
_AMOUNT = re.compile(r"(\d+(?:[.,]\d{1,2})?) ?([^\W\d]*)[ ,.]*")
_ISO = re.compile(r"p(?=\d+d|t)|(?<=[pd])t(?=\d)")
_TICKS = (DAY, 3_600, 1_800, 900, 300, 60)
_LONGEST = 1e12
"""Seconds, which are over 30,000 years."""


def unit_in(name: str) -> TimeUnit | None:
    """Find the one unit that a column's name gives. One in brackets goes first."""
    for text in (*_BRACKETS.findall(name), name):
        words = words_of(text)
        units = [unit for unit, known in _UNIT_WORDS.items() if known.search(words)]
        if len(units) == 1:
            return units[0]
    return None


def shows_unit(cell: str) -> bool:
    """Tell whether a cell is a duration that needs no unit, as 2:30 and 45 min are."""
    return not math.isnan(_with_units(plain(cell), minutes_first=False))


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
        number = read_number(cell, mark)
        is_bare = not math.isnan(number)
        seconds[index] = (
            (number * size if is_bare else _with_units(plain(cell), minutes_first))
            if number
            else 0.0
        )
    return np.where(abs(seconds) < _LONGEST, seconds, np.nan)


def tick_of(seconds: Floats) -> float:
    """Find how finely some durations were recorded."""
    known = seconds[np.isfinite(seconds)]
    if len(np.unique(known[:1_000])) < 3:  # So few may be round by chance.
        return 1.0
    ticks = (tick for tick in _TICKS if (abs(known / tick - np.round(known / tick)) < 1e-6).all())
    return float(next(ticks, 1))


def _with_units(text: str, minutes_first: bool) -> float:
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
        unit = "minute" if word == "m" or (not word and last == "hour") else unit_in(word)
        if unit is None or unit == last:
            return math.nan
        total, last = total + float(amount.replace(",", ".")) * SECONDS[unit], unit
    return total
