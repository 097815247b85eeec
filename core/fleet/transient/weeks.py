"""Following a fleet that keeps hours, week after week.

Weeks are followed one by one until they repeat themselves, and all later ones are then known. A
fleet that is slow to get there has the matrix of one week squared instead, if it is small enough.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, total_of
from ..steady.cycle import Cycle
from ..steady.uniformization import repeated

_MOST_STATES_TO_SQUARE = 1_500
_PRODUCTS_PER_UPDATE = 8
"""A matrix product does about this many multiplications in the time of one state update."""
_NEGLIGIBLE = 1e-150
"""An entry of a matrix that is dropped, since its square could not be held."""


class Snapshot(NamedTuple):
    """How a fleet stands at one time."""

    p: Floats
    """The distribution of failed units."""
    so_far: Floats
    """The operating time for which it has been up, and that for which it has been down."""


def follow(cycle: Cycle, start: int, times: Floats) -> Iterator[Snapshot]:
    """Yield a snapshot at each of `times`, which rise, from `start` failed units at time 0."""
    weeks, offsets = np.divmod(times, cycle.length)
    weeks, firsts = np.unique(weeks, return_index=True)
    initial = Snapshot(np.eye(1, cycle.states, start)[0], np.zeros(2))
    beginnings = _week_starts(cycle, initial, [int(week) for week in weeks])
    for (p, so_far), stops in zip(beginnings, np.split(offsets, firsts[1:]), strict=True):
        time, time_in = 0.0, cycle.no_time()
        for stop in stops.tolist():
            p, time = cycle.carry(p, time_in, time, stop), stop
            yield Snapshot(p, so_far + _up_and_down(cycle, time_in))


def _week_starts(cycle: Cycle, now: Snapshot, weeks: list[int]) -> Iterator[Snapshot]:
    """Yield a snapshot after each of these rising numbers of weeks."""
    done = 0
    for index, wanted in enumerate(weeks):
        while done < wanted:
            week, left = _one_week(cycle, now.p), weeks[-1] - done
            safe = cycle.weeks_within_tolerance(now.p[: cycle.alive], week.p[: cycle.alive])
            if safe and min(left, cycle.weeks_to_forget(week.p)) <= safe:
                yield from (_repeat(cycle, now, week, each - done) for each in weeks[index:])
                return
            if cycle.states <= min(done, left / 2, _MOST_STATES_TO_SQUARE):
                yield from _by_squaring(cycle, now, [each - done for each in weeks[index:]])
                return
            now, done = _repeat(cycle, now, week, 1), done + 1
        yield now


def _one_week(cycle: Cycle, p: Floats) -> Snapshot:
    """Follow a week by itself: time, and mass that is absorbed, are counted from its start."""
    p, time_in = p.copy(), cycle.no_time()
    p[cycle.alive :] = 0.0
    return Snapshot(cycle.carry(p, time_in), _up_and_down(cycle, time_in))


def _repeat(cycle: Cycle, now: Snapshot, week: Snapshot, count: int) -> Snapshot:
    """Go on from `now` by `count` weeks that each have the shape of this one."""
    alive, lost = np.split(week.p, [cycle.alive])
    repeats, kept = repeated(float(lost.sum()), total_of(alive), float(count))
    p = np.append(kept * alive, now.p[cycle.alive :] + repeats * lost)
    return Snapshot(p, now.so_far + repeats * week.so_far)


def _by_squaring(cycle: Cycle, now: Snapshot, counts: list[int]) -> Iterator[Snapshot]:
    """Go on from `now` by each of these numbers of weeks, one binary digit at a time."""
    states, digits = cycle.states, counts[-1].bit_length()
    cycle.spend(len(counts) * digits * states**2 // _PRODUCTS_PER_UPDATE)
    rows = [_one_week(cycle, start) for start in np.eye(states)[: cycle.alive]]
    step, gained = np.eye(states), np.zeros((states, 2))
    step[: cycle.alive], gained[: cycle.alive] = zip(*rows, strict=True)
    p, so_far = (np.tile(each, (len(counts), 1)) for each in now)
    is_limit = False
    for digit in range(digits):
        step[step < _NEGLIGIBLE] = 0.0
        odd = np.array([count >> digit & 1 for count in counts], np.bool_)
        so_far[odd] += p[odd] @ gained
        p[odd] = p[odd] @ step
        gained += step @ gained
        if not is_limit:
            cycle.spend(states**3 // _PRODUCTS_PER_UPDATE)
            step, before = step @ step, step
            step /= step.sum(axis=1, keepdims=True)
            is_limit = np.allclose(step, before, rtol=1e-12, atol=1e10 * _NEGLIGIBLE)
    return map(Snapshot, p, so_far)


def _up_and_down(cycle: Cycle, time_in: Floats) -> Floats:
    cycle.spend(time_in.size)
    operating = time_in[cycle.kinds.operating].sum(axis=0)
    return np.add.reduceat(operating, [0, cycle.layout.first_down])
