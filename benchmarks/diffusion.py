"""The refined diffusion beside the exact steady state, which it may cost 20 times at most."""

import math
from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Row, as_long_as, timed
from sparewise.core.fleet.diffusion import solve_diffusion
from sparewise.core.fleet.model.fleet import Failure, Fleet, Repair, Spares
from sparewise.core.fleet.steady.solve import solve_steady

MOST = 20


def run() -> Iterator[Row]:
    """Time usual fleets, and the dearest kind: one in which every state has weight."""
    for machines in (10, 100, 1_000, 10_000, 100_000):
        yield _row(f"{machines:,} machines", machines, machines * 12 // 100, machines // 10 + 2)
    for spares in (1_000, 10_000, 100_000):
        yield _row(f"{spares:,} spares at load 1", 100, spares, 10)


def _row(work: str, machines: int, spares: int, repairmen: int) -> Row:
    exponential = Fleet(
        machines=machines,
        spares=Spares(cold=spares),
        failure=Failure(rate=0.1),
        repair=Repair(repairmen=repairmen, rate=1),
    )
    # Shapes with many modes, so the most work for each state.
    failure = Failure(rate=0.1, scv=2, distribution="weibull")
    repair = Repair(repairmen=repairmen, rate=1, scv=2.5, distribution="lognormal")
    shaped = exponential.model_copy(update={"failure": failure, "repair": repair})
    steady = timed(partial(solve_steady, exponential), budget=1)
    refined = timed(partial(solve_diffusion, shaped), budget=1)

    exact, measures = steady.answer.measures, refined.answer.measures
    assert solve_diffusion(exponential).measures.mean_failed == exact.mean_failed
    assert math.isclose(measures.throughput, 0.1 * measures.mean_operating, rel_tol=1e-9)
    work = f"Refined diffusion, {work}"
    return as_long_as(work, refined.seconds, "Steady state", steady.seconds, MOST)
