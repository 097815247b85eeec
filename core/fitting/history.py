"""From a fleet's outages to its running time, its lifetimes and its repair times.

Every time here is in seconds.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kernels import Floats, Integers
from .likelihood import Durations

Mask: TypeAlias = NDArray[np.bool_]


class Moments(NamedTuple):
    """Points in time, each known to within a tick of the clock that recorded it."""

    times: Floats
    """The middle of the tick: noon, for a date with no time of day."""
    ticks: Floats

    def pick(self, which: Mask | Integers) -> "Moments":
        """Return some of the moments."""
        return Moments(self.times[which], self.ticks[which])

    def is_before(self, other: "Moments") -> Mask:
        """Tell where these moments are earlier than the others by more than their ticks hide."""
        return other.times - self.times > np.maximum(self.ticks, other.ticks) / 2

    def unless(self, replaced: Mask, other: "Moments") -> "Moments":
        """Return these moments, but those of `other` where they are `replaced`."""
        return Moments(*(np.where(replaced, b, a) for a, b in zip(self, other, strict=True)))


class Outages(NamedTuple):
    """Breakdowns in order of asset and then of time. Those of one asset do not overlap."""

    assets: Integers
    failed: Moments
    started: Moments
    """NaN where the start of repair is not known."""
    restored: Moments
    """Infinite where the asset is still out."""
    guessed: Mask
    """Where `restored` is only a guess, which is good enough for running time alone."""

    @property
    def is_first(self) -> Mask:
        """Where an asset's outages begin."""
        return np.diff(self.assets, prepend=-1).astype(bool)


class History(NamedTuple):
    """All that is known of a fleet. Each outage lies at least partly between `start` and `end`."""

    outages: Outages
    machines: int
    spares: int
    start: float
    end: float
    """Failures were recorded until then."""
    last_seen: float
    """Repairs were recorded until then, which is no earlier."""
    starts_at_failure: bool
    """Whether `start` was taken from the first failure, which then says nothing of the rate."""

    @property
    def failures(self) -> int:
        """The failures that `running_time` led to."""
        return int((self.outages.failed.times >= self.start).sum()) - self.starts_at_failure

    @property
    def running_time(self) -> float:
        """The integral over the window of the number of machines that run."""
        failed = self.outages.failed.times
        restored = np.maximum(self.outages.restored.times, failed)
        times = np.clip(np.concatenate([failed, restored]), self.start, self.end)
        order = np.argsort(times, kind="stable")
        out = np.cumsum(np.where(order < len(failed), 1, -1))[:-1]
        missing = np.clip(out - self.spares, 0, self.machines)
        lost = float((missing * np.diff(times[order])).sum())
        return self.machines * (self.end - self.start) - lost


class Spells(NamedTuple):
    """The stretches for which units ran."""

    renewed: Durations
    """Those that began after a repair, and so at age 0."""
    first: Durations
    """Those that began before any repair that was seen, and so at an unknown age."""
    contradictions: int
    """Units that failed while, by the order of the shelf, they should have been on it."""


def spells_of(history: History) -> Spells:
    """Cut each unit's time into spells of running."""
    outages, end = history.outages, history.end
    entered = _back_in_service(history)
    is_last = np.roll(outages.is_first, -1)
    ended = outages.failed.pick(np.roll(np.arange(len(is_last)), -1))
    lengths = ended.times - entered.times
    impossible = ~is_last & (lengths + (entered.ticks + ended.ticks) / 2 <= 0)
    finished = ~is_last & ~impossible & ~outages.guessed
    running = is_last & (entered.times < end)
    renewed = Durations(
        lengths[finished],
        entered.ticks[finished],
        ended.ticks[finished],
        end - entered.times[running],
    )
    return Spells(renewed, _first_spells(history), int(impossible.sum()))


def repairs_of(history: History, begun: Moments) -> Durations:
    """Measure the repairs of the window's failures, each from when it was `begun`, if it was."""
    outages, restored = history.outages, history.outages.restored
    known = (outages.failed.times >= history.start) & ~outages.guessed
    known &= begun.times <= history.last_seen
    finished = known & (restored.times <= history.last_seen)
    waited = history.last_seen - begun.times[known & ~finished]
    return Durations(
        restored.times[finished] - begun.times[finished],
        begun.ticks[finished],
        restored.ticks[finished],
        waited[waited > 0],
    )


def _back_in_service(history: History) -> Moments:
    """Find when each mended unit ran again, given that the spare longest on the shelf goes first.

    The spares cover the first failures. So the j-th unit to be mended fills the place of failure
    j + `spares`, as soon as both have happened.
    """
    failed, restored = history.outages.failed, history.outages.restored
    if history.spares == 0:
        return restored
    turn = np.argsort(np.lexsort((failed.times, restored.times))) + history.spares
    place = failed.pick(np.argsort(failed.times, kind="stable")[np.minimum(turn, len(turn) - 1)])
    place.times[turn >= len(turn)] = np.inf
    return restored.unless(place.times > restored.times, place)


def _first_spells(history: History) -> Durations:
    """Measure each unit's time to its first failure.

    The file does not say which units began as spares. They are taken to be the last to fail.
    """
    outages = history.outages
    failed = outages.failed.pick(outages.is_first)
    failed = failed.pick(np.argsort(failed.times, kind="stable"))
    units = history.machines + history.spares
    ends = np.concatenate([failed.times, np.full(units - len(failed.times), history.end)])
    starts = np.full(units, history.end)
    starts[: history.machines] = history.start
    vacancies = np.sort(outages.failed.times)[: history.spares]
    starts[history.machines :][: len(vacancies)] = np.maximum(vacancies, history.start)
    finished, unfinished = np.split(ends - starts, [len(failed.times)])
    finished = finished[finished > 0]
    exact = np.zeros(len(finished))  # Rounding matters little, where only the age is in doubt.
    return Durations(finished, exact, exact, unfinished[unfinished > 0])
