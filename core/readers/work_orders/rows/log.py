"""A file whose columns are settled: its rows, their assets, and which of them are breakdowns."""

import numpy as np

from ....fitting import Mask
from ....kernels import Floats
from ...tables import Table
from ...tables.cells import NOTHING, plain
from ...tables.durations import read_durations
from ..columns.cell_words import has_value, is_cancelled, is_closed, is_total
from ..columns.find import Columns, no_rows
from ..columns.roles import ROLES, STEPS, Roles
from ..reading import Layout
from .assets import NO_ASSET, Assets
from .cells import Cells, Labels
from .ledger import Ledger
from .work_types import WorkTypes, row_filter


class Log:
    """Everything that is read of one table."""

    def __init__(self, table: Table, roles: Roles, columns: Columns) -> None:
        if not roles.sample.preview.rows:
            raise no_rows(roles)
        labelled = [column for role in ROLES if role not in STEPS for column in roles[role]]
        labelled += [*(each.column for each in columns.work_types), *columns.statuses]
        labelled += columns.closings
        self._columns = columns
        self.layout: Layout = roles.layout or "outages"
        dated = [roles[step] for step in STEPS if roles[step]]
        self.roles, self.options, self.traits = roles, roles.options, columns.traits
        self.cells = Cells(table, labelled + columns.traits, dated, columns.reported_at)
        if named := self.labels("asset"):  # A subtotal may have a date.
            self.cells.is_total |= named.where(lambda name: is_total([name]))
        self.ledger = Ledger(self.cells.lines)
        self.work_types = WorkTypes(columns.work_types, self.cells, self.options.breakdown_values)
        names = [self.cells.labels[column] for column in roles["asset"]]
        self.assets = Assets(names, self.labels("group"), len(self.cells.lines))
        self.cancelled: Mask = np.zeros(len(self.cells.lines), bool)
        self.filters = list(self.work_types.filters)
        for column in columns.statuses:
            labels = self.cells.labels[column]
            cancelled = labels.where(is_cancelled)
            self.cancelled |= cancelled
            self.filters.append(row_filter(column, "status", labels, ~cancelled, self.cells))

    def labels(self, role: str) -> Labels | None:
        """Return the rows of a role's column, if it has one."""
        column = self.roles.one(role)
        return self.cells.labels[column] if column else None

    def are_closed(self, rows: Mask) -> Mask:
        """Tell which of some rows are closed orders, by their status or a date of closing."""
        closed = np.zeros(len(rows), bool)
        tests = ((self._columns.statuses, is_closed), (self._columns.closings, has_value))
        for columns, test in tests:
            for column in columns:
                closed[rows] |= self.cells.labels[column].pick(rows).where(test)
        return closed

    def skip_headers_and_totals(self) -> None:
        """Leave out the rows that are no record at all."""
        self.ledger.skip("repeated_header", self.cells.repeats_header)
        self.ledger.skip("total", self.cells.is_total)

    def skip_other_work(self) -> None:
        """Leave out the rows that are by design no breakdown."""
        self.skip_headers_and_totals()
        self.work_types.skip_planned(self.ledger)
        self.ledger.skip("cancelled", self.cancelled)
        self.work_types.skip_others(self.ledger)

    def skip_unnamed(self) -> None:
        """Leave out the rows that name no asset."""
        self.ledger.skip("no_asset", self.assets.codes == NO_ASSET)

    def read_durations(self, needed: bool) -> Floats:
        """Return each row's duration in seconds, or NaN. Leave out those that cannot be read.

        An empty one is left out too if it is `needed`.
        """
        [column] = self.roles["duration"]
        labels, unit = self.cells.labels[column], self.roles.duration_unit
        by_text = read_durations(labels.texts, column.written, unit, self.roles.sample.delimiter)
        seconds: Floats = by_text[labels.codes]
        is_empty = not needed and labels.where(lambda text: bool(NOTHING.fullmatch(plain(text))))
        unreadable = (
            (np.isnan(seconds) & ~np.asarray(is_empty)) | (seconds < 0)
        ) & self.ledger.used
        self.ledger.skip(
            "unreadable_duration", unreadable, self.cells.example(unreadable, [column])
        )
        return seconds
