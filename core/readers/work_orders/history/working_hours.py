"""Working weeks: finding one in a file's timestamps, and timing by a clock that keeps it."""

from typing import NamedTuple

import numpy as np

from ....fitting import Mask, Moments
from ....kernels import Floats, Integers
from ....model.week import MINUTES_PER_WEEK, Span
from ...tables.clocks import DAY
from ..spans import minutes_of, spans_of

_WEEK = 7 * DAY
_MONDAY = 4 * DAY
"""The first since 1970."""
_FEWEST_TIMES, _FEWEST_TIMES_OF_DAY, _FEWEST_WEEKS = 20, 6, 2
_STRAY_RATE = 0.02
"""The rate of events outside the hours, such as call-outs, as a share of that inside them."""
_MOST_STRAY_RATE = 0.1
_EVIDENCE = 10.0
"""The gain in log likelihood, after the costs below, that it takes to believe in hours."""
_COST_OF_HOURS, _COST_OF_DAY_OFF, _COST_OF_HALF_HOUR = 7.0, 1.0, 0.7
_LEAST_OFF = 0.1
"""The share of the week that must be outside the hours for them to matter."""


class WorkingClock:
    """A clock that runs only during some spans of each week."""

    def __init__(self, spans: list[Span]) -> None:
        self._minutes = minutes_of(spans)
        self._worked = np.append(0, np.cumsum(self._minutes)) * 60.0

    def time(self, wall: Moments) -> Moments:
        """Read the clock at some local times. A whole date becomes that day's working hours."""
        is_day = wall.ticks == DAY
        first, last = (self._at(wall.times + is_day * side * DAY / 2) for side in (-1, 1))
        ticks = np.subtract(last, first, out=wall.ticks.copy(), where=is_day & np.isfinite(last))
        return Moments((first + last) / 2, ticks)

    def is_stopped(self, wall_times: Floats) -> Mask:
        """Tell which local times are outside the spans by more than a minute."""
        stopped: Mask = self._at(wall_times + 60) == self._at(wall_times - 60)
        return stopped

    def _at(self, times: Floats) -> Floats:
        known = np.isfinite(times)
        weeks, seconds = np.divmod(np.where(known, times, 0) - _MONDAY, _WEEK)
        minutes = (seconds // 60).astype(np.int64) % MINUTES_PER_WEEK
        within = self._worked[minutes] + self._minutes[minutes] * (seconds % 60)
        return np.where(known, weeks * self._worked[-1] + within, times)


class _Pattern(NamedTuple):
    score: float
    on: Mask
    """For each step of the week."""


def find_hours(wall_times: Floats, step: int) -> list[Span] | None:
    """Find the weekly hours to which events keep, to a `step` of seconds, if they clearly do.

    Events are taken as a Poisson process with a high rate inside the hours and a low one outside.
    Each day is off, has the usual hours or has its own; the likeliest week wins, less a cost for
    each thing that it has to say.
    """
    times = np.unique(wall_times // 60) * 60  # Orders that were entered together count once.
    if (
        len(times) < _FEWEST_TIMES
        or np.ptp(times) < _FEWEST_WEEKS * _WEEK
        or len(np.unique(times % DAY // step)) < _FEWEST_TIMES_OF_DAY
    ):
        return None
    counts = np.bincount(((times - _MONDAY) % _WEEK // step).astype(int), minlength=_WEEK // step)
    if _unevenness(counts) < _EVIDENCE:
        return None
    on = counts > 0
    share = min(on.mean(), 0.5)
    for _ in range(3):
        cost, on = _likeliest_week(counts, len(times) / len(counts) / share)
        if not on.any() or on.mean() > 1 - _LEAST_OFF:
            return None
        share = on.mean() * len(times) / counts[on].sum()
    inside, outside = counts[on].mean(), counts[~on].mean()
    gain = sum(
        counts[part].sum() * np.log(max(rate, 1e-9) / counts.mean())
        for part, rate in ((on, inside), (~on, outside))
    )
    if gain - cost < _EVIDENCE or outside > _MOST_STRAY_RATE * inside:
        return None
    return spans_of(np.repeat(on, step // 60))


def _unevenness(counts: Integers) -> float:
    """Return what a rate for each day and one for each two hours gain in log likelihood."""
    table = counts.reshape(7, 12, -1).sum(axis=2)
    sums = table.sum(axis=0), table.sum(axis=1)
    return float(sum((each * np.log(each.clip(1) / each.mean())).sum() for each in sums))


def _likeliest_week(counts: Integers, rate: float) -> tuple[float, Mask]:
    """Return the cost and the steps of the best week, for this rate of events inside its hours."""
    gains = counts * -np.log(_STRAY_RATE) - rate * (1 - _STRAY_RATE)
    per_day = len(counts) // 7
    # Days are cut at every hour in turn, so that a night shift can be one span.
    shifts = range(0, per_day, per_day // 24)
    weeks = [_best_days(np.roll(gains, -shift).reshape(7, per_day)) for shift in shifts]
    best = int(np.argmax([round(week.score, 6) for week in weeks]))
    on = np.roll(weeks[best].on, shifts[best])
    return float(gains[on].sum() - weeks[best].score), on


def _best_days(gains: Floats) -> _Pattern:
    steps = gains.shape[1]
    starts, ends = np.triu_indices(steps + 1, 1)
    sums = np.cumsum(np.pad(gains, ((0, 0), (1, 0))), axis=1)
    per_hour = steps // 24
    halves = (starts % per_hour > 0) * 1.0 + (ends % per_hour > 0)
    windows = sums[:, ends] - sums[:, starts]
    own = (windows - _COST_OF_HALF_HOUR * halves).argmax(axis=1)
    own_gains = windows[np.arange(7), own] - _COST_OF_HOURS
    otherwise = np.maximum(own_gains, -_COST_OF_DAY_OFF)
    scores = np.maximum(windows, otherwise[:, None]).sum(axis=0) - _COST_OF_HALF_HOUR * halves
    usual = int(scores.argmax())
    is_usual = windows[:, usual] >= otherwise
    chosen, works = np.where(is_usual, usual, own), is_usual | (own_gains > -_COST_OF_DAY_OFF)
    step = np.arange(steps)
    on = works[:, None] & (starts[chosen, None] <= step) & (step < ends[chosen, None])
    return _Pattern(float(scores[usual]) - _COST_OF_HOURS, on.ravel())
