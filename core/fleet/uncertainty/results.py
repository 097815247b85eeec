"""How far a measure may be from its stated value."""

from ...records import Answer, omitted_when_none


class MeasureInterval(Answer):
    """The range that holds the true value with a chance of 95%, given the sample sizes."""

    low: float | None
    """The 2.5% quantile. Null if too large or infinite."""
    high: float | None
    """The 97.5% quantile. Null if too large or infinite."""


class Intervals(Answer):
    """The main measures' intervals. One is left out if its measure is, or if that is undefined."""

    availability: MeasureInterval
    """Of `availability`."""
    unavailability: MeasureInterval
    """Of `unavailability`."""
    operating_share: MeasureInterval
    """Of `operating_share`."""
    mean_failed: MeasureInterval
    """Of `mean_failed`."""
    mean_shortage: MeasureInterval
    """Of `mean_shortage`."""
    repairman_utilization: MeasureInterval | None = omitted_when_none()
    """Of `repairman_utilization`."""
    fill_rate: MeasureInterval | None = omitted_when_none()
    """Of `fill_rate`."""
    mean_wait: MeasureInterval | None = omitted_when_none()
    """Of `mean_wait`."""
    mttf: MeasureInterval | None = omitted_when_none()
    """Of `mttf`."""
    cost: MeasureInterval | None = omitted_when_none()
    """Of `cost`."""
