"""The process itself, event by event: the ground truth for times of any shape."""

from ...model.week import Span
from ...montecarlo.intervals import Estimate
from ..model.fleet import Failure, Fleet, Repair
from .curves import mission_outages, reliability_of
from .inputs import Simulation
from .mttf import Mttf, estimate_mttf, first_outages
from .paired import RunLength, long_runs, next_runs, run_length, scale_of
from .paths import InitialAges
from .results import HalfWidths, SimulatedMeasures, SimulateResult
from .solve import SimulationPlan, simulate
from .summary import Summary

__all__ = [
    "Estimate",
    "HalfWidths",
    "InitialAges",
    "Mttf",
    "RunLength",
    "SimulateResult",
    "SimulatedMeasures",
    "Simulation",
    "SimulationPlan",
    "Summary",
    "estimate_mttf",
    "first_outages",
    "long_runs",
    "mission_outages",
    "next_runs",
    "reliability_of",
    "run_length",
    "scale_of",
    "simulate",
    "warm_up",
]


def warm_up() -> None:
    """Compile the kernels and load the libraries that a simulation needs."""
    fleet = Fleet(
        machines=2,
        operating_hours=[Span(end="12:00")],
        failure=Failure(rate=1, scv=0.5, distribution="weibull"),
        repair=Repair(rate=1, repairmen=1),
    )
    simulate(fleet, max_events=1_000, include_mttf=True)
    simulate(fleet.model_copy(update={"operating_hours": None}), max_events=100)
