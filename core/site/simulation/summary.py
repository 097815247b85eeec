"""From runs to means and half-widths, with a warning for whatever was seen too seldom."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats
from ...montecarlo.intervals import estimate, is_rare
from ...plans import checkpoint
from ...records import Notice
from ..arrays import (
    Design,
    Means,
    SiteArrays,
    can_fail,
    full_demand,
    on_duty,
    weekly_mean,
    workloads,
)
from ..prices import Prices
from ..records import Site, listed
from ..report import HalfWidths
from .runs import Runs

_LOOK_LONGER = "To simulate for longer, ask for a smaller precision and raise max_events."


def summarize(
    arrays: SiteArrays, prices: Prices, design: Design, runs: Runs
) -> tuple[Means, HalfWidths]:
    """Return what the runs say together.

    A half-width is NaN if its measure rests on something that can happen but was never seen.
    """
    demand = full_demand(arrays)
    used, fails = demand > 0, can_fail(arrays)
    has_work = workloads(arrays, demand) > 0
    capacity = weekly_mean(arrays.week, on_duty(arrays.week, design.repairmen))
    unfilled = runs.demand - runs.filled

    def of(amounts: Floats, per: Floats | float, can_happen: NDArray[np.bool_]) -> Floats:
        return _estimates(amounts, per, runs.time, can_happen)

    unavailability = of(runs.unavailability, 1, fails)
    missing = of(runs.missing, 1, fails)
    fill_rate = of(runs.filled, runs.demand, used & (design.spares > 0))
    fill_rate[1, ~unfilled.any(axis=0)] = math.nan
    columns = Means(
        availability=np.array([np.maximum(1 - unavailability[0], 0), unavailability[1]]),
        mean_down=of(runs.down, 1, fails),
        mean_operating=np.array([np.maximum(arrays.machines - missing[0], 0), missing[1]]),
        repairman_utilization=np.minimum(of(runs.busy, capacity, has_work), 1),
        mean_wait=of(runs.waiting, runs.arrivals, has_work),
        mean_away=of(runs.away, 1, used),
        mean_shortage=of(runs.shortage, 1, used),
        fill_rate=fill_rate,
        demand=np.array([np.average(runs.demand, axis=0, weights=runs.time), demand * math.nan]),
    )

    shortage = runs.shortage.sum(axis=1)
    priced = (runs.missing * prices.missing_machine).sum(axis=1) + prices.backorder * shortage
    totals = np.column_stack([shortage, unfilled.sum(axis=1), priced])
    per = np.ones_like(totals)
    per[:, 1] = runs.demand.sum(axis=1)
    is_priced = prices.backorder > 0 or (prices.missing_machine * fails).any()
    of_shortage, of_fill_rate, of_cost = of(totals, per, np.array([True, True, is_priced]))[1]
    half_widths = HalfWidths(
        Means._make(column[1] for column in columns),
        mean_shortage=float(of_shortage),
        fill_rate=float(of_fill_rate),
        cost=float(of_cost),
        events=int(runs.events.sum()),
    )
    return Means._make(column[0] for column in columns), half_widths


def seldom_seen(site: Site, arrays: SiteArrays, runs: Runs) -> Iterator[Notice]:
    """Name the fleets and parts whose half-widths are missing, or cannot be trusted."""
    fails, used = can_fail(arrays), full_demand(arrays) > 0
    for entries, amounts, can_happen, what, measures in (
        (site.fleets, runs.unavailability, fails, "fleets went down", "availability"),
        (site.parts, runs.shortage, used, "parts ran short", "mean_shortage and fill_rate"),
    ):
        seen = amounts.any(axis=0)
        if names := [entries[index].name for index in np.flatnonzero(can_happen & ~seen)]:
            yield Notice(
                code="not_seen",
                message=f"None of these {what} in the simulation, though they can: "
                f"{listed(names)}. They have no half-width for {measures}.",
            )
        if names := [entries[i].name for i in np.flatnonzero(seen) if is_rare(amounts[:, i])]:
            yield Notice(
                code="rarely_seen",
                message=f"These {what} only a few times in the simulation: {listed(names)}. "
                f"Their {measures} may be off by more than the half-width. {_LOOK_LONGER}",
            )


def _estimates(
    amounts: Floats, per: Floats | float, time: Floats, can_happen: NDArray[np.bool_]
) -> Floats:
    """Estimate each column's ratio of two means. Return the values and the half-widths as rows."""
    weights = (time / time.sum())[:, None]
    found = np.empty((2, amounts.shape[1]))
    totals, bases = (amounts * weights).T, np.broadcast_to(per * weights, amounts.shape).T
    for index, (total, base) in enumerate(zip(totals, bases, strict=True)):
        checkpoint()
        found[:, index] = estimate(total, base)
    found[1, can_happen & ~amounts.any(axis=0)] = math.nan
    return found
