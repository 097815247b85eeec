"""Curves of fleets that keep hours, against dense matrices."""

import math

import pytest

from sparewise.core import Fleet, InvalidInputError, StartAt, solve_steady, solve_transient
from sparewise.core.fleet.model.rules import design_of, rules_of
from sparewise.core.fleet.transient import outage_by
from tests.fleets import DAY_SHIFT, plain, random_fleet, random_week
from tests.week_oracle import WeekOracle

TIMES = [0, 1e-3, 61.5, 168, 1000.25, 30_000, 1e9]


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-100)


def assert_as_oracle(fleet, start, start_at, times=TIMES):
    result = solve_transient(
        Fleet(**fleet),
        times,
        initial_failed=start,
        start_at=StartAt(**start_at),
        include_state_probabilities=True,
    )
    oracle = WeekOracle(fleet, start_at)
    for point in result.points:
        for name, expected in oracle.point(point.time, start).items():
            assert getattr(point, name) == pytest.approx(expected, rel=1e-6, abs=1e-36), name
    mttf = oracle.mttf(start)
    assert result.mttf == (None if mttf == math.inf else close(mttf))


@pytest.mark.parametrize("seed", range(24))
def test_every_feature_from_any_start(seed):
    fleet = random_week(seed, edgy=seed % 2, decades=1 + seed % 3, grown=12 * (seed % 4 == 0))
    start_at = {"day": ["wed", "sun"][seed % 2], "time": f"{seed}:30"}
    assert_as_oracle(fleet, min(seed % 5, WeekOracle(fleet).size - 1), start_at)


@pytest.mark.parametrize(
    ("life", "repair_time", "times"),
    [(1e7, 1e5, [1e6, 1e8]), (5e4, 8, [1e12, 168 * 2.0**80]), (540, 1 / 3600, TIMES)],
    ids=["slow", "reliable", "stiff"],
)
def test_hard_fleets(life, repair_time, times):
    blocks = {"spares": {"cold": 10}, "repair": {"shifts": [DAY_SHIFT]}}
    fleet = plain(10, 1 / life, 2, 1 / repair_time, **blocks)
    assert_as_oracle(fleet, 0, {"day": "fri", "time": "16:00"}, times)


def test_a_large_fleet_settles_into_its_week():
    fleet = Fleet(**plain(2000, 1 / 540, 150, 1 / 8, repair={"shifts": [DAY_SHIFT]}))
    (late,) = solve_transient(fleet, [168e9 + 30]).points
    assert late.mean_failed == close(solve_steady(fleet, include_week=True).week[30].mean_failed)


def test_before_any_operating_hour_interval_availability_is_availability():
    fleet = Fleet(**plain(operating_hours=[{"days": ["tue"]}]))
    (point,) = solve_transient(fleet, [2], initial_failed=1).points
    assert point.interval_availability == close(point.availability) == 1 - math.exp(-2)


def test_a_week_that_is_always_on_gives_the_plain_digits():
    fleet = random_fleet(2)
    always = Fleet(**fleet, operating_hours=[{}])
    found = solve_transient(always, TIMES, start_at=StartAt(day="thu"))
    assert found == solve_transient(Fleet(**fleet), TIMES)


@pytest.mark.parametrize("time", [0, 100, 8760])
def test_the_chance_of_an_outage_for_a_search(time):
    fleet, expected = Fleet(**random_week(4)).canonical(), WeekOracle(random_week(4)).point(time)
    found = outage_by(rules_of(fleet), design_of(fleet), fleet.week(), time)
    assert found == close((expected["unreliability"], expected["reliability"]))


def test_overtime_is_refused_by_name():
    fleet = Fleet(**plain(repair={"shifts": [DAY_SHIFT], "at_shift_end": "finish"}))
    with pytest.raises(InvalidInputError, match="only simulation") as refusal:
        solve_transient(fleet, [1])
    assert refusal.value.path == ("fleet", "repair", "at_shift_end")


def test_fields_that_the_curves_do_not_use_are_named():
    fleet = Fleet(**plain(1, failure={"sample_size": 5}))
    warnings = solve_transient(fleet, [1], start_at=StartAt(day="tue")).warnings
    assert [(each.code, each.path) for each in warnings] == [
        ("no_effect", "start_at"),
        ("no_effect", "fleet.failure.sample_size"),
    ]
