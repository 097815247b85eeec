"""A simulated fleet at one moment, and what is added up as it goes on."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...kernels import Floats, kernel
from ...montecarlo.draws import Supply
from ...montecarlo.timers import new_timer, restart, rewind
from .periods import Rates
from .shelf import Shelf, new_shelf, stock
from .shop import Shop, new_shop, open_shop

SLICE = 1 << 15
"""The events between two checkpoints."""

MOST_CHANCES_PER_EVENT = 5
"""The uniform numbers that an event takes. A system shock borrows from the repairs that follow."""

COUNTS = (
    *("repairs", "balks", "reneges", "switch_failures", "outages"),
    *("entered", "queued"),  # Units that came to the shop, and those that had to wait.
    *("covered", "uncovered"),  # Entering machine failures, by whether a spare went in.
)
_TOTALS = np.dtype(
    [
        *((name, np.int64) for name in COUNTS),
        *((name, np.float64) for name in ("time", "operating_time", "waiting_time")),
        ("downtime", np.float64),  # In operating hours.
        ("first_outage", np.float64),  # Its time, or infinity.
    ]
)
_NOW = np.dtype(
    [
        ("failed", np.int64),
        ("hazard_left", np.float64),  # What must still pass before the next renege or shock.
        ("period", np.int64),
        ("period_left", np.float64),
    ]
)


class Supplies(NamedTuple):
    """The random numbers that events use up."""

    lives: Supply
    works: Supply
    chances: Supply
    """Uniform numbers."""

    def events(self, rates: Rates) -> int:
        """Count the events that they are sure to last for."""
        top = rates.layout.top
        events = min(self.lives.left, self.works.left - top)
        if rates.takes_chances:
            return min(events, (self.chances.left - top) // MOST_CHANCES_PER_EVENT)
        return events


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
    now: Any


class Tally(NamedTuple):
    """What has happened over some stretch of a run."""

    time_in: Floats
    """The time spent in each kind of period (row) with each number of units failed (column)."""
    overtime: Floats
    """For each kind of period, the time worked by permanent repairmen beyond those on duty."""
    displaced: Floats
    """For each extra repairman, the time in which overtime left no unit for him."""
    totals: Any
    """The `COUNTS`, and some times."""


def new_world(rates: Rates, supplies: Supplies) -> World:
    """Make room for a fleet, which `begin` then sets up."""
    layout = rates.layout
    shop = new_shop(
        min(layout.repairmen, layout.top), len(rates.extra_rates), supplies.works.numbers
    )
    return World(
        machines=new_timer(layout.machines, np.empty(0)),
        shelf=new_shelf(layout),
        shop=shop,
        lives=supplies.lives.numbers,
        chances=supplies.chances.numbers,
        now=np.zeros(1, _NOW)[0],
    )


def new_tally(rates: Rates) -> Tally:
    """Start counting from nothing."""
    totals = np.zeros(1, _TOTALS)[0]
    totals["first_outage"] = math.inf
    kinds, extras = rates.extra_order.shape
    return Tally(np.zeros(rates.states.shape), np.zeros(kinds), np.zeros(extras), totals)


def rewind_timers(world: World) -> None:
    """Keep the clocks small, between two slices of events."""
    for timer in (world.machines, world.shelf.wear, world.shop.crew, world.shop.extras):
        rewind(timer)


@kernel
def begin(
    rates: Rates,
    world: World,
    failed: int,
    running: Floats,
    warm: Floats,
    cold: Floats,
    under_way: Floats,
    hazard: float,
) -> None:
    """Put a fleet at the start of its first period, with `failed` units failed.

    `running`, `warm` and `cold` are the lives left to the other units, and `under_way` the work
    left to the repairs in hand. `hazard` is an exponential number of mean 1.
    """
    first, now = rates.periods[0], world.now
    restart(world.machines, running)
    stock(world.shelf, warm, cold)
    open_shop(world.shop, under_way, rates.extra_rates, rates.extra_order[first.kind])
    now.failed, now.hazard_left, now.period, now.period_left = failed, hazard, 0, first.duration
