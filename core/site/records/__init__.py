"""A site as a planner describes it, and what may be asked of it."""

from .fleets import (
    FLEET_TARGETS,
    MachineFailure,
    MachineRepair,
    PlannedWork,
    RequiredSpan,
    SiteFleet,
    Speed,
    WorkInterval,
)
from .parts import MOST_FLEETS, Fitted, Part, PartFailure, PartRepair, is_needed
from .site import (
    DEFAULT_MAX_EVENTS,
    DEFAULT_PRECISION,
    MOST_CREWS,
    MOST_EVENTS,
    MOST_PARTS,
    Crew,
    Method,
    Site,
    SiteCosts,
    SiteQuestion,
)

__all__ = [
    "DEFAULT_MAX_EVENTS",
    "DEFAULT_PRECISION",
    "FLEET_TARGETS",
    "MOST_CREWS",
    "MOST_EVENTS",
    "MOST_FLEETS",
    "MOST_PARTS",
    "Crew",
    "Fitted",
    "MachineFailure",
    "MachineRepair",
    "Method",
    "Part",
    "PartFailure",
    "PartRepair",
    "PlannedWork",
    "RequiredSpan",
    "Site",
    "SiteCosts",
    "SiteFleet",
    "SiteQuestion",
    "Speed",
    "WorkInterval",
    "is_needed",
]
