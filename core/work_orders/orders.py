"""From the rows of a table to work orders that are breakdowns."""

import unicodedata
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ..errors import InvalidInputError
from ..fitting import Moments
from ..kernels import Floats, Integers
from ..plans import checkpoint
from ..validation import quoted
from .clocks import Kind, Memo
from .columns import Columns, Row, Source, Table, key
from .dates import DateReader
from .limits import Limits
from .options import FitOptions
from .rows import Ledger
from .timestamps import Readings, settle_days, settle_moments
from .work_types import WorkTypes

_CELLS_AT_A_TIME = 4_000
_NO_ASSET = -1
_NO_NAMES = frozenset({"", "-", "null", "none", "n/a", "#n/a", "nan", "false", "\\n"})
_CANCELLED_STATUSES = ("can", "cancelled", "canceled")
_OTHER_WORK, _CANCELLED, _REPEATED_HEADER = 1, 2, 3
"""The marks of rows that are no breakdown."""


class Orders(NamedTuple):
    """Work orders, one to an entry. A time that is not given is NaN."""

    lines: Integers
    assets: Integers
    failed: Moments
    started: Moments
    restored: Moments

    def pick(self, which: Integers) -> "Orders":
        """Return some of the orders."""
        moments = (each.pick(which) for each in (self.failed, self.started, self.restored))
        return Orders(self.lines[which], self.assets[which], *moments)


def read_orders(
    table: Table, work_types: WorkTypes, options: FitOptions, limits: Limits
) -> tuple[Orders, Ledger]:
    """Read every row, and note those that are no breakdown or cannot be used."""
    reader, slices, count = _RowReader(table.columns, work_types), [], 0
    for rows in _slices(table):
        limits.check_rows(count := count + len(rows))
        slices.append(reader.read(rows))
    if not slices:
        raise InvalidInputError("The file has a header but no rows. Export at least a few months.")
    columns = [np.concatenate(parts) for parts in zip(*slices, strict=True)]
    lines, assets, marks = (column.astype(np.int64) for column in columns[:3])
    readings = [
        Readings(each[:, 0].astype(np.int64), each[:, 1].astype(np.int64), each[:, 2])
        for each in columns[3:]
    ]
    days = settle_days(reader.dates, readings, lines, options.date_order)
    for reading in readings:  # Planned work says nothing of how breakdowns are recorded.
        reading.kinds[marks > 0] = Kind.EMPTY
    failed, started, restored = moments = settle_moments(readings, days, options)

    ledger = Ledger(lines)
    ledger.skip("repeated_header", marks == _REPEATED_HEADER)
    work_types.skip_planned(ledger)
    ledger.skip("cancelled", marks == _CANCELLED)
    work_types.skip_others(ledger)
    ledger.skip("no_asset", assets == _NO_ASSET)
    unreadable = [
        (reading.kinds != Kind.EMPTY) & np.isnan(moment.times)
        for reading, moment in zip(readings, moments, strict=True)
    ]
    ledger.skip("unreadable_date", np.any(unreadable, axis=0), reader.example)
    ledger.skip("no_failure_time", np.isnan(failed.times))
    ledger.skip("restored_before_failure", restored.is_before(failed))
    return Orders(lines, assets, failed, started, restored), ledger


def _slices(table: Table) -> Iterator[list[Row]]:
    size = 1 + _CELLS_AT_A_TIME // len(table.columns.header)
    while rows := list(islice(table.rows, size)):
        checkpoint()
        yield rows


def _are_hours_and_minutes(times: list[str]) -> bool:
    """Tell 1305 for 13:05 from SAP's 001305, of which a spreadsheet drops the zeros."""
    given = [time for cell in times if (time := cell.strip())]
    return all(map(str.isdigit, given)) and max(map(len, given), default=0) in (3, 4)


class _RowReader:
    """Turns slices of rows into arrays, so that no text is held for long."""

    def __init__(self, columns: Columns, work_types: WorkTypes) -> None:
        self.dates = DateReader()
        self.example = ""
        """Of a date that cannot be read."""
        self._columns = columns
        self._assets: dict[str, int] = {}
        self._asset = Memo(self._new_asset)
        self._lacks_seconds: dict[int, bool] = {}
        self._key = Memo(key)
        self._work_types = work_types
        self._status = columns.find("status")

    def read(self, numbered: list[Row]) -> list[Floats]:
        """Return the lines, assets and marks, and the readings of each of the three moments."""
        columns, width = self._columns, len(self._columns.header)
        lines = np.array([line for line, _ in numbered], float)
        rows = [
            row if len(row) >= width else row + [""] * (width - len(row)) for _, row in numbered
        ]
        assets = np.array([self._asset[row[columns.asset]] for row in rows], float)
        marks = np.where(self._work_types.read(rows), _OTHER_WORK, 0.0)
        if (status := self._status) is not None:
            marks[[self._key[row[status]] in _CANCELLED_STATUSES for row in rows]] = _CANCELLED
        sources = (columns.failed_at, columns.repair_started_at, columns.restored_at)
        failed, started, restored = (self._readings(rows, source) for source in sources)
        if columns.reported_at:
            empty = np.flatnonzero(failed[:, 0] == Kind.EMPTY)
            failed[empty] = self._readings([rows[i] for i in empty], columns.reported_at)
        for index in np.flatnonzero(failed[:, 0] == Kind.UNREADABLE):
            column = columns.failed_at.column
            if key(rows[index][column]) == key(columns.header[column]):
                marks[index] = _REPEATED_HEADER
        for source, readings in zip(sources, (failed, started, restored), strict=True):
            unreadable = (readings[:, 0] == Kind.UNREADABLE) & (marks == 0) & (assets != _NO_ASSET)
            if source and not self.example and unreadable.any():
                index = unreadable.argmax()
                text = " ".join(rows[index][i].strip() for i in source if i is not None)
                self.example = f"Line {lines[index]:,.0f} has {quoted(text)}."
        return [lines, assets, marks, failed, started, restored]

    def _readings(self, rows: list[list[str]], source: Source | None) -> Floats:
        if source is None:
            return np.zeros((len(rows), 3))
        column, time_column = source
        if time_column is None:
            readings = map(self.dates.read, [row[column] for row in rows])
        else:
            times = [row[time_column] for row in rows]
            if self._lacks_seconds.setdefault(time_column, _are_hours_and_minutes(times)):
                times = [time and time.strip().zfill(4) + "00" for time in times]
            readings = map(self.dates.read_pair, [row[column] for row in rows], times)
        return np.fromiter(chain.from_iterable(readings), float, 3 * len(rows)).reshape(-1, 3)

    def _new_asset(self, cell: str) -> int:
        """Number the assets. Case, padding and a number's leading zeros make no difference."""
        name = " ".join(unicodedata.normalize("NFKC", cell[:200]).casefold().split())
        name = name.strip(" ='\"\0\u200b\ufeff")
        if name in _NO_NAMES:
            return _NO_ASSET
        if name.removesuffix(".0").isdigit():
            name = name.removesuffix(".0").lstrip("0")
        return self._assets.setdefault(name, len(self._assets))
