"""Following the chain through time, one series after another.

A step is as long as its series allows, and covers only the window of states that hold mass. It is
taken again, shorter or wider, if the series does not converge or mass leaks out of the window.

No rule declares the chain settled. A distribution that no longer changes needs one term, and then
a few steps reach any horizon. A slow mode that remains fails the step that would pass over it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, kernel
from ..model.chain import Chain
from .laguerre import FLOOR, MOST_TERMS, REACH, expand

_MOST_GAIN = 1e4
"""A state that gained more in one step would lose its early values in the rounding of late ones."""
_USUAL_GAIN, _USUAL_TERMS = 1e3, 24
"""What the length of a step aims at."""
_RESPONSE = 0.6
"""How quickly the length follows that aim."""

_OPENING_MOVES = 1e-3
"""The most moves expected in the first step. Ten or so then lead down to the floor."""
_FIRST_SHARE = 0.2
"""The length of the step after `resume`, as a share of the span before it."""
_LEAST_MARGIN = 16
_TERMS_OF_OVERHEAD, _WORK_OF_OVERHEAD = 3, 4_000


class System(NamedTuple):
    """The equations to integrate, and how far."""

    chain: Chain
    states: int
    """A path that rises to this state or beyond has left the chain, as has one hit by a shock."""
    horizon: float


class Position(NamedTuple):
    """How far an integration has come."""

    time: float
    scale: float
    """Of the next series,"""
    proven: float
    """and of the last."""
    low: int
    high: int
    """The states from `low` to `high - 1` hold all the mass."""
    below: int
    above: int
    """How many states beyond those the next step takes in."""
    work: int
    """States times terms, so far."""
    room: Floats
    """For the terms of a series. Fresh memory at every step would cost as much as the sums."""


class Segment(NamedTuple):
    """The distribution from `start` to `end`. The integration's next step overwrites its terms."""

    start: float
    end: float
    scale: float
    low: int
    width: int
    terms: Floats
    """A row for each term: `width` states from `low` on, then the mass that has left the chain."""


def opening_time(system: System) -> float:
    """Return the longest that a first step may be."""
    chain = system.chain
    leaving = chain.machine_failures + chain.other_failures + chain.returns
    fastest = float(leaving[: system.states].max()) + chain.system_shock_rate
    return _OPENING_MOVES / fastest if fastest else math.inf


def initial_position(states: int, state: int, first_step: float) -> tuple[Floats, Position]:
    """Return the distribution and position at time 0. The first step is read only at its end."""
    p = np.zeros(states + 1)
    p[state] = 1.0
    scale, margin, room = first_step / REACH, _LEAST_MARGIN, np.empty((MOST_TERMS, 0))
    return p, Position(0.0, scale, scale, state, state + 1, margin, margin, 0, room)


def resume(p: Floats, end: Floats, position: Position, time: float, span: float) -> Position:
    """Put `end` into `p`: the distribution at `time`, after a `span` covered in some other way."""
    low, high = _keep(end, p, 0)
    scale = _FIRST_SHARE * span / REACH
    return position._replace(time=time, scale=scale, proven=scale, low=low, high=high)


@kernel
def advance(system: System, p: Floats, position: Position, until: int) -> tuple[Segment, Position]:
    """Move `p` on by one step, and by more until the work reaches `until`. Return the last."""
    time, scale, proven, low, high, below, above, work, room = position
    margins = below, above
    while True:
        end = min(time + REACH * scale, system.horizon)
        if REACH * scale >= system.horizon - time:
            end, scale = system.horizon, (system.horizon - time) / REACH
        first, stop = max(low - below, 0), min(high + above, system.states)
        width = stop - first
        if room.shape[1] <= width:
            room = np.empty((MOST_TERMS, min(2 * width, system.states) + 1))
        series = expand(system.chain, p, first, stop, scale, time == 0, room)
        work += (series.terms + _TERMS_OF_OVERHEAD) * width + _WORK_OF_OVERHEAD
        below, above = _margin(below, series.fallen), _margin(above, series.risen)
        if series.fallen > FLOOR or series.risen > FLOOR:
            continue
        if not series.converged or series.gain > _MOST_GAIN:
            scale = min(scale / 2, math.sqrt(scale) * math.sqrt(proven))
            below, above = margins
            continue

        step = Segment(time, end, scale, first, width, room[: series.terms])
        low, high = _keep(series.end, p, first)
        growth = _growth(series.terms, series.gain, scale / proven) if time > 0 else 1.0
        time, proven, scale, margins = end, scale, scale * growth, (below, above)
        if end == system.horizon or work >= until:
            return step, Position(time, scale, proven, low, high, below, above, work, room)


@kernel
def _growth(terms: int, gain: float, last_growth: float) -> float:
    """Return how much longer the next step may be than one that took this many terms."""
    difficulty = max(terms / _USUAL_TERMS, math.log(gain) / math.log(_USUAL_GAIN))
    growth = math.exp(_RESPONSE * (1 / difficulty - 1))
    return max(growth, last_growth * last_growth) if terms == 1 else growth


@kernel
def _margin(margin: int, leak: float) -> int:
    """Double a margin that leaked, widen one that nearly did, and narrow any other."""
    if leak > FLOOR:
        return 2 * margin
    if leak > FLOOR / 1000:
        return margin + margin // 8
    return max(margin - margin // 16, _LEAST_MARGIN)


@kernel
def _keep(end: Floats, p: Floats, first: int) -> tuple[int, int]:
    """Copy the end of a series into `p`, less its negligible edges. Return the states kept."""
    width = len(end) - 1
    low, high = 0, width
    while high > 1 and end[high - 1] < FLOOR / 16:
        high -= 1
    while low < high - 1 and end[low] < FLOOR / 16:
        low += 1
    for i in range(width):
        p[first + i] = end[i] if low <= i < high and end[i] > 0 else 0.0
    p[len(p) - 1] = end[width]
    return first + low, first + high
