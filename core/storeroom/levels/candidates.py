"""The levels worth considering for each item: the cheapest that reach each of many fill rates."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...kernels import Floats, Integers, dot, kernel, total_of
from ..arrays import Items
from ..demand.forecast import Forecast
from .curves import Curves, curves_of
from .grid import Grid
from .measures import lots_in_cells
from .positions import drops_of, extended, renewals, shares_of, visits_per_cycle

_HIGHEST = 0.9999
_FINEST_RATIO, _COARSEST_RATIO = 1.02, 1.5
"""Between one gap and the next, where there are too many to try them all."""
ROUNDING = 2e-11
"""A fill rate this far below a target meets it. Results are rounded to ten decimals."""


class Search(NamedTuple):
    """What to minimise for each item, and how hard to try."""

    holding: float
    """For each unit of money on the shelf and unit of time."""
    order: float
    backorder: float
    investment: tuple[float, ...]
    """Weights of price times max. The cheapest levels are kept for each of them."""
    tries_gaps: bool
    """Whether max may be more than one above min."""
    keeps_owned: bool
    """Whether to keep the highest levels that need no purchase."""
    targets: tuple[float, ...]
    rungs: int
    """The number of fill rates, beside the targets."""
    work: float
    """The multiplications that an item may take."""


class Candidates(NamedTuple):
    """Levels for several items, in order of item and then of fill rate."""

    item: Integers
    min: Integers
    max: Integers
    fill_rate: Floats
    cost: Floats


def candidates_of(items: Items, demand: Forecast, grid: Grid, search: Search) -> Candidates:
    """List each item's candidates. They meet its own target, or else come as near as any can."""
    found = [
        _of_batch(items, demand, grid, search, each) for each in curves_of(items, demand, grid)
    ]
    joined = Candidates(*map(np.concatenate, zip(*found, strict=True)))
    order = np.lexsort((joined.fill_rate, joined.item))
    keys = np.array([joined.item, joined.max, joined.min])[:, order]
    order = order[np.diff(keys, prepend=-1).any(0)]
    return Candidates._make(each[order] for each in joined)


def _of_batch(
    items: Items, demand: Forecast, grid: Grid, search: Search, curves: Curves
) -> Candidates:
    index, step = curves.index, curves.step
    floor = np.nan_to_num(items.min_fill_rate[index] - ROUNDING)
    rungs = np.maximum(_ladder(search)[:, None], floor)
    rungs = np.ascontiguousarray(demand.correction.undone().applied(rungs, index).T)
    value, backorder = (items.price[index] * step)[:, None], search.backorder * step[:, None]
    cost, slope = np.zeros_like(curves.fill_rate), search.holding * value
    if search.holding or search.backorder:
        shortage = curves.on_hand - np.arange(cost.shape[1]) + curves.in_transit[:, None]
        cost = slope * curves.on_hand + backorder * np.maximum(shortage, 0)
    owned = np.nan_to_num((items.on_hand + items.on_order)[index]) // step * search.keeps_owned
    rows = _search(
        _Batch(
            curves.fill_rate,
            cost,
            slope[:, 0].copy(),
            search.order * curves.checks,
            value * np.array(search.investment, float),
            curves.drops,
            *lots_in_cells(items, curves),
            curves.widest_gap if search.tries_gaps else np.ones_like(index),
            owned.astype(np.int64),
            rungs,
        ),
        float(search.work),
    )
    row, top, gap = rows[:, :3].T.astype(np.int64)
    high = top * step[row]
    low = np.maximum(high - (gap - 1) * step[row] - 1, 0)
    fill_rate = demand.correction.applied(rows[:, 3], index[row])
    return Candidates(index[row], low, high, fill_rate, rows[:, 4])


def _ladder(search: Search) -> Floats:
    """Space fill rates evenly in log-odds, from 0 to well above every target."""
    highest = max([_HIGHEST, *(1 - max(1 - each, 1e-9) / 20 for each in search.targets)])
    odds = np.linspace(special.logit(1 / search.rungs), special.logit(highest), search.rungs)
    return np.unique([0, *special.expit(odds), *(each - ROUNDING for each in search.targets)])


class _Batch(NamedTuple):
    """A row for each item. Quantities are in cells."""

    fill_rate: Floats
    cost: Floats
    """Of holding and backorders, at each position."""
    slope: Floats
    """How the cost goes on beyond the grid."""
    order_cost: Floats
    """If every check brought an order."""
    investment: Floats
    drops: Floats
    pack: Integers
    least: Integers
    widest_gap: Integers
    owned: Integers
    rungs: Floats
    """Fill rates by the model, in order. The first is the item's own target."""


@kernel
def _search(batch: _Batch, work: float) -> Floats:
    """Return a row for each candidate: its item, max, gap, fill rate and cost."""
    count, weights = batch.investment.shape
    rows, used = np.empty((count * (weights * batch.rungs.shape[1] + 2), 5)), 0
    for i in range(count):
        rungs = batch.rungs[i]
        best, extra = _cheapest(batch, i, rungs, work)
        first = used
        for weight in range(weights):
            lowest = np.inf
            for rung in range(len(rungs) - 1, -1, -1):
                if best[weight, rung, 0] < lowest:
                    lowest, used = best[weight, rung, 0], _append(rows, used, i, best[weight, rung])
        if extra[0, 1] > 0 and extra[0, 3] >= rungs[0]:
            used = _append(rows, used, i, extra[0])
        if used == first:
            used = _append(rows, used, i, extra[1])
    return rows[:used]


@kernel
def _append(rows: Floats, used: int, item: int, row: Floats) -> int:
    _note(rows[used], float(item), int(row[1]), int(row[2]), row[3], row[4])
    return used + 1


@kernel
def _cheapest(batch: _Batch, i: int, rungs: Floats, work: float) -> tuple[Floats, Floats]:
    """Try an item's levels, and keep the cheapest on each rung under each weight of investment.

    Also return the highest levels that the owned stock covers, and those that fill the most.
    """
    best, extra = np.full((batch.investment.shape[1], len(rungs), 5), np.inf), np.zeros((2, 5))
    extra[1, 3] = -1
    cells, pack, least = batch.fill_rate.shape[1], batch.pack[i], batch.least[i]
    drops = drops_of(batch.drops[i])
    gaps, is_rough = _gaps(batch.widest_gap[i], pack, least, cells, drops.sizes[-1], work)
    falls = renewals(drops, max(gaps[-1], least) + pack)
    fill_rates = extended(batch.fill_rate[i], cells + len(falls), 0.0)
    costs = extended(batch.cost[i], cells + len(falls), batch.slope[i])
    for gap in gaps:
        shares = visits_per_cycle(drops, falls, gap, pack, least)
        ordering = batch.order_cost[i] * drops.share / total_of(shares)
        shares = shares_of(shares)
        lowest, rung, stride, before = int(gap > 1), -1, 1, np.inf
        while lowest < cells:
            fill_rate, top = dot(shares, fill_rates[lowest:]), lowest - 1 + gap
            cost, passed = dot(shares, costs[lowest:]) + ordering, rung
            while rung + 1 < len(rungs) and rungs[rung + 1] <= fill_rate:
                rung += 1
            if stride > 1 and rung > passed + 1:  # Go back, and take a shorter stride.
                lowest, rung, stride = lowest - stride + stride // 2, passed, stride // 2
                continue
            for weight in range(len(best) if rung >= 0 else 0):
                score = cost + batch.investment[i, weight] * top
                if score < best[weight, rung, 0] * (1 - 1e-12):
                    _note(best[weight, rung], score, top, gap, fill_rate, cost)
            if gap == 1 and top <= batch.owned[i] and fill_rate > extra[0, 3] + 1e-6:
                _note(extra[0], 0.0, top, gap, fill_rate, cost)
            if fill_rate > extra[1, 3] + 1e-9:
                _note(extra[1], 0.0, top, gap, fill_rate, cost)
            if rung == len(rungs) - 1 and cost >= before:
                break
            if is_rough and len(shares) > 1 and rung == passed:
                stride = min(2 * stride, 1 + cells // 32)
            lowest, before = lowest + stride, cost
    return best, extra


@kernel
def _note(row: Floats, score: float, top: int, gap: int, fill_rate: float, cost: float) -> None:
    row[0], row[1], row[2], row[3], row[4] = score, top, gap, fill_rate, cost


@kernel
def _gaps(
    widest: int, pack: int, least: int, cells: int, span: int, work: float
) -> tuple[Integers, bool]:
    """List every gap if the work allows, or else a sample of those that end a whole pack."""
    lot = pack + least - 2
    chain = min(lot, span) ** 3 / 3 + (widest + lot) * span * (lot > 0)
    if widest * (cells * (widest + 2.0 * lot) + chain) <= work:
        return np.arange(1, widest + 1), False
    ratio = 1 + 200 * (widest + lot + chain / 200) / work
    ratio = min(max(ratio, _FINEST_RATIO), _COARSEST_RATIO)
    gaps, packs = [1], max(least // pack, 1)
    while packs * pack < widest:
        gaps.append(packs * pack + 1)
        packs = max(packs + 1, int(packs * ratio))
    return np.array(gaps), True
