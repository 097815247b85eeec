"""What follows from each position that an item may have when it is checked.

Whatever is on order then has arrived a lead time later, and nothing ordered since has. So the stock
at that time is the position less the demand in between. That demand is a random number of issues of
random sizes, and its distribution comes from their generating functions, by the FFT.

Positions lie on a grid. Its step is one unit, unless that would take too many cells.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ...kernels import Floats, Integers
from ...plans import checkpoint
from ..arrays import Items
from ..demand.forecast import Forecast
from .counts import Complexes, in_periods, in_time
from .grid import Grid

_DAMPING = 8.0
"""The FFT wraps demand beyond the grid round to its start. Damped, that is e**-8 as much."""
_CELLS_AT_ONCE = 100_000


class Curves:
    """A row for each of some items with grids of one size, and a column for each position."""

    def __init__(self, items: Items, demand: Forecast, grid: Grid, index: Integers) -> None:
        self.index = index
        """Which items these are."""
        self.step = grid.step[index]
        """The units in a cell."""
        self._rate, self._shape = demand.rate[index], demand.shape[index]
        self._lead_time, self._review = items.lead_time[index], items.review_periods[index]
        self._period = 0.0 if items.is_known[index[0]] else items.record.period
        self._mean_size = grid.mean_size[index] / self.step
        self._is_reviewed = self._review[0] > self._period
        self._sizes = grid.sizes_in_cells(index)
        cells = self._sizes.shape[1]
        widest = np.minimum(np.ceil(grid.widest_gap[index] / self.step), 4 * cells + 2**16)
        self.widest_gap = widest.astype(np.int64)
        """The most cells between min and max that a search tries."""
        self._damping = np.exp(-_DAMPING / cells * np.arange(cells))
        self._of_size: Complexes = fft.rfft(self._sizes * self._damping)

    @cached_property
    def fill_rate(self) -> Floats:
        """The share of issues met in full."""
        chance = np.clip(self._distribution(self._before_issue * self._of_size).cumsum(1), 0, 1)
        chance[:, 0] = 0
        return np.maximum.accumulate(chance, 1)

    @cached_property
    def unit_fill_rate(self) -> Floats:
        """The share of units met: the stock before an issue less that after it, over its size."""
        taken = self._left_over(self._before_issue * (1 - self._of_size))
        return np.asarray(np.clip(taken / self._mean_size[:, None], 0, 1))

    @cached_property
    def on_hand(self) -> Floats:
        """The mean stock on the shelf, in cells."""
        return np.maximum(self._left_over(self._demand(self._lead_time, self._review, False)), 0)

    @property
    def in_transit(self) -> Floats:
        """The mean of the position less the net stock, in cells."""
        return self._rate * self._mean_size * (self._lead_time + (self._review - self._period) / 2)

    @cached_property
    def drops(self) -> Floats:
        """The distribution of the demand from one check of the position to the next."""
        if not self._is_reviewed:
            return self._sizes
        drops = self._distribution(
            self._demand(self._review, np.full_like(self._review, self._period), False)
        )
        return np.where(drops > 1e-11, drops, 0)

    @property
    def checks(self) -> Floats:
        """How often the position is checked."""
        return 1 / self._review if self._is_reviewed else self._rate

    @cached_property
    def _before_issue(self) -> Complexes:
        return self._demand(self._lead_time, self._review, True)

    def _demand(self, least: Floats, more: Floats, ends_at_issue: bool) -> Complexes:
        """Transform the demand in a time of `least`, and up to `more` on top."""
        if period := self._period:
            chance, times = self._rate * period, (least / period, more / period)
            return in_periods(self._of_size, chance, self._shape, *times, ends_at_issue)
        return in_time(self._of_size, self._rate, self._shape, least, more, ends_at_issue)

    def _distribution(self, transform: Complexes) -> Floats:
        return np.asarray(fft.irfft(transform) / self._damping)

    def _left_over(self, transform: Complexes) -> Floats:
        """Return the mean of the position less the demand, where that is positive."""
        at_most = self._distribution(transform).cumsum(1)
        return np.asarray(at_most.cumsum(1) - at_most)


def curves_of(
    items: Items, demand: Forecast, grid: Grid, wanted: NDArray[np.bool_] | bool = True
) -> Iterator[Curves]:
    """Work out the curves of the wanted items, a batch of like items at a time."""
    kind = np.where(wanted, 2 * grid.cells + items.is_known, 0)
    for each in np.unique(kind[kind > 0]):
        index = np.flatnonzero(kind == each)
        size = 1 + _CELLS_AT_ONCE // grid.cells[index[0]]
        for start in range(0, len(index), size):
            checkpoint()
            yield Curves(items, demand, grid, index[start : start + size])
