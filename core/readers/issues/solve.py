"""From a storeroom's files to its items and their records."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ...errors import InvalidInputError
from ...plans import checkpoint
from ...records import SECONDS, Notice, TimeUnit
from ...storeroom.records import Item, Storeroom
from ...validation import check_known, listed, quoted, validated
from ..tables import Limits, Source, read_tables, tidy
from .dated import read_dated
from .days import date_of
from .findings import Findings
from .item_list import Entry, identity, item_rows, read_entries
from .ledger import Ledger, from_periods, net_issues
from .results import MovementType, StoreroomFiles, StoreroomOptions, TableRead
from .sheet import Sheet, has_column, is_header

MOST_FILES = 20
_FIRST_ROWS, _LONGEST_CELL = 3, 40


def read_storeroom(
    *files: Source,
    time_unit: TimeUnit | None = None,
    columns: Mapping[str, str] | None = None,
    issue_columns: Mapping[str, str] | None = None,
    issue_types: Sequence[str] | None = None,
    return_types: Sequence[str] | None = None,
    default_price: float | None = None,
    default_lead_time: float | None = None,
    observed_from: datetime.date | str | None = None,
    observed_to: datetime.date | str | None = None,
    date_order: str | None = None,
    sheets: Sequence[str] | None = None,
    encoding: str | None = None,
) -> StoreroomFiles:
    """Read a storeroom from its item list and its record of issues.

    Args:
        files: Paths, open files, bytes or frames, in any order. They hold one table with a column
            for each month or week, or an item list and dated issues, or the issues alone.
        time_unit: That of the result. Default: month or week for a table of those, and else day.
        columns: The header of each field of an item that is not recognised.
        issue_columns: The same for the list of issues.
        issue_types: The movement types that are issues. Default: SAP's, and plain words.
        return_types: The movement types that take an issue back.
        default_price: For the items that have no price.
        default_lead_time: For the items that have no lead time.
        observed_from: The record's first day. Default: that of its first row.
        observed_to: The record's last day. Default: that of its last row.
        date_order: `dmy`, `mdy` or `ymd`. Default: the one that fits.
        sheets: The sheets of a workbook to read. Default: all that hold items or issues.
        encoding: That of a text file. Default: detected.

    Returns:
        The storeroom, the columns that were read, and what had to be assumed.

    Raises:
        InvalidInputError: A file cannot be read. Its `path` is ("rows", row, header) for a cell.
    """
    options = validated(
        StoreroomOptions,
        time_unit=time_unit,
        columns=[f"{name}={header}" for name, header in (columns or {}).items()],
        issue_columns=[f"{name}={header}" for name, header in (issue_columns or {}).items()],
        issue_types=issue_types,
        return_types=return_types,
        default_price=default_price,
        default_lead_time=default_lead_time,
        observed_from=observed_from,
        observed_to=observed_to,
        date_order=date_order,
        sheets=sheets,
        encoding=encoding,
    )
    return read_storeroom_files(files, options, Limits())


def read_storeroom_files(
    files: Sequence[Source], options: StoreroomOptions, limits: Limits
) -> StoreroomFiles:
    """Do as `read_storeroom` does, within the `limits`.

    A refusal's `values` hold the `tables` that were seen, so that their columns can be corrected.
    """
    sheets = _sheets(files, options, limits)
    try:
        return _read(sheets, options)
    except InvalidInputError as fault:
        fault.values["tables"] = [_described(each) for each in sheets[:MOST_FILES]]
        raise


def _read(sheets: list[Sheet], options: StoreroomOptions) -> StoreroomFiles:
    found = Findings()
    dated = [each for each in sheets if each.role == "issues"]
    wide, listing = (_fullest(sheets, role) for role in ("periods", "items"))
    if wide and dated:
        wide, listing = None, listing or wide  # The issues themselves say more than their totals.
    _check_options(options, sheets, dated)
    types: list[MovementType] = []
    prices = None
    if wide:
        rows = item_rows(wide)
        names = [tidy(row[wide.columns["name"].position]) for _, row in rows]
        source, ledger = wide, from_periods(wide, rows, names, options, found)
        found.rows[id(wide)] = len(rows)
    elif dated:
        source, (ledger, types, rows, prices) = dated[0], read_dated(dated, options, found)
    else:
        raise _no_record(sheets, listing)
    unit, order = options.time_unit or ledger.window.unit, options.date_order
    entries = read_entries(source, rows, unit, order, found)
    for entry, price in zip(entries, () if prices is None else prices.tolist(), strict=False):
        if not math.isnan(price):
            entry.fields.setdefault("price", float(f"{price:.6g}"))
    owners = np.arange(len(entries))
    if listing:
        own = read_entries(listing, item_rows(listing), unit, order, found)
        found.rows[id(listing)] = len(own)
        entries, owners = own, _matched(entries, own, ledger, found)
    storeroom = _storeroom(entries, owners, ledger, unit, options, found)
    used = [each for each in sheets if id(each) in found.rows]
    return StoreroomFiles(
        time_unit=unit,
        warnings=[*found.notices(unit, bool(options.time_unit)), *_notices(sheets, used, types)],
        columns=_headers(wide) | _headers(listing),
        issue_columns=_headers(dated[0] if dated else None),
        tables=[TableRead(**_described(each), rows=found.rows[id(each)]) for each in used],
        movement_types=types[:100],
        issues=sum(len(item.issues.times) for item in storeroom.items if item.issues),
        storeroom=storeroom,
    )


def _sheets(files: Sequence[Source], options: StoreroomOptions, limits: Limits) -> list[Sheet]:
    if not 0 < len(files) <= MOST_FILES:
        raise InvalidInputError(f"Give from 1 to {MOST_FILES} files, not {len(files):,}.")
    tables = [
        (index, table)
        for index, file in enumerate(files)
        for table in read_tables(file, limits, is_header, encoding=options.encoding)
    ]
    if wanted := options.sheets:
        if not (names := [table.sheet for _, table in tables if table.sheet]):
            raise InvalidInputError("No file is a workbook. Leave out sheets.", "sheets")
        for name in wanted:
            check_known(name, names, "sheet", "sheets")
        tables = [(index, table) for index, table in tables if table.sheet in ("", *wanted)]
    return [Sheet(table, index, options) for index, table in tables]


def _fullest(sheets: Sequence[Sheet], role: str) -> Sheet | None:
    having = [each for each in sheets if each.role == role]
    return max(having, key=lambda each: len(each.columns), default=None)


def _check_options(options: StoreroomOptions, sheets: list[Sheet], dated: list[Sheet]) -> None:
    """Refuse an option that nothing would use."""
    headers = [name for each in sheets for name in (*each.table.header, *each.table.names)]
    for option in "columns", "issue_columns":
        for choice in getattr(options, option) or ():
            if not has_column(headers, choice):
                check_known(choice.partition("=")[2], dict.fromkeys(headers), "column", option)
    for option in "issue_types", "return_types":
        if getattr(options, option) and not any("movement_type" in each.columns for each in dated):
            detail = (
                "No column holds movement types. Name it as issue_columns=movement_type=HEADER."
            )
            raise InvalidInputError(detail, option)


def _no_record(sheets: Sequence[Sheet], listing: Sheet | None) -> InvalidInputError:
    if listing:
        return InvalidInputError(
            "This is an item list, with no record of issues. Send the issues with it, as a second "
            "file or sheet, or add a column for each month or week. If they are there, name their "
            "columns in issue_columns, as name=HEADER, date=HEADER and quantity=HEADER.",
            "issue_columns",
            code="issues_missing",
        )
    return InvalidInputError(
        "No table has items and their issues. The headers are "
        f"{listed(sheets[0].table.names, 20)}. "
        "Name the item's column in columns, as name=HEADER, or those of a list of issues in "
        "issue_columns, as name=HEADER, date=HEADER and quantity=HEADER.",
        "columns",
        code="not_a_storeroom",
    )


def _matched(
    recorded: list[Entry], entries: list[Entry], ledger: Ledger, found: Findings
) -> np.ndarray:
    """Find each recorded name in the item list, which takes any field that it lacks from there."""
    exact = {entry.fields["name"]: index for index, entry in enumerate(entries)}
    alike = {identity(name): index for name, index in exact.items()}
    was_issued = np.bincount(ledger.item, minlength=len(recorded)) > 0
    owners = np.array([exact.get(name, alike.get(identity(name), -1)) for name in ledger.names])
    if (owners[was_issued] < 0).all():
        raise InvalidInputError(
            f"No item of the issues, such as {quoted(ledger.names[0])}, is in the item list, which "
            f"has names such as {quoted(next(iter(exact)))}. Name the columns that match, as "
            "name=HEADER in columns and issue_columns.",
            "columns",
            code="no_common_items",
            values={"issued": ledger.names[0], "listed": next(iter(exact))},
        )
    for entry, owner, counts in zip(recorded, owners.tolist(), was_issued, strict=True):
        if owner >= 0:
            entries[owner].fields = entry.fields | entries[owner].fields
        elif counts:
            found.add("unknown_items", entry.fields["name"], entry.line)
    return owners


def _storeroom(
    entries: list[Entry],
    owners: np.ndarray,
    ledger: Ledger,
    unit: TimeUnit,
    options: StoreroomOptions,
    found: Findings,
) -> Storeroom:
    window = ledger.window
    scale = SECONDS[window.unit] / SECONDS[unit]
    records = net_issues(ledger, owners[ledger.item], len(entries), found)
    shown = np.zeros(len(entries))
    shown[owners[owners >= 0]] = ledger.since[owners >= 0]
    items: list[Item] = []
    for entry, (times, quantities), first in zip(entries, records, shown.tolist(), strict=True):
        checkpoint()
        _fill_in(entry, options, found)
        # A receipt within a lead time of the start may replace an issue from before it.
        if not window.has_periods and first * scale <= 1.5 * entry.fields.get("lead_time", 0):
            first = 0
        if not math.isnan(days := entry.since - window.first_day):
            first = days * SECONDS["day"] / SECONDS[window.unit] // 1
        since = max(min(first, *times[:1], window.length - 1), 0) * scale
        issues = {"times": [time * scale for time in times], "quantities": quantities}
        if times or since:
            entry.fields["issues"] = issues | ({"since": since} if since else {})
        items.append(entry.item())
    record: dict[str, object] = {"length": window.length * scale}
    record |= {"period": scale} if window.has_periods else {}
    record |= {} if math.isnan(window.first_day) else {"starts_on": date_of(window.first_day)}
    try:
        return validated(Storeroom, time_unit=unit, record=record, items=items)
    except InvalidInputError as fault:
        entry = entries[int(fault.path[1])]
        column = entry.sheet.columns.get(str(fault.path[2]), entry.sheet.columns["name"])
        raise entry.sheet.refusal(entry.line, column.header, fault.detail) from None


def _fill_in(entry: Entry, options: StoreroomOptions, found: Findings) -> None:
    fields, name = entry.fields, entry.fields["name"]
    if fields.get("lead_time") == 0:
        found.add("zero_lead_time", name, entry.line)
    for field, default, if_none, if_used in (
        ("price", options.default_price, "price_missing", "default_price_used"),
        ("lead_time", options.default_lead_time, "lead_time_missing", "default_lead_time_used"),
    ):
        if field not in fields:
            fields |= {} if default is None else {field: default}
            found.add(if_none if default is None else if_used, name, entry.line)


def _headers(sheet: Sheet | None) -> dict[str, str]:
    return {field: column.header for field, column in sheet.columns.items()} if sheet else {}


def _described(sheet: Sheet) -> dict[str, Any]:
    table, periods = sheet.table, sheet.periods if sheet.role == "periods" else None
    return {
        "role": sheet.role,
        "file": sheet.file,
        "sheet": table.sheet,
        "header": table.names,
        "columns": _headers(sheet),
        "period_columns": periods.cells.tolist() if periods else [],
        "first_rows": [
            [cell[:_LONGEST_CELL] for cell in cells[: len(table.names)]]
            for _, cells in islice(table.rows(), _FIRST_ROWS)
        ],
    }


def _notices(sheets: list[Sheet], used: list[Sheet], types: list[MovementType]) -> Iterator[Notice]:
    for sheet in used:
        read = {column.position for column in sheet.columns.values()}
        read.update(sheet.periods.cells.tolist() if sheet.periods else ())
        if unread := [
            name for at, name in enumerate(sheet.table.header) if name.strip() and at not in read
        ]:
            option = "issue_columns" if sheet.role == "issues" else "columns"
            yield Notice(
                code="columns_ignored",
                message=f"These columns of {sheet.title} were not read: {listed(unread, 20)}. To "
                f"have one read, name it in {option}.",
                path=option,
                values={"columns": unread[:100]},
            )
        if sheet.role == "issues" and "quantity" not in sheet.columns:
            yield Notice(
                code="quantities_assumed",
                message="No column of the issues holds a quantity, so each row counts as one unit. "
                "If one does, name it in issue_columns, as quantity=HEADER.",
                path="issue_columns",
            )
    if others := [
        s.table.sheet or f"file {s.file + 1}"
        for s in sheets
        if s not in used and (s.role or not s.table.sheet)
    ]:
        yield Notice(
            code="other_sheets",
            message=f"These tables were not read: {listed(others)}. One item list is read, with "
            "either one table of periods or all the lists of issues.",
            path="sheets",
            values={"others": others},
        )
    if left := [each for each in types if each.read_as == "other"]:
        yield Notice(
            code="movements_left_out",
            message=f"{sum(each.count for each in left):,} rows are neither issues, returns nor "
            f"receipts, and were left out. Their types are {listed([e.value for e in left], 10)}. "
            "If any is an issue, list all that are in issue_types.",
            path="issue_types",
            values={"types": [each.value for each in left[:100]]},
        )
