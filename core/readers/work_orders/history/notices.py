"""Warnings about a record that can be fitted, but may not be what happened."""

from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from ....fitting import OutageRecord
from ....records import Notice
from ...tables.clocks import DAY
from ..rows.ledger import about, cited
from .outages import Merged
from .stale_orders import are_too_long


def doubts(record: OutageRecord, merged: Merged, has_ends: bool) -> list[Notice]:
    """Return the warnings that a record calls for. With `has_ends`, its outages take time."""
    return [
        *_mended_orders(merged),
        *_stale_orders(merged),
        *_day_only(record, has_ends and record.duration_tick is None),
        *(_long_outages(merged) if has_ends else ()),
        *_quiet_stretch(record),
    ]


def _mended_orders(merged: Merged) -> Iterator[Notice]:
    if len(lines := merged.merged_lines):
        message = (
            f"Orders that repeat or overlap another on the same asset count as one outage with "
            f"it: {cited(lines)}."
        )
        yield Notice(code="orders_merged", message=message, values=about(lines))
    stale = np.append(merged.spanning_lines, merged.overdue_lines)
    if len(lines := np.setdiff1d(merged.lines[merged.outages.guessed], stale)):
        message = (
            "Orders that have no end, though they are closed or the asset ran again, count as "
            f"failures but give no repair time: {cited(lines)}."
        )
        yield Notice(code="never_closed", message=message, values=about(lines))


def _stale_orders(merged: Merged) -> Iterator[Notice]:
    counted = "count as failures with no repair time and no down time"
    if len(lines := merged.spanning_lines):
        message = (
            "Orders that stayed open while three later ones on the same asset were closed "
            f"{counted}: {cited(lines)}."
        )
        yield Notice(code="stale_orders", message=message, values=about(lines))
    if len(lines := merged.overdue_lines):
        message = (
            f"Orders that have been open far longer than any closed one took {counted}: "
            f"{cited(lines)}. If those assets are really still down, repairs take longer than "
            "this fit says."
        )
        yield Notice(code="long_open_orders", message=message, values=about(lines))


def _day_only(record: OutageRecord, affects_repairs: bool) -> Iterator[Notice]:
    assets, failed, started, restored, _ = record.outages
    vague = [(each.ticks == DAY) & np.isfinite(each.times) for each in (failed, started, restored)]
    if count := np.any(vague, axis=0).sum():
        message = (
            f"{count:,} of {len(assets):,} outages have a date with no time of day, or with a "
            "00:00 that seems to stand for a blank. Each such date is treated as an interval, in "
            "which every hour is as likely as any other."
        )
        if affects_repairs:
            message += (
                " If work is done by day, short repairs take longer than this fit says. Export "
                "times if you can, or name their columns."
            )
        yield Notice(
            code="dates_without_times",
            message=message,
            values={"count": int(count), "outages": len(assets)},
        )
    for name, each in [("failed_at", failed), ("restored_at", restored)][: 1 + affects_repairs]:
        times = each.times[(each.ticks < DAY) & np.isfinite(each.times)]
        if len(times) >= 10 and len(np.unique(times % DAY)) <= 2:  # One each for summer and winter.
            message = (
                f"Every {name} has the same time of day, which is taken as written. If that "
                "stands for an unknown time, write the dates alone."
            )
            yield Notice(code="same_time_of_day", message=message, path=f"{name}_column")


def _long_outages(merged: Merged) -> Iterator[Notice]:
    _, failed, _, restored, guessed = merged.outages
    far, lines = are_too_long(merged.outages), merged.lines
    lengths, closed = restored.times - failed.times, np.isfinite(restored.times) & ~guessed
    if far.any():
        message = (
            f"Outages of up to {lengths[far].max() / DAY:,.0f} days are far longer than the rest: "
            f"{cited(lines[far])}. The mean outage is {lengths[closed].mean() / 3_600:,.1f} "
            f"hours with them and {lengths[closed & ~far].mean() / 3_600:,.1f} without. They "
            "still count, so check for a mistyped date or an order that was closed late."
        )
        yield Notice(
            code="long_outage",
            message=message,
            values=about(lines[far])
            | {
                "longest_days": float(lengths[far].max() / DAY),
                "hours_without": float(lengths[closed & ~far].mean() / 3_600),
            },
        )


def _quiet_stretch(record: OutageRecord) -> Iterator[Notice]:
    """Find a gap that a steady rate of failures leaves in under one file in a thousand."""
    edges = record.start, record.end
    times = np.sort(np.clip(np.append(record.outages.failed.times, edges), *edges))
    gaps = np.diff(times)
    longest = int(gaps.argmax())
    share = gaps[longest] / max(record.end - record.start, 1)
    if share > 0.05 and len(gaps) * (1 - share) ** max(len(gaps) - 3, 0) < 1e-3:
        begin, end = (datetime.fromtimestamp(time, UTC).date() for time in times[longest:][:2])
        message = (
            f"Nothing fails from {begin} to {end}, which is {share:.0%} of the window and counts "
            "as running time. If a date is mistyped, or the fleet was idle or not recorded, "
            "correct the file or set observed_from and observed_to."
        )
        yield Notice(
            code="quiet_stretch",
            message=message,
            path="observed_from",
            values={"from": str(begin), "to": str(end), "share": float(share)},
        )
