"""Sites whose answer is known in closed form, or from a chain that is built here."""

import itertools

import numpy as np
import pytest
from scipy.stats import binom, poisson

from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.steady import solve_steady
from sparewise.core.site.approximation import Approximation, approximate, flows_of, verdict
from sparewise.core.site.arrays import arrays_of, design_of
from sparewise.core.site.records import Site
from sparewise.core.site.solve import solve_site
from tests.core.site.helpers import assert_near
from tests.core.site.sites import WEEKDAYS, mixed_site, plain_site
from tests.oracle import Oracle


def worked_out(site):
    site = Site(**site)
    arrays, design = arrays_of(site), design_of(site)
    means, has_settled = approximate(arrays, design)
    return means, verdict(arrays, design, means, has_settled)


def open_queue(repairmen, parts):
    parts = [
        {"name": str(index), "outside_demand": demand, "repair": {"crew": "shop", **repair}, **rest}
        for index, (demand, repair, rest) in enumerate(parts)
    ]
    return {"crews": [{"name": "shop", "repairmen": repairmen}], "parts": parts}


@pytest.mark.parametrize(("demand", "spares"), [(1e-4, 1), (0.3, 0), (0.3, 12), (400, 7_500)])
def test_outside_demand_alone_is_poisson_whatever_the_times(demand, spares):
    part = {"name": "pump", "outside_demand": demand, "spares": spares, "transit_time": 2}
    part |= {"repair": {"mean_time": 8, "scv": 3}, "scrap_probability": 0.25, "lead_time": 44}
    means, judged = worked_out({"parts": [part]})
    away = poisson(demand * (0.75 * 10 + 0.25 * 44))
    assert means.mean_away[0] == pytest.approx(away.mean(), rel=1e-12)
    shortage = away.sf(np.arange(spares, spares + 3_000)).sum()
    assert means.mean_shortage[0] == pytest.approx(shortage, rel=1e-9)
    assert means.fill_rate[0] == pytest.approx(away.cdf(spares - 1), rel=1e-9)
    assert judged == (True, True, [])


@pytest.mark.parametrize("has_week", [False, True])
def test_a_plain_fleet_has_the_answer_of_the_fleets_solver(has_week):
    hours = {"operating_hours": [{"start": "05:00", "end": "23:00"}]} if has_week else {}
    shifts = {"shifts": [{"days": WEEKDAYS, "start": "07:10", "end": "19:00"}]} if has_week else {}
    site = plain_site(machines=20, spares=3, repairmen=2, life=500, repair=14)
    site["fleets"][0] |= {"spare_machines": 1, "min_operating": 19, **hours}
    site["crews"][0] |= shifts
    fleet = Fleet(
        machines=20,
        min_operating=19,
        spares={"cold": 4},
        failure={"mean_time": 500},
        repair={"repairmen": 2, "mean_time": 14, **shifts},
        **hours,
    )
    (means, judged), exact = worked_out(site), solve_steady(fleet).measures
    assert judged.is_exact
    for name in "availability", "mean_operating", "mean_wait", "repairman_utilization":
        assert getattr(means, name)[0] == pytest.approx(getattr(exact, name), rel=1e-7), name
    assert means.mean_away[0] == pytest.approx(exact.mean_failed, rel=1e-7)


def test_one_part_with_transit_and_scrap_has_the_product_form():
    machines, spares, repairmen, rate = 5, 3, 2, 0.01
    extras = {"transit_time": 20, "scrap_probability": 0.2, "lead_time": 100}
    means, _ = worked_out(plain_site(machines, spares, repairmen, 1 / rate, 30, **extras))
    weights = np.zeros(machines + spares + 1)
    for at_crew, elsewhere in itertools.product(range(len(weights)), repeat=2):
        if (away := at_crew + elsewhere) < len(weights):
            failures = rate * np.minimum(machines, machines + spares - np.arange(away))
            repairs = np.minimum(np.arange(1, at_crew + 1), repairmen) / (0.8 * 30)
            returns = np.arange(1, elsewhere + 1) / (0.8 * 20 + 0.2 * 100)
            weights[away] += failures.prod() / repairs.prod() / returns.prod()
    down = weights @ (np.arange(len(weights)) - spares).clip(0) / weights.sum()
    assert means.mean_down[0] == pytest.approx(down, rel=1e-3)


def test_machines_that_never_queue_are_down_independently():
    part = {"fitted": [{"fleet": "vans"}], "failure": {"mean_time": 400}, "swap_time": 2}
    parts = [part | {"name": str(index), "lead_time": 3 + index % 3} for index in range(30)]
    fleet = {"name": "vans", "machines": 10, "min_operating": 6}
    means, _ = worked_out({"fleets": [fleet], "parts": parts})
    odds = 30 * (4 + 2) / 400
    assert means.mean_down[0] == pytest.approx(10 * odds / (1 + odds), rel=1e-4)
    assert means.availability[0] == pytest.approx(binom.cdf(4, 10, odds / (1 + odds)), abs=0.005)


@pytest.mark.parametrize(("scv", "error"), [(0, 0.03), (0.3, 0.02), (0.6, 1e-5), (4, 1e-5)])
def test_one_repairman_has_the_wait_of_pollaczek_and_khinchine(scv, error):
    means, _ = worked_out(open_queue(1, [(0.08, {"mean_time": 10, "scv": scv}, {})]))
    assert means.mean_wait[0] == pytest.approx(0.8 / 0.2 * 10 * (1 + scv) / 2, rel=error)
    assert means.repairman_utilization[0] == pytest.approx(0.8)


def test_parts_that_share_one_exponential_repairman_are_each_geometric():
    parts = [(0.6, {"rate": 1}, {"spares": 6}), (0.2, {"rate": 1}, {"spares": 1})]
    means, _ = worked_out(open_queue(1, parts))
    ratios, spares = np.array([0.6 / (0.6 + 0.2), 0.2 / (0.2 + 0.2)]), np.array([6, 1])
    assert means.mean_shortage == pytest.approx(ratios ** (spares + 1) / (1 - ratios), rel=1e-3)
    assert means.fill_rate == pytest.approx(1 - ratios**spares, rel=1e-3)


def test_a_part_that_has_its_crew_to_itself_is_all_of_the_queue():
    means, _ = worked_out(open_queue(1, [(0.7, {"rate": 1}, {"spares": 4})]))
    assert means.mean_shortage[0] == pytest.approx(0.7**5 / 0.3, rel=1e-5)
    assert means.fill_rate[0] == pytest.approx(1 - 0.7**4, rel=1e-5)


def test_a_large_exponential_crew_has_erlangs_wait():
    means, _ = worked_out(open_queue(50, [(45, {"rate": 1}, {})]))
    blocked = poisson.pmf(50, 45) / poisson.cdf(50, 45)
    assert means.mean_wait[0] == pytest.approx(blocked / (1 - 0.9 * (1 - blocked)) / 5, rel=1e-4)


def test_a_swap_that_runs_past_closing_counts_only_until_then():
    fleet = {"name": "vans", "machines": 1, "operating_hours": [{"start": "08:00", "end": "16:00"}]}
    part = {"name": "tyre", "fitted": [{"fleet": "vans"}], "failure": {"rate": 1e-6}}
    means, _ = worked_out({"fleets": [fleet], "parts": [part | {"swap_time": 4}]})
    assert means.mean_down[0] == pytest.approx(1e-6 * (4 - 4**2 / (2 * 8)), rel=1e-4)


def test_a_part_that_never_queues_is_exact_whatever_its_times():
    """The units away are those of a fleet with a repairman for each."""
    site = plain_site(machines=6, spares=2, life=100, transit_time=4, scrap_probability=0.5)
    site["parts"][0] |= {"repair": {"mean_time": 16, "scv": 3}, "lead_time": 40}
    fleet = {"machines": 6, "failure": {"rate": 1 / 100}, "spares": {"cold": 2}}
    exact = Oracle(fleet | {"repair": {"repairmen": 8, "rate": 1 / 30}}).measures()
    means, judged = worked_out(site)
    simulated = solve_site(Site(**site), method="simulation", precision=0.02)
    assert judged.is_exact
    assert means.fill_rate[0] == pytest.approx(float(exact["fill_rate"]), rel=1e-9)
    assert_near(simulated.parts[0], fill_rate=means.fill_rate[0], mean_away=means.mean_away[0])


def test_an_approximation_that_does_not_converge_says_so():
    site = Site(**mixed_site())
    arrays, design = arrays_of(site), design_of(site)
    solution = Approximation(flows_of(arrays), queue_seconds=0).estimate(design)
    [warning] = verdict(arrays, design, solution.means, solution.has_settled).warnings
    assert (warning.code, warning.values["reasons"][0]) == ("rough_approximation", "not_settled")
    assert worked_out(mixed_site())[1].warnings == []
