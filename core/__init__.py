"""Sparewise as a library: describe a `Fleet`, and pass it to a solver.

The names listed here are the public ones. The modules below this package may change.
"""

from sparewise.core.costs import Costs
from sparewise.core.diffusion import DiffusionResult, solve_diffusion
from sparewise.core.errors import InvalidInputError, SparewiseError, WorkLimitError
from sparewise.core.fleet import CommonCause, Extra, Failure, Fleet, Impatience, Repair, Spares
from sparewise.core.search import (
    Constraints,
    Mission,
    OptimizeResult,
    Range,
    Search,
    SweepAxis,
    optimize,
)
from sparewise.core.simulation import SimulateResult, simulate
from sparewise.core.steady import SteadyResult, solve_steady
from sparewise.core.transient import TransientResult, solve_transient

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
    "SimulateResult",
    "Spares",
    "SparewiseError",
    "SteadyResult",
    "SweepAxis",
    "TransientResult",
    "WorkLimitError",
    "optimize",
    "simulate",
    "solve_diffusion",
    "solve_steady",
    "solve_transient",
]
