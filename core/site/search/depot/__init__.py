"""The search of a site that only a simulation can judge."""

from .rounds import depot_search, depot_seconds
from .stock import stock_axes
from .tries import check_can_search, try_design

__all__ = ["check_can_search", "depot_search", "depot_seconds", "stock_axes", "try_design"]
