"""The event loop of a site. An event costs O(log n), and a change of period O(fleets + crews)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers, borrowing_kernel
from ...montecarlo.timers import IDLE, first_slot, left_in, run_down, set_slot, time_to_first
from ..arrays import NO_CREW
from .failures import OUTSIDE, SCRAPPED
from .state import FREE, State, append, remove

_TO_CREW, _IN_REPAIR, _TO_SHELF, _SWAPPING = range(4)
"""What a ticket's countdown is for."""

_TIE = 1e-9
"""A repair that ends within this share of a week of its shift's end, ends within the shift."""


@borrowing_kernel
def advance(
    state: State,
    failures: Any,
    ends: Floats,
    operating: NDArray[np.bool_],
    on_duty: Integers,
    cycles: int,
) -> bool:
    """Go through some cycles of the periods that end at `ends`, and bring all totals up to date.

    Return False on running out of tickets: the next call goes on from there.
    """
    fleets, crews, parts, tickets, timer, clock = state
    tie = _TIE * ends[-1] if len(ends) > 1 else 0.0
    while clock.cycle < cycles:
        if tickets[tickets[FREE].after].after == FREE:  # A failure may take two.
            return False
        failure = failures[clock.next_failure]
        due = clock.now + time_to_first(timer, 1.0)
        change = clock.cycle * ends[-1] + ends[clock.period]
        now = min(failure.time, due, change)
        run_down(timer, now - clock.now)
        clock.now = now
        clock.events += 1
        if failure.time < min(due, change):
            clock.next_failure += 1
            _fail(fleets, crews, parts[failure.part], tickets, timer, failure, now)
        elif due <= change + tie:
            _end_stage(fleets, crews, parts, tickets, timer, now)
        else:
            clock.period += 1
            if clock.period == len(ends):
                clock.cycle, clock.period = clock.cycle + 1, 0
            _begin_period(fleets, crews, tickets, timer, operating, on_duty, clock.period, now)
    _restart_clock(fleets, crews, parts, clock)
    return True


@borrowing_kernel
def _fail(
    fleets: Any, crews: Any, part: Any, tickets: Any, timer: Floats, failure: Any, now: float
) -> None:
    """Let a unit fail, unless its machine is not running. Meet its demand, and send it away."""
    if failure.fleet != OUTSIDE:
        fleet = fleets[failure.fleet]
        if failure.machine >= fleet.machines + fleet.spare_machines - fleet.now_down:
            return
    on_shelf = part.now_away < part.spares
    _tally_part(part, now)
    part.now_away += 1
    part.demand += 1
    part.filled += on_shelf

    if not on_shelf or (failure.fleet != OUTSIDE and part.swap_time > 0):
        demand = remove(tickets, tickets[FREE].before)
        tickets[demand].fleet = failure.fleet
        if failure.fleet != OUTSIDE:
            _tally_fleet(fleets[failure.fleet], now)
            fleets[failure.fleet].now_down += 1
        if on_shelf:
            _begin_stage(tickets, timer, demand, _SWAPPING, part.swap_time)
        else:
            append(tickets, part.ring, demand)

    unit = remove(tickets, tickets[FREE].before)
    tickets[unit].part, tickets[unit].work = failure.part, failure.work
    if failure.work == SCRAPPED:
        _begin_stage(tickets, timer, unit, _TO_SHELF, part.lead_time)
    elif part.crew == NO_CREW:
        _begin_stage(tickets, timer, unit, _TO_SHELF, part.transit_time + failure.work)
    elif part.transit_time > 0:
        _begin_stage(tickets, timer, unit, _TO_CREW, part.transit_time)
    else:
        _join_queue(crews[part.crew], tickets, timer, unit, now)


@borrowing_kernel
def _begin_stage(tickets: Any, timer: Floats, ticket: int, stage: int, time: float) -> None:
    tickets[ticket].stage = stage
    set_slot(timer, ticket, time)


@borrowing_kernel
def _end_stage(
    fleets: Any, crews: Any, parts: Any, tickets: Any, timer: Floats, now: float
) -> None:
    """Move on the ticket whose countdown has ended."""
    ticket = first_slot(timer)
    stage, part = tickets[ticket].stage, parts[tickets[ticket].part]
    set_slot(timer, ticket, IDLE)
    if stage == _TO_CREW:
        _join_queue(crews[part.crew], tickets, timer, ticket, now)
        return
    if stage == _SWAPPING:
        _end_demand(fleets, tickets, ticket, now)
        return
    if stage == _IN_REPAIR:
        crew = crews[part.crew]
        _tally_crew(crew, now)
        crew.now_busy -= 1
        crew.now_present -= 1
        remove(tickets, ticket)
        _assign(crew, tickets, timer)
    append(tickets, FREE, ticket)

    _tally_part(part, now)
    part.now_away -= 1
    if part.now_away >= part.spares:
        demand = remove(tickets, tickets[part.ring].after)
        if tickets[demand].fleet != OUTSIDE and part.swap_time > 0:
            _begin_stage(tickets, timer, demand, _SWAPPING, part.swap_time)
        else:
            _end_demand(fleets, tickets, demand, now)


@borrowing_kernel
def _end_demand(fleets: Any, tickets: Any, demand: int, now: float) -> None:
    if tickets[demand].fleet != OUTSIDE:
        fleet = fleets[tickets[demand].fleet]
        _tally_fleet(fleet, now)
        fleet.now_down -= 1
    append(tickets, FREE, demand)


@borrowing_kernel
def _join_queue(crew: Any, tickets: Any, timer: Floats, unit: int, now: float) -> None:
    _tally_crew(crew, now)
    crew.now_present += 1
    crew.arrivals += 1
    append(tickets, crew.ring, unit)
    if crew.first_waiting == crew.ring:
        crew.first_waiting = unit
    _assign(crew, tickets, timer)


@borrowing_kernel
def _assign(crew: Any, tickets: Any, timer: Floats) -> None:
    """Put those on duty to work on the earliest arrivals. The others pause, and keep their work."""
    while crew.now_busy > crew.on_duty:
        unit = crew.first_waiting = tickets[crew.first_waiting].before
        tickets[unit].work = left_in(timer, unit)
        set_slot(timer, unit, IDLE)
        crew.now_busy -= 1
    while crew.now_busy < min(crew.on_duty, crew.now_present):
        unit = crew.first_waiting
        _begin_stage(tickets, timer, unit, _IN_REPAIR, tickets[unit].work)
        crew.first_waiting = tickets[unit].after
        crew.now_busy += 1


@borrowing_kernel
def _begin_period(
    fleets: Any,
    crews: Any,
    tickets: Any,
    timer: Floats,
    operating: NDArray[np.bool_],
    on_duty: Integers,
    period: int,
    now: float,
) -> None:
    for index in range(len(fleets)):
        _tally_fleet(fleets[index], now)
        fleets[index].is_operating = operating[period, index]
    for index in range(len(crews)):
        if crews[index].on_duty != on_duty[period, index]:
            _tally_crew(crews[index], now)
            crews[index].on_duty = on_duty[period, index]
            _assign(crews[index], tickets, timer)


@borrowing_kernel
def _restart_clock(fleets: Any, crews: Any, parts: Any, clock: Any) -> None:
    """Put the clock back to 0, so that short times keep their digits however long the run."""
    for fleet in fleets:
        _tally_fleet(fleet, clock.now)
        fleet.since = 0.0
    for crew in crews:
        _tally_crew(crew, clock.now)
        crew.since = 0.0
    for part in parts:
        _tally_part(part, clock.now)
        part.since = 0.0
    clock.now, clock.cycle, clock.next_failure = 0.0, 0, 0


@borrowing_kernel
def _tally_fleet(fleet: Any, now: float) -> None:
    time, fleet.since = (now - fleet.since) * fleet.is_operating, now
    fleet.unavailability += time * (fleet.now_down > fleet.most_down)
    fleet.down += time * fleet.now_down
    fleet.missing += time * max(fleet.now_down - fleet.spare_machines, 0)


@borrowing_kernel
def _tally_crew(crew: Any, now: float) -> None:
    time, crew.since = now - crew.since, now
    crew.busy += time * crew.now_busy
    crew.waiting += time * (crew.now_present - crew.now_busy)


@borrowing_kernel
def _tally_part(part: Any, now: float) -> None:
    time, part.since = now - part.since, now
    part.away += time * part.now_away
    part.shortage += time * max(part.now_away - part.spares, 0)
