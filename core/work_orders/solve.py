"""From a file to a fit."""

import math
from datetime import UTC, datetime
from typing import Any

import numpy as np

from ..errors import InvalidInputError
from ..fitting import FittedTimes, History, Outages, fit_times
from ..records import Answer, Notice
from ..validation import quoted
from .columns import HeaderFinder, Table
from .csv_file import read_text
from .limits import Limits
from .notices import doubts
from .options import FitOptions
from .orders import read_orders
from .outages import Merged, merge_orders
from .rows import Ledger, Rows
from .work_types import WorkTypes
from .workbook import is_workbook, read_workbook


class Observation(Answer):
    """The fleet and the period that the fit is for, as given or as taken from the file."""

    machines: int
    """The machines that should be running."""
    spares: int
    """The spare units."""
    assets: int
    """The units that have a breakdown in the file."""
    observed_from: datetime
    """When running time begins to count, in UTC."""
    observed_to: datetime
    """When it stops counting, in UTC."""


class FitResult(FittedTimes):
    """A fleet's failure and repair times, as its work orders show them."""

    observation: Observation
    """The fleet and the period."""
    rows: Rows
    """What became of each row."""


def fit_work_orders(file: bytes, options: FitOptions, limits: Limits) -> FitResult:
    """Estimate failure and repair times from a CSV file or a workbook, one row a breakdown."""
    window = options.window
    table = _table(file, options, limits)
    work_types = WorkTypes(table.columns, options)
    orders, ledger = read_orders(table, work_types, options, limits)
    ledger.check()
    merged = _within(merge_orders(orders.pick(np.flatnonzero(ledger.used))), ledger, *window)
    ledger.check()
    warnings = [*_other_sheets(table), *ledger.warnings(), *work_types.warnings(ledger)]
    history = _history(merged.outages, options, warnings)
    warnings += doubts(history, merged)
    times = fit_times(history, options.time_unit)
    observation = Observation(
        machines=history.machines,
        spares=history.spares,
        assets=int(merged.outages.is_first.sum()),
        observed_from=datetime.fromtimestamp(history.start, UTC),
        observed_to=datetime.fromtimestamp(history.end, UTC),
    )
    fields: dict[str, Any] = dict(times) | {"warnings": warnings + times.warnings}
    return FitResult(**fields, observation=observation, rows=ledger.rows())


def _table(file: bytes, options: FitOptions, limits: Limits) -> Table:
    finder = HeaderFinder(options)
    if is_workbook(file):
        return read_workbook(file, finder, options.sheet, limits)
    return read_text(file, finder, options.encoding, limits)


def _within(merged: Merged, ledger: Ledger, start: float | None, end: float | None) -> Merged:
    """Keep the outages that reach into the window."""
    failed, restored = merged.outages.failed.times, merged.outages.restored.times
    inside = np.maximum(failed, restored) >= (-math.inf if start is None else start)
    inside &= failed < (math.inf if end is None else end)
    kept = merged.pick(inside)
    lines = np.concatenate([kept.lines, kept.merged_lines])
    ledger.skip("outside_window", ~np.isin(ledger.lines, lines, kind="table"))
    return kept


def _history(outages: Outages, options: FitOptions, warnings: list[Notice]) -> History:
    start, end = options.window
    failed = outages.failed.times
    recorded = np.concatenate([failed, outages.started.times, outages.restored.times])
    return History(
        outages,
        machines=_machines(int(outages.is_first.sum()), options, warnings),
        spares=options.spares,
        start=float(failed.min()) if start is None else start,
        end=float(failed.max()) if end is None else end,
        last_seen=float(recorded[np.isfinite(recorded)].max()) if end is None else end,
        starts_at_failure=start is None,
    )


def _machines(assets: int, options: FitOptions, warnings: list[Notice]) -> int:
    machines, spares = options.machines, options.spares
    if machines is None:
        if assets <= spares:
            detail = f"spares is {spares:,}, and the file names {assets:,} assets. Give machines."
            raise InvalidInputError(detail, "query", "machines")
        message = (
            f"The fleet is taken to be the {assets:,} assets that have a breakdown in the file. "
            "If others never failed, give machines: their running time counts too."
        )
        warnings.append(Notice(code="machines_assumed", message=message))
        return assets - spares
    if assets > machines + spares:
        raise InvalidInputError(
            f"The file has breakdowns of {assets:,} assets, but machines is {machines:,} and "
            f"spares is {spares:,}. Raise them, or export this fleet alone. An asset that "
            "replaced another must have the same name.",
            *("query", "machines"),
        )
    return machines


def _other_sheets(table: Table) -> list[Notice]:
    names = ", ".join(map(quoted, table.other_sheets[:10]))
    message = f"Only the first sheet of work orders was read, not {names}. Give sheet to choose."
    return [Notice(code="other_sheets", message=message)] if names else []
