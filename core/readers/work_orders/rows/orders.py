"""From the rows of a log to work orders that are breakdowns."""

from typing import NamedTuple

import numpy as np

from ....fitting import Mask, Moments
from ....kernels import Floats, Integers
from ...tables.clocks import DAY, Kind, read_clocks
from ...tables.durations import tick_of
from ..columns.roles import STEPS
from ..columns.times import is_hands_on
from .assets import NO_ASSET
from .daily_rows import join_cuts_at_midnight, join_days_out, join_full_days, skip_without_downtime
from .log import Log
from .timestamps import Readings, settle_days, settle_moments


class Orders(NamedTuple):
    """Work orders, one to an entry. A time that is not given is NaN."""

    lines: Integers
    assets: Integers
    failed: Moments
    started: Moments
    restored: Moments
    closed_without_end: Mask
    """Where a status or another date shows that the work is over, though it has no end."""

    def pick(self, which: Integers | Mask) -> "Orders":
        """Return some of the orders."""
        failed, started, restored = (each.pick(which) for each in self[2:5])
        closed = self.closed_without_end[which]
        return Orders(self.lines[which], self.assets[which], failed, started, restored, closed)


class Timeline(NamedTuple):
    """What the rows of a log say of time."""

    orders: Orders
    """Those that are breakdowns."""
    planned: Orders
    """Those that are planned work."""
    seen_at: Floats
    """For each row, when it shows that its asset was in the fleet, or NaN."""
    duration_tick: float | None = None
    """If the lengths of outages were recorded, and not their ends: how finely."""


def read_orders(log: Log) -> Timeline:
    """Read each row as an outage or a failure, and leave out those that are neither."""
    ledger, roles = log.ledger, log.roles
    log.skip_other_work()
    others = ~ledger.used & ~log.cancelled & ~log.cells.repeats_header & ~log.cells.is_total
    (failed, started, restored), (first, begun, last) = read_moments(log, others)
    tick, idle = None, np.zeros(len(others), bool)
    if roles["duration"]:
        seconds = log.read_durations(needed=not roles["failed_at"])
        idle = skip_without_downtime(log, failed, seconds)
        seconds = join_full_days(log, failed, seconds)
        tick = tick_of(seconds[ledger.used])
        failed, restored = _with_durations(log, failed, started, restored, seconds)
        first, last = _with_length(log, first, begun, last, seconds[others])
    elif roles.layout == "failures":
        restored = failed
        if (days_out := join_days_out(log, failed)) is not None:
            log.layout, tick = "outages", DAY
            restored = Moments(failed.times + days_out, failed.ticks)
    ledger.skip("no_failure_time", np.isnan(failed.times))
    ledger.skip("restored_before_failure", restored.is_before(failed))
    closed = log.are_closed(ledger.used & np.isnan(restored.times))
    orders = Orders(log.cells.lines, log.assets.codes, failed, started, restored, closed)
    rest = Orders(
        log.cells.lines[others], log.assets.codes[others], first, begun, last, closed[others]
    )
    seen_at = np.where(ledger.used | idle, failed.times, np.nan)
    if log.options.service_periods == "own":
        seen_at[others] = rest.failed.times
    planned = rest.pick(log.work_types.is_planned[others] & (rest.assets != NO_ASSET))
    return Timeline(orders.pick(ledger.used), planned, seen_at, tick)


def read_moments(log: Log, others: Mask) -> tuple[list[Moments], list[Moments]]:
    """Place the steps of the rows in use, and leave out those with no asset or an unreadable date.

    Also return the steps of the `others` alone.
    """
    ledger, options, roles = log.ledger, log.options, log.roles
    readings = [_readings(log, step) for step in STEPS]
    for step, reading in zip(STEPS[1:], readings[1:], strict=True):
        if roles[step] and roles[step] == roles["failed_at"] and roles[f"{step}_time"]:
            reading.seconds[reading.seconds < readings[0].seconds] += DAY
    days = settle_days(log.cells.reader, readings, ledger.lines, options.date_order)
    of_others = settle_moments([each.pick(others) for each in readings], days, options)
    join_cuts_at_midnight(log, readings[0], readings[2], days)
    for reading in readings:  # Planned work says nothing of how breakdowns are recorded.
        reading.kinds[~ledger.used] = Kind.EMPTY
    moments = settle_moments(readings, days, options)
    log.skip_unnamed()
    unreadable = ledger.used & [
        (reading.kinds != Kind.EMPTY) & np.isnan(moment.times)
        for reading, moment in zip(readings, moments, strict=True)
    ]
    rows = unreadable.any(axis=0)
    step = STEPS[unreadable[:, rows.argmax()].argmax()]
    example = log.cells.example(rows, [*roles[step], *roles[f"{step}_time"]])
    ledger.skip("unreadable_date", rows, example)
    return moments, of_others


def _readings(log: Log, step: str) -> Readings:
    """Read a step's date, and add its time of day if that has a column."""
    date, size = log.roles[step], len(log.cells.lines)
    if not date:
        return Readings(np.zeros(size, np.int8), np.zeros(size, np.int64), np.zeros(size))
    kinds, days, seconds = log.cells.dates[date]
    labels = log.labels(f"{step}_time")
    if labels is None:
        return Readings(kinds.copy(), days, seconds)
    counts = dict(zip(labels.texts, np.bincount(labels.codes).tolist(), strict=True))
    clock_kinds, clocks = np.array(read_clocks(counts))[labels.codes].T
    # Where steps share a date, one with no time of day has not happened yet.
    is_shared = step != "failed_at" and date == log.roles["failed_at"]
    timed = (kinds >= Kind.DAY_ONLY) & ((clock_kinds != Kind.EMPTY) | is_shared)
    return Readings(
        np.where(timed, clock_kinds, kinds).astype(np.int8),
        days,
        np.where(timed, seconds - seconds % DAY + clocks, seconds),
    )


def _with_durations(
    log: Log, failed: Moments, started: Moments, restored: Moments, seconds: Floats
) -> tuple[Moments, Moments]:
    """Give breakdowns both their ends, so that those of one date do not overlap."""
    if not (log.roles["restored_at"] and log.roles["failed_at"]):
        begun, _ = _with_length(log, failed, started, restored, seconds)
        shift = _earlier_that_day(log.assets.codes, begun, np.where(log.ledger.used, seconds, 0))
        failed, restored = (Moments(each.times + shift, each.ticks) for each in (failed, restored))
    return _with_length(log, failed, started, restored, seconds)


def _with_length(
    log: Log, failed: Moments, started: Moments, restored: Moments, seconds: Floats
) -> tuple[Moments, Moments]:
    """Work out whichever of its two ends an order lacks."""
    failed = failed.unless(
        np.isnan(failed.times), Moments(restored.times - seconds, restored.ticks)
    )
    is_from_start = is_hands_on(log.roles.one("duration")) & ~np.isnan(started.times)
    begun = failed.unless(is_from_start, started)
    ends = Moments(begun.times + seconds, begun.ticks)
    return failed, restored.unless(np.isnan(restored.times), ends)


def _earlier_that_day(assets: Integers, failed: Moments, seconds: Floats) -> Floats:
    """Lay an asset's outages of one date end to end, since with no times they would overlap."""
    shifts, rows = np.zeros(len(assets)), np.flatnonzero((failed.ticks == DAY) & (seconds < DAY))
    rows = rows[np.lexsort((failed.times[rows], assets[rows]))]
    before = np.cumsum(seconds[rows] + 1) - (seconds[rows] + 1)
    is_first = (np.diff(assets[rows], prepend=-2) != 0) | (
        np.diff(failed.times[rows], prepend=0) != 0
    )
    shifts[rows] = before - np.maximum.accumulate(np.where(is_first, before, 0))
    return shifts
