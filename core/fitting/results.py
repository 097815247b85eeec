"""What a fit reports."""

from typing import Any

from ..model.distributions import Distribution
from ..model.week import Day
from ..records import Answer, TimeUnit, omitted_when_none
from .selection import Choice


class WeeklyHours(Answer):
    """Hours that come round every week, as a fleet takes them."""

    days: list[Day]
    """The days on which they begin."""
    start: str
    """When they begin, such as `07:00`."""
    end: str
    """When they end. A time at or before `start` falls on the next day."""


class FittedTime(Answer):
    """Fields to merge into a fleet's `failure` or `repair` block."""

    mean_time: float
    """The mean, in `time_unit`."""
    scv: float
    """The variance divided by the squared mean."""
    distribution: Distribution
    """The shape. It is exponential unless the data clearly say otherwise."""
    sample_size: int
    """The failures, or the finished repairs, that the mean rests on."""
    shifts: list[WeeklyHours] | None = omitted_when_none()
    """The hours in which repairs were timed. Only in `repair`, and only with `crew_hours`."""

    _unit: TimeUnit | None = None
    """That of its result, so that it keeps its meaning in a fleet with another `time_unit`."""

    def _as_input(self) -> dict[str, Any]:
        return super()._as_input() | {"unit": self._unit}


class Interval(Answer):
    """A 95% confidence interval."""

    low: float
    """The lower end."""
    high: float
    """The upper end."""


class Candidate(Answer):
    """The most likely distribution of one kind, for the durations that show the shape."""

    distribution: Distribution
    """The kind."""
    mean_time: float
    """Its own mean. The fit's `mean_time` depends less on the shape, and so may differ."""
    scv: float
    """Its variance divided by its squared mean."""
    delta_aic: float
    """Akaike's criterion less that of the best candidate. Under 2 is a tie; over 10 is poor."""


class Histogram(Answer):
    """The finished durations, beside what the fitted distribution expects."""

    edges: list[float]
    """The ends of the bins, evenly spaced from 0. The last bin also holds everything longer."""
    counts: list[int]
    """The durations in each bin."""
    expected: list[float]
    """How many the fit expects there, given that long ones are more often cut off unfinished."""


class Estimate(Answer):
    """How well one time is known."""

    mean_time_interval: Interval
    """Where the true mean lies."""
    scv_interval: Interval | None
    """Where the true `scv` lies. Null if no shapes were compared."""
    sample_size: int
    """The failures, or the finished repairs, that the mean rests on."""
    censored: int
    """The lifetimes or repairs that were still going on at the end of the window."""
    total_time: float
    """All the running time, or all the repair time, that was seen."""
    shape_sample_size: int
    """The finished durations, of known start, that show the shape."""
    candidates: list[Candidate]
    """The distributions compared, best first. Empty if the data allow no comparison."""
    histogram: Histogram | None = omitted_when_none()
    """With `include_histograms`, if any duration is seen whole."""


class Estimates(Answer):
    """The grounds for both times. Each is null if its time is."""

    failure: Estimate | None
    """For the time that a machine runs."""
    repair: Estimate | None
    """For the time that a repair takes."""


def candidates_of(choice: Choice, unit: float) -> list[Candidate]:
    """List the distributions that were compared, with times in a `unit` of so many seconds."""
    if choice.exponential is None:
        return []
    scored: list[tuple[float, Distribution, float, float]] = [
        (
            2 - 2 * choice.exponential.log_likelihood,
            "exponential",
            choice.exponential.family.mean,
            1,
        )
    ]
    scored += [(4 - 2 * score, each.name, each.mean, each.scv) for each, score in choice.rivals]
    least = min(scored)[0]
    return [
        Candidate(distribution=name, mean_time=mean / unit, scv=scv, delta_aic=aic - least)
        for aic, name, mean, scv in sorted(scored)
    ]
