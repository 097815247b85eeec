"""Warnings that a fleet's assets are not alike, or were not all there throughout."""

import numpy as np

from ....fitting import OutageRecord
from ....fitting.assets import Counts, explains, part_time_assets, uneven_counts
from ....fitting.notices import hours
from ....records import SECONDS, Notice
from ....validation import quoted
from ..rows.log import Log

_MOST_LISTED = 5


def assets_differ(log: Log, record: OutageRecord) -> list[Notice]:
    """Warn if failure counts are far more uneven than chance allows."""
    counts = uneven_counts(record)
    if counts is None:
        return []
    excess = counts.seen - counts.expected
    first, *others = np.argsort(-excess, kind="stable")[:_MOST_LISTED]
    worst = [first, *(i for i in others if excess[i] > counts.expected[i] ** 0.5)]
    listed = ", ".join(
        f"{log.assets.name(counts.assets[i])} ({counts.seen[i]:,.0f} failures for an expected "
        f"{counts.expected[i]:,.1f})"
        for i in worst
    )
    columns = _explaining_columns(log, counts)
    names = " or ".join(map(quoted, columns))
    advice = (
        f"The column {names} explains most of that: give it as group_column."
        if names
        else "If a column sorts them into classes, give it as group_column."
    )
    message = (
        "Some assets fail far more often than others, and the fit is an average of them all. The "
        f"worst are {listed}. {advice}"
    )
    values = {"assets": [log.assets.text(counts.assets[i]) for i in worst], "columns": columns}
    return [Notice(code="assets_differ", message=message, path="group_column", values=values)]


def assets_come_and_go(log: Log, record: OutageRecord, own: OutageRecord) -> list[Notice]:
    """Warn if assets seem to have joined or left. In `own`, each has its own period."""
    assets = part_time_assets(record)
    if not len(assets) or own.failures < 1:
        return []
    more = len(assets) - _MOST_LISTED
    names = ", ".join(map(log.assets.name, assets[:_MOST_LISTED]))
    message = (
        f"Some assets fail in only a part of the window, and may have joined or left: {names}"
        f"{f' and {more:,} more' if more > 0 else ''}. They are taken to have run throughout. With "
        "service_periods=own, each counts from its first row to its last, and the mean lifetime "
        f"is {hours(own.running_time / own.failures)}."
    )
    values = {
        "count": len(assets),
        "assets": list(map(log.assets.text, assets[:_MOST_LISTED])),
        "own_mean_time": own.running_time / own.failures / SECONDS[log.options.time_unit],
    }
    return [
        Notice(code="assets_come_and_go", message=message, path="service_periods", values=values)
    ]


def _explaining_columns(log: Log, counts: Counts) -> list[str]:
    codes = log.assets.codes
    rows = np.flatnonzero(log.ledger.used)
    a_row_of = np.zeros(codes.max() + 1, np.int64)
    a_row_of[codes[rows]] = rows
    classes = {each: log.cells.labels[each].codes[a_row_of[counts.assets]] for each in log.traits}
    return [column.name for column, own in classes.items() if explains(counts, own)]
