"""Tests of whether a history could have happened. If not, a column was probably misread."""

from typing import NamedTuple

import numpy as np

from ....fitting import OutageRecord
from ....fitting.notices import hours
from ..rows.ledger import Ledger
from .outages import Merged
from .stale_orders import are_too_long

FEWEST = 5
"""No test fails on fewer events than this."""
_MOST_WHILE_DOWN = 0.15
"""The share of orders that may begin while their asset is down."""
_MOST_BEYOND_FLEET = 0.05
_MOST_WITHOUT_TIMES = 0.5


class Check(NamedTuple):
    """The outcome of one test."""

    name: str
    excess: float
    """What was measured, divided by the most that is plausible. Over 1 fails."""
    finding: str
    """What a failure means, as a clause."""


def check_record(record: OutageRecord, merged: Merged, ledger: Ledger) -> list[Check]:
    """Run every test."""
    return [
        _repairs_against_lives(record),
        _machines_down(record),
        _failures_while_down(record, merged),
        _rows_without_times(merged, ledger),
    ]


def count_while_down(merged: Merged) -> tuple[int, int]:
    """Count the orders that begin while their asset is down, and all the orders."""
    orders = len(merged.lines) + int(merged.overlaps.sum())
    return min(int(merged.overlaps.sum()) + len(merged.spanning_lines), orders), orders


def _repairs_against_lives(record: OutageRecord) -> Check:
    _, failed, _, restored, guessed = outages = record.outages
    lengths = (restored.times - failed.times)[np.isfinite(restored.times) & ~guessed]
    life, outage = record.running_time / max(record.failures, 1), 0.0
    if len(lengths) >= FEWEST and lengths.mean() > life:  # A mistyped date has its own warning.
        usual = np.isfinite(restored.times) & ~guessed & ~are_too_long(outages)
        lengths = (restored.times - failed.times)[usual]
    if len(lengths) >= FEWEST:
        outage = float(lengths.mean())
    finding = f"outages of {hours(outage)} are longer than lives of {hours(life)}"
    return Check("repairs_longer_than_lives", outage / max(life, 1), finding)


def _machines_down(record: OutageRecord) -> Check:
    """Named assets cannot fail this test, since there are never more of them than units."""
    _, failed, _, restored, _ = record.outages
    units, beyond = record.machines + record.spares, 0
    if record.anonymous:
        starts, ends = np.sort(failed.times), np.sort(np.maximum(restored.times, failed.times))
        down = np.arange(len(starts)) - np.searchsorted(ends, starts, side="right")
        beyond = int((down >= units).sum())
    finding = f"{beyond:,} failures come while all {units:,} machines are already down"
    return Check(
        "more_down_than_exist", _excess(beyond, len(failed.times), _MOST_BEYOND_FLEET), finding
    )


def _failures_while_down(record: OutageRecord, merged: Merged) -> Check:
    """Count no more than chance explains, since far more are further jobs during one outage."""
    count, orders = count_while_down(merged)
    _, failed, _, restored, _ = record.outages
    down = float((np.minimum(restored.times, record.last_seen) - failed.times).clip(0).sum())
    by_chance = orders * down / max(down + record.running_time, 1)
    telling = min(count, 3 * by_chance + len(merged.spanning_lines))
    finding = f"{count:,} of {orders:,} orders begin while their asset is already down"
    return Check("fails_while_down", _excess(telling, orders, _MOST_WHILE_DOWN), finding)


def _rows_without_times(merged: Merged, ledger: Ledger) -> Check:
    outages = merged.outages
    count = ledger.faulty + int((outages.guessed | np.isinf(outages.restored.times)).sum())
    rows = ledger.faulty + len(merged.lines)
    finding = f"{count:,} of {rows:,} breakdowns lack a usable asset, start or end"
    return Check("rows_without_times", _excess(count, rows, _MOST_WITHOUT_TIMES), finding)


def _excess(count: float, total: int, most_share: float) -> float:
    return count / max(most_share * total, FEWEST)
