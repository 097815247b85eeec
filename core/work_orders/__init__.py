"""Work-order exports, as maintenance systems and spreadsheets write them."""

from importlib import import_module

from .limits import Limits
from .options import FitOptions
from .reading import Reading
from .solve import FitResult, fit_work_orders

__all__ = ["FitOptions", "FitResult", "Limits", "Reading", "fit_work_orders", "warm_up"]


def warm_up() -> None:
    """Import what the first fit would otherwise wait for."""
    for module in ("scipy.optimize", "scipy.special", "charset_normalizer"):
        import_module(module)
