"""What follows from rates that are only estimates: intervals for measures, and assurance."""

from .results import Intervals
from .solve import intervals_of, solutions_for_intervals

__all__ = ["Intervals", "intervals_of", "solutions_for_intervals"]
