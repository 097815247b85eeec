"""Failure and repair times, estimated from the record of a fleet."""

from .finding import Finding
from .likelihood import Durations
from .notices import planned_work_load, unsteadiness
from .record import Mask, Moments, OutageRecord, Outages, Service
from .solve import fit_ages, fit_lifetimes, fit_list, fit_repairs, shows_starts
from .work import work_of

__all__ = [
    "Durations",
    "Finding",
    "Mask",
    "Moments",
    "OutageRecord",
    "Outages",
    "Service",
    "fit_ages",
    "fit_lifetimes",
    "fit_list",
    "fit_repairs",
    "planned_work_load",
    "shows_starts",
    "unsteadiness",
    "work_of",
]
