"""Dates as days since 1970, in the one order of day, month and year that fits a whole column."""

import datetime
from collections.abc import Sequence

import numpy as np

from ...errors import InvalidInputError
from ...kernels import Floats
from ...plans import checkpoint
from ...validation import quoted
from ..tables.clocks import Kind
from ..tables.dates import DateReader

EPOCH = datetime.date(1970, 1, 1)
_ORDERS = ("dmy", "mdy", "ymd")
_AT_ONCE = 20_000


def day_of(date: datetime.date) -> int:
    """Count the days since 1970."""
    return (date - EPOCH).days


def date_of(day: float) -> datetime.date:
    """Undo `day_of`."""
    return EPOCH + datetime.timedelta(int(day))


def readings_of(cells: Sequence[str]) -> Floats:
    """Return a column for each order, with the day of each cell or NaN. Clock times are dropped."""
    reader, parts = DateReader(), [np.empty((0, 3))]
    for start in range(0, len(cells), _AT_ONCE):
        checkpoint()
        parts.append(reader.read_all(cells[start : start + _AT_ONCE]))
    kind, day, seconds = np.concatenate(parts).T
    days = np.array(reader.days)[day.astype(int)] + (seconds // 86_400)[:, None]
    return np.where((kind >= Kind.DAY_ONLY)[:, None], days, np.nan)


def read_days(cells: Sequence[str], order: str | None) -> Floats:
    """Read a column of dates. Where two orders fit as many, one must make them lie far closer."""
    places = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    readings = readings_of(list(places))[list(map(places.__getitem__, cells))]
    counts = np.isfinite(readings).sum(0)
    orders = [_ORDERS.index(order)] if order else np.flatnonzero(counts == counts.max()).tolist()
    fitting = list(readings.T[orders])
    if len(orders) > 1 and _ORDERS[orders[-1]] == "ymd":  # A year of two digits is seldom first.
        year_first = fitting.pop()
        if 2 * _unevenness(year_first) < min(map(_unevenness, fitting)):
            fitting = [year_first]
    best, *others = sorted(fitting, key=_unevenness)
    for other in others:
        differs = np.isfinite(best) & (best != other)
        if differs.any() and _unevenness(other) < 2 * _unevenness(best):
            raise InvalidInputError(
                f"A date such as {quoted(cells[int(differs.argmax())].strip())} can be read in two "
                "ways. Set date_order to dmy, mdy or ymd.",
                "date_order",
                code="date_order_unclear",
            )
    return np.where(np.isnan(best), _year_first_only(readings), best)


def _year_first_only(readings: Floats) -> Floats:
    """Return the day of each cell that can be read only with its year first."""
    return np.where(np.isnan(readings[:, :2]).all(1), readings[:, 2], np.nan)


def _unevenness(days: Floats) -> float:
    """Return the longest wait between two dates, as a multiple of the usual one."""
    gaps = np.diff(np.unique(days[np.isfinite(days)]))
    return float(gaps.max() / np.median(gaps)) if len(gaps) else 1.0
