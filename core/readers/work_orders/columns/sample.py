"""A sample of a table's rows, and what the cells of each column look like."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from ....kernels import Floats, Integers
from ....plans import checkpoint
from ...tables import Row, Table, read_number
from ...tables.cells import LONGEST, NOTHING, plain
from ...tables.clocks import Kind, read_clocks
from ...tables.dates import DateReader
from ...tables.words import Words, words_of
from ..reading import Preview
from .cell_words import is_total

MOST = 0.8
"""The share of a column's cells that makes it a column of their kind."""

_ROWS, _CELLS, _RUN = 4_000, 200_000, 50
_ROWS_KEPT, _CELLS_KEPT, _STRETCH = 32_000, 400_000, 2_000
_PREVIEW_ROWS = 10
_GLANCE = 40
_LETTER_AND_DIGIT = re.compile(r"[^\W\d].*\d|\d.*[^\W\d]")


class Column:
    """One column's name and sampled cells. Each trait is worked out when it is first needed."""

    def __init__(self, position: int, written: str, name: str, cells: Sequence[str]) -> None:
        self.position, self.written, self.name, self.cells = position, written, name, cells

    def says(self, *lists: Words) -> bool:
        """Tell whether the name has a word from any of the lists."""
        return any(each.search(self.words) for each in lists)

    @cached_property
    def words(self) -> str:
        """The name, as the lists of words match it."""
        return words_of(self.written)

    @cached_property
    def counts(self) -> Counter[str]:
        """The rows that have each value, as `plain` text. Empty cells are left out."""
        checkpoint()
        counts = Counter(map(plain, self.cells))
        return Counter(
            {v: n for v, n in counts.items() if v in ("0", "false") or not NOTHING.fullmatch(v)}
        )

    @cached_property
    def codes(self) -> Integers:
        """A number for each row, which rows with the same value share."""
        return np.unique([plain(cell) for cell in self.cells], return_inverse=True)[1]

    @cached_property
    def glance(self) -> list[str]:
        """A few of the values, from all over the sample."""
        values = list(self.counts)
        return values[:: 1 + len(values) // _GLANCE]

    @property
    def repeats(self) -> bool:
        """Whether the values are labels that come up again, and not one to a row."""
        return 0 < len(self.counts) <= MOST * self.counts.total()

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most rows that have a value have a number."""
        numbers = (n for value, n in self.counts.items() if not np.isnan(read_number(value, ".")))
        return sum(numbers) >= MOST * self.counts.total() > 0

    @property
    def has_codes(self) -> bool:
        """Whether most values are short and mix letters with digits, as P-101 does."""
        marks = [len(each) <= 20 and bool(_LETTER_AND_DIGIT.search(each)) for each in self.glance]
        return sum(marks) >= MOST * len(marks) > 0

    @cached_property
    def has_dates(self) -> bool:
        """Whether most values can be read as dates, which many a serial number can too."""
        reader, rows = DateReader(), Counter[int]()
        for value in self.glance:
            rows[min(reader.read(value)[0], Kind.DAY_ONLY)] += min(self.counts[value], _GLANCE)
        return rows[Kind.DAY_ONLY] > rows[Kind.UNREADABLE]

    @cached_property
    def clock_seconds(self) -> Floats:
        """Each row's value as a time of day, or NaN."""
        counts = Counter(self.cells)
        clocks = dict(zip(counts, read_clocks(counts), strict=True))
        kinds, seconds = np.array([clocks[cell] for cell in self.cells]).T
        return np.where(kinds >= Kind.LOCAL, seconds, np.nan)


class _Thinned:
    """Keeps evenly spaced runs of rows, by dropping every other one when there are too many."""

    def __init__(self, length: int, most_rows: int) -> None:
        self._length, self._most, self._stride = length, max(most_rows // length, 2), 1
        self.kept: list[list[tuple[int, tuple[str, ...]]]] = []
        """As tuples, which the garbage collector need not follow."""

    def add(self, rows: list[Row], position: int) -> None:
        """Offer the rows that begin at a position in the table."""
        index, within = divmod(position, self._length)
        if index % self._stride:
            return
        if not within:
            self.kept.append([])
        self.kept[-1] += [(line, tuple(cells)) for line, cells in rows]
        if len(self.kept) > self._most:
            self.kept, self._stride = self.kept[::2], 2 * self._stride


class Sample:
    """Runs of rows from all over a table, or all the rows of a short one."""

    def __init__(self, table: Table) -> None:
        """Read the table once, and so refuse at once one that is past the limit on rows."""
        runs = _Thinned(_RUN, min(_ROWS, _CELLS // len(table.header)))
        stretches = _Thinned(_STRETCH, min(_ROWS_KEPT, _CELLS_KEPT // len(table.header)))
        rows, self.rows_in_table = table.rows(), 0
        while run := list(islice(rows, _RUN)):
            runs.add(run, self.rows_in_table)
            stretches.add(run, self.rows_in_table)
            self.rows_in_table += len(run)
        self.stretches = stretches.kept
        """Longer runs, on which other readings can be tried."""
        top, width = runs.kept[0][:_PREVIEW_ROWS] if runs.kept else [], len(table.header)
        self.delimiter = table.delimiter
        self.preview = Preview(
            header=table.names,
            rows=[[cell.strip()[:LONGEST] for cell in cells[:width]] for _, cells in top],
            lines=[line for line, _ in top],
        )
        kept = [
            cells
            for run in runs.kept
            for _, cells in run
            if list(cells) != table.header and not is_total(cells)
        ]
        self.size = len(kept)
        self.date_reader = DateReader()
        self.dates: dict[tuple[Column, ...], Floats] = {}
        """What the reader made of the columns that have been read as dates."""
        self.columns = [
            Column(position, written, name, [cells[position] for cells in kept])
            for position, (written, name) in enumerate(zip(table.header, table.names, strict=True))
        ]


def pair_codes(a: Integers, b: Integers) -> Integers:
    """Give each row a number, which rows share that share both their codes."""
    return np.unique(a * (b.max() + 1) + b, return_inverse=True)[1]


def is_within(fine: Integers, coarse: Integers) -> bool:
    """Tell whether each code of one column goes with a single code of another, but for slips."""
    return bool(pair_codes(fine, coarse).max() + 1 <= 1.05 * (fine.max() + 1))
