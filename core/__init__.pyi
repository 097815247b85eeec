from .errors import InvalidInputError, SparewiseError, WorkLimitError
from .fleet.diffusion import DiffusionResult, solve_diffusion
from .fleet.model.costs import Costs
from .fleet.model.fleet import CommonCause, Extra, Failure, Fleet, Impatience, Repair, Spares
from .fleet.replay import ReplayFleet, ReplayResult, replay
from .fleet.search import (
    Constraints,
    Mission,
    OptimizeResult,
    Range,
    Search,
    ShiftRange,
    SweepAxis,
    optimize,
)
from .fleet.simulation import SimulateResult, simulate
from .fleet.steady import SteadyResult, solve_steady
from .fleet.transient import TransientResult, solve_transient
from .model.history import History
from .model.week import Shift, Span, StartAt, Usage
from .planning import PlanResult, plan
from .readers.fitted_site import FittedSite, site_from_fit
from .readers.issues import StoreroomFiles, read_storeroom
from .readers.parts import PartsList, read_parts
from .readers.work_orders import FitResult, fit
from .site.records import (
    Crew,
    Fitted,
    MachineFailure,
    MachineRepair,
    Part,
    PartFailure,
    PartRepair,
    PlannedWork,
    RequiredSpan,
    Site,
    SiteCosts,
    SiteFleet,
    Speed,
    WorkInterval,
)
from .site.results import SiteResult
from .site.search import SiteConstraints, SiteOptimizeResult, SiteSearch, optimize_site
from .site.solve import solve_site
from .storeroom.optimization import optimize_storeroom
from .storeroom.records import (
    ClassTarget,
    Demand,
    Issues,
    IssueSize,
    Item,
    RecordWindow,
    Storeroom,
    StoreroomConstraints,
    StoreroomCosts,
)
from .storeroom.results import StoreroomOptimizeResult, StoreroomResult
from .storeroom.solve import solve_storeroom

__all__ = [
    "ClassTarget",
    "CommonCause",
    "Constraints",
    "Costs",
    "Crew",
    "Demand",
    "DiffusionResult",
    "Extra",
    "Failure",
    "FitResult",
    "Fitted",
    "FittedSite",
    "Fleet",
    "History",
    "Impatience",
    "InvalidInputError",
    "IssueSize",
    "Issues",
    "Item",
    "MachineFailure",
    "MachineRepair",
    "Mission",
    "OptimizeResult",
    "Part",
    "PartFailure",
    "PartRepair",
    "PartsList",
    "PlanResult",
    "PlannedWork",
    "Range",
    "RecordWindow",
    "Repair",
    "ReplayFleet",
    "ReplayResult",
    "RequiredSpan",
    "Search",
    "Shift",
    "ShiftRange",
    "SimulateResult",
    "Site",
    "SiteConstraints",
    "SiteCosts",
    "SiteFleet",
    "SiteOptimizeResult",
    "SiteResult",
    "SiteSearch",
    "Span",
    "Spares",
    "SparewiseError",
    "Speed",
    "StartAt",
    "SteadyResult",
    "Storeroom",
    "StoreroomConstraints",
    "StoreroomCosts",
    "StoreroomFiles",
    "StoreroomOptimizeResult",
    "StoreroomResult",
    "SweepAxis",
    "TransientResult",
    "Usage",
    "WorkInterval",
    "WorkLimitError",
    "fit",
    "optimize",
    "optimize_site",
    "optimize_storeroom",
    "plan",
    "read_parts",
    "read_storeroom",
    "replay",
    "simulate",
    "site_from_fit",
    "solve_diffusion",
    "solve_site",
    "solve_steady",
    "solve_storeroom",
    "solve_transient",
]
