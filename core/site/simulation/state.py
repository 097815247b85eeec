"""A site at one moment of a run, and the totals so far.

Each unit that is away, and each demand that waits or is being fitted, holds a ticket. A ticket's
index is also its slot in the timer. Tickets queue in doubly linked rings, each closed by a ticket
of its own that has a negative index, so that more tickets can be put in without moving any.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, kernel
from ...montecarlo.timers import left_in, new_timer
from ..arrays import Design, SiteArrays, on_duty

FLEET_TOTALS = ("unavailability", "down", "missing")
CREW_TOTALS = ("busy", "waiting", "arrivals")
PART_TOTALS = ("away", "shortage", "demand", "filled")

FREE = -1
"""The ring of the tickets that nobody holds."""
_FIRST_TICKETS = 16


def _record(integers: tuple[str, ...], floats: tuple[str, ...]) -> np.dtype[np.void]:
    return np.dtype([(name, np.int64) for name in integers] + [(name, float) for name in floats])


_FLEET = _record(
    ("machines", "spare_machines", "most_down", "is_operating", "now_down"),
    ("since", *FLEET_TOTALS),
)
_CREW = _record(
    ("ring", "first_waiting", "on_duty", "now_busy", "now_present"), ("since", *CREW_TOTALS)
)
_PART = _record(
    ("ring", "crew", "spares", "now_away"),
    ("transit_time", "swap_time", "lead_time", "since", *PART_TOTALS),
)
_TICKET = _record(("before", "after", "stage", "part", "fleet"), ("work",))
_CLOCK = _record(("cycle", "period", "next_failure", "events"), ("now",))


class State(NamedTuple):
    """Everything that changes. A total covers the time up to its record's `since`."""

    fleets: NDArray[Any]
    crews: NDArray[Any]
    """A crew's ring holds its units in order of arrival. Those before `first_waiting` are being
    repaired."""
    parts: NDArray[Any]
    """A part's ring holds its backorders, oldest first."""
    tickets: NDArray[Any]
    timer: Floats
    clock: Any


def new_state(arrays: SiteArrays, design: Design) -> State:
    """Return the site on a Monday at 00:00, with nothing failed."""
    fleets = np.zeros(len(design.spare_machines), _FLEET)
    fleets["machines"], fleets["spare_machines"] = arrays.machines, design.spare_machines
    fleets["most_down"] = arrays.machines + design.spare_machines - arrays.min_operating
    fleets["is_operating"] = arrays.week.operating[0]

    crews, parts = np.zeros(len(design.repairmen), _CREW), np.zeros(len(design.spares), _PART)
    rings = np.zeros(len(crews) + len(parts) + 1, _TICKET)
    rings["before"] = rings["after"] = indexes = np.arange(-len(rings), 0)
    crews["ring"] = crews["first_waiting"] = indexes[: len(crews)]
    crews["on_duty"] = on_duty(arrays.week, design.repairmen)[0]
    parts["ring"], parts["spares"] = indexes[len(crews) : FREE], design.spares
    for name in ("crew", "transit_time", "swap_time", "lead_time"):
        parts[name] = getattr(arrays, name)
    return State(fleets, crews, parts, rings, np.empty((0, 2)), np.zeros(1, _CLOCK)[0])


def with_more_tickets(state: State) -> State:
    """Double the tickets."""
    old = len(state.tickets) + int(np.concatenate([state.crews["ring"], state.parts["ring"]])[0])
    new = max(2 * old, _FIRST_TICKETS)
    added = np.zeros(new - old, _TICKET)
    tickets = np.concatenate([state.tickets[:old], added, state.tickets[old:]])
    return state._replace(
        tickets=tickets, timer=new_timer(new, _enlist(tickets, state.timer, old, new))
    )


@kernel
def _enlist(tickets: Any, timer: Floats, old: int, new: int) -> Floats:
    """Make the new tickets free, and return the time left on each old one."""
    for ticket in range(old, new):
        append(tickets, FREE, ticket)
    return np.array([left_in(timer, ticket) for ticket in range(old)])


@kernel
def append(tickets: Any, ring: int, ticket: int) -> None:
    """Put a ticket at the end of a ring."""
    last = tickets[ring].before
    tickets[ticket].before, tickets[ticket].after = last, ring
    tickets[last].after = tickets[ring].before = ticket


@kernel
def remove(tickets: Any, ticket: int) -> int:
    """Take a ticket out of its ring, and return it."""
    before, after = tickets[ticket].before, tickets[ticket].after
    tickets[before].after, tickets[after].before = after, before
    return ticket
