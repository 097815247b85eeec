"""The repair shop: who works on what.

A waiting unit draws its work only when its repair starts, so the queue is just a count, headed by
the repairs that lost their repairman.
"""

from typing import Any, NamedTuple

import numpy as np

from ..kernels import Floats, kernel
from ..model.chain import Chain
from .draws import draw
from .timers import IDLE, close_slot, left_in, new_timer, set_slot

_NOBODY = -1
_STAFF = np.dtype([(name, np.int64) for name in ("busy", "called_in", "paused", "freed_extra")])


class Shop(NamedTuple):
    """The repairs that have begun. Extras are numbered in the order in which they start."""

    crew: Floats
    """A timer of the work left to each busy permanent repairman."""
    extras: Floats
    """A timer of the time left to each extra repairman, since each has a rate of his own."""
    extra_rates: Floats
    paused: Floats
    """The work left of repairs that lost their repairman. The last is the head of the queue."""
    works: Floats
    """A supply of new repairs."""
    staff: Any
    """Its `freed_extra` is the extra repairman who has just finished, until the next `assign`."""


def new_shop(chain: Chain, under_way: Floats, works: Floats) -> Shop:
    """Open a shop in which permanent repairmen have the work `under_way` left."""
    rates = chain.extra_rates[np.argsort(chain.extra_starts, kind="stable")]
    return Shop(
        crew=new_timer(min(chain.layout.repairmen, chain.layout.top), under_way),
        extras=new_timer(len(rates), np.empty(0)),
        extra_rates=rates,
        paused=np.empty(len(rates)),
        works=works,
        staff=np.array([(len(under_way), 0, 0, _NOBODY)], _STAFF)[0],
    )


@kernel
def finish_crew_repair(shop: Shop, slot: int) -> None:
    """Free a permanent repairman."""
    shop.staff.busy -= 1
    close_slot(shop.crew, slot, shop.staff.busy)


@kernel
def leave_queue(shop: Shop, position: int) -> None:
    """Remove a waiting unit, counted from 0 at the head."""
    staff = shop.staff
    if position < staff.paused:
        staff.paused -= 1
        for index in range(staff.paused - position, staff.paused):
            shop.paused[index] = shop.paused[index + 1]


@kernel
def assign(shop: Shop, busy: int, called_in: int) -> None:
    """Put this many permanent and extra repairmen to work, and send the other extras away."""
    crew, extras, rates, paused, works, staff = shop
    freed_extra, staff.freed_extra = staff.freed_extra, _NOBODY
    while staff.called_in > called_in:
        staff.called_in = extra = staff.called_in - 1
        if extra != freed_extra:
            paused[staff.paused] = left_in(extras, extra) * rates[extra]
            staff.paused += 1
        set_slot(extras, extra, IDLE)
    while staff.busy < busy:
        set_slot(crew, staff.busy, _next_work(paused, works, staff))
        staff.busy += 1
    if _NOBODY < freed_extra < called_in:
        set_slot(extras, freed_extra, _next_work(paused, works, staff) / rates[freed_extra])
    while staff.called_in < called_in:
        extra = staff.called_in
        set_slot(extras, extra, _next_work(paused, works, staff) / rates[extra])
        staff.called_in += 1


@kernel
def _next_work(paused: Floats, works: Floats, staff: Any) -> float:
    if staff.paused == 0:
        return draw(works)
    staff.paused -= 1
    work: float = paused[staff.paused]
    return work
