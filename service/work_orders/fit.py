"""From a file to a fit."""

import math
from datetime import UTC, datetime
from typing import Any

import numpy as np

from sparewise.core.compiled import Integers
from sparewise.core.errors import InvalidInputError
from sparewise.core.faults import quoted
from sparewise.core.fitting import FittedTimes, History, Outages, fit_times
from sparewise.core.stopping import checkpoint
from sparewise.core.values import Answer, Notice
from sparewise.service.work_orders.columns import HeaderFinder, Table
from sparewise.service.work_orders.dates import DAY
from sparewise.service.work_orders.limits import Limits
from sparewise.service.work_orders.options import FitOptions
from sparewise.service.work_orders.orders import Orders, read_orders
from sparewise.service.work_orders.outages import merge_orders
from sparewise.service.work_orders.rows import Ledger, Rows, cite
from sparewise.service.work_orders.text import read_text
from sparewise.service.work_orders.workbook import is_workbook, read_workbook

_LONG_OPEN = 3
"""An order that is open for this many times the longest outage was probably not closed in time."""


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
    start, end = options.window
    table = _table(file, options, limits)
    orders, ledger = read_orders(table, options, limits)
    _skip_outside(orders, ledger, start, end)
    if not ledger.used.any():
        raise InvalidInputError(f"No row is a breakdown that can be used. {ledger.reasons()}")
    warnings = [*_other_sheets(table), *ledger.warnings()]
    outages, lines = merge_orders(orders.pick(np.flatnonzero(ledger.used)), warnings)
    checkpoint()
    history = _history(outages, options, warnings)
    warnings += [*_day_only(outages), *_long_open(history, lines), *_quiet_stretch(history)]
    times = fit_times(history, options.time_unit)
    observation = Observation(
        machines=history.machines,
        spares=history.spares,
        assets=int(outages.is_first.sum()),
        observed_from=_moment(history.start),
        observed_to=_moment(history.end),
    )
    fields: dict[str, Any] = dict(times) | {"warnings": warnings + times.warnings}
    return FitResult(**fields, observation=observation, rows=ledger.rows())


def _table(file: bytes, options: FitOptions, limits: Limits) -> Table:
    finder = HeaderFinder(options)
    if is_workbook(file):
        return read_workbook(file, finder, options.sheet, limits)
    return read_text(file, finder, options.encoding, limits)


def _skip_outside(orders: Orders, ledger: Ledger, start: float | None, end: float | None) -> None:
    early = np.maximum(orders.failed.times, orders.restored.times) < (start or -math.inf)
    ledger.skip("outside_window", early | (orders.failed.times > (end or math.inf)))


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


def _day_only(outages: Outages) -> list[Notice]:
    moments = (outages.failed, outages.started, outages.restored)
    count = np.any([(m.ticks == DAY) & np.isfinite(m.times) for m in moments], axis=0).sum()
    message = (
        f"{count:,} of {len(outages.assets):,} outages have a date with no time of day. Each such "
        "date is treated as an interval, in which every hour is as likely as any other. If work "
        "is done by day, short repairs take longer than this fit says. Export the times if you can."
    )
    return [Notice(code="dates_without_times", message=message)] if count else []


def _long_open(history: History, lines: Integers) -> list[Notice]:
    failed, restored = history.outages.failed, history.outages.restored
    is_open = np.isinf(restored.times)
    longest = (restored.times - failed.times + restored.ticks)[~is_open].max(initial=0)
    stale = is_open & (history.last_seen - failed.times > _LONG_OPEN * longest)
    if not stale.any():
        return []
    message = (
        f"{stale.sum():,} of the orders have been open far longer than any closed one took "
        f"({cite(lines[stale])}). They count as repairs still under way, which can raise "
        "repair.mean_time greatly. If the work is done, close them and export again."
    )
    return [Notice(code="long_open_orders", message=message)]


def _quiet_stretch(history: History) -> list[Notice]:
    """Warn of a gap that a steady rate of failures leaves in under one file in a thousand."""
    edges = history.start, history.end
    times = np.sort(np.clip(np.append(history.outages.failed.times, edges), *edges))
    gaps = np.diff(times)
    longest = int(gaps.argmax())
    share = gaps[longest] / max(history.end - history.start, 1)
    if share < 0.05 or len(gaps) * (1 - share) ** max(len(gaps) - 3, 0) > 1e-3:
        return []
    message = (
        f"Nothing fails from {_moment(times[longest]):%Y-%m-%d} to "
        f"{_moment(times[longest + 1]):%Y-%m-%d}, which is {share:.0%} of the window and counts as "
        "running time. If a date is mistyped, or the fleet was idle or not recorded, correct the "
        "file or set observed_from and observed_to."
    )
    return [Notice(code="quiet_stretch", message=message)]


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
