"""A site's evaluation as the library gives it: the choice of method, and the report."""

import pytest

from sparewise.core import InvalidInputError
from sparewise.core.site.records import Site, SiteCosts
from sparewise.core.site.solve import solve_site
from tests.core.site.sites import mixed_site, plain_site
from tests.oracle import Oracle


def solved(site, costs=None, **options):
    return solve_site(Site(**site), costs and SiteCosts(**costs), **options)


def test_auto_keeps_an_exact_answer_and_says_what_it_did_not_need():
    result = solved(plain_site(max_spares=9), precision=0.001)
    assert (result.method, result.half_widths, result.events) == ("approximate", None, None)
    fleet = {"machines": 40, "failure": {"rate": 1 / 720}, "spares": {"cold": 4}}
    exact = Oracle(fleet | {"repair": {"repairmen": 3, "rate": 1 / 36}}).measures()
    assert result.fleets[0].availability == pytest.approx(float(exact["availability"]), rel=1e-9)
    assert [(each.code, each.path) for each in result.warnings] == [
        ("no_effect", "precision"),
        ("no_effect", "site.parts"),
    ]


def test_auto_simulates_for_a_precision_that_the_formulas_cannot_promise():
    result = solved(mixed_site(), precision=0.009)
    assert result.method == "simulation"
    assert result == solved(mixed_site(), precision=0.009, method="simulation")


@pytest.mark.parametrize("method", ["approximate", "simulation"])
def test_the_figures_of_a_result_agree_with_each_other(method):
    result = solved(mixed_site(), {"missing_machine": 10, "backorder": 2}, method=method)
    trams, buses = result.fleets
    assert trams.machine_availability == pytest.approx(1 - trams.mean_down / 9)
    assert result.mean_shortage == pytest.approx(sum(part.mean_shortage for part in result.parts))
    assert result.investment == 900 + 2 * 50 + 20 + 10
    missing = 8 + 5 - trams.mean_operating - buses.mean_operating
    holding = result.investment * 0.2 / 8_760
    assert result.cost == pytest.approx(holding + 2 * 3 + 10 * missing + 2 * result.mean_shortage)
    assert sum(part.downtime_share for part in result.parts) == pytest.approx(1)
    motor = result.parts[1]  # With no spares and no swap time, each one away is a tram down.
    down = trams.mean_down + buses.mean_down
    assert motor.downtime_share == pytest.approx(motor.mean_away / down, rel=0.02)


def test_the_sites_fill_rate_weighs_the_parts_by_their_demand():
    parts = [
        {"name": "never in stock", "outside_demand": 3, "lead_time": 1},
        {"name": "always in stock", "outside_demand": 1, "lead_time": 1, "spares": 40},
    ]
    assert solved({"parts": parts}).fill_rate == pytest.approx(0.25)


def test_a_crew_is_charged_with_the_downtime_spent_in_its_queue():
    """With no spares, a machine is down for its wait and its 36 hours of repair."""
    [crew] = solved(plain_site(spares=0)).crews
    assert crew.downtime_share == pytest.approx(crew.mean_wait / (crew.mean_wait + 36))


@pytest.mark.parametrize("method", ["approximate", "simulation"])
def test_what_nothing_uses_has_no_ratios(method):
    site = mixed_site()
    site["fleets"].append({"name": "carts", "machines": 2})
    site["crews"].append({"name": "nobody", "repairmen": 0})
    site["parts"].append({"name": "idle"})
    result = solved(site, method=method, max_events=1_000_000)
    assert (result.fleets[-1].availability, result.fleets[-1].mean_down) == (1, 0)
    assert (result.crews[-1].repairman_utilization, result.crews[-1].mean_wait) == (None, None)
    assert (result.parts[-1].mean_away, result.parts[-1].fill_rate) == (0, None)


def test_an_option_out_of_range_is_refused_by_name():
    with pytest.raises(InvalidInputError, match=r"write 0\.05") as refusal:
        solved(plain_site(), precision=5)
    assert refusal.value.path == ("precision",)
