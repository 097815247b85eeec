"""The best spares, repairmen and spare machines for a site."""

from .inputs import SiteConstraints, SiteOptimization, SiteSearch
from .results import SiteOptimizeResult, SitePoint, design_at
from .solve import SiteOptimizationPlan, optimize_site, warm_up

__all__ = [
    "SiteConstraints",
    "SiteOptimization",
    "SiteOptimizationPlan",
    "SiteOptimizeResult",
    "SitePoint",
    "SiteSearch",
    "design_at",
    "optimize_site",
    "warm_up",
]
