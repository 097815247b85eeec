"""What the solver over time answers."""

from ...records import Answer, Result, omitted_when_none


class TransientPoint(Answer):
    """How a fleet stands at one time."""

    time: float
    """The time since the start, as asked for."""
    availability: float
    """The chance that at least `min_operating` machines run at this time."""
    unavailability: float
    """The chance that the fleet is down at this time. It keeps its digits when small."""
    reliability: float
    """The chance that the fleet has not been down at all up to this time."""
    unreliability: float
    """The chance that the fleet has been down by this time. It keeps its digits when small."""
    interval_availability: float
    """The mean share of the time so far in which the fleet was up. At time 0, `availability`."""
    mean_failed: float
    """Units in repair or waiting for it."""
    mean_operating: float
    """Machines that run."""
    repair_busy_probability: float
    """The chance that at least one unit is failed."""
    state_probabilities: list[float] | None = omitted_when_none()
    """The chances of 0, 1, 2, ... units failed. Present if asked for."""


class TransientResult(Result):
    """How a fleet does over time."""

    points: list[TransientPoint]
    """One for each time, in the order asked for."""
    mttf: float | None
    """The mean time from `initial_failed` to the first outage. Null if too large or infinite."""
    log10_mttf: float | None
    """The base-10 logarithm of `mttf`, which is given even where that is too large."""
