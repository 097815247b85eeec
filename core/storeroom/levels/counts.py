"""The generating function of the number of issues in a stretch of time.

The stretch is `least` long, and between reviews it grows evenly by up to `more`. Where it ends at
an issue, the rate is weighted by itself, since an item that turns out busy has more of the issues.
That adds one to the shape of the rate's distribution.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, kernel
from ..records import TIME_TOLERANCE

Complexes: TypeAlias = NDArray[np.complex128]


def in_time(
    z: Complexes, rate: Floats, shape: Floats, least: Floats, more: Floats, ends_at_issue: bool
) -> Complexes:
    """Count Poisson issues at rates that are all known, or all have a gamma distribution."""
    growth, start, extra = rate[:, None] * (z - 1), least[:, None], more[:, None]
    if np.isinf(shape[0]):
        return np.exp(growth * start) * (_mean_exp(growth * extra) if more.any() else 1)
    power, scale = shape[:, None] + ends_at_issue, -growth / shape[:, None]
    first = _log(1 + scale * start)
    if not more.any():
        return np.asarray(np.exp(-power * first))
    rise = _log(1 + scale * (start + extra)) - first
    return np.asarray(np.exp(-power * first) * _mean_exp((1 - power) * rise) / _mean_exp(rise))


def _log(z: Complexes) -> Complexes:
    """NumPy's own complex logarithm is ten times as slow near 1."""
    return np.asarray(np.log(z.real**2 + z.imag**2) / 2 + 1j * np.angle(z))


def _mean_exp(z: Complexes) -> Complexes:
    """Return the mean of exp(t z) for t from 0 to 1."""
    return np.asarray(np.divide(np.expm1(z), z, out=np.ones_like(z), where=z != 0))


def in_periods(
    z: Complexes, chance: Floats, shape: Floats, least: Floats, more: Floats, ends_at_issue: bool
) -> Complexes:
    """Count the periods with an issue, whose chance has a beta distribution.

    An order arrives before an issue of the same instant, so a lead time of three periods holds two
    earlier issues at most. At any other moment it holds the starts of three.
    """
    if ends_at_issue:
        least = np.maximum(np.ceil(least - TIME_TOLERANCE), 1) - 1
    a, b = shape + ends_at_issue, shape / chance - shape
    return _beta_binomial(z, a, b, least, np.round(more))


@kernel
def _beta_binomial(z: Complexes, a: Floats, b: Floats, least: Floats, more: Floats) -> Complexes:
    """The trials are the whole part of a number spread evenly from `least` to `least + more`."""
    values = np.zeros_like(z)
    for i in range(len(z)):
        most = int(np.ceil(least[i] + more[i])) - 1
        chances, mixed = np.zeros(most + 2), np.zeros(most + 1)
        chances[0] = 1.0
        for trials in range(most + 1):
            weight = max(min(trials + 1, least[i] + more[i]) - max(trials, least[i]), 0) / more[i]
            for k in range(trials, -1, -1):  # One more draw from Polya's urn.
                mixed[k] += weight * chances[k]
                hit = chances[k] * (a[i] + k) / (a[i] + b[i] + trials)
                chances[k + 1] += hit
                chances[k] -= hit
        while most > 0 and mixed[most] < 1e-9:
            most -= 1
        for k in range(most, -1, -1):
            for j in range(z.shape[1]):
                values[i, j] = values[i, j] * z[i, j] + mixed[k]
    return values
