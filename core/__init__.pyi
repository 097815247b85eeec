from .diffusion import DiffusionResult, solve_diffusion
from .errors import InvalidInputError, SparewiseError, WorkLimitError
from .model.costs import Costs
from .model.fleet import CommonCause, Extra, Failure, Fleet, Impatience, Repair, Spares
from .model.week import Shift, Span, StartAt, Usage
from .search import (
    Constraints,
    Mission,
    OptimizeResult,
    Range,
    Search,
    ShiftRange,
    SweepAxis,
    optimize,
)
from .simulation import SimulateResult, simulate
from .steady import SteadyResult, solve_steady
from .transient import TransientResult, solve_transient

__all__ = [
    "CommonCause",
    "Constraints",
    "Costs",
    "DiffusionResult",
    "Extra",
    "Failure",
    "Fleet",
    "Impatience",
    "InvalidInputError",
    "Mission",
    "OptimizeResult",
    "Range",
    "Repair",
    "Search",
    "Shift",
    "ShiftRange",
    "SimulateResult",
    "Span",
    "Spares",
    "SparewiseError",
    "StartAt",
    "SteadyResult",
    "SweepAxis",
    "TransientResult",
    "Usage",
    "WorkLimitError",
    "optimize",
    "simulate",
    "solve_diffusion",
    "solve_steady",
    "solve_transient",
]
