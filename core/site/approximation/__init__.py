"""A site worked out by queueing formulas, with no simulation."""

from .notices import is_exact, verdict
from .solve import TOLERANCE, Approximation, Solution, approximate, warm_up
from .streams import Flows, flows_of

__all__ = [
    "TOLERANCE",
    "Approximation",
    "Flows",
    "Solution",
    "approximate",
    "flows_of",
    "is_exact",
    "verdict",
    "warm_up",
]
