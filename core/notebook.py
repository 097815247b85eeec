"""A result as a table, a chart and a piece of HTML. Each works on the result's JSON."""

from collections.abc import Iterable, Iterator
from html import escape
from typing import TYPE_CHECKING, Any, TypeAlias

from .errors import InvalidInputError
from .notices import SEVERITIES

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

Record: TypeAlias = dict[str, Any]

_MAIN_TABLES = ("frontier", "points", "week", "months", "items", "parts", "groups")
"""The first of these that a result has is the one that is meant."""

_SERVICE_LEVELS = ("mission_reliability", "availability", "operating_share", "fill_rate")
_CHARTS = {
    "frontier": ("cost", _SERVICE_LEVELS),
    "points": ("time", ("availability", "reliability")),
    "week": ("hour", ("availability",)),
    "failed": ("time", ("failed",)),
    "items": ("name", ("fill_rate",)),
    "parts": ("name", ("fill_rate",)),
}
"""For each table that can be drawn, the column across and those that go up."""

_ROWS_SHOWN = 10


def frame(result: Record, table: str | None) -> "DataFrame":
    """Make a pandas frame of one table, or of one row if the result has no main table."""
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_frame() needs pandas, which is in the extra `notebook`.") from None
    tables = _tables(result)
    table = table or _first_of(_MAIN_TABLES, tables)
    if table is None:
        return pd.DataFrame([_figures(result)])
    if table not in tables:
        detail = f"This result has no table {table!r}. It has {', '.join(tables) or 'none'}."
        raise InvalidInputError(detail, "table")
    return pd.DataFrame(map(_figures, tables[table]))


def chart(result: Record) -> "Figure":
    """Draw the first table that has a chart. Each scenario of a sweep is a line of its own."""
    from plotly import graph_objects

    figure = graph_objects.Figure(layout={"template": "plotly_white", "showlegend": True})
    for scenario in _scenarios(result):
        tables = _tables(scenario)
        if name := _first_of(_CHARTS, tables):
            across, up = _CHARTS[name.rpartition(".")[2]]
            swept = ", ".join(f"{path} = {value:g}" for path, value in _swept(scenario).items())
            for measure in [each for each in up if tables[name][0].get(each) is not None]:
                figure.add_scatter(
                    x=[row[across] for row in tables[name]],
                    y=[row[measure] for row in tables[name]],
                    name=f"{measure}, {swept}" if swept else measure,
                    mode={"name": "markers", "cost": "lines+markers"}.get(across, "lines"),
                    line_shape="hv" if measure == "failed" else "linear",
                )
            unit = result["time_unit"]
            titles = {"cost": f"cost per {unit}", "time": f"time in {unit}s"}
            figure.update_xaxes(title=titles.get(across, across))
    if not figure.data:
        raise InvalidInputError("This result has no curve to draw. to_frame() gives its figures.")
    return figure


def html(title: str, result: Record) -> str:
    """Show the warnings, the figures and the top of the main table."""
    [first, *others] = _scenarios(result)
    subject = result if others else first
    ranked = sorted(subject["warnings"], key=lambda each: [*SEVERITIES].index(each["severity"]))
    warnings = (f"<p><b>{w['severity'].title()}:</b> {escape(w['message'])}</p>" for w in ranked)
    plan = subject.get("best") or subject.get("closest")
    heading = title + (f": {'best' if subject['best'] else 'closest'} plan" if plan else "")
    figures = {"time_unit": result["time_unit"]} | _figures(plan or subject)
    pieces = [
        f"<h4>{heading}</h4>",
        *warnings,
        _grid([[name, value] for name, value in figures.items() if value is not None]),
    ]
    tables = _tables(result)
    if name := _first_of(_MAIN_TABLES, tables):
        rows = [_figures(row) for row in tables[name][:_ROWS_SHOWN]]
        pieces += [f"<p><b>{name}</b>: {len(rows)} of {len(tables[name]):,} rows</p>"]
        pieces += [_grid([[*rows[0]], *([*map(row.get, rows[0])] for row in rows)])]
    return "\n".join(pieces)


def _scenarios(result: Record) -> list[Record]:
    scenarios: list[Record] = result.get("scenarios") or [result]
    return scenarios


def _swept(scenario: Record) -> Record:
    return {each["parameter"]: each["value"] for each in scenario.get("parameters", ())}


def _tables(result: Record) -> dict[str, list[Record]]:
    """Find each list of records by its dotted name. A sweep's rows begin with the swept values."""
    tables: dict[str, list[Record]] = {}
    for scenario in _scenarios(result):
        for name, value in _fields(scenario):
            if isinstance(value, list) and value and isinstance(value[0], dict):
                tables.setdefault(name, []).extend(_swept(scenario) | row for row in value)
    return tables


def _first_of(kinds: Iterable[str], tables: Iterable[str]) -> str | None:
    return next((name for kind in kinds for name in tables if name.split(".")[-1] == kind), None)


def _figures(record: Record) -> Record:
    fields = ((name.removeprefix("measures."), value) for name, value in _fields(record))
    return {name: value for name, value in fields if not isinstance(value, list)}


def _fields(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
        if name == "shifts" and value and "repairmen" in value[0]:
            named = (shift["name"] or index for index, shift in enumerate(value))
            crews = zip(named, (shift["repairmen"] for shift in value), strict=True)
            yield from ((f"{prefix}shifts.{shift}", crew) for shift, crew in crews)


def _grid(rows: list[list[object]]) -> str:
    def cell(value: object) -> str:
        text = f"{value:.7g}" if isinstance(value, float) else "" if value is None else str(value)
        return f"<td>{escape(text)}</td>"

    return f"<table>{''.join('<tr>' + ''.join(map(cell, row)) + '</tr>' for row in rows)}</table>"
