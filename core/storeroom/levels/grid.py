"""The grid of positions on which each item is worked out."""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from ..arrays import Items, Sizes
from ..demand.forecast import Forecast
from ..records import StoreroomCosts

_STEPS = np.outer(10 ** np.arange(18), [1, 2, 5]).ravel()
"""Round, since the quantities that people ask for are."""
_RARE_SIZE = 2e-4
"""A forecast's grid need not reach a size with a smaller share."""
_FEWEST_CELLS = 16
_MOST_CELLS = 2**17, 2**9
"""For a known demand, which is worked out exactly up to here, and for a forecast."""
_MOST_IN_LOT = 400, 40
"""Cells in a pack and a least order, where issues are as large. The work grows as their cube."""


class Grid(NamedTuple):
    """Each item's grid."""

    step: Integers
    """The units in a cell."""
    cells: Integers
    widest_gap: Floats
    """The most units between min and max that can pay, given the cost of an order."""
    mean_size: Floats
    sizes: Sizes

    def sizes_in_cells(self, index: Integers) -> Floats:
        """Spread the sizes of some items over their cells, and keep each size's mean."""
        row = np.full(len(self.step), -1)
        row[index] = np.arange(len(index))
        chosen = np.flatnonzero(row[self.sizes.item] >= 0)
        item, quantity, share = Sizes._make(each[chosen] for each in self.sizes)
        cells, place = self.cells[index[0]], quantity / self.step[item]
        below = np.floor(place)
        first = row[item] * (cells + 2) + np.minimum(below, cells).astype(np.int64)
        upper, size = share * (place - below), len(index) * (cells + 2)
        spread = np.bincount(first, share - upper, size) + np.bincount(first + 1, upper, size)
        return np.ascontiguousarray(spread.reshape(-1, cells + 2)[:, :cells], float)


def grid_of(items: Items, demand: Forecast, costs: StoreroomCosts) -> Grid:
    """Choose grids that reach past nearly all the demand of a lead time, and are fine enough."""
    is_known, (item, quantity, share) = items.is_known, demand.sizes

    def mean_of(values: Floats) -> Floats:
        return np.bincount(item, share * values, len(is_known)).astype(float)

    mean_size, typical_size = mean_of(quantity), np.exp(mean_of(np.log(quantity)))
    largest = np.zeros(len(is_known))
    np.maximum.at(largest, item, quantity * (is_known[item] | (share > _RARE_SIZE)))
    issues = demand.rate * (items.lead_time + items.review_periods) * (1 + 1 / demand.shape)
    mean = issues * mean_size
    deviation = np.sqrt(
        issues * mean_of(np.minimum(quantity, largest[item]) ** 2) + mean**2 / (demand.shape + 1)
    )
    reach = mean + np.where(is_known, 8 * deviation + 5 * largest + 8, 5 * deviation + largest + 2)

    holding = np.maximum(items.price * costs.holding_rate / items.record.year, 1e-100)
    usage = demand.rate * mean_size
    economic = np.minimum(
        np.sqrt(2 * costs.order * usage / holding), 100 * items.record.year * usage
    )
    gap = 2 * economic + 2 * deviation + largest + np.minimum(mean, 10 * economic)

    most_cells = np.where(is_known, *_MOST_CELLS)
    lot = items.pack_size + items.min_order
    spanned = np.where(is_known & (items.review_period == 0), largest, reach)
    # A forecast gives up its far tail sooner than blur the item's usual size.
    kept = np.where(
        is_known, reach, np.clip(most_cells * typical_size / 4, 4 * (mean + typical_size), None)
    )
    least_step = np.maximum.reduce(
        [
            np.minimum(reach, kept) / most_cells,
            (lot + 2 * economic) / (2 * most_cells),
            np.minimum(lot, spanned) / np.where(is_known, *_MOST_IN_LOT),
        ]
    )
    step = _STEPS[np.searchsorted(_STEPS, least_step).clip(max=len(_STEPS) - 1)]
    cells = 2 ** np.ceil(np.log2(np.clip(reach / step, _FEWEST_CELLS, most_cells)))
    return Grid(step, cells.astype(np.int64), gap, mean_size, demand.sizes)
