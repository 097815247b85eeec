"""Distributions of counts, held in the part of a buffer where they are not negligible."""

import math

from ...kernels import Floats, kernel

_MOST_TILTS = 60
_SMALL_TILT = 0.02
"""A tilt that changes no probability by more than this share is applied as a straight line."""


@kernel
def fill_counts(mean: float, dispersion: float, cut: float, out: Floats) -> tuple[int, int]:
    """Write the distribution with this mean, and this ratio of variance to mean, into `out`.

    It is binomial below a ratio of 1, Poisson at 1 and negative binomial above, all by one
    recursion (Panjer, 1981). Probabilities under `cut` times the largest are left out. Returns the
    first count that was written, and the one after the last.
    """
    odds = 1 / dispersion
    base, slope = mean * odds, 1 - odds
    mode = min(max(math.floor(mean + 1 - dispersion), 0), len(out) - 1)
    out[mode] = total = 1.0
    first, stop = mode, mode + 1
    while first > 0 and out[first] > cut:
        first -= 1
        out[first] = out[first + 1] * (first + 1) / (base + slope * first)
        total += out[first]
    while stop < len(out) and out[stop - 1] > cut:
        out[stop] = out[stop - 1] * max(base + slope * (stop - 1), 0.0) / stop
        total += out[stop]
        stop += 1
    scale = 1 / total
    for count in range(first, stop):
        out[count] *= scale
    return first, stop


@kernel
def tilt_to_mean(weights: Floats, first: int, stop: int, mean: float) -> None:
    """Turn weights into probabilities with this mean, by a factor that is geometric in the count.

    Of all distributions with that mean, this one is the nearest in relative entropy. Newton's
    method finds the factor.
    """
    for attempt in range(_MOST_TILTS):
        total = shift = spread = 0.0
        for count in range(first, stop):
            total += weights[count]
            shift += weights[count] * (count - mean)
            spread += weights[count] * (count - mean) ** 2
        shift /= total
        step = -shift / max(spread / total - shift**2, 1e-300)
        reach = abs(step) * (stop - first)
        if reach < _SMALL_TILT or abs(shift) <= 1e-12 * mean or attempt == _MOST_TILTS - 1:
            step = step if reach < _SMALL_TILT else 0.0
            for count in range(first, stop):
                weights[count] *= (1 + step * (count - mean - shift)) / total
            return
        step = math.copysign(min(abs(step), 1.0, 200 / (stop - first)), step)
        factor, ratio = math.exp(step * (first - mean)) / total, math.exp(step)
        for count in range(first, stop):
            weights[count] *= factor
            factor *= ratio
