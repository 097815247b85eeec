"""A program that prints the cells of a workbook, and the way in which it writes a value as text.

It runs in a process of its own because calamine cannot be interrupted, and reserves memory for
every cell up to a sheet's last: one stray value far away asks for gigabytes, and failing to get
them aborts the process. It imports nothing of Sparewise, and so starts at once.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta

TOO_MANY_ROWS, TOO_LARGE, UNREADABLE = 11, 12, 13
"""Exit statuses."""

OR_MIDNIGHT = "\xa0"
"""Follows a date that may be a time of 00:00, since a workbook stores the two alike."""

NO_VALUE = "#UNCALCULATED!"
"""Stands for a formula that was saved without its value."""

_LONGEST_CELL = 200
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')

Row = tuple[int, list[str]]
"""A row's number, from 1, and its cells."""

Sheet = tuple[str, bool, Iterable[Row]]
"""A name, whether the sheet is visible, and its rows. These may be left unread."""


def text_of(cell: object) -> str:
    """Write a cell as a CSV file would hold it."""
    if isinstance(cell, str):
        return cell.strip()[:_LONGEST_CELL].rstrip()
    if cell is None or type(cell).__name__ == "NAType" or cell != cell:  # NaN and NaT too.
        return ""
    if isinstance(cell, float):
        return str(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
        return "-" * (cell < timedelta()) + f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime | time):
        text = cell.isoformat()
        return text[:10] + OR_MIDNIGHT if text.endswith("T00:00:00") else text
    if isinstance(cell, date):
        return cell.isoformat() + OR_MIDNIGHT
    return str(cell)


def is_percent(number_format: str) -> bool:
    """Tell whether a number format shows 0.04 as 4%. A sign in quotation marks does not."""
    return "%" in _LITERALS.sub("", number_format)


def as_percent(share: float) -> str:
    """Write 0.04 as "4%"."""
    return f"{100 * share:.15g}%"


def filled_down(
    rows: Iterable[Row], merges: Mapping[int, Sequence[tuple[int, int]]]
) -> Iterator[Row]:
    """Yield the rows that are not empty, with a merged cell's text in each row that it covers.

    `merges` has, by the number of their first row, the column and last row of the merged cells.
    """
    held: list[tuple[int, int, str]] = []
    for number, cells in rows:
        if not any(cells):
            continue
        held = [merge for merge in held if merge[1] >= number]
        for column, _, text in held:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = cells[column] or text
        held += [(at, last, cells[at]) for at, last in merges.get(number, ()) if at < len(cells)]
        yield number, cells
