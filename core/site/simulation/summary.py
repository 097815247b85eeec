"""From runs to means and half-widths, with a warning for whatever was seen too seldom."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats
from ...montecarlo.intervals import estimate_columns, is_rare
from ...plans import checkpoint
from ...records import Notice
from ..arrays import (
    SiteArrays,
    SiteDesign,
    SiteMeans,
    can_go_down,
    capacity_of,
    full_demand,
    has_work,
    mean_required,
)
from ..notices import about_entries
from ..prices import Prices
from ..records import Site
from ..report import PlannedMeans, Simulated
from .runs import Runs


def summarize(
    arrays: SiteArrays, prices: Prices, design: SiteDesign, runs: Runs
) -> tuple[SiteMeans, Simulated]:
    """Return what the runs say together.

    A half-width is NaN if its measure rests on something that can happen but was never seen.
    """
    demand, parts, stocked = full_demand(arrays), len(design.spares), arrays.stocked
    used, goes_down, works = demand > 0, can_go_down(arrays), has_work(arrays)
    unfilled = (runs.demand - runs.filled)[:, :parts]

    def of(amounts: Floats, per: Floats | float, can_happen: NDArray[np.bool_]) -> Floats:
        return estimates(amounts, per, runs.time, can_happen)

    def short_of(whole: Floats | float, losses: Floats) -> Floats:
        loss, half_width = of(losses, 1, goes_down)
        return np.array([np.maximum(whole - loss, 0), half_width])

    fill_rate = of(runs.filled[:, :parts], runs.demand[:, :parts], used & (design.spares > 0))
    fill_rate[1, ~unfilled.any(axis=0)] = math.nan
    demands, away, filled = (
        np.average(each, axis=0, weights=runs.time)
        for each in (runs.demand, runs.away, runs.filled)
    )
    capacity = capacity_of(arrays, design.repairmen)
    columns = SiteMeans(
        availability=short_of(1, runs.unavailability),
        peak_availability=short_of(1, runs.peak_unavailability),
        mean_down=of(runs.down, 1, goes_down),
        mean_operating=short_of(mean_required(arrays), runs.missing),
        repairman_utilization=np.minimum(of(runs.busy, capacity, works), 1),
        mean_wait=of(runs.waiting, runs.arrivals, works),
        mean_away=of(runs.away[:, :parts], 1, used),
        mean_shortage=of(runs.shortage[:, :parts], 1, used),
        fill_rate=fill_rate,
        demand=np.array([demands[:parts], demand * math.nan]),
    )

    shortage = runs.shortage[:, :stocked].sum(axis=1)
    priced = (runs.missing * prices.missing_machine).sum(axis=1) + prices.backorder * shortage
    totals = np.column_stack([shortage, unfilled[:, :stocked].sum(axis=1), priced])
    per = np.ones_like(totals)
    per[:, 1] = runs.demand[:, :stocked].sum(axis=1)
    runs_short = used[:stocked].any()
    is_priced = (prices.backorder and runs_short) or (prices.missing_machine * goes_down).any()
    of_shortage, of_fill_rate, of_cost = of(totals, per, np.array([runs_short, True, is_priced]))[1]
    simulated = Simulated(
        half_widths=SiteMeans._make(column[1] for column in columns),
        of_site={"mean_shortage": of_shortage, "fill_rate": of_fill_rate, "cost": of_cost},
        events=int(runs.events.sum()),
        planned=PlannedMeans(demands[parts:], (demands - filled)[parts:], away[parts:]),
        hourly=runs.hourly.sum(axis=0) * arrays.week.durations.sum() / runs.time.sum(),
    )
    return SiteMeans._make(column[0] for column in columns), simulated


def seldom_seen(site: Site, arrays: SiteArrays, runs: Runs) -> Iterator[Notice]:
    """Name the fleets and parts whose half-widths are missing, or cannot be trusted."""
    used, shortages = full_demand(arrays)[: arrays.stocked] > 0, runs.shortage[:, : arrays.stocked]
    for kind, amounts, can_happen, what, measures in (
        ("fleets", runs.unavailability, can_go_down(arrays), "went down", "availability"),
        ("parts", shortages, used, "ran short", "mean_shortage and fill_rate"),
    ):
        entries, seen = getattr(site, kind), amounts.any(axis=0)
        if names := [entries[index].name for index in np.flatnonzero(can_happen & ~seen)]:
            yield about_entries(
                "not_seen",
                f"None of these {kind} {what} in the simulation, though they can, so they have no "
                f"half-width for {measures}",
                kind,
                names,
            )
        if names := [entries[i].name for i in np.flatnonzero(seen) if is_rare(amounts[:, i])]:
            yield about_entries(
                "rarely_seen",
                f"These {kind} {what} only a few times in the simulation, so their {measures} may "
                "be off by more than the half-width. A smaller precision would see more of them",
                kind,
                names,
            )


def estimates(
    amounts: Floats, per: Floats | float, time: Floats, can_happen: NDArray[np.bool_]
) -> Floats:
    """Estimate each column's ratio of two means. Return the values and the half-widths as rows."""
    weights = (time / time.sum())[:, None]
    checkpoint()
    found = estimate_columns(amounts * weights, np.broadcast_to(per * weights, amounts.shape))
    found[1, can_happen & ~amounts.any(axis=0)] = math.nan
    return found
