"""The periodic solution by aggregation and disaggregation (Takahashi, 1975).

States are grouped into blocks, and each block is followed through one week. That gives a small
chain between blocks, which is solved with no subtraction (Grassmann, Taksar and Heyman, 1985). So
it does not matter how slowly a backlog clears, or how seldom the fleet passes between two regimes.
With one state in each block, the first answer is exact.
"""

import math
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ... import machine_time
from ...kernels import Floats, Integers, kernel, total_of
from .cycle import Cycle, too_much_work
from .stationary import wide_sum
from .uniformization import SMALLEST, change

_MOST_BLOCKS = 4_500
_USUAL_ROUNDS, _MOST_ROUNDS = 8, 200
_WEEKS_PER_ROUND = 8
"""Plain passes, which mend the shape within each block."""
_LEAST_MIXING = 0.05
"""The share of a wrong shape that they must be able to mend."""
_UPDATES_PER_PAIR = 50
"""What a pair of blocks costs in a round, in state updates, as measured on 4,500 blocks."""

_Known: TypeAlias = dict[int, tuple[int, Floats]]
"""Where single states are after a week: the first state reached, and the chances from there on."""
_MOST_KNOWN = 10_000_000
"""About how many such chances are kept."""


def next_week(cycle: Cycle, p: Floats, restart: int) -> tuple[Floats, float]:
    """Return the distribution a week after `p`, and what was absorbed and put at `restart`."""
    p, absorbed = cycle.carry(p), 0.0
    if cycle.absorbing:
        absorbed, p[-1] = float(p[-1]), 0.0
        p[restart] += absorbed
    return p, absorbed


def by_aggregation(cycle: Cycle, p: Floats, states: int, restart: int) -> Floats:
    """Improve `p` until it is the periodic solution, which can have this many states."""
    known: _Known = {}
    for _ in range(_MOST_ROUNDS):
        edges = _edges(cycle, p)
        after = _balance_blocks(cycle, p, edges, restart, known)
        if len(edges) > states:
            return after
        for _ in range(_WEEKS_PER_ROUND):
            after, _ = next_week(cycle, after, restart)
        if change(p, after, SMALLEST) <= cycle.accuracy.tolerance:
            return after
        p = after
    raise too_much_work()


def _edges(cycle: Cycle, p: Floats) -> Integers:
    """Cut the states that `p` spans into blocks about as wide as a week's random spread.

    Each state is a block if that is little more work. So is each state between two regimes where
    `p` is too small to tell its shape.
    """
    held = np.flatnonzero(p)
    low, high = int(held[0]), int(held[-1]) + 1
    if high - low <= _USUAL_ROUNDS * _WEEKS_PER_ROUND:
        return np.arange(low, high + 1)
    chain, part, alone = cycle.average, slice(low, high), p[low:high] < SMALLEST
    first, last = np.flatnonzero(~alone)[[0, -1]]
    alone[:first] = alone[last:] = False
    events = cycle.length * (chain.machine_failures + chain.other_failures + chain.returns)[part]
    shares, room = ~alone / np.sqrt(1 + events / 2), _MOST_BLOCKS - alone.sum()
    if high - low <= min(_USUAL_ROUNDS * (shares.sum() + _WEEKS_PER_ROUND), _MOST_BLOCKS):
        return np.arange(low, high + 1)
    if room <= 0:
        raise too_much_work()
    numbers = np.floor(np.cumsum(shares) * min(1, room / shares.sum()))
    cuts = (np.diff(numbers) > 0) | alone[1:] | alone[:-1]
    edges = np.concatenate([[0], 1 + np.flatnonzero(cuts), [high - low]])
    widths = np.diff(edges)
    mixing = _WEEKS_PER_ROUND * np.minimum.reduceat(events, edges[:-1]) / widths**2
    if (mixing[widths > 1] < _LEAST_MIXING).any():
        raise too_much_work()
    return np.asarray(low + edges)


def _balance_blocks(
    cycle: Cycle, p: Floats, edges: Integers, restart: int, known: _Known
) -> Floats:
    """Give each block the mass that the flows between blocks call for, and keep its shape.

    Row and column 0 stand for being absorbed. What leaves all blocks counts for the nearest.
    """
    held, widths = slice(edges[0], edges[-1]), np.diff(edges)
    starts, shapes = np.append(0, edges[1:-1]), p.copy()
    shapes[held] += np.repeat(np.add.reduceat(p, starts) == 0, widths)
    shapes[held] /= np.repeat(np.add.reduceat(shapes, starts), widths)
    flows = np.zeros((len(edges), len(edges)))
    for row, (low, high) in zip(flows[1:], pairwise(edges.tolist()), strict=True):
        end = _after_a_week(cycle, low, shapes[low:high], known)
        row[0] = end[-1] if cycle.absorbing else 0.0
        np.add.reduceat(end[: cycle.alive], starts, out=row[1:])
    machine_time.count(_UPDATES_PER_PAIR * flows.size * machine_time.WEEK_UPDATE)
    flows[0, np.searchsorted(starts, restart, "right")] = 1.0
    shapes[held] *= np.repeat(_weigh(flows, _eliminate(flows))[1:], widths)
    return shapes / total_of(shapes)


def _after_a_week(cycle: Cycle, low: int, shape: Floats, known: _Known) -> Floats:
    """Follow a block that begins at state `low`. A single state is followed only once."""
    p, is_single = np.zeros(cycle.states), len(shape) == 1
    if is_single and low in known:
        first, values = known[low]
        p[first : first + len(values)] = values
        return p
    p[low : low + len(shape)] = shape
    p = cycle.carry(p)
    if is_single and cycle.states > _USUAL_ROUNDS * _WEEKS_PER_ROUND:
        first, last = np.flatnonzero(p)[[0, -1]].tolist()
        if len(known) * (last - first) < _MOST_KNOWN:
            known[low] = first, p[first : last + 1].copy()
    return p


@kernel
def _eliminate(flows: Floats) -> Floats:
    """Take the states out of a chain from the last down, and return each one's chance to be left.

    The diagonal is not read: that chance is the sum of the ways to leave.
    """
    count = len(flows)
    leaving = np.zeros(count)
    for k in range(count - 1, 0, -1):
        first = 0
        while first < k and flows[k, first] == 0:
            first += 1
        onward = flows[k, first:k]
        leaving[k] = total_of(onward)
        for j in range(len(onward)):
            onward[j] /= leaving[k]
        for i in range(k):
            if flows[i, k] > 0:
                through, row = flows[i, k], flows[i, first:k]
                for j in range(len(onward)):
                    row[j] += through * onward[j]
    return leaving


@kernel
def _weigh(flows: Floats, leaving: Floats) -> Floats:
    """Weigh the states among which the chain ends up from state 0, once they are eliminated."""
    count = len(flows)
    weights, exponents = np.zeros(count), np.zeros(count, np.int64)
    weights[0], first = 1.0, 0
    for k in range(1, count):
        entering, exponent = 0.0, 0
        for i in range(first, k):
            if flows[i, k] > 0 and weights[i] > 0:
                mantissa, shift = math.frexp(weights[i] * flows[i, k])
                entering, exponent = wide_sum(entering, exponent, mantissa, exponents[i] + shift)
        if entering > 0 and leaving[k] == 0:  # The chain gets here some day, and never comes back.
            weights[k], first = 1.0, k
        elif entering > 0:
            mantissa, shift = math.frexp(leaving[k])
            weights[k], exponents[k] = entering / mantissa, exponent - shift

    largest = exponents[first]
    for k in range(first, count):
        largest = max(largest, exponents[k]) if weights[k] > 0 else largest
    for k in range(count):
        weights[k] = (
            math.ldexp(weights[k], max(exponents[k] - largest, -5_000)) if k >= first else 0
        )
    return weights
