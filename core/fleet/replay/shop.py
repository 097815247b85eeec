"""The event loop of a replay: failures arrive when they did, and the crew mends them in order."""

import heapq
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, kernel

_SAME_INSTANT = 1e-13
"""Times that differ by this share of the span differ only by rounding."""


class Steps(NamedTuple):
    """A replay as stretches of time in which nothing changes, and what each failure found."""

    ends: Floats
    """Of each step. The first begins at 0."""
    failed: Integers
    """The units failed in each step."""
    periods: Integers
    """The period that each step lies in."""
    worked: Floats
    """The repairmen's time at work in each period."""
    overtime: Floats
    """The part of it that was worked by more repairmen than were on duty."""
    found: Integers
    """The units that were already failed at each failure."""
    mended: int
    """The repairs that ended."""


@kernel
def run_shop(
    failed_at: Floats, work: Floats, period_ends: Floats, on_duty: Integers, finishes: bool
) -> Steps:
    """Follow the shop to the end of the last period.

    When the crew shrinks, the latest arrivals pause and keep their place, unless it `finishes`
    the repairs in hand. At one instant, repairs end first, then the crew changes, then units fail.
    """
    count, last_period = len(failed_at), len(period_ends) - 1
    slack = _SAME_INSTANT * period_ends[-1]
    size = 2 * count + len(period_ends)
    ends, failed, periods = np.empty(size), np.empty(size, np.int64), np.empty(size, np.int64)
    worked, overtime = np.zeros(len(period_ends)), np.zeros(len(period_ends))
    found = np.empty(count, np.int64)
    in_hand = [(np.inf, -1)]  # A heap of (end, unit), with one entry that never ends.
    paused = [(0.0, -1)][:0]  # A stack of (work left, unit), with the earliest arrival on top.
    now, steps, period, arrived, begun, mended = 0.0, 0, 0, 0, 0, 0
    while True:
        crew = on_duty[period] if period_ends[period] > now + slack else 0
        while len(in_hand) <= crew and (len(paused) > 0 or begun < arrived):
            left, unit = paused.pop() if len(paused) > 0 else (work[begun], begun)
            begun = max(begun, unit + 1)
            heapq.heappush(in_hand, (now + left, unit))
        failure = failed_at[arrived] if arrived < count else np.inf
        then = min(in_hand[0][0], failure, period_ends[period])
        if then > now:
            ends[steps], failed[steps], periods[steps] = then, arrived - mended, period
            worked[period] += (then - now) * (len(in_hand) - 1)
            overtime[period] += (then - now) * max(len(in_hand) - 1 - on_duty[period], 0)
            now, steps = then, steps + 1
        if in_hand[0][0] <= now + slack:
            heapq.heappop(in_hand)
            mended += 1
        elif period < last_period and period_ends[period] <= now + slack:
            period += 1
            if not finishes and len(in_hand) - 1 > on_duty[period]:
                _pause_latest(in_hand, on_duty[period], now, paused)
        elif arrived < count:
            found[arrived] = arrived - mended
            arrived += 1
        else:
            break
    return Steps(ends[:steps], failed[:steps], periods[:steps], worked, overtime, found, mended)


@kernel
def _pause_latest(
    in_hand: list[tuple[float, int]], keep: int, now: float, paused: list[tuple[float, int]]
) -> None:
    """Move all but the `keep` earliest arrivals from the heap to the stack."""
    by_arrival = [(unit, end) for end, unit in in_hand]
    heapq.heapify(by_arrival)
    in_order = [heapq.heappop(by_arrival) for _ in range(len(in_hand))]
    in_hand.clear()
    for unit, end in in_order[: keep + 1]:
        heapq.heappush(in_hand, (end, unit))
    for unit, end in in_order[:keep:-1]:
        paused.append((end - now, unit))
