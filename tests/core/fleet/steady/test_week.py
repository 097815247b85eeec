"""The long run of fleets that keep hours, against dense matrices and closed forms."""

import math

import mpmath
import numpy as np
import pytest

from sparewise.core import Costs, Fleet, InvalidInputError, WorkLimitError, solve_steady
from sparewise.core.fleet.model.rules import design_of, rules_of
from sparewise.core.fleet.steady import accuracy_of, aggregation, cycle, long_run, periodic
from tests.fleets import DAY_SHIFT, WEEKDAYS, plain, random_fleet, random_week
from tests.oracle import Oracle
from tests.week_oracle import DAYS, WeekOracle, exponential

PRICES = ["operating_machine", "full_fleet_machine", "missing_machine", "downtime"]
PRICES += ["idle_repairman", "busy_repairman"]
DAYTIME = [{"start": "05:00", "end": "23:00"}]


def depot(machines=20, life=540, repairmen=2, repair_time=8, cold=4, **blocks):
    repair = {"shifts": [DAY_SHIFT]} | blocks.pop("repair", {})
    blocks = {"spares": {"cold": cold}, "operating_hours": DAYTIME, "repair": repair} | blocks
    return plain(machines, 1 / life, repairmen, 1 / repair_time, **blocks)


def close(expected):
    return None if expected is None else pytest.approx(expected, rel=1e-8, abs=1e-200)


def assert_as_oracle(fleet):
    costs = Costs(**dict.fromkeys(PRICES, 1))
    result = solve_steady(Fleet(**fleet), costs, include_state_probabilities=True)
    oracle = WeekOracle(fleet)
    measures, quantities, probabilities = oracle.steady()
    variance, mttf = measures.pop("failed_variance"), oracle.mttf()
    assert result.measures.failed_variance == pytest.approx(variance, rel=1e-8, abs=1e-20)
    for name, expected in (measures | {"mttf": None if mttf == math.inf else mttf}).items():
        assert getattr(result.measures, name) == close(expected), name
    assert result.cost_breakdown == close(quantities)
    assert result.state_probabilities == close(probabilities)
    return result.measures


def test_the_oracle_agrees_with_mpmath():
    fleet = random_fleet(3, decades=3)
    expected = np.array(mpmath.expm(Oracle(fleet).generator() * 8).tolist(), float)
    end, _ = exponential(WeekOracle(fleet).rates((True, fleet["repair"]["repairmen"], 1), False), 8)
    np.testing.assert_allclose(end, expected, rtol=1e-11, atol=1e-100)


@pytest.mark.parametrize("seed", range(12))
def test_every_feature(seed):
    assert_as_oracle(random_week(seed, decades=1 + seed % 3, grown=10 * (seed % 2)))


@pytest.mark.parametrize("seed", range(20))
def test_states_that_are_never_reached_or_never_left(seed):
    assert_as_oracle(random_week(seed, edgy=True, grown=8 * (seed % 2)))


HARD = {
    "a backlog of centuries": depot(30, 1e7, 1, 1e5),
    "repairs in a second": depot(15, repair_time=1 / 3600),
    "a call-out that takes seconds": depot(12, repair={"extra": [{"rate": 360}]}),
    "two regimes": depot(25, 5000, 2, 8, 12, failure={"short_rate": 0.05}),
    "two fates": plain(
        2,
        repairmen=0,
        spares={"cold": 2, "switch_failure_probability": 0.5},
        impatience={"short_join_probability": 0},
        operating_hours=DAYTIME,
    ),
    "repairs only while the machines rest": depot(
        operating_hours=[{"start": "16:00", "end": "08:00"}]
    ),
    "a minute a week": depot(operating_hours=[{"days": ["sun"], "start": "23:59"}], life=0.1),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_fleets(name):
    assert_as_oracle(HARD[name])


def test_a_very_reliable_fleet():
    measures = assert_as_oracle(depot(5, 50_000, cold=20))
    assert measures.mttf > 1e50
    assert measures.unavailability < 1e-50


@pytest.mark.parametrize("short_rate", [1 / 300, 1 / 100])
def test_blocks_of_several_states(monkeypatch, short_rate):
    monkeypatch.setattr(periodic, "_MOST_PASSES", 0)
    monkeypatch.setattr(aggregation, "_USUAL_ROUNDS", 0)
    assert_as_oracle(depot(30, 300, 4, cold=10, failure={"short_rate": short_rate}))


def test_a_thousand_machines_with_a_repairman_each_are_independent():
    one = WeekOracle(depot(1, repairmen=1, cold=0)).steady()[0]
    measures = solve_steady(Fleet(**depot(1000, repairmen=1000, cold=0))).measures
    for name in "mean_failed", "mean_operating", "throughput":
        assert getattr(measures, name) == close(1000 * one[name])


def test_probabilities_keep_their_digits_down_to_1e_270():
    fleet = depot(5, 5e6, cold=60)
    found = solve_steady(Fleet(**fleet), include_state_probabilities=True).state_probabilities
    expected = WeekOracle(fleet).steady()[2]
    assert min(expected) < 1e-280
    assert found == pytest.approx(expected, rel=1e-8, abs=1e-278)


@pytest.mark.parametrize("spares", [60, 150])
def test_the_likelier_of_two_distant_regimes_is_found(spares):
    fleet = plain(300, 1 / 540, 6, 1 / 8, spares={"cold": spares}, failure={"short_rate": 1 / 250})
    nearly_always = [{"days": DAYS[:6]}, {"days": ["sun"], "end": "23:59"}]
    found = solve_steady(Fleet(**fleet, operating_hours=nearly_always)).measures
    expected = solve_steady(Fleet(**fleet)).measures
    assert min(expected.availability, expected.unavailability) < 1e-3
    for name in "availability", "unavailability":
        assert getattr(found, name) == pytest.approx(getattr(expected, name), rel=0.05, abs=0)


def test_regimes_with_too_little_between_them_for_a_double(monkeypatch):
    monkeypatch.setattr(aggregation, "_USUAL_ROUNDS", 0)
    fleet = plain(300, 1e-6, 1, 0.1, spares={"cold": 135}, failure={"short_rate": 2e-3})
    nearly_always = [{"days": DAYS[:6]}, {"days": ["sun"], "end": "23:59"}]
    found, expected = (
        solve_steady(Fleet(**fleet, operating_hours=hours), include_state_probabilities=True)
        for hours in (nearly_always, None)
    )
    assert expected.state_probabilities[135] == 0 < 1e-260 < expected.measures.unavailability
    assert found.measures.unavailability == pytest.approx(
        expected.measures.unavailability, rel=0.1, abs=0
    )


def test_outages_too_rare_to_time_are_null_with_a_reason():
    result = solve_steady(Fleet(**depot(5, 50_000, cold=150)))
    assert result.measures.availability == 1
    assert result.measures.mttf is result.measures.log10_mttf is None
    assert [(each.code, each.values["measures"]) for each in result.warnings] == [
        ("too_large", ["mean_up_time", "mttf"]),
        ("undefined", ["mean_down_time"]),
    ]


@pytest.mark.parametrize("seed", range(10))
def test_a_week_that_is_always_on_gives_the_plain_digits(seed):
    fleet, costs = random_fleet(seed, edgy=seed > 5), Costs(**dict.fromkeys(PRICES, 3))
    halves = [{"start": "06:00", "end": "18:00"}, {"start": "18:00", "end": "06:00"}]
    always = fleet | {"operating_hours": [{}], "repair": fleet["repair"] | {"shifts": halves}}
    assert solve_steady(Fleet(**always), costs) == solve_steady(Fleet(**fleet), costs)


def test_pay_alone_may_change_through_the_week():
    shifts = [{"days": WEEKDAYS}, {"days": ["sat", "sun"], "pay_factor": 2}]
    assert_as_oracle(plain(repair={"shifts": shifts}))


def test_the_unit_of_time_changes_no_share():
    fleet = depot(failure={"unit": "hour"}, repair={"unit": "hour"})
    hours, months = (solve_steady(Fleet(**fleet, time_unit=u)).measures for u in ("hour", "month"))
    assert months.unavailability == close(hours.unavailability)
    assert months.mttf * 730 == close(hours.mttf)


@pytest.mark.parametrize("fleet", [random_week(1), plain()], ids=["week", "plain"])
def test_the_hours_of_the_week(fleet):
    week, oracle = solve_steady(Fleet(**fleet), include_week=True).week, WeekOracle(fleet)
    assert [point.hour for point in week] == list(range(168))
    start, ends = oracle.start(), np.cumsum([round(hours * 60) for hours, _ in oracle.periods])
    for point in week[::11]:
        p = start @ oracle.until(point.hour)[0]
        kind = oracle.periods[ends.searchsorted(point.hour * 60, "right")][1]
        assert (point.operating, point.repairmen_on_duty) == kind[:2]
        assert point.availability == close(p[: oracle.down].sum())
        assert point.mean_failed == close(p @ range(len(p)))
        assert point.mean_waiting == close(p @ [*map(oracle.chain(kind).waiting, range(len(p)))])


@pytest.mark.parametrize("repairmen", [5, 9, 10, 11, 13, 20])
def test_less_accuracy_keeps_its_tolerance_in_all_but_the_rarest_states(repairmen):
    """It takes 9.3 repairmen to keep up."""
    fleet = Fleet(**depot(200, repairmen=repairmen, cold=40)).canonical()
    question = rules_of(fleet), design_of(fleet), fleet.week()
    found = long_run(*question, accuracy_of(0.001, 1e-6)).probabilities
    assert found == pytest.approx(long_run(*question).probabilities, rel=0.001, abs=1e-9)
    assert not found.all()


def test_intervals_follow_the_week():
    result = solve_steady(Fleet(**depot(8, cold=2, failure={"sample_size": 40})))
    low, high = (  # The 2.5% and 97.5% points of a chi-square with 80 degrees of freedom.
        WeekOracle(depot(8, 540 * 80 / point, cold=2)).steady()[0]["unavailability"]
        for point in (57.153, 106.629)
    )
    interval = result.intervals.unavailability
    assert (interval.low, interval.high) == pytest.approx((low, high), rel=0.01)


MANY_CREWS = [
    {
        "start": f"{hour:02}:{minute}",
        "end": f"{23 - hour}:{minute}",
        "pay_factor": hour,
        "days": days,
        "repairmen": count,
    }
    for count, (hour, minute, days) in enumerate(
        (hour, minute, days)
        for hour in range(12)
        for minute, days in [("00", WEEKDAYS), ("20", ["mon", "sat"]), ("40", ["tue", "sun"])]
    )
]


@pytest.mark.parametrize(
    ("fleet", "kind", "path"),
    [
        (depot(repair={"at_shift_end": "finish"}), InvalidInputError, ("repair", "at_shift_end")),
        (depot(19_997), WorkLimitError, ()),
        (depot(repair_time=1e-10), WorkLimitError, ()),
        (depot(19_000, repair={"shifts": MANY_CREWS}), WorkLimitError, ("repair", "shifts")),
        (
            depot(19_000, 50, 9_000, failure={"sample_size": 9}, repair={"sample_size": 9}),
            WorkLimitError,
            ("failure", "sample_size"),
        ),
    ],
)
def test_refusals_come_before_any_work(monkeypatch, fleet, kind, path):
    monkeypatch.delattr(cycle.Cycle, "carry")
    with pytest.raises(kind) as refusal:
        solve_steady(Fleet(**fleet))
    assert refusal.value.path == ("fleet", *path)


def test_the_work_limit(monkeypatch):
    monkeypatch.setattr(cycle, "WORK_LIMIT", 100_000)
    with pytest.raises(WorkLimitError, match="work limit of 100,000"):
        solve_steady(Fleet(**depot()))
