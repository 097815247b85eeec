"""The process itself, event by event: the ground truth for times of any shape."""

from ..model.fleet import Failure, Fleet, Repair
from .results import HalfWidths, SimulatedMeasures, SimulateResult
from .solve import Simulation, SimulationPlan, simulate

__all__ = [
    "HalfWidths",
    "SimulateResult",
    "SimulatedMeasures",
    "Simulation",
    "SimulationPlan",
    "simulate",
    "warm_up",
]


def warm_up() -> None:
    """Compile the kernels and load the libraries that a simulation needs."""
    failure = Failure(rate=1, scv=0.5, distribution="weibull")
    simulate(Fleet(machines=2, failure=failure, repair=Repair(rate=1, repairmen=1)), max_events=100)
