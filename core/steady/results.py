"""What the exact long-run solver answers."""

from ..model.measures import Measures
from ..records import Result, omitted_when_none


class LongRunResult(Result):
    """What the exact and the approximate long-run answers share."""

    cost: float | None = omitted_when_none()
    """The cost per unit of time. Present if `costs` were given."""
    cost_breakdown: dict[str, float] | None = omitted_when_none()
    """What each price that is not 0 adds to `cost`. Present if `costs` were given."""
    state_probabilities: list[float] | None = omitted_when_none()
    """The share of time with 0, 1, 2, ... units failed. Present if asked for."""


class SteadyResult(LongRunResult):
    """How a fleet does in the long run."""

    measures: Measures
    """Availability, queues, stock, crew and outages."""
