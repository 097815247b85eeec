"""What was assumed about a parts list, left out of it, or found missing."""

import re
from collections.abc import Iterator, Mapping, Sequence

from ...records import Notice
from ...site.records import Part, is_needed
from ...validation import listed, quoted
from ..tables import Table, is_error, tidy
from ..tables.headers import field_of, read_choices
from ..tables.units import unit_in
from .cells import Cells
from .columns import FIELDS, is_header
from .listings import Listing
from .results import PartsListOptions

_MOST_NAMES = 100
_TURNAROUND = re.compile(r"\br?tat\b|turn|lead|working day|d[eé]lai", re.I)


def notices(
    options: PartsListOptions,
    tables: Sequence[Table],
    table: Table,
    cells: Cells,
    parts: Sequence[Part],
    listings: Mapping[str, Listing],
) -> Iterator[Notice]:
    """Yield the warnings about a `table`, which is one of the file's `tables`."""
    read = {column.position for column in cells.columns.values()}
    unread = [
        name for at, text in enumerate(table.header) if at not in read and (name := tidy(text))
    ]
    named = read_choices(options.columns or (), table.header, FIELDS)
    yield from _assumptions(cells, is_unit_given=bool(options.time_unit))
    yield from _unread(unread, cells, {"name", *named})
    yield from _gaps(cells, parts, listings, [] if "lead_time" in named else unread)
    yield from _meanings(cells, parts)
    if others := [each.sheet for each in tables if each is not table and is_header(each.header)]:
        yield Notice(
            code="other_sheets",
            message=f"Only the sheet {quoted(table.sheet)} was read, though {listed(others)} may "
            "list parts too. Set sheet to read another.",
            path="sheet",
            values={"sheet": table.sheet, "others": others},
        )


def _assumptions(cells: Cells, is_unit_given: bool) -> Iterator[Notice]:
    if cells.without_unit and not is_unit_given:
        yield Notice(
            code="assumed_unit",
            message=f"These columns name no unit of time, so {cells.time_unit}s were assumed: "
            f'{listed(cells.without_unit)}. If that is wrong, write a header such as "Lead time '
            '(days)", or set time_unit.',
            path="time_unit",
            values={"unit": cells.time_unit, "headers": list(cells.without_unit)},
        )
    if headers := [cells.columns[field].header for field in cells.in_working_days]:
        yield Notice(
            code="working_days",
            message=f"Five working days were taken to be a week, in {listed(headers)}.",
            values={"headers": headers},
        )
    if cells.has_shares_under_percent:
        header = cells.columns["scrap_probability"].header
        yield Notice(
            code="assumed_shares",
            message=f"No number under {quoted(header)} is above 1, so 0.05 was read as 5%. If it "
            "means 0.05%, write the sign in the cell.",
            values={"header": header},
        )


def _unread(unread: list[str], cells: Cells, settled: set[str]) -> Iterator[Notice]:
    fields = {name: match[0] for name in unread if (match := field_of(name, FIELDS))}
    for field, column in cells.columns.items():
        if field not in settled and (rivals := [n for n in fields if fields[n] == field]):
            yield Notice(
                code="rival_columns",
                message=f"{quoted(column.header)} was read, though {listed(rivals)} could say the "
                "same thing. To have another read, name it in columns.",
                path="columns",
                values={"field": field, "header": column.header, "rivals": rivals},
            )
    if unread:
        yield Notice(
            code="columns_ignored",
            message=f"These columns were not read: {listed(unread, 20)}. To have one read, name "
            "it in columns.",
            path="columns",
            values={"headers": unread[:_MOST_NAMES]},
        )


def _gaps(
    cells: Cells, parts: Sequence[Part], listings: Mapping[str, Listing], unread: list[str]
) -> Iterator[Notice]:
    """Warn where a default stands in for a value that the list was meant to give."""
    needed = [part for part in parts if is_needed(part)]
    bought = [part for part in needed if not part.repair or part.scrap_probability]
    if "lead_time" not in cells.columns and bought and (times := list(filter(unit_in, unread))):
        yield Notice(
            code="no_lead_time",
            message="No column was read as the lead time, so new parts arrive at once. If it is "
            f"one of {listed(times)}, name it in columns, as lead_time=its header.",
            path="columns",
            values={"candidates": times} | _named([part.name for part in bought]),
        )
    for field, column in cells.columns.items():
        among, effect = {
            "lead_time": (bought, "a new one arrives at once"),
            "price": (needed, "their spares are free"),
            "quantity": ([part for part in parts if part.fitted], "a machine has one of each"),
        }.get(field, (None, "it counts as blank"))
        if among is None:
            written = ((name, cells.written(each.first, field)) for name, each in listings.items())
            names = [name for name, cell in written if "#" in cell and is_error(cell)]
        elif field == "quantity":
            names = [
                part.name for part in among if not cells.text(listings[part.name].first, field)
            ]
        else:
            names = [part.name for part in among if field not in listings[part.name].values]
        if names:
            yield Notice(
                code="missing_values",
                message=f"{quoted(column.header)} has no value for {listed(names)}, so {effect}. "
                "Fill it in.",
                values={"field": field, "header": column.header} | _named(names),
            )
    if idle := [part.name for part in parts if not is_needed(part)]:
        yield Notice(
            code="never_needed",
            message=f"Nothing says that these parts fail or are asked for: {listed(idle)}. No "
            "spares will be planned for them.",
            values=_named(idle),
        )


def _meanings(cells: Cells, parts: Sequence[Part]) -> Iterator[Notice]:
    """Warn where a column may mean something else than the field that it was read as."""
    headers = {field: column.header for field, column in cells.columns.items()}
    if "crew" not in headers and any(part.repair for part in parts):
        yield Notice(
            code="no_crews",
            message="No column names a crew, so each repair is taken to be a vendor's, in "
            'calendar time and with no queue. If your own people repair, add a column "Crew".',
            path="columns",
        )
    header = headers.get("repair_time", "")
    if _TURNAROUND.search(header) and any(part.repair and part.repair.crew for part in parts):
        yield Notice(
            code="turnaround_as_work",
            message=f"{quoted(header)} was read as a crew's hands-on time. If it includes waiting "
            "and nights, give the hands-on time instead, or the crew will look too busy.",
            values={"header": header},
        )
    both = [part.name for part in parts if part.fitted and part.outside_demand]
    if both and not re.search("outside|external", header := headers["outside_demand"], re.I):
        yield Notice(
            code="demand_added",
            message=f"{quoted(header)} was read as demand from outside the fleets, on top of the "
            f"fleets' own failures, for {listed(both)}. If it counts those same failures, leave "
            "the column out.",
            values={"header": header} | _named(both),
        )


def _named(parts: list[str]) -> dict[str, object]:
    return {"parts": parts[:_MOST_NAMES], "count": len(parts)}
