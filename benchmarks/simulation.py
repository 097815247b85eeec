"""The simulator beside Ciw, and the cost of an event against the size of the fleet."""

import math
import statistics
from collections.abc import Iterator
from functools import partial

import ciw
import numpy as np

from benchmarks.harness import Row, timed
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.simulation import simulate
from sparewise.core.fleet.simulation.periods import Periods
from sparewise.core.fleet.simulation.replication import Simulator
from tests.core.fleet.simulation.ciw_fleet import CiwAnswer, simulate_with_ciw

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
    work = "50 machines, 6 spares, 3 repairmen, Weibull and lognormal times"
    yield _beside_ciw(work, fleet_of(50))
    with_shift = fleet_of(50)
    with_shift["repair"]["shifts"] = [{"start": "02:00"}]
    yield _beside_ciw("The same with a shift of 22 hours a day", with_shift)
    smallest = _seconds_per_event(50)
    for machines in (50, 1_000, 100_000, 1_000_000):
        seconds = smallest if machines == 50 else _seconds_per_event(machines)
        yield Row(
            f"One event, {machines:,} machines",
            f"{seconds * 1e9:.0f} ns",
            outcome=f"{seconds / smallest:.1f} times that of 50 machines; "
            f"the logarithm is {math.log(machines, 50):.1f} times",
        )


def _beside_ciw(work: str, fleet: dict) -> Row:
    def by_ciw(seed: int) -> CiwAnswer:
        schedule = ciw.Schedule([0, 3], [2, 24], "resume") if "shifts" in fleet["repair"] else None
        return simulate_with_ciw(fleet, 10_000, seed, schedule)

    ours, seconds = timed(lambda: simulate(Fleet(**fleet), precision=1e-9, max_events=EVENTS))
    runs = [timed(partial(by_ciw, seed), 0) for seed in range(10)]
    means = [each.answer.mean_failed for each in runs]
    error = statistics.stdev(means) / math.sqrt(len(means))
    if abs(statistics.mean(means) - ours.measures.mean_failed) > 4 * error:
        raise AssertionError(f"Ciw finds {means} failed, and we {ours.measures.mean_failed}.")
    # Failures and repairs alone, since Ciw does not count a change of shift.
    throughput, shift_changes = ours.measures.throughput, ("shifts" in fleet["repair"]) / 12
    speed = ours.events * 2 * throughput / (2 * throughput + shift_changes) / seconds
    theirs = max(each.answer.events / each.seconds for each in runs)
    return Row(
        work,
        f"{speed:,.0f} events/s",
        f"Ciw: {theirs:,.0f} events/s",
        f"{speed / theirs:.0f} times",
        f"{TIMES_CIW} times",
        speed >= TIMES_CIW * theirs,
        speed / theirs,
    )


def _seconds_per_event(machines: int) -> float:
    fleet = Fleet(**fleet_of(machines)).canonical()
    simulator = Simulator(Periods(fleet), 0, np.random.default_rng(0))
    return timed(lambda: simulator.run(None, 0, EVENTS // 2)).seconds / (EVENTS // 2)
