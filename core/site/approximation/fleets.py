"""How many machines of a fleet are down, from the mean and variance of each cause."""

import math

import numpy as np

from ...kernels import Floats, Integers, kernel
from ..arrays import SiteArrays, SiteDesign
from .counts import fill_counts, tilt_to_mean

_CUT = 1e-12


def missing_machines(mean: Floats, variance: Floats, spare: Integers) -> tuple[Floats, Floats]:
    """Return the mean of the machines down beyond the spare ones, and the chance that none is left.

    The tables have a column for each fleet.
    """
    missing, none_left = mean - spare, np.ones_like(mean)
    near = (spare > 0) & (mean < spare + 8 * np.sqrt(spare) + 30)
    if near.any():
        found = np.zeros((2, np.count_nonzero(near)))
        mean, variance, spare = mean[near], variance[near], np.broadcast_to(spare, near.shape)[near]
        _beyond_spares(mean, variance, spare, _buffer(mean, variance), found)
        missing[near], none_left[near] = found
    return missing, none_left


def mixture(weights: Floats, mean: Floats, variance: Floats) -> Floats:
    """Return the distribution of a count that has each mean and variance with that weight."""
    likely = weights > _CUT
    weights, mean, variance = weights[likely], mean[likely], variance[likely]
    buffer = _buffer(mean, variance)
    chances = np.zeros_like(buffer)
    _mix(weights, mean, variance, buffer, chances)
    return chances[: np.flatnonzero(chances)[-1] + 1]


def machines_down(
    causes: list[Floats], mean: float, machines: int, spare: int, independence: float
) -> Floats:
    """Return the distribution of a fleet's machines down, given that of each cause.

    A machine that is down for one cause cannot fail through another, so the sum is narrowed as in
    a closed network. `independence` is the share of that effect which the causes do not yet hold.
    """
    chances = np.ones(1)
    for cause in causes:
        chances = np.convolve(chances, cause)[: machines + spare + 1]
    if not chances.any():  # The causes together leave no machine running.
        return np.append(np.zeros(machines + spare), 1.0)
    running = np.minimum(machines + spare - np.arange(len(chances) - 1), machines)
    usual = np.clip(machines + spare - mean, 1, machines)
    logs = np.append(0, np.cumsum(np.log(running / usual))) * independence
    logs += np.log(chances + 1e-300)
    narrowed: Floats = np.exp(logs - logs.max())
    tilt_to_mean(narrowed, 0, len(narrowed), min(mean, len(narrowed) - 1.0))
    return narrowed


def fleet_means(
    arrays: SiteArrays, design: SiteDesign, down: list[Floats]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the fleets' fields of `SiteMeans`, given `down`. Every operating hour is a peak."""
    means = np.zeros((3, len(down)))
    for fleet, chances in enumerate(down):
        counts, machines = np.arange(len(chances)), arrays.machines[fleet]
        running = np.minimum(machines + design.spare_machines[fleet] - counts, machines)
        up = running >= arrays.min_operating[fleet]
        availability = chances[up].sum() / (chances[up].sum() + chances[~up].sum())
        missing = chances @ (machines - running)
        operating = machines - missing if 2 * missing < machines else chances @ running
        means[:, fleet] = availability, chances @ counts, operating
    return means[0], means[0], means[1], means[2]


def _buffer(mean: Floats, variance: Floats) -> Floats:
    """Make room for the longest of these distributions."""
    tail = 30 * np.minimum(variance / np.maximum(mean, 1e-300), 1_000)
    return np.empty(int((mean + 8 * np.sqrt(variance) + tail).max()) + 3)


@kernel
def _fit(mean: float, variance: float, out: Floats) -> tuple[int, int]:
    """Write a distribution with this mean and, as nearly as a count can, this variance."""
    fraction = mean - math.floor(mean)
    dispersion = (
        max(variance, fraction * (1 - fraction), 1e-8 * mean) / mean if mean > 1e-200 else 1.0
    )
    first, stop = fill_counts(mean, dispersion, _CUT, out)
    tilt_to_mean(out, first, stop, mean)
    return first, stop


@kernel
def _beyond_spares(
    mean: Floats, variance: Floats, spare: Integers, buffer: Floats, out: Floats
) -> None:
    for row in range(len(mean)):
        first, stop = _fit(mean[row], variance[row], buffer)
        for down in range(max(first, spare[row]), stop):
            out[0, row] += buffer[down] * (down - spare[row])
            out[1, row] += buffer[down]


@kernel
def _mix(weights: Floats, mean: Floats, variance: Floats, buffer: Floats, out: Floats) -> None:
    for row in range(len(weights)):
        first, stop = _fit(mean[row], variance[row], buffer)
        for count in range(first, stop):
            out[count] += weights[row] * buffer[count]
