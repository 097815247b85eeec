"""The simulator beside Ciw, and the cost of an event against the size of the fleet."""

import math
import statistics
from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row, timed
from sparewise.core.model.fleet import Fleet
from sparewise.core.simulation import simulate
from sparewise.core.simulation.periods import Periods
from sparewise.core.simulation.replication import Simulator
from tests.core.simulation.ciw_fleet import simulate_with_ciw

TIMES_CIW = 50
EVENTS = 10_000_000


def fleet_of(machines: int) -> dict:
    """For every 50 machines, 6 spares and 3 repairmen."""
    return {
        "machines": machines,
        "spares": {"cold": 6 * machines // 50},
        "failure": {"rate": 0.05, "scv": 0.5, "distribution": "weibull"},
        "repair": {
            "repairmen": 3 * machines // 50,
            "rate": 1,
            "scv": 2,
            "distribution": "lognormal",
        },
    }


def run() -> Iterator[Row]:
    """Compare whole answers with Ciw's, then time the event loop alone on ever larger fleets."""
    yield _beside_ciw()
    smallest = _seconds_per_event(50)
    for machines in (50, 1_000, 100_000, 1_000_000):
        seconds = smallest if machines == 50 else _seconds_per_event(machines)
        yield Row(
            f"One event, {machines:,} machines",
            f"{seconds * 1e9:.0f} ns",
            outcome=f"{seconds / smallest:.1f} times that of 50 machines; "
            f"the logarithm is {math.log(machines, 50):.1f} times",
        )


def _beside_ciw() -> Row:
    fleet = fleet_of(50)
    ours, seconds = timed(lambda: simulate(Fleet(**fleet), precision=1e-9, max_events=EVENTS))
    runs = [timed(lambda s=seed: simulate_with_ciw(fleet, 10_000, s), 0) for seed in range(10)]
    means = [each.answer.mean_failed for each in runs]
    error = statistics.stdev(means) / math.sqrt(len(means))
    if abs(statistics.mean(means) - ours.measures.mean_failed) > 4 * error:
        raise AssertionError(f"Ciw finds {means} failed, and we {ours.measures.mean_failed}.")
    speed = ours.events / seconds
    theirs = max(each.answer.events / each.seconds for each in runs)
    return Row(
        "50 machines, 6 spares, 3 repairmen, Weibull and lognormal times",
        f"{speed:,.0f} events/s",
        f"Ciw: {theirs:,.0f} events/s",
        f"{speed / theirs:.0f} times",
        f"{TIMES_CIW} times",
        speed >= TIMES_CIW * theirs,
    )


def _seconds_per_event(machines: int) -> float:
    fleet = Fleet(**fleet_of(machines)).canonical()
    simulator = Simulator(Periods(fleet), 0, np.random.default_rng(0))
    return timed(lambda: simulator.run(None, 0, EVENTS // 2)).seconds / (EVENTS // 2)
