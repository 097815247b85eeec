"""From the arrays of means to the result that a planner reads."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..fleet.model.costs import total_cost
from ..kernels import Floats, Integers
from ..plans import checkpoint
from ..records import Notice
from .arrays import (
    NO_CREW,
    SiteArrays,
    SiteDesign,
    SiteMeans,
    crew_totals,
    design_of,
    hourly_mean,
    mean_required,
    time_away,
)
from .prices import Prices, breakdown, investment_of, purchase_of
from .records import Crew, Site
from .results import SiteResult


class PlannedMeans(NamedTuple):
    """Of each kind of planned work, over the whole week."""

    rate: Floats
    forced_rate: Floats
    down: Floats


class Simulated(NamedTuple):
    """What a simulation gives beside the means. A half-width of NaN stands for too little seen."""

    half_widths: SiteMeans
    of_site: dict[str, float]
    """The half-widths of the site's own measures."""
    events: int
    planned: PlannedMeans
    hourly: Floats
    """By fleet and hour: the machines down and the unavailability. It may have no fleets."""


def result_of(
    site: Site,
    arrays: SiteArrays,
    prices: Prices,
    design: SiteDesign,
    means: SiteMeans,
    warnings: Iterable[Notice],
    simulated: Simulated | None = None,
) -> SiteResult:
    """Write up a design."""
    units, today = arrays.machines + design.spare_machines, design_of(site)
    shortage = float(means.mean_shortage[: arrays.stocked].sum())
    amounts = breakdown(prices, design, mean_required(arrays) - means.mean_operating, shortage)
    planned = simulated.planned if simulated else PlannedMeans(*np.zeros((3, 0)))
    of_parts, of_crews = _downtime_shares(arrays, means, planned)
    widths = simulated.half_widths if simulated else None
    fleets = _entries(
        [fleet.name for fleet in site.fleets],
        {
            "spare_machines": design.spare_machines,
            "spare_machines_today": today.spare_machines,
            "spare_ratio": design.spare_machines / arrays.machines,
            "price": prices.spare_machine,
        },
        _of_fleets(arrays, means) | {"machine_availability": 1 - means.mean_down / units},
        widths and _of_fleets(arrays, widths) | {"machine_availability": widths.mean_down / units},
    )
    crews = _entries(
        [crew.name for crew in site.crews],
        {"repairmen": design.repairmen, "downtime_share": of_crews},
        _of_crews(means),
        widths and _of_crews(widths),
    )
    for entry, crew, load in zip(
        crews, site.crews, _loads(site, arrays, means, planned), strict=True
    ):
        entry |= _shifts(crew, entry["repairmen"]) | {"load": load}
    parts = _entries(
        [part.name for part in site.parts],
        {
            "spares": design.spares,
            "spares_today": today.spares,
            "price": prices.spare,
            "downtime_share": of_parts,
        },
        _of_parts(means),
        widths and _of_parts(widths),
    )
    fields: dict[str, Any] = {
        "time_unit": site.time_unit,
        "warnings": list(warnings),
        "method": "simulation" if simulated else "approximate",
        "mean_shortage": shortage,
        "fill_rate": _number(site_fill_rate(arrays, means)),
        "investment": investment_of(prices, design),
        "purchase": purchase_of(prices, design, today),
        "cost": total_cost(amounts),
        "cost_breakdown": amounts,
        "fleets": fleets,
        "crews": crews,
        "parts": parts,
    }
    if simulated:
        fields["half_widths"] = {name: _number(each) for name, each in simulated.of_site.items()}
        fields["events"] = simulated.events
        _add_planned_work(fleets, site, planned)
        _add_weeks(fleets, arrays, units, simulated.hourly)
    return SiteResult.model_validate(fields)


def site_fill_rate(arrays: SiteArrays, means: SiteMeans) -> float:
    """Weigh the parts' fill rates by their demand."""
    rates, demand = means.fill_rate[: arrays.stocked], means.demand[: arrays.stocked]
    return min(float(np.nansum(rates * demand) / demand.sum()), 1.0) if demand.any() else math.nan


def _shifts(crew: Crew, repairmen: int) -> dict[str, Any]:
    if not crew.shifts:
        return {"total_repairmen": repairmen}
    numbers = [repairmen if each.repairmen is None else each.repairmen for each in crew.shifts]
    shifts = [{"name": s.name, "repairmen": n} for s, n in zip(crew.shifts, numbers, strict=True)]
    return {"shifts": shifts, "total_repairmen": sum(numbers)}


def _loads(
    site: Site, arrays: SiteArrays, means: SiteMeans, planned: PlannedMeans
) -> list[list[dict[str, Any]]]:
    """Divide each crew's utilization by the work that each kind of job brings."""
    work, stocked = (
        means.demand * (1 - arrays.scrap_probability) * arrays.repair_time,
        arrays.stocked,
    )
    of_parts = crew_totals(arrays, work[:stocked], arrays.crew[:stocked])
    crews = np.concatenate([np.arange(len(of_parts)), arrays.crew[stocked:], arrays.planned.crew])
    work = np.concatenate([of_parts, work[stocked:], planned.rate * arrays.planned.time])
    kinds = [
        *(("parts", None, None) for _ in site.crews),
        *(("breakdowns", fleet.name, None) for fleet in site.fleets if fleet.has_own_jobs),
        *(("planned_work", f.name, each.name) for f in site.fleets for each in f.planned_work),
    ]
    totals = crew_totals(arrays, work, crews)
    loads: list[list[dict[str, Any]]] = [[] for _ in site.crews]
    for crew, amount, (kind, fleet, name) in zip(crews, work, kinds, strict=True):
        if crew != NO_CREW and amount:
            share = means.repairman_utilization[crew] * amount / totals[crew]
            loads[crew].append({"kind": kind, "fleet": fleet, "name": name, "share": share})
    return loads


def _add_planned_work(entries: list[dict[str, Any]], site: Site, planned: PlannedMeans) -> None:
    means = zip(*planned, strict=True)
    for entry, fleet in zip(entries, site.fleets, strict=True):
        for work, (rate, forced, down) in zip(fleet.planned_work, means, strict=False):
            share = min(forced / rate, 1.0) if rate else None
            row = {"name": work.name, "rate": rate, "forced_share": share, "mean_down": down}
            entry.setdefault("planned_work", []).append(row)


def _add_weeks(
    entries: list[dict[str, Any]], arrays: SiteArrays, units: Integers, hourly: Floats
) -> None:
    for index, (down, out) in enumerate(hourly.swapaxes(1, 2)):
        columns = {
            "hour": np.arange(len(down)),
            "required": hourly_mean(arrays.week, arrays.week.required[:, [index]])[:, 0],
            "mean_ready": units[index] - down,
            "availability": np.maximum(1 - out, 0),
        }
        entries[index]["week"] = list(_rows(columns))


def _downtime_shares(
    arrays: SiteArrays, means: SiteMeans, planned: PlannedMeans
) -> tuple[Floats, Floats]:
    """Divide the downtime among the parts, and find how much of it each crew's queue causes."""
    short, swapping = means.mean_shortage, np.zeros_like(means.demand)
    if arrays.failure_rates.any():
        own = np.maximum(means.demand - arrays.outside_demand, 0) * arrays.failure_rates.any(axis=1)
        short, swapping = short * _shares(own, means.demand), own * arrays.swap_time
    waits = np.append(np.nan_to_num(means.mean_wait), 0.0)[arrays.crew]
    waiting = means.demand * (1 - arrays.scrap_probability) * waits
    if arrays.priority.any() or len(planned.down):  # A crew's jobs do not all wait alike.
        waiting = np.maximum(means.mean_away - means.demand * time_away(arrays), 0)
    from_queues = crew_totals(arrays, short * _shares(waiting, means.mean_away))
    planned_waiting = np.maximum(planned.down - planned.rate * arrays.planned.time, 0)
    from_queues += crew_totals(arrays, planned_waiting, arrays.planned.crew)
    total = (short + swapping).sum() + planned.down.sum()
    return _shares(short + swapping, total), _shares(from_queues, total)


def _shares(amounts: Floats, wholes: Floats | float) -> Floats:
    shares: Floats = np.divide(amounts, wholes, out=np.zeros_like(amounts), where=wholes > 0)
    return np.minimum(shares, 1.0)


def _of_fleets(arrays: SiteArrays, means: SiteMeans) -> dict[str, Floats]:
    names = "availability", "peak_availability", "mean_down", "mean_operating"
    shares = {"operating_share": means.mean_operating / mean_required(arrays)}
    return {name: getattr(means, name) for name in names} | shares


def _of_crews(means: SiteMeans) -> dict[str, Floats]:
    return {name: getattr(means, name) for name in ("repairman_utilization", "mean_wait")}


def _of_parts(means: SiteMeans) -> dict[str, Floats]:
    return {name: getattr(means, name) for name in ("mean_away", "mean_shortage", "fill_rate")}


def _entries(
    names: list[str],
    facts: Mapping[str, Floats | Integers],
    measures: Mapping[str, Floats],
    half_widths: Mapping[str, Floats] | None,
) -> list[dict[str, Any]]:
    """Make an entry for each name. The columns of parts may go on to those for whole machines."""
    rows = zip(names, _rows({**facts, **measures}), strict=False)
    entries: list[dict[str, Any]] = [{"name": name, **row} for name, row in rows]
    if half_widths:
        for entry, row in zip(entries, _rows(half_widths), strict=False):
            entry["half_widths"] = row
    return entries


def _rows(columns: Mapping[str, Floats | Integers]) -> Iterator[dict[str, float | None]]:
    checkpoint()
    lists = [
        column.tolist() if np.isfinite(column).all() else list(map(_number, column.tolist()))
        for column in columns.values()
    ]
    return (dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True))


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None
