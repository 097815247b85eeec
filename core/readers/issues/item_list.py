"""The fields of each item, from the cells of its row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import InvalidInputError, WorkLimitError
from ...records import SECONDS, TimeUnit
from ...storeroom.records import MOST_ITEMS, Item
from ...validation import dotted, quoted, validated
from ..tables import Row, decimal_mark, is_blank, read_duration, read_number, tidy
from ..tables.cells import folded
from ..tables.stock import CALENDAR_PER_WORKING_DAY, is_total, price_factor
from .days import read_days
from .findings import Findings
from .sheet import Sheet

_COUNTS = ("min", "max", "order_quantity", "on_hand", "on_order", "pack_size", "min_order")


@dataclass
class Entry:
    """An item, as far as it has been read."""

    sheet: Sheet
    line: int
    fields: dict[str, Any] = field(default_factory=dict)
    since: float = math.nan
    """The day on which the list says that it came into use."""

    def item(self) -> Item:
        """Check the fields, and refuse a fault by its cell."""
        try:
            return validated(Item, **self.fields)
        except InvalidInputError as fault:
            column = self.sheet.columns.get(str(fault.path[0]), self.sheet.columns["name"])
            detail = fault.detail.replace(f"{dotted(fault.path)} is", "It is", 1)
            raise self.sheet.refusal(self.line, column.header, detail) from None


def identity(name: str) -> str:
    """Spell a name as another export might have it: in any case, and without leading zeros."""
    return name.lstrip("0") or "0" if name.isdigit() else folded(name)


def item_rows(sheet: Sheet) -> list[Row]:
    """Return the rows of a list that have an item. An item may not have two."""
    name_at, header = sheet.columns["name"][:2]
    rows, lines = list[Row](), dict[str, int]()
    for line, cells in sheet.rows():
        name = tidy(cells[name_at])
        if is_total(name or next(filter(str.strip, cells), "")):
            continue
        if not name:
            if "lead_time" in sheet.columns and cells[sheet.columns["lead_time"].position].strip():
                raise sheet.refusal(line, header, "The item has no name.")
            continue
        if (first := lines.setdefault(name, line)) != line:
            detail = f"Row {first} lists {quoted(name)} too. Give each item one row."
            raise sheet.refusal(line, header, detail)
        if any(map(str.strip, cells[len(sheet.table.header) :])):
            raise sheet.refusal(line, header, "It has more cells than the header. Quote any comma.")
        rows.append((line, cells))
        check_room(sheet, line, len(rows))
    if not rows:
        raise InvalidInputError(f"There is a header in {sheet.title}, but no item below it.")
    return rows


def check_room(sheet: Sheet, line: int, items: int) -> None:
    """Refuse the first item past the limit."""
    if items > MOST_ITEMS:
        raise WorkLimitError(
            f"Row {line} of {sheet.title} is past the limit of {MOST_ITEMS:,} items. Plan the "
            "storeroom in parts.",
            *("rows", line),
        )


def read_entries(
    sheet: Sheet, rows: Sequence[Row], unit: TimeUnit, date_order: str | None, found: Findings
) -> list[Entry]:
    """Read the items' own fields, a column at a time."""
    entries = [Entry(sheet, line) for line, _ in rows]
    for name, column in sheet.columns.items():
        cells = [row[column.position] for _, row in rows]
        if name == "since":
            for entry, day in zip(entries, read_days(cells, date_order).tolist(), strict=True):
                entry.since = day
        elif values := _values(sheet, name, cells, unit, found):
            for entry, value, cell in zip(entries, values, cells, strict=True):
                if value == math.inf:
                    raise sheet.refusal(
                        entry.line, column.header, f"{quoted(cell)} is not a number."
                    )
                if value is not None:
                    entry.fields[name] = value
    for entry in entries:
        _settle(entry, found)
    return entries


def _values(
    sheet: Sheet, name: str, cells: Sequence[str], unit: TimeUnit, found: Findings
) -> list[Any]:
    """Return None for a blank, and infinity for what should be a number and is not."""
    if name in ("name", "description", "class"):
        longest = None if name == "name" else 200
        return [
            tidy(cell)[:longest] if name == "name" or not is_blank(cell) else None for cell in cells
        ]
    if name == "lead_time":
        numbers = _lead_times(sheet, cells, unit, found)
    elif name == "min_fill_rate":
        numbers = sheet.numbers([cell.strip().removesuffix("%") for cell in cells])
        numbers = np.where(numbers > 1, numbers / 100, numbers)
    elif name == "price":
        numbers = sheet.numbers(cells) * price_factor(sheet.columns[name])
    elif name in (*_COUNTS, "price_unit"):
        numbers = sheet.numbers(cells)
    else:
        return []
    if name in _COUNTS:
        numbers = np.floor(numbers) if name in ("on_hand", "on_order") else np.ceil(numbers)
    return [None if math.isnan(number) else number for number in numbers.tolist()]


def _lead_times(sheet: Sheet, cells: Sequence[str], unit: TimeUnit, found: Findings) -> Any:
    column, distinct = sheet.columns["lead_time"], set(cells)
    mark = decimal_mark(distinct, sheet.table.delimiter)
    size = column.seconds or SECONDS[unit]
    size *= CALENDAR_PER_WORKING_DAY if column.in_working_days else 1
    if not column.unit and any(read_number(cell, mark) > 0 for cell in distinct):
        found.without_unit = column.header

    def lead_time(cell: str) -> float:
        if is_blank(cell):
            return math.nan
        seconds = read_duration(cell, mark, size)
        return math.inf if math.isnan(seconds) else float(f"{seconds / SECONDS[unit]:.12g}")

    known = {cell: lead_time(cell) for cell in distinct}
    return np.array([known[cell] for cell in cells])


def _settle(entry: Entry, found: Findings) -> None:
    """Turn a stores system's habits into the model's fields."""
    fields = entry.fields
    for name in "pack_size", "min_order", "price_unit", "order_quantity", "min_fill_rate":
        if fields.get(name) == 0:  # A system's way to say none.
            del fields[name]
    if (units := fields.pop("price_unit", 1)) != 1 and "price" in fields:
        fields["price"] /= units
    low, high, lot = fields.get("min"), fields.get("max"), fields.pop("order_quantity", None)
    if low is not None and lot and not high:
        fields["max"] = low + lot
    elif low is not None and (high is None or high == 0 < low):
        fields["max"] = low + (low > 0)
        found.add("one_level", fields["name"], entry.line)
    elif low is None and high is not None:
        fields["min"] = max(high - (lot or 1), 0)
        found.add("one_level", fields["name"], entry.line)
