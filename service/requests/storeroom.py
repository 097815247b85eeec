"""The bodies of /storeroom and /storeroom/optimize."""

from sparewise.core.storeroom.optimization import StoreroomOptimizationPlan
from sparewise.core.storeroom.records import (
    StoreroomEvaluation,
    StoreroomOptimization,
    StoreroomQuestion,
)
from sparewise.core.storeroom.solve import StoreroomEvaluationPlan

from ..settings import Settings
from .base import BaseQuestion


class _AboutStoreroom(StoreroomQuestion, BaseQuestion):
    size_setting = "max_site_bytes"

    @property
    def planning_seconds(self) -> float:
        """A rough estimate of the work of making the plan and reading its `seconds`."""
        return 0.001 + 2e-5 * len(self.storeroom.items)

    def check_limits(self, settings: Settings) -> None:
        """A storeroom's limits are those of its fields."""

    def _canonical(self) -> object:
        return vars(self)


class StoreroomRequest(StoreroomEvaluation, _AboutStoreroom):
    """How does this storeroom do with today's min and max levels?"""

    kind = "storeroom"

    def plan(self) -> StoreroomEvaluationPlan:
        """Cut the work into steps."""
        return StoreroomEvaluationPlan(self)


class StoreroomOptimizeRequest(StoreroomOptimization, _AboutStoreroom):
    """Which min and max levels are best for this storeroom?"""

    kind = "storeroom_optimize"

    def plan(self) -> StoreroomOptimizationPlan:
        """Cut the work into steps."""
        return StoreroomOptimizationPlan(self)
