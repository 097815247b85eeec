"""A site worked out by queueing formulas, with no simulation."""

from .notices import is_exact, verdict
from .solve import Approximation, Estimate, approximate, warm_up

__all__ = ["Approximation", "Estimate", "approximate", "is_exact", "verdict", "warm_up"]
