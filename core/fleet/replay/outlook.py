"""What a history says of a coming period as long as itself.

The history is cut into twelve blocks of equal operating time. A coming period is made of twelve of
them, picked by chances that are themselves drawn (the Bayesian bootstrap). Each is then played
faster or slower, by how far the load may have drifted since. So a block keeps its bursts and its
long repairs. The history is replayed once at each of a few speeds, and a block at any other speed
is read off between two of those.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from ...model.week import Week
from ...plans import checkpoint
from ...records import SECONDS
from ..model.fleet import Fleet
from .drift import draw_levels
from .tally import Tally, finishes_repairs, first_down, replayed
from .timeline import OperatingClock, Timeline

BLOCKS, COMING_PERIODS = 12, 2_000

SPEEDS = 2 ** (np.arange(-4, 13) / 4)
"""The load may fall to a half, or rise to eight times."""

_KEPT_ROSTERS = 64


class Roster(NamedTuple):
    """Who is on duty in each period of the week, in a form that can be a key."""

    starts: tuple[int, ...]
    operating: tuple[bool, ...]
    repairmen: tuple[int, ...]

    @classmethod
    def of(cls, week: Week) -> "Roster":
        """Leave out the pay, which no measure depends on."""
        return cls(
            *(tuple(each.tolist()) for each in (week.starts, week.operating, week.repairmen))
        )

    @property
    def week(self) -> Week:
        """Undo `of`, but for the durations, which a replay does not read."""
        starts, operating, repairmen = map(np.array, self)
        return Week(starts, np.ones(len(starts)), operating, repairmen, np.ones(len(starts)))


class _Blocks(NamedTuple):
    """A row for each block at each speed, as if it were repeated to fill its usual time."""

    operating_in: Floats
    """The share of the operating time with each number failed. The last holds all beyond."""
    found: Floats
    """The failures that found each number failed."""
    waiting: Floats
    """In seconds."""


class _Picks(NamedTuple):
    """The blocks of each coming period, as rows of `_Blocks` at the next slower speed."""

    rows: Integers
    toward_faster: Floats
    speeds: range
    """The places in `SPEEDS` that any of them needs."""


class Outlook:
    """A timeline on one fleet's operating hours, to be tried with many crews and stocks."""

    def __init__(self, timeline: Timeline, fleet: Fleet) -> None:
        self.timeline, self._fleet, self._finishes = timeline, fleet, finishes_repairs(fleet)
        self._clock = OperatingClock(fleet.week(), timeline.start, timeline.span / SPEEDS[0])
        self.operating_time = float(self._clock.read(np.array([timeline.span]))[0])
        self._tally = lru_cache(_KEPT_ROSTERS)(self._tally_of)
        self._blocks = lru_cache(_KEPT_ROSTERS)(self._blocks_of)

    def __reduce__(self) -> tuple[type["Outlook"], tuple[Timeline, Fleet]]:
        """Go to another process without the replays that are kept."""
        return Outlook, (self.timeline, self._fleet)

    def past(
        self, fleet: Fleet, week: Week, spares: int, failures: float = 1, work: float = 1
    ) -> dict[str, float]:
        """Return a design's means in the history, or with its `failures` and `work` so scaled."""
        return self._tally(Roster.of(week), failures, work).means(fleet, spares)

    def coming(self, fleet: Fleet, week: Week, spares: int) -> dict[str, Floats]:
        """Return the measures that a constraint can name, in each of the coming periods."""
        # Few sizes of table, so that designs with one crew share one.
        states = 4 ** max(((fleet.machines + spares).bit_length() + 1) // 2, 5)
        operating_in, found, waiting = self._blocks(Roster.of(week), states)
        rows, toward_faster, _ = self._picks

        def mean(blocks: Floats) -> Floats:
            slower, rise = blocks[:-BLOCKS], blocks[BLOCKS:] - blocks[:-BLOCKS]
            means: Floats = (slower[rows] + toward_faster * rise[rows]).mean(axis=1)
            return means

        missing = np.clip(np.arange(operating_in.shape[1]) - spares, 0, fleet.machines)
        failures = np.maximum(mean(found.sum(axis=1)), 1e-300)
        return {
            "unavailability": mean(operating_in[:, first_down(fleet, spares) :].sum(axis=1)),
            "missing_share": mean((operating_in * missing).sum(axis=1)) / fleet.machines,
            "unfilled_share": mean(found[:, spares:].sum(axis=1)) / failures,
            "mean_wait": mean(waiting) / failures / SECONDS[fleet.time_unit],
        }

    def _at_speed(self, speed: float) -> tuple[Timeline, Floats]:
        """Return the timeline with its failures so much closer together, and its blocks' ends.

        They move on the machines' clock, and so stay within the operating hours.
        """
        timeline = self.timeline
        ends = self._clock.when(np.arange(1, BLOCKS + 1) / BLOCKS * self.operating_time / speed)
        if speed == 1:
            return timeline, np.append(ends[:-1], timeline.span)
        failed_at = self._clock.when(self._readings / speed).clip(0, ends[-1])
        return timeline._replace(span=float(ends[-1]), failed_at=failed_at), ends

    @cached_property
    def _readings(self) -> Floats:
        return self._clock.read(self.timeline.failed_at)

    @cached_property
    def _block_of_failure(self) -> Integers:
        blocks = (self._readings / self.operating_time * BLOCKS).astype(np.int64)
        return blocks.clip(0, BLOCKS - 1)

    def _tally_of(self, roster: Roster, failures: float, work: float) -> Tally:
        checkpoint()
        timeline, ends = self._at_speed(failures)
        timeline = timeline._replace(work=timeline.work * work)
        return Tally(replayed(timeline, roster.week, ends[-1:], finishes=self._finishes))

    def _blocks_of(self, roster: Roster, states: int) -> _Blocks:
        speeds = []
        for speed in SPEEDS[self._picks.speeds].tolist():
            checkpoint()
            timeline, ends = self._at_speed(speed)
            run = replayed(timeline, roster.week, ends, finishes=self._finishes)
            steps, parts = run.steps, run.calendar.parts
            blocks = parts[steps.periods]
            failed_time = np.bincount(blocks, run.lengths * steps.failed, BLOCKS)
            waiting = failed_time - np.bincount(parts, steps.worked, BLOCKS)
            shares = run.operating * (BLOCKS / self.operating_time)
            totals = (
                _by_block_and_state(blocks, steps.failed.clip(0, states), shares),
                _by_block_and_state(self._block_of_failure, steps.found.clip(0, states), None),
                np.where(waiting > 1e-12 * failed_time, waiting, 0),
            )
            speeds.append([each * speed for each in totals])
        operating_in, found, waits = zip(*speeds, strict=True)
        return _Blocks(_stacked(operating_in), _stacked(found), np.concatenate(waits))

    @cached_property
    def _picks(self) -> _Picks:
        generator = np.random.default_rng(0)
        levels = sum(draw_levels(*each, COMING_PERIODS, generator) for each in self._series())
        assert isinstance(levels, np.ndarray)
        chances = generator.dirichlet(np.ones(BLOCKS), COMING_PERIODS).cumsum(axis=1)
        blocks = (generator.random((COMING_PERIODS, BLOCKS, 1)) > chances[:, None, :-1]).sum(axis=2)
        drift = levels[:, BLOCKS:] - np.take_along_axis(levels, blocks, axis=1)
        places = np.interp(drift, np.log(SPEEDS), np.arange(len(SPEEDS)))
        slower = places.astype(np.int64).clip(0, len(SPEEDS) - 2)
        speeds = range(slower.min(), slower.max() + 2)
        return _Picks((slower - speeds.start) * BLOCKS + blocks, places - slower, speeds)

    def _series(self) -> Iterator[tuple[Floats, Floats]]:
        """Give the logarithms of each block's failures and typical repair, with their variances.

        Half a failure of the usual kind is added to each block, so that an empty one has both.
        """
        blocks, work = self._block_of_failure, self.timeline.work
        counts = np.bincount(blocks, minlength=BLOCKS) + 0.5
        yield np.log(counts), 1 / counts
        # Half the mean is added since a change among the shortest repairs hardly moves the load.
        if work.any() and (logs := np.log(work + work.mean() / 2)).var() > 1e-6:
            sums = np.bincount(blocks, logs, BLOCKS) + logs.mean() / 2
            yield sums / counts, logs.var() / counts


def _by_block_and_state(blocks: Integers, states: Integers, amounts: Floats | None) -> Floats:
    width = int(states.max(initial=0)) + 1
    totals = np.bincount(blocks * width + states, amounts, BLOCKS * width)
    return totals.reshape(BLOCKS, width).astype(float)


def _stacked(tables: Sequence[Floats]) -> Floats:
    """Put tables one below the other, with zeros to the right of the narrower ones."""
    stack = np.zeros((len(tables), BLOCKS, max(table.shape[1] for table in tables)))
    for place, table in zip(stack, tables, strict=True):
        place[:, : table.shape[1]] = table
    return stack.reshape(len(tables) * BLOCKS, -1)
