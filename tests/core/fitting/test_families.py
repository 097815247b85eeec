"""The candidate distributions against SciPy's."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

from sparewise.core.fitting.families import FAMILIES, NARROWEST, Gamma, Lognormal, Weibull
from sparewise.core.model.distributions import LARGEST_SCV, SMALLEST_SCV

TIMES = np.array([0.1, 2.0, 5.0, 14.0])
PEERS = {
    Gamma: lambda spread, scale: stats.gamma(spread**-2, scale=scale),
    Lognormal: lambda spread, scale: stats.lognorm(spread, scale=scale),
    Weibull: lambda spread, scale: stats.weibull_min(1 / spread, scale=scale),
}


@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize("spread", [0.4, 1.0, 1.5])
def test_agrees_with_scipy(kind, spread):
    peer = PEERS[kind](spread, 3.0)
    family = kind(peer.mean(), spread)
    beyond = np.array([integrate.quad(peer.sf, time, np.inf, epsabs=0)[0] for time in TIMES])
    assert family.scv == pytest.approx(peer.var() / peer.mean() ** 2)
    np.testing.assert_allclose(family.log_density(TIMES), peer.logpdf(TIMES))
    np.testing.assert_allclose(family.log_survival(TIMES), peer.logsf(TIMES), atol=1e-14)
    np.testing.assert_allclose(family.mean_beyond(TIMES), TIMES + beyond / peer.sf(TIMES), 1e-6)
    np.testing.assert_allclose(np.exp(family.log_rest_survival(TIMES)), beyond / peer.mean(), 1e-6)


@pytest.mark.parametrize("kind", FAMILIES)
def test_every_spread_that_is_tried_has_an_scv_that_a_fleet_accepts(kind):
    assert SMALLEST_SCV < kind(1, NARROWEST).scv < kind(1, kind.widest).scv < LARGEST_SCV


def test_the_far_tail_of_a_gamma_does_not_vanish():
    exact = mpmath.log(mpmath.gammainc(4, 4_000, regularized=True))
    assert math.isclose(Gamma(1, 0.5).log_survival(np.array([1e3]))[0], exact, rel_tol=1e-9)
