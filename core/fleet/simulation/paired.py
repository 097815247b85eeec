"""Numbered long runs for comparing designs, by common random numbers (Law, 2015, chapter 11).

Run number k has one stream of lives, one of repairs and one of other chances. Whatever the design,
the i-th unit to go into service has the same life, and the i-th repair the same work. Two designs
still drift apart as a run goes on, so the first runs are short. Later ones are for the few designs
that need to be known closely, and are up to four times as long, so that less goes to warming up.
Longer ones would be too few to tell how rare an outage is.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...montecarlo.draws import OrderedSupply, common_stream, remainders, streams, times_of
from ...montecarlo.run_control import LONGEST_WARM_UP
from ..model.fleet import Fleet
from .forecast import forecast_of
from .periods import Periods
from .replication import Run, staggered
from .world import MOST_CHANCES_PER_EVENT, Supplies, begin, new_world

FIRST_RUNS = 16

_SHORTEST_WARM_UP = 1_000
_MEASURED_PER_WARM_UP = 8
_SLICE = 7_000
"""Each run draws its own supplies, so they are small."""


class RunLength(NamedTuple):
    """The events of one of the first runs."""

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
    warm_up, measured = length
    return [
        _long_run(periods, week_events, RunLength(warm_up, measured * scale_of(each)), seed, each)
        for each in numbers
    ]


def scale_of(number: int) -> int:
    """Return for how many times as long as the first a run is measured."""
    return 1 << min(max(number // FIRST_RUNS - 1, 0), 2)


def next_runs(done: int) -> range:
    """Return the numbers of the first runs, or of those that double the time measured so far."""
    return range(done, done + (sum(map(scale_of, range(done))) // scale_of(done) or FIRST_RUNS))


def _long_run(
    periods: Periods, week_events: int, length: RunLength, seed: int, number: int
) -> list[float]:
    fleet, rates, layout = periods.fleet, periods.rates, periods.rates.layout
    [start] = streams(seed, number, count=1)
    running = remainders(times_of(fleet.failure.shape, start), start, fleet.machines)
    lives, works, chances = (
        common_stream(shape, seed, number, stream)
        for stream, shape in enumerate([fleet.failure.shape, fleet.repair.shape, None])
    )
    warm, cold = lives(layout.warm_spares), lives(layout.spares - layout.warm_spares)
    most_chances = MOST_CHANCES_PER_EVENT * _SLICE + layout.top
    supplies = Supplies(
        lives=OrderedSupply(lives, _SLICE),
        works=OrderedSupply(works, _SLICE + layout.top),
        chances=OrderedSupply(chances, most_chances * rates.takes_chances),
    )
    world = new_world(rates, supplies)
    begin(rates, world, 0, running, warm, cold, np.empty(0), start.exponential())
    warm_up = staggered(length.warm_up, fleet.machines, start)
    run = Run(periods, world, supplies, week_events)
    return run.row(warm_up, length.measured, from_empty=True)
