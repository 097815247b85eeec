import random
from math import comb

import numpy as np
import pytest
from mpmath import fp

from sparewise.core.fleet.diffusion import solve_diffusion
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.simulation import simulate
from sparewise.core.fleet.steady.solve import solve_steady
from tests.fleets import plain, random_fleet
from tests.oracle import Oracle

FIXED = {"distribution": "deterministic"}
WEARING = {"distribution": "weibull", "scv": 0.15}
ERRATIC = {"distribution": "weibull", "scv": 2}
LONG_TAILED = {"distribution": "lognormal", "scv": 2.5}
SHAPES = [FIXED, WEARING, ERRATIC, LONG_TAILED, {"scv": 0.5}, {"scv": 2}]
EXTREME_SHAPES = [
    {"distribution": distribution, "scv": scv}
    for distribution in ("gamma", "lognormal", "weibull")
    for scv in (1e-6, 1000)
]


def solve(fleet):
    return solve_diffusion(Fleet(**fleet), include_state_probabilities=True)


def exact(fleet):
    return pytest.approx([float(p) for p in Oracle(fleet).steady()], rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(60))
def test_equals_the_steady_state_for_exponential_times(seed):
    fleet = random_fleet(seed, edgy=seed % 2, decades=3)
    result, steady = solve(fleet), solve_steady(Fleet(**fleet), include_state_probabilities=True)
    assert result.state_probabilities == steady.state_probabilities
    assert result.measures.model_dump().items() <= steady.measures.model_dump().items()


@pytest.mark.parametrize("life", SHAPES)
@pytest.mark.parametrize("crew", [1, 3])
def test_lifetimes_do_not_matter_with_no_spares_and_exponential_repair(life, crew):
    fleet = plain(8, 0.3, crew, failure=life)
    assert solve(fleet).state_probabilities == exact(fleet)


@pytest.mark.parametrize("life", SHAPES)
def test_spares_that_wear_like_machines_count_as_none(life):
    fleet = plain(5, 0.3, 2, failure=life | {"warm_rate": 0.3}, spares={"warm": 3})
    assert solve(fleet).state_probabilities == exact(fleet)


@pytest.mark.parametrize("life", SHAPES)
@pytest.mark.parametrize("repair", SHAPES)
def test_no_shape_matters_with_no_spares_and_a_repairman_each(life, repair):
    binomial = [comb(6, n) * 0.2**n * 0.8 ** (6 - n) for n in range(7)]
    result = solve(plain(6, 0.25, 6, failure=life, repair=repair))
    assert result.state_probabilities == pytest.approx(binomial, rel=1e-12)


@pytest.mark.parametrize("repair", SHAPES)
def test_repairs_do_not_matter_with_exponential_lifetimes_and_no_queue(repair):
    fleet = plain(4, 0.5, 7, repair=repair, spares={"cold": 3})
    assert solve(fleet).state_probabilities == exact(fleet)


def laplace(shape, s):
    if shape == FIXED:
        return fp.exp(-s)
    if shape == LONG_TAILED:
        sigma = fp.sqrt(fp.log(1 + shape["scv"]))
        return fp.quad(
            lambda z: fp.npdf(z) * fp.exp(-s * fp.exp(sigma * z - sigma**2 / 2)), [-8, 0, 8]
        )
    return (1 + s * shape["scv"]) ** (-1 / shape["scv"])


def takacs_mean_failed(machines, rate, shape):
    product = total = 1.0
    for k in range(1, machines):
        product *= 1 / laplace(shape, k * rate) - 1
        total += comb(machines - 1, k) * product
    busy = 1 - 1 / (1 + machines * rate * total)
    return machines - busy / rate


@pytest.mark.parametrize("repair", [FIXED, {"scv": 0.25}, {"scv": 2}, LONG_TAILED])
@pytest.mark.parametrize("machines", [2, 5, 30])
@pytest.mark.parametrize("load", [0.1, 0.5, 0.9, 1.5])
def test_is_close_to_takacs(repair, machines, load):
    rate = load / machines
    mean_failed = solve(plain(machines, rate, repair=repair)).measures.mean_failed
    assert mean_failed == pytest.approx(takacs_mean_failed(machines, rate, repair), rel=0.015)


@pytest.mark.parametrize("repair", [*SHAPES, {"scv": 10}])
@pytest.mark.parametrize("load", [0.3, 0.7, 0.99])
def test_a_deep_shelf_is_close_to_pollaczek_khinchine(repair, load):
    expected = load + load**2 * (1 + repair.get("scv", 0)) / (2 * (1 - load))
    fleet = plain(1, load, repair=repair, spares={"cold": 20_000})
    assert solve(fleet).measures.mean_failed == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    "fleet",
    [
        plain(20, 0.09, 2, failure=WEARING, repair=FIXED, spares={"cold": 6}),
        plain(10, 0.3, 4, failure=ERRATIC, repair={"scv": 2}, spares={"cold": 8}),
        plain(5, 0.15, failure=WEARING | {"warm_rate": 0.04}, spares={"warm": 3}),
        plain(30, 0.06, 2, repair=FIXED | {"extra": [{"rate": 1}]}, spares={"cold": 5}),
        plain(30, 0.04, 2, repair=FIXED, spares={"cold": 8, "switch_failure_probability": 0.3}),
        plain(12, 0.08, repair=FIXED, spares={"cold": 4}, impatience={"renege_rate": 0.1}),
    ],
)
def test_is_close_to_simulation_where_the_exponential_answer_is_not(fleet):
    """The bounds are the targets for nine fleets in ten. The first fleet is of the hardest kind."""
    truth = simulate(Fleet(**fleet), precision=0.005).measures
    measures = solve(fleet).measures
    assert measures.mean_failed == pytest.approx(truth.mean_failed, rel=0.04)
    assert measures.availability == pytest.approx(truth.availability, abs=0.025)
    assert abs(solve_steady(Fleet(**fleet)).measures.mean_failed / truth.mean_failed - 1) > 0.05


@pytest.mark.parametrize("halts", [True, False])
@pytest.mark.parametrize(("distribution", "error"), [("weibull", 0.01), ("gamma", 0.02)])
def test_sees_spares_fail_soon_after_they_go_in(distribution, error, halts):
    # The gamma's bound is a weakness that docs/methods/diffusion.md states.
    blocks = {"failure": {"distribution": distribution, "scv": 4}, "repair": {"scv": 0.1}}
    fleet = plain(100, 0.006, spares={"cold": 2}, halts_when_down=halts, **blocks)
    truth = simulate(Fleet(**fleet), precision=0.005).measures
    assert solve(fleet).measures.availability == pytest.approx(truth.availability, abs=error)


@pytest.mark.parametrize("decades", [1, 6, 30, 98])
def test_any_fleet_gets_a_distribution_whose_flows_balance(decades):
    for seed in range(300):
        rng, fleet = random.Random(seed), random_fleet(seed, edgy=seed % 2, decades=decades)
        fleet["failure"] |= rng.choice(SHAPES + EXTREME_SHAPES)
        fleet["repair"] |= rng.choice(SHAPES + EXTREME_SHAPES)
        result, model = solve(fleet), Oracle(fleet)
        p = result.state_probabilities
        flows = [p[n] * rate * (to - n) for n in model.states for to, rate in model.moves(n)]
        assert min(p) >= 0, seed
        assert sum(p) == pytest.approx(1, rel=1e-12), seed
        assert abs(sum(flows)) <= 1e-9 * sum(map(abs, flows)) + 1e-190, seed


@pytest.mark.parametrize(("repair", "scv"), [(FIXED, 0), (LONG_TAILED, 2.5)])
def test_a_huge_overloaded_fleet_has_the_variance_of_an_infinite_server_queue(repair, scv):
    measures = solve(plain(200_000, 0.001, 10, repair=repair)).measures
    assert measures.mean_operating == pytest.approx(10_000, rel=1e-9)
    assert measures.failed_variance == pytest.approx(10_000 * (1 + scv) / 2, rel=0.01)


@pytest.mark.parametrize("life", [{}, WEARING, ERRATIC])
@pytest.mark.parametrize("repair", [FIXED, {"scv": 2}, LONG_TAILED])
@pytest.mark.parametrize(("machines", "rate"), [(5, 0.15), (20, 0.1), (100, 0.03)])
def test_neighbouring_designs_rank_as_they_should(life, repair, machines, rate):
    def outcome(crew, cold):
        fleet = plain(machines, rate, crew, failure=life, repair=repair, spares={"cold": cold})
        measures = solve(fleet).measures
        return measures.unavailability, measures.mean_waiting

    grid = np.array([[outcome(crew, cold) for cold in range(16)] for crew in range(1, 11)])
    down, waiting = grid[..., 0], grid[..., 1]
    assert np.diff(waiting, axis=0).max() <= 0
    # With a crew far too small, a spare changes less than the method resolves.
    assert np.diff(down, axis=1).max() <= 1e-7
    # So does a repairman once hardly any unit waits, which shows most with fixed repair times.
    assert np.diff(down, axis=0).max() <= (0.003 if repair == FIXED else 1e-8)


@pytest.mark.parametrize("block", ["failure", "repair"])
@pytest.mark.parametrize("distribution", ["gamma", "lognormal", "weibull"])
def test_the_queue_grows_smoothly_with_scv(block, distribution):
    def mean_failed(scv):
        shape = {"distribution": distribution, "scv": scv}
        return solve(plain(10, 0.16, 2, spares={"cold": 6}, **{block: shape})).measures.mean_failed

    slopes = np.diff([mean_failed(step / 50) for step in range(1, 200)])
    assert (slopes > 0).all()
    assert slopes[1:] == pytest.approx(slopes[:-1], rel=0.1)


def test_the_unit_of_time_does_not_matter():
    def in_units_of(scale):
        blocks = {"failure": WEARING, "repair": LONG_TAILED, "spares": {"cold": 4}}
        return solve(plain(10, 0.15 * scale, 2, scale, **blocks)).state_probabilities

    assert in_units_of(1e-60) == pytest.approx(in_units_of(1e60), rel=1e-10)
