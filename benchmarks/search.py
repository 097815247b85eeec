"""A search of 100 crews by 200 stocks, beside a NumPy loop of the product formula."""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row, timed, versus
from sparewise.core import Costs, Failure, Fleet, Range, Repair, Search, optimize

MACHINES, FAILURE_RATE = 1_000, 0.05
CREWS, STOCKS = range(1, 101), range(200)
MISSING, SPARE, WAGE = 500, 20, 80


def run() -> Iterator[Row]:
    """Both try all 20,000 designs on one core, and must find the same optimum."""
    ours, peer = timed(_sparewise, 4), timed(_numpy_loop, 4)
    assert ours.answer[1:] == peer.answer[1:]
    assert math.isclose(ours.answer[0], peer.answer[0], rel_tol=1e-9)
    yield versus("20,000 designs, 1,000 machines", ours.seconds, "NumPy loop", peer.seconds, 5)


def _sparewise() -> tuple[float, int, int]:
    result = optimize(
        Fleet(
            machines=MACHINES,
            failure=Failure(rate=FAILURE_RATE),
            repair=Repair(repairmen=1, rate=1),
        ),
        Search(
            repairmen=Range(min=CREWS[0], max=CREWS[-1]),
            cold_spares=Range(min=STOCKS[0], max=STOCKS[-1]),
        ),
        Costs(
            missing_machine=MISSING,
            cold_spare_owned=SPARE,
            idle_repairman=WAGE,
            busy_repairman=WAGE,
        ),
    )
    best = result.scenarios[0].best
    assert best is not None
    return best.cost, best.repairmen, best.cold_spares


def _numpy_loop() -> tuple[float, int, int]:
    """In logarithms, since the plain product overflows. Like ours, it finds availability too."""
    costs, availabilities = [], []
    for repairmen in CREWS:
        for spares in STOCKS:
            n = np.arange(MACHINES + spares + 1)
            failures = np.minimum(MACHINES, MACHINES + spares - n[:-1]) * FAILURE_RATE
            logs = np.zeros(len(n))
            np.cumsum(np.log(failures / np.minimum(n[1:], repairmen)), out=logs[1:])
            p = np.exp(logs - logs.max())
            p /= p.sum()
            shortage = p[spares:] @ n[: MACHINES + 1]
            costs.append(
                (MISSING * shortage + SPARE * spares + WAGE * repairmen, repairmen, spares)
            )
            availabilities.append(p[: spares + 1].sum())
    return min(costs)
