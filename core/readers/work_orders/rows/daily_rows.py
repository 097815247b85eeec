"""Logs that are kept by the day, where a row may be no outage, or only one day of an outage."""

import numpy as np

from ....fitting import Mask, Moments
from ....kernels import Floats, Integers
from ....records import SECONDS
from ...tables.clocks import DAY, Kind
from ..columns.times import is_hands_on
from .log import Log
from .timestamps import Readings

_DAILY = 0.6
"""In a daily sheet, this share of an asset's rows is followed by another within a day."""
_SHORTEST_SHIFT = 7 * 3_600
_FEWEST_JOINS = 5


def skip_without_downtime(log: Log, failed: Moments, seconds: Floats) -> Mask:
    """Leave out the rows whose duration says that the asset was not down, and return them.

    Outside a daily sheet, a blank is an open order, and 0 days or no hours of work are a failure.
    """
    none: Mask = seconds == 0
    if not (none | np.isnan(seconds))[log.ledger.used].any():
        return np.zeros(len(seconds), bool)
    _, gaps = _gaps_in_days(log, failed)
    later = gaps[np.isfinite(gaps)]
    is_coarse = SECONDS[log.roles.duration_unit or "hour"] >= DAY and not (seconds % DAY > 0).any()
    if 2 * len(later) > len(gaps) and (later <= 1).mean() >= _DAILY:
        none |= np.isnan(seconds)
    elif is_coarse or (is_hands_on(log.roles.one("duration")) and none.mean() < 0.5):
        none[:] = False
    none &= log.ledger.used
    log.ledger.skip("no_downtime", none)
    return none


def join_full_days(log: Log, failed: Moments, seconds: Floats) -> Floats:
    """Add to a row those of the next days, where a day that is lost whole links them.

    A whole day is 24 hours, or a shift that is the longest duration and is lost day after day.
    """
    longest = np.fmax.reduce(seconds[log.ledger.used], initial=0)
    if log.options.daily_rows == "separate" or not _SHORTEST_SHIFT <= longest <= DAY:
        return seconds
    rows, gaps = _gaps_in_days(log, failed)
    is_full = seconds[rows] >= longest - 60
    was_full = np.roll(is_full, 1)
    is_shown = ((gaps == 1) & is_full & was_full).sum() >= 2 and is_full.mean() < 1
    if not (is_shown or longest >= DAY - 60 or log.options.daily_rows == "join"):
        return seconds
    continues = (
        (gaps == 1) & (is_full | was_full) & ~np.isnan(seconds[rows] + np.roll(seconds[rows], 1))
    )
    return _summed(log, rows, continues, seconds)


def join_days_out(log: Log, failed: Moments) -> Floats | None:
    """Return the length of each outage, if the rows are days out of service and not failures.

    Then far more rows come a day after their asset's last than two days after it, or on its day.
    Failures that come in bursts have no such step.
    """
    options = log.options
    if options.daily_rows == "separate" or (options.layout and not options.daily_rows):
        return None
    rows, gaps = _gaps_in_days(log, failed)
    same_day, next_day, day_after = ((gaps == days).sum() for days in range(3))
    is_shown = next_day >= max(_FEWEST_JOINS + 4 * day_after, 0.2 * len(rows), 4 * same_day)
    if not (is_shown or (options.daily_rows == "join" and len(rows))):
        return None
    seconds = np.zeros(len(failed.times))
    seconds[rows] = DAY * np.where(
        gaps <= 1, np.diff(failed.times[rows] / DAY, prepend=0).round(), 1
    )
    return _summed(log, rows, gaps <= 1, seconds)


def join_cuts_at_midnight(log: Log, failed: Readings, restored: Readings, days: Floats) -> None:
    """Give a row the end of its outage, if the system cuts every outage at midnight."""
    used = log.ledger.used & (failed.kinds >= Kind.LOCAL)
    midnights = used & (failed.seconds % DAY == 0)
    if log.options.daily_rows == "separate" or not 1 < midnights.sum() < used.sum():
        return
    starts, ends = (days[each.days] * DAY + each.seconds for each in (failed, restored))
    ends[restored.kinds < Kind.DAY_ONLY] = np.nan
    rows = np.flatnonzero(used)
    rows = rows[np.lexsort((starts[rows], log.assets.codes[rows]))]
    before = np.roll(rows, 1)
    continues = midnights[rows] & (np.diff(log.assets.codes[rows], prepend=-2) == 0)
    continues &= (abs(starts[rows] - ends[before]) <= 60) & (starts[rows] > starts[before])
    if 2 * continues.sum() > midnights.sum():
        firsts, lasts = rows[~continues], rows[~np.roll(continues, -1)]
        for part in restored:
            part[firsts] = part[lasts]
        _skip(log, rows[continues])


def _gaps_in_days(log: Log, failed: Moments) -> tuple[Integers, Floats]:
    """Sort the rows in use by asset and date, and count the days since the asset's last row.

    There are none unless the dates have no times of day, or all have the same. Weekends are not
    counted if no row is on one.
    """
    rows = np.flatnonzero(log.ledger.used & ~np.isnan(failed.times))
    if len(np.unique(failed.times[rows[:1_000]] % DAY)) > 2:  # One each for summer and winter.
        return rows[:0], np.empty(0)
    rows = rows[np.lexsort((failed.times[rows], log.assets.codes[rows]))]
    days = np.round((failed.times[rows] - failed.times[rows[:1]]) / DAY).astype(np.int64)
    days += (failed.times[rows[:1]] // DAY).astype(np.int64)
    dates = days.astype("datetime64[D]")
    if len(np.unique(days)) >= 20 and np.is_busday(dates).all():
        days = np.busday_count(dates.min(), dates)
    is_first = np.diff(log.assets.codes[rows], prepend=-2) != 0
    return rows, np.where(is_first, np.inf, np.diff(days, prepend=0))


def _summed(log: Log, rows: Integers, continues: Mask, seconds: Floats) -> Floats:
    """Add the seconds of the rows that continue an outage to its first, and leave them out."""
    summed = seconds.copy()
    if continues.any():
        summed[rows[~continues]] = np.add.reduceat(seconds[rows], np.flatnonzero(~continues))
        _skip(log, rows[continues])
    return summed


def _skip(log: Log, rows: Integers) -> None:
    log.ledger.skip("continues_outage", np.bincount(rows, minlength=len(log.cells.lines)) > 0)
