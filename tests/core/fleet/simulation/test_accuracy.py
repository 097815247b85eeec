"""Simulated answers against exact results, laws that hold for any shape, and other simulators."""

import math
from collections import defaultdict

import pytest
from scipy import stats

from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.simulation import simulate
from sparewise.core.fleet.steady.solve import solve_steady
from tests.core.fleet.simulation.comparison import (
    assert_covered,
    assert_near,
    errors_in_half_widths,
)
from tests.fleets import plain, random_fleet

FIXED = {"distribution": "deterministic"}
GAMMA = {"scv": 0.3, "distribution": "gamma"}
LOGNORMAL = {"scv": 2, "distribution": "lognormal"}
WEIBULL = {"scv": 0.5, "distribution": "weibull"}
COSTS = Costs(missing_machine=50, idle_repairman=8, per_repair=3, operating_machine=-10)


def test_half_widths_cover_the_exact_answer_95_times_in_100():
    errors = defaultdict(list)
    for seed in range(300):
        fleet = Fleet(**random_fleet(seed, edgy=seed % 4 == 0, decades=0.5))
        result = simulate(fleet, COSTS, seed=seed, max_events=100_000)
        for name, error in errors_in_half_widths(result, solve_steady(fleet, COSTS)):
            errors[name].append(error)
    assert set(errors) == {"cost", *result.half_widths.model_dump()}
    for found in errors.values():
        assert_covered(found)


def test_stopping_at_the_precision_keeps_the_coverage(monkeypatch):
    # With no floor under the first round, it takes several looks to get there.
    monkeypatch.setattr("sparewise.core.fleet.simulation.long_run.FIRST_ROUND", 1)
    fleet = plain(6, 0.15, failure=GAMMA | {"scv": 0.05})
    exact = solve_steady(Fleet(**fleet)).measures.mean_failed  # The shape of lives is immaterial.
    results = [simulate(Fleet(**fleet), seed=seed, precision=0.02) for seed in range(200)]
    assert {result.stopped_by for result in results} == {"precision"}
    covered = sum(abs(r.measures.mean_failed - exact) <= r.half_widths.mean_failed for r in results)
    assert stats.binomtest(covered, len(results), 0.95).pvalue > 0.01


@pytest.mark.parametrize(
    ("shape", "time"),
    [
        (FIXED, None),
        (GAMMA, stats.gamma(1 / 0.3, scale=0.3)),
        (LOGNORMAL, stats.lognorm(math.sqrt(math.log(3)), scale=3**-0.5)),
        ({"scv": 5, "distribution": "weibull"}, stats.weibull_min(0.5, scale=0.5)),
    ],
)
def test_one_repairman_follows_the_formula_of_takacs(shape, time):
    machines, rate = 6, 0.15
    transform = [
        time.expect(lambda t, s=rate * i: math.exp(-s * t)) if time else math.exp(-rate * i)
        for i in range(1, machines)
    ]
    total = sum(
        math.comb(machines - 1, k) * math.prod((1 - value) / value for value in transform[:k])
        for k in range(machines)
    )
    busy = 1 - 1 / (1 + machines * rate * total)
    result = simulate(Fleet(**plain(machines, rate, repair=shape)))
    assert_near(result, "repairman_utilization", busy)
    assert_near(result, "throughput", busy)
    assert_near(result, "mean_failed", machines - busy / rate)


@pytest.mark.parametrize("lives", [FIXED, GAMMA, LOGNORMAL, WEIBULL])
def test_with_no_spares_and_exponential_repair_the_shape_of_lives_does_not_matter(lives):
    fleet = Fleet(**plain(8, 0.2, 2, min_operating=6, failure=lives))
    result, exact = simulate(fleet), solve_steady(fleet).measures
    for name in ("mean_failed", "availability", "mean_wait", "wait_probability", "mean_up_time"):
        assert_near(result, name, getattr(exact, name))


@pytest.mark.parametrize(
    ("lives", "repairs"), [(WEIBULL, LOGNORMAL), (LOGNORMAL, FIXED), (FIXED, GAMMA)]
)
def test_with_a_repairman_each_the_number_failed_is_binomial(lives, repairs):
    result = simulate(Fleet(**plain(8, 0.25, 8, min_operating=6, failure=lives, repair=repairs)))
    failed = stats.binom(8, 0.2)
    assert_near(result, "mean_failed", failed.mean())
    assert_near(result, "failed_variance", failed.var())
    assert_near(result, "availability", failed.cdf(2))


@pytest.mark.parametrize("use_first", ["warm", "cold"])
def test_no_wear_and_no_work_is_lost(use_first):
    extras = [{"rate": 0.7, "from_failed": 3}, {"rate": 0.4}]
    fleet = plain(
        6,
        0.25,
        spares={"warm": 2, "cold": 2, "use_first": use_first},
        failure=GAMMA | {"warm_rate": 0.15},
        repair=FIXED | {"extra": extras},
        impatience={"join_probability": 0.8},
    )
    found = simulate(Fleet(**fleet)).measures
    wear = 0.25 * found.mean_operating + 0.15 * found.mean_warm_spares
    first, second = found.extra_busy_probabilities
    assert found.throughput + found.balk_rate == pytest.approx(wear, rel=0.004)
    work = found.mean_busy_repairmen + 0.7 * first + 0.4 * second
    assert found.throughput == pytest.approx(work, rel=1e-4)


def test_flows_are_what_arrivals_see_and_not_time_averages():
    # One machine, whose spare is back before it fails again unless the repair outlasts a life.
    result = simulate(Fleet(**plain(1, 0.5, spares={"cold": 1}, failure=FIXED)))
    late = math.exp(-2)
    assert_near(result, "fill_rate", 1 - late)
    assert_near(result, "wait_probability", late)
    assert_near(result, "outage_frequency", late / (2 + late))
    assert_near(result, "mean_down_time", 1)


def test_it_agrees_with_ciw():
    """The means of `simulate_with_ciw(fleet, 3_000, seed)` for seeds 0 to 15, with Ciw 3.2.7."""
    fleet = plain(8, 0.2, 2, spares={"cold": 3}, failure=WEIBULL, repair=LOGNORMAL)
    result = simulate(Fleet(**fleet))
    assert_near(result, "mean_failed", 2.53200, 0.04543)
    assert_near(result, "availability", 0.72169, 0.00871)


@pytest.mark.parametrize(
    ("fleet", "mean_failed", "availability"),
    [
        (
            plain(20, 0.135, 3, spares={"cold": 8}, repair={"scv": 0.25}),
            (5.2429, 0.026),
            (0.82618, 0.0026),
        ),
        (plain(10, 0.21, 2, spares={"cold": 3}, repair=FIXED), (3.8028, 0.0054), (0.45163, 0.0013)),
        (
            plain(
                *(100, 0.0315, 3),
                spares={"warm": 4},
                failure=WEIBULL | {"scv": 2, "warm_rate": 0.007875, "short_rate": 0.03938},
                repair=FIXED,
            ),
            (27.896, 0.12),
            (0.00080743, 0.00019),
        ),
        (
            plain(20, 0.1, 5, spares={"cold": 7}, failure=WEIBULL | {"scv": 0.15}, repair=FIXED),
            (2.0138, 0.00088),
            (0.99958, 1.8e-05),
        ),
        (
            plain(
                *(20, 0.15, 5),
                spares={"warm": 10},
                failure={"scv": 0.5, "warm_rate": 0.0375},
                repair=LOGNORMAL | {"scv": 2.5},
            ),
            (3.7457, 0.011),
            (0.97906, 0.0006),
        ),
    ],
)
def test_it_agrees_with_long_runs_of_a_separate_simulator(fleet, mean_failed, availability):
    result = simulate(Fleet(**fleet))
    assert_near(result, "mean_failed", *mean_failed)
    assert_near(result, "availability", *availability)


@pytest.mark.parametrize(
    "fleet",
    [
        plain(1_000, 0.01, 5, spares={"cold": 1_000}),
        plain(5_000, 0.01, 80, spares={"cold": 60}),
        plain(2_000, 0.01, 10, failure=WEIBULL),
    ],
    ids=["overloaded", "large", "large and worn"],
)
def test_the_start_leaves_no_trace_in_fleets_that_take_long_to_fill(fleet):
    result = simulate(Fleet(**fleet))
    assert "not_settled" not in [warning.code for warning in result.warnings]
    assert_near(result, "mean_failed", solve_steady(Fleet(**fleet)).measures.mean_failed)
