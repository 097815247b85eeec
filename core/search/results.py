"""What a search answers."""

from ..model.measures import MeanMeasures, Measures
from ..records import Answer, Notice, Result
from .inputs import Method


class Decisions(Answer):
    """A design: the things that a planner pays for."""

    repairmen: int
    """The size of the permanent crew."""
    warm_spares: int
    """The number of warm spares."""
    cold_spares: int
    """The number of cold spares."""
    extra_from_failed: int | None
    """The first extra repairman's threshold. Null if the fleet has no extra repairman."""


class DesignPoint(Decisions):
    """A design in brief."""

    cost: float
    """The cost per unit of time."""
    availability: float
    """The share of time in which the fleet is up."""
    unavailability: float
    """The share of time in which the fleet is down."""
    feasible: bool
    """Whether it meets every constraint."""


class DesignDetail(Decisions):
    """A design in full."""

    cost: float
    """The cost per unit of time."""
    cost_breakdown: dict[str, float]
    """What each price that is not 0 adds to `cost`."""
    measures: Measures | MeanMeasures
    """As `/steady` gives them, or as `/diffusion` does if the method is not `exact`."""


class SimulatedDesign(Decisions):
    """A design as simulation found it."""

    cost: float | None
    """The cost per unit of time. Null if the simulation could not estimate it."""
    cost_half_width: float | None
    """The 95% half-width of `cost`."""
    availability: float | None
    """The share of time in which the fleet was up. Null if no outage was seen."""
    unavailability: float | None
    """The share of time in which the fleet was down. Null if no outage was seen."""
    availability_half_width: float | None
    """The 95% half-width of `availability`, and so of `unavailability`."""
    missed_constraints: list[str]
    """The constraints that it misses by more than the half-width."""
    events: int
    """The number of events simulated."""


class Verification(Answer):
    """The search's answer, checked by simulation."""

    best: SimulatedDesign | None
    """The search's best design, unless simulation shows another to be better or shows it to miss
    a constraint. Null if every simulated design misses one."""
    designs: list[SimulatedDesign]
    """The search's best design, or its nearest miss, and then its close rivals."""


class ParameterValue(Answer):
    """Where a scenario lies on one axis of the sweep."""

    parameter: str
    """The axis's dotted path."""
    value: float
    """Its value in this scenario."""


class Scenario(Answer):
    """The outcome of one search."""

    parameters: list[ParameterValue]
    """The swept values. Empty if there is no sweep."""
    method: Method
    """How the designs were judged. Any but `exact` is an approximation."""
    best: DesignDetail | None
    """The best design that meets the constraints. Null if none does."""
    closest: DesignDetail | None
    """If no design meets the constraints, the one with the least sum of relative violations."""
    frontier: list[DesignPoint]
    """The designs that none beats on both cost and availability, cheapest first."""
    grid: list[DesignPoint] | None
    """Every design. Null unless `include_grid` was set."""
    verification: Verification | None
    """The check by simulation. Null unless `verify` was set."""
    evaluated: int
    """The number of designs tried."""
    warnings: list[Notice]
    """What to know before acting on this scenario."""


class OptimizeResult(Result):
    """The outcome of a search. Its `warnings` sum up those of the scenarios."""

    scenarios: list[Scenario]
    """One for each combination of swept values, the last axis changing fastest; else just one."""
