"""Reading every row of the columns that matter into arrays, so that no text is held for long."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ....fitting import Mask
from ....kernels import Floats, Integers
from ....plans import checkpoint
from ....validation import quoted
from ...tables import Table, key
from ...tables.clocks import Kind
from ...tables.dates import DateReader
from ..columns.cell_words import is_total
from ..columns.dates import date_cells
from ..columns.sample import Column
from .timestamps import Readings

_CELLS_AT_A_TIME = 16_000


class Labels(NamedTuple):
    """A column as its distinct texts, in order of first appearance, and each row's among them."""

    texts: list[str]
    codes: Integers

    def where(self, test: Callable[[str], bool]) -> Mask:
        """Tell which rows have a text that passes a test."""
        rows: Mask = np.array([test(text) for text in _stoppable(self.texts)], bool)[self.codes]
        return rows

    def pick(self, rows: Mask) -> "Labels":
        """Return the labels of some rows alone."""
        seen, codes = np.unique(self.codes[rows], return_inverse=True)
        return Labels([self.texts[code] for code in seen.tolist()], codes)

    def merged(self, spelling: Callable[[str], str | None]) -> "Labels":
        """Join the texts that have one spelling. Rows whose spelling is None get the code -1."""
        firsts: dict[str, tuple[int, str]] = {}
        codes = [
            -1
            if (own := spelling(text)) is None
            else firsts.setdefault(own, (len(firsts), text))[0]
            for text in _stoppable(self.texts)
        ]
        texts = [text.strip() for _, text in firsts.values()]
        return Labels(texts, np.array(codes, np.int64)[self.codes])


class Cells:
    """The rows of a table. Dates are read as they come, and any other column is kept as labels."""

    def __init__(
        self,
        table: Table,
        labelled: Iterable[Column],
        dated: Sequence[tuple[Column, ...]],
        stand_in: Column | None,
    ) -> None:
        """`stand_in` is read where the first of the `dated` columns is empty."""
        self._table, self.reader = table, DateReader()
        numbers = {column: defaultdict[str, int](count().__next__) for column in labelled}
        codes: dict[Column, list[Integers]] = {column: [] for column in numbers}
        readings: dict[tuple[Column, ...], list[Floats]] = {date: [] for date in dated}
        lines, headers, width = [], [], len(table.header)
        for own_lines, cells in _batches(table):
            lines.append(own_lines)
            for column, number in numbers.items():
                texts = cells[column.position :: width]
                codes[column].append(np.fromiter(map(number.__getitem__, texts), np.int64))
            for date, parts in readings.items():
                columns = [cells[column.position :: width] for column in date]
                parts.append(self.reader.read_all(date_cells(columns)))
            undated = np.arange(len(own_lines))
            if dated:
                failed = readings[dated[0]][-1]
                if stand_in:
                    empty = np.flatnonzero(failed[:, 0] == Kind.EMPTY)
                    texts = [cells[row * width + stand_in.position] for row in empty.tolist()]
                    failed[empty] = self.reader.read_all(texts)
                undated = undated[failed[:, 0] <= Kind.UNREADABLE]
            headers.append(self._headers_and_totals(cells, undated, dated))
        self.lines: Integers = np.concatenate(lines)
        self.repeats_header, self.is_total = np.concatenate(headers).T
        self.labels = {c: Labels(list(numbers[c]), np.concatenate(codes[c])) for c in numbers}
        self.dates = {date: _joined(readings.pop(date)) for date in list(readings)}

    def example(self, which: Mask, columns: Iterable[Column]) -> str:
        """Quote some columns of the first of some rows."""
        if not which.any():
            return ""
        line, cells = next(islice(self._table.rows(), int(which.argmax()), None))
        text = " ".join(cells[column.position].strip() for column in columns)
        return f"Line {line:,} has {quoted(text)}."

    def _headers_and_totals(
        self, cells: list[str], undated: Integers, dated: Sequence[tuple[Column, ...]]
    ) -> Mask:
        """Tell for each row whether it repeats the header, and whether it is a total."""
        header, width = self._table.header, len(self._table.header)
        marks = np.zeros((len(cells) // width, 2), bool)
        at = dated[0][0].position if dated else None
        for index in undated.tolist():
            row = cells[index * width : (index + 1) * width]
            is_header = row == header if at is None else key(row[at]) == key(header[at]) != ""
            marks[index] = is_header, is_total(row)
        return marks


def _batches(table: Table) -> Iterator[tuple[Integers, list[str]]]:
    """Yield the line numbers of some rows at a time, and their cells end to end.

    A list for each row would keep the garbage collector busy for a third of the time.
    """
    rows, width = table.rows(), len(table.header)
    while True:
        checkpoint()
        lines, cells = [], list[str]()
        for line, row in islice(rows, 1 + _CELLS_AT_A_TIME // width):
            lines.append(line)
            cells += row if len(row) == width else row[:width]
        if not lines:
            return
        yield np.array(lines), cells


def _joined(parts: list[Floats]) -> Readings:
    kinds, days, seconds = np.concatenate(parts).T
    return Readings(kinds.astype(np.int8), days.astype(np.int64), seconds.copy())


def _stoppable(texts: list[str]) -> Iterator[str]:
    for start in range(0, len(texts), _CELLS_AT_A_TIME):
        checkpoint()
        yield from texts[start : start + _CELLS_AT_A_TIME]
