"""How a fleet does in the long run, exactly, if its times are exponential."""

from .cycle import check_week
from .long_run import LongRun, long_run, mttf_of, outage_fields, seconds_for
from .many_designs import tabulate_means
from .results import SteadyResult
from .solve import solve_steady, steady_seconds, warm_up
from .uniformization import FULL_ACCURACY, Accuracy, accuracy_of

__all__ = [
    "FULL_ACCURACY",
    "Accuracy",
    "LongRun",
    "SteadyResult",
    "accuracy_of",
    "check_week",
    "long_run",
    "mttf_of",
    "outage_fields",
    "seconds_for",
    "solve_steady",
    "steady_seconds",
    "tabulate_means",
    "warm_up",
]
