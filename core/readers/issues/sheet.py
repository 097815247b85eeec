"""A table with its role and its columns, and the numbers in its cells."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from ...errors import InvalidInputError, WorkLimitError
from ...kernels import Floats
from ...plans import checkpoint
from ...validation import quoted
from ..tables import Column, Row, Table, decimal_mark, find_columns, is_blank, read_number, tidy
from ..tables.stock import settle_price
from .days import readings_of
from .headings import ISSUE_FIELDS, ITEM_FIELDS
from .movements import are_sap_types
from .periods import periods_in
from .results import Role, StoreroomOptions

_SAMPLE = 200
_TITLES: dict[Role | None, str] = {
    "issues": "the issues",
    "items": "the item list",
    "periods": "the table",
}
_ONLY_IN_ITEM_LISTS = {"min", "max", "on_hand", "on_order", "pack_size", "min_order", "lead_time"}


def is_header(cells: list[str]) -> bool:
    """Tell whether a row names the item and something about it."""
    found = find_columns(cells[:100], ITEM_FIELDS) | find_columns(cells[:100], ISSUE_FIELDS)
    return ("name" in found or "description" in found) and (
        len(found) > 1 or bool(periods_in(cells))
    )


class Sheet:
    """One table of a file. Its `role` is None if it holds neither items nor issues."""

    def __init__(self, table: Table, file: int, options: StoreroomOptions) -> None:
        self.table, self.file, self._options = table, file, options
        self.periods = periods_in(table.header)
        self.role: Role | None = None  # For the `title` of a refusal that comes first.
        self.role = self._role()
        self.columns = self._columns_as(self.role or "items")
        if self.role:
            settle_price(self.columns, self.sample)
        named = [each.partition("=")[0].strip() for each in options.issue_columns or ()]
        if self.role == "issues" and "movement_type" not in named:
            self._find_sap_types()

    def _find_sap_types(self) -> None:
        """Know SAP's movement types by their cells, since their header has many spellings."""
        read = {column.position for column in self.columns.values()}
        for at in sorted(set(range(len(self.table.header))) - read):
            if are_sap_types([row[at] for _, row in self.sample]):
                self.columns["movement_type"] = self._column(at)
                return

    def _column(self, position: int) -> Column:
        return Column(position, self.table.names[position], None, 1, False, False)

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows."""
        return list(islice(self.rows(), _SAMPLE))

    def _role(self) -> Role | None:
        as_items, as_issues = self._columns_as("items"), self._columns_as("issues")
        if "name" in as_items and self.periods:
            return "periods"
        if {"name", "date"} <= as_issues.keys() and self._holds_dates(as_issues["date"]):
            names = [row[as_issues["name"].position] for _, row in self.sample]
            repeats = len(set(names)) < 0.9 * len(names)
            is_a_list = _ONLY_IN_ITEM_LISTS & as_items.keys() or "since" in as_items
            if "price" in as_items:  # A stock count has a date and a quantity too.
                dates = {row[as_issues["date"].position] for _, row in self.sample}
                is_a_list = is_a_list or (len(dates) == 1 < len(names))
            if repeats or (as_issues.keys() & {"quantity", "movement_type"} and not is_a_list):
                return "issues"
        return "items" if "name" in as_items and len(as_items) > 1 else None

    def _holds_dates(self, column: Column) -> bool:
        cells = [row[column.position] for _, row in self.sample]
        return 2 * np.isfinite(readings_of(cells)).any(1).sum() > len(cells) or bool(
            periods_in(cells)
        )

    def _columns_as(self, role: Role) -> dict[str, Column]:
        """Use the columns that were named, if this table has them."""
        option, fields = (
            ("issue_columns", ISSUE_FIELDS) if role == "issues" else ("columns", ITEM_FIELDS)
        )
        header = self.table.names if not any(self.table.header) else self.table.header
        chosen = [each for each in getattr(self._options, option) or () if has_column(header, each)]
        try:
            columns = find_columns(header, fields, chosen)
        except InvalidInputError as fault:
            raise InvalidInputError(fault.detail, option) from None
        if self.periods and role != "issues":
            columns = {
                f: each for f, each in columns.items() if each.position not in self.periods.cells
            }
        if "name" not in columns and "description" in columns:
            columns["name"] = columns.pop("description")
        if "name" not in columns and self.periods and 0 not in self.periods.cells:
            columns["name"] = self._column(0)
        return columns

    def rows(self) -> Iterator[Row]:
        """Read the rows. One past the limit is refused with its line."""
        line = 0
        try:
            for line, cells in self.table.rows():
                if line % 1_024 == 0:
                    checkpoint()
                yield line, cells
        except WorkLimitError as fault:
            detail = f"Row {line + 1} of {self.title}: {fault.detail}"
            raise WorkLimitError(detail, "rows", line + 1) from None

    @property
    def title(self) -> str:
        """What a message calls it."""
        if self.table.sheet:
            return f"the sheet {quoted(self.table.sheet)}"
        return _TITLES.get(self.role, f"file {self.file + 1}")

    def refusal(self, line: int, header: str, detail: str) -> InvalidInputError:
        """Return a refusal that points at a cell."""
        place = f"Row {line} of {self.title}, column {quoted(header)}"
        values = {"row": line, "column": header, "file": self.file, "sheet": self.table.sheet}
        return InvalidInputError(f"{place}: {detail}", "rows", line, header, values=values)

    def numbers(self, cells: Sequence[str]) -> Floats:
        """Read many cells, of which few differ. A blank is NaN, and other text is infinite."""
        distinct = set(cells)
        mark = decimal_mark(distinct, self.table.delimiter)

        def number(cell: str) -> float:
            value = read_number(cell, mark)
            return math.inf if math.isnan(value) and not is_blank(cell) else value

        known = {cell: number(cell) for cell in distinct}
        return np.fromiter(map(known.__getitem__, cells), float, len(cells))


def has_column(header: Sequence[str], choice: str) -> bool:
    """Tell whether a header has the column that `field=header` names. Any has none at all."""
    name = tidy(choice.partition("=")[2]).casefold()
    return not name or name in (tidy(each).casefold() for each in header)
