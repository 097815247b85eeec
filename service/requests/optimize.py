"""The body of /optimize."""

from sparewise.core.fleet.search import Optimization, OptimizationPlan
from sparewise.core.fleet.search.solve import PREVIEW_SECONDS

from ..settings import Settings
from .base import Question, check_limit


class OptimizeRequest(Optimization, Question):
    """Which crew and stock are best?"""

    kind = "optimize"

    @property
    def planning_seconds(self) -> float:
        """A rough estimate of the work of making the plan and reading its `seconds`."""
        is_rough = not all(situation.fleet.is_exponential for situation in self.extremes)
        return PREVIEW_SECONDS if is_rough and self.may_choose_simulation else 0.002

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        super().check_limits(settings)
        scenarios = self.scenario_count
        check_limit(settings, "max_scenarios", scenarios, "The sweep has {} scenarios", "sweep")
        designs = scenarios * self.search.size
        check_limit(settings, "max_designs", designs, "The search has {} designs", "search")
        if self.include_grid:
            check_limit(
                settings, "max_grid_designs", designs, "The grid has {} designs", "include_grid"
            )
        check_limit(
            settings, "max_units", self.most_units, "The largest design has {} units", "search"
        )

    def plan(self) -> OptimizationPlan:
        """Cut the work into steps."""
        return OptimizationPlan(self)

    def _canonical(self) -> object:
        return self.canonical()
