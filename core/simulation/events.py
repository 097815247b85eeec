"""The event loop. Every rate comes from the chain's table; only the times are not exponential."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..kernels import Floats, kernel
from ..model.chain import Chain, Layout, on_shelf, operating
from .draws import draw
from .shelf import Shelf, nth, oldest, put, rearrange, take
from .shop import Shop, assign, finish_crew_repair, leave_queue
from .timers import (
    close_slot,
    first_slot,
    run_down,
    set_slot,
    time_to_first,
)

COUNTS = np.dtype(
    [
        (name, np.int64)
        for name in (
            *("repairs", "balks", "reneges", "switch_failures", "outages"),
            *("entered", "queued"),  # Units that came to the shop, and those that had to wait.
            *("covered", "uncovered"),  # Entering machine failures, by whether a spare went in.
        )
    ]
)
NOW = np.dtype(
    [
        ("failed", np.int64),
        ("calm", np.float64),  # The hazard still to pass before the next renege or shock.
    ]
)
MOST_CHANCES_PER_EVENT = 5
"""The uniform numbers that an event takes. A system shock borrows from the repairs that follow."""


class World(NamedTuple):
    """A fleet at one moment."""

    machines: Floats
    """A timer of the life left to each running machine."""
    shelf: Shelf
    shop: Shop
    lives: Floats
    """A supply of new lives."""
    chances: Floats
    """A supply of uniform numbers."""
    tie: float
    """A repair that ends within this time of a failure ends at the same moment, and goes first."""
    now: Any


@kernel
def advance(chain: Chain, world: World, events: int, time_in: Floats, counts: Any) -> int:
    """Let events happen, and add up the time in each state and the `COUNTS`.

    Return how many happened: fewer than asked for only if nothing can ever happen again.
    """
    layout = chain.layout
    machines, shelf, shop, lives, chances, tie, now = world
    for done in range(events + 1):
        n, waiting = now.failed, int(chain.waiting[now.failed])
        busy = min(n, layout.repairmen)
        rearrange(shelf, layout, n)
        assign(shop, busy, n - busy - waiting)

        wear = chain.failure_rate[n] if n < layout.top else 0.0
        reneges = waiting * chain.renege_rate[n]
        unit_shocks = chain.unit_shock_rate if n <= layout.spares else 0.0
        hazard = reneges + unit_shocks + (chain.system_shock_rate if n < layout.top else 0.0)
        to_repair = time_to_first(shop.crew, chain.pace[n])
        to_extra_repair = time_to_first(shop.extras, 1.0)
        to_failure = time_to_first(machines, wear)
        to_warm_failure = time_to_first(shelf.wear, chain.warm_rate)
        to_hazard = now.calm / hazard if hazard > 0 else math.inf
        mending, failing = min(to_repair, to_extra_repair), min(to_failure, to_warm_failure)
        step = min(mending if mending <= failing + tie else failing, to_hazard)
        if done == events or step == math.inf:
            break

        time_in[n] += step
        run_down(shop.crew, step * chain.pace[n])
        run_down(shop.extras, step)
        run_down(machines, step * wear)
        run_down(shelf.wear, step * chain.warm_rate)
        now.calm = max(now.calm - step * hazard, 0.0)

        after = n - 1
        if step == to_repair:
            finish_crew_repair(shop, first_slot(shop.crew))
            counts.repairs += 1
        elif step == to_extra_repair:
            shop.staff.freed_extra = first_slot(shop.extras)
            counts.repairs += 1
        elif step == to_failure:
            joins, q = chain.join_probability[n], chain.switch_failure_probability
            after = _fail_machine(layout, machines, shelf, lives, chances, n, joins, q, counts)
        elif step == to_warm_failure:
            take(shelf, first_slot(shelf.wear))
            after = n + 1
        else:
            now.calm = -math.log1p(-draw(chances))
            cause = draw(chances) * hazard
            if cause < reneges:
                leave_queue(shop, int(draw(chances) * waiting))
                counts.reneges += 1
            else:
                after = n + 1 if cause < reneges + unit_shocks else layout.top
                _shock(layout, machines, shelf, chances, n, after)

        now.failed = after
        if after >= n:
            counts.entered += after - n
            counts.queued += min(after - n, int(chain.waiting[after]))
            counts.outages += n < layout.first_down <= after
        elif n > layout.spares:
            set_slot(machines, operating(layout, n), draw(lives))
        else:
            put(shelf, draw(lives))
    return done


@kernel
def _fail_machine(
    layout: Layout,
    machines: Floats,
    shelf: Shelf,
    lives: Floats,
    chances: Floats,
    n: int,
    join_probability: float,
    switch_failure_probability: float,
    counts: Any,
) -> int:
    """Deal with the machine that has worn out in state `n`, and return the next state."""
    slot = first_slot(machines)
    if join_probability < 1 and draw(chances) >= join_probability:
        set_slot(machines, slot, draw(lives))
        counts.balks += 1
        return n
    for tried in range(on_shelf(layout, n)):
        life = take(shelf, oldest(shelf))
        if switch_failure_probability == 0 or draw(chances) >= switch_failure_probability:
            set_slot(machines, slot, life)
            counts.covered += 1
            return n + 1 + tried
        counts.switch_failures += tried == 0
    close_slot(machines, slot, operating(layout, n) - 1)
    counts.uncovered += 1
    return n + 1 + on_shelf(layout, n)


@kernel
def _shock(
    layout: Layout, machines: Floats, shelf: Shelf, chances: Floats, start: int, end: int
) -> None:
    """Fail units at random, running or on the shelf, to go from state `start` to `end`."""
    for n in range(start, end):
        running, spares = operating(layout, n), on_shelf(layout, n)
        hit = int(draw(chances) * (running + spares))
        if spares == 0:
            close_slot(machines, hit, running - 1)
        elif hit >= running or end > start + 1:  # A system shock takes the whole shelf anyway.
            take(shelf, nth(shelf, hit % spares if hit < running else hit - running))
        else:
            set_slot(machines, hit, take(shelf, oldest(shelf)))
