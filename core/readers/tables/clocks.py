"""Times of day as people and systems write them."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import TypeAlias, TypeVar

from .cells import NOTHING, plain

DAY = 86_400


class Kind(IntEnum):
    """What a cell holds."""

    EMPTY = 0
    UNREADABLE = 1
    DAY_ONLY = 2
    DAY_OR_MIDNIGHT = 3
    """A spreadsheet stores the two alike."""
    LOCAL = 4
    ABSOLUTE = 5


Clock: TypeAlias = tuple[int, float]
"""A `Kind`, and the seconds since midnight, less the offset from UTC if there is one."""

T = TypeVar("T")

_UNREADABLE = (Kind.UNREADABLE.value, 0.0)
_MOST_REMEMBERED = 200_000
_MOST_AFTER_MIDNIGHT = 0.15
"""The share of times that could well be in the first 25 minutes of the day."""
_HOURS_AHEAD = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "cst mdt",
    -5: "est cdt",
    -4: "edt ast",
    -3: "adt brt art",
    0: "z utc gmt wet",
    1: "cet mez bst west wat",
    2: "cest mesz eet sast",
    3: "eest msk",
    5.5: "ist",
    8: "awst sgt hkt",
    9: "jst kst",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
"""Where zones share an abbreviation, the wrong one moves all times alike, and so no duration."""
_ZONES = {name: hours for hours, names in _HOURS_AHEAD.items() for name in names.split()}
_TYPED = re.compile(r"\d{1,6}(?:[.,]\d+)?", re.ASCII)
_HOUR_AND_MINUTE = re.compile(r"(\d\d?)(?:[:.h]?([0-5]\d))?", re.ASCII)
_PACKED = re.compile(r"(\d\d?(?:[:.h]\d\d)|\d{4}|\d\d?(?= ?[ap]))(.*)", re.ASCII)
_TAIL = re.compile(
    r"(?:[:.]?([0-5]\d(?:[.,]\d+)?|60))?\s*(?:([ap])\.? ?m\.?|uhr|uur|u|h|hs|hrs)?\s*"
    rf"\(?({'|'.join(_ZONES)})?\)?\s*(?:([+-])(0?\d|1[0-4])(?::?([0-5]\d))?"
    r"(?: ?\([a-z ]+\)| [a-z]{3,4}|\[[\w/]+\])?)?",
    re.ASCII,
)
_SHARE_OF_DAY = re.compile(r"0[.,]\d+|\d(\.\d+)?e-0\d", re.ASCII)
_ODATA = re.compile(r"pt(\d\d?)h(\d\d?)m(\d\d?)s", re.ASCII)
_ON_THE_HOUR = re.compile(r"^(\d\d?) ?(?:h|uhr|uur)$", re.ASCII)
_NO_DATE = re.compile(r"^(1899|1900|1904|1970)-\d\d-\d\d[t ]")


class Memo(dict[str, T]):
    """A function of text, called by indexing. It remembers only so many answers."""

    def __init__(self, function: Callable[[str], T]) -> None:
        self._function = function

    def __missing__(self, text: str) -> T:
        value = self._function(text)
        if len(self) < _MOST_REMEMBERED:
            self[text] = value
        return value


class ClockReader:
    """Reads the hour and minute apart from what follows, since each has few distinct values."""

    def __init__(self) -> None:
        self.offsets = set[float]()
        """From UTC, in seconds: those that the times so far have had."""
        self._minutes, self._tails = Memo(_seconds_to_minute), Memo(self._tail)

    def read(self, minute_text: str, tail_text: str) -> Clock:
        """Read a time that is cut after its minutes, such as "1:05" and ":30 PM"."""
        minute = self._minutes[minute_text]
        kind, half, seconds = self.read_tail(tail_text)
        if minute < 0:
            return _UNREADABLE
        if half is not None and minute < 13 * 3_600:
            minute = minute % (DAY // 2) + half
        return kind, minute + seconds

    def read_tail(self, text: str) -> tuple[int, int | None, float]:
        """Read what follows the minutes: its kind, the start of its half day, and its seconds."""
        if text[3:4] == ".":  # Tenths are enough to round to the second.
            text = text[:5] + text[5:].lstrip("0123456789")
        return self._tails[text]

    def read_whole(self, text: str) -> Clock:
        """Read `plain` text such as "13:05", "130500", "13.05" or "1 pm"."""
        match = _PACKED.fullmatch(text)
        return self.read(*match.groups()) if match else _UNREADABLE

    def read_cell(self, cell: str) -> Clock:
        """Read a time of day that has a cell to itself, perhaps as a spreadsheet has changed it."""
        text = plain(cell)
        if text.isdigit():
            return self.read_whole(text.zfill(6))
        if _SHARE_OF_DAY.fullmatch(text):
            return Kind.LOCAL.value, float(text.replace(",", ".")) * DAY
        if odata := _ODATA.fullmatch(text):
            return self.read_whole(":".join(part.zfill(2) for part in odata.groups()))
        if NOTHING.fullmatch(text):
            return Kind.EMPTY.value, 0.0
        return self.read_whole(_ON_THE_HOUR.sub(r"\1:00", _NO_DATE.sub("", text)))

    def _tail(self, text: str) -> tuple[int, int | None, float]:
        match = _TAIL.fullmatch(plain(text))
        if not match:
            return Kind.UNREADABLE.value, None, 0.0
        seconds, half, zone, sign, hours, minutes = match.groups("")
        offset = _ZONES.get(zone, 0) * 3_600
        if sign:
            offset = int(sign + hours) * 3_600 + int(sign + (minutes or "0")) * 60
        if zone or sign:
            self.offsets.add(offset)
        kind = Kind.ABSOLUTE if zone or sign else Kind.LOCAL
        halves = {"a": 0, "p": DAY // 2}
        return kind.value, halves.get(half), float(seconds.replace(",", ".") or 0) - offset


def read_clocks(counts: Mapping[str, int]) -> list[Clock]:
    """Read the distinct cells of a column of times of day, given how many rows have each.

    Bare numbers are settled by the column as a whole, since 7.5 may be 07:30 or 07:50, and 7 may
    be 07:00 or, with its zeros dropped, 00:07.
    """
    texts = [plain(cell) for cell in counts]
    numbers = Counter[str]()
    for text, count in zip(texts, counts.values(), strict=True):
        if _TYPED.fullmatch(text):
            numbers[text.replace(",", ".")] += count
    write, reader = _notation(numbers), ClockReader()
    return [
        reader.read_cell(write(text.replace(",", ".")) if _TYPED.fullmatch(text) else text)
        for text in texts
    ]


def _notation(numbers: Counter[str]) -> Callable[[str], str]:
    """Return what rewrites a column's bare numbers as `read_cell` takes them."""
    wholes = [text for text in numbers if "." not in text]
    decimals = {f"{float(text) % 1:.6f}"[2:].rstrip("0") for text in numbers if "." in text}
    if max(map(len, wholes), default=0) > 4 or max(map(float, numbers), default=0) <= 1:
        return str  # Hours, minutes and seconds run together, or shares of a day.
    is_decimal = any(digits >= "6" or len(digits) > 2 for digits in decimals) or (
        decimals - {""} in ({"5"}, {"25", "5"}) and numbers.total() >= 10
    )
    short = [text for text in wholes if len(text) <= 2 and int(text)]
    long = [text for text in wholes if len(text) > 2]
    are_hours = all(int(text) <= 24 for text in short) and (
        bool(decimals)
        or not long
        or sum(numbers[text] for text in short) > _MOST_AFTER_MIDNIGHT * numbers.total()
        or all(int(text) % 5 == 0 and int(text) % 100 for text in long)
    )

    def write(text: str) -> str:
        if "." not in text:
            return f"{text}:00" if len(text) <= 2 and are_hours else text.zfill(4) + "00"
        hours = float(text)
        if is_decimal:
            return f"{hours / 24:.9f}"
        return f"{int(hours)}:{round(hours % 1 * 100):02}"

    return write


def _seconds_to_minute(text: str) -> int:
    """Return -1 if there is no such minute."""
    match = _HOUR_AND_MINUTE.fullmatch(plain(text))
    seconds = int(match[1]) * 3_600 + int(match[2] or 0) * 60 if match else -1
    return seconds if seconds <= DAY else -1
