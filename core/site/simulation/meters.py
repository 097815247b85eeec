"""When planned work falls due, when it is forced, and when its machine can be spared.

All meters of one kind advance at one pace, so they share a timer, and a change of pace touches
none of them. A meter counts down to being due, and then through its slack to being forced.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers, borrowing_kernel
from ...montecarlo.timers import IDLE, first_slot, left_in, run_down, set_slot, time_to_first
from .state import NONE, Meters, append, remove

_NOT_DUE, _DUE, _FORCED, _IN_WORK = range(4)


class Timetable(NamedTuple):
    """A cycle of periods. The tables have a row for each, and a column for each fleet or crew."""

    durations: Floats
    ends: Floats
    required: Integers
    is_staffed: NDArray[np.bool_]
    """Whether anyone is on duty, absent or not."""
    present: Integers
    """The repairmen. There is a table for each cycle, or one for all."""
    tie: float
    """Two moments this close are the same, so that work which just fills a shift ends in it."""


@borrowing_kernel
def set_pace(planned: Meters, fleet: Any, timer: Floats, now: float) -> None:
    """Bring a fleet's meters up to now, and time the next to reach its reading."""
    ready = fleet.units - fleet.now_down
    for index in range(fleet.first_kind, fleet.end_kind):
        kind = planned.kinds[index]
        meters = planned.timers[2 * kind.first_meter : 2 * kind.end_meter]
        _advance(meters, kind, now)
        left = time_to_first(meters, 1.0)
        kind.pace = 1.0 if kind.by_calendar else min(fleet.required, ready) / max(ready, 1)
        set_slot(timer, index, left / kind.pace if left > 0 else 0.0)


@borrowing_kernel
def failed_machine(planned: Meters, fleet: Any, chance: float) -> int:
    """Pick the machine that `now_down` has just begun to count, from those that were not down."""
    place = int(chance * (fleet.units - fleet.now_down + 1))
    machine: int = planned.machines[fleet.first_machine + place].in_place
    return machine


@borrowing_kernel
def stop_meters(planned: Meters, fleet: Any, machine: int, now: float) -> None:
    """Hold the running meters of a machine that `now_down` has just begun to count."""
    _move(planned, fleet, machine, fleet.units - fleet.now_down)
    for index in range(fleet.first_kind, fleet.end_kind):
        kind = planned.kinds[index]
        if not kind.by_calendar:
            meters = planned.timers[2 * kind.first_meter : 2 * kind.end_meter]
            _advance(meters, kind, now)
            planned.meters[kind.first_meter + machine].left = left_in(meters, machine)
            set_slot(meters, machine, IDLE)


@borrowing_kernel
def resume_meters(planned: Meters, fleet: Any, machine: int, now: float) -> None:
    """Let the meters go on of a machine that `now_down` has just ceased to count."""
    _move(planned, fleet, machine, fleet.units - fleet.now_down - 1)
    for index in range(fleet.first_kind, fleet.end_kind):
        kind = planned.kinds[index]
        meter = planned.meters[kind.first_meter + machine]
        if meter.stage == _IN_WORK:
            meter.stage = _NOT_DUE
            _set(planned, kind, machine, kind.every, now)
        elif meter.stage == _FORCED:
            _set(planned, kind, machine, 0.0, now)
        elif not kind.by_calendar:
            _set(planned, kind, machine, meter.left, now)


@borrowing_kernel
def reach_reading(planned: Meters, fleets: Any, index: int, clock: Any) -> int:
    """Move on the first meter of a kind. Return its machine if that must go in now, or `NONE`."""
    kind = planned.kinds[index]
    machine = first_slot(planned.timers[2 * kind.first_meter : 2 * kind.end_meter])
    meter = planned.meters[kind.first_meter + machine]
    if meter.stage == _NOT_DUE:
        meter.stage, meter.fell_due = _DUE, clock.events
        append(planned.meters, kind.ring, kind.first_meter + machine)
        clock.now_due += 1
        if kind.grace > 0:
            _set(planned, kind, machine, kind.grace, clock.now)
            return NONE
    meter.stage = _FORCED
    _set(planned, kind, machine, IDLE, clock.now)
    return NONE if _is_down(planned, fleets[kind.fleet], machine) else machine


@borrowing_kernel
def begin_work(planned: Meters, index: int, machine: int, clock: Any) -> None:
    """Stop a meter that is due or forced, until its machine is back."""
    kind = planned.kinds[index]
    planned.meters[remove(planned.meters, kind.first_meter + machine)].stage = _IN_WORK
    _set(planned, kind, machine, IDLE, clock.now)
    clock.now_due -= 1


@borrowing_kernel
def longest_overdue(
    planned: Meters, fleets: Any, crews: Any, periods: Timetable, period: int, left: float
) -> tuple[int, int]:
    """Find the kind and the machine of the work that can go in now, `left` before a period ends."""
    found, earliest = (NONE, NONE), 1 << 62
    for index in range(len(planned.kinds)):
        kind = planned.kinds[index]
        crew, fleet = crews[kind.crew], fleets[kind.fleet]
        if crew.now_present >= crew.on_duty:
            continue
        meter = planned.meters[kind.ring].after
        while meter != kind.ring and _is_down(planned, fleet, meter - kind.first_meter):
            meter = planned.meters[meter].after
        if (
            meter != kind.ring
            and planned.meters[meter].fell_due < earliest
            and _are_enough(fleet.units - fleet.now_down - 1, kind, periods, period, left)
        ):
            found, earliest = (index, meter - kind.first_meter), planned.meters[meter].fell_due
    return found


@borrowing_kernel
def _are_enough(machines: int, kind: Any, periods: Timetable, period: int, left: float) -> bool:
    """Tell whether so many machines cover the need until the crew's shifts have had the time."""
    time = kind.time
    for _ in range(len(periods.ends) + 1):
        if periods.required[period, kind.fleet] > machines:
            return False
        time -= left * periods.is_staffed[period, kind.crew]
        if time <= periods.tie:
            break
        period = period + 1 if period + 1 < len(periods.ends) else 0
        left = periods.durations[period]
    return True


@borrowing_kernel
def _advance(meters: Floats, kind: Any, now: float) -> None:
    run_down(meters, (now - kind.since) * kind.pace)
    kind.since = now


@borrowing_kernel
def _set(planned: Meters, kind: Any, machine: int, left: float, now: float) -> None:
    """Let a meter count down so much from now."""
    meters = planned.timers[2 * kind.first_meter : 2 * kind.end_meter]
    _advance(meters, kind, now)
    set_slot(meters, machine, left)


@borrowing_kernel
def _is_down(planned: Meters, fleet: Any, machine: int) -> bool:
    place: int = planned.machines[fleet.first_machine + machine].place
    return bool(place >= fleet.units - fleet.now_down)


@borrowing_kernel
def _move(planned: Meters, fleet: Any, machine: int, place: int) -> None:
    """Let a machine change places with the one that is in `place`."""
    machines, first = planned.machines, fleet.first_machine
    other, old_place = machines[first + place].in_place, machines[first + machine].place
    machines[first + machine].place, machines[first + place].in_place = place, machine
    machines[first + other].place, machines[first + old_place].in_place = old_place, other
