"""The body of /optimize."""

from typing import ClassVar

from sparewise.core.search import Optimization, OptimizationPlan

from ..settings import Settings
from .base import Question, check_limit


class OptimizeRequest(Optimization, Question):
    """Which crew and stock are best?"""

    kind = "optimize"
    planning_seconds: ClassVar[float] = 0.002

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
