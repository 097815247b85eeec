"""The measures over time, from up to three integrations that share one work limit.

Availability follows the whole chain. Reliability follows the up states, and counts what leaves
them. A system shock sends every state to the top, so only the time since the last one matters:

    p(t) = u(t) + shock_rate * (integral of v from 0 to t),

where `u` starts from the initial state, `v` from the top, and both drop the paths that a shock
hits. Each is a narrow window of states even where their sum covers the whole chain.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ... import machine_time
from ...kernels import Floats, total_of
from ..model.chain import Chain, Layout
from ..model.means import quantities_of
from .integration import CountedSegment, integrate
from .interpolation import MeanReader, StateReader
from .laguerre import FLOOR
from .stepping import System, advance, initial_position, opening_time
from .work_limit import WorkLimit

_NEGLIGIBLE = 1e4 * FLOOR
"""A smaller result might have no right digit, and is reported as 0."""
_INSTANT = 1e-160
"""By this time even the fastest rate has moved only a negligible mass."""
_WORK_BETWEEN_CHECKS = 20_000_000


class Curves(NamedTuple):
    """The fields of `TransientPoint`, with an entry for each time."""

    availability: Floats
    unavailability: Floats
    reliability: Floats
    unreliability: Floats
    interval_availability: Floats
    mean_failed: Floats
    mean_operating: Floats
    repair_busy_probability: Floats
    state_probabilities: Floats | None


class _Output(NamedTuple):
    """What one integration starts from, and what reads it."""

    states: int
    start: int
    readers: Sequence[StateReader]


def curves_of(chain: Chain, times: Floats, start: int, with_states: bool) -> Curves:
    """Return the measures at `times`, which rise, for a chain that starts in state `start`."""
    layout, shock_rate = chain.layout, chain.system_shock_rate
    states, quantities = layout.top + 1, quantities_of(layout)
    later = times[times > _INSTANT]

    u: list[StateReader] = [MeanReader(later, range(2), quantities)]
    v: list[StateReader] = [MeanReader(later, range(1, 3), quantities)]
    survivors = MeanReader(later, range(1), quantities[:1])
    if with_states:
        u.append(StateReader(later, range(1), states))
        v.append(StateReader(later, range(1, 2), states))
    outputs = [_Output(states, start, u)]
    if shock_rate > 0:
        outputs.append(_Output(states, layout.top, v))
    if start < layout.first_down:
        outputs.append(_Output(layout.first_down, start, [survivors]))
    else:
        survivors.values[..., -1] = 1.0
    if len(later):
        _follow(chain, outputs, later)

    def from_zero(initial: Floats, values: Floats) -> Floats:
        values = np.concatenate([np.tile(initial, (len(times) - len(later), 1)), values])
        values[values < _NEGLIGIBLE] = 0.0
        return values

    means, integrals = (u[0].values + shock_rate * v[0].values)[..., :-1]
    initial = quantities[:, start]
    now = from_zero(initial, means)
    so_far = from_zero(initial[:2], integrals[:, :2] / later[:, None])
    survival = from_zero(initial[:2], survivors.values[0])
    p = None
    if with_states:
        p = from_zero(np.eye(1, states, start), u[1].values[0] + shock_rate * v[1].values[0])
    return curves_from(layout, now, so_far, survival, p)


def curves_from(
    layout: Layout, now: Floats, so_far: Floats, survival: Floats, p: Floats | None
) -> Curves:
    """Make the curves from tables with a row for each time.

    `now` has the means of `quantities_of`, `so_far` the time up and down, and `survival` the
    chances of no outage yet and of one. Dividing and bounding change only the last digits, and make
    the laws of the model exact.
    """
    (up, down, failed, running, busy), (time_up, time_down) = now.T, so_far.T
    alive, dead = survival.T
    mass = up + down
    return Curves(
        availability=up / mass,
        unavailability=down / mass,
        reliability=np.minimum.accumulate(np.minimum(alive / (alive + dead), up / mass)),
        unreliability=np.maximum.accumulate(np.maximum(dead / (alive + dead), down / mass)),
        interval_availability=time_up / (time_up + time_down),
        mean_failed=np.minimum(failed / mass, layout.top),
        mean_operating=np.minimum(running / mass, layout.machines),
        repair_busy_probability=np.minimum(busy / mass, 1.0),
        state_probabilities=None if p is None else p / p.sum(axis=1, keepdims=True),
    )


def unreliability_at(chain: Chain, time: float) -> tuple[float, float]:
    """Return the chances of an outage by `time` and of none, from no failed units.

    Each is summed by itself, so the smaller keeps its digits. Raises `WorkLimitError` as
    `solve_transient` does.
    """
    if time <= _INSTANT:
        return 0.0, 1.0
    system, limit = System(chain, chain.layout.first_down, float(time)), WorkLimit()
    p, position = initial_position(system.states, 0, min(system.horizon, opening_time(system)))
    while position.time < system.horizon:
        limit.check(position.time, position.work)
        _, position = advance(system, p, position, position.work + _WORK_BETWEEN_CHECKS)
    machine_time.count(position.work * machine_time.TRANSIENT_UPDATE)
    dead, alive = (x if x >= _NEGLIGIBLE else 0.0 for x in (float(p[-1]), total_of(p[:-1])))
    return dead / (dead + alive), alive / (dead + alive)


def _follow(chain: Chain, outputs: list[_Output], times: Floats) -> None:
    """Advance all integrations together, so that the work spent always belongs to one horizon."""

    def segments_of(output: _Output) -> Iterator[tuple[CountedSegment, _Output]]:
        system = System(chain, output.states, float(times[-1]))
        return ((segment, output) for segment in integrate(system, output.start, times))

    limit, spent, surely_reached = WorkLimit(), 0, math.inf
    merged = heapq.merge(*map(segments_of, outputs), key=lambda each: each[0].segment.start)
    for (step, work, is_long), output in merged:
        limit.check(min(step.start, surely_reached), spent)
        spent += work
        if is_long:  # Other times up to the same horizon may leave no room for it.
            surely_reached = min(surely_reached, step.start)
        for reader in output.readers:
            reader.read(step)
