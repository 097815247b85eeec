"""Warnings about a history that can be fitted, but may not be what happened."""

from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from ..fitting import History, Moments
from ..fitting.history import Mask
from ..kernels import Floats, Integers
from ..records import Notice
from .clocks import DAY
from .outages import Merged
from .rows import LINES_SHOWN

_LONG_OPEN = 3
"""An order that is open for this many times the longest outage was probably not closed in time."""
_GAP = 20
"""Durations of this many times the next longest probably have a mistyped date."""
_FAR = 10
"""No duration is far out at less than this many times the median."""
_CHANCE = 1e-3
"""The share of files in which honest lognormal durations may be called far out."""
_SHIFT = 1.1
"""Durations that are far out matter if they multiply the mean by this."""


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
            f"{count:,} of {len(assets):,} outages have a date with no time of day, or with a "
            "00:00 that seems to stand for a blank. Each such date is treated as an interval, in "
            "which every hour is as likely as any other. If work is done by day, short repairs "
            "take longer than this fit says. Export times if you can."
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
    _, failed, started, restored, _ = history.outages
    is_open = np.isinf(restored.times)
    far = _are_far_out(failed, restored) | _are_far_out(started, restored)
    lengths = restored.times - failed.times
    usual = ~is_open & ~far
    longest = (lengths + restored.ticks)[usual].max(initial=0)
    stale = is_open & (history.last_seen - failed.times > _LONG_OPEN * longest)
    if stale.any():
        message = (
            "Orders that have been open far longer than any closed one took count as repairs "
            f"still under way, and can raise repair.mean_time greatly: {_cited(lines[stale])}. If "
            "the work is done, close them and export again."
        )
        yield "long_open_orders", message
    if far.any():
        message = (
            f"Outages of up to {lengths[far].max() / DAY:,.0f} days are far longer than the rest: "
            f"{_cited(lines[far])}. The mean outage is {lengths[~is_open].mean() / 3_600:,.1f} "
            f"hours with them and {lengths[usual].mean() / 3_600:,.1f} without. They still count, "
            "so check for a mistyped date or an order that was closed late."
        )
        yield "long_outage", message


def _are_far_out(begun: Moments, ended: Moments) -> Mask:
    """Find the longest few durations, up to a fifth, if the others make them implausible.

    Each is judged only by those that are shorter, so that two cannot hide each other. The yardstick
    is a lognormal tail, the longest that is fitted, with the spread of the logs above their median.
    """
    from scipy.special import stdtrit

    lengths = np.maximum(ended.times - begun.times, 0) + np.maximum(begun.ticks, ended.ticks)
    known = np.isfinite(lengths)
    ordered: Floats = np.sort(lengths[known])
    count, middle = len(ordered), (len(ordered) - 1) // 2
    if count < 5:
        return np.zeros(len(lengths), bool)
    ranks = np.arange(max(count - max(count // 5, 3), 4), count)
    logs = np.log(ordered / ordered[middle]).clip(0)
    freedom = ranks - 1 - middle
    spreads = np.sqrt(np.cumsum(logs**2)[ranks - 1] / freedom)
    # Student's quantile hardly changes beyond 200 degrees of freedom, and is slow to compute.
    quantiles = -stdtrit(np.arange(1, 201), _CHANCE / count)[np.minimum(freedom, 200) - 1]
    implausible = logs[ranks] > np.maximum(quantiles * spreads, np.log(_FAR))
    matters = ordered.mean() > _SHIFT * np.cumsum(ordered)[ranks - 1] / ranks
    cuts = ordered[ranks][(implausible & matters) | (ordered[ranks] > _GAP * ordered[ranks - 1])]
    far: Mask = known & (lengths >= cuts.min(initial=np.inf))
    return far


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
