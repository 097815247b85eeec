"""From the rows of a parts list to the parts of a site."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from ...errors import InvalidInputError, WorkLimitError
from ...plans import checkpoint
from ...records import Notice, TimeUnit
from ...site.records import MOST_PARTS, Part, is_needed, listed
from ...validation import dotted, quoted, validated
from ..tables import Limits, Row, Table, key, read_tables
from ..tables.cells import folded
from .cells import Cells
from .columns import Column, find_columns, is_header
from .results import PartsList, PartsListOptions

MOST_ROWS = 4 * MOST_PARTS

_ONLY_FLEET = "fleet"
_VENDORS = ("vendor", "supplier", "oem", "external", "outside", "contractor", "manufacturer")
_TOTALS = re.compile(r"(grand |sub)?totals?:?|sum", re.I)
_TURNAROUND = re.compile(r"tat|turn|lead", re.I)
_IN_BLOCKS = {
    "mean_life": ("failure", "mean_time"),
    "failure_rate": ("failure", "rate"),
    "repair_time": ("repair", "mean_time"),
    "repair_rate": ("repair", "rate"),
    "repair_scv": ("repair", "scv"),
    "repair_distribution": ("repair", "distribution"),
    "crew": ("repair", "crew"),
}
"""Where a column goes in a `Part`, if not under its own name."""
_CAUSES = ("mean_life", "failure_rate", "outside_demand")


@dataclass
class _Listing:
    """What the rows with one name say together."""

    first: Row
    values: dict[str, str | float] = field(default_factory=dict)
    quantities: dict[str, float] = field(default_factory=dict)
    rows: dict[tuple[str | int, ...], Row] = field(default_factory=dict)
    """The row that gave each field, and each entry of `fitted`."""


def read_parts(
    file: bytes,
    *,
    time_unit: TimeUnit | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> PartsList:
    """Read the parts of a site from a CSV file or a workbook, with a row for each part.

    Args:
        file: The file's bytes.
        time_unit: The unit of the result, and of times whose header names none. Default: hour.
        columns: The header of each field that is not recognised, such as `{"price": "Preis"}`.
        sheet: The sheet of a workbook. Default: the one with the most columns recognised.
        encoding: That of a text file. Default: detected.

    Returns:
        The parts, and the names of the fleets and crews that they refer to.

    Raises:
        InvalidInputError: The file cannot be read. Its `path` is ("rows", row, header) for a cell.
    """
    chosen = [f"{name}={header}" for name, header in (columns or {}).items()]
    options = validated(
        PartsListOptions, time_unit=time_unit, columns=chosen, sheet=sheet, encoding=encoding
    )
    return read_parts_list(file, options, Limits())


def read_parts_list(file: bytes, options: PartsListOptions, limits: Limits) -> PartsList:
    """Do as `read_parts` does, within the `limits`."""
    tables = read_tables(file, limits, is_header, sheet=options.sheet, encoding=options.encoding)
    table = max(tables, key=lambda each: len(find_columns(each.header)))
    columns = _columns_of(table, options.columns or ())
    rows = list(islice(table.rows(), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise WorkLimitError(f"The list has more than the limit of {MOST_ROWS:,} rows.")
    time_unit = options.time_unit or "hour"
    cells = Cells(rows, columns, table.delimiter, time_unit)
    parts = [_part(each, cells, columns) for each in _listings(rows, cells, len(table.header))]
    crews = dict.fromkeys(part.repair.crew for part in parts if part.repair and part.repair.crew)
    return PartsList(
        time_unit=time_unit,
        warnings=[
            *cells.notices(bool(options.time_unit)),
            *_notices(table, columns, parts),
            *_other_sheets(table, tables),
        ],
        fleets=list(dict.fromkeys(fitted.fleet for part in parts for fitted in part.fitted)),
        crews=list(crews),
        columns={name: column.header for name, column in columns.items()},
        parts=parts,
    )


def _columns_of(table: Table, chosen: Sequence[str]) -> dict[str, Column]:
    columns = find_columns(table.header, chosen)
    for fields, what in (
        (("name",), 'names the part, such as "Part"'),
        (_CAUSES, 'says how often a part fails, such as "MTBF (hours)" or "Demand per year"'),
    ):
        if not columns.keys() & fields:
            raise InvalidInputError(
                f"No column {what}. The headers are {listed(table.names, 20)}. Rename one, or "
                f"name it in columns, as {fields[0]}=its header.",
                "columns",
            )
    if not columns.keys() & _CAUSES[:2]:
        columns.pop("quantity", None)  # With nothing fitted, it counts something else.
    return columns


def _listings(rows: Sequence[Row], cells: Cells, width: int) -> list[_Listing]:
    """Gather the rows by name. A part may have a row for each fleet that it is fitted to."""
    listings: dict[str, _Listing] = {}
    spellings: dict[tuple[str, str], str] = {}

    def spelled_as_at_first(kind: str, name: str) -> str:
        return spellings.setdefault((kind, folded(name).removesuffix(".").rstrip()), name)

    for row in rows:
        checkpoint()
        if any(cell.strip() for cell in row[1][width:]):
            raise cells.refusal(row, "", "It has more cells than the header. Quote any comma.")
        if _TOTALS.fullmatch(name := cells.text(row, "name")):
            continue
        values = cells.values(row)
        if not name:
            if values.keys() & _CAUSES or cells.text(row, "fleet"):
                raise cells.refusal(row, "name", "The part has no name.")
            continue
        if "crew" in values:
            values["crew"] = spelled_as_at_first("crew", str(values["crew"]))
        listing = listings.setdefault(name, _Listing(row))
        fleets = [spelled_as_at_first("fleet", fleet) for fleet in cells.fleets(row)]
        _add_fleets(listing, row, fleets, cells)
        _add_values(listing, row, values, cells)
    if not listings:
        raise InvalidInputError("The list has a header, but no parts below it.")
    if len(listings) > MOST_PARTS:
        raise WorkLimitError(f"The list has more than the limit of {MOST_PARTS:,} parts.")
    return list(listings.values())


def _add_fleets(listing: _Listing, row: Row, fleets: list[str], cells: Cells) -> None:
    if not fleets and row is not listing.first:
        detail = f"Row {listing.first[0]} lists this part too. Give each part its own name."
        raise cells.refusal(row, "name", detail)
    quantities = [cells.number(row, "quantity", each) for each in cells.entries(row, "quantity")]
    names = fleets or [""]
    if len(quantities) not in (0, 1, len(names)):
        detail = f"There are {len(quantities)} quantities for {len(fleets)} fleets."
        raise cells.refusal(row, "quantity", detail)
    for fleet, quantity in zip(names, (quantities or [1]) * len(names), strict=False):
        if fleet in listing.quantities:
            detail = f"The part is listed for {quoted(fleet)} already. Add up the quantities."
            raise cells.refusal(row, "fleet", detail)
        listing.rows["fitted", len(listing.quantities)] = row
        listing.quantities[fleet] = quantity


def _add_values(listing: _Listing, row: Row, values: dict[str, str | float], cells: Cells) -> None:
    for name, value in values.items():
        first = listing.rows.setdefault((name,), row)
        if listing.values.setdefault(name, value) != value:
            raise cells.refusal(
                row,
                name,
                f"Row {first[0]} has {quoted(cells.text(first, name))} for the same part. The rows "
                "of one part may differ only in fleet and quantity.",
            )


def _part(listing: _Listing, cells: Cells, columns: Mapping[str, Column]) -> Part:
    checkpoint()
    values = dict(listing.values)
    if key(str(values.get("crew"))) in _VENDORS:
        del values["crew"]
    if not (values.get("repair_time") or values.get("repair_rate") or values.get("crew")):
        values = {name: v for name, v in values.items() if not name.startswith("repair_")}
    fields: dict[str, Any] = {}
    for name, value in values.items():
        block, inner = _IN_BLOCKS.get(name, ("", name))
        place = fields.setdefault(block, {}) if block else fields
        place[inner] = str(value).lower() if inner == "distribution" else value
    unnamed = _ONLY_FLEET if "failure" in fields and "fleet" not in columns else ""
    fitted = [{"fleet": fleet or unnamed, "quantity": n} for fleet, n in listing.quantities.items()]
    if any(each["fleet"] for each in fitted):
        fields["fitted"] = fitted
    try:
        return validated(Part, **fields)
    except InvalidInputError as fault:
        name = _column_at(fault.path, columns)
        row = listing.rows.get(fault.path[:2]) or listing.rows.get((name,), listing.first)
        detail = fault.detail.replace(f"{dotted(fault.path)} is", "It is", 1)
        raise cells.refusal(row, name, detail) from None


def _column_at(path: tuple[str | int, ...], columns: Mapping[str, Column]) -> str:
    """Find the field whose column holds what a path into a `Part` leads to."""
    if path[0] == "fitted":
        return "quantity" if path[-1] == "quantity" else "fleet"
    inside = (name for name, place in _IN_BLOCKS.items() if place[: len(path)] == path)
    return next((name for name in inside if name in columns), str(path[0]))


def _notices(table: Table, columns: Mapping[str, Column], parts: list[Part]) -> Iterator[Notice]:
    read = {column.position for column in columns.values()}
    if unread := [name for i, name in enumerate(table.header) if name.strip() and i not in read]:
        yield Notice(
            code="columns_ignored",
            message=f"These columns were not read: {listed(unread, 20)}. To have one read, name "
            "it in columns.",
        )
    if idle := [part.name for part in parts if not is_needed(part)]:
        yield Notice(
            code="never_needed",
            message=f"Nothing says that these parts fail or are asked for: {listed(idle)}. No "
            "spares will be planned for them.",
        )
    if "crew" not in columns and any(part.repair for part in parts):
        yield Notice(
            code="no_crews",
            message="No column names a crew, so each repair is taken to be a vendor's, in "
            'calendar time and with no queue. If your own people repair, add a column "Crew".',
        )
    header = columns["repair_time"].header if "repair_time" in columns else ""
    if _TURNAROUND.search(header) and any(part.repair and part.repair.crew for part in parts):
        yield Notice(
            code="turnaround_as_work",
            message=f"{quoted(header)} was read as a crew's hands-on time. If it includes waiting "
            "and nights, give the hands-on time instead, or the crew will look too busy.",
        )
    both = [part.name for part in parts if part.fitted and part.outside_demand]
    if both and not re.search("outside|external", header := columns["outside_demand"].header, re.I):
        yield Notice(
            code="demand_added",
            message=f"{quoted(header)} was read as demand from outside the fleets, on top of the "
            f"fleets' own failures, for {listed(both)}. If it counts those same failures, leave "
            "the column out.",
        )


def _other_sheets(table: Table, tables: list[Table]) -> Iterator[Notice]:
    if others := [each.sheet for each in tables if each is not table and is_header(each.header)]:
        yield Notice(
            code="other_sheets",
            message=f"Only the sheet {quoted(table.sheet)} was read, though {listed(others)} may "
            "list parts too. Set sheet to read another.",
        )
