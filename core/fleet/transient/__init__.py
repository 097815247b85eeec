"""How a fleet does over time. docs/methods/exact.md explains the method."""

import numpy as np

from ...model.week import Span
from ..model.chain import chain_of
from ..model.fleet import Failure, Fleet, Repair
from .curves import unreliability_at
from .long_step import long_step
from .results import TransientPoint, TransientResult
from .solve import (
    MOST_TIMES,
    outage_by,
    outage_seconds,
    solve_transient,
)

__all__ = [
    "MOST_TIMES",
    "TransientPoint",
    "TransientResult",
    "outage_by",
    "outage_seconds",
    "solve_transient",
    "unreliability_at",
    "warm_up",
]


def warm_up() -> None:
    """Compile every kernel, so that no question pays for it."""
    fleet = Fleet(machines=1, failure=Failure(rate=1), repair=Repair(repairmen=1, rate=1))
    solve_transient(fleet, [1e4])
    long_step(chain_of(fleet.canonical()), np.array([1.0, 0.0, 0.0]), 1.0)
    solve_transient(fleet.model_copy(update={"operating_hours": [Span(end="12:00")]}), [1e3])
    unreliability_at(chain_of(fleet.canonical()), 1.0)
