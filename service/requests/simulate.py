"""The body of /simulate."""

from sparewise.core.simulation import Simulation, SimulationPlan

from .base import Question


class SimulateRequest(Simulation, Question):
    """How does this fleet do in the long run, with its times drawn as they really are?"""

    kind = "simulate"

    @property
    def planning_seconds(self) -> float:
        """A rough estimate of the work that a plan's own estimate takes: it solves the chain."""
        return self.fleet.units * 1e-6

    def plan(self) -> SimulationPlan:
        """Cut the work into steps."""
        return SimulationPlan(self)
