"""When repairs began, worked out from the size of the crew."""

import heapq

import numpy as np

from ..plans import in_slices
from .record import Mask, Moments, Outages


def starts_in_turn(outages: Outages, repairmen: int) -> tuple[Moments, Mask]:
    """Start each repair when its unit has failed and, first come first served, someone is free.

    Also return which outages contradict that, by ending before their turn. Those have no start.
    """
    failed, restored = outages.failed, outages.restored
    order = np.lexsort((restored.times, failed.times))
    order = order[~outages.guessed[order]]
    free_at = [-np.inf] * min(repairmen, len(order))
    ends = in_slices(restored.times[order]) if len(order) else []
    turns = np.full(len(failed.times), np.nan)
    turns[order] = [_take_turn(free_at, end) for end in ends]
    waits = turns > failed.times
    contradicts = waits & (turns > restored.times + restored.ticks / 2)
    times = np.where(contradicts | np.isposinf(turns), np.nan, np.maximum(turns, failed.times))
    return Moments(times, np.where(waits, restored.ticks, failed.ticks)), contradicts


def _take_turn(free_at: list[float], end: float) -> float:
    """Return when the next repairman is free, and keep that one busy until `end`."""
    return heapq.heapreplace(free_at, max(end, free_at[0]))
