"""Maintenance logs, as systems and spreadsheets write them, and the times that they show.

`solve` is the way in. A table goes through these stages:

1. `columns` settles the layout and the role of each column, from a sample of the rows.
2. `rows` reads every row into work orders, and keeps account of those left out.
3. `history` joins the orders into outages, and hands their times to `fitting`.

`trial` runs those stages, tests the outcome, and runs them again for any rival choice of columns.
"""

from importlib import import_module

from ..tables import Limits
from ..tables.months import month_of, weekdays
from .options import FitOptions
from .reading import Reading, UnclearFileError
from .results import FitResult
from .solve import fit, fit_work_orders

__all__ = [
    "FitOptions",
    "FitResult",
    "Limits",
    "Reading",
    "UnclearFileError",
    "fit",
    "fit_work_orders",
    "warm_up",
]


def warm_up() -> None:
    """Load what the first fit would otherwise wait for."""
    for module in ("scipy.optimize", "scipy.special", "charset_normalizer"):
        import_module(module)
    month_of("jan")
    weekdays()
