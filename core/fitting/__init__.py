"""Failure and repair times, estimated from the history of a fleet."""

from sparewise.core.fitting.estimates import FittedTimes
from sparewise.core.fitting.history import History, Moments, Outages
from sparewise.core.fitting.times import fit_times

__all__ = ["FittedTimes", "History", "Moments", "Outages", "fit_times"]
