"""The steady and transient solvers beside SciPy and Storm.

Sparewise is timed from a request's dict to the whole result: validation, every measure, and over
time reliability too. The peers give availability alone. The solver alone leaves out the validation,
the time to the first outage and the records of the result.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks import solver_peers as peers
from benchmarks.harness import Row, Timed, duration, peak_megabytes, timed, versus
from benchmarks.solver_peers import TIMES, Plant
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.model.rules import design_of, rules_of
from sparewise.core.fleet.steady import long_run, solve_steady
from sparewise.core.fleet.transient import solve_transient

SIZES, TIMES_SPSOLVE = (1_000, 10_000), 15
MOST_MEGABYTES = 300
AGREEMENT = 1e-5
"""Storm and the integrator are asked for about six digits."""


def run() -> Iterator[Row]:
    """Time both solvers at two sizes, then measure memory in fresh processes."""
    for machines in SIZES:
        yield from _steady_rows(Plant(machines))
    for machines in SIZES:
        yield from _transient_rows(Plant(machines))
    yield from _large_rows()


def steady(plant: Plant) -> float:
    """Return the long-run availability."""
    return solve_steady(Fleet(**plant.fleet)).measures.availability


def over_time(plant: Plant, horizon: float = TIMES[-1]) -> list[float]:
    """Return the availability at evenly spaced times."""
    times = np.linspace(0, horizon, len(TIMES)).tolist()
    return [point.availability for point in solve_transient(Fleet(**plant.fleet), times).points]


def _steady_rows(plant: Plant) -> Iterator[Row]:
    work, ours = f"Steady state, {plant.machines:,} machines", timed(lambda: steady(plant))
    fleet, spsolve = Fleet(**plant.fleet).canonical(), timed(lambda: peers.by_spsolve(plant))
    rules, design = rules_of(fleet), design_of(fleet)
    alone = timed(lambda: long_run(rules, design).means.availability)
    yield _beside(work, ours, "SciPy spsolve", spsolve, None)
    yield _beside(f"{work}, the solver alone", alone, "SciPy spsolve", spsolve, TIMES_SPSOLVE)
    yield _beside(work, ours, "Storm", timed(lambda: peers.by_storm(plant)), 100)
    direct = timed(lambda: peers.by_storm(plant, direct=True))
    yield _beside(work, ours, "Storm with sparse LU", direct, 100)


def _transient_rows(plant: Plant) -> Iterator[Row]:
    work, ours = f"101 times, {plant.machines:,} machines", timed(lambda: over_time(plant))
    exponential = timed(lambda: peers.by_expm_multiply(plant))
    yield _beside(work, ours, "SciPy expm_multiply", exponential, 30)
    yield _beside(
        work,
        ours,
        "SciPy BDF",
        timed(lambda: peers.by_bdf(plant)),
        25 if plant.machines == 1_000 else 3,
    )
    last = timed(lambda: peers.by_storm(plant, TIMES[-1]))
    yield _beside(work, Timed(ours.answer[-1], ours.seconds), "Storm, one time", last, 1)


def _beside(work: str, ours: Timed, peer: str, theirs: Timed, target: float | None) -> Row:
    np.testing.assert_allclose(theirs.answer, ours.answer, rtol=AGREEMENT, err_msg=peer)
    return versus(work, ours.seconds, peer, theirs.seconds, target)


def _large_rows() -> Iterator[Row]:
    million, large = Plant(892_858), Plant(89_286)  # With their spares, 1,000,000 and 100,000.
    yield Row("Steady state, 1,000,000 units", duration(timed(lambda: steady(million)).seconds))
    for horizon in (1e9, 1e100):
        seconds = timed(lambda horizon=horizon: over_time(large, horizon)).seconds
        yield Row(f"101 times up to {horizon:g}, 100,000 units", duration(seconds))

    plant = Plant(10_000)
    for work, ours, peer, theirs in [
        ("steady state", f"steady({plant})", "SciPy spsolve", f"by_spsolve({plant})"),
        ("steady state", f"steady({plant})", "Storm", f"by_storm({plant}, direct=True)"),
        ("101 times", f"over_time({plant})", "SciPy BDF", f"by_bdf({plant})"),
    ]:
        yield Row(
            f"Peak memory, {work}, {plant.machines:,} machines",
            f"{_peak('solvers', ours):.0f} MB",
            f"{peer}: {_peak('solver_peers', theirs):.0f} MB",
        )
    peak = _peak("solvers", f"steady({million})")
    yield Row(
        "Peak memory, steady state, 1,000,000 units",
        f"{peak:.0f} MB",
        target=f"under {MOST_MEGABYTES} MB",
        met=peak < MOST_MEGABYTES,
    )
    peak = _peak("solvers", f"over_time({large}, 1e9)")
    yield Row("Peak memory, 101 times, 100,000 units", f"{peak:.0f} MB")


def _peak(module: str, call: str) -> float:
    """Count the whole process: Python, the libraries and the compiled code."""
    return peak_megabytes(f"from benchmarks.{module} import *\n{call}")
