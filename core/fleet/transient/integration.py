"""Following one chain to its horizon, by whichever method is cheapest at each stage.

Laguerre steps can do it all. But at the start the distribution changes fastest and few events have
happened, so uniformization is cheaper. And where steps grow costly, a long step may pass over them.
"""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ..steady.uniformization import FULL_ACCURACY, carry, no_moves, tabulate_moves
from .laguerre import FLOOR
from .long_step import LONG_STEP_TERMS, long_step
from .stepping import Position, Segment, System, advance, initial_position, opening_time, resume

_OPENING_MOVES, _OPENING_TIMES, _OPENING_STATES = 2_400, 12, 50_000
"""The most of each that uniformization takes on. It halves the time of 1,000 machines' curves."""
_WORK_BEFORE_LONG_STEP = 25_000_000
"""A long step is tried after this much work, and again whenever the work has doubled."""
_SHORTER_LONG_STEP = 4


class CountedSegment(NamedTuple):
    """A segment, and the work that it took."""

    segment: Segment
    work: int = 0
    is_long: bool = False


def integrate(system: System, state: int, times: Floats) -> Iterator[CountedSegment]:
    """Yield segments from `state` that serve `times`, which rise to the horizon."""
    opening, has_shocks = opening_time(system), system.chain.system_shock_rate > 0
    p, position = initial_position(system.states, state, min(float(times[0]), opening))
    if not has_shocks and system.states <= _OPENING_STATES:
        position = yield from _by_uniformization(system, p, position, times)
    least = max(_WORK_BEFORE_LONG_STEP, 2 * LONG_STEP_TERMS * system.states)
    try_at = math.inf if has_shocks else least
    # Before the opening time nothing has moved yet, and steps would lengthen as if all had settled.
    for stage in (system._replace(horizon=min(opening, system.horizon)), system):
        while position.time < stage.horizon:
            before = position.work
            if before > try_at and stage is system:
                position = yield from _by_long_step(system, p, position, times)
                try_at = 2 * before
            segment, position = advance(stage, p, position, 0)
            yield CountedSegment(segment, position.work - before)


def _by_uniformization(
    system: System, p: Floats, position: Position, times: Floats
) -> Generator[CountedSegment, None, Position]:
    """Move `p` on by uniformization, stopping at each of the first times."""
    chain, states = system.chain, system.states
    absorbing, q = states <= chain.layout.top, chain.switch_failure_probability
    moves = no_moves(chain.layout, q, absorbing, FULL_ACCURACY._replace(floor=FLOOR * 1e-10), 1)
    tabulate_moves(chain, 1 / system.horizon, moves, 0)
    last = min(_OPENING_MOVES / float(moves.rates[0]), float(times[:_OPENING_TIMES][-1]))
    time, kinds, followed = 0.0, np.zeros(1, np.int64), p[: states + absorbing]
    for stop in [*times[times < last].tolist(), last]:
        span, time_in = stop - time, np.zeros((1, states + 1))
        carry(moves, kinds, np.array([span]), followed, 0.0, span, time_in, 2**62)
        yield CountedSegment(_constant(time, math.nextafter(stop, 0), time_in[0] / span))
        yield CountedSegment(_constant(stop, stop, p))
        time = stop
    return resume(p, p.copy(), position, time, time)


def _by_long_step(
    system: System, p: Floats, position: Position, times: Floats
) -> Generator[CountedSegment, None, Position]:
    """Move `p` on as far as a long step converges, if any does, but short of the next time."""
    time = position.time
    span = (float(times[times.searchsorted(time, "right")]) - time) / 2
    for _ in range(position.work // (LONG_STEP_TERMS * system.states)):
        if span < time:
            break
        converged, end, mean = long_step(system.chain, p, span)
        if converged:
            yield CountedSegment(_constant(time, time + span, mean), is_long=True)
            return resume(p, end, position, time + span, span)
        span = span / _SHORTER_LONG_STEP if span < 1e6 * time else math.sqrt(span * time)
    return position


def _constant(start: float, end: float, p: Floats) -> Segment:
    """Make a segment that holds `p` throughout: a distribution, or its mean over the span."""
    return Segment(start, end, end, 0, len(p) - 1, p[None])
