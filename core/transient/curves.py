"""The measures over time, from up to three marches that share one work limit.

Availability follows the whole chain. Reliability follows the up states, and counts what leaves
them. A system shock sends every state to the top, so only the time since the last one matters:

    p(t) = u(t) + shock_rate * (integral of v from 0 to t),

where `u` starts from the initial state, `v` from the top, and both drop the paths that a shock
hits. Each is a narrow window of states even where their sum covers the whole chain.
"""

import heapq
import math
from collections.abc import Iterator
from decimal import ROUND_DOWN, Context
from typing import NamedTuple

import numpy as np

from sparewise.core.chain import Chain, Layout, operating
from sparewise.core.compiled import Floats, kernel
from sparewise.core.errors import WorkLimitError
from sparewise.core.stationary import total_of
from sparewise.core.stopping import checkpoint
from sparewise.core.transient.march import Course, Step, advance, march, set_out
from sparewise.core.transient.reading import Reader

WORK_LIMIT = 2_000_000_000
"""States times terms, over all the steps of one question."""

_SLICE = 20_000_000
_FLOOR = 1e-42
_TRUSTED = 1e4
"""A result that is not this many times the floor is reported as 0."""
_INSTANT = 1e-160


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


def curves_of(
    chain: Chain, times: Floats, start: int, with_states: bool
) -> tuple[Curves, Floats | None]:
    """Return the measures at `times`, which rise, and if asked a distribution for each."""
    layout, shock_rate = chain.layout, chain.system_shock_rate
    states, quantities = layout.top + 1, _quantities(layout)
    later = times[times > _INSTANT]
    now = len(times) - len(later)

    unshocked = [Reader(later, range(2), quantities)]
    shocked = [Reader(later, range(1, 3), quantities)]
    surviving = Reader(later, range(1), quantities[:1])
    if with_states:
        unshocked.append(Reader(later, range(1), states=states))
        shocked.append(Reader(later, range(1, 2), states=states))
    routes = [(states, start, unshocked)]
    if shock_rate:
        routes.append((states, layout.top, shocked))
    if start < layout.first_down:
        routes.append((layout.first_down, start, [surviving]))
    else:
        surviving.values[..., -1] = 1
    if len(later):
        _follow(
            [
                _steps(Course(chain, stop, later[-1], _FLOOR), state, later[0], readers)
                for stop, state, readers in routes
            ]
        )

    def since_zero(initial: Floats, values: Floats) -> Floats:
        values = np.concatenate([np.tile(initial, (now, 1)), values])
        values[values < _TRUSTED * _FLOOR] = 0
        return values

    means, integrals = (unshocked[0].values + shock_rate * shocked[0].values)[..., :-1]
    initial = quantities[:, start]
    up, down, failed, running, busy = since_zero(initial, means).T
    time_up, time_down = since_zero(initial[:2], integrals[:, :2] / later[:, None]).T
    alive, dead = since_zero(initial[:2], surviving.values[0]).T
    mass = up + down
    curves = Curves(
        availability=up / mass,
        unavailability=down / mass,
        reliability=np.minimum.accumulate(np.minimum(alive / (alive + dead), up / mass)),
        unreliability=np.maximum.accumulate(np.maximum(dead / (alive + dead), down / mass)),
        interval_availability=time_up / (time_up + time_down),
        mean_failed=np.minimum(failed / mass, layout.top),
        mean_operating=np.minimum(running / mass, layout.machines),
        repair_busy_probability=np.minimum(busy / mass, 1),
    )
    if not with_states:
        return curves, None
    p = unshocked[1].values[0] + shock_rate * shocked[1].values[0]
    p = since_zero(np.eye(1, states, start), p)
    return curves, p / p.sum(axis=1, keepdims=True)


def unreliability_at(chain: Chain, time: float) -> tuple[float, float]:
    """Return the chances of an outage by `time` and of none, from no failed units.

    Each is summed by itself, so the smaller keeps its digits.
    """
    if time <= _INSTANT:
        return 0.0, 1.0
    course, budget = Course(chain, chain.layout.first_down, float(time), _FLOOR), _Budget()
    p, position = set_out(course, 0, course.horizon)
    while position.time < time:
        budget.check(position.time, position.work)
        _, position = advance(course, p, position, position.work + _SLICE)
    dead, alive = (x if x >= _TRUSTED * _FLOOR else 0.0 for x in (float(p[-1]), total_of(p[:-1])))
    return dead / (dead + alive), alive / (dead + alive)


class _Budget:
    """Ends work at the limit, and remembers a horizon that was reached with work to spare."""

    def __init__(self) -> None:
        self._fits = 0.0

    def check(self, time: float, work: int) -> None:
        checkpoint()
        if work <= 0.9 * WORK_LIMIT:
            self._fits = time
        elif work > WORK_LIMIT:
            fits = float(Context(prec=2, rounding=ROUND_DOWN).create_decimal(self._fits))
            raise WorkLimitError(
                f"Following this fleet that far passes the work limit of {WORK_LIMIT:,} state "
                f"updates. A horizon of {fits:g} would fit. For the long run, use the steady state.",
                "times",
            )


_Progress = tuple[Step, int, list[Reader]]


def _steps(course: Course, state: int, first: float, readers: list[Reader]) -> Iterator[_Progress]:
    return ((step, work, readers) for step, work in march(course, state, first))


def _follow(marches: list[Iterator[_Progress]]) -> None:
    """Keep the marches abreast, so that the work spent always belongs to one horizon."""
    budget, spent = _Budget(), 0
    for step, work, readers in heapq.merge(*marches, key=lambda progress: progress[0].start):
        budget.check(step.start, spent)
        spent += work
        for reader in readers:
            reader.read(step)


@kernel
def _quantities(layout: Layout) -> Floats:
    """Tabulate by state: up, down, units failed, machines running, any unit failed."""
    table = np.empty((5, layout.top + 1))
    for n in range(layout.top + 1):
        table[0, n], table[1, n] = n < layout.first_down, n >= layout.first_down
        table[2, n], table[3, n], table[4, n] = n, operating(layout, n), n > 0
    return table
