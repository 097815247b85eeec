"""The distribution over one stretch of time, as a Laguerre series.

With `R` the resolvent for a mean time `scale`, the generating function of the Laguerre
polynomials gives, exactly,

    p(start + x * scale) = sum over k of L_k(x) * p(start) (I - R)^k R.

What the terms so far leave unexplained is `p(start) (I - R)^k`, and the error anywhere in the
stretch is a small multiple of that. So terms are added until that rest is negligible beside the
probability of every single state. Nothing here depends on how fast the fastest rate is.
"""

import math

import numpy as np

from sparewise.core.compiled import Floats, kernel, summing_kernel

REACH = 8.0
"""A series is used for `x` up to here. The polynomials, and so errors, grow like `exp(x / 2)`."""

MOST_TERMS = 36

TOLERANCE = 1e-10
"""The share of each state's probability that one series may leave unexplained."""


@kernel
def laguerre_weights(x: float, integrals: int, count: int) -> Floats:
    """Return the first `count` polynomials at `x`, each integrated from 0 that many times."""
    weights = np.empty(count)
    before, current = 0.0, 1.0
    for order in range(integrals):
        current *= x / (order + 1)
    for k in range(count):
        weights[k] = current
        following = ((2 * k + 1 + integrals - x) * current - k * before) / (k + 1 + integrals)
        before, current = current, following
    return weights


@summing_kernel
def add_term(
    term: Floats, weight: float, rest: Floats, start: Floats, end: Floats, floor: float
) -> int:
    """Move `term` from the `rest` into the sum at the `end`. Count the states not yet explained."""
    unexplained = 0
    for i in range(len(term)):
        rest[i] -= term[i]
        end[i] += weight * term[i]
        least = start[i] if start[i] < end[i] else end[i]
        unexplained += abs(rest[i]) > TOLERANCE * abs(least) + floor
    return unexplained


@summing_kernel
def weigh(terms: Floats, quantities: Floats, low: int) -> Floats:
    """Turn a series for the states from `low` on into one for the mean of each quantity.

    The last column, which is for what has left the chain, is kept as it is.
    """
    means = np.empty((len(terms), len(quantities) + 1))
    for k in range(len(terms)):
        term = terms[k]
        for j in range(len(quantities)):
            quantity, total = quantities[j][low:], 0.0
            for i in range(len(term) - 1):
                total += term[i] * quantity[i]
            means[k, j] = total
        means[k, len(quantities)] = term[len(term) - 1]
    return means
