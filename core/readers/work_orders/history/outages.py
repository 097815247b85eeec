"""From work orders to outages: orders that overlap on one asset are one."""

from typing import NamedTuple

import numpy as np

from ....fitting import Mask, Moments, Outages
from ....kernels import Floats, Integers
from ....plans import checkpoint
from ...tables.clocks import DAY
from ..rows.orders import Orders
from .stale_orders import running_maximum, span_later_orders


class Merged(NamedTuple):
    """Outages, and where they are in the file."""

    outages: Outages
    lines: Integers
    """Of the first order of each outage."""
    merged_lines: Integers
    """Of all the other orders."""
    merged_into: Integers
    """For each of those, the line of its outage."""
    overlaps: Mask
    """For each of those, whether it began strictly within an earlier order's outage."""
    spanning_lines: Integers
    """Of the orders that are stale because they span later ones."""
    overdue_lines: Integers
    """Of the orders that are stale because they have been open for too long."""

    def pick(self, which: Mask) -> "Merged":
        """Return some of the outages."""
        lines = self.lines[which]
        kept = np.isin(self.merged_into, lines, kind="table")
        merged = self.merged_lines[kept]
        stale = (
            each[np.isin(each, np.append(lines, merged))]
            for each in (self.spanning_lines, self.overdue_lines)
        )
        return Merged(
            self.outages.pick(which),
            lines,
            merged,
            self.merged_into[kept],
            self.overlaps[kept],
            *stale,
        )


def merge_orders(orders: Orders, stale_before: float = -np.inf) -> Merged:
    """Join each asset's orders that repeat or overlap.

    A stale order is a failure with no repair time and no down time. An order is stale if it spans
    three later ones, or has been open since before `stale_before`.
    """
    orders = orders.pick(np.lexsort((orders.restored.times, orders.failed.times, orders.assets)))
    lines, assets, failed, started, _, _ = orders
    spanning = span_later_orders(orders)
    restored, guessed = _ends(orders, spanning)
    overdue = np.isinf(restored.times) & (failed.times < stale_before)
    restored, guessed = restored.unless(spanning | overdue, failed), guessed | spanning | overdue
    checkpoint()
    begins = _begins_outage(assets, failed, restored)
    firsts, outage = np.flatnonzero(begins), np.cumsum(begins) - 1
    # An outage ends with its latest true end, or failing that with its latest guess.
    last = _sorted_within(outage, restored.times, ~guessed)[np.append(firsts[1:], len(outage)) - 1]
    misplaced = started.is_before(failed) | orders.restored.is_before(started)
    started = Moments(np.where(misplaced, np.nan, started.times), started.ticks)
    earliest = _sorted_within(outage, started.times)[firsts]
    moments = failed.pick(firsts), started.pick(earliest), restored.pick(last)
    outages = Outages(assets[firsts], *moments, guessed[last])
    is_later = np.diff(failed.times, prepend=np.inf) > 0
    overlaps = is_later & (failed.times != np.roll(restored.times, 1))
    merged = lines[~begins], lines[firsts][outage[~begins]], overlaps[~begins]
    return Merged(outages, lines[firsts], *merged, lines[spanning], lines[overdue])


def _sorted_within(outage: Integers, *keys: Floats | Mask) -> Integers:
    """Sort the orders of each outage by some keys, last key first. Most outages have only one."""
    order, shared = np.arange(len(outage)), np.flatnonzero(np.bincount(outage)[outage] > 1)
    order[shared] = shared[np.lexsort([key[shared] for key in (*keys, outage)])]
    return order


def _ends(orders: Orders, stale: Mask) -> tuple[Moments, Mask]:
    """Return when each order ended, and where that is a guess.

    An order with no end is still going on, unless it or a later one on its asset has been closed.
    Then it is taken to have lasted the median time.
    """
    _, assets, failed, _, restored, closed = orders
    is_open = np.isnan(restored.times)
    next_closed = np.minimum.accumulate(np.where(is_open, assets.max() + 1, assets)[::-1])[::-1]
    forgotten = is_open & (closed | (assets == next_closed))
    ends = np.where(is_open, np.inf, restored.times)
    if forgotten.any():
        lengths = (ends - failed.times)[~is_open & ~stale]
        usual = np.median(lengths) if len(lengths) else 0
        ends[forgotten] = failed.times[forgotten] + max(usual, 0)
    return Moments(ends, restored.ticks), forgotten


def _begins_outage(assets: Integers, failed: Moments, restored: Moments) -> Mask:
    """Tell which orders begin after all the earlier ones of their asset have ended.

    With no times of day, a failure on the day on which a longer outage ended is a new one.
    """
    day_only = (failed.ticks == DAY) | (restored.ticks == DAY)
    reach = np.maximum(restored.times - np.where(day_only, DAY / 2, 0), failed.times)
    begins = np.diff(assets, prepend=-1).astype(bool)
    begins[1:] |= failed.times[1:] > running_maximum(reach, assets)[:-1]
    return begins
