"""The approximation against simulation, and under difficulty."""

import random

import numpy as np
import pytest

from calibration.site_accuracy import Error, errors_of, table
from calibration.sites import SETS, SiteSet, random_site
from sparewise.core.errors import WorkLimitError
from sparewise.core.site.approximation import Approximation, approximate, flows_of
from sparewise.core.site.arrays import arrays_of, design_of
from sparewise.core.site.records import Site
from sparewise.core.site.solve import solve_site
from tests.core.site.sites import mixed_site, plain_site


def codes(site):
    return [warning.code for warning in solve_site(Site(**site), method="approximate").warnings]


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_very_large_crew_with_hours_settles_and_is_warned_of(seed, monkeypatch):
    ranges = SiteSet(
        size=1,
        parts=(30, 60),
        fleets=(2, 3),
        machines=(1_000, 4_000),
        crews=(1, 2),
        repairmen=(60, 600),
        load=(0.6, 0.95),
        life=(100, 100),
        keeps_hours=0.9,
    )
    site, answers = Site(**random_site(ranges, random.Random(seed))), []
    for rounds in (30, 31):
        monkeypatch.setattr("sparewise.core.site.approximation.solve._MOST_ROUNDS", rounds)
        answers.append(solve_site(site, method="approximate"))
    assert answers[0] == answers[1]
    assert any("a crew is very large" in warning.message for warning in answers[0].warnings)


def test_random_sites_are_near_their_simulations():
    errors = []
    for name in [*SETS] * 3:
        ranges = SETS[name]._replace(stock=(-1, 1))  # Deep stocks would take long to simulate.
        site = Site(**random_site(ranges, random.Random(f"test {len(errors)}")))
        simulated = solve_site(site, method="simulation", max_events=1_500_000)
        errors += errors_of(site, simulated.model_dump())[1]
    down, of_metric, _, availability = np.abs(errors).T
    assert np.median(down) < 0.04
    assert np.percentile(down, 90) < 0.15
    assert np.percentile(availability, 90) < 0.04
    assert np.median(of_metric) > 0.2  # So queues do matter on these sites.


@pytest.mark.parametrize("seed", range(8))
def test_an_overloaded_crew_lets_no_more_machines_run_than_it_can_repair(seed):
    ranges = SiteSet(1, parts=(2, 20), crews=(1, 1), fleets=(1, 1), load=(1.5, 3), stock=(0, 8))
    site = Site(**random_site(ranges, random.Random(seed)))
    result = solve_site(site, method="approximate")
    assert result.crews[0].repairman_utilization > 0.95
    assert result.fleets[0].mean_operating < 1.01 * site.fleets[0].machines / 1.5
    assert "rough_approximation" in [warning.code for warning in result.warnings]


def test_a_design_has_the_same_answer_whatever_was_worked_out_before_it():
    site = mixed_site()
    site["crews"][0]["repairmen"] = 1  # Overloaded, so more spares move its whole queue up.
    arrays, design = arrays_of(Site(**site)), design_of(Site(**site))
    approximation = Approximation(flows_of(arrays))
    for more in 0, 60, 5, 120:
        stocked = design._replace(spares=design.spares + more)
        afresh = approximate(arrays, stocked)[0].mean_down
        assert approximation.estimate(stocked).means.mean_down == pytest.approx(afresh, rel=5e-3)


def test_the_unit_of_time_changes_nothing():
    hours, days = (plain_site(life=720 / k, repair=9 / k, transit_time=30 / k) for k in (1, 24))
    for site in hours, days:
        site["crews"][0]["shifts"] = [{"start": "07:30", "end": "16:00"}]
        site["fleets"][0]["operating_hours"] = [{"days": ["mon", "tue", "sat"]}]
    one = solve_site(Site(**hours), method="approximate")
    other = solve_site(Site(**days, time_unit="day"), method="approximate")
    assert other.fleets[0].mean_down == pytest.approx(one.fleets[0].mean_down, rel=1e-6)
    assert 24 * other.crews[0].mean_wait == pytest.approx(one.crews[0].mean_wait, rel=1e-6)


def test_it_warns_where_shortages_need_a_rare_queue_or_repairs_vary_widely():
    assert codes(plain_site(spares=0, swap_time=1)) == []
    assert codes(plain_site(spares=12, transit_time=1)) == ["rough_approximation"]
    site = plain_site(spares=0)
    site["parts"][0]["repair"]["scv"] = 9
    assert codes(site) == ["rough_approximation"]


def test_auto_keeps_the_approximation_only_where_it_was_measured_to_be_good():
    assert solve_site(Site(**plain_site(spares=0, swap_time=1))).method == "approximate"
    assert solve_site(Site(**plain_site(transit_time=1)), max_events=10**5).method == "simulation"


@pytest.mark.parametrize(
    ("demand", "repair", "path"),
    [
        (1e9, {"rate": 1}, ("site", "parts")),
        (0.99999, {"rate": 1, "crew": "shop"}, ("site", "crews", 0, "repairmen")),
    ],
)
def test_too_many_units_away_are_refused(demand, repair, path):
    part = {"name": "pump", "outside_demand": demand, "repair": repair}
    site = Site(crews=[{"name": "shop", "repairmen": 1}], parts=[part])
    with pytest.raises(WorkLimitError) as refusal:
        solve_site(site, method="approximate")
    assert refusal.value.path == path


def test_the_table_gives_the_sizes_of_the_errors():
    errors = [Error(-0.01, 0.5, 0.002, 0.004), Error(0.03, -0.7, 0.004, -0.004)]
    row = list(table({"some": errors}))[2]
    assert row == "| some | 2 | 2.0% | 2.8% | 3.0% | 0.3% | 60.0% | 0.004 |"
