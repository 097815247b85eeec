"""The body of /simulate."""

from sparewise.core.fleet.simulation import Simulation, SimulationPlan

from ..settings import Settings
from .base import Question, check_limit, check_response

_NUMBERS_PER_POINT = 17


class SimulateRequest(Simulation, Question):
    """How does this fleet do, with its times drawn as they really are?"""

    kind = "simulate"

    @property
    def planning_seconds(self) -> float:
        """A rough estimate of the work that a plan's own estimate takes: it solves the chain."""
        return self.fleet.units * 1e-6

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        super().check_limits(settings)
        self.check_point_count()
        field = "times" if self.times else "point_count"
        check_limit(settings, "max_time_points", self.time_count, "The request has {} times", field)
        check_response(settings, self.time_count * _NUMBERS_PER_POINT, field)

    def plan(self) -> SimulationPlan:
        """Cut the work into steps."""
        return SimulationPlan(self)
