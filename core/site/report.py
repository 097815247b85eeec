"""From the arrays of means to the result that a planner reads."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..fleet.model.costs import total_cost
from ..kernels import Floats, Integers
from ..plans import checkpoint
from ..records import Notice
from .arrays import Design, Means, SiteArrays, crew_totals, design_of
from .prices import Prices, breakdown, investment_of, purchase_of
from .records import Site
from .results import SiteResult


class HalfWidths(NamedTuple):
    """The 95% half-widths of a simulation. NaN stands for too little seen."""

    means: Means
    mean_shortage: float
    fill_rate: float
    cost: float
    events: int


def result_of(
    site: Site,
    arrays: SiteArrays,
    prices: Prices,
    design: Design,
    means: Means,
    warnings: Iterable[Notice],
    half_widths: HalfWidths | None = None,
) -> SiteResult:
    """Write up a design. It counts as simulated if it has `half_widths`."""
    units, today = arrays.machines + design.spare_machines, design_of(site)
    shortage = float(means.mean_shortage.sum())
    amounts = breakdown(prices, design, arrays.machines - means.mean_operating, shortage)
    of_parts, of_crews = _downtime_shares(arrays, means)
    widths = half_widths.means if half_widths else None
    fleets = _entries(
        [fleet.name for fleet in site.fleets],
        {
            "spare_machines": design.spare_machines,
            "spare_machines_today": today.spare_machines,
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
        "method": "simulation" if half_widths else "approximate",
        "mean_shortage": shortage,
        "fill_rate": _number(site_fill_rate(means)),
        "investment": investment_of(prices, design),
        "purchase": purchase_of(prices, design, today),
        "cost": total_cost(amounts),
        "cost_breakdown": amounts,
        "fleets": fleets,
        "crews": crews,
        "parts": parts,
    }
    if half_widths:
        names = "mean_shortage", "fill_rate", "cost"
        fields["half_widths"] = {name: _number(getattr(half_widths, name)) for name in names}
        fields["events"] = half_widths.events
    return SiteResult.model_validate(fields)


def site_fill_rate(means: Means) -> float:
    """Weigh the parts' fill rates by their demand."""
    filled, demand = np.nansum(means.fill_rate * means.demand), means.demand.sum()
    return min(float(filled / demand), 1.0) if demand else math.nan


def _downtime_shares(arrays: SiteArrays, means: Means) -> tuple[Floats, Floats]:
    """Divide the downtime among the parts, and find how much of it each crew's queue causes."""
    short, swapping = means.mean_shortage, np.zeros_like(means.demand)
    if arrays.failure_rates.any():
        own = np.maximum(means.demand - arrays.outside_demand, 0) * arrays.failure_rates.any(axis=1)
        short, swapping = short * _shares(own, means.demand), own * arrays.swap_time
    waits = np.append(np.nan_to_num(means.mean_wait), 0.0)[arrays.crew]
    waiting = means.demand * (1 - arrays.scrap_probability) * waits
    from_queues = crew_totals(arrays, short * _shares(waiting, means.mean_away))
    total = (short + swapping).sum()
    return _shares(short + swapping, total), _shares(from_queues, total)


def _shares(amounts: Floats, wholes: Floats | float) -> Floats:
    shares: Floats = np.divide(amounts, wholes, out=np.zeros_like(amounts), where=wholes > 0)
    return np.minimum(shares, 1.0)


def _of_fleets(arrays: SiteArrays, means: Means) -> dict[str, Floats]:
    names = "availability", "mean_down", "mean_operating"
    shares = {"operating_share": means.mean_operating / arrays.machines}
    return {name: getattr(means, name) for name in names} | shares


def _of_crews(means: Means) -> dict[str, Floats]:
    return {name: getattr(means, name) for name in ("repairman_utilization", "mean_wait")}


def _of_parts(means: Means) -> dict[str, Floats]:
    return {name: getattr(means, name) for name in ("mean_away", "mean_shortage", "fill_rate")}


def _entries(
    names: list[str],
    facts: Mapping[str, Floats | Integers],
    measures: Mapping[str, Floats],
    half_widths: Mapping[str, Floats] | None,
) -> list[dict[str, Any]]:
    entries: list[dict[str, Any]] = [
        {"name": name, **row} for name, row in zip(names, _rows({**facts, **measures}), strict=True)
    ]
    if half_widths:
        for entry, row in zip(entries, _rows(half_widths), strict=True):
            entry["half_widths"] = row
    return entries


def _rows(columns: Mapping[str, Floats | Integers]) -> Iterator[dict[str, float | None]]:
    checkpoint()
    for values in zip(*(column.tolist() for column in columns.values()), strict=True):
        yield dict(zip(columns, map(_number, values), strict=True))


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None
