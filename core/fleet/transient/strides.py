"""Following one chain to its horizon, by whichever method is cheapest at each stage.

Laguerre steps can do it all. But at the start the distribution changes fastest and few events have
happened, so uniformization is cheaper. And where steps grow costly, a leap may pass over them.
"""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ..steady.uniformization import FULL_ACCURACY, carry, no_moves, tabulate_moves
from .laguerre import FLOOR
from .leap import LEAP_TERMS, leap
from .stepping import Course, Position, Step, advance, opening_time, resume, set_out

_OPENING_MOVES, _OPENING_TIMES, _OPENING_STATES = 2_400, 12, 50_000
"""The most of each that uniformization takes on."""
_WORK_BEFORE_LEAP = 25_000_000
"""A leap is tried after this much work, and again whenever the work has doubled."""
_SHORTER_LEAP = 4


class Stride(NamedTuple):
    """A step, and what it took."""

    step: Step
    work: int = 0
    is_leap: bool = False


def strides(course: Course, state: int, times: Floats) -> Iterator[Stride]:
    """Yield steps from `state` that serve `times`, which rise to the horizon."""
    opening, has_shocks = opening_time(course), course.chain.system_shock_rate > 0
    p, position = set_out(course.states, state, min(float(times[0]), opening))
    if not has_shocks and course.states <= _OPENING_STATES:
        position = yield from _open(course, p, position, times)
    leap_at = math.inf if has_shocks else max(_WORK_BEFORE_LEAP, 2 * LEAP_TERMS * course.states)
    # Before the opening time nothing has moved yet, and steps would lengthen as if all had settled.
    for leg in (course._replace(horizon=min(opening, course.horizon)), course):
        while position.time < leg.horizon:
            before = position.work
            if before > leap_at and leg is course:
                position, leap_at = (yield from _leap(course, p, position, times)), 2 * before
            step, position = advance(leg, p, position, 0)
            yield Stride(step, position.work - before)


def _open(
    course: Course, p: Floats, position: Position, times: Floats
) -> Generator[Stride, None, Position]:
    """Move `p` on by uniformization, stopping at each of the first times."""
    chain, states = course.chain, course.states
    absorbing, q = states <= chain.layout.top, chain.switch_failure_probability
    moves = no_moves(chain.layout, q, absorbing, FULL_ACCURACY._replace(floor=FLOOR * 1e-10), 1)
    tabulate_moves(chain, 1 / course.horizon, moves, 0)
    last = min(_OPENING_MOVES / float(moves.rates[0]), float(times[:_OPENING_TIMES][-1]))
    time, kinds, followed = 0.0, np.zeros(1, np.int64), p[: states + absorbing]
    for stop in [*times[times < last].tolist(), last]:
        span, time_in = stop - time, np.zeros((1, states + 1))
        carry(moves, kinds, np.array([span]), followed, 0.0, span, time_in, 2**62)
        yield Stride(_constant(time, math.nextafter(stop, 0), time_in[0] / span))
        yield Stride(_constant(stop, stop, p))
        time = stop
    return resume(p, p.copy(), position, time, time)


def _leap(
    course: Course, p: Floats, position: Position, times: Floats
) -> Generator[Stride, None, Position]:
    """Move `p` on by the longest leap that converges, if any, and stop short of the next time."""
    time = position.time
    span = (float(times[times.searchsorted(time, "right")]) - time) / 2
    for _ in range(position.work // (LEAP_TERMS * course.states)):
        if span < time:
            break
        converged, end, mean = leap(course.chain, p, span)
        if converged:
            yield Stride(_constant(time, time + span, mean), is_leap=True)
            return resume(p, end, position, time + span, span)
        span = span / _SHORTER_LEAP if span < 1e6 * time else math.sqrt(span * time)
    return position


def _constant(start: float, end: float, p: Floats) -> Step:
    """Make a step that holds `p` throughout: a distribution, or the mean of one over the span."""
    return Step(start, end, end, 0, len(p) - 1, p[None])
