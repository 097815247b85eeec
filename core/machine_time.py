"""Every estimate of machine time, in seconds on one core, and a meter that adds them up.

They decide whether work is done within a request, how it is cut into steps, and when a search gives
up. No answer depends on a clock, so a question gets the same answer on every machine.

They were taken on an AMD EPYC (Zen 5), and need only be right to a factor of about three.
`make bench ARGS=machine_time` sets a fleet's, and `SITE_PART`, beside a measurement.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

STEADY_STATE = 3e-7
"""Of `solve_steady` with no week, for each state, written out with its probability."""
TABULATED_DESIGN, TABULATED_STATE = 2e-6, 8e-9
"""A search's exact solution with no week: for a design, and for each of its states."""
DIFFUSION_DESIGN, DIFFUSION_STATE = 1e-4, 5e-7
"""The same by a diffusion."""
MISSION_DESIGN, MISSION_STATE = 3e-4, 1e-6
"""The same for the chance of an outage during a usual mission."""
WEEK_SOLUTION, WEEK_UPDATE = 3e-4, 4e-10
"""With a week: for a solution, and for each state in each move of uniformization."""
TRANSIENT_UPDATE = 2e-9
"""For each state in each term of a Laguerre series."""

SCENARIO, GRID_POINT = 3e-3, 1e-5
"""Writing out a scenario's answer, and one design of its grid."""
BOX_ROUND, BOX_IN_ROUND, BOX_WAITING = 4e-4, 3e-6, 1e-7
"""Branch and bound: for a round, for each box that it works on, and for each other box."""
OTHER_RATES = 1e-4
"""Setting up a fleet at other rates."""

REPLAY, REPLAYED_FAILURE, REPLAYED_HANDOVER = 2e-4, 1.5e-7, 2e-8
"""A replay: for itself, for each failure, and for each repair in hand when a shift ends."""

FLEET_EVENT, FLEET_EVENT_GROWTH = 1e-7, 7e-10
"""See `fleet_event`."""

SITE_PART = 1.5e-4
"""Approximating a site and writing it up, for each part."""
SITE_NODE, SITE_LEVEL = 3e-7, 1e-5
"""A round of a site's approximation: for a part at a node, and for a level of a crew's queue."""
SITE_STOCK, SITE_STOCK_PART = 0.2, 2e-4
"""Finding a site's best spares for one choice of crews: for the choice, and for each part."""
SITE_EVENT, SITE_EVENT_KIND = 1.2e-7, 4e-9
"""A site's simulated event, and what each kind of planned work adds to it."""
SITE_CHECK = 3.0
"""The usual simulation that checks a site's plan."""


def fleet_event(units: int) -> float:
    """Estimate one simulated event. The timers deepen with the fleet, and outgrow the caches."""
    return FLEET_EVENT + FLEET_EVENT_GROWTH * math.sqrt(units)


@dataclass
class Meter:
    """The work of solvers whose cost is known only afterwards."""

    seconds: float = 0.0


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered() -> Iterator[Meter]:
    """Add up what is counted in this block, outside any such block within it."""
    token = _meter.set(meter := Meter())
    try:
        yield meter
    finally:
        _meter.reset(token)


def count(seconds: float) -> None:
    """Add work to the meter, if there is one."""
    if meter := _meter.get():
        meter.seconds += seconds
