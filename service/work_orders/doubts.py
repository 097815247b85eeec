"""Warnings about a history that can be fitted, but may not be what happened."""

from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from sparewise.core.compiled import Integers
from sparewise.core.fitting import History
from sparewise.core.values import Notice
from sparewise.service.work_orders.clocks import DAY
from sparewise.service.work_orders.outages import Merged
from sparewise.service.work_orders.rows import LINES_SHOWN

_LONG_OPEN = 3
"""An order that is open for this many times the longest outage was probably not closed in time."""
_OUTLIER = 20
"""An outage that takes this many times the next longest probably has a mistyped date."""


def doubts(history: History, merged: Merged) -> list[Notice]:
    """Return the warnings that a history calls for."""
    found = [
        *_mended_orders(merged),
        *_day_only(history),
        *_long_outages(history, merged.lines),
        *_quiet_stretch(history),
    ]
    return [Notice(code=code, message=message) for code, message in found]


def _mended_orders(merged: Merged) -> Iterator[tuple[str, str]]:
    if len(lines := merged.merged_lines):
        message = (
            f"Orders that repeat or overlap another on the same asset count as one outage with "
            f"it: {_cited(lines)}."
        )
        yield "orders_merged", message
    if len(lines := merged.lines[merged.outages.guessed]):
        message = (
            f"Orders that were never closed, though the asset ran again, count as failures but "
            f"give no repair time: {_cited(lines)}."
        )
        yield "never_closed", message


def _day_only(history: History) -> Iterator[tuple[str, str]]:
    assets, failed, started, restored, _ = history.outages
    vague = [(each.ticks == DAY) & np.isfinite(each.times) for each in (failed, started, restored)]
    if count := np.any(vague, axis=0).sum():
        message = (
            f"{count:,} of {len(assets):,} outages have a date with no time of day. Each such date "
            "is treated as an interval, in which every hour is as likely as any other. If work is "
            "done by day, short repairs take longer than this fit says. Export times if you can."
        )
        yield "dates_without_times", message
    for name, each in (("failed_at", failed), ("restored_at", restored)):
        times = each.times[(each.ticks < DAY) & np.isfinite(each.times)]
        if len(times) >= 10 and len(np.unique(times % DAY)) <= 2:  # One each for summer and winter.
            message = (
                f"Every {name} has the same time of day, which is taken as written. If that "
                "stands for an unknown time, write the dates alone."
            )
            yield "same_time_of_day", message


def _long_outages(history: History, lines: Integers) -> Iterator[tuple[str, str]]:
    failed, restored = history.outages.failed, history.outages.restored
    is_open = np.isinf(restored.times)
    lengths = np.where(is_open, 0, restored.times - failed.times + restored.ticks)
    stale = is_open & (history.last_seen - failed.times > _LONG_OPEN * lengths.max())
    if stale.any():
        message = (
            "Orders that have been open far longer than any closed one took count as repairs "
            f"still under way, and can raise repair.mean_time greatly: {_cited(lines[stale])}. If "
            "the work is done, close them and export again."
        )
        yield "long_open_orders", message
    if (~is_open).sum() >= 5 and lengths.max() > _OUTLIER * np.sort(lengths)[-2]:
        message = (
            f"The outage on line {lines[lengths.argmax()]:,} lasts {lengths.max() / DAY:,.0f} "
            f"days, over {_OUTLIER} times as long as any other. Check its dates."
        )
        yield "long_outage", message


def _quiet_stretch(history: History) -> Iterator[tuple[str, str]]:
    """Find a gap that a steady rate of failures leaves in under one file in a thousand."""
    edges = history.start, history.end
    times = np.sort(np.clip(np.append(history.outages.failed.times, edges), *edges))
    gaps = np.diff(times)
    longest = int(gaps.argmax())
    share = gaps[longest] / max(history.end - history.start, 1)
    if share > 0.05 and len(gaps) * (1 - share) ** max(len(gaps) - 3, 0) < 1e-3:
        begin, end = (datetime.fromtimestamp(time, UTC).date() for time in times[longest:][:2])
        message = (
            f"Nothing fails from {begin} to {end}, which is {share:.0%} of the window and counts "
            "as running time. If a date is mistyped, or the fleet was idle or not recorded, "
            "correct the file or set observed_from and observed_to."
        )
        yield "quiet_stretch", message


def _cited(lines: Integers) -> str:
    first = ", ".join(map(str, np.sort(lines)[:LINES_SHOWN]))
    more = len(lines) - LINES_SHOWN
    return f"line{'s' * (len(lines) > 1)} {first}" + (f" and {more:,} more" if more > 0 else "")
