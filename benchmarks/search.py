"""Searches: a grid and open ranges beside a NumPy loop, a rota, and a week with confidence."""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row, as_long_as, duration, timed, versus
from sparewise.core import (
    Constraints,
    Costs,
    Failure,
    Fleet,
    Range,
    Repair,
    Search,
    Shift,
    ShiftRange,
    Span,
    Spares,
    optimize,
    solve_steady,
)
from sparewise.core.fleet.search import Optimization, OptimizationPlan
from sparewise.service.routes.jobs import SMALL_WORK_SECONDS

MACHINES, FAILURE_RATE = 1_000, 0.05
CREWS, STOCKS = range(1, 101), range(200)
MISSING, SPARE, WAGE = 500, 20, 80
GRID = Search(repairmen=Range(max=CREWS[-1]), cold_spares=Range(max=STOCKS[-1]))
OPEN = Search(repairmen=Range(), cold_spares=Range())
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def run() -> Iterator[Row]:
    """The NumPy loop tries all 20,000 designs on one core. All must find the same optimum."""
    peer = timed(_numpy_loop, 4)
    for work, search, target in (
        ("20,000 designs and their frontier, 1,000 machines", GRID, 20),
        ("Open ranges, the same fleet", OPEN, 30),
    ):
        ours = timed(lambda search=search: _sparewise(search))
        assert ours.answer[1:] == peer.answer[1:]
        assert math.isclose(ours.answer[0], peer.answer[0], rel_tol=1e-9)
        yield versus(work, ours.seconds, "NumPy loop", peer.seconds, target)
    yield _rota()
    yield _week_with_confidence()


def _sparewise(search: Search) -> tuple[float, int, int]:
    fleet = Fleet(
        machines=MACHINES, failure=Failure(rate=FAILURE_RATE), repair=Repair(repairmen=1, rate=1)
    )
    costs = Costs(
        missing_machine=MISSING, cold_spare_owned=SPARE, idle_repairman=WAGE, busy_repairman=WAGE
    )
    best = optimize(fleet, search, costs).scenarios[0].best
    assert best is not None
    return best.cost, best.repairmen, best.cold_spares


def _rota() -> Row:
    shifts = [
        Shift(name="day", days=WEEKDAYS, start="07:00", end="15:00"),
        Shift(name="night", days=WEEKDAYS, start="22:00", end="06:00", pay_factor=1.2),
        Shift(name="weekend", days=["sat", "sun"], start="08:00", end="16:00", pay_factor=1.5),
    ]
    ranges = [ShiftRange(name="day", min=1, max=4)]
    ranges += [ShiftRange(name=name, max=2) for name in ("night", "weekend")]
    asked = {
        "fleet": Fleet(
            machines=18,
            operating_hours=[Span(start="05:00", end="23:00")],
            failure=Failure(mean_time=420),
            repair=Repair(repairmen=1, mean_time=7, shifts=shifts),
        ),
        "search": Search(cold_spares=Range(max=10), shifts=ranges),
        "costs": Costs(cold_spare_owned=22, idle_repairman=55, busy_repairman=55),
        "constraints": Constraints(min_availability=0.97),
    }
    is_small = OptimizationPlan(Optimization(**asked)).seconds <= SMALL_WORK_SECONDS
    return Row(
        "A rota of three shifts, 396 designs",
        duration(timed(lambda: optimize(**asked)).seconds),
        outcome="within the request" if is_small else "in the background",
        target="within the request",
        met=is_small,
    )


def _week_with_confidence() -> Row:
    def depot(repairmen: int, spares: int, sample_size: int | None) -> Fleet:
        shifts = [Shift(days=WEEKDAYS, start="07:00", end="15:00")]
        return Fleet(
            machines=60,
            spares=Spares(cold=spares),
            operating_hours=[Span(start="05:00", end="23:00")],
            failure=Failure(mean_time=900, sample_size=sample_size),
            repair=Repair(repairmen=repairmen, mean_time=8, shifts=shifts, sample_size=sample_size),
        )

    costs = Costs(cold_spare_owned=7, idle_repairman=45, busy_repairman=45)
    constraints = Constraints(min_availability=0.98, confidence=0.9)
    search = timed(lambda: optimize(depot(1, 0, 100), OPEN, costs, constraints))
    best = search.answer.scenarios[0].best
    winner = depot(best.repairmen, best.cold_spares, None)
    one = timed(lambda: solve_steady(winner, costs)).seconds
    work = "A week, open ranges and confidence, 60 machines"
    return as_long_as(work, search.seconds, "One solution of that week", one, 1_000)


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
