"""A result in brief, for a person at a terminal."""

import math
import shutil
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from sparewise.core.fleet.model.measures import MEASURES
from sparewise.core.notices import SEVERITIES

from .. import tables
from ..kinds import KINDS, load
from ..labels import fleet_label, site_label
from ..tables import Record

_MOST_ROWS = 15
_WIDEST_TEXT = 100

_SHARES = {name for name, measure in MEASURES.items() if measure.quantity == "share"} | {
    "assurance",
    "downtime_share",
    *("forced_share", "peak_availability", "share", "spare_ratio"),
    "unit_fill_rate",
    "interval_availability",
    "mission_reliability",
    "reliability",
}
_MAIN_MEASURES = (
    *("availability", "machine_availability", "operating_share", "mean_failed", "mean_shortage"),
    *("fill_rate", "mean_wait", "mean_turnaround", "repairman_utilization"),
    *("outage_frequency", "mean_down_time", "mttf", "cost"),
)
_DECISIONS = ("repairmen", "shifts", "warm_spares", "cold_spares", "extra_from_failed")
_CHANCES = ("assurance", "mission_reliability")
_TIME = ("mean_time", "scv", "distribution", "sample_size")


def summary(kind: str, result: Record) -> list[str]:
    """Return the lines that sum up the result of a route, with its warnings by severity."""
    width = min(shutil.get_terminal_size().columns, _WIDEST_TEXT)
    brief = _OF_OTHER_COMMANDS.get(kind) or load(KINDS[kind].brief)
    lines = [*brief(result), ""]
    warnings = dict(_warnings(result))
    for severity in SEVERITIES:
        for message in (each for each, its in warnings.items() if its == severity):
            opening = "Note" if severity == "note" else "Warning"
            lines += textwrap.wrap(f"{opening}: {message}", width, subsequent_indent="  ")
    unit = result["time_unit"]
    return [*lines, f"Times are in {unit}s; rates and costs are per {unit}. --json prints more."]


def _warnings(result: Record) -> Iterator[tuple[str, str]]:
    """Give messages and severities. A sweep's own warnings sum up those of its scenarios."""
    scenarios = result.get("scenarios", ())
    for part in [result, *(scenarios if len(scenarios) == 1 else ())]:
        yield from ((each["message"], each["severity"]) for each in part["warnings"])
    for group in result.get("groups", ()):
        for each in group["warnings"]:
            yield f"{group['name']}: {each['message']}", each["severity"]


def fleet(result: Record) -> Iterator[str]:
    """One fleet's main measures, and its curve if it has one."""
    yield from figure_lines(result | result.get("measures", {}), _MAIN_MEASURES)
    columns = ("time", "availability", "reliability", "interval_availability", "mean_failed")
    yield from table_lines(result.get("points", ()), columns, choose=_evenly)


def replay(result: Record) -> Iterator[str]:
    """A replay's main measures, and its longest shortages."""
    yield from fleet(result)
    headers = _labels(start="Down from", end="To", duration="For", most_short="Machines missing")
    yield from table_lines(result["shortages"], ("start", "end", "duration", "most_short"), headers)


def search(result: Record) -> Iterator[str]:
    """The best design, or that of each scenario."""
    [scenario, *others] = result["scenarios"]
    if others:
        swept = [each["parameter"] for each in scenario["parameters"]]
        columns = (*swept, *_DECISIONS, "cost", "availability", *_CHANCES, "feasible")
        yield from table_lines(list(tables.sweep(result)), columns)
        return
    design = scenario["best"] or scenario["closest"]
    verdict = "The best" if scenario["best"] else "No plan meets the targets. The nearest"
    yield f"{verdict} of {scenario['evaluated']:,} plans ({scenario['method']} method):"
    yield from figure_lines(design | design["measures"], (*_DECISIONS, *_CHANCES, *_MAIN_MEASURES))
    if past := design.get("replay"):
        yield from ("", "In the history:")
        yield from figure_lines(past, _MAIN_MEASURES)
    if verification := scenario["verification"]:
        yield from ("", "Checked by simulation:")
        rows = [each | {"chosen": each == verification["best"]} for each in verification["designs"]]
        yield from table_lines(
            rows, (*_DECISIONS, "cost", "availability", "chosen"), _labels(chosen="Best")
        )


def site(result: Record) -> Iterator[str]:
    """A site's totals, fleets, crews and parts."""
    totals = ("investment", *["purchase"] * bool(result["purchase"]), "cost", "assurance")
    of_parts = ("fill_rate", "mean_shortage") if result["parts"] else ()
    yield from figure_lines(result, (*totals, *of_parts), site_label)
    fleets = [  # With no peaks, the availability in them says nothing new.
        each | {"peak_availability": None}
        if each["peak_availability"] == each["availability"]
        else each
        for each in result["fleets"]
    ]
    shares = ("spare_ratio", "availability", "peak_availability", "operating_share")
    labels = _labels(name="Fleet", peak_availability="In the peak", operating_share="Running")
    yield from table_lines(fleets, ("name", "spare_machines", *shares), labels)
    crews = ("name", "repairmen", "shifts", "total_repairmen", "repairman_utilization", "mean_wait")
    yield from table_lines(result["crews"], crews, _labels(name="Crew", total_repairmen="In all"))
    forced = {
        (f["name"], w["name"]): w["forced_share"] for f in fleets for w in f.get("planned_work", ())
    }
    loads = [
        each
        | {"crew": crew["name"], "work": each["name"] or each["kind"]}
        | {"forced_share": forced.get((each["fleet"], each["name"]))}
        for crew in result["crews"]
        for each in crew["load"]
    ]
    if len(loads) > len(result["crews"]):
        labels = _labels(share="Share of its time", forced_share="Forced")
        yield from table_lines(loads, ("crew", "fleet", "work", "share", "forced_share"), labels)
    parts = sorted(result["parts"], key=lambda part: -part["downtime_share"])
    yield from table_lines(parts, ("name", "spares", "fill_rate", "downtime_share"), site_label)


def site_search(result: Record) -> Iterator[str]:
    """The site as planned."""
    yield "The best plan:" if result["best"] else "No plan meets the targets. The nearest:"
    yield from site(result["best"] or result["closest"])


def _fit(result: Record) -> Iterator[str]:
    rows = result["rows"]
    yield f"{rows['used']:,} of {rows['read']:,} rows were used."
    for skipped in rows["skipped_by_reason"]:
        yield f"  {skipped['count']:,} left out: {skipped['message']}"
    times = [
        {"name": f"{group['name']}: {block}" if "name" in group else block} | group[block]
        for group in (result, *result.get("groups", ()))
        for block in ("failure", "repair")
        if group[block]
    ]
    yield from table_lines(times, ("name", *_TIME), _labels(name="Time of", scv="scv"))


_OF_OTHER_COMMANDS: Mapping[str, Callable[[Record], Iterator[str]]] = {
    "fit": _fit,
}


def figure_lines(
    record: Record, names: Sequence[str], label: Callable[[str], str] = fleet_label
) -> Iterator[str]:
    """A line for each figure that the record has, with how uncertain it is."""
    shown = [name for name in names if record.get(name) is not None]
    width = max((len(label(name)) for name in shown), default=0)
    intervals = record.get("intervals", {})
    for name in shown:
        line = f"{label(name):{width}}  {_cell(name, record[name])}"
        half_width = record.get("half_widths", {}).get(name, record.get(f"{name}_half_width"))
        if half_width is not None:
            line += f" +/- {_cell(name, half_width, digits=2)}"
        if (interval := intervals.get(name)) and None not in interval.values():
            line += f" (95%: {_cell(name, interval['low'])} to {_cell(name, interval['high'])})"
        yield line


def _labels(**own: str) -> Callable[[str], str]:
    return lambda name: own.get(name) or fleet_label(name)


def _first(rows: Sequence[Record]) -> Sequence[Record]:
    return rows[:_MOST_ROWS]


def _evenly(rows: Sequence[Record]) -> Sequence[Record]:
    return [*rows[: -1 : math.ceil(len(rows) / 11)], rows[-1]]


def table_lines(
    rows: Sequence[Record],
    columns: Sequence[str],
    label: Callable[[str], str] = fleet_label,
    choose: Callable[[Sequence[Record]], Sequence[Record]] = _first,
) -> Iterator[str]:
    """Some rows as a table, without the columns that are empty."""
    if not rows:
        return
    shown = rows if len(rows) <= _MOST_ROWS else choose(rows)
    texts = [
        [label(column)] + [_cell(column, row.get(column)) for row in shown]
        for column in columns
        if any(row.get(column) is not None for row in shown)
    ]
    widths = [max(map(len, column)) for column in texts]
    yield ""
    for cells in zip(*texts, strict=True):
        yield "  ".join(map(str.ljust, cells, widths)).rstrip()
    if len(shown) < len(rows):
        yield f"These are {len(shown)} of {len(rows):,} rows."


def _cell(name: str, value: Any, digits: int = 4) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        value = {each.get("name") or f"#{i}": each["repairmen"] for i, each in enumerate(value, 1)}
    if isinstance(value, dict):
        return ", ".join(f"{shift} {count}" for shift, count in value.items())
    if isinstance(value, str):
        return value
    if name in _SHARES:
        nines = math.floor(-math.log10(1 - value)) if 0 < value < 1 else 0
        return f"{100 * value:.{max(digits, nines + 2)}g}%"  # Never rounded up to 100%.
    return f"{value:,.0f}" if 1_000 <= abs(value) < 1e12 else f"{value:.{digits}g}"
