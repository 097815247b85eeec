"""Approximations for lifetimes and repair times that are not exponential."""

from .methods import DiffusionMethod, approximate, check_method
from .notices import is_trusted, range_warnings
from .results import DiffusionResult
from .solve import solve_diffusion, warm_up

__all__ = [
    "DiffusionMethod",
    "DiffusionResult",
    "approximate",
    "check_method",
    "is_trusted",
    "range_warnings",
    "solve_diffusion",
    "warm_up",
]
