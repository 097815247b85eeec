"""What a simulation answers."""

from typing import Literal, TypeAlias

from ..model.measures import MeanMeasures, half_widths_of
from ..records import Result, omitted_when_none

StoppedBy: TypeAlias = Literal["precision", "max_events"]


class SimulatedMeasures(MeanMeasures):
    """The long-run measures, as observed."""

    availability: float | None  # type: ignore[assignment]
    """The share of time in which at least `min_operating` machines run. Null if no outage was
    seen, or nothing else."""
    unavailability: float | None  # type: ignore[assignment]
    """The share of time in which the fleet is down. Null if no outage was seen, or nothing else."""
    outage_frequency: float | None
    """How often the fleet goes down, per unit of time. Null if it was never seen to."""
    mean_up_time: float | None
    """The mean time from the end of one outage to the next. Null if not seen or not defined."""
    mean_down_time: float | None
    """The mean length of an outage. Null if not seen or not defined."""


class HalfWidths(half_widths_of(SimulatedMeasures)):  # type: ignore[misc]
    """With 95% confidence, each true measure is within this distance of the simulated one.

    Null where the measure is null, or rests on something that can happen but was never seen.
    """


class SimulateResult(Result):
    """How a fleet does in the long run, by simulation."""

    measures: SimulatedMeasures
    """Availability, queues, stock, crew and outages."""
    half_widths: HalfWidths
    """The 95% half-width of each measure."""
    cost: float | None = omitted_when_none()
    """The cost per unit of time. Present if `costs` were given."""
    cost_half_width: float | None = omitted_when_none()
    """The 95% half-width of `cost`. Present if `costs` were given."""
    cost_breakdown: dict[str, float] | None = omitted_when_none()
    """What each price that is not 0 adds to `cost`. Present if `costs` were given."""
    events: int
    """The failures, repairs, reneges and shocks that were simulated, warm-up included."""
    stopped_by: StoppedBy
    """`precision` if that was reached. `max_events` if too few events were left to reach it, or
    to trust the half-widths."""
