"""The bodies of /site and /site/optimize."""

from sparewise.core.site.records import SiteQuestion
from sparewise.core.site.search import SiteOptimization, SiteOptimizationPlan
from sparewise.core.site.solve import SitePlan

from ..settings import Settings
from .base import BaseQuestion, check_limit


class _AboutSite(SiteQuestion, BaseQuestion):
    size_setting = "max_site_bytes"

    @property
    def planning_seconds(self) -> float:
        """A rough estimate of the work of making the plan and reading its `seconds`."""
        return 0.05 + 3e-5 * len(self.site.parts)

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        machines = sum(fleet.machines + fleet.spare_machines for fleet in self.site.fleets)
        units = machines + sum(max(part.spares, part.min_spares) for part in self.site.parts)
        check_limit(settings, "max_units", units, "The site has {} machines and spares", "site")

    def _canonical(self) -> object:
        return vars(self)


class SiteRequest(_AboutSite):
    """How does this site do in the long run, with the spares and repairmen that it has?"""

    kind = "site"

    def plan(self) -> SitePlan:
        """Cut the work into steps."""
        return SitePlan(self)


class SiteOptimizeRequest(SiteOptimization, _AboutSite):
    """Which spares, repairmen and spare machines are best for this site?"""

    kind = "site_optimize"

    def plan(self) -> SiteOptimizationPlan:
        """Cut the work into steps."""
        return SiteOptimizationPlan(self)
