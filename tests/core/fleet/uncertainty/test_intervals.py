"""Intervals, against the classical limits and against plain sampling of the two factors."""

import numpy as np
import pytest
from scipy import stats

from sparewise.core import Costs, Fleet, solve_diffusion, solve_steady
from tests.fleets import plain

LEVELS = np.array([0.025, 0.975])


def ends(interval):
    return [interval.low, interval.high]


def estimated(failures, repairs, **failure):
    failure = {"mean_time": 999, "sample_size": failures} | failure
    repair = {"repairmen": 1, "mean_time": 1, "sample_size": repairs}
    return Fleet(machines=1, failure=failure, repair=repair)


@pytest.mark.parametrize(("failures", "repairs"), [(1, 1), (0.5, 40), (200, 2), (30, 25)])
def test_one_machine_has_the_f_and_chi_square_limits(failures, repairs):
    """Trivedi (2001), section 10.2.3."""
    intervals = solve_steady(estimated(failures, repairs)).intervals
    load = stats.f(2 * failures, 2 * repairs).ppf(LEVELS) / 999
    assert ends(intervals.unavailability) == pytest.approx(load / (1 + load), rel=3e-3)
    assert ends(intervals.availability) == pytest.approx(1 / (1 + load[::-1]), rel=1e-4)
    life = 2 * failures * 999 / stats.chi2(2 * failures).ppf(LEVELS[::-1])
    assert ends(intervals.mttf) == pytest.approx(life, rel=5e-3)


def test_a_rate_with_no_sample_size_is_known():
    load = stats.gamma(4, scale=1 / 4).ppf(LEVELS) / 999
    found = solve_steady(estimated(4, None)).intervals.unavailability
    assert ends(found) == pytest.approx(load / (1 + load), rel=1e-3)
    assert solve_steady(estimated(None, None)).intervals is None


def test_steadier_times_need_fewer_of_them():
    load = stats.gamma(16, scale=1 / 16).ppf(LEVELS) / 999
    found = solve_diffusion(estimated(4, None, scv=0.25)).intervals
    assert ends(found.mean_failed) == pytest.approx(load / (1 + load), rel=1e-2)
    assert found.mttf is None
    fixed = solve_steady(estimated(4, None, scv=0)).intervals
    assert ends(fixed.unavailability) == pytest.approx([1e-3, 1e-3])


def test_a_cost_that_is_least_in_between():
    """Idle repairmen cost money at a light load, and downtime does at a heavy one."""
    machines, crew, spares = 300, 8, 20
    load = 0.02 * stats.f(24, 6).ppf((np.arange(4_000) + 0.5) / 4_000)
    n = np.arange(machines + spares + 1)
    steps = np.minimum(machines, machines + spares - n[:-1]) / np.minimum(n[1:], crew)
    logs = np.append(0, np.log(steps).cumsum()) + np.outer(np.log(load), n)
    p = np.exp(logs - logs.max(axis=1, keepdims=True))
    costs = p @ (100 * (n > spares) + 5 * np.maximum(crew - n, 0)) / p.sum(axis=1)
    blocks = {"failure": {"sample_size": 12}, "repair": {"sample_size": 3}}
    fleet = Fleet(**plain(machines, 0.02, crew, 1, spares={"cold": spares}, **blocks))
    found = solve_steady(fleet, Costs(downtime=100, idle_repairman=5)).intervals.cost
    assert ends(found) == pytest.approx(np.quantile(costs, LEVELS), rel=5e-3)


def test_with_a_week_the_pace_of_both_rates_counts():
    """One machine and a crew for half of each day, by the two-state chain's own formula."""
    unit = stats.qmc.Sobol(2, seed=1).random(2**16)
    fails = 0.01 * stats.gamma(6, scale=1 / 6).ppf(unit[:, 0])
    mends = 0.5 * stats.gamma(4, scale=1 / 4).ppf(unit[:, 1])
    level, day, night = mends / (fails + mends), np.exp(-12 * (fails + mends)), np.exp(-12 * fails)
    dawn = level * (1 - day) * night / (1 - day * night)
    by_day = 12 * level + (dawn - level) * (1 - day) / (fails + mends)
    down = 1 - (by_day + dawn / night * (1 - night) / fails) / 24
    repair = {"sample_size": 4, "shifts": [{"end": "12:00"}]}
    fleet = Fleet(**plain(1, 0.01, 1, 0.5, failure={"sample_size": 6}, repair=repair))
    found = solve_steady(fleet).intervals.unavailability
    assert ends(found) == pytest.approx(np.quantile(down, LEVELS), rel=1e-2)


@pytest.mark.parametrize("size", [1e-3, 0.1, 1e11, 1e100])
def test_any_sample_size_gives_an_ordered_interval(size):
    found = solve_steady(estimated(size, size)).intervals.unavailability
    assert 0 <= found.low <= 1.00001e-3
    assert 0.99999e-3 <= found.high <= 1
