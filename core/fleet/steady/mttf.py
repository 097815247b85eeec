"""Mean time to failure, in one pass with no subtraction.

A linear solve loses every digit on a reliable fleet. Instead, climb: from each state, find the
mean time to get above it for the first time, and how that happens. An excursion downwards adds the
time already found for the state below. The spares still to be tried do not depend on where a jump
began, so three probabilities describe every way of getting above a state.
"""

import math

from ...kernels import kernel
from ..model.chain import Chain, switch_failure
from .stationary import wide_sum

_RESCALE_AT = 2.0**128


@kernel
def time_to_failure(chain: Chain, start: int) -> tuple[float, int]:
    """Return the mean time from state `start` to a down state, as a mantissa and a power of 2."""
    layout, shock_rate = chain.layout, chain.system_shock_rate
    total, total_exponent = 0.0, 0
    climb, exponent, one = 0.0, 0, 1.0  # The time to get above n is climb * 2 ** exponent.
    overshoots, shocked = 0.0, 0.0  # The chances that it then skips n + 1, or goes to the top.
    landed, passing = 1.0, 0.0  # The chances that a path from `start` stops in n, or skips it.

    for n in range(layout.first_down):
        back = chain.returns[n]
        jumps = chain.machine_failures[n] + back * overshoots
        shocks = shock_rate + back * shocked
        leaving = jumps + shocks + chain.other_failures[n]
        if back == 0:
            climb, exponent, one = 0.0, 0, 1.0
        climb = (one + back * climb) / leaving
        if leaving == 0:  # Never gets above n: the time is infinite, and the chances idle.
            leaving = 1.0
        elif _RESCALE_AT < climb < math.inf or (exponent > 0 and climb < 1 / _RESCALE_AT):
            climb, shift = math.frexp(climb)
            exponent += shift
            one = math.ldexp(1.0, -exponent)
        q = switch_failure(layout, chain.switch_failure_probability, n + 1)
        overshoots, shocked = q * jumps / leaving, shocks / leaving

        if n >= start:
            if landed > 0:
                total, total_exponent = wide_sum(total, total_exponent, landed * climb, exponent)
            jumping = passing + landed * (jumps / leaving)
            landed = jumping * (1 - q) + landed * (chain.other_failures[n] / leaving)
            passing = jumping * q
    return total, total_exponent
