"""What a fit reports."""

from ..model.distributions import Distribution
from ..records import Answer, Result
from .selection import Choice


class FittedTime(Answer):
    """Fields to merge into a fleet's `failure` or `repair` block."""

    mean_time: float
    """The mean, in `time_unit`."""
    scv: float
    """The variance divided by the squared mean."""
    distribution: Distribution
    """The shape. It is exponential unless the data clearly say otherwise."""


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


class Estimates(Answer):
    """The grounds for both times."""

    failure: Estimate
    """For the time that a machine runs."""
    repair: Estimate
    """For the time that a repair takes."""


class FittedTimes(Result):
    """A fleet's failure and repair times, as its history shows them."""

    failure: FittedTime
    """The time that one machine runs before it fails."""
    repair: FittedTime
    """The time that one repair takes."""
    estimates: Estimates
    """Intervals, sample sizes and the comparison of distributions."""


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
