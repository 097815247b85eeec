"""Results as CSV. They are read as JSON, not as models, so that those of any release open."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import takewhile
from typing import Any, TypeAlias

from sparewise.core.errors import InvalidInputError
from sparewise.core.plans import checkpoint

Record: TypeAlias = dict[str, Any]
Rows: TypeAlias = Callable[[Record], Iterator[Record]]
"""Turns a result into rows. A row may lack some columns, and a record in it has one for each of
its fields, such as `half_widths.availability`."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_FORMULA_WITHIN = re.compile(r'(?<=[;\t\r\n])(?=[ "]*[-=+@])')
_CHANGED_BY_SPREADSHEETS = re.compile(r"0\d+|\d{12,}|\d+(?:[-/.,:]\d+)+|[\d.]+[Ee][-+]?\d+")
"""Part numbers that would lose their zeros or digits, or turn into dates."""


def to_csv(result_json: bytes, table: Rows, label: Callable[[str], str] | None = None) -> bytes:
    """Write one table of a result, with the unit of time and the warning codes on every row.

    With `label`, the table is for people: that turns each field into its header, names that look
    like numbers are marked as text, and a byte order mark tells Excel that the file is UTF-8.
    """
    result = json.loads(result_json, object_hook=_pausing)
    rows = [_flattened(row) for row in table(result)]
    names = dict.fromkeys(name for row in rows for name in row if name != "warnings")
    cell = _cell_for_people if label else _cell
    lines = [_line(map(cell, map(label or str, [*names, "time_unit", "warnings"])))]
    for row in rows:
        codes = " ".join(dict.fromkeys(warning["code"] for warning in row["warnings"]))
        values = [*map(_pausing(row).get, names), result["time_unit"], codes]
        lines.append(_line(map(cell, values)))
    return "".join(lines).encode("utf-8-sig" if label else "utf-8")


def curve(result: Record) -> Iterator[Record]:
    """A row for each time of a transient or simulated result. It has none without `points`."""
    for point in result.get("points", ()):
        states = point.pop("state_probabilities", ())
        chances = {f"probability_{failed}_failed": p for failed, p in enumerate(states)}
        yield point | chances | {"warnings": result["warnings"]}


def week(result: Record) -> Iterator[Record]:
    """A row for each hour of the week of a steady result."""
    return (hour | {"warnings": result["warnings"]} for hour in result["week"])


def frontier(result: Record) -> Iterator[Record]:
    """A row for each design on each scenario's frontier."""
    return _designs(result, "frontier")


def grid(result: Record) -> Iterator[Record]:
    """A row for each design of each scenario. It has none without `include_grid`."""
    return _designs(result, "grid")


def sweep(result: Record) -> Iterator[Record]:
    """A row for each scenario: its best design or, marked not feasible, its nearest miss."""
    for scenario in result["scenarios"]:
        design = _by_shift(scenario["best"] or scenario["closest"])
        decisions = list(takewhile(lambda name: name != "cost", design))
        measures = design.pop("measures")
        if "operating_share" in measures:  # Last, so that the columns of release 0.1 stay put.
            design["operating_share"] = measures.pop("operating_share")
        yield _of_scenario(scenario) | {
            **{name: design.pop(name) for name in decisions},
            "cost": design.pop("cost"),
            "feasible": scenario["best"] is not None,
            **measures,
            **design,
        }


def site_frontier(result: Record) -> Iterator[Record]:
    """A row for each point on the curve of a site's search."""
    plan = result["best"] or result["closest"]
    for number, point in enumerate(result["frontier"]):
        for field, entries in ("repairmen", plan["crews"]), ("spare_machines", plan["fleets"]):
            point[field] = {each["name"]: n for each, n in zip(entries, point[field], strict=True)}
        yield {"point": number, **point, "warnings": result["warnings"]}


def stock_list(result: Record, point: int | None = None) -> Iterator[Record]:
    """A row for each part of a site, and for each fleet that has or gets spare machines.

    The numbers are as they were sent, as planned, or as at a point of the frontier.
    """
    plan = result.get("best") or result.get("closest") or result
    parts, fleets = plan["parts"], plan["fleets"]
    spares, machines = [p["spares"] for p in parts], [f["spare_machines"] for f in fleets]
    shared = {"feasible": bool(result["best"])} if "best" in result else {}
    if point is not None:
        from sparewise.core.site.search import design_at  # Other tables need no solver loaded.

        if point >= (count := len(result.get("frontier", ()))):
            known = f"Its points are 0 to {count - 1}" if count else "Only a search has a frontier"
            raise InvalidInputError(f"This job has no point {point}. {known}.", "query", "point")
        shared = {"feasible": result["frontier"][point]["feasible"]}
        spares, _, machines = (each.tolist() for each in design_at(result, point))

    def row(kind: str, entry: Record, count: int, today: int | None, measures: Record) -> Record:
        name, price = entry["name"], entry["price"]
        first = {"name": name, "spares": count, "price": price, "investment": count * price}
        last: Record = {"kind": kind, "today": today, "to_buy": None, "outlay": None}
        if today is not None:  # Results of earlier releases do not say.
            last |= {"to_buy": max(count - today, 0), "outlay": max(count - today, 0) * price}
        return first | measures | shared | last | {"warnings": result["warnings"]}

    for part, count in zip(parts, spares, strict=True):
        today = part.pop("spares_today", None)
        yield row("part", part, count, today, part if point is None else {})
    for fleet, count in zip(fleets, machines, strict=True):
        if (today := fleet.get("spare_machines_today")) or count:
            yield row("machine", fleet, count, today, {})


def _designs(result: Record, listing: str) -> Iterator[Record]:
    for scenario in result["scenarios"]:
        shared = _of_scenario(scenario)
        yield from (shared | _by_shift(design) for design in scenario[listing] or ())


def _of_scenario(scenario: Mapping[str, Any]) -> Record:
    swept = {each["parameter"]: each["value"] for each in scenario["parameters"]}
    return swept | {"method": scenario["method"], "warnings": scenario["warnings"]}


def _by_shift(design: Record) -> Record:
    """Give each shift a column. One with no name goes by its place."""
    if shifts := design.get("shifts"):
        design["shifts"] = {
            s.get("name") or f"#{i}": s["repairmen"] for i, s in enumerate(shifts, 1)
        }
    return design


def _flattened(record: Record, prefix: str = "") -> Record:
    """Spread records over columns. Lists have no place in a cell, so they are left out."""
    row: Record = {}
    for name, value in _pausing(record).items():
        if isinstance(value, dict):
            row |= _flattened(value, f"{prefix}{name}.")
        elif not isinstance(value, list) or name == "warnings":
            row[prefix + name] = value
    return row


def _pausing(record: Record) -> Record:
    """Let other threads run, and let the work be stopped."""
    checkpoint()
    return record


def _line(cells: Iterable[str]) -> str:
    """Write a row that holds no formula even for a spreadsheet that splits on semicolons or tabs.

    Such a one heeds only the quotes of the first cell, so in the others a formula is marked as text
    wherever a split would make it begin a cell.
    """
    written = []
    for index, cell in enumerate(cells):
        if _NEEDS_QUOTES.search(cell):
            text = _FORMULA_WITHIN.sub("'", cell) if index else cell
            written.append('"' + text.replace('"', '""') + '"')
        else:
            written.append(cell)
    return ",".join(written) + "\r\n"


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return "" if value is None else str(value)


def _cell_for_people(value: object) -> str:
    if isinstance(value, str) and _CHANGED_BY_SPREADSHEETS.fullmatch(value.strip()):
        return f"'{value}"
    return _cell(value)
