"""From a file to the parts of a site."""

from collections.abc import Mapping, Sequence
from itertools import islice

from ...errors import InvalidInputError, WorkLimitError
from ...records import TimeUnit
from ...site.records import MOST_PARTS
from ...validation import listed, validated
from ..tables import Column, Limits, Row, Source, Table, read_tables, take_units
from ..tables.stock import settle_price
from .cells import Cells
from .columns import CAUSES, is_header, part_columns
from .listings import Listings
from .notices import notices
from .other_kinds import other_kind
from .results import BadCellsError, PartsList, PartsListOptions

MOST_ROWS = 4 * MOST_PARTS


def read_parts(
    file: Source,
    *,
    time_unit: TimeUnit | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> PartsList:
    """Read the parts of a site from a table with a row for each part.

    Args:
        file: A path, an open file, a file's bytes, or a pandas or Polars frame.
        time_unit: The unit of the result, and of times whose header names none. Default: hour.
        columns: The header of each field that is not recognised, such as `{"price": "Preis"}`.
        sheet: The sheet of a workbook. Default: the one with the most columns recognised.
        encoding: That of a text file. Default: detected.

    Returns:
        The parts, and the names of the fleets and crews that they refer to.

    Raises:
        InvalidInputError: The file cannot be read. Its `path` is ("rows", row, header) for a cell,
            and its `faults` then list the other bad cells too.
    """
    chosen = [f"{name}={header}" for name, header in (columns or {}).items()]
    options = validated(
        PartsListOptions, time_unit=time_unit, columns=chosen, sheet=sheet, encoding=encoding
    )
    return read_parts_list(file, options, Limits())


def read_parts_list(file: Source, options: PartsListOptions, limits: Limits) -> PartsList:
    """Do as `read_parts` does, within the `limits`."""
    tables = read_tables(file, limits, is_header, sheet=options.sheet, encoding=options.encoding)
    table = max(tables, key=lambda each: len(part_columns(each.header)))
    rows = list(islice(table.rows(), MOST_ROWS + 1))
    columns = part_columns(table.header, options.columns or (), take_units(table.header, rows))
    settle_price(columns, rows)
    _check_columns(table, rows, columns)
    if len(rows) > MOST_ROWS:
        raise WorkLimitError(f"The list has more than the limit of {MOST_ROWS:,} rows.")
    cells = Cells(rows, columns, table.delimiter, options.time_unit or "hour")
    listings = Listings(rows, cells, table.header)
    if len(listings.by_name) > MOST_PARTS:
        raise WorkLimitError(f"The list has more than the limit of {MOST_PARTS:,} parts.")
    parts = listings.parts()
    if listings.faults:
        faults = sorted(listings.faults, key=lambda fault: fault.path[1])
        raise other_kind(table.header, rows, columns) or BadCellsError(faults)
    if not parts:
        raise InvalidInputError("The list has a header, but no parts below it.", code="no_rows")
    crews = dict.fromkeys(part.repair.crew for part in parts if part.repair and part.repair.crew)
    return PartsList(
        time_unit=cells.time_unit,
        warnings=list(notices(options, tables, table, cells, parts, listings.by_name)),
        fleets=list(dict.fromkeys(fitted.fleet for part in parts for fitted in part.fitted)),
        crews=list(crews),
        columns={name: column.header for name, column in columns.items()},
        parts=parts,
    )


def _check_columns(table: Table, rows: Sequence[Row], columns: Mapping[str, Column]) -> None:
    if not columns.keys() & CAUSES and (refusal := other_kind(table.header, rows, columns)):
        raise refusal
    for fields, what in (
        (("name",), 'names the part, such as "Part"'),
        (CAUSES, 'says how often a part fails, such as "MTBF (hours)" or "Demand per year"'),
    ):
        if not columns.keys() & fields:
            raise InvalidInputError(
                f"No column {what}. The headers are {listed(table.names, 20)}. Rename one, or "
                f"name it in columns, as {fields[0]}=its header.",
                "columns",
                code="missing_column",
                values={"fields": list(fields), "headers": table.names[:100]},
            )
