"""The period that a log covers, for the fleet and for each asset, and the outages within it."""

import math
import time
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from ....errors import InvalidInputError
from ....fitting import Service
from ....kernels import Floats
from ....records import SECONDS, Notice
from ...tables.clocks import DAY
from ..reading import no_failure_advice
from ..rows.ledger import about, cited
from ..rows.log import Log
from ..rows.orders import Orders
from .outages import Merged, merge_orders
from .stale_orders import longest_open

_FEW_IN_FUTURE = 0.05
"""If more of the orders than this are in the future, the file is made up and they are no slips."""


class Window(NamedTuple):
    """In seconds since 1970. An end that is None is to be taken from the failures."""

    start: float | None
    end: float | None


def window_of(log: Log, orders: Orders, warnings: list[Notice]) -> Window:
    """Return the window that was given, but end it now if it would end in the future."""
    (start, end), now = log.options.window, float(int(time.time()))
    late = orders.failed.times > now + DAY  # The file's zone may be ahead of ours.
    if end is not None and end > now:
        end = now
        message = f"observed_to is in the future, so the window ends now, on {_date(now)}."
    elif end is None and late.any():
        message = f"Some failures are dated in the future: {cited(orders.lines[late])}. "
        if late.sum() <= max(_FEW_IN_FUTURE * len(late), 1):
            end = float(orders.failed.times[~late].max(initial=-math.inf)) + 1
            message += "They are left out, and the window ends at the last one before now."
        else:
            message += "So many cannot be slips, and they count."
    else:
        return Window(start, end)
    warnings.append(
        Notice(
            code="window_in_future",
            message=message,
            path="observed_to",
            values=about(orders.lines[late]),
        )
    )
    return Window(start, end)


def outages_within(log: Log, orders: Orders, window: Window) -> Merged:
    """Merge the orders into outages, keep those that reach into the window, and skip the rest."""
    merged = _within(merge_orders(orders), window) if len(orders.lines) else None
    if merged and np.isinf(merged.outages.restored.times).any():
        stale_before = last_seen(merged, window) - longest_open(merged.outages)
        if (
            np.isinf(merged.outages.restored.times) & (merged.outages.failed.times < stale_before)
        ).any():
            merged = _within(merge_orders(orders, stale_before), window)
    kept = np.append(merged.lines, merged.merged_lines) if merged else orders.lines
    if len(kept) < len(orders.lines):
        outside = np.setdiff1d(orders.lines, kept, assume_unique=True)
        log.ledger.skip("outside_window", np.isin(log.ledger.lines, outside))
    advice = no_failure_advice(_running_time(log, window))
    log.ledger.check(advice)
    if not (merged and len(merged.lines)):
        raise InvalidInputError(f"No row in the window is a failure. {advice}")
    return merged


def last_seen(merged: Merged, window: Window) -> float:
    """Return the time until which repairs were recorded."""
    _, failed, started, restored, _ = merged.outages
    recorded = np.concatenate([failed.times, started.times, restored.times])
    return float(recorded[np.isfinite(recorded)].max()) if window.end is None else window.end


def own_periods(log: Log, seen_at: Floats, window: Window) -> Service:
    """Watch each asset from its first row to its last, within the window."""
    assets, count = log.assets.codes, len(log.assets.group_of)
    # Work that is only planned for a later date shows nothing.
    rows = (assets >= 0) & (seen_at <= max(time.time(), seen_at[log.ledger.used].max()))
    starts, ends = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(starts, assets[rows], seen_at[rows])
    np.maximum.at(ends, assets[rows], seen_at[rows])
    first = seen_at[rows].min() if window.start is None else window.start
    last = seen_at[rows].max() if window.end is None else window.end
    starts = starts.clip(first, last)
    return Service(starts, ends.clip(starts, last))


def _within(merged: Merged, window: Window) -> Merged:
    failed, restored = merged.outages.failed.times, merged.outages.restored.times
    inside = np.maximum(failed, restored) >= (-math.inf if window.start is None else window.start)
    inside &= failed < (math.inf if window.end is None else window.end)
    return merged if inside.all() else merged.pick(inside)


def _running_time(log: Log, window: Window) -> float:
    """That of a fleet that never failed, in the `time_unit`, or 0 if the options do not show it."""
    options = log.options
    if window.start is None or window.end is None or options.operating_hours:
        return 0.0
    return (options.machines or 0) * (window.end - window.start) / SECONDS[options.time_unit]


def _date(seconds: float) -> str:
    return str(datetime.fromtimestamp(seconds, UTC).date())
