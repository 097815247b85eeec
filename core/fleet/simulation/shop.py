"""The repair shop: who works on what.

A waiting unit draws its work only when its repair starts, so the queue is just a count, headed by
the repairs that lost their repairman. Repairs start in the order of arrival, and are numbered so.
"""

from typing import Any, NamedTuple

import numpy as np

from ...kernels import Floats, Integers, borrowing_kernel, inlined_kernel, kernel
from ...montecarlo.draws import draw
from ...montecarlo.timers import IDLE, close_slot, left_in, new_timer, restart, set_slot

_NOBODY = -1
_STAFF = np.dtype(
    [(name, np.int64) for name in ("busy", "called_in", "paused", "freed_extra", "started")]
)
_PAUSED = np.dtype([("work", np.float64), ("arrival", np.int64)])


class Shop(NamedTuple):
    """The repairs that have begun. Extras are numbered in the order in which they start."""

    crew: Floats
    """A timer of the work left to each busy permanent repairman."""
    extras: Floats
    """A timer of the time left to each extra repairman, since each has a rate of his own."""
    extra_rates: Floats
    arrivals: Integers
    """The number of the repair that each extra has in hand, and then each permanent repairman."""
    paused: Any
    """The repairs that lost their repairman. The last is the head of the queue."""
    works: Floats
    """A supply of new repairs."""
    staff: Any
    """Its `freed_extra` is the extra repairman who has just finished, until the next `assign`."""


def new_shop(repairmen: int, extras: int, works: Floats) -> Shop:
    """Make room for a crew, which `open_shop` then sets up."""
    return Shop(
        crew=new_timer(repairmen, np.empty(0)),
        extras=new_timer(extras, np.empty(0)),
        extra_rates=np.empty(extras),
        arrivals=np.zeros(extras + repairmen, np.int64),
        paused=np.zeros(extras + repairmen, _PAUSED),
        works=works,
        staff=np.zeros(1, _STAFF)[0],
    )


@kernel
def open_shop(shop: Shop, under_way: Floats, extra_rates: Floats, order: Integers) -> None:
    """Start afresh, with the work `under_way` left to permanent repairmen."""
    staff = shop.staff
    staff.busy = staff.started = len(under_way)
    staff.called_in, staff.paused, staff.freed_extra = 0, 0, _NOBODY
    restart(shop.crew, under_way)
    restart(shop.extras, under_way[:0])
    for slot in range(staff.busy):
        shop.arrivals[len(order) + slot] = slot
    reorder_extras(shop, extra_rates, order)


@kernel
def reorder_extras(shop: Shop, extra_rates: Floats, order: Integers) -> None:
    """Send the extra repairmen away, to be called in in this order from now on."""
    assign(shop, 0, 0)
    for place in range(len(order)):
        shop.extra_rates[place] = extra_rates[order[place]]


@inlined_kernel
def finish_crew_repair(shop: Shop, slot: int) -> None:
    """Free a permanent repairman."""
    shop.staff.busy -= 1
    close_slot(shop.crew, slot, shop.staff.busy)
    first = len(shop.extra_rates)
    shop.arrivals[first + slot] = shop.arrivals[first + shop.staff.busy]


@inlined_kernel
def pause_latest(shop: Shop, on_duty: int, negligible: float) -> None:
    """Pause the latest arrivals among the crew's repairs, until `on_duty` are left in hand.

    A repair with no more than `negligible` work left ends at this moment, so it is not paused.
    """
    staff, before = shop.staff, shop.staff.paused
    for slot in range(staff.busy - 1, -1, -1):
        left = left_in(shop.crew, slot)
        if left > negligible:
            _pause(shop.paused, staff, left, shop.arrivals[len(shop.extra_rates) + slot])
            finish_crew_repair(shop, slot)
    _sort_latest_first(shop.paused[before : staff.paused])
    assign(shop, on_duty, staff.called_in)


@borrowing_kernel
def _sort_latest_first(paused: Any) -> None:
    """Shellsort, which needs no memory: at every shift's end, asking for some would cost most."""
    gap = len(paused)
    while gap > 1:
        gap = (gap + 1) // 3
        for last in range(gap, len(paused)):
            work, arrival, place = paused[last].work, paused[last].arrival, last
            while place >= gap and paused[place - gap].arrival < arrival:
                paused[place] = paused[place - gap]
                place -= gap
            paused[place].work, paused[place].arrival = work, arrival


@kernel
def leave_queue(shop: Shop, position: int) -> None:
    """Remove a waiting unit, counted from 0 at the head."""
    staff = shop.staff
    if position < staff.paused:
        staff.paused -= 1
        for index in range(staff.paused - position, staff.paused):
            shop.paused[index] = shop.paused[index + 1]


@inlined_kernel
def assign(shop: Shop, busy: int, called_in: int) -> None:
    """Put at least `busy` permanent repairmen to work, and just `called_in` extras."""
    crew, extras, rates, arrivals, paused, works, staff = shop
    freed, staff.freed_extra = staff.freed_extra, _NOBODY
    while staff.called_in > called_in:
        staff.called_in = extra = staff.called_in - 1
        if extra != freed:
            _pause(paused, staff, left_in(extras, extra) * rates[extra], arrivals[extra])
        set_slot(extras, extra, IDLE)
    while staff.busy < busy:
        work, arrivals[len(rates) + staff.busy] = _next_repair(paused, works, staff)
        set_slot(crew, staff.busy, work)
        staff.busy += 1
    if _NOBODY < freed < called_in:
        work, arrivals[freed] = _next_repair(paused, works, staff)
        set_slot(extras, freed, work / rates[freed])
    while staff.called_in < called_in:
        extra = staff.called_in
        work, arrivals[extra] = _next_repair(paused, works, staff)
        set_slot(extras, extra, work / rates[extra])
        staff.called_in += 1


@inlined_kernel
def _pause(paused: Any, staff: Any, work: float, arrival: int) -> None:
    paused[staff.paused].work, paused[staff.paused].arrival = work, arrival
    staff.paused += 1


@inlined_kernel
def _next_repair(paused: Any, works: Floats, staff: Any) -> tuple[float, int]:
    """Take the head of the queue, and return its work and its number."""
    if staff.paused == 0:
        staff.started += 1
        return draw(works), staff.started
    staff.paused -= 1
    return paused[staff.paused].work, paused[staff.paused].arrival
