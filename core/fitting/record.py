"""From a fleet's outages to its running time, its lifetimes and its repair times.

Every time here is in seconds.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kernels import Floats, Integers
from .likelihood import NO_DURATIONS, Durations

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

    def pick(self, which: Mask | Integers) -> "Outages":
        """Return some of the outages."""
        failed, started, restored = (
            each.pick(which) for each in (self.failed, self.started, self.restored)
        )
        return Outages(self.assets[which], failed, started, restored, self.guessed[which])

    @property
    def is_first(self) -> Mask:
        """Where an asset's outages begin."""
        return np.diff(self.assets, prepend=-1).astype(bool)


class Service(NamedTuple):
    """When each asset, by its number, was in the fleet. A failure at its start is not counted."""

    starts: Floats
    ends: Floats

    def only(self, assets: Mask) -> "Service":
        """Return the periods of some assets. Those of the others are empty."""
        return Service(self.starts, np.where(assets, self.ends, self.starts))


class OutageRecord(NamedTuple):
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
    service: Service | None = None
    """Default: every machine was in the fleet from `start` to `end`."""
    anonymous: bool = False
    """Whether the outages do not say which machine failed, so that each has its own number."""
    duration_tick: float | None = None
    """If the lengths of outages were recorded, and not their ends: how finely."""

    @property
    def counted(self) -> Mask:
        """Which outages began while their asset was watched."""
        assets, failed = self.outages.assets, self.outages.failed.times
        return failed > self.service.starts[assets] if self.service else failed >= self.start

    @property
    def failures(self) -> int:
        """The failures that `running_time` led to."""
        return int(self.counted.sum()) - self.starts_at_failure

    @property
    def running_time(self) -> float:
        """The integral over the window of the number of machines that run."""
        if not (self.service or self.spares or self.anonymous):  # Each outage stops one machine.
            failed, restored = self.outages.failed.times, self.outages.restored.times
            down = restored.clip(self.start, self.end) - failed.clip(self.start, self.end)
            return float(self.machines * (self.end - self.start) - down.clip(0).sum())
        times, running = self.machines_running()
        return float((running * np.diff(times)).sum())

    def machines_running(self) -> tuple[Floats, Integers]:
        """Return the times at which the number of running machines may change, and it between."""
        failed = self.outages.failed.times
        outages = np.array([failed, np.maximum(self.outages.restored.times, failed)])
        if self.service:
            (starts, ends), size, assets = self.service, 1, self.outages.assets
            stops, resumes = outages.clip(starts[assets], ends[assets])
        else:
            starts, ends, size = np.array([self.start]), np.array([self.end]), self.machines
            stops, resumes = outages.clip(self.start, self.end)
        times = np.concatenate([starts, np.sort(resumes), np.sort(stops), ends])  # To merge fast.
        order, counts = np.argsort(times, kind="stable"), [len(starts), len(failed)]
        changes = np.repeat([size + self.spares, 1, -1, -size - self.spares], counts + counts[::-1])
        sound = np.cumsum(changes[order])[:-1]
        return times[order], sound if self.service else sound.clip(0, self.machines)

    def on_clock(self, clock: Callable[[Moments], Moments]) -> "OutageRecord":
        """Return the record as a clock that sometimes stands still would have timed it."""

        def at(times: Floats) -> Floats:
            return clock(Moments(times, np.zeros(len(times)))).times

        assets, failed, started, restored, guessed = self.outages
        start, end, last_seen = at(np.array([self.start, self.end, self.last_seen])).tolist()
        outages = Outages(assets, clock(failed), clock(started), clock(restored), guessed)
        # What came before the window must stay before it, even if the clock stood still between.
        outages.failed.times[failed.times < self.start] -= 1e-3
        if self.starts_at_failure:
            start = float(outages.failed.times.min())
        service = self.service and Service(at(self.service.starts), at(self.service.ends))
        if service:
            own = service.starts[assets]
            later = np.maximum(outages.failed.times, own + 1e-3)
            outages.failed.times[:] = np.where(self.counted, later, own)
        return self._replace(
            outages=outages, start=start, end=end, last_seen=last_seen, service=service
        )


class Spells(NamedTuple):
    """The stretches for which units ran."""

    renewed: Durations
    """Those that began after a repair, and so at age 0."""
    first: Durations
    """Those that began before any repair that was seen, and so at an unknown age."""
    contradictions: int
    """Units that failed while, by the order of the shelf, they should have been on it."""


def spells_of(record: OutageRecord) -> Spells:
    """Cut each unit's time into spells of running."""
    outages, service = record.outages, record.service
    ends = service.ends[outages.assets] if service else record.end
    entered = _back_in_service(record)
    is_last = np.roll(outages.is_first, -1)
    ended = outages.failed.pick(np.roll(np.arange(len(is_last)), -1))
    lengths = ended.times - entered.times
    impossible = ~is_last & (lengths + (entered.ticks + ended.ticks) / 2 <= 0)
    finished = ~is_last & ~impossible & ~outages.guessed
    running = is_last & (entered.times < ends)
    renewed = Durations(
        lengths[finished],
        entered.ticks[finished],
        ended.ticks[finished],
        (ends - entered.times)[running],
    )
    first = NO_DURATIONS if service else _first_spells(record)
    return Spells(renewed, first, int(impossible.sum()))


def repairs_of(record: OutageRecord, begun: Moments) -> Durations:
    """Measure the repairs of the window's failures, each from when it was `begun`, if it was."""
    outages, restored = record.outages, record.outages.restored
    known = (outages.failed.times >= record.start) & ~outages.guessed
    known &= begun.times <= record.last_seen
    finished = known & (restored.times <= record.last_seen)
    waited = record.last_seen - begun.times[known & ~finished]
    lengths = restored.times[finished] - begun.times[finished]
    ticks = begun.ticks[finished], restored.ticks[finished]
    if record.duration_tick is not None:
        return Durations.recorded(lengths, waited[waited > 0], record.duration_tick)
    return Durations(lengths, *ticks, waited[waited > 0])


def _back_in_service(record: OutageRecord) -> Moments:
    """Find when each mended unit ran again, given that the spare longest on the shelf goes first.

    The spares cover the first failures. So the j-th unit to be mended fills the place of failure
    j + `spares`, as soon as both have happened.
    """
    failed, restored = record.outages.failed, record.outages.restored
    if record.spares == 0:
        return restored
    turn = np.argsort(np.lexsort((failed.times, restored.times))) + record.spares
    place = failed.pick(np.argsort(failed.times, kind="stable")[np.minimum(turn, len(turn) - 1)])
    place.times[turn >= len(turn)] = np.inf
    return restored.unless(place.times > restored.times, place)


def _first_spells(record: OutageRecord) -> Durations:
    """Measure each unit's time to its first failure.

    The file does not say which units began as spares. They are taken to be the last to fail.
    """
    outages = record.outages
    failed = outages.failed.pick(outages.is_first)
    failed = failed.pick(np.argsort(failed.times, kind="stable"))
    units = record.machines + record.spares
    ends = np.concatenate([failed.times, np.full(units - len(failed.times), record.end)])
    starts = np.full(units, record.end)
    starts[: record.machines] = record.start
    vacancies = np.sort(outages.failed.times)[: record.spares]
    starts[record.machines :][: len(vacancies)] = np.maximum(vacancies, record.start)
    finished, unfinished = np.split(ends - starts, [len(failed.times)])
    finished = finished[finished > 0]
    exact = np.zeros(len(finished))  # Rounding matters little, where only the age is in doubt.
    return Durations(finished, exact, exact, unfinished[unfinished > 0])
