"""What a simulation answers."""

from typing import Literal, TypeAlias

from ..model.measures import MeanMeasures
from ..records import Answer, Result, omitted_when_none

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


class HalfWidths(Answer):
    """With 95% confidence, each true measure is within this distance of the simulated one.

    Null where the measure is null, or rests on something that can happen but was never seen.
    """

    availability: float | None
    """The half-width of `availability`."""
    unavailability: float | None
    """The half-width of `unavailability`."""
    short_probability: float | None
    """The half-width of `short_probability`."""
    machine_availability: float | None
    """The half-width of `machine_availability`."""
    mean_failed: float | None
    """The half-width of `mean_failed`."""
    failed_variance: float | None
    """The half-width of `failed_variance`."""
    mean_waiting: float | None
    """The half-width of `mean_waiting`."""
    mean_operating: float | None
    """The half-width of `mean_operating`."""
    mean_shortage: float | None
    """The half-width of `mean_shortage`."""
    mean_warm_spares: float | None
    """The half-width of `mean_warm_spares`."""
    mean_cold_spares: float | None
    """The half-width of `mean_cold_spares`."""
    mean_busy_repairmen: float | None
    """The half-width of `mean_busy_repairmen`."""
    mean_idle_repairmen: float | None
    """The half-width of `mean_idle_repairmen`."""
    repairman_utilization: float | None
    """The half-width of `repairman_utilization`."""
    mean_busy_extra_repairmen: float | None
    """The half-width of `mean_busy_extra_repairmen`."""
    extra_busy_probabilities: list[float | None]
    """The half-width of each entry of `extra_busy_probabilities`."""
    all_busy_probability: float | None
    """The half-width of `all_busy_probability`."""
    wait_probability: float | None
    """The half-width of `wait_probability`."""
    fill_rate: float | None
    """The half-width of `fill_rate`."""
    throughput: float | None
    """The half-width of `throughput`."""
    balk_rate: float | None
    """The half-width of `balk_rate`."""
    renege_rate: float | None
    """The half-width of `renege_rate`."""
    switch_failure_rate: float | None
    """The half-width of `switch_failure_rate`."""
    mean_wait: float | None
    """The half-width of `mean_wait`."""
    mean_turnaround: float | None
    """The half-width of `mean_turnaround`."""
    outage_frequency: float | None
    """The half-width of `outage_frequency`."""
    mean_up_time: float | None
    """The half-width of `mean_up_time`."""
    mean_down_time: float | None
    """The half-width of `mean_down_time`."""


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
