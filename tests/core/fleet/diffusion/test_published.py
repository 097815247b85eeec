import random
from itertools import pairwise

import numpy as np
import pytest
from mpmath import fp

from sparewise.core.errors import InvalidInputError
from sparewise.core.fleet.diffusion import solve_diffusion
from sparewise.core.fleet.model.fleet import Fleet
from tests.fleets import plain
from tests.oracle import Oracle

METHODS = ["reflecting", "shifted"]


def distribution(fleet, method):
    result = solve_diffusion(Fleet(**fleet), method=method, include_state_probabilities=True)
    return np.array(result.state_probabilities)


def by_quadrature(fleet, method):
    """Integrate the density as the model states it, with no closed form."""
    model = Oracle(fleet)
    failure, repair = fleet["failure"], fleet["repair"]
    ca, cs, top = failure.get("scv", 1), repair.get("scv", 1), model.top

    def rates(n):
        """Return up(x) and down(x) for x between n and n + 1."""
        cell = min(max(n, 0), top - 1)
        rate = (
            failure.get("short_rate", failure["rate"]) if cell >= model.spares else failure["rate"]
        )
        whole = float(model.repairs(max(n, 0)))

        def up(x):
            return model.operating(x) * rate + model.warm(x) * failure.get("warm_rate", 0)

        if n < 0:
            return lambda x: (up(0), 0)
        if n == top:
            return lambda x: (0, whole)
        return lambda x: (up(x), x * repair["rate"] if n < model.crew else whole)

    joints = [x / 2 for x in range(2 * top + 1)]
    if method == "shifted":
        joints = [-0.5, *joints, top + 0.5]
    masses, at_joint = np.zeros(top + 1), 1.0
    for left, right in pairwise(joints):
        acting = rates(int(left // 1))

        def variance(x, acting=acting):
            return acting(x)[0] * ca + acting(x)[1] * cs

        def shape(x, acting=acting, left=left, variance=variance):
            pull = fp.quad(lambda y: (acting(y)[0] - acting(y)[1]) / variance(y), [left, x])
            return fp.exp(2 * pull) * variance(left) / variance(x)

        masses[round((left + right) / 2)] += at_joint * fp.quad(shape, [left, right])
        at_joint *= shape(right)
    return masses / masses.sum()


def paper_fleet(seed):
    rng = random.Random(seed)

    def some(**fields):
        return {name: value for name, value in fields.items() if rng.random() < 0.6}

    machines = rng.randint(1, 4)
    extras = [{"rate": rng.uniform(0.3, 2), **some(from_failed=rng.randint(1, 5))}]
    return plain(
        machines,
        rng.uniform(0.1, 1),
        rng.randint(1, 3),
        failure={"scv": rng.uniform(0.2, 3), "warm_rate": 0.1, **some(short_rate=0.7)},
        repair={"scv": rng.uniform(0.2, 3), **some(busy_rate=1.4, extra=extras)},
        spares=some(warm=rng.randint(1, 2), cold=rng.randint(1, 2), use_first="cold"),
        **some(min_operating=rng.randint(1, machines), halts_when_down=True),
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(10))
def test_matches_a_quadrature_of_the_density(seed, method):
    fleet = paper_fleet(seed)
    assert distribution(fleet, method) == pytest.approx(by_quadrature(fleet, method), rel=1e-9)


@pytest.mark.parametrize(
    ("method", "unavailability", "mean_failed"),
    [
        ("reflecting", 0.00468387139124699, 4.4865629913915),
        ("shifted", 0.00724855611786047, 4.46797608059278),
    ],
)
def test_the_2002_model(method, unavailability, mean_failed):
    fleet = Fleet(
        machines=10,
        min_operating=4,
        halts_when_down=True,
        failure={"rate": 0.2, "warm_rate": 0.05, "short_rate": 0.25, "scv": 0.6},
        spares={"warm": 4},
        repair={"repairmen": 2, "rate": 0.9, "busy_rate": 1.1, "scv": 1.4}
        | {"extra": [{"from_failed": 7, "rate": 0.8}]},
    )
    measures = solve_diffusion(fleet, method=method).measures
    assert measures.unavailability == pytest.approx(unavailability, rel=1e-10)
    assert measures.mean_failed == pytest.approx(mean_failed, rel=1e-10)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", [1e-6, 0.05, 3])
def test_fixed_lifetimes_give_a_gamma_density(method, rate):
    """With drift `rate - x` and variance `2 x`, it is `x ** (rate - 1) * exp(-x)`: a pole at 0."""
    from scipy.special import gammainc

    fleet = plain(1, rate, 80, failure={"scv": 0}, repair={"scv": 2}, spares={"cold": 70})
    expected = np.diff(gammainc(rate, [0, 0.5, 1.5, 2.5, 3.5]))
    assert distribution(fleet, method)[:4] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", [0.2, 50])
def test_fixed_repairs_give_a_gamma_density_from_the_top(method, rate):
    """In the machines that run, `y`, it is `y ** (1 / rate - 1) * exp(-y)`."""
    from scipy.special import gammainc

    fleet = plain(80, rate, failure={"scv": 2}, repair={"scv": 0})
    expected = np.diff(gammainc(1 / rate, [0, 0.5, 1.5, 2.5, 3.5]))
    assert distribution(fleet, method)[:-5:-1] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scv", [0.002, 1, 1000])
def test_100_000_units_keep_the_digits_of_a_geometric_tail(method, scv):
    shapes = {"failure": {"scv": scv}, "repair": {"scv": scv}}
    p = distribution(plain(1, 0.999, spares={"cold": 99_999}, **shapes), method)
    decay = 2 * (0.999 - 1) / (1.999 * scv)
    far = min(int(-600 / decay), 99_000)
    assert p.sum() == pytest.approx(1, rel=1e-12)
    assert p[far] / p[2] == pytest.approx(np.exp(decay * (far - 2)), rel=1e-8, abs=0)


@pytest.mark.parametrize("method", METHODS)
def test_100_000_machines_settle_where_the_drift_vanishes(method):
    fleet = plain(100_000, 0.1, 5_000, failure={"scv": 0.5}, repair={"scv": 2})
    measures = solve_diffusion(Fleet(**fleet), method=method).measures
    assert measures.mean_operating == pytest.approx(50_000, rel=1e-9)
    assert measures.failed_variance == pytest.approx(50_000 * (0.5 + 2) / 2, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("ca", "cs"), [(0, 1), (1, 0), (1e-6, 1000), (1000, 1e-6)])
@pytest.mark.parametrize("rate", [1e-100, 1, 1e100])
@pytest.mark.parametrize("crew", [0, 2])
@pytest.mark.parametrize("halts", [False, True])
def test_extreme_rates_give_a_distribution(method, ca, cs, rate, crew, halts):
    failure = {"scv": ca, "warm_rate": 1 / rate}
    blocks = {"failure": failure, "repair": {"scv": cs}, "spares": {"warm": 1, "cold": 1}}
    p = distribution(plain(3, rate, crew, 1 / rate, halts_when_down=halts, **blocks), method)
    assert p.min() >= 0
    assert p.sum() == pytest.approx(1)


@pytest.mark.parametrize("method", METHODS)
def test_without_repairs_every_unit_ends_up_failed(method):
    assert distribution(plain(3, repairmen=0), method).tolist() == [0, 0, 0, 1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("blocks", "path"),
    [
        ({"impatience": {"renege_rate": 1}}, ("impatience",)),
        ({"common_cause": {"rate": 1}}, ("common_cause",)),
        ({"failure": {"rates_by_shortage": [1]}}, ("failure", "rates_by_shortage")),
        ({"repair": {"short_rate": 2}}, ("repair", "short_rate")),
        (
            {"spares": {"cold": 1, "switch_failure_probability": 0.1}},
            ("spares", "switch_failure_probability"),
        ),
        (
            {"repair": {"extra": [{"rate": 1}, {"rate": 1, "renege_rate": 1}]}},
            ("repair", "extra", 1, "renege_rate"),
        ),
        (
            {"repair": {"extra": [{"rate": 1, "join_probability": 0}]}},
            ("repair", "extra", 0, "join_probability"),
        ),
        ({"failure": {"scv": 0}, "repair": {"distribution": "deterministic"}}, ("repair", "scv")),
    ],
)
def test_refuses_by_name_what_the_papers_do_not_cover(method, blocks, path):
    with pytest.raises(InvalidInputError, match="refined") as refusal:
        solve_diffusion(Fleet(**plain(**blocks)), method=method)
    assert refusal.value.path == ("fleet", *path)
    assert ".".join(map(str, path)) in refusal.value.detail
