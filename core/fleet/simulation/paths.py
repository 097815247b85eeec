"""Runs from a known start, for the time to the first outage and for measures at given times.

They can be very short, so compiled code makes many in a row. Setting up a unit counts as an event,
and so does looking at the fleet at one time.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ...kernels import Floats, kernel
from ...model.distributions import Shape
from ...montecarlo.draws import (
    OrderedSupply,
    Sampler,
    draw,
    draw_many,
    remainders,
    skip_to_block,
    streams,
    times_of,
)
from ...plans import checkpoint
from ..model.chain import on_shelf, operating, warm_on_shelf
from .events import advance
from .periods import Periods, Rates
from .world import (
    MOST_CHANCES_PER_EVENT,
    SLICE,
    Supplies,
    Tally,
    World,
    begin,
    new_tally,
    new_world,
    rewind_timers,
)

InitialAges: TypeAlias = Literal["new", "random"]

_PROGRESS = np.dtype(
    [
        ("is_running", np.bool_),
        *((name, np.int64) for name in ("finished", "point", "events")),
        ("settled_at", np.float64),
    ],
    align=True,
)


class RunSpec(NamedTuple):
    """What each run does."""

    initial_failed: int
    times: Floats
    """The rising times at which to look at the fleet. The run ends at the last."""
    until_down: bool
    """Whether it ends at an outage too. It must then have one time, and not start down."""
    settles_after: int = 0
    """The events after which it has forgotten its start."""
    block: int = 1
    """It begins at a multiple of this in the supplies. If it takes fewer numbers than that, the
    next run has the same lives and repairs in every design."""


class Paths(NamedTuple):
    """A row for each finished run."""

    first_outage: Floats
    """Its time, or infinity if there was none."""
    settled_at: Floats
    """The time at which the run had forgotten its start, or infinity."""
    failed: Floats
    """A column for each of its times."""
    down_share: Floats
    """Of the operating hours up to each time."""


class PathSimulator:
    """Makes one batch of runs. Its random numbers depend on `seed` and `key` alone."""

    def __init__(
        self, periods: Periods, spec: RunSpec, ages: InitialAges, seed: int, key: tuple[int, ...]
    ) -> None:
        fleet, rates, block = periods.fleet, periods.rates, spec.block
        life, repair = fleet.failure.shape, fleet.repair.shape
        lives, works, chances, *others = streams(seed, *key, count=9)
        size = SLICE + fleet.units + 2 * block
        self._supplies = Supplies(
            lives=OrderedSupply(times_of(life, lives).whole, size, block),
            works=OrderedSupply(times_of(repair, works).whole, size + fleet.units, block),
            chances=OrderedSupply(chances.random, MOST_CHANCES_PER_EVENT * size + fleet.units),
        )
        self._starts = (
            OrderedSupply(_at_start(life, ages, *others[:2]), size),
            OrderedSupply(_at_start(life, ages, *others[2:4]), size if fleet.stock.warm else 0),
            OrderedSupply(_at_start(repair, ages, *others[4:]), size * (spec.initial_failed > 0)),
        )
        self._rates, self._spec, self._units = rates, spec, fleet.units
        self._world, self._tally = new_world(rates, self._supplies), new_tally(rates)
        self._progress = np.zeros(1, _PROGRESS)[0]
        self.events = 0
        """Those spent so far."""

    @property
    def unfinished(self) -> tuple[float, float] | None:
        """The time reached by the run that the events did not suffice for, and its `settled_at`."""
        if not self._progress["is_running"]:
            return None
        return float(self._tally.totals["time"]), float(self._progress["settled_at"])

    def follow(self, events: int, reserve: int, runs: int) -> Iterator[Paths]:
        """Make at most `runs` within `events`. None starts once only `reserve` would be left."""
        progress, points = self._progress, len(self._spec.times)
        rows = SLICE // (self._units + points) + 3
        paths = Paths(*np.empty((2, rows)), *np.empty((2, rows, points)))
        starts = tuple(supply.numbers for supply in self._starts)
        while self.events < events and (
            progress["is_running"] or (runs and self.events + self._units <= events - reserve)
        ):
            checkpoint()
            left, progress["finished"] = events - self.events, 0
            self.events += _follow(
                *(self._rates, self._world, self._tally, self._spec, starts, progress, paths),
                *(left, reserve, runs),
            )
            finished = int(progress["finished"])
            runs -= finished
            yield Paths._make(column[:finished].copy() for column in paths)
            for column in paths:
                column[0] = column[finished]
            for supply in (*self._supplies, *self._starts):
                supply.refill()
            rewind_timers(self._world)


def _at_start(
    shape: Shape, ages: InitialAges, lengths: np.random.Generator, shares: np.random.Generator
) -> Sampler:
    """Return a sampler of what is left, at time 0, of lives or repairs of this shape."""
    times = times_of(shape, lengths)
    return times.whole if ages == "new" else partial(remainders, times, shares)


@kernel
def _follow(
    rates: Rates,
    world: World,
    tally: Tally,
    spec: RunSpec,
    starts: tuple[Floats, ...],
    progress: Any,
    paths: Paths,
    events: int,
    reserve: int,
    runs: int,
) -> int:
    """Go on for as long as the supplies are sure to last, and return the events spent."""
    layout, totals = rates.layout, tally.totals
    units = layout.machines + layout.spares
    spent, room = 0, SLICE
    while spent < min(events, room) and progress.finished < runs:
        if not progress.is_running:
            if spent + units > events - reserve:
                break
            _begin_run(rates, world, totals, spec, starts)
            progress.is_running, progress.point, progress.events = True, 0, 0
            progress.settled_at = math.inf
            spent, room = spent + units, room - spec.block
            continue

        most = min(events, room) - spent - 1
        if progress.events < spec.settles_after:
            most = min(most, spec.settles_after - progress.events)
        else:
            progress.settled_at = min(progress.settled_at, totals.time)
        until = spec.times[progress.point]
        done, has_stopped = advance(rates, world, tally, most, until, spec.until_down)
        spent, progress.events = spent + done + 1, progress.events + done
        if not has_stopped:
            continue

        run, point, failed = progress.finished, progress.point, world.now.failed
        paths.failed[run, point] = failed
        if totals.operating_time > 0:
            paths.down_share[run, point] = totals.downtime / totals.operating_time
        else:
            paths.down_share[run, point] = failed >= layout.first_down
        progress.point += 1
        if progress.point == len(spec.times):
            paths.first_outage[run] = totals.first_outage
            paths.settled_at[run] = progress.settled_at
            progress.is_running, progress.finished = False, run + 1
    return spent


@kernel
def _begin_run(
    rates: Rates, world: World, totals: Any, spec: RunSpec, starts: tuple[Floats, ...]
) -> None:
    layout, failed = rates.layout, spec.initial_failed
    skip_to_block(world.lives, spec.block)
    skip_to_block(world.shop.works, spec.block)
    running = draw_many(starts[0], operating(layout, failed))
    warm = draw_many(starts[1], warm_on_shelf(layout, failed))
    cold = draw_many(world.lives, on_shelf(layout, failed) - len(warm))
    under_way = draw_many(starts[2], min(failed, rates.periods[0].repairmen))
    hazard = -math.log1p(-draw(world.chances))
    begin(rates, world, failed, running, warm, cold, under_way, hazard)
    totals.time = totals.operating_time = totals.downtime = 0.0
    totals.first_outage = 0.0 if failed >= layout.first_down else math.inf
