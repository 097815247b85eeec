"""Failure and repair times, estimated from the history of a fleet."""

from .finding import Finding
from .history import History, Mask, Moments, Outages, Service
from .likelihood import Durations
from .solve import fit_ages, fit_lifetimes, fit_list, fit_repairs, shows_starts

__all__ = [
    "Durations",
    "Finding",
    "History",
    "Mask",
    "Moments",
    "Outages",
    "Service",
    "fit_ages",
    "fit_lifetimes",
    "fit_list",
    "fit_repairs",
    "shows_starts",
]
