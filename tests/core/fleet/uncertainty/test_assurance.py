"""Line sampling, against chances that are known in closed form or by quadrature."""

import math

import pytest
from scipy import integrate, stats

from sparewise.core.fleet.uncertainty.assurance import assurance_of
from sparewise.core.fleet.uncertainty.factors import Shapes

SHAPES = [(0.5, 0.5), (1, 30), (8, 6), (60, 2), (400, 300)]


def factor(shape):
    return stats.gamma(shape, scale=1 / shape)


def chance(margin, *shapes, is_monotone=True):
    return assurance_of(margin, Shapes(*shapes), is_monotone=is_monotone).probability


@pytest.mark.parametrize("level", [0.01, 0.5, 0.9, 0.999])
@pytest.mark.parametrize(("failure", "repair"), SHAPES)
def test_a_limit_on_the_ratio_of_the_rates_follows_the_f_distribution(failure, repair, level):
    limit = stats.f(2 * failure, 2 * repair).ppf(level)
    found = chance(lambda at: math.log(limit * at.repair / at.failure), failure, repair)
    assert found == pytest.approx(level, abs=1e-3)


@pytest.mark.parametrize("repair", [math.inf, 0.5, 100])
def test_a_limit_on_one_rate_follows_its_gamma_distribution(repair):
    found = chance(lambda at: 1.5 - at.failure, 5, repair)
    assert found == pytest.approx(factor(5).cdf(1.5), abs=1e-3)


@pytest.mark.parametrize(("failure", "repair"), SHAPES)
def test_two_constraints_that_pull_different_ways(failure, repair):
    most, least = factor(failure).ppf(0.9), factor(repair).ppf(0.15)

    def margin(at):
        return min(math.log(most / at.failure), 7 * math.log(at.repair / least))

    assert chance(margin, failure, repair) == pytest.approx(0.9 * 0.85, abs=2e-3)


def test_a_curved_boundary():
    """As when the weekend's failures count whatever the pace of repair."""
    expected, _ = integrate.quad(
        lambda repair: factor(4).pdf(repair) * factor(9).cdf(3 / (1 + 1 / repair)), 0, 30
    )
    found = chance(lambda at: math.log(3 / (at.failure * (1 + 1 / at.repair))), 9, 4)
    assert found == pytest.approx(expected, abs=1e-3)


def test_a_constraint_that_is_missed_only_in_between():
    ratio = stats.f(20, 20)
    found = chance(
        lambda at: abs(math.log(at.failure / at.repair) - 0.4) - 0.3, 10, 10, is_monotone=False
    )
    assert found == pytest.approx(ratio.cdf(math.exp(0.1)) + ratio.sf(math.exp(0.7)), abs=2e-3)


@pytest.mark.parametrize("is_monotone", [True, False])
@pytest.mark.parametrize("shapes", [(3, 3), (math.inf, math.inf)])
@pytest.mark.parametrize(("margin", "expected"), [(1, 1), (0, 1), (-1, 0)])
def test_a_margin_that_no_rate_moves(margin, expected, shapes, is_monotone):
    assert chance(lambda _: margin, *shapes, is_monotone=is_monotone) == pytest.approx(expected)
