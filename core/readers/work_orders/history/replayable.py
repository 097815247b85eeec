"""A log's failures and repairs as a `History`, on the local clock and with no names."""

from datetime import UTC, datetime

import numpy as np

from ....errors import WorkLimitError
from ....fitting import Finding, Moments, OutageRecord, shows_starts, work_of
from ....kernels import Floats
from ....model.history import MOST_FAILURES, History
from ....records import SECONDS, TimeUnit
from ....validation import validated
from ...tables.clocks import DAY
from .week import Week

_TRIES_FOR_AN_HOUR = 30


def history_of(
    record: OutageRecord, timed: OutageRecord, repair: Finding, week: Week, time_unit: TimeUnit
) -> History:
    """List the failures of a record's window. `timed` is the record on the clock of its repairs."""
    inside = np.flatnonzero(record.outages.failed.times >= record.start)
    if len(inside) > MOST_FAILURES:
        raise WorkLimitError(
            f"The log has {len(inside):,} failures, but a history holds at most "
            f"{MOST_FAILURES:,}. Shorten the period with observed_from.",
            "include_history",
        )
    start, end = week.wall(np.array([record.start, record.end])).tolist()
    failed_at = week.wall(_within_days(record.outages.failed.pick(inside), record, week)) - start
    order, unit = np.argsort(failed_at, kind="stable"), SECONDS[time_unit]
    work, stands_in = (each[inside[order]] for each in work_of(timed, repair))
    span = max(end - start, failed_at.max(), 1.0)
    machines = record.machines
    if service := record.service:
        machines = max(round((service.ends - service.starts).sum() / span), 1)
    return validated(
        History,
        time_unit=time_unit,
        span=span / unit,
        starts_on=datetime.fromtimestamp(start, UTC).replace(tzinfo=None).isoformat(),
        machines=machines,
        failed_at=(failed_at[order].clip(0) / unit).tolist(),
        repair_time=(work / unit).tolist(),
        stand_ins=np.flatnonzero(stands_in).tolist(),
        includes_waiting=not shows_starts(timed),
    )


def _within_days(failed: Moments, record: OutageRecord, week: Week) -> Floats:
    """Scatter the failures that have only a date over its operating hours.

    All at noon, they would make a burst of every day.
    """
    times, generator = failed.times.copy(), np.random.default_rng(0)
    rows = np.flatnonzero(failed.ticks == DAY)
    for _ in range(_TRIES_FOR_AN_HOUR):
        ends = failed.times[rows] - DAY / 2, failed.times[rows] + DAY / 2
        times[rows] = generator.uniform(*np.clip(ends, record.start, record.end))
        before, after = (
            week.on_clock(Moments(times[rows] + step, np.zeros(len(rows))), "operating_hours").times
            for step in (0, 1)
        )
        rows = rows[before == after]
    return times
