"""Where the chain is after an exponential time, in two sweeps with no subtraction.

This multiplies a row vector by `R = (I - scale * Q)^-1`. As in `steady.mttf`, states are eliminated
from the bottom, and a pivot is the sum of the ways to leave a state, never a difference. So the
answer keeps its digits however far apart the rates are and however long the time is.

Only a window of states takes part. What leaves it, by either edge or by a system shock, is gone.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, kernel
from ..model.chain import Chain, switch_failure


class Resolvent(NamedTuple):
    """What becomes of a path in each state of the window, its excursions downwards included."""

    lands: Floats
    """The chance that it gets above this state before the time is up, by entering the next."""
    skips: Floats
    """The chance that it does so by jumping past the next."""
    goes_on: Floats
    """The chance that a jump goes past the next state. It ends with the last state that can."""
    stays: Floats
    """The chance that the time is up, in this state, before it gets above."""
    from_above: Floats
    """What this state holds for each unit that the next one holds, through repairs there."""


@kernel
def resolvent_of(chain: Chain, low: int, high: int, scale: float) -> Resolvent:
    """Eliminate the states `low` to `high - 1`, for an exponential time with mean `scale`."""
    layout, width = chain.layout, high - low
    lands, skips = np.empty(width), np.empty(width)
    stays, from_above = np.empty(width), np.empty(width)
    goes_on, jump_end = np.empty(width), 0
    ending = 1 + scale * chain.system_shock_rate
    overshoots, ends = 0.0, 1.0  # The chances that an excursion skips this state, or never returns.
    for i in range(width):
        n = low + i
        back, steps = scale * chain.returns[n], scale * chain.other_failures[n]
        jumps = scale * chain.machine_failures[n] + back * overshoots
        lost = ending + back * ends
        stays[i] = share = 1 / (jumps + steps + lost)
        goes_on[i] = q = switch_failure(layout, chain.switch_failure_probability, n + 1)
        if q > 0:
            jump_end = i + 2
        skips[i] = overshoots = q * jumps * share
        ends = lost * share
        lands[i] = ((1 - q) * jumps + steps) * share
        from_above[i] = scale * chain.returns[min(n + 1, layout.top)] * share
    return Resolvent(lands, skips, goes_on[:jump_end], stays, from_above)


@kernel
def resolve(resolvent: Resolvent, start: Floats, end: Floats) -> float:
    """Write `start @ R` into `end`, and return what rose out of the window."""
    lands, skips, goes_on, stays, from_above = resolvent
    width, jump_end = len(lands), len(goes_on)
    landing = passing = 0.0
    for i in range(jump_end):
        end[i] = here = start[i] + landing
        landing = lands[i] * here + (1 - goes_on[i]) * passing
        passing = skips[i] * here + goes_on[i] * passing
    for i in range(jump_end, width):
        end[i] = here = start[i] + landing
        landing = lands[i] * here

    above = 0.0
    for i in range(width - 1, -1, -1):
        end[i] = above = stays[i] * end[i] + from_above[i] * above
    return landing + passing
