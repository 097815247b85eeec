"""Times of day as people and systems write them."""

import re
import unicodedata
from collections.abc import Callable
from enum import IntEnum
from typing import TypeAlias, TypeVar

DAY = 86_400
NOTHING = re.compile(r"[-\u2013\u2014./0 ?#]*|#?n/?a|\(?null\)?|none|na[nt]|false|\\n|\(?blank\)?")
"""The ways to say that there is no value, as `plain` text."""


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
_HOUR_AND_MINUTE = re.compile(r"(\d\d?)(?:[:.h]?([0-5]\d))?", re.ASCII)
_PACKED = re.compile(r"(\d\d?(?:[:.h]\d\d)|\d{4}|\d\d?(?= ?[ap]))(.*)", re.ASCII)
_TAIL = re.compile(
    r"(?:[:.]?([0-5]\d(?:[.,]\d+)?|60))?\s*(?:([ap])\.? ?m\.?)?\s*"
    r"(z|utc|gmt)?\s*(?:([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)?",
    re.ASCII,
)
_SHARE_OF_DAY = re.compile(r"0[.,]\d+|\d(\.\d+)?e-0\d", re.ASCII)
_ODATA = re.compile(r"pt(\d\d?)h(\d\d?)m(\d\d?)s", re.ASCII)
_NO_DATE = re.compile(r"^(1899|1900|1970)-\d\d-\d\d[t ]")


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
        self._minutes, self._tails = Memo(_seconds_to_minute), Memo(_tail)

    def read(self, minute_text: str, tail_text: str) -> Clock:
        """Read a time that is cut after its minutes, such as "1:05" and ":30 PM"."""
        minute = self._minutes[minute_text]
        if tail_text[3:4] == ".":  # Tenths are enough to round to the second.
            tail_text = tail_text[:5] + tail_text[5:].lstrip("0123456789")
        kind, half, seconds = self._tails[tail_text]
        if minute < 0:
            return _UNREADABLE
        if half is not None and minute < 13 * 3_600:
            minute = minute % (DAY // 2) + half
        return kind, minute + seconds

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
        return self.read_whole(_NO_DATE.sub("", text))


def plain(text: str) -> str:
    """Drop case, padding, and the marks that tell a spreadsheet to keep text as it is."""
    text = text.strip()[:80]
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    return text.strip(" ='\"\u200b\u200e\u200f\ufeff").lower()


def _seconds_to_minute(text: str) -> int:
    """Return -1 if there is no such minute."""
    match = _HOUR_AND_MINUTE.fullmatch(plain(text))
    seconds = int(match[1]) * 3_600 + int(match[2] or 0) * 60 if match else -1
    return seconds if seconds <= DAY else -1


def _tail(text: str) -> tuple[int, int | None, float]:
    """Return the kind, the start of the half day if it is named, and the seconds to add."""
    match = _TAIL.fullmatch(plain(text))
    if not match:
        return Kind.UNREADABLE.value, None, 0.0
    seconds, half, zone, sign, hours, minutes = match.groups("")
    offset = int(sign + (hours or "0")) * 3_600 + int(sign + (minutes or "0")) * 60
    kind = Kind.ABSOLUTE if zone or sign else Kind.LOCAL
    halves = {"a": 0, "p": DAY // 2}
    return kind.value, halves.get(half), float(seconds.replace(",", ".") or 0) - offset
