"""A replay beside the same in SimPy, and the time to a plan from a log with bursts."""

from collections.abc import Iterator

import numpy as np
import simpy

from benchmarks.harness import Row, as_long_as, timed, versus
from benchmarks.unsteady_logs import MACHINES, two_years
from sparewise.core import History, ReplayFleet, fit, plan, replay

REPAIRMEN, SPARES = 12, 15
FLEET = ReplayFleet(machines=1_000, spares={"cold": SPARES}, repair={"repairmen": REPAIRMEN})


def run() -> Iterator[Row]:
    """The replays must agree before their times count."""
    large, small = _history(1_000_000), _history(100_000)
    ours, tenth = timed(lambda: replay(large, FLEET)), timed(lambda: replay(small, FLEET))
    theirs = timed(lambda: _availability_by_simpy(large), budget=0)
    assert abs(ours.answer.measures.availability - theirs.answer) < 1e-9
    work = "A replay of 1,000,000 failures"
    yield versus(work, ours.seconds, "SimPy", theirs.seconds, 50)
    yield as_long_as(work, ours.seconds, "100,000 failures", tenth.seconds, 15)

    log = two_years("bursts and long repairs", np.random.default_rng(4)).first_year()
    prices = {"spare_price": 50_000, "pay": 45}
    planned = timed(lambda: plan(log, machines=MACHINES, target=0.99, **prices))
    fitted = timed(lambda: fit(log, machines=MACHINES))
    work = "From a log with bursts and long repairs to a plan"
    yield as_long_as(work, planned.seconds, "Its fit alone", fitted.seconds)


def _history(failures: int) -> History:
    rng = np.random.default_rng(0)
    failed_at = rng.exponential(0.5, failures).cumsum()
    return History(
        span=failed_at[-1],
        starts_on="2000-01-01",
        machines=FLEET.machines,
        failed_at=failed_at.tolist(),
        repair_time=rng.lognormal(1, 1, failures).tolist(),
    )


def _availability_by_simpy(history: History) -> float:
    world = simpy.Environment()
    crew = simpy.Resource(world, REPAIRMEN)
    failed, since, down = 0, 0.0, 0.0

    def count(change: int) -> None:
        nonlocal failed, since, down
        down += (world.now - since) * (failed > SPARES)
        failed, since = failed + change, world.now

    def repair(work: float):
        count(1)
        with crew.request() as turn:
            yield turn
            yield world.timeout(work)
        count(-1)

    def failures():
        for time, work in zip(history.failed_at, history.repair_time, strict=True):
            yield world.timeout(max(time - world.now, 0))
            world.process(repair(work))

    world.run(world.process(failures()))
    count(0)
    return 1 - down / history.span
