"""Many countdowns that all run at one rate, which may change at any moment.

A timer has one clock, which reads the wear or work done so far, and a slot for each countdown,
which holds the reading at which it ends. A change of rate therefore touches no slot. The slots are
the leaves of a tournament tree (Knuth, Sorting and Searching, 1973), so setting one takes O(log n),
and its root is the first to end.

Each row of the array holds a reading and the slot that it belongs to. Row 0 is the clock, row `i`
is the earlier of rows `2i` and `2i + 1`, and the second half holds the slots.
"""

import math

import numpy as np

from ..kernels import Floats, kernel

IDLE = math.inf
"""What is left in a slot that is not counting down."""

_READING, _SLOT = 0, 1


def new_timer(slots: int, amounts: Floats) -> Floats:
    """Make a timer whose first slots count down from `amounts`."""
    timer = np.empty((2 * max(slots, 1), 2))
    restart(timer, np.ascontiguousarray(amounts, np.float64))
    return timer


def rewind(timer: Floats) -> None:
    """Put the clock back to 0 and leave the countdowns as they are, so that no digits are lost."""
    clock = timer[0, _READING]
    if len(timer) < 4096 or clock > 8:  # A large timer takes long to rewind, and its clock is slow.
        timer[:, _READING] -= clock


@kernel
def restart(timer: Floats, amounts: Floats) -> None:
    """Count down from `amounts` in the first slots, and leave the others idle."""
    slots = len(timer) // 2
    timer[0, _READING] = timer[0, _SLOT] = 0.0
    for slot in range(slots):
        timer[slots + slot, _READING] = amounts[slot] if slot < len(amounts) else IDLE
        timer[slots + slot, _SLOT] = slot
    for row in range(slots - 1, 0, -1):
        winner = 2 * row + (timer[2 * row + 1, _READING] < timer[2 * row, _READING])
        timer[row, _READING], timer[row, _SLOT] = timer[winner, _READING], timer[winner, _SLOT]


@kernel
def set_slot(timer: Floats, slot: int, amount: float) -> None:
    """Count down from `amount` in a slot."""
    row = len(timer) // 2 + slot
    timer[row, _READING] = end = timer[0, _READING] + amount
    while row > 1:
        rival = timer[row ^ 1, _READING]
        winner = row ^ (rival < end)  # No branch: it could not be predicted.
        end = min(end, rival)
        row >>= 1
        timer[row, _READING], timer[row, _SLOT] = end, timer[winner, _SLOT]


@kernel
def left_in(timer: Floats, slot: int) -> float:
    """Return what is left of a slot's countdown."""
    left: float = timer[len(timer) // 2 + slot, _READING] - timer[0, _READING]
    return left


@kernel
def close_slot(timer: Floats, slot: int, last: int) -> None:
    """End a countdown, and move the `last` one into its slot so that those in use stay together."""
    set_slot(timer, slot, left_in(timer, last))
    set_slot(timer, last, IDLE)


@kernel
def first_slot(timer: Floats) -> int:
    """Find the countdown that ends first."""
    return int(timer[1, _SLOT])


@kernel
def time_to_first(timer: Floats, rate: float) -> float:
    """Return the time until the first countdown ends."""
    left: float = timer[1, _READING] - timer[0, _READING]
    return max(left, 0.0) / rate if rate > 0 else math.inf


@kernel
def run_down(timer: Floats, amount: float) -> None:
    """Take `amount` off every countdown."""
    timer[0, _READING] = timer[0, _READING] + amount if timer[1, _READING] < IDLE else 0.0
