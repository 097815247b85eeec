"""The distribution over one stretch of time, as a Laguerre series.

With `R` the resolvent for a mean time `scale`, the generating function of the Laguerre
polynomials gives, exactly,

    p(start + x * scale) = sum over k of L_k(x) * p(start) (I - R)^k R.

What the first `k` terms leave unexplained is `p(start) (I - R)^k`, and the error anywhere in the
stretch is a small multiple of that. So terms are added until that rest is negligible beside the
probability of every single state. Nothing here depends on how fast the fastest rate is.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, kernel, total_of
from ..model.chain import Chain
from .resolvent import resolve, resolvent_of

REACH = 8.0
"""A series is used for `x` up to here. Much further, it would amplify fast modes, not damp them."""

MOST_TERMS = 36

TOLERANCE = 1e-10
"""The share of each state's probability that one series may leave unexplained,"""

FLOOR = 1e-42
"""and the mass that it may leave beyond that, or lose at an edge of its window."""

_END_WEIGHTS = np.polynomial.laguerre.lagvander(REACH, MOST_TERMS - 1)[0].copy()
TRACE = 1e-200
"""Stands in for 0. A tail that fades into subnormal numbers is very slow on some processors."""


class Expansion(NamedTuple):
    """How a series turned out."""

    terms: int
    converged: bool
    end: Floats
    """The distribution at `REACH`: an entry for each state of the window, then for what is gone."""
    gain: float
    """The largest factor by which a probability that matters has grown by then."""
    fallen: float
    """The mass lost at the lower edge of the window,"""
    risen: float
    """and at the upper edge."""


@kernel
def expand(
    chain: Chain, p: Floats, low: int, high: int, scale: float, opening: bool, terms: Floats
) -> Expansion:
    """Write the series from `p`, for the states `low` to `high - 1`, into the rows of `terms`.

    The last entry of `p`, like the column after the window, is the mass that has left the chain.
    The `opening` series begins with empty states, and is made accurate only at its end.
    """
    width, states = high - low, len(p) - 1
    resolvent = resolvent_of(chain, low, high, scale)
    start, rest, end = np.empty(width + 1), np.empty(width + 1), np.empty(width + 1)
    for i in range(width + 1):
        rest[i] = p[low + i if i < width else states] + TRACE
        start[i], end[i] = 1.0 if opening else rest[i], 0.0

    count, converged, fallen, risen = 0, False, 0.0, 0.0
    while count < MOST_TERMS and not converged and fallen <= FLOOR and risen <= FLOOR:
        term, weight = terms[count], _END_WEIGHTS[count]
        gone = resolve(resolvent, rest, term)
        if low > 0:
            fallen += abs(weight * term[0]) * scale * chain.returns[low]
        if high < states:
            risen += abs(weight * gone)
        if chain.system_shock_rate > 0:
            gone += scale * chain.system_shock_rate * total_of(term[:width])
        term[width] = rest[width] + gone
        converged = _add_term(term, weight, rest, start, end) == 0
        count += 1

    gain = 1.0
    for i in range(width + 1):
        before = start[i] + FLOOR / TOLERANCE
        if end[i] > gain * before:
            gain = end[i] / before
    return Expansion(count, converged, end, gain, fallen, risen)


@kernel
def _add_term(term: Floats, weight: float, rest: Floats, start: Floats, end: Floats) -> int:
    """Move `term` from the `rest` into the sum at the `end`. Count the states not yet explained."""
    unexplained = 0
    for i in range(len(rest)):
        rest[i] -= term[i]
        end[i] += weight * term[i]
        least = start[i] if start[i] < end[i] else end[i]
        unexplained += abs(rest[i]) > TOLERANCE * abs(least) + FLOOR
    return unexplained
