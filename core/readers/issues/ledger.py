"""Issues from either kind of table, and each item's record once its returns are taken off."""

import math
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ...errors import InvalidInputError
from ...kernels import Floats, Integers
from ...plans import checkpoint
from ...records import LARGEST_COUNT, TimeUnit
from ...validation import quoted
from ..tables import Row
from .days import date_of, day_of
from .findings import Findings
from .periods import Periods
from .results import StoreroomOptions
from .sheet import Sheet

_BUSY_PERIOD = 10
"""Where a period usually has this many issues, one at the end with none is yet to come."""
_LOOK_BACK = 5
"""A return cancels one of this many latest issues if it has the same quantity."""


class Window(NamedTuple):
    """The time that a record covers."""

    length: float
    unit: TimeUnit
    has_periods: bool
    first_day: float
    """NaN if the periods have no dates."""


class Ledger(NamedTuple):
    """Movements of named items. Times count the window's units from its start."""

    names: list[str]
    lines: list[int]
    """The first row of each name."""
    item: Integers
    time: Floats
    units: Floats
    """Negative for a return."""
    since: Floats
    """When each name came into use, as far as the table shows."""
    window: Window


def from_periods(
    sheet: Sheet, rows: Sequence[Row], names: list[str], options: StoreroomOptions, found: Findings
) -> Ledger:
    """Read a table with a column for each period.

    Where the table writes zeros, the blanks before an item's first number are the time before it
    came into use. Every other blank is a period with no issue.
    """
    periods = sheet.periods
    assert periods
    order = np.argsort(periods.numbers, kind="stable")
    places, numbers = periods.cells[order].tolist(), periods.numbers[order]
    if (repeated := np.flatnonzero(np.diff(numbers) == 0)).size:
        header = sheet.table.header[places[repeated[0]]]
        raise InvalidInputError(f"Two columns are for the period {quoted(header)}. Keep one.")
    cells = list(chain.from_iterable(map(row.__getitem__, places) for _, row in rows))
    units = sheet.numbers(cells).reshape(len(rows), -1)
    for row, column in np.argwhere(np.abs(units) > LARGEST_COUNT)[:1]:
        detail = f"{quoted(rows[row][1][places[column]])} is not a quantity."
        raise sheet.refusal(rows[row][0], sheet.table.header[places[column]], detail)
    first, window = period_window(periods, _used(units, numbers, found), options)
    is_inside = (numbers >= first) & (numbers < first + window.length)
    found.missing_periods = (
        int(np.ptp(numbers[is_inside]) + 1 - is_inside.sum()) if is_inside.any() else 0
    )
    since = (
        numbers[np.isfinite(units).argmax(1)] - first if (units == 0).any() else np.zeros(len(rows))
    )
    item, column = np.nonzero(np.nan_to_num(units) * is_inside)
    return Ledger(
        names=names,
        lines=[line for line, _ in rows],
        item=item,
        time=(numbers[column] - first).astype(float),
        units=units[item, column],
        since=since.clip(0).astype(float),
        window=window,
    )


def _used(units: Floats, numbers: Integers, found: Findings) -> tuple[int, int]:
    """Return the first and the last period that were filled in."""
    filled, counts = np.isfinite(units).any(0), (units > 0).sum(0)
    if not counts.any():
        raise InvalidInputError("No period has any issue. Check that the right table was sent.")
    last = np.flatnonzero(counts if counts[counts > 0].mean() >= _BUSY_PERIOD else filled)[-1]
    found.empty_periods = int(len(numbers) - 1 - last)
    return int(numbers[filled.argmax()]), int(numbers[last])


def period_window(
    periods: Periods, used: tuple[int, int], options: StoreroomOptions
) -> tuple[int, Window]:
    """Keep the periods in use that begin in the time asked for. Return the first one's number."""
    start, end = options.observed_from, options.observed_to
    kept = list(range(used[0], used[1] + 1))
    if start or end:
        option = "observed_from" if start else "observed_to"
        if periods.offset is None:
            raise InvalidInputError(f"The periods have no dates. Leave out {option}.", option)
        low, high = day_of(start) if start else -math.inf, day_of(end) if end else math.inf
        if not (kept := [number for number in kept if low <= periods.first_day(number) <= high]):
            first, last = (date_of(periods.first_day(number)) for number in used)
            raise InvalidInputError(
                f"No period is left. They begin from {first} to {last}.", option
            )
    return kept[0], Window(float(len(kept)), periods.unit, True, periods.first_day(kept[0]))


def net_issues(
    ledger: Ledger, item: Integers, count: int, found: Findings
) -> list[tuple[list[float], list[int]]]:
    """Return the times and the quantities of each item. `item` is each movement's, or -1."""
    kept = np.flatnonzero((item >= 0) & (ledger.units != 0))
    kept = kept[np.lexsort((ledger.units[kept] < 0, ledger.time[kept], item[kept]))]
    item, time, units = item[kept], ledger.time[kept], ledger.units[kept]
    if ledger.window.has_periods and len(kept):
        firsts = np.flatnonzero(np.diff(item, prepend=-1) | (np.diff(time, prepend=-1) != 0))
        item, time, units = item[firsts], time[firsts], np.add.reduceat(units, firsts)
    found.returns = int((units < 0).sum())
    for at in np.flatnonzero(units < 0).tolist():
        _take_back(units, int(np.searchsorted(item, item[at])), at)
    is_issue = units > 1e-9
    whole = np.ceil(units[is_issue] - 1e-9)
    found.fractions = int((whole - units[is_issue] > 1e-9).sum())
    edges = np.searchsorted(item[is_issue], np.arange(count + 1)).tolist()
    times, quantities = time[is_issue].tolist(), whole.astype(np.int64).tolist()
    return [(times[a:b], quantities[a:b]) for a, b in pairwise(edges)]


def _take_back(units: Floats, first: int, at: int) -> None:
    """Take a return off the item's latest issues. What they cannot cover was issued earlier."""
    checkpoint()
    left, earlier = -units[at], range(at - 1, max(first, at - 100) - 1, -1)
    units[at] = 0
    same = [k for k in earlier[:_LOOK_BACK] if units[k] == left]
    for k in same[:1] or earlier:
        taken = min(left, units[k])
        units[k], left = units[k] - taken, left - taken
        if not left:
            return
