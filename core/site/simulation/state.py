"""A site at one moment of a run, and the totals so far.

Each unit that is away, each demand that waits or is being fitted, and each job on a machine holds
a ticket. A ticket's index is also its slot in the timer. Tickets queue in doubly linked rings, each
closed by a ticket of its own that has a negative index, so that more tickets can be put in without
moving any.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers, kernel
from ...montecarlo.timers import left_in, new_timer
from ..arrays import HOURS_PER_WEEK, NO_CREW, SiteArrays, SiteDesign

FLEET_TOTALS = ("unavailability", "peak_unavailability", "down", "missing")
CREW_TOTALS = ("busy", "waiting", "arrivals")
PART_TOTALS = ("away", "shortage", "demand", "filled")

FREE = -1
"""The ring of the tickets that nobody holds."""
NONE = -1
"""In place of the index of a ticket, a machine or a meter."""
TO_CREW, IN_REPAIR, TO_SHELF, SWAPPING, METER = range(5)
"""What a ticket's countdown is for."""

_FIRST_TICKETS = 16


def _record(integers: tuple[str, ...], floats: tuple[str, ...] = ()) -> np.dtype[np.void]:
    return np.dtype([(name, np.int64) for name in integers] + [(name, float) for name in floats])


_FLEET = _record(
    (
        *("machines", "units", "may_miss", "required", "now_down"),
        *("first_kind", "end_kind", "first_machine", "zero_shortfall"),
    ),
    ("since", *FLEET_TOTALS),
)
_CREW = _record(("first_queue", "on_duty", "now_busy", "now_present"), ("since", *CREW_TOTALS))
_QUEUE = _record(("ring", "first_waiting", "now_busy"))
_PART = _record(
    ("ring", "crew", "queue", "spares", "is_machine", "now_away"),
    ("transit_time", "swap_time", "lead_time", "since", *PART_TOTALS),
)
_KIND = _record(
    ("fleet", "crew", "part", "by_calendar", "first_meter", "end_meter", "ring"),
    ("every", "grace", "time", "pace", "since"),
)
_METER = _record(("before", "after", "stage", "fell_due"), ("left",))
_MACHINE = _record(("place", "in_place"))
_TICKET = _record(("before", "after", "stage", "part", "fleet", "machine"), ("work",))
_CLOCK = _record(
    ("cycle", "period", "next_failure", "events", "now_due", "needs_draws"), ("now", "hour")
)


class SiteState(NamedTuple):
    """Everything that changes. A total covers the time up to its record's `since`."""

    fleets: NDArray[Any]
    crews: NDArray[Any]
    queues: NDArray[Any]
    """One for each priority of each crew, highest first. Its ring holds its jobs in order of
    arrival, and those before `first_waiting` are in hand."""
    parts: NDArray[Any]
    """A part's ring holds its backorders, oldest first. A record for each kind of planned work
    follows, whose `demand` counts its jobs, and `filled` those that were not forced."""
    tickets: NDArray[Any]
    """The first ones belong to the kinds of planned work, and count down to their next meter."""
    timer: Floats
    clock: Any
    hourly: Floats
    """By fleet and hour of the week: the totals of machines down, and of unavailability."""
    shortfalls: Floats
    """The operating time in which each fleet is short by each number of machines, negative ones
    too. The columns are for the hours off peak and in the peak."""


class Meters(NamedTuple):
    """The meters of all planned work."""

    kinds: NDArray[Any]
    """A kind's ring holds its meters that are due, longest overdue first."""
    meters: NDArray[Any]
    """For each kind, one for each machine of its fleet. The rings' own records come last."""
    timers: Floats
    """One timer after another: for each kind, what is left until each meter is due or forced."""
    machines: NDArray[Any]
    """For each fleet with planned work, an order of its machines with those that are down last.
    Entry i has the `place` of machine i, and the machine that is `in_place` i."""
    durations: Floats
    """For each kind, a `Supply`'s numbers."""


def new_state(
    arrays: SiteArrays, design: SiteDesign, *, by_hour: bool, by_shortfall: bool
) -> SiteState:
    """Return the site on a Monday at 00:00, with nothing failed."""
    planned, units = arrays.planned, arrays.machines + design.spare_machines
    fleets = np.zeros(len(units), _FLEET)
    fleets["machines"], fleets["units"] = arrays.machines, units
    fleets["required"] = NONE  # Until the first period begins.
    fleets["may_miss"] = arrays.machines - arrays.min_operating
    fleets["first_kind"] = planned.fleet.searchsorted(np.arange(len(units)))
    fleets["end_kind"] = planned.fleet.searchsorted(np.arange(len(units)), "right")
    fleets["first_machine"] = _starts(units * (fleets["end_kind"] > fleets["first_kind"]))
    shortfalls = units + arrays.machines + 1
    fleets["zero_shortfall"] = _starts(shortfalls) + units

    crew_of = np.append(arrays.crew, planned.crew)
    priorities = np.append(arrays.priority, np.full(len(planned.crew), arrays.priority.min() - 1))
    ranks = priorities.max() - priorities
    keys, queue_of = np.unique(crew_of * (ranks.max() + 1) + ranks, return_inverse=True)
    crews, queues = np.zeros(len(design.repairmen), _CREW), np.zeros(len(keys), _QUEUE)
    crews["first_queue"] = keys.searchsorted(np.arange(len(crews)) * (ranks.max() + 1))

    parts = np.zeros(len(crew_of), _PART)
    parts["crew"], parts["queue"] = crew_of, np.where(crew_of == NO_CREW, NONE, queue_of)
    parts["is_machine"][arrays.stocked :] = True
    parts["spares"][: len(design.spares)] = design.spares
    for name in ("transit_time", "swap_time", "lead_time"):
        parts[name][: len(design.spares)] = getattr(arrays, name)

    rings = np.zeros(len(queues) + len(parts) + 1, _TICKET)
    rings["before"] = rings["after"] = indexes = np.arange(-len(rings), 0)
    queues["ring"] = queues["first_waiting"] = indexes[: len(queues)]
    parts["ring"] = indexes[len(queues) : FREE]
    alarms = np.zeros(len(planned.crew), _TICKET)
    alarms["stage"] = METER
    clock = np.zeros(1, _CLOCK)[0]
    clock["hour"] = arrays.week.durations.sum() / HOURS_PER_WEEK
    return SiteState(
        *(fleets, crews, queues, parts, np.concatenate([alarms, rings])),
        timer=new_timer(len(alarms), np.empty(0)),
        clock=clock,
        hourly=np.zeros((len(fleets) * by_hour, HOURS_PER_WEEK, 2)),
        shortfalls=np.zeros((shortfalls.sum() * by_shortfall, 2)),
    )


def new_meters(arrays: SiteArrays, design: SiteDesign, offsets: Floats, draws: int) -> Meters:
    """Spread each kind's meters evenly over its interval, beginning at its entry of `offsets`."""
    planned, units = arrays.planned, arrays.machines + design.spare_machines
    counts, kinds = units[planned.fleet], np.zeros(len(planned.fleet), _KIND)
    for name in ("fleet", "crew", "by_calendar", "every", "time"):
        kinds[name] = getattr(planned, name)
    kinds["grace"], kinds["part"] = planned.every * planned.slack, len(arrays.crew)
    kinds["part"] += np.arange(len(kinds))
    kinds["first_meter"], kinds["end_meter"] = _starts(counts), np.cumsum(counts)
    meters = np.zeros(counts.sum() + len(kinds), _METER)
    meters["before"] = meters["after"] = np.arange(len(meters))
    kinds["ring"] = counts.sum() + np.arange(len(kinds))
    timers = [
        new_timer(count, (np.arange(count) / count + offset) % 1 * every)
        for count, offset, every in zip(counts, offsets, planned.every, strict=True)
    ]
    numbers = [np.arange(units[fleet]) for fleet in np.unique(planned.fleet)]
    machines = np.zeros(sum(map(len, numbers)), _MACHINE)
    machines["place"] = machines["in_place"] = np.concatenate([[], *numbers])
    durations = np.full((len(kinds), 1 + draws), float(draws))
    return Meters(kinds, meters, np.vstack([np.empty((0, 2)), *timers]), machines, durations)


def with_more_tickets(state: SiteState) -> SiteState:
    """Double the tickets."""
    old = len(state.tickets) + int(state.queues["ring"][0])
    new = max(2 * old, _FIRST_TICKETS)
    added = np.zeros(new - old, _TICKET)
    tickets = np.concatenate([state.tickets[:old], added, state.tickets[old:]])
    return state._replace(
        tickets=tickets, timer=new_timer(new, _enlist(tickets, state.timer, old, new))
    )


def _starts(sizes: Integers) -> Integers:
    starts: Integers = np.cumsum(sizes) - sizes
    return starts


@kernel
def _enlist(tickets: Any, timer: Floats, old: int, new: int) -> Floats:
    """Make the new tickets free, and return the time left on each old one."""
    for ticket in range(old, new):
        append(tickets, FREE, ticket)
    return np.array([left_in(timer, ticket) for ticket in range(old)])


@kernel
def append(records: Any, ring: int, index: int) -> None:
    """Put a ticket or a meter at the end of a ring."""
    last = records[ring].before
    records[index].before, records[index].after = last, ring
    records[last].after = records[ring].before = index


@kernel
def remove(records: Any, index: int) -> int:
    """Take a ticket or a meter out of its ring, and return it."""
    before, after = records[index].before, records[index].after
    records[before].after, records[after].before = after, before
    return index
