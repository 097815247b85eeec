"""What a search answers."""

from ...records import Answer, Notice, Result, omitted_when_none
from ..model.measures import MeanMeasures, Measures
from ..replay import ReplayMeasures
from ..simulation import HalfWidths, SimulatedMeasures
from .inputs import Method


class ShiftCrew(Answer):
    """Who is on one shift."""

    name: str | None
    """The shift's name, if it has one."""
    repairmen: int
    """The repairmen on it."""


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
    shifts: list[ShiftCrew] | None = omitted_when_none()
    """Each of the fleet's shifts, in its order. Present if it has any."""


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
    operating_share: float | None = omitted_when_none()
    """The mean share of the machines that run."""
    mission_reliability: float | None = omitted_when_none()
    """The chance of getting through the `mission` with no outage. Present if there is one."""
    assurance: float | None = omitted_when_none()
    """As in `best`. Present where the search had to find it."""
    fill_rate: float | None = omitted_when_none()
    """The share of failures that find a spare ready. Present with `min_fill_rate`."""
    replay: ReplayMeasures | None = omitted_when_none()
    """What it would have done in the `history`, if that is used. The grid lacks it."""


class ReplayMargins(Answer):
    """How much worse the history could have been with the design still meeting its constraints."""

    failure_rate: float | None
    """The factor by which the failures could have come faster. Null past 1,000."""
    repair_time: float | None
    """The factor by which each repair could have taken longer. Null past 1,000."""


class Margins(Answer):
    """How much worse the stated times may each get before a design misses a constraint.

    `max_cost` and `confidence` do not count.
    """

    failure_rate: float | None
    """The factor by which the failure rate may grow. Null past 1,000."""
    repair_time: float | None
    """The factor by which the repair time may grow. Null past 1,000."""
    replay: ReplayMargins | None = omitted_when_none()
    """The same for the `history`, if the design meets its constraints there. Trust the smaller."""


class DesignDetail(Decisions):
    """A design in full."""

    cost: float
    """The cost per unit of time."""
    cost_breakdown: dict[str, float]
    """What each price that is not 0 adds to `cost`."""
    measures: Measures | MeanMeasures | SimulatedMeasures
    """As `/steady`, `/diffusion` or `/simulate` gives them, by the scenario's `method`."""
    mission_reliability: float | None = omitted_when_none()
    """The chance of getting through the `mission` with no outage. Present if there is one."""
    assurance: float | None = omitted_when_none()
    """The chance that it meets its constraints at the true rates, and with a `history` in a coming
    period as long as that. Present with a `sample_size` or a `history`."""
    replay: ReplayMeasures | None = omitted_when_none()
    """What it would have done in the `history`, if that is used."""
    margins: Margins | None = omitted_when_none()
    """How much room it has. Only in `best`, and only if a constraint depends on the rates."""
    half_widths: HalfWidths | None = omitted_when_none()
    """The 95% half-widths of `measures`. Present if the method is `simulation`."""
    cost_half_width: float | None = omitted_when_none()
    """That of `cost`."""
    mission_reliability_half_width: float | None = omitted_when_none()
    """That of `mission_reliability`."""


class ConfidenceLevel(Answer):
    """What it takes to be so sure."""

    confidence: float
    """The least `assurance`."""
    design: DesignPoint | None
    """The best design that has it. Null if none was found."""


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
    """The analytic method's best design, or its nearest miss, and then the others simulated."""


class Backtest(Answer):
    """The same search on the earlier half of the history, and how its plan did in the later."""

    split_on: str
    """Where the halves meet, on the local clock."""
    design: DesignPoint | None
    """The plan from the earlier half, with the `assurance` and the measures that it promised."""
    reached: ReplayMeasures | None
    """Its measures in the later half."""
    held: bool | None
    """Whether those met the constraints. Null if a replay can show none of them."""
    not_run: str | None = omitted_when_none()
    """Why the three fields above are null, such as a history that is too short."""


class ParameterValue(Answer):
    """Where a scenario lies on one axis of the sweep."""

    parameter: str
    """The axis's dotted path."""
    value: float
    """Its value in this scenario."""
    factor: float | None = omitted_when_none()
    """What the request's own value was multiplied by. Present if the axis has `factors`."""


class Scenario(Answer):
    """The outcome of one search."""

    parameters: list[ParameterValue]
    """The swept values. Empty if there is no sweep."""
    method: Method
    """How the designs were judged. The diffusion methods are approximations."""
    best: DesignDetail | None
    """The best design that meets the constraints. Null if none does."""
    closest: DesignDetail | None
    """If no design meets the constraints, the one with the least sum of relative violations."""
    frontier: list[DesignPoint]
    """The designs that none beats on both cost and availability, cheapest first. In place of
    availability it has `operating_share` if that is the only share constrained, and
    `mission_reliability` if nobody repairs. With an open range or by simulation, it is the part
    near the best design."""
    grid: list[DesignPoint] | None
    """Every design. Null unless `include_grid` was set."""
    verification: Verification | None
    """The check by simulation. Null unless `verify` was set."""
    evaluated: int
    """The number of designs tried."""
    best_at_known_rates: DesignPoint | None = omitted_when_none()
    """The best design if the stated rates were known to be true. Its cost beside that of `best` is
    the most that more data could save. Present with a `sample_size`, if there is such a design."""
    confidence_levels: list[ConfidenceLevel] | None = omitted_when_none()
    """The best design at 0.5, 0.8, 0.9, 0.95 and 0.99. Present with a `sample_size` or a
    `history`."""
    backtest: Backtest | None = omitted_when_none()
    """Whether this method would have been right halfway through the `history`, if that is used."""
    warnings: list[Notice]
    """What to know before acting on this scenario."""


class OptimizeResult(Result):
    """The outcome of a search. Its `warnings` sum up those of the scenarios."""

    scenarios: list[Scenario]
    """One for each combination of swept values, the last axis changing fastest; else just one."""
