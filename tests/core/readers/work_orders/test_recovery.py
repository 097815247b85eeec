"""Known times come back from simulated logs, with intervals that cover them."""

from statistics import fmean

import pytest

from tests.recovery import CASES, Case, fit_of, scores
from tests.work_orders import exponential, gamma, lognormal, simulate, warnings, weibull

LOGS = 30


@pytest.mark.parametrize("name", CASES)
def test_intervals_cover_the_truth(name):
    case = CASES[name]
    for truth, score in zip(case, scores(case, LOGS), strict=False):
        # Intervals that cover 95% miss 6 times in 30 with a probability of 0.3%.
        assert score.mean_coverage >= 25 / 30
        assert score.scv_coverage >= 25 / 30
        assert score.scv_ratio == pytest.approx(1, abs=0.25)
        assert score.exponential_share >= 0.9 if truth.scv == 1 else score.exponential_share <= 0.2


@pytest.mark.parametrize(
    ("life", "repair", "names"),
    [
        (weibull(300, 2), lognormal(8, 1), ("weibull", "lognormal")),
        (lognormal(300, 0.5), gamma(8, 2), ("lognormal", "gamma")),
        (exponential(300), weibull(8, 3), ("exponential", "weibull")),
    ],
)
@pytest.mark.parametrize("spares", [0, 30])
def test_a_long_log_gives_the_distributions_themselves(life, repair, names, spares):
    fleet = {"machines": 300, "spares": spares, "crew": 9, "run_in": 3_000}
    result = fit_of(Case(life, repair, fleet), seed=1)
    assert (result.failure.distribution, result.repair.distribution) == names
    assert (result.failure.scv, result.repair.scv) == pytest.approx(
        (life.scv, repair.scv), rel=0.08
    )
    assert result.failure.mean_time == pytest.approx(life.mean, rel=0.04)
    closed = [order for order in simulate(life, repair, seed=1, **fleet) if order.restored]
    drawn = fmean(order.restored - order.started for order in closed)
    assert result.repair.mean_time == pytest.approx(drawn, rel=0.003)


def test_dates_alone_give_the_mean_and_the_shape_of_repairs_that_take_days():
    case = Case(exponential(2_000), gamma(40, 0.2), {"machines": 1_500, "crew": 99}, "%Y-%m-%d")
    repair = fit_of(case, seed=1).repair
    assert repair.mean_time == pytest.approx(40, rel=0.02)
    assert repair.scv == pytest.approx(0.2, rel=0.08)  # The dates' own differences have 0.26.


def test_a_new_fleet_is_recognised_by_its_late_first_failures():
    life, fleet = weibull(9_000, 3), {"machines": 1_000, "crew": 99}
    for run_in in (0, 90_000):
        result = fit_of(Case(life, exponential(8), fleet | {"run_in": run_in}), seed=1)
        assert ("new_fleet" in warnings(result)) == (run_in == 0)
        assert result.failure.mean_time == pytest.approx(9_000, rel=0.05)


def test_the_mean_holds_when_spares_go_in_in_another_order():
    fleet = {"machines": 20, "spares": 10, "crew": 20, "newest_first": True}
    result = fit_of(Case(exponential(100), exponential(30), fleet), seed=1)
    assert "shelf_order_unknown" in warnings(result)
    assert result.failure.distribution == "exponential"
    assert result.failure.mean_time == pytest.approx(100, rel=0.05)
