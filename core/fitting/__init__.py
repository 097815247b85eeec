"""Failure and repair times, estimated from the history of a fleet."""

from .history import History, Moments, Outages
from .results import FittedTimes
from .solve import fit_times

__all__ = ["FittedTimes", "History", "Moments", "Outages", "fit_times"]
