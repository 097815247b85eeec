"""Passing over a fast change that is finished long before the next time that was asked for.

With `R` the resolvent for a mean time `h`, the generating function of the generalized Laguerre
polynomials gives, exactly,

    p(start + m * h) = sum over k of L_k^(m - 1)(m) * p(start) R^m (I - R)^k.

`R^m` moves on by a random time close to `m * h`. So the terms see only how the distribution changes
about then. If it changes slowly there, a few suffice, however abrupt the way there was.
"""

import numpy as np

from ...kernels import Floats, kernel
from ..model.chain import Chain
from .laguerre import FLOOR, TRACE
from .resolvent import Resolvent, resolve, resolvent_of

_POWER, _MOST_TERMS = 64, 11
"""More terms would have weights that bring up rounding."""
_POWER_AFTER = 8
"""So many of the factors `R` come last, to damp rounding that would slow the steps that follow."""
_TOLERANCE = 1e-9
"""The share of each state's probability that the last two terms may reach."""

LONG_STEP_TERMS = _POWER + _MOST_TERMS
"""The most multiplications by `R` that a long step takes."""


@kernel
def long_step(chain: Chain, p: Floats, span: float) -> tuple[bool, Floats, Floats]:
    """Return whether the series converged, the distribution after `span`, and its mean until then.

    The last entry of each, as of `p`, is the mass that has left the chain. There are no shocks.
    """
    resolvent = resolvent_of(chain, 0, len(p) - 1, span / _POWER)
    rest, moved, mean = p.copy(), np.empty(len(p)), np.zeros(len(p))
    _move_on(resolvent, rest, _POWER - _POWER_AFTER, mean)

    end, before, weight, small_terms = rest.copy(), 0.0, 1.0, 0
    for k in range(1, _MOST_TERMS + 1):
        before, weight = weight, (2 * (k - 1) * weight - (k + _POWER - 2) * before) / k
        _move(resolvent, rest, moved)
        large = 0
        for n in range(len(p)):
            rest[n] -= moved[n]
            end[n] += weight * rest[n]
            mean[n] -= weight * moved[n] / _POWER
            large += abs(weight * rest[n]) > _TOLERANCE * end[n] + FLOOR
        small_terms = 0 if large or k == 1 else small_terms + 1
        if small_terms == 2:
            _move_on(resolvent, end, _POWER_AFTER, mean)
            return True, end, mean
    return False, end, mean


@kernel
def _move_on(resolvent: Resolvent, p: Floats, times: int, mean: Floats) -> None:
    moved = np.empty(len(p))
    for _ in range(times):
        _move(resolvent, p, moved)
        for n in range(len(p)):
            p[n] = moved[n] + TRACE
            mean[n] += moved[n] / _POWER


@kernel
def _move(resolvent: Resolvent, start: Floats, end: Floats) -> None:
    gone = resolve(resolvent, start, end)
    end[len(end) - 1] = start[len(end) - 1] + gone
