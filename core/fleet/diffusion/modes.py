"""How a time differs from the exponential, as a few modes that each fade at their own pace.

Take back-to-back times of mean 1 with Laplace transform `f`, and let the count of their ends be
forgotten at rate `s`. That count varies `z(s) = 1 / (1 - f(s)) - 1 / s` times as much as for
exponential times: `(1 + scv) / 2` for a small `s`, and 1 for a large one. This is the peakedness
of a renewal stream (Eckberg, 1983). The modes write the excess share `1 - 1 / z(s)` as a sum of
terms `size / (1 + s * span)`, by non-negative least squares (Lawson and Hanson, 1974).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...model.distributions import EXPONENTIAL, Shape, weibull_power

_SPANS = np.array([0.35, 0.1, 0.7, 2.0, 5.0, 15.0])
"""The modes on offer. A shape takes two to five of them."""

_SIGNS = np.array([-1.0, 1.0, 1.0, 1.0, 1.0, 1.0])
"""Only a short mode may lower the variance: a long one would distort the far tail."""

_RATES = np.geomspace(0.005, 3, 24)
"""The values of `s` at which the modes are matched, beside 0."""

_EARLY_SPANS = np.array([0.02, 0.003, 0.0003])
_EARLY_RATES = np.geomspace(7, 3000, 8)
"""What early failures add to each. They reach a life as long as thousands of repairs."""


class Modes(NamedTuple):
    """The modes of one time. The exponential has none."""

    sizes: Floats
    spans: Floats
    """In mean times."""


_NO_MODES = Modes(np.empty(0), np.empty(0))


@lru_cache(maxsize=1024)
def modes_of(shape: Shape) -> Modes:
    """Return the modes of a shape."""
    if shape == EXPONENTIAL:
        return _NO_MODES
    sizes = _matched(shape, _SPANS, _SIGNS, _RATES)
    return Modes(sizes[sizes != 0], _SPANS[sizes != 0])


@lru_cache(maxsize=1024)
def early_modes_of(life: Shape) -> Modes:
    """Return the modes of a life that often ends almost at once. Any other life has none.

    A repair is a tiny part of a mean life, yet a gamma life with an `scv` of 4 ends in its first
    hundredth one time in four. So a spare often fails before the unit that it replaced is back,
    which takes shorter modes than `modes_of` has. They fade in between an `scv` of 2 and 3.
    """
    if life.distribution == "lognormal" or life.scv <= 2:
        return _NO_MODES
    spans, signs = np.append(_SPANS, _EARLY_SPANS), np.append(_SIGNS, np.ones(len(_EARLY_SPANS)))
    usual = np.pad(_matched(life, _SPANS, _SIGNS, _RATES), (0, len(_EARLY_SPANS)))
    early = _matched(life, spans, signs, np.append(_RATES, _EARLY_RATES))
    share = (1 - math.cos(math.pi * min(life.scv - 2, 1))) / 2
    sizes = share * early + (1 - share) * usual
    return Modes(sizes[sizes != 0], spans[sizes != 0])


def _matched(shape: Shape, spans: Floats, signs: Floats, rates: Floats) -> Floats:
    """Find the sizes of modes by least squares."""
    from scipy.optimize import nnls

    peakedness = np.append((1 + shape.scv) / 2, 1 / _transform_complement(shape, rates) - 1 / rates)
    # Heavy traffic depends on the value at 0 alone, so that match outweighs the rest.
    weights = np.append(30.0, np.ones(len(rates)))
    modes = signs / (1 + np.outer(np.append(0.0, rates), spans))
    sizes: Floats = signs * nnls(modes * weights[:, None], (1 - 1 / peakedness) * weights)[0]
    return sizes


def _transform_complement(shape: Shape, rates: Floats) -> Floats:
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
