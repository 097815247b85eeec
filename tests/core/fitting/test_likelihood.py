"""Censored and rounded likelihoods, and the choice that rests on them."""

import math

import numpy as np
import pytest
from scipy import stats

from sparewise.core.fitting.averages import mean_duration
from sparewise.core.fitting.families import Gamma, Lognormal, Weibull
from sparewise.core.fitting.likelihood import Durations, Likelihood, fit_family
from sparewise.core.fitting.selection import choose_shape
from sparewise.core.model.distributions import EXPONENTIAL


def durations(finished, unfinished=(), start_tick=0.0, end_tick=0.0):
    ticks = (np.full(len(finished), tick) for tick in (start_tick, end_tick))
    return Durations(np.array(finished, float), *ticks, np.array(unfinished, float))


@pytest.mark.parametrize(
    ("kind", "peer"),
    [(Gamma, stats.gamma), (Lognormal, stats.lognorm), (Weibull, stats.weibull_min)],
)
@pytest.mark.parametrize("size", [60, 12_000], ids=["few", "so many that they are pooled"])
def test_censored_fits_agree_with_scipy(kind, peer, size):
    rng = np.random.default_rng(1)
    lives, limits = rng.gamma(2, 50, size), rng.uniform(0, 300, size)
    finished, unfinished = lives[lives < limits], limits[lives >= limits]
    theirs = peer(*peer.fit(stats.CensoredData(finished, right=unfinished), floc=0))
    ours = fit_family(kind, Likelihood(durations(finished, unfinished)))
    assert ours.family.mean == pytest.approx(theirs.mean(), rel=1e-4)
    assert ours.family.scv == pytest.approx(theirs.var() / theirs.mean() ** 2, rel=1e-3)
    expected = theirs.logpdf(finished).sum() + theirs.logsf(unfinished).sum()
    assert ours.log_likelihood == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("days", [0, 1, 2, 19])
def test_the_chance_of_ending_so_many_dates_later(days):
    mean = 0.4
    overnight = mean * -math.expm1(-1 / mean)  # Then the rest is geometric.
    later = overnight * math.exp(-(days - 1) / mean) * -math.expm1(-1 / mean)
    likelihood = Likelihood(durations([days], start_tick=1, end_tick=1))
    assert math.exp(likelihood(Gamma(mean, 1))) == pytest.approx(
        later if days else 1 - overnight, rel=1e-8, abs=0
    )


@pytest.mark.parametrize(("to_noon", "low", "high"), [(-0.25, 0, 0.25), (1.25, 0.75, 1.75)])
def test_a_time_and_a_date_bound_an_interval(to_noon, low, high):
    likelihood = Likelihood(durations([to_noon], end_tick=1))
    assert math.exp(likelihood(Gamma(1, 1))) == pytest.approx(math.exp(-low) - math.exp(-high))


@pytest.mark.parametrize("size", [10, 100])
def test_exponential_samples_seldom_leave_the_exponential(size):
    rng = np.random.default_rng(size)
    shapes = [choose_shape(durations(rng.exponential(5, size))).shape for _ in range(100)]
    assert shapes.count(EXPONENTIAL) >= 96


def test_nine_durations_are_too_few_for_a_shape():
    assert choose_shape(durations(range(100, 109))).shape == EXPONENTIAL
    assert choose_shape(durations(range(100, 110))).shape.scv < 0.01


def test_equal_durations_are_deterministic_unless_an_unfinished_one_is_longer():
    equal = [240] * 10 + [241]
    assert choose_shape(durations(equal, [100], 1, 1)).shape == ("deterministic", 0)
    assert choose_shape(durations(equal, [300], 1, 1)).shape.scv > 0


def test_the_mean_is_the_plain_average_even_if_no_candidate_has_the_shape():
    quick_or_slow = durations([*np.linspace(0.9, 1.1, 90), *np.linspace(90, 110, 10)])
    choice = choose_shape(quick_or_slow)
    assert choice.family.mean < 6
    assert mean_duration(quick_or_slow, choice).mean == pytest.approx(10.9)
