"""The long-run measures of items under given levels."""

from typing import NamedTuple, TypeAlias

import numpy as np

from ...kernels import Floats, Integers, kernel, total_of
from ..arrays import Items
from ..demand.forecast import Forecast
from .curves import Curves
from .positions import drops_of, renewals, visits_per_cycle

_Pair: TypeAlias = tuple[Integers, Integers]

_FOLLOWED = 4_096
"""Cells of a gap that are followed beyond the grid and the widest gap that a search tries. Higher
still, a cycle is taken to visit every position equally often."""


class Measures(NamedTuple):
    """Each item's measures. They are NaN for one that has no levels."""

    fill_rate: Floats
    unit_fill_rate: Floats
    mean_shortage: Floats
    mean_on_hand: Floats
    order_rate: Floats


def lots_in_cells(items: Items, curves: Curves) -> _Pair:
    """Return the pack and the least order of some items, to the nearest cell."""
    pack, least = (
        np.maximum(np.round(units[curves.index] / curves.step), 1).astype(np.int64)
        for units in (items.pack_size, items.min_order)
    )
    return pack, least


def measure(items: Items, demand: Forecast, curves: Curves, low: Floats, high: Floats) -> Floats:
    """Return the `Measures` of a batch as rows, given the min and max of all the items."""
    index, step = curves.index, curves.step
    low, high = low[index], high[index]
    has_levels = ~np.isnan(high)
    gap = np.where(has_levels, np.ceil(np.maximum(high - low, 1) / step), 1).astype(np.int64)
    tables = np.stack([curves.fill_rate, curves.unit_fill_rate, curves.on_hand], 1)
    followed = np.minimum(gap, curves.widest_gap + tables.shape[2] + _FOLLOWED)
    top, lots = np.nan_to_num(high) / step, lots_in_cells(items, curves)
    means = _means(tables, curves.drops, top, (gap, followed), lots)
    fill_rate, unit_fill_rate, on_hand, position, orders = np.where(has_levels, means.T, np.nan)
    shortage = np.maximum(on_hand - position + curves.in_transit, 0)
    shortage[shortage < 1e-11 * position] = 0  # All that is left of it is rounding.
    rates = (demand.correction.applied(each, index) for each in (fill_rate, unit_fill_rate))
    return np.array([*rates, shortage * step, on_hand * step, orders * curves.checks])


@kernel
def _means(tables: Floats, drops: Floats, top: Floats, gaps: _Pair, lots: _Pair) -> Floats:
    """Average the three curves and the position, and count the orders for each check."""
    gap, pack, least = gaps[0], lots[0], lots[1]
    means = np.zeros((len(gap), 5))
    for i in range(len(gap)):
        each, followed = drops_of(drops[i]), gaps[1][i]
        falls = renewals(each, max(followed, least[i]) + pack[i])
        visits = visits_per_cycle(each, falls, followed, pack[i], least[i])
        lowest, total = top[i] - gap[i] + 1, total_of(visits)
        above = (gap[i] - followed) * total / len(visits)
        for k, weight in enumerate(visits):
            _add(means[i], tables[i], lowest + k, weight / (total + above))
        _add(means[i], tables[i], (lowest + followed + top[i]) / 2, above / (total + above))
        means[i, 4] = each.share / (total + above)
    return means


@kernel
def _add(means: Floats, tables: Floats, position: float, share: float) -> None:
    """Interpolate between cells. Beyond the last, only the stock on hand goes on rising."""
    position = max(position, 0.0)
    cell = min(int(position), tables.shape[1] - 2)
    beyond = position - cell
    for curve in range(3):
        below, above = tables[curve, cell], tables[curve, cell + 1]
        means[curve] += share * (below + min(beyond, 1.0) * (above - below))
    means[2] += share * max(beyond - 1, 0.0)
    means[3] += share * position
