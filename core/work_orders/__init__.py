"""Work-order exports, as maintenance systems and spreadsheets write them."""

from importlib import import_module

from sparewise.service.work_orders.fit import FitResult, fit_work_orders
from sparewise.service.work_orders.limits import Limits
from sparewise.service.work_orders.options import FitOptions

__all__ = ["FitOptions", "FitResult", "Limits", "fit_work_orders", "warm_up"]


def warm_up() -> None:
    """Import what the first fit would otherwise wait for."""
    for module in ("scipy.optimize", "scipy.special", "charset_normalizer"):
        import_module(module)
