"""What a replay answers."""

import math
from collections.abc import Mapping

from ...records import Answer, Result, omitted_when_none


class ReplayMeasures(Answer):
    """The measures of `/steady` that a record can show, over the history's period.

    Those of the machines count operating hours only, and are null if the period has none.
    """

    availability: float | None
    """The share of time in which at least `min_operating` machines ran."""
    unavailability: float | None
    """The share of time in which the fleet was down."""
    short_probability: float | None
    """The share of time in which fewer than `machines` ran."""
    operating_share: float | None
    """The mean share of `machines` that ran."""
    mean_operating: float | None
    """Machines that ran."""
    mean_shortage: float | None
    """Machines missing for want of a spare."""
    mean_failed: float
    """Units in repair or waiting for it."""
    mean_waiting: float
    """Failed units that nobody worked on."""
    mean_cold_spares: float
    """Spares on the shelf."""
    mean_busy_repairmen: float
    """Repairmen at work."""
    mean_idle_repairmen: float
    """Repairmen on duty with nothing to repair."""
    repairman_utilization: float | None
    """The crew's time at work over its time on duty. Null if nobody was on duty."""
    fill_rate: float | None
    """The share of failures that a spare covered at once. Null if nothing failed."""
    throughput: float
    """Finished repairs per unit of time."""
    mean_wait: float | None
    """All the time in which nobody worked on a failed unit, for each failure."""
    mean_turnaround: float | None
    """All the time that units spent in the shop, for each failure."""

    @classmethod
    def of(cls, means: Mapping[str, float]) -> "ReplayMeasures":
        """Pick the measures from a tally's means."""
        return cls.model_validate(
            {name: None if math.isnan(means[name]) else means[name] for name in cls.model_fields}
        )


class ReplayMonth(Answer):
    """A calendar month, or the part of it that the history covers."""

    month: str
    """Its year and number, such as `2025-03`."""
    failures: int
    """The failures in it."""
    availability: float | None
    """The share of its operating hours in which the fleet was up. Null if it has none."""


class Shortage(Answer):
    """A spell in which the fleet was not available."""

    start: str
    """When it began, on the local clock, such as `2025-03-14T06:30:00`."""
    end: str
    """When it ended, or when the history does."""
    duration: float
    """The operating time that it took."""
    most_short: int
    """The most machines that were missing at once."""


class FailedPoint(Answer):
    """The number of failed units from one time until the next point's."""

    time: float
    """The time since the history's start."""
    failed: int
    """Units in repair or waiting for it."""


class ReplayResult(Result):
    """What a crew and a stock would have done in a history's period."""

    measures: ReplayMeasures
    """Availability, queues, stock and crew."""
    cost: float | None = omitted_when_none()
    """The cost per unit of time. Present if `costs` were given."""
    cost_breakdown: dict[str, float] | None = omitted_when_none()
    """What each price that is not 0 adds to `cost`. Present if `costs` were given."""
    months: list[ReplayMonth]
    """Each calendar month, in order."""
    shortages: list[Shortage]
    """The ten spells in which the fleet was down for the most operating time, longest first."""
    failed: list[FailedPoint]
    """The failed units over time, for a chart in steps. From 2,000 points, the period is cut into
    1,000 even parts, and the highest and the lowest point of each are kept."""
