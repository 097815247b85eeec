"""What the exact long-run solver answers."""

from ...records import Answer, Result, omitted_when_none
from ..model.measures import Measures
from ..uncertainty import Intervals


class LongRunResult(Result):
    """What the exact and the approximate long-run answers share."""

    cost: float | None = omitted_when_none()
    """The cost per unit of time. Present if `costs` were given."""
    cost_breakdown: dict[str, float] | None = omitted_when_none()
    """What each price that is not 0 adds to `cost`. Present if `costs` were given."""
    intervals: Intervals | None = omitted_when_none()
    """How far the measures may be off, if the rates are estimates. Present with a `sample_size`."""
    state_probabilities: list[float] | None = omitted_when_none()
    """The share of time with 0, 1, 2, ... units failed. Present if asked for."""


class WeekPoint(Answer):
    """How a fleet stands at the start of one hour of every week, in the long run."""

    hour: int
    """The hours since Monday at 00:00."""
    operating: bool
    """Whether the machines run."""
    repairmen_on_duty: int
    """The permanent repairmen on duty."""
    availability: float
    """The chance that the fleet is not down, whether or not the machines run."""
    mean_failed: float
    """Units in repair or waiting for it."""
    mean_operating: float
    """Machines that run, or that would in operating hours."""
    mean_waiting: float
    """Failed units that wait for a repairman, or for theirs to come back on duty."""


class SteadyResult(LongRunResult):
    """How a fleet does in the long run."""

    measures: Measures
    """Availability, queues, stock, crew and outages."""
    week: list[WeekPoint] | None = omitted_when_none()
    """The 168 hours of the week, from Monday at 00:00. Present if asked for."""
