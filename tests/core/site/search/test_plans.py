"""The plans that a search of a site finds."""

import json
import math

import numpy as np
import pytest
from scipy.stats import poisson

from calibration.site_plans import gap_to_optimum, small_question
from sparewise.core.plans import run_plan
from sparewise.core.site.records import Site
from sparewise.core.site.search import (
    SiteOptimization,
    SiteOptimizationPlan,
    design_at,
    optimize_site,
)
from sparewise.core.site.solve import solve_site
from tests.core.site.helpers import codes, stocked
from tests.core.site.sites import mixed_site, plain_site


def chosen(result):
    return design_at(result.model_dump(), [point.chosen for point in result.frontier].index(True))


def poisson_parts(count):
    rng = np.random.default_rng(count)
    means, prices = rng.lognormal(0, 1, count), rng.integers(1, 60, count)
    parts = [
        {"name": str(index), "outside_demand": mean, "lead_time": 1, "price": price}
        for index, (mean, price) in enumerate(zip(means.tolist(), prices.tolist(), strict=True))
    ]
    return Site(parts=parts), means, prices


def least_by_budget(losses, prices, budget):
    """The textbook's dynamic programme: the least loss for each whole budget."""
    least = np.zeros(budget + 1)
    for row, price in zip(losses, prices, strict=True):
        options = [
            np.append(np.full(price * spares, np.inf), least + loss)[: budget + 1]
            for spares, loss in enumerate(row)
        ]
        least = np.min(options, axis=0)
    return least


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 8, 9, 12, 13, 17])
def test_a_small_site_is_within_a_hundredth_of_the_best_design(seed):
    assert gap_to_optimum(small_question(seed)) <= 0.01


@pytest.mark.parametrize(("count", "budget"), [(1, 70), (9, 100), (9, 500), (40, 2_500)])
def test_a_budget_buys_the_fewest_backorders_that_it_can(count, budget):
    site, means, prices = poisson_parts(count)
    shortages = np.cumsum(poisson.sf(np.arange(60)[::-1], means[:, None]), axis=1)[:, ::-1]
    result = optimize_site(site, objective="min_shortage", constraints={"max_investment": budget})
    assert result.best.investment <= budget
    least = least_by_budget(shortages, prices, budget)[-1]
    assert result.best.mean_shortage == pytest.approx(least, rel=1e-6)
    assert (result.best.method, codes(result)) == ("approximate", ["single_units_assumed"])


@pytest.mark.parametrize("target", [0.3, 0.7, 0.98])
def test_a_fill_rate_is_met_for_the_least_money_though_first_spares_do_little(target):
    site, means, prices = poisson_parts(12)
    unfilled = poisson.sf(np.arange(30) - 1, means[:, None]) * (means / means.sum())[:, None]
    least = np.argmax(least_by_budget(unfilled, prices, 4_000) <= 1 - target)
    best = optimize_site(site, constraints={"min_fill_rate": target}).best
    assert best.fill_rate >= target
    assert best.investment <= 1.01 * least


def test_a_budget_far_below_the_usual_stock_is_spent():
    site = Site(parts=[{"name": "bolt", "outside_demand": 9_000, "lead_time": 1, "price": 2}])
    result = optimize_site(site, objective="min_shortage", constraints={"max_investment": 301})
    assert result.best.parts[0].spares == 150


def test_a_long_queue_gets_the_many_spares_that_it_needs():
    part = {"name": "pump", "outside_demand": 0.99, "repair": {"crew": "shop", "rate": 1}}
    site = Site(crews=[{"name": "shop", "repairmen": 1}], parts=[part | {"price": 1}])
    result = optimize_site(site, constraints={"min_fill_rate": 0.99}, method="approximate")
    assert result.best.parts[0].spares == math.ceil(math.log(0.01) / math.log(0.99))


def test_a_plain_fleet_gets_the_design_that_trying_each_one_gives():
    site, costs = plain_site(price=20_000), {"missing_machine": 30}
    site["crews"][0]["wage"] = 1
    result = optimize_site(Site(**site), costs, search={"repairmen": True})
    designs = [([spares], [crew], [0]) for spares in range(12) for crew in range(1, 8)]
    least = min(solve_site(stocked(site, each), costs).cost for each in designs)
    assert result.best.cost == pytest.approx(least, rel=1e-9)
    assert result.best.method == "approximate"


def test_a_plan_that_the_approximation_flatters_is_corrected_until_it_meets_its_target():
    # The approximation reads two moments of these repairs, and so misses their long tail.
    site = plain_site(machines=30, repairmen=1, life=3_000, repair=30, price=100)
    site["parts"][0]["repair"] |= {"scv": 1, "distribution": "lognormal"}
    asked = {"constraints": {"max_mean_shortage": 0.0035}}

    def real_shortage(result):
        again = stocked(site, chosen(result))
        return solve_site(again, method="simulation", seed=7, max_events=2 * 10**6).mean_shortage

    unchecked = optimize_site(Site(**site), method="approximate", **asked)
    assert "not_checked" in codes(unchecked)
    assert real_shortage(unchecked) > 0.0035
    checked = optimize_site(Site(**site), max_events=2 * 10**6, **asked)
    assert checked.best.method == "simulation"
    assert real_shortage(checked) <= 0.0035


def test_a_fleets_own_target_and_the_bounds_on_spares_hold():
    site = mixed_site()
    site["fleets"][1]["min_machine_availability"] = 0.92
    site["parts"][1]["min_spares"], site["parts"][2]["max_spares"] = 5, 2
    constraints = {"min_machine_availability": 0.8}
    result = optimize_site(Site(**site), constraints=constraints, method="approximate")
    trams, buses = (fleet.machine_availability for fleet in result.best.fleets)
    assert trams >= 0.8
    assert buses >= 0.92
    for point in range(len(result.frontier)):
        spares = design_at(result.model_dump(), point).spares
        assert spares[1] >= 5
        assert spares[2] <= 2


def test_spare_machines_are_found_far_from_none():
    site = plain_site(machines=400, spares=0, repairmen=60, life=300, repair=36)
    site["fleets"][0]["price"] = 1_000
    search = {"spares": False, "spare_machines": True}
    best = optimize_site(Site(**site), search=search, constraints={"min_availability": 0.95}).best
    fewer = solve_site(stocked(site, ([0], [60], [best.fleets[0].spare_machines - 1])))
    assert fewer.fleets[0].availability < 0.95 <= best.fleets[0].availability


def test_a_crew_that_outside_demand_overloads_is_staffed():
    part = {"name": "pump", "outside_demand": 9, "repair": {"crew": "shop", "rate": 1}, "price": 1}
    site = Site(crews=[{"name": "shop", "repairmen": 1, "wage": 50}], parts=[part])
    constraints = {"min_fill_rate": 0.9}
    result = optimize_site(
        site, search={"repairmen": True}, constraints=constraints, method="approximate"
    )
    assert result.best.crews[0].repairmen == 10


def test_the_closest_plan_keeps_to_the_budget():
    constraints = {"min_machine_availability": 0.99, "max_investment": 1_500}
    result = optimize_site(Site(**mixed_site()), constraints=constraints, method="approximate")
    assert (result.best, result.missed_constraints) == (None, ["min_machine_availability"])
    assert 1_400 < result.closest.investment <= 1_500
    assert "infeasible" in codes(result)


def test_no_stock_makes_up_for_a_crew_that_cannot_keep_up():
    site = plain_site(repairmen=1, repair=20, price=10, swap_time=1)
    constraints = {"min_machine_availability": 0.95}
    result = optimize_site(Site(**site), constraints=constraints, method="approximate")
    assert result.best is None
    assert result.closest.fleets[0].mean_operating == pytest.approx(720 / 20, rel=0.02)
    assert "overloaded_crew" in codes(result)


@pytest.mark.parametrize("constraints", [{"min_fill_rate": 1}, {"max_mean_shortage": 0}])
def test_perfection_is_never_reached(constraints):
    result = optimize_site(poisson_parts(3)[0], constraints=constraints)
    assert result.missed_constraints == list(constraints)
    assert result.closest.fill_rate > 0.999


def test_every_point_of_the_frontier_is_what_its_stock_list_gives():
    site, constraints = mixed_site(), {"min_machine_availability": 0.93}
    result = optimize_site(
        Site(**site), search={"repairmen": True}, constraints=constraints, method="approximate"
    )
    points = result.frontier
    assert len(points) > 15
    assert [point.cost for point in points] == sorted(point.cost for point in points)
    assert all(np.diff([point.mean_down for point in points if not point.chosen]) < 0)
    assert chosen(result).spares.tolist() == [part.spares for part in result.best.parts]
    for index in range(0, len(points), 4):
        point, design = points[index], design_at(result.model_dump(), index)
        alone = solve_site(stocked(site, design), method="approximate")
        assert (point.investment, point.cost) == pytest.approx((alone.investment, alone.cost))
        down = sum(fleet.mean_down for fleet in alone.fleets)
        assert point.mean_down == pytest.approx(down, rel=0.005)
        assert point.feasible == (point.machine_availability >= 0.93)


def test_with_nothing_to_gain_it_buys_nothing_and_still_draws_the_curve():
    result = optimize_site(poisson_parts(5)[0])
    assert result.best.investment == 0
    assert sorted(codes(result)) == ["nothing_to_gain", "single_units_assumed"]
    assert result.frontier[-1].fill_rate > 0.99


def test_steps_may_run_on_any_worker_and_travel_as_json():
    question = SiteOptimization(
        site=mixed_site(), constraints={"min_availability": 0.5}, precision=0.05
    )
    outputs, done = [], 0
    while steps := SiteOptimizationPlan(question).next_steps(outputs):
        for instruction, size in steps:
            output = SiteOptimizationPlan(question).run(json.loads(json.dumps(instruction)))
            outputs.append(json.loads(json.dumps(output)))
            done += size
    plan = SiteOptimizationPlan(question)
    assert plan.result(outputs) == run_plan(plan)
    assert 0 < done <= plan.total
    assert math.isfinite(plan.seconds)


def quarry():
    """Two fleets whose one part each stands for the whole machine, with spare machines owned."""
    site = plain_site(machines=12, spares=0, repairmen=2, life=300, repair=20, max_spares=0)
    site["fleets"] = [
        {"name": "buses", "machines": 12, "spare_machines": 2, "price": 30_000},
        {"name": "loaders", "machines": 5, "spare_machines": 1, "price": 20_000},
    ]
    site["crews"][0]["wage"] = 40
    site["parts"].append(site["parts"][0] | {"name": "loader", "fitted": [{"fleet": "loaders"}]})
    return site


def test_spare_machines_are_the_fewest_that_keep_a_share_running():
    site = plain_site(machines=25, spares=0, max_spares=0)
    site["fleets"][0]["price"] = 1_000
    asked = {"search": {"spare_machines": True}}
    result = optimize_site(Site(**site), constraints={"min_operating_share": 0.995}, **asked)
    running = [oracle_running(25, spare, 3, 36 / 720) for spare in range(10)]
    fewest = next(spare for spare, each in enumerate(running) if each >= 0.995 * 25)
    assert result.best.fleets[0].spare_machines == fewest
    assert result.best.fleets[0].operating_share == pytest.approx(running[fewest] / 25)
    assert result.warnings == []
    old = optimize_site(Site(**site), constraints={"min_machine_availability": 0.96}, **asked)
    assert "counts_idle_spares" in codes(old)


def oracle_running(machines, spare, repairmen, load):
    """The machines running in the textbook's birth and death chain."""
    running = np.minimum(np.arange(machines + spare, -1, -1), machines)
    busy = np.minimum(np.arange(1, len(running)), repairmen)
    weights = np.append(1, np.cumprod(running[:-1] * load / busy))
    return weights @ running / weights.sum()


@pytest.mark.parametrize("machines", [0, 2])
def test_spares_are_the_fewest_that_keep_a_share_running(machines):
    site = plain_site(price=10)
    site["fleets"][0]["spare_machines"] = machines
    best = optimize_site(Site(**site), constraints={"min_operating_share": 0.999}).best
    fewest = next(s for s in range(30) if oracle_running(40, s, 3, 36 / 720) >= 0.999 * 40)
    assert best.parts[0].spares + machines == fewest


@pytest.mark.parametrize("repairmen", [False, True])
def test_a_budget_alone_keeps_what_is_owned_and_buys_what_helps_most(repairmen):
    result = optimize_site(
        Site(**quarry()),
        search={"spare_machines": True, "repairmen": repairmen},
        constraints={"max_purchase": 50_000},
        method="approximate",
    )

    def running(machines):
        design = [0, 0], [2], machines
        fleets = solve_site(stocked(quarry(), design), method="approximate").fleets
        return sum(fleet.mean_operating for fleet in fleets)

    affordable = [[2, 1], [3, 1], [2, 2], [2, 3], [3, 2]]
    assert [each.spare_machines for each in result.best.fleets] == max(affordable, key=running)
    assert (result.best.purchase, result.best.investment) == (50_000, 130_000)
    assert result.best.crews[0].repairmen == 2
    assert ("no_effect" in codes(result)) == repairmen


def test_a_purchase_adds_to_the_parts_that_are_owned():
    site, means, prices = poisson_parts(9)
    owned = np.array([9, 0, 0, 1, 0, 2, 0, 0, 1])
    parts = [
        p.model_copy(update={"spares": int(n)}) for p, n in zip(site.parts, owned, strict=True)
    ]
    best = optimize_site(Site(parts=parts), constraints={"max_purchase": 200}).best
    shortages = np.cumsum(poisson.sf(np.arange(60)[::-1], means[:, None]), axis=1)[:, ::-1]
    beyond_owned = [row[count:] for row, count in zip(shortages, owned, strict=True)]
    assert best.mean_shortage == pytest.approx(least_by_budget(beyond_owned, prices, 200)[-1])
    assert best.purchase == best.investment - owned @ prices <= 200


def test_spares_with_no_price_are_only_held_as_the_target_needs():
    part = {"name": "pump", "outside_demand": 2, "lead_time": 1, "max_spares": 500}
    best = optimize_site(Site(parts=[part]), constraints={"min_fill_rate": 0.9}).best
    assert best.parts[0].spares == 5  # P(Poisson(2) < 4) is 0.857, and P(< 5) is 0.947.


@pytest.mark.parametrize("name", ["min_availability", "min_operating_share"])
def test_no_fleet_is_always_up_though_a_simulation_sees_no_outage(name):
    site = Site(**plain_site(repairmen=8, price=10, transit_time=1))
    result = optimize_site(site, constraints={name: 1}, max_events=100_000)
    assert (result.best, result.missed_constraints) == (None, [name])
    assert result.closest.fleets[0].availability > 0.9999


def test_a_search_that_pauses_after_every_design_finds_the_same_plan_and_curve(monkeypatch):
    site = mixed_site()
    site["parts"] += [
        site["parts"][2] | {"name": str(n), "failure": {"rate": 1e-3}} for n in range(15)
    ]
    asked = {"constraints": {"min_machine_availability": 0.9}, "method": "approximate"}
    at_once = optimize_site(Site(**site), **asked)
    for module in "stock", "frontier":
        monkeypatch.setattr(f"sparewise.core.site.search.{module}.STEP_SECONDS", 0.0)
    in_steps = optimize_site(Site(**site), **asked)
    assert in_steps.best.investment == at_once.best.investment
    money, down = np.array([(each.investment, each.mean_down) for each in at_once.frontier]).T
    assert len(in_steps.frontier) >= len(money) - 2
    for point in in_steps.frontier:
        assert point.mean_down == pytest.approx(np.interp(point.investment, money, down), rel=0.03)
