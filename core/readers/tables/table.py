"""A table, and telling its header from the titles and notes above it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from statistics import median, mode
from typing import NamedTuple, TypeAlias

from ...errors import InvalidInputError
from .cells import LONGEST, key, plain

MOST_COLUMNS = 16_384
HEADER_WITHIN = 100
"""The rows, from the top, in which a header is sought."""

Row: TypeAlias = tuple[int, list[str]]
"""A line number, and the cells that begin on that line."""

HeaderTest: TypeAlias = Callable[[list[str]], bool]

_VALUE = re.compile(
    r"^[-+$€£]?\d[\d.,' ]*(e[-+]?\d+|%)?$|\d[-/.]\w+[-/.]\d|\d:\d\d|\b\d\d?\b.*\b(19|20)\d\d\b"
)
_PROSE = re.compile(r"#+\s+\D")


class Table(NamedTuple):
    """A header, and the rows below it."""

    header: list[str]
    """As written. In a file that has none, every cell is empty."""
    rows: Callable[[], Iterator[Row]]
    """Reads the rows from the top, each at least as wide as the header. Empty rows and comments
    are left out. It raises `WorkLimitError` past the limit on rows."""
    delimiter: str = ""
    """Empty for a workbook."""
    sheet: str = ""
    """Empty for a text file."""

    @property
    def names(self) -> list[str]:
        """The header, with the position added to a name that is empty or repeated."""
        names = [" ".join(cell[:LONGEST].split()) for cell in self.header]
        counts = Counter(map(key, names))
        return [
            name if key(name) and counts[key(name)] == 1 else f"{name} column {number}".strip()
            for number, name in enumerate(names, start=1)
        ]


class Header(NamedTuple):
    """A header that was found by the form of the rows alone."""

    cells: list[str]
    first_row: int
    """The position of the row after it."""
    agreement: float
    """The share of the rows after it that have as many cells. One cut short counts as half."""


def find_header(rows: Sequence[list[str]]) -> Header:
    """Take the fullest row that has no numbers or dates. A file may also have no header."""
    values = [[bool(_VALUE.search(plain(cell))) for cell in row] for row in rows]
    data = [row for row, marks in zip(rows, values, strict=True) if any(marks)] or rows
    width, usual = mode(map(len, data[::-1])), median(map(_filled, data))

    def rank(index: int) -> tuple[int, bool, bool]:
        row = rows[index]
        names = {key(cell) for cell in row} - {""}
        return min(len(names), width), len(row) == width, not is_comment(row)

    labels = [
        index
        for index, row in enumerate(rows[:HEADER_WITHIN])
        if not any(values[index]) and 2 * _filled(row) >= usual
    ]
    if labels:
        at = max(labels, key=rank)
        while at + 1 in labels and rank(at + 1) == rank(at) and data is not rows:
            at += 1  # A title may be as wide as a narrow table.
        cells, first = rows[at], at + 1
    else:
        at = next(index for index, row in enumerate(rows) if _filled(row) >= usual - 1)
        at = next((i for i in range(at, len(rows)) if len(rows[i]) == width), at)
        is_data = sum(values[at]) >= min(map(sum, values[at + 1 :][:5]), default=0)
        cells, first = ([""] * width, at) if is_data else (rows[at], at + 1)
    below = [row for row in rows[first:] if not is_comment(row)]
    if len(cells) > 1 and _are_numbered(below, len(cells)):
        cells = ["", *cells]
    agreeing = sum(
        1 if len(row) == len(cells) else (1 < len(row) < len(cells)) / 2 for row in below
    )
    return Header(cells, first, agreeing / len(below) if below else 0.5)


def too_many_columns() -> InvalidInputError:
    """Return the refusal of a table that is wider than a spreadsheet can be."""
    return InvalidInputError(f"The file has over {MOST_COLUMNS:,} columns. Export fewer.")


def is_comment(cells: list[str]) -> bool:
    """Tell a line such as "# Depot 4" from a row that begins with a name such as "#12"."""
    first = cells[0]
    if not first.startswith("#") or (first == "#" and len(cells) > 1):
        return False
    return bool(_PROSE.match(first)) or not any(map(str.isdigit, "".join(cells[1:])))


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _are_numbered(rows: list[list[str]], width: int) -> bool:
    """Tell whether each row begins with a number for which the header has no cell, as in R."""
    return len(rows) > 1 and all(
        len(row) == width + 1 and row[0] == str(number) for number, row in enumerate(rows, start=1)
    )
