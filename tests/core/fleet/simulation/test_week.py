"""Working weeks against the exact solver, a chain with overtime, Ciw, and sums done by hand."""

import statistics
from collections import defaultdict

import ciw
import numpy as np
import pytest
from scipy import linalg, stats

from sparewise.core import Costs, Fleet, WorkLimitError, simulate, solve_steady
from tests.core.fleet.simulation.ciw_fleet import simulate_with_ciw
from tests.core.fleet.simulation.comparison import (
    assert_covered,
    assert_near,
    errors_in_half_widths,
    said,
)
from tests.fleets import WEEKDAYS, plain, random_week

FIXED = {"distribution": "deterministic"}
DAY = {"start": "08:00", "end": "16:00"}
WORKDAY = DAY | {"days": WEEKDAYS}
COSTS = Costs(
    missing_machine=50, downtime=20, idle_repairman=8, busy_repairman=11, operating_machine=-10
)


def test_half_widths_cover_the_exact_week_95_times_in_100():
    errors = defaultdict(list)
    for seed in range(100):
        fleet = Fleet(**random_week(seed, edgy=seed % 4 == 0, decades=0.5))
        result = simulate(fleet, COSTS, seed=seed, max_events=150_000)
        for name, error in errors_in_half_widths(result, solve_steady(fleet, COSTS)):
            errors[name].append(error)
    assert set(errors) == {"cost", *result.half_widths.model_dump()}
    for found in errors.values():
        assert_covered(found)


def test_a_week_that_is_always_on_gives_the_digits_of_the_plain_fleet():
    fleet = plain(6, 0.1, 2, spares={"cold": 1}, failure={"scv": 0.4})
    always = fleet | {"operating_hours": [{}], "repair": fleet["repair"] | {"shifts": [{}]}}
    results = [simulate(Fleet(**each), COSTS, max_events=50_000) for each in (fleet, always)]
    assert results[0].measures == results[1].measures
    assert results[0].cost == results[1].cost


def test_pay_counts_in_a_week_of_one_period():
    fleet = Fleet(**plain(repair={"shifts": [{"repairmen": 3, "pay_factor": 2}]}))
    result = simulate(fleet, Costs(idle_repairman=5, busy_repairman=5), max_events=5_000)
    assert result.cost == pytest.approx(30)


@pytest.mark.parametrize("life", [1e5, 1e9])
def test_weeks_with_no_event_cost_nothing(life):
    fleet = plain(2, 1 / life, 1, 0.2, repair={"shifts": [WORKDAY]}, operating_hours=[DAY])
    result, exact = simulate(Fleet(**fleet), precision=0.02), solve_steady(Fleet(**fleet)).measures
    assert result.events < 3_000_000
    for name in ("unavailability", "mean_failed", "mean_wait", "throughput"):
        assert_near(result, name, getattr(exact, name))


def test_a_large_fleet_is_measured_over_whole_weeks():
    fleet = Fleet(**plain(3_000, 0.01, 200, 1.0, repair={"shifts": [WORKDAY]}))
    result = simulate(fleet)
    assert result.half_widths.repairman_utilization < 0.002
    assert_near(result, "mean_failed", solve_steady(fleet).measures.mean_failed)


def test_extras_that_start_in_another_order_by_day_keep_their_rates():
    extras = [{"rate": 0.02}, {"rate": 0.3, "from_failed": 1}]
    repair = {"shifts": [DAY], "extra": extras}
    fleet = Fleet(**plain(6, 0.03, 3, 0.05, spares={"cold": 3}, repair=repair))
    errors = errors_in_half_widths(simulate(fleet, COSTS), solve_steady(fleet, COSTS))
    assert max(error for _, error in errors) < 2


def with_overtime(machines, spares, life, repair, call_out, hours):
    """Solve the chain of (failed, permanent repairmen busy), with one extra from 2 failed on.

    `hours` lists the repairmen on duty and their pay factor in each hour of a cycle.
    """
    top, most = machines + spares, max(crew for crew, _ in hours)
    states = [(n, busy) for n in range(top + 1) for busy in range(min(n, most) + 1)]
    failed, busy = np.array(states).T

    def hour(crew):
        def index(n, busy):
            return states.index((n, max(busy, min(n, crew))))

        extra = (failed >= max(2, crew + 1)) & (failed > busy)
        rates, begin = np.zeros((2, len(states), len(states)))
        for i, (n, b) in enumerate(states):
            begin[i, index(n, b)] = 1
            for move, rate in (
                ((n + 1, b), min(machines, top - n) / life),
                ((n - 1, b - 1), b / repair),
                ((n - 1, b), extra[i] * call_out),
            ):
                if rate:
                    rates[i, index(*move)] += rate
        rates -= np.diag(rates.sum(axis=1))
        both = linalg.expm(np.block([[rates, np.eye(len(states))], [0 * rates, 0 * rates]]))
        after, during = np.hsplit(begin @ both[: len(states)], 2)
        return after, during, extra

    steps = [hour(crew) for crew, _ in hours]
    p = np.linalg.matrix_power(np.linalg.multi_dot([step[0] for step in steps]), 512)[0]
    sums = np.zeros(5)
    for (after, during, extra), (_, pay) in zip(steps, hours, strict=True):
        sums += [failed <= spares, busy, extra, failed - busy - extra, busy * pay] @ (p @ during)
        p = p @ after
    return sums / len(hours)


def test_overtime_follows_the_chain_that_knows_who_is_busy():
    shifts = [DAY, {"start": "16:00", "end": "20:00", "repairmen": 1, "pay_factor": 1.5}]
    repair = {
        "shifts": shifts,
        "at_shift_end": "finish",
        "extra": [{"rate": 0.05, "from_failed": 2}],
    }
    fleet = Fleet(**plain(6, 1 / 30, 3, 1 / 7, spares={"cold": 2}, repair=repair))
    hours = [(0, 1)] * 8 + [(3, 1)] * 8 + [(1, 1.5)] * 4 + [(0, 1)] * 4
    up, busy, extra, waiting, paid = with_overtime(6, 2, 30, 7, 0.05, hours)
    result = simulate(fleet, Costs(busy_repairman=10))
    assert_near(result, "availability", up)
    assert_near(result, "mean_busy_repairmen", busy)
    assert_near(result, "repairman_utilization", busy / (28 / 24))
    assert_near(result, "mean_busy_extra_repairmen", extra)
    assert_near(result, "mean_waiting", waiting)
    assert result.cost == pytest.approx(10 * paid, abs=2 * result.cost_half_width)


@pytest.mark.parametrize(("at_shift_end", "preemption"), [("pause", "resume"), ("finish", False)])
def test_it_agrees_with_the_schedules_of_ciw(at_shift_end, preemption):
    # Ciw lets overtime overlap a whole new crew, so no repair here outlasts a night.
    lives = {"scv": 0.5, "distribution": "weibull"}
    repair = {"scv": 0.1, "distribution": "lognormal", "shifts": [WORKDAY]}
    repair["at_shift_end"] = at_shift_end
    fleet = plain(10, 1 / 200, 2, 1 / 6, spares={"cold": 2}, failure=lives, repair=repair)
    ends = [24 * day + hour for day in range(5) for hour in (8, 16)]
    runs = [
        simulate_with_ciw(
            fleet, 80_000, seed, ciw.Schedule([0, 2] * 5 + [0], [*ends, 168], preemption)
        )
        for seed in range(8)
    ]
    result = simulate(Fleet(**fleet))
    for name in ("mean_failed", "availability"):
        found = [getattr(run, name) for run in runs]
        assert_near(result, name, statistics.mean(found), 2.36 * stats.sem(found))


@pytest.mark.parametrize("at_shift_end", ["pause", "finish"])
def test_no_wear_and_no_work_is_lost(at_shift_end):
    shifts = [WORKDAY, {"start": "12:00", "end": "22:00", "repairmen": 1}]
    repair = FIXED | {"shifts": shifts, "at_shift_end": at_shift_end, "extra": [{"rate": 0.07}]}
    hours = [{"start": "06:00", "end": "24:00"}]
    blocks = {"spares": {"cold": 2}, "failure": {"scv": 0.1}, "operating_hours": hours}
    found = simulate(Fleet(**plain(8, 0.03, 2, 0.19, repair=repair, **blocks))).measures
    assert found.throughput == pytest.approx(0.03 * 0.75 * found.mean_operating, rel=0.003)
    work = 0.19 * found.mean_busy_repairmen + 0.07 * found.mean_busy_extra_repairmen
    assert found.throughput == pytest.approx(work, rel=3e-4)


@pytest.mark.parametrize("at_shift_end", ["pause", "finish"])
@pytest.mark.parametrize("time_unit", ["hour", "year"])
def test_fixed_repairs_that_just_fill_a_shift_end_with_it(at_shift_end, time_unit):
    # With a backlog, each of 2 repairmen does 3 repairs a day: none is left over or begun late.
    repair = FIXED | {"unit": "hour", "shifts": [DAY], "at_shift_end": at_shift_end}
    fleet = plain(40, 1.0, 2, 3 / 8, failure={"unit": "hour"}, repair=repair, time_unit=time_unit)
    result = simulate(Fleet(**fleet), max_events=100_000, times=[0])
    per_day = result.measures.throughput * 24 / {"hour": 1, "year": 8760}[time_unit]
    assert (per_day, result.measures.repairman_utilization) == pytest.approx((6, 1))


def test_a_repair_that_ends_with_its_shift_does_not_wait_for_the_next():
    repair = FIXED | {"shifts": [DAY]}
    fleet = Fleet(**plain(6, 1e-9, 2, 3 / 8, repair=repair))
    result = simulate(fleet, initial_failed=6, times=[15.99, 16, 16.01], max_events=20_000)
    assert [point.mean_failed for point in result.points] == [2, 0, 0]


def test_a_fleet_with_hours_and_no_repair_ends_with_every_unit_failed():
    fleet = Fleet(
        machines=3, failure={"rate": 1e-4}, repair={"repairmen": 0}, operating_hours=[DAY]
    )
    result = simulate(fleet)
    assert (result.measures.mean_failed, result.measures.availability) == pytest.approx((3, 0))
    assert not said(result, "not_settled")


def test_too_few_events_for_some_weeks_are_warned_of():
    fleet = Fleet(**plain(50, 1.0, 5, 20.0, operating_hours=[WORKDAY]))
    assert said(simulate(fleet, max_events=20_000), "not_settled")["max_events"] > 20_000


def test_a_week_too_large_for_its_tables_is_refused():
    with pytest.raises(WorkLimitError, match="at most 1,333,333"):
        simulate(Fleet(**plain(1_500_000, operating_hours=[DAY])))


@pytest.mark.parametrize(("at_shift_end", "share"), [("pause", 0.93287), ("finish", 0.97437)])
def test_overtime_keeps_more_machines_running(at_shift_end, share):
    # The first share is exact. The second is from long runs of Ciw, with a half-width of 0.0004.
    repair = {"shifts": [WORKDAY], "at_shift_end": at_shift_end}
    result = simulate(Fleet(**plain(10, 1 / 200, 2, 1 / 6, spares={"cold": 2}, repair=repair)))
    assert_near(result, "operating_share", share, 0.0004 * (at_shift_end == "finish"))
