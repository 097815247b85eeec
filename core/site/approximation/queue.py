"""The number of units at a crew, which is called its level.

The repair times of all its parts are fitted by two exponential phases (Cox, 1955). The level, with
the number of repairs in their second phase, is then a Markov chain whose arrivals may depend on
the level. It is solved by linear level reduction (Gaver, Jacobs and Latouche, 1984).
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, kernel

MOST_REPAIRMEN = 8
"""A larger crew varies as one of this size does under the same load."""

_LEAST_SCV = 0.5
"""The least that two phases can have."""


class Phases(NamedTuple):
    """A repair time of mean 1: a first phase and, sometimes, a second."""

    first_rate: float
    second_probability: float
    second_rate: float


class SmoothQueue(NamedTuple):
    """A queue that keeps no hours."""

    loads: Floats
    """The work that arrives at each level, over what the crew can do at the next."""
    scv: float
    """Of its repair times."""
    steps: Floats
    """The logarithm of the next level's probability over each level's."""
    long_share: Floats
    """At each level, the share of the repairs in hand that are long ones. 0 if none are."""


def phases_of(scv: float, third_moment: float) -> Phases:
    """Fit a time of mean 1: by three moments (Whitt, 1982), or by two if `scv` is below 1."""
    if scv <= 1 + 1e-6:
        onward = 0.5 / max(scv, _LEAST_SCV)
        return Phases(2.0, onward, 2 * onward)
    # The time is exponential, with a mean that is short or long. These are that mean's moments.
    variance = (scv - 1) / 2
    skew = max((third_moment / 6 - 3 * variance - 1) / variance, variance - 0.9)
    long = (skew + math.sqrt(skew**2 + 4 * variance)) / 2
    short = min(variance / long, 0.999)
    long = variance / short
    return Phases(1 / (1 - short), short / (1 + long), 1 / (1 + long))


def solve_queue(loads: Floats, repairmen: int, scv: float, third_moment: float) -> SmoothQueue:
    """Solve a queue. With exponential repairs, its steps are the logarithms of its `loads`."""
    exponential, second_phase = np.log(loads), np.zeros(len(loads) + 1)
    if abs(scv - 1) <= 1e-6:
        return SmoothQueue(loads, scv, exponential, second_phase)
    servers = min(repairmen, MOST_REPAIRMEN)
    arrivals = loads * np.minimum(np.arange(1, len(loads) + 1), servers)
    ratios, passages = np.empty(len(loads)), np.zeros((len(loads), servers + 1, servers + 1))
    _reduce_levels(arrivals, phases_of(scv, third_moment), passages)
    _climb_levels(arrivals, passages, ratios, second_phase)
    steps = np.log(ratios)
    if scv < _LEAST_SCV:  # The tail of a busy queue falls at a rate in proportion to 1 / (1 + scv).
        further = (1 / (1 + scv) - 0.5) / (1 / (1 + _LEAST_SCV) - 0.5)
        steps = exponential + further * (steps - exponential)
    if repairmen > servers:  # Until nearly all are busy, the shape of the times does not matter.
        steps[: repairmen - servers] = exponential[: repairmen - servers]
    if scv < _LEAST_SCV or repairmen > servers:
        _conserve_work(steps, loads, repairmen)
    busy = np.clip(np.arange(len(second_phase)), 1, servers)
    return SmoothQueue(loads, scv, steps, second_phase / busy * (scv > 1))


def probabilities_from(steps: Floats) -> Floats:
    """Return the probability of each level, given a queue's `steps`."""
    logs = np.append(0.0, np.cumsum(steps))
    weights: Floats = np.exp(logs - logs.max())
    return weights / float(weights.sum())


def _conserve_work(steps: Floats, loads: Floats, repairmen: int) -> None:
    """Rescale the chance that all are busy, so that as much work is done as arrives."""
    if repairmen >= len(loads):
        return
    chances = probabilities_from(steps)
    busy = np.minimum(np.arange(len(chances)), repairmen)
    surplus = chances * (np.append(loads * busy[1:], 0.0) - busy)
    below, above = surplus[:repairmen].sum(), -surplus[repairmen:].sum()
    steps[repairmen - 1] += math.log((max(below, 0) + 1e-6) / (max(above, 0) + 1e-6))


@kernel
def _reduce_levels(arrivals: Floats, phases: Phases, passages: Floats) -> None:
    """Work down from the top for the time spent at each level before falling below it."""
    first_rate, onward, second_rate = phases
    servers = passages.shape[1] - 1
    rates = np.empty((servers + 1, servers + 1))
    exits = np.empty(servers + 1)
    for level in range(len(arrivals), 0, -1):
        busy = min(level, servers)
        for late in range(busy + 1):
            for other in range(busy + 1):
                rates[late, other] = 0.0
            exits[late] = (busy - late) * first_rate * (1 - onward) + late * second_rate
            if late < busy:
                rates[late, late + 1] = (busy - late) * first_rate * onward
            if level < len(arrivals):
                busy_above = min(level + 1, servers)
                for other in range(busy_above + 1):
                    flow = arrivals[level] * passages[level, late, other]
                    if other <= busy:
                        rates[late, other] += (
                            flow * (busy_above - other) * first_rate * (1 - onward)
                        )
                    if other > 0:
                        rates[late, other - 1] += flow * other * second_rate
        _times_before_exit(rates, exits, busy + 1, passages[level - 1])


@kernel
def _climb_levels(arrivals: Floats, passages: Floats, ratios: Floats, second_phase: Floats) -> None:
    """Work up from the empty crew for each level's `ratios`, and its repairs in phase 2."""
    servers = passages.shape[1] - 1
    chances, above = np.empty(servers + 1), np.empty(servers + 1)
    for late in range(servers + 1):
        chances[late] = 0.0
    chances[0] = 1.0
    for level in range(len(arrivals)):
        total = 0.0
        for other in range(servers + 1):
            above[other] = 0.0
            for late in range(servers + 1):
                above[other] += chances[late] * passages[level, late, other]
            total += above[other]
        ratios[level] = arrivals[level] * total
        for other in range(servers + 1):
            chances[other] = above[other] / total
            second_phase[level + 1] += other * chances[other]


@kernel
def _times_before_exit(rates: Floats, exits: Floats, size: int, times: Floats) -> None:
    """Find the mean time in each state, from each state, until an exit. `times` starts at 0.

    This is Gauss-Jordan elimination with no subtraction (Grassmann, Taksar and Heyman, 1985).
    """
    for state in range(size):
        times[state, state] = 1.0
    for state in range(size):
        leaving = exits[state]
        for other in range(state + 1, size):
            leaving += rates[state, other]
        exits[state] /= leaving
        for other in range(size):
            rates[state, other] /= leaving
            times[state, other] /= leaving
        for source in range(size):
            if source != state:
                share = rates[source, state]
                exits[source] += share * exits[state]
                for other in range(state + 1, size):
                    rates[source, other] += share * rates[state, other]
                for other in range(state + 1):
                    times[source, other] += share * times[state, other]
