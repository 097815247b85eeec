"""Following the chain through time, one series after another.

A step is as long as its series allows, and covers only the window of states that hold mass. It is
taken again, shorter or wider, if the series does not converge or mass leaks out of the window.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sparewise.core.chain import Chain
from sparewise.core.compiled import Floats, kernel
from sparewise.core.stationary import total_of
from sparewise.core.transient.resolvent import resolve, resolvent_of
from sparewise.core.transient.series import MOST_TERMS, REACH, TOLERANCE, add_term, laguerre_weights

_USUAL_TERMS = 22
_MOST_GAIN = math.log(1e4)
"""A state that gained more in one step would lose its early values in the rounding of late ones."""
_USUAL_GAIN = 0.75 * _MOST_GAIN
_BOLDNESS = 0.6
_LEAST_MARGIN = 16
_STEP_OVERHEAD = 32
"""What a term costs beyond its states, counted in states."""


class Course(NamedTuple):
    """What to follow, how far and how finely."""

    chain: Chain
    states: int
    """A path that rises to this state or beyond has left the chain, as has one hit by a shock."""
    horizon: float
    floor: float
    """Mass that may be ignored in a state."""


class Position(NamedTuple):
    """How far a march has come."""

    time: float
    scale: float
    """Of the next series."""
    low: int
    high: int
    """The states from `low` to `high - 1` hold all the mass."""
    below: int
    above: int
    """How many states beyond those the next step takes in."""
    work: int
    """States times terms, so far."""


class Step(NamedTuple):
    """The distribution from `start` to `end`."""

    start: float
    end: float
    scale: float
    low: int
    terms: Floats
    """A row for each term. A column for each state from `low`, and one for what has left."""


def set_out(course: Course, state: int, first_time: float) -> tuple[Floats, Position]:
    """Return the distribution and position at time 0. No earlier time than `first_time` is read."""
    p = np.zeros(course.states + 1)
    p[state] = 1.0
    # The first step takes about ten moves to get down to the floor, and is read only at its end.
    fastest = _fastest_rate(course.chain)
    scale = min(first_time / REACH, course.floor**0.1 / fastest if fastest else math.inf)
    return p, Position(0.0, scale, state, state + 1, _LEAST_MARGIN, _LEAST_MARGIN, 0)


def march(course: Course, state: int, first_time: float) -> Iterator[tuple[Step, int]]:
    """Yield the steps from `state` up to the horizon, each with the work that it took."""
    p, position = set_out(course, state, first_time)
    while position.time < course.horizon:
        before = position.work
        step, position = advance(course, p, position, 0)
        yield step, position.work - before


@kernel
def advance(course: Course, p: Floats, position: Position, until: int) -> tuple[Step, Position]:
    """Move `p` on by one step, and by more until the work reaches `until`. Return the last."""
    time, scale, low, high, below, above, work = position
    floor, proven = course.floor, scale
    while True:
        last = time + REACH * scale >= course.horizon
        if last:
            scale = (course.horizon - time) / REACH
        first, stop = max(low - below, 0), min(high + above, course.states)
        terms, end, strain, fallen, risen = _attempt(course, p, first, stop, scale, time == 0)
        work += (len(terms) + 3) * (stop - first + _STEP_OVERHEAD)
        below, above = _margin(below, fallen / floor), _margin(above, risen / floor)
        if max(fallen, risen) > floor:
            continue
        if strain == math.inf:
            scale = min(scale / 2, math.sqrt(scale) * math.sqrt(proven))
            continue

        step = Step(time, course.horizon if last else time + REACH * scale, scale, first, terms)
        low, high = _keep(end, p, first, floor)
        time, proven = step.end, scale
        scale *= math.exp(_BOLDNESS * (1 / strain - 1))
        if last or work >= until:
            return step, Position(time, scale, low, high, below, above, work)


@kernel
def _attempt(
    course: Course, p: Floats, low: int, high: int, scale: float, opening: bool
) -> tuple[Floats, Floats, float, float, float]:
    chain, floor, width = course.chain, course.floor, high - low
    resolvent = resolvent_of(chain, low, high, scale)
    weights = laguerre_weights(REACH, 0, MOST_TERMS)
    terms = np.empty((MOST_TERMS, width + 1))
    start, rest, end = np.empty(width + 1), np.empty(width + 1), np.empty(width + 1)
    for i in range(width + 1):
        rest[i] = p[low + i if i < width else course.states]
        start[i], end[i] = 1.0 if opening else rest[i], 0.0

    fallen = risen = 0.0
    for k in range(MOST_TERMS):
        term = terms[k]
        gone = resolve(resolvent, rest, term)
        if low > 0:
            fallen += abs(weights[k] * term[0]) * scale * chain.returns[low]
        if high < course.states:
            risen += abs(weights[k] * gone)
        if chain.system_shock_rate > 0:
            gone += scale * chain.system_shock_rate * total_of(term[:width])
        term[width] = rest[width] + gone
        if max(fallen, risen) > floor:
            break
        if add_term(term, weights[k], rest, start, end, floor) == 0:
            gain = 1.0
            for i in range(width + 1):
                gain = max(gain, end[i] / (start[i] + floor / TOLERANCE))
            strain = max((k + 1) / _USUAL_TERMS, math.log(gain) / _USUAL_GAIN)
            if math.log(gain) > _MOST_GAIN:
                strain = math.inf
            return terms[: k + 1], end, 1.0 if opening else strain, fallen, risen
    return terms[: k + 1], end, math.inf, fallen, risen


@kernel
def _margin(margin: int, leak: float) -> int:
    if leak > 1:
        return 2 * margin
    return margin + margin // 8 if leak > 1e-3 else max(margin - margin // 16, _LEAST_MARGIN)


@kernel
def _keep(end: Floats, p: Floats, first: int, floor: float) -> tuple[int, int]:
    low, high = 0, len(end) - 1
    while high > 1 and end[high - 1] < floor / 16:
        high -= 1
    while low < high - 1 and end[low] < floor / 16:
        low += 1
    for i in range(len(end) - 1):
        p[first + i] = max(end[i], 0.0) if low <= i < high else 0.0
    p[len(p) - 1] = max(end[len(end) - 1], 0.0)
    return first + low, first + high


@kernel
def _fastest_rate(chain: Chain) -> float:
    fastest = 0.0
    for n in range(len(chain.returns)):
        leaving = chain.machine_failures[n] + chain.other_failures[n] + chain.returns[n]
        fastest = max(fastest, leaving)
    return fastest + chain.system_shock_rate
