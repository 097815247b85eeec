"""From work orders to outages: orders that overlap on one asset are one."""

import numpy as np

from sparewise.core.compiled import Floats, Integers
from sparewise.core.fitting import Moments, Outages
from sparewise.core.fitting.history import Mask
from sparewise.core.values import Notice
from sparewise.service.work_orders.dates import DAY
from sparewise.service.work_orders.orders import Orders
from sparewise.service.work_orders.rows import cite


def merge_orders(orders: Orders, warnings: list[Notice]) -> tuple[Outages, Integers]:
    """Return the outages, and the line of the first order of each."""
    orders = orders.pick(np.lexsort((orders.restored.times, orders.failed.times, orders.assets)))
    lines, assets, failed, started, restored = orders
    is_open = np.isnan(restored.times)
    forgotten = is_open & (assets == _next_closed_asset(assets, is_open))
    usual = float(np.median((restored.times - failed.times)[~is_open])) if (~is_open).any() else 0
    ends = np.where(
        forgotten, failed.times + max(usual, 0), np.nan_to_num(restored.times, nan=np.inf)
    )
    restored = Moments(ends, restored.ticks)

    begins = _begins_outage(assets, failed, restored)
    firsts, outage = np.flatnonzero(begins), np.cumsum(begins) - 1
    # Each outage ends with its latest true end, or failing that with its latest guess.
    last = np.lexsort((ends, ~forgotten, outage))[np.append(firsts[1:], len(outage)) - 1]
    misplaced = started.is_before(failed) | (restored.is_before(started) & ~forgotten)
    started = Moments(np.where(misplaced, np.nan, started.times), started.ticks)
    earliest = np.lexsort((started.times, outage))[firsts]

    if not begins.all():
        message = (
            f"{(~begins).sum():,} of the orders repeat or overlap another on the same asset, and "
            f"count as one outage with it ({cite(lines[~begins])})."
        )
        warnings.append(Notice(code="orders_merged", message=message))
    if (guessed := forgotten[last]).any():
        message = (
            f"{guessed.sum():,} of the orders were never closed, though the asset ran again "
            f"({cite(lines[last][guessed])}). They count as failures, but give no repair time."
        )
        warnings.append(Notice(code="never_closed", message=message))
    outages = Outages(
        assets[firsts], failed.pick(firsts), started.pick(earliest), restored.pick(last), guessed
    )
    return outages, lines[firsts]


def _next_closed_asset(assets: Integers, is_open: Mask) -> Integers:
    """Find whose is the next closed order, counting from each order."""
    return np.minimum.accumulate(np.where(is_open, assets.max() + 1, assets)[::-1])[::-1]


def _begins_outage(assets: Integers, failed: Moments, restored: Moments) -> Mask:
    """Tell which orders begin after all the earlier ones of their asset have ended.

    A failure on the day of the last repair is a new one, if the file has no times of day.
    """
    day_only = (failed.ticks == DAY) | (restored.ticks == DAY)
    reach = np.maximum(restored.times - np.where(day_only, DAY / 2, 0), failed.times)
    begins = np.diff(assets, prepend=-1).astype(bool)
    begins[1:] |= failed.times[1:] > _running_maximum(reach, assets)[:-1]
    return begins


def _running_maximum(values: Floats, groups: Integers) -> Floats:
    """Restart at each group, of which the numbers must rise."""
    distinct, ranks = np.unique(values, return_inverse=True)
    lifted = np.maximum.accumulate(groups * len(distinct) + ranks)
    highest: Floats = distinct[lifted % len(distinct)]
    return highest
