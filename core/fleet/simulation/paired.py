"""Numbered long runs for comparing designs, by common random numbers (Law, 2015, chapter 11).

Run number k has one stream of lives, one of repairs and one of other chances. Whatever the design,
the i-th unit to go into service has the same life, and the i-th repair the same work. Two designs
still drift apart as a run goes on, so runs are short and many.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...montecarlo.draws import OrderedSupply, remainders, streams, times_of
from ..model.fleet import Fleet
from .forecast import forecast_of
from .periods import Periods
from .replication import Run, staggered
from .rounds import LONGEST_WARM_UP
from .world import MOST_CHANCES_PER_EVENT, Supplies, begin, new_world

_SHORTEST_WARM_UP = 1_000
_MEASURED_PER_WARM_UP = 8
_SLICE = 4_096
"""Each run draws its own supplies, so they are small."""


class RunLength(NamedTuple):
    """The events of one long run."""

    warm_up: int
    measured: int


def run_length(fleet: Fleet) -> RunLength:
    """Return a length of run that suits a canonical fleet, and the designs close to it."""
    warm_up = min(max(forecast_of(Periods(fleet)).warm_up, _SHORTEST_WARM_UP), LONGEST_WARM_UP)
    return RunLength(warm_up, max(min(_MEASURED_PER_WARM_UP * warm_up, 1 << 22), warm_up))


def long_runs(
    fleet: Fleet, length: RunLength, seed: int, numbers: Iterable[int]
) -> list[list[float]]:
    """Make the long runs with these numbers, and return a row of each for a `Summary`.

    The fleet must be canonical. Designs that are compared must share `length` and `seed`.
    """
    periods = Periods(fleet)
    week_events = forecast_of(periods).week_events if periods.has_week else 0
    return [_long_run(periods, week_events, RunLength(*length), seed, each) for each in numbers]


def _long_run(
    periods: Periods, week_events: int, length: RunLength, seed: int, number: int
) -> list[float]:
    fleet, rates, layout = periods.fleet, periods.rates, periods.rates.layout
    start, lives, works, chances = streams(seed, number, count=4)
    running = remainders(times_of(fleet.failure.shape, start), start, fleet.machines)
    new_lives = times_of(fleet.failure.shape, lives).whole
    warm, cold = np.split(new_lives(layout.spares), [layout.warm_spares])
    supplies = Supplies(
        lives=OrderedSupply(new_lives, _SLICE),
        works=OrderedSupply(times_of(fleet.repair.shape, works).whole, _SLICE + layout.top),
        chances=OrderedSupply(chances.random, MOST_CHANCES_PER_EVENT * _SLICE + layout.top),
    )
    world = new_world(rates, supplies)
    begin(rates, world, 0, running, warm, cold, np.empty(0), start.exponential())
    warm_up = staggered(length.warm_up, fleet.machines, start)
    run = Run(periods, world, supplies, week_events, _SLICE)
    return run.row(warm_up, length.measured, from_empty=True)
