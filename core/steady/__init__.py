"""How a fleet does in the long run, exactly, if its times are exponential."""

from .results import SteadyResult
from .solve import solve_steady, warm_up

__all__ = ["SteadyResult", "solve_steady", "warm_up"]
