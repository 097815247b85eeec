"""How a time differs from the exponential, as a few modes that each fade at their own pace.

Take back-to-back times of mean 1 with Laplace transform `f`, and let the count of their ends be
forgotten at rate `s`. That count varies `z(s) = 1 / (1 - f(s)) - 1 / s` times as much as for
exponential times: `(1 + scv) / 2` with a long memory, and 1 with a short one. The modes write the
excess share `1 - 1 / z(s)` as a sum of terms `size / (1 + s * span)`.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sparewise.core.compiled import Floats
from sparewise.core.fleet import EXPONENTIAL, Shape
from sparewise.core.weibull import weibull_power

_SPANS = np.array([0.35, 0.1, 0.7, 2.0, 5.0, 15.0])
"""The modes on offer. A shape takes two to five of them."""

_SIGNS = np.array([-1.0, 1.0, 1.0, 1.0, 1.0, 1.0])
"""Only a short mode may lower the variance: a long one would distort the far tail."""

_RATES = np.geomspace(0.005, 3, 24)
"""The values of `s` at which the modes are matched, beside 0."""


class Memory(NamedTuple):
    """The modes of one time. The exponential has none."""

    sizes: Floats
    spans: Floats
    """In mean times."""


@lru_cache(maxsize=1024)
def memory_of(shape: Shape) -> Memory:
    """Match the modes to a shape by least squares."""
    from scipy.optimize import nnls

    if shape == EXPONENTIAL:
        return Memory(np.empty(0), np.empty(0))
    peakedness = np.append((1 + shape.scv) / 2, 1 / _ended(shape, _RATES) - 1 / _RATES)
    # Heavy traffic depends on the long memory alone, so that match outweighs the rest.
    weights = np.append(30.0, np.ones(len(_RATES)))
    modes = _SIGNS / (1 + np.outer(np.append(0.0, _RATES), _SPANS))
    sizes = _SIGNS * nnls(modes * weights[:, None], (1 - 1 / peakedness) * weights)[0]
    return Memory(sizes[sizes != 0], _SPANS[sizes != 0])


def _ended(shape: Shape, rates: Floats) -> Floats:
    """Return 1 less the Laplace transform of a time of mean 1."""
    if shape.distribution == "deterministic":
        return -np.expm1(-rates)
    if shape.distribution == "gamma":
        return -np.expm1(-np.log1p(rates * shape.scv) / shape.scv)
    # The trapezoid rule in the logarithm of the time, where it converges geometrically.
    if shape.distribution == "lognormal":
        normal = np.arange(-8, 12, 0.125)
        times, chances = np.exp(normal * math.log1p(shape.scv) ** 0.5), np.exp(-(normal**2) / 2)
    else:
        gumbel = np.arange(-25, 4, 0.125)
        times, chances = np.exp(gumbel * weibull_power(shape.scv)), np.exp(gumbel - np.exp(gumbel))
    chances /= chances.sum()
    ended: Floats = -np.expm1(-np.outer(rates, times / (chances @ times))) @ chances
    return ended
