"""Many countdowns that all run at one rate, which may change at any moment.

A timer has one clock, which reads the wear or work done so far, and a slot for each countdown,
which holds the reading at which it ends. A change of rate therefore touches no slot. The slots are
the leaves of a tournament tree, so setting one, or finding the first to end, takes O(log n).

In the array, cell 0 is the clock, cell `i` is the lesser of cells `2i` and `2i + 1`, and the
second half holds the slots.
"""

import math

import numpy as np

from sparewise.core.compiled import Floats, kernel

IDLE = math.inf
"""What is left in a slot that is not counting down."""


def new_timer(slots: int, amounts: Floats) -> Floats:
    """Make a timer whose first slots count down from `amounts`."""
    slots = max(slots, 1)
    timer = np.full(2 * slots, IDLE)
    timer[0] = 0
    timer[slots : slots + len(amounts)] = amounts
    _play_all(timer)
    return timer


def rewind(timer: Floats) -> None:
    """Put the clock back to 0 and leave the countdowns as they are, so that no digits are lost."""
    timer -= timer[0]


@kernel
def _play_all(timer: Floats) -> None:
    for cell in range(len(timer) // 2 - 1, 0, -1):
        timer[cell] = min(timer[2 * cell], timer[2 * cell + 1])


@kernel
def set_slot(timer: Floats, slot: int, amount: float) -> None:
    """Count down from `amount` in a slot."""
    cell = len(timer) // 2 + slot
    timer[cell] = end = timer[0] + amount
    while cell > 1:
        end = min(end, timer[cell ^ 1])
        cell >>= 1
        timer[cell] = end


@kernel
def left_in(timer: Floats, slot: int) -> float:
    """Return what is left of a slot's countdown."""
    left: float = timer[len(timer) // 2 + slot] - timer[0]
    return left


@kernel
def close_slot(timer: Floats, slot: int, last: int) -> None:
    """End a countdown, and move the `last` one into its slot so that those in use stay together."""
    set_slot(timer, slot, left_in(timer, last))
    set_slot(timer, last, IDLE)


@kernel
def first_slot(timer: Floats) -> int:
    """Find the countdown that ends first."""
    slots, cell = len(timer) // 2, 1
    while cell < slots:
        cell = 2 * cell + (timer[2 * cell + 1] < timer[2 * cell])
    return cell - slots


@kernel
def time_to_first(timer: Floats, rate: float) -> float:
    """Return the time until the first countdown ends."""
    left: float = timer[1] - timer[0]
    return max(left, 0.0) / rate if rate > 0 else math.inf


@kernel
def run_down(timer: Floats, amount: float) -> None:
    """Take `amount` off every countdown."""
    timer[0] = timer[0] + amount if timer[1] < IDLE else 0.0
