"""Reading lists with a row for each movement."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InvalidInputError
from ...kernels import Floats, Integers
from ...records import LARGEST_COUNT
from ..tables import Row, is_blank, tidy
from ..tables.stock import is_total
from .days import date_of, day_of, read_days
from .findings import Findings
from .item_list import check_room
from .ledger import Ledger, Window, period_window
from .movements import movement_types, signed
from .periods import labelled_periods, periods_of_days
from .results import MovementType, StoreroomOptions
from .sheet import Sheet

_FEWEST_PERIODS = 8
"""Fewer dates may all fall on one weekday by chance."""
_MOST_LABELS = 5_000
_STRAY_SHARE, _STRAY_DAYS = 0.01, 365
"""So few rows, so far from all the others, have mistyped dates."""


class DatedIssues(NamedTuple):
    """What some lists of movements hold."""

    ledger: Ledger
    movement_types: list[MovementType]
    latest: list[Row]
    """For each name, a row with the last cell that was filled in each column of the first list."""
    prices: Floats
    """Each name's amounts over its quantities, or NaN."""


def read_dated(sheets: Sequence[Sheet], options: StoreroomOptions, found: Findings) -> DatedIssues:
    """Read one list of movements, or several that continue each other."""
    first = sheets[0]
    lines, cells = _cells(sheets, found)
    tidied = {cell: tidy(cell) for cell in dict.fromkeys(cells["name"])}
    places = {name: at for at, name in enumerate(dict.fromkeys(tidied.values()))}
    item = np.array([places[tidied[cell]] for cell in cells["name"]], np.int64)
    quantity = first.numbers(cells["quantity"]) if "quantity" in cells else np.ones(len(item))
    types = movement_types(cells.get("movement_type", []), options)
    kinds = None
    if any(each.read_as == "issue" for each in types):
        kind_of = {each.value: each.read_as for each in types}
        by_cell = {cell: kind_of[tidy(cell)] for cell in set(cells["movement_type"])}
        kinds = np.array([by_cell[cell] for cell in cells["movement_type"]])
    else:
        types = [each.model_copy(update={"read_as": "issue"}) for each in types]
        found.unknown_types = [each.value for each in types if each.value]
    is_number = np.abs(quantity) <= LARGEST_COUNT
    units, is_receipt = signed(np.where(is_number, quantity, 0), kinds, found)
    time, window = _times(cells["date"], options, found, lines)
    counts = np.ones(len(item), bool) if kinds is None else (kinds == "issue") | (kinds == "return")
    found.skip("has no quantity", lines[counts & ~is_number])
    found.skip("has no date", lines[counts & is_number & np.isnan(time)])
    is_inside = (time >= 0) & (time < window.length)
    is_kept = is_inside & (units != 0)
    if not (units[is_kept] > 0).any():
        raise InvalidInputError(f"No row of {first.title} is an issue with a date and a quantity.")
    ledger = Ledger(
        names=list(places),
        lines=lines[np.unique(item, return_index=True)[1]].tolist(),
        item=item[is_kept],
        time=time[is_kept],
        units=units[is_kept],
        since=_first_receipts(item, time, is_receipt, len(places)),
        window=window,
    )
    amounts = first.numbers(cells["amount"]) if "amount" in cells else np.full(len(item), np.nan)
    is_priced = is_kept & np.isfinite(amounts)
    paid, bought = (
        np.bincount(item[is_priced], np.abs(each[is_priced]), len(places))
        for each in (amounts, units)
    )
    prices = np.where(paid > 0, paid / np.maximum(bought, 1e-9), np.nan)
    return DatedIssues(ledger, types, _latest(first, ledger, cells, item, time), prices)


def _cells(sheets: Sequence[Sheet], found: Findings) -> tuple[Integers, dict[str, list[str]]]:
    """Gather the rows that name an item, by field."""
    lines, cells = list[int](), {field: list[str]() for field in sheets[0].columns}
    for index, sheet in enumerate(sheets):
        if sheet.sample in (earlier.sample for earlier in sheets[:index]):
            raise InvalidInputError("Two lists of issues begin with the same rows. Send each once.")
        if lacking := cells.keys() - sheet.columns.keys() & {"quantity", "movement_type"}:
            raise InvalidInputError(
                f"One list of issues has a column for {min(lacking)}, and another has none. Export "
                "them alike.",
                "issue_columns",
            )
        places = [
            (cells[f].append, each.position) for f, each in sheet.columns.items() if f in cells
        ]
        name_at, date_at = sheet.columns["name"].position, sheet.columns["date"].position
        nameless, count = [], 0
        for line, row in sheet.rows():
            count += 1
            name, has_date = row[name_at].strip(), row[date_at].strip()
            if not name or (not has_date and is_total(name)):
                nameless += [line] * bool(has_date)
                continue
            lines.append(line)
            for append, at in places:
                append(row[at])
        for column in cells.values():
            column += [""] * (len(lines) - len(column))
        found.skip("names no item", np.array(nameless, np.int64))
        found.rows[id(sheet)] = count
    return np.array(lines, np.int64), cells


def _times(
    cells: list[str], options: StoreroomOptions, found: Findings, lines: Integers
) -> tuple[Floats, Window]:
    """Return each row's time, and the window that they cover.

    Dates that are all months, or all one day of the week, are those of totals by period.
    """
    labels = list(dict.fromkeys(cells))
    periods = labelled_periods(labels) if len(labels) < _MOST_LABELS else None
    if periods and 2 * len(periods.cells) > len(labels):
        number_of = {
            labels[at]: number for at, number in zip(periods.cells, periods.numbers, strict=True)
        }
        numbers = np.array([number_of.get(cell, math.nan) for cell in cells])
    else:
        days = _without_strays(read_days(cells, options.date_order), options, found, lines)
        is_dated = np.isfinite(days)
        if not is_dated.any():
            raise InvalidInputError("No date of the issues can be read.", "issue_columns")
        periods = periods_of_days(days[is_dated], np.flatnonzero(is_dated), _FEWEST_PERIODS)
        if not periods:
            start, end = _day_window(days[is_dated], options)
            return days - start, Window(end + 1 - start, "day", False, start)
        numbers = np.where(np.isinf(days), -math.inf, math.nan)
        numbers[is_dated] = periods.numbers
    used = int(periods.numbers.min()), int(periods.numbers.max())
    first, window = period_window(periods, used, options)
    return numbers - first, window


def _without_strays(
    days: Floats, options: StoreroomOptions, found: Findings, lines: Integers
) -> Floats:
    """Make infinite the few dates that would stretch the record by years with nothing in them."""
    known = np.sort(days[np.isfinite(days)])
    low, high = -math.inf, math.inf
    for at in np.flatnonzero(np.diff(known) > _STRAY_DAYS):
        if at + 1 <= _STRAY_SHARE * len(known) and not options.observed_from:
            low = known[at + 1]
        elif len(known) - at - 1 <= _STRAY_SHARE * len(known) and not options.observed_to:
            high = min(high, known[at])
    is_stray = (days < low) | (days > high)
    found.skip("is dated over a year from all the others", lines[is_stray])
    return np.where(is_stray, math.inf, days)


def _day_window(days: Floats, options: StoreroomOptions) -> tuple[float, float]:
    start = day_of(options.observed_from) if options.observed_from else days.min()
    end = day_of(options.observed_to) if options.observed_to else days.max()
    if not ((days >= start) & (days <= end)).any():
        detail = (
            f"No row is left. The dates are from {date_of(days.min())} to {date_of(days.max())}."
        )
        raise InvalidInputError(detail, "observed_from" if options.observed_from else "observed_to")
    return float(start), float(end)


def _first_receipts(item: Integers, time: Floats, is_receipt: np.ndarray, count: int) -> Floats:
    """Return the time of each item's first movement if that is a receipt, and else 0."""
    first = np.full((2, count), np.inf)
    is_dated = np.isfinite(time)
    np.minimum.at(first, (is_receipt[is_dated].astype(int), item[is_dated]), time[is_dated])
    return np.where((first[1] <= first[0]) & np.isfinite(first[1]), first[1].clip(0), 0)


def _latest(
    sheet: Sheet, ledger: Ledger, cells: dict[str, list[str]], item: Integers, time: Floats
) -> list[Row]:
    for count, line in enumerate(ledger.lines, start=1):
        check_room(sheet, line, count)
    rows = [(line, [""] * len(sheet.table.header)) for line in ledger.lines]
    for (_, row), name in zip(rows, ledger.names, strict=True):
        row[sheet.columns["name"].position] = name
    order = np.argsort(np.nan_to_num(time), kind="stable")
    for field in sheet.columns.keys() - {"name", "date", "quantity", "movement_type", "amount"}:
        column, blanks = cells[field], set(filter(is_blank, set(cells[field])))
        pairs = zip(item[order].tolist(), map(column.__getitem__, order.tolist()), strict=True)
        for index, cell in {owner: cell for owner, cell in pairs if cell not in blanks}.items():
            rows[index][1][sheet.columns[field].position] = cell
    return rows
