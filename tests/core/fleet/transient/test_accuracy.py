"""Every field against an independent answer, to the promised relative error."""

import math

import numpy as np
import pytest
from scipy.special import ive
from scipy.stats import poisson

from sparewise.core.fleet.model.chain import chain_of
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.transient import integration, unreliability_at
from tests.core.fleet.transient.cases import HARD, random_question
from tests.core.fleet.transient.references import (
    by_binomial,
    by_mpmath,
    by_squaring,
    solve,
    worst_error,
)
from tests.fleets import plain

PROMISED = 1e-6


def close_to(value):
    return pytest.approx(value, rel=PROMISED, abs=1e-36)


def check(reference, fleet, times, start):
    expected = [reference(fleet, time, start) for time in times]
    assert worst_error(solve(fleet, times, start, states=True).points, expected) < PROMISED
    return expected


@pytest.mark.parametrize("seed", range(8))
def test_small_fleets_and_the_quicker_reference_agree_with_mpmath(seed):
    fleet, times, start = random_question(seed)
    [exact] = check(by_mpmath, fleet, times[:1], start)
    for name, value in by_squaring(fleet, times[0], start).items():
        assert value == pytest.approx(exact[name], rel=1e-11, abs=1e-50)


@pytest.mark.parametrize("seed", range(200))
def test_small_fleets_with_rates_up_to_twelve_decades_apart(seed):
    check(by_squaring, *random_question(seed))


@pytest.mark.parametrize("seed", range(30))
def test_small_fleets_with_rates_a_hundred_decades_apart(seed):
    check(by_squaring, *random_question(seed, decades=[50]))


@pytest.mark.parametrize("seed", range(30))
def test_fleets_wider_than_the_window_of_mass(seed):
    check(by_squaring, *random_question(seed, size=15))


@pytest.mark.parametrize("seed", range(40))
def test_long_steps_wherever_they_can_be_tried(seed, monkeypatch):
    monkeypatch.setattr(integration, "_WORK_BEFORE_LONG_STEP", 0)
    monkeypatch.setattr(integration, "_OPENING_STATES", 0)
    fleet, times, start = random_question(seed, size=1 + 9 * (seed % 2))
    check(by_squaring, fleet | {"common_cause": {"rate": 0}}, times, start)


@pytest.mark.parametrize("name", HARD)
def test_hard_fleets(name):
    check(by_squaring, *HARD[name])


@pytest.mark.parametrize(
    ("machines", "failure_rate", "repairmen", "start"),
    [
        (3_000, 1e-12, 3_000, 3_000),
        (3_000, 1.0, 0, 0),
        (100_000, 1e-12, 100_000, 0),
        (100_000, 0.1, 100_000, 0),
    ],
)
def test_independent_machines_are_binomial(machines, failure_rate, repairmen, start):
    fleet = plain(machines, failure_rate, repairmen, min_operating=machines * 11 // 12)
    check(by_binomial, fleet, [1e-7, 0.01, 1, 2, 2.2, 2.5, 10, 40, 1e9], start)


def test_a_queue_at_load_one_follows_the_bessel_functions():
    times, failed = [1, 1e3, 1e6], np.arange(50_002)
    points = solve(plain(1, 1.0, spares={"cold": 50_000}), times, states=True).points
    exact = [{"state_probabilities": ive(failed, 2 * t) + ive(failed + 1, 2 * t)} for t in times]
    assert worst_error(points, exact) < PROMISED


def test_a_large_stock_with_no_repair_runs_out_by_poisson():
    fleet, times = plain(1, 1.0, 0, spares={"cold": 5_000}), [4_250, 4_800, 5_300, 5_800]
    for point in solve(fleet, times).points:
        assert point.unreliability == close_to(poisson.sf(5_000, point.time))
        assert point.reliability == close_to(poisson.cdf(5_000, point.time))


def test_shocks_to_a_large_fleet():
    machines, failure, shocks = 20_000, 0.01, 1e-3
    fleet = plain(machines, failure, machines, min_operating=machines // 2)
    fleet["common_cause"] = {"rate": shocks, "effect": "system"}
    pace = failure + shocks + 1
    for point in solve(fleet, [1e-3, 0.5, 3, 6e4, 1e9]).points:
        share = (failure + shocks) / pace * -math.expm1(-pace * point.time)
        assert point.mean_failed == close_to(machines * share)
        assert point.reliability == close_to(math.exp(-shocks * point.time))
        assert point.unreliability == close_to(-math.expm1(-shocks * point.time))


def test_a_large_reliable_fleet_fails_at_a_constant_rate():
    fleet = plain(10_000, 0.05, 600, spares={"cold": 1_200})
    mttf = solve(fleet, [0]).mttf
    assert mttf > 1e45
    for point in solve(fleet, [1e-29 * mttf, 1e-9 * mttf, mttf, 65 * mttf]).points:
        assert point.unreliability == close_to(-math.expm1(-point.time / mttf))
        assert point.reliability == close_to(math.exp(-point.time / mttf))


def test_a_pair_over_a_billion_repair_times():
    first, last = solve(plain(2, 1e-5, min_operating=1), [1e-3, 1e9]).points
    assert first.unreliability == close_to(9.99666739988335e-17)
    assert first.unavailability == close_to(9.9933357327501e-17)
    assert last.reliability == close_to(0.81873566546086)
    assert last.unavailability == close_to(1.9999600004e-10)


@pytest.mark.parametrize("rate", [1e-100, 1.0, 1e100])
def test_one_machine_at_the_ends_of_the_range(rate):
    times = [5e-324, 1e-200, 1e-125, 1e-100, 1e-25, 1.0, 1e75, 1e100]
    for point in solve(plain(1, rate, 1, rate), times).points:
        x = rate * point.time
        assert point.unavailability == close_to(-math.expm1(-2 * x) / 2)
        assert point.unreliability == close_to(-math.expm1(-x))
        assert point.interval_availability == close_to(0.5 - math.expm1(-2 * x) / x / 4 if x else 1)


@pytest.mark.parametrize("seed", range(60))
def test_unreliability_at(seed):
    fleet, times, _ = random_question(seed, size=1 if seed % 4 else 10)
    chain = chain_of(Fleet(**fleet).canonical())
    assert unreliability_at(chain, 0) == (0, 1)
    for time in times:
        exact = by_squaring(fleet, time)
        assert unreliability_at(chain, time) == close_to(
            (exact["unreliability"], exact["reliability"])
        )
