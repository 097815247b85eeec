"""The numbered runs with which a search compares designs."""

import math

import numpy as np
import pytest
from scipy import stats

from sparewise.core import Costs, Fleet, solve_steady
from sparewise.core.fleet.simulation import (
    Summary,
    estimate_mttf,
    first_outages,
    long_runs,
    mission_outages,
    reliability_of,
    run_length,
)
from tests.fleets import plain

COSTS = Costs(downtime=100, cold_spare_owned=3, busy_repairman=2)


def depot(spares, **repair):
    return Fleet(**plain(10, 0.1, 2, spares={"cold": spares}, repair=repair)).canonical()


@pytest.mark.parametrize("repair", [{}, {"shifts": [{"start": "01:00", "end": "23:00"}]}])
def test_a_paired_difference_is_right_and_sharper_than_two_separate_estimates(repair):
    fleets = depot(3, **repair), depot(4, **repair)
    length = run_length(fleets[0])
    fewer, more = (Summary(each, long_runs(each, length, 5, range(40)), COSTS) for each in fleets)
    exact = [solve_steady(each, COSTS) for each in fleets]
    gap = fewer.minus(more, "cost")
    assert gap.value == pytest.approx(exact[0].cost - exact[1].cost, abs=1.5 * gap.half_width)
    apart = math.hypot(fewer.estimate("cost").half_width, more.estimate("cost").half_width)
    assert gap.half_width < 0.75 * apart
    means, _ = more.means()
    width = more.estimate("fill_rate").half_width
    assert means.fill_rate == pytest.approx(exact[1].measures.fill_rate, abs=2 * width)


def test_a_run_depends_on_its_number_and_the_seed_alone():
    fleet = depot(2, scv=2)
    length = run_length(fleet)
    three = long_runs(fleet, length, 1, range(3))
    assert long_runs(fleet, length, 1, [2]) == three[2:] != long_runs(fleet, length, 2, [2])


def test_what_was_never_seen_is_told_apart():
    fleet = depot(60)
    summary = Summary(fleet, long_runs(fleet, run_length(fleet), 0, range(4)))
    assert summary.is_unseen("unavailability")
    assert not summary.is_unseen("mean_failed")


def test_first_outages_give_the_exact_mttf():
    found = estimate_mttf([first_outages(depot(3), 0, number, 200_000) for number in range(2)])
    exact = solve_steady(depot(3)).measures.mttf
    assert found.value == pytest.approx(exact, abs=2 * found.half_width)


def test_with_no_repair_a_spare_more_never_loses_a_mission():
    def outages(spares, number, runs):
        blocks = {"failure": {"rate": 1}, "repair": {"repairmen": 0}, "spares": {"cold": spares}}
        return mission_outages(Fleet(machines=20, **blocks).canonical(), 1.0, 0, number, runs)

    counts = [[outages(spares, k, 3)["outages"] for spares in range(18, 23)] for k in range(10)]
    assert (np.diff(counts) <= 0).all()
    found = reliability_of([outages(22, number, 3_000) for number in range(2)])
    assert found.value == pytest.approx(stats.poisson.cdf(22, 20), abs=1.5 * found.half_width)
