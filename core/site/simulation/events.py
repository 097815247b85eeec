"""The event loop of a site. An event costs O(log n), and a change of period O(fleets + crews)."""

from typing import Any

from ...kernels import Floats, borrowing_kernel
from ...montecarlo.draws import draw
from ...montecarlo.timers import IDLE, first_slot, run_down, set_slot, time_to_first
from ..arrays import NO_CREW
from .crews import begin_stage, change_shift, finish_job, join_queue
from .failures import OUTSIDE, SCRAPPED
from .meters import (
    Timetable,
    begin_work,
    failed_machine,
    longest_overdue,
    reach_reading,
    resume_meters,
    set_pace,
    stop_meters,
)
from .state import (
    FREE,
    IN_REPAIR,
    METER,
    NONE,
    SWAPPING,
    TO_CREW,
    TO_SHELF,
    Meters,
    SiteState,
    append,
    remove,
)
from .totals import tally_crew, tally_fleet, tally_part


@borrowing_kernel
def advance(
    state: SiteState, planned: Meters, failures: Any, periods: Timetable, cycles: int
) -> bool:
    """Go through some cycles of periods, and bring all totals up to date.

    Return False on running out of tickets or of durations: the next call goes on from there.
    """
    fleets, crews, queues, parts, tickets, timer, clock, hourly, shortfalls = state
    ends, tie = periods.ends, periods.tie
    _begin_period(state, planned, periods)
    while not clock.needs_draws and tickets[tickets[FREE].after].after != FREE:  # Two are free.
        failure = failures[clock.next_failure]
        due = clock.now + time_to_first(timer, 1.0)
        change = clock.cycle * ends[-1] + ends[clock.period]
        now = min(failure.time, due, change)
        clock.events += 1
        if clock.now_due and now > clock.now + tie:  # Only once all else at this moment is over.
            left = change - clock.now
            kind, machine = longest_overdue(planned, fleets, crews, periods, clock.period, left)
            if kind != NONE:
                _send_in(state, planned, kind, machine)
                parts[planned.kinds[kind].part].filled += 1
                continue
        run_down(timer, now - clock.now)
        clock.now = now
        if failure.time < min(due, change):
            clock.next_failure += 1
            ticket, more = _fail(fleets, crews, queues, parts, tickets, timer, failure, now), 1
        elif due > change + tie:
            clock.period += 1
            if clock.period == len(ends):
                clock.cycle, clock.period = clock.cycle + 1, 0
            if clock.cycle == cycles:
                _restart_clock(state, planned)
                return True
            _begin_period(state, planned, periods)
            continue
        elif tickets[first_slot(timer)].stage == METER:
            _read_meter(state, planned, first_slot(timer))
            continue
        else:
            ticket, more = _end_stage(crews, queues, parts, tickets, timer, now), -1
        if ticket != NONE and tickets[ticket].fleet != OUTSIDE:  # A machine goes down, or is back.
            fleet = fleets[tickets[ticket].fleet]
            tally_fleet(fleets, tickets[ticket].fleet, clock, hourly, shortfalls)
            fleet.now_down += more
            if fleet.first_kind < fleet.end_kind:
                _follow_machine(planned, fleet, tickets[ticket], more, failure.machine, timer, now)
    return False


@borrowing_kernel
def _fail(
    fleets: Any,
    crews: Any,
    queues: Any,
    parts: Any,
    tickets: Any,
    timer: Floats,
    failure: Any,
    now: float,
) -> int:
    """Let a unit fail, unless its machine is not running. Meet its demand, and send it away.

    Return the ticket for which someone now waits, or `NONE`.
    """
    if failure.fleet != OUTSIDE:
        fleet = fleets[failure.fleet]
        if failure.machine >= fleet.units - fleet.now_down:
            return NONE
    part = parts[failure.part]
    on_shelf = part.now_away < part.spares
    tally_part(part, now)
    part.now_away += 1
    part.demand += 1
    part.filled += on_shelf

    unit, demand = remove(tickets, tickets[FREE].before), NONE
    if part.is_machine:
        demand, tickets[unit].fleet = unit, failure.fleet
    elif not on_shelf or (failure.fleet != OUTSIDE and part.swap_time > 0):
        demand = remove(tickets, tickets[FREE].before)
        tickets[demand].fleet = failure.fleet
        if on_shelf:
            begin_stage(tickets, timer, demand, SWAPPING, part.swap_time)
        else:
            append(tickets, part.ring, demand)

    tickets[unit].part, tickets[unit].work = failure.part, failure.work
    if failure.work == SCRAPPED:
        begin_stage(tickets, timer, unit, TO_SHELF, part.lead_time)
    elif part.crew == NO_CREW:
        begin_stage(tickets, timer, unit, TO_SHELF, part.transit_time + failure.work)
    elif part.transit_time > 0:
        begin_stage(tickets, timer, unit, TO_CREW, part.transit_time)
    else:
        join_queue(crews[part.crew], queues, part.queue, tickets, timer, unit, now)
    return demand


@borrowing_kernel
def _end_stage(crews: Any, queues: Any, parts: Any, tickets: Any, timer: Floats, now: float) -> int:
    """Move on the ticket whose countdown has ended.

    Return the ticket for which someone has ceased to wait, or `NONE`. It is free again.
    """
    ticket = first_slot(timer)
    stage, part = tickets[ticket].stage, parts[tickets[ticket].part]
    set_slot(timer, ticket, IDLE)
    if stage == TO_CREW:
        join_queue(crews[part.crew], queues, part.queue, tickets, timer, ticket, now)
        return NONE
    if stage == IN_REPAIR:
        finish_job(crews[part.crew], queues, part.queue, tickets, timer, ticket, now)
    append(tickets, FREE, ticket)
    if stage == SWAPPING:
        return ticket

    tally_part(part, now)
    part.now_away -= 1
    if part.is_machine:
        return ticket
    if part.now_away < part.spares:
        return NONE
    demand = remove(tickets, tickets[part.ring].after)
    if tickets[demand].fleet != OUTSIDE and part.swap_time > 0:
        begin_stage(tickets, timer, demand, SWAPPING, part.swap_time)
        return NONE
    append(tickets, FREE, demand)
    return demand


@borrowing_kernel
def _read_meter(state: SiteState, planned: Meters, kind: int) -> None:
    """Let a meter's work fall due, or force it."""
    machine = reach_reading(planned, state.fleets, kind, state.clock)
    if machine == NONE:
        set_pace(planned, state.fleets[planned.kinds[kind].fleet], state.timer, state.clock.now)
    else:
        _send_in(state, planned, kind, machine)


@borrowing_kernel
def _send_in(state: SiteState, planned: Meters, index: int, machine: int) -> None:
    """Take a machine down for a kind of planned work, and bring it to the crew."""
    fleets, crews, queues, parts, tickets, timer, clock, hourly, shortfalls = state
    kind, durations, now = planned.kinds[index], planned.durations[index], clock.now
    part, job = parts[kind.part], remove(tickets, tickets[FREE].before)
    tally_part(part, now)
    part.now_away += 1
    part.demand += 1
    tickets[job].part, tickets[job].fleet, tickets[job].machine = kind.part, kind.fleet, machine
    tickets[job].work = kind.time * draw(durations)
    clock.needs_draws = durations[0] == len(durations) - 1
    join_queue(crews[kind.crew], queues, part.queue, tickets, timer, job, now)
    begin_work(planned, index, machine, clock)
    tally_fleet(fleets, kind.fleet, clock, hourly, shortfalls)
    fleets[kind.fleet].now_down += 1
    stop_meters(planned, fleets[kind.fleet], machine, now)
    set_pace(planned, fleets[kind.fleet], timer, now)


@borrowing_kernel
def _follow_machine(
    planned: Meters, fleet: Any, ticket: Any, more: int, chance: float, timer: Floats, now: float
) -> None:
    """Stop the meters of the machine that has just failed, or resume those of one that is back."""
    if more > 0:
        ticket.machine = failed_machine(planned, fleet, chance % 1)
        stop_meters(planned, fleet, ticket.machine, now)
    else:
        resume_meters(planned, fleet, ticket.machine, now)
    set_pace(planned, fleet, timer, now)


@borrowing_kernel
def _begin_period(state: SiteState, planned: Meters, periods: Timetable) -> None:
    """Give each fleet and crew the numbers of the clock's period, if it does not have them."""
    fleets, crews, queues, _, tickets, timer, clock, hourly, shortfalls = state
    for index in range(len(fleets)):
        fleet, required = fleets[index], periods.required[clock.period, index]
        if fleet.required != required:
            tally_fleet(fleets, index, clock, hourly, shortfalls)
            fleet.required = required
            if fleet.first_kind < fleet.end_kind:
                set_pace(planned, fleet, timer, clock.now)
    cycle = min(clock.cycle, len(periods.present) - 1)
    for index in range(len(crews)):
        present = periods.present[cycle, clock.period, index]
        if crews[index].on_duty != present:
            change_shift(crews[index], queues, tickets, timer, present, clock.now)


@borrowing_kernel
def _restart_clock(state: SiteState, planned: Meters) -> None:
    """Put the clock back to 0, so that short times keep their digits however long the run."""
    fleets, crews, _, parts, _, _, clock, hourly, shortfalls = state
    for index in range(len(fleets)):
        tally_fleet(fleets, index, clock, hourly, shortfalls)
        fleets[index].since = 0.0
    for crew in crews:
        tally_crew(crew, clock.now)
        crew.since = 0.0
    for part in parts:
        tally_part(part, clock.now)
        part.since = 0.0
    for kind in planned.kinds:
        kind.since -= clock.now
    clock.now, clock.cycle, clock.next_failure = 0.0, 0, 0
