"""Approximations for lifetimes and repair times that are not exponential."""

from sparewise.core.diffusion.measured import range_warnings
from sparewise.core.diffusion.methods import DiffusionMethod, approximate, check_method
from sparewise.core.diffusion.solve import DiffusionResult, solve_diffusion, warm_up

__all__ = [
    "DiffusionMethod",
    "DiffusionResult",
    "approximate",
    "check_method",
    "range_warnings",
    "solve_diffusion",
    "warm_up",
]
