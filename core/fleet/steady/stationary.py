"""The long-run distribution of the number of failed units, in one pass with no subtraction.

The chain never skips a state going down, so across the cut between `n` and `n + 1` the only flow
downwards is `p[n + 1] * returns[n + 1]`. It equals the flow upwards, which involves only states up
to `n`. Each weight is thus a sum of positive terms, and keeps its digits however small it is.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, kernel, total_of
from ..model.chain import Chain, switch_failure

_RESCALE_AT = 2.0**256


class Weights(NamedTuple):
    """Numbers in proportion to the probabilities, over a range that no double could hold.

    The states from `starts[i]` up to `starts[i + 1]` weigh `mantissas * 2 ** exponents[i]`.
    """

    mantissas: Floats
    starts: Integers
    exponents: Integers


@kernel
def stationary_weights(chain: Chain) -> Weights:
    """Weigh the states in the limit from state 0."""
    spares = chain.layout.spares
    stranded, overshot = stranding(chain)
    if overshot == 0:
        return _balance_cuts(chain, 0)
    weights = _balance_cuts(chain, spares + 1)
    total, exponent = weight_between(weights, 0, chain.layout.top + 1)
    for n in range(spares + 1, chain.layout.top + 1):
        weights.mantissas[n] *= overshot / total
    weights.mantissas[spares] = stranded
    weights.exponents[0] = exponent
    return weights


@kernel
def _balance_cuts(chain: Chain, first: int) -> Weights:
    """Weigh the states among which the chain ends up from `first`. Run 0 holds those below."""
    layout, returns = chain.layout, chain.returns
    machine_failures, other_failures = chain.machine_failures, chain.other_failures
    q, shock_rate = chain.switch_failure_probability, chain.system_shock_rate
    starts, exponents = np.empty(layout.top + 3, np.int64), np.empty(layout.top + 2, np.int64)
    starts[0], starts[1], exponents[0], exponents[1], run = 0, first, 0, 0, 1
    # With no jumps, a state's weight is that of the one below times this ratio.
    mantissas, has_jumps = np.empty(layout.top + 1), q > 0 or shock_rate > 0
    for n in range(layout.top):
        mantissas[n + 1] = (machine_failures[n] + other_failures[n]) / returns[n + 1]

    n = first
    mantissas[n] = weight = 1.0
    jumping = 0.0  # The flow across the cut that comes from below state n, by failed switches,
    shocked = 0.0  # and by shocks.
    while n < layout.top:
        if returns[n + 1] == 0:
            rising = machine_failures[n] + other_failures[n] + shock_rate
            if weight * rising + jumping + shocked == 0:
                break
            # The chain crosses this cut some day and never comes back.
            weight, jumping, shocked = 1.0, 0.0, 0.0
            starts[1], run = n + 1, 1
        else:
            jumping += weight * machine_failures[n]
            shocked += weight * shock_rate
            weight = (weight * other_failures[n] + jumping + shocked) / returns[n + 1]
            jumping *= switch_failure(layout, q, n + 1)
        if not _in_range(weight):
            if weight == 0:
                break
            weight, shift = math.frexp(weight)
            jumping, shocked = math.ldexp(jumping, -shift), math.ldexp(shocked, -shift)
            run += 1
            starts[run], exponents[run] = n + 1, exponents[run - 1] + shift
        n += 1
        mantissas[n] = weight
        if not has_jumps:
            n += _multiply_while_in_range(mantissas[n + 1 :], weight)
            weight = mantissas[n]

    _clear(mantissas[: starts[1]])
    _clear(mantissas[n + 1 :])
    starts[run + 1] = layout.top + 1
    return Weights(mantissas, starts[: run + 2], exponents[: run + 1])


@kernel
def _multiply_while_in_range(ratios: Floats, weight: float) -> int:
    """Turn leading ratios into weights, and count them.

    A search spends much of its time here. In pairs, only every other product waits for the last.
    """
    for pair in range(len(ratios) // 2):
        i = 2 * pair
        between, weight = weight * ratios[i], weight * (ratios[i] * ratios[i + 1])
        if not (_in_range(between) and _in_range(weight)):
            return i
        ratios[i], ratios[i + 1] = between, weight
    return len(ratios) // 2 * 2


@kernel
def _in_range(weight: float) -> bool:
    return 1 / _RESCALE_AT < weight < _RESCALE_AT


@kernel
def _clear(values: Floats) -> None:
    for n in range(len(values)):
        values[n] = 0.0


@kernel
def stranding(chain: Chain) -> tuple[float, float]:
    """Return the chances of ending with the shelf just empty, and of jumping past that for good.

    This is the model's only way to have two fates. Nothing comes back until after the fleet is
    short, no failure joins once the shelf is empty, and yet failed switches can skip that state.
    Any other chain gets (0, 0).
    """
    spares, q = chain.layout.spares, chain.switch_failure_probability
    escapes = chain.machine_failures[spares] + chain.other_failures[spares]
    if escapes + chain.system_shock_rate > 0:
        return 0.0, 0.0
    landed, passing = 1.0, 0.0
    for n in range(spares):
        rising = chain.machine_failures[n] + chain.other_failures[n]
        if rising == 0 or chain.returns[n + 1] + chain.returns[n + 2] > 0:
            return 0.0, 0.0
        jumping = passing + landed * chain.machine_failures[n] / rising
        landed = jumping * (1 - q) + landed * chain.other_failures[n] / rising
        passing = jumping * q
    return landed, passing


@kernel
def weight_between(weights: Weights, start: int, stop: int) -> tuple[float, int]:
    """Add up the weights of states `start` to `stop - 1`, as a mantissa and a power of 2."""
    total, exponent = 0.0, 0
    for run in range(len(weights.exponents)):
        low, high = max(start, weights.starts[run]), min(stop, weights.starts[run + 1])
        part = total_of(weights.mantissas[low:high])
        total, exponent = wide_sum(total, exponent, part, weights.exponents[run])
    return total, exponent


@kernel
def probabilities_of(weights: Weights) -> Floats:
    """Scale the weights to add up to 1, in place: they are of no further use."""
    total, exponent = weight_between(weights, 0, len(weights.mantissas))
    for run in range(len(weights.exponents)):
        low, high = weights.starts[run], weights.starts[run + 1]
        # In two halves, since the whole factor may underflow where the product does not.
        shift = weights.exponents[run] - exponent if run else 0
        half, rest = math.ldexp(1.0, shift // 2), math.ldexp(1.0, shift - shift // 2) / total
        values = weights.mantissas[low:high]
        for n in range(len(values)):
            values[n] = min(values[n] * half * rest, 1.0)
    return weights.mantissas


@kernel
def wide_sum(a: float, a_exponent: int, b: float, b_exponent: int) -> tuple[float, int]:
    """Add two numbers that are each a non-negative mantissa times a power of 2."""
    if a_exponent == b_exponent:
        return a + b, a_exponent
    if b == 0 or (a > 0 and a_exponent >= b_exponent):
        return a + math.ldexp(b, b_exponent - a_exponent), a_exponent
    return b + math.ldexp(a, a_exponent - b_exponent), b_exponent
