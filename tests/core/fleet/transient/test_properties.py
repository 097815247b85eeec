"""Laws that hold for every fleet, and the trends of the 2004 paper."""

from itertools import pairwise

import numpy as np
import pytest

from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.steady.solve import solve_steady
from tests.core.fleet.transient.cases import random_question
from tests.core.fleet.transient.references import solve
from tests.fleets import plain, random_fleet

PROBABILITIES = (
    "availability",
    "unavailability",
    "reliability",
    "unreliability",
    "interval_availability",
    "repair_busy_probability",
)


@pytest.mark.parametrize("seed", range(60))
def test_probabilities_obey_their_laws_exactly(seed):
    fleet, _, start = random_question(seed, size=1 + seed % 3 * 10)
    points = solve(fleet, [0, *np.geomspace(1e-9, 1e20, 60)], start, states=True).points
    for point in points:
        assert all(0 <= getattr(point, name) <= 1 for name in PROBABILITIES)
        assert 0 <= min(point.state_probabilities) <= max(point.state_probabilities) <= 1
        assert point.reliability <= point.availability
        assert point.unreliability >= point.unavailability
        assert point.mean_operating <= fleet["machines"]
        assert sum(point.state_probabilities) == pytest.approx(1, abs=1e-14)
        assert point.availability + point.unavailability == pytest.approx(1, abs=1e-15)
        assert point.reliability + point.unreliability == pytest.approx(1, abs=1e-9)
    assert all(early.reliability >= late.reliability for early, late in pairwise(points))


@pytest.mark.parametrize("seed", range(60))
def test_long_times_reach_the_steady_state(seed):
    assert_settles(random_fleet(seed, edgy=seed % 2, decades=2), 1e100)


def test_a_hundred_thousand_units_with_every_feature_reach_the_steady_state():
    fleet = plain(
        88_000,
        0.01,
        900,
        min_operating=87_990,
        halts_when_down=True,
        failure={"warm_rate": 0.001, "short_rate": 0.012},
        repair={"busy_rate": 1.1, "short_rate": 1.2, "extra": [{"rate": 2.0, "from_failed": 950}]},
        spares={"warm": 6_000, "cold": 6_000, "switch_failure_probability": 0.1},
        impatience={"join_probability": 0.9, "renege_rate": 0.01},
        common_cause={"rate": 1e-12, "effect": "system"},
    )
    assert_settles(fleet, 1e12)


def assert_settles(fleet, time):
    [point] = solve(fleet, [time], states=True).points
    steady = solve_steady(Fleet(**fleet), include_state_probabilities=True)
    np.testing.assert_allclose(point.state_probabilities, steady.state_probabilities, 1e-6, 1e-36)
    for name in ("availability", "unavailability", "mean_failed", "mean_operating"):
        assert getattr(point, name) == pytest.approx(getattr(steady.measures, name), 1e-6, 1e-36)
    assert point.interval_availability == pytest.approx(point.availability, 1e-6, 1e-36)


@pytest.mark.parametrize("seed", range(30))
def test_reliability_integrates_to_the_mttf(seed):
    fleet = random_fleet(seed, decades=2)
    start = min(seed % 3, sum(fleet["spares"].get(kind, 0) for kind in ("warm", "cold")))
    mttf = solve(fleet, [0], start).mttf
    spacing = 0.2  # In the logarithm of time, where the trapezoid rule is all but exact.
    points = solve(fleet, mttf * np.exp(np.arange(-25, 25, spacing)), start).points
    area = spacing * sum(point.reliability * point.time for point in points)
    assert area == pytest.approx(mttf, rel=1e-7)


def test_a_point_does_not_depend_on_the_other_times():
    fleet = plain(300, 0.1, 32, spares={"cold": 36})
    [alone] = solve(fleet, [0.7]).points
    among = solve(fleet, [0.7, 1e-30, 1e30]).points[0]
    assert alone.model_dump() == pytest.approx(among.model_dump(), rel=1e-7, abs=0)


def paper_2004(machines=6, rate=0.3, warm=0.05, repair=1.0, extra=1.4):
    fleet = plain(
        machines,
        rate,
        1,
        repair,
        min_operating=machines - 3,
        halts_when_down=True,
        failure={"warm_rate": warm, "rates_by_shortage": [rate * x for x in (1, 1.2, 1.4)]},
        repair={"extra": [{"rate": extra}]},
        spares={"warm": 2, "cold": 1},
    )
    points = solve(fleet, [5, 10, 25, 45, 1_000]).points
    return np.array([[point.availability, point.reliability] for point in points])


@pytest.mark.parametrize(
    "worse", [{"rate": 0.35}, {"warm": 0.06}, {"machines": 7}, {"repair": 0.9}, {"extra": 1.2}]
)
def test_the_2004_trends(worse):
    assert (paper_2004(**worse) < paper_2004()).all()


def test_in_2004_availability_levels_off_while_reliability_vanishes():
    *_, (settling, _), (settled, reliability) = paper_2004()
    assert settled == pytest.approx(settling, rel=1e-6)
    assert settled > 0.9
    assert reliability < 1e-30
