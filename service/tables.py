"""Results as CSV. They are read as JSON, not as models, so that those of any release open."""

import csv
import io
import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

from sparewise.core.plans import checkpoint
from sparewise.core.search.results import Decisions

Record: TypeAlias = dict[str, Any]
Table: TypeAlias = Callable[[Record], Iterator[Record]]
"""Turns a result into rows. A row may lack some columns."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def to_csv(result_json: bytes, table: Table) -> bytes:
    """Write one table of a result, with the unit of time and the warning codes on every row."""
    result = json.loads(result_json, object_hook=_pausing)
    rows = [_pausing(row) for row in table(result)]
    names = dict.fromkeys(name for row in rows for name in row if name != "warnings")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, [*names, "time_unit", "warnings"]))
    for row in rows:
        codes = " ".join(dict.fromkeys(warning["code"] for warning in row["warnings"]))
        writer.writerow(map(_cell, [*map(_pausing(row).get, names), result["time_unit"], codes]))
    return text.getvalue().encode()


def curve(result: Record) -> Iterator[Record]:
    """A row for each time of a transient result."""
    for point in result["points"]:
        states = point.pop("state_probabilities", ())
        chances = {f"probability_{failed}_failed": p for failed, p in enumerate(states)}
        yield point | chances | {"warnings": result["warnings"]}


def frontier(result: Record) -> Iterator[Record]:
    """A row for each design on each scenario's frontier."""
    return _designs(result, "frontier")


def grid(result: Record) -> Iterator[Record]:
    """A row for each design of each scenario. It has none without `include_grid`."""
    return _designs(result, "grid")


def sweep(result: Record) -> Iterator[Record]:
    """A row for each scenario: its best design or, marked not feasible, its nearest miss."""
    for scenario in result["scenarios"]:
        design = scenario["best"] or scenario["closest"]
        yield _of_scenario(scenario) | {
            **{name: design[name] for name in Decisions.model_fields},
            "cost": design["cost"],
            "feasible": scenario["best"] is not None,
            **{name: v for name, v in design["measures"].items() if not isinstance(v, list)},
            **{f"cost_breakdown.{name}": v for name, v in design["cost_breakdown"].items()},
        }


def _designs(result: Record, listing: str) -> Iterator[Record]:
    for scenario in result["scenarios"]:
        shared = _of_scenario(scenario)
        yield from (shared | design for design in scenario[listing] or ())


def _of_scenario(scenario: Mapping[str, Any]) -> Record:
    swept = {each["parameter"]: each["value"] for each in scenario["parameters"]}
    return swept | {"method": scenario["method"], "warnings": scenario["warnings"]}


def _pausing(record: Record) -> Record:
    """Let other threads run, and let the work be stopped."""
    checkpoint()
    return record


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
