"""Searches: a grid and open ranges beside a NumPy loop, a rota, and a week with confidence."""

import itertools
import math
import time
from collections.abc import Iterator
from functools import partial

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
    simulate,
    solve_steady,
)
from sparewise.core.fleet.search import Optimization, OptimizationPlan
from sparewise.service.routes.jobs import SMALL_WORK_SECONDS
from tests.servers import Server

MACHINES, FAILURE_RATE = 1_000, 0.05
CREWS, STOCKS = range(1, 101), range(200)
MISSING, SPARE, WAGE = 500, 20, 80
FLEET = Fleet(
    machines=MACHINES, failure=Failure(rate=FAILURE_RATE), repair=Repair(repairmen=1, rate=1)
)
COSTS = Costs(
    missing_machine=MISSING, cold_spare_owned=SPARE, idle_repairman=WAGE, busy_repairman=WAGE
)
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
    yield _through_http(peer.seconds)
    yield _rota()
    yield from _with_confidence()


def _sparewise(search: Search) -> tuple[float, int, int]:
    best = optimize(FLEET, search, COSTS).scenarios[0].best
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


def _depot(machines: int, sample_size: int | None = 400, **shape: object) -> Fleet:
    shifts = [Shift(days=WEEKDAYS, start="07:00", end="15:00")]
    return Fleet(
        machines=machines,
        operating_hours=[Span(start="05:00", end="23:00")],
        failure=Failure(mean_time=540, sample_size=sample_size),
        repair=Repair(repairmen=1, mean_time=8, shifts=shifts, sample_size=sample_size, **shape),
    )


def _plan_and_winner(machines: int, **shape: object) -> tuple[float, Fleet]:
    """Return the seconds of a search with confidence, and its winner at known rates."""
    costs = Costs(missing_machine=50, cold_spare_owned=6, idle_repairman=48, busy_repairman=48)
    constraints = Constraints(min_availability=0.95, confidence=0.9)
    result, seconds = timed(lambda: optimize(_depot(machines, **shape), OPEN, costs, constraints))
    best, fleet = result.scenarios[0].best, _depot(machines, None, **shape)
    repair = fleet.repair.model_copy(update={"repairmen": best.repairmen})
    spares = Spares(cold=best.cold_spares)
    return seconds, fleet.model_copy(update={"repair": repair, "spares": spares})


def _with_confidence() -> Iterator[Row]:
    """A larger fleet's search should take no more solutions of its week than the smallest's."""
    most = None
    for machines in (40, 400, 1_500):
        seconds, winner = _plan_and_winner(machines)
        one = timed(partial(solve_steady, winner), 0.5).seconds
        work = f"A week, open ranges and confidence, {machines:,} machines"
        yield as_long_as(work, seconds, "One solution of that week", one, most)
        most = most or round(seconds / one)
    seconds, winner = _plan_and_winner(45, scv=2, distribution="lognormal")
    one = timed(partial(simulate, winner)).seconds
    work = "The same with lognormal repairs, 45 machines"
    yield as_long_as(work, seconds, "One simulation of the winner", one)


def _through_http(peer: float) -> Row:
    """Each request has a price of its own, so that none is answered from the cache."""
    body = {"fleet": FLEET.model_dump(), "search": GRID.model_dump()}
    prices = (COSTS.model_dump() | {"missing_machine": MISSING + n} for n in itertools.count())
    with Server(workers=0) as server:

        def ask() -> None:
            response = server.client.post("/optimize", json=body | {"costs": next(prices)})
            assert response.json()["status"] == "succeeded", response.text

        seconds = timed(ask, clock=time.perf_counter).seconds
    return versus("20,000 designs through HTTP", seconds, "NumPy loop", peer, 15)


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
