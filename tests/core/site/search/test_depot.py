"""The plans that a search by simulation finds."""

import itertools
import json

import pytest

from sparewise.core import Fleet, InvalidInputError, optimize
from sparewise.core.plans import run_plan
from sparewise.core.site.records import Site
from sparewise.core.site.search import SiteOptimization, SiteOptimizationPlan, optimize_site
from sparewise.core.site.solve import solve_site
from tests.core.site.helpers import codes, stocked
from tests.core.site.sites import bus_depot, machines, mixed_site, peaks, plain_site

BOTH = {"spare_machines": True, "repairmen": True}
QUICK = {"precision": 0.05, "max_events": 4_000_000}


def exact_depot(*fleets, repairmen=2):
    """A site that only a simulation may judge, but whose absence is too rare to matter."""
    crew = {"name": "shop", "repairmen": repairmen, "wage": 30, "absence": 1e-9}
    return {"fleets": list(fleets), "crews": [crew]}


def exact_search(fleet, costs=None, **constraints):
    same = {name: fleet[name] for name in ("machines", "failure")}
    repair = {name: value for name, value in fleet["repair"].items() if name != "crew"}
    prices = {"idle_repairman": 30, "busy_repairman": 30, "spare_price": fleet["price"]}
    result = optimize(
        Fleet(**same, repair=repair | {"repairmen": 1}),
        search={"repairmen": {"min": 1, "max": 8}, "cold_spares": {"max": 30}},
        costs=prices | (costs or {}),
        constraints=constraints,
    )
    return result.scenarios[0].best


def numbers(plan):
    return plan.crews[0].repairmen, plan.fleets[0].spare_machines


@pytest.mark.parametrize(
    ("costs", "constraints"),
    [
        ({}, {"min_availability": 0.97}),
        ({}, {"min_operating_share": 0.99}),
        ({"missing_machine": 150}, {}),
    ],
)
def test_the_plan_is_that_of_the_exact_search(costs, constraints):
    fleet = machines(count=30, life=100, price=300_000)
    site = Site(**exact_depot(fleet))
    best = optimize_site(site, costs, search=BOTH, constraints=constraints, **QUICK).best
    exact = exact_search(fleet, costs, **constraints)
    assert numbers(best) == (exact.repairmen, exact.cold_spares)


def test_confidence_gives_the_plan_and_the_assurance_of_the_exact_search():
    fleet = machines(count=30, life=100, price=300_000)
    fleet["failure"]["sample_size"], fleet["repair"]["sample_size"] = 60, 40
    site = Site(fleets=[fleet], crews=[{"name": "shop", "repairmen": 2, "wage": 30}])
    for constraints, within in (
        ({"min_availability": 0.97, "confidence": 0.9}, 0.02),
        ({"min_availability": 0.97}, 0.05),
    ):
        result = optimize_site(site, search=BOTH, constraints=constraints, precision=0.1)
        exact = exact_search(fleet, **constraints)
        assert numbers(result.best) == (exact.repairmen, exact.cold_spares)
        assert result.best.assurance == pytest.approx(exact.assurance, abs=within)
        assert ("low_assurance" in codes(result)) == (exact.assurance < 0.8)


def test_the_bus_depots_plan_holds_and_no_cheaper_neighbour_does():
    site, constraints = bus_depot(), {"min_peak_availability": 0.97}
    result = optimize_site(Site(**site), search=BOTH, constraints=constraints, precision=0.03)
    repairmen, spare = numbers(result.best)
    for more, others in (0, 0), (0, -1), (-1, 0), (-1, 1), (1, -2):
        other = stocked(site, ([], [repairmen + more], [spare + others]))
        again = solve_site(other, seed=1, precision=0.001, max_events=1_500_000)
        if more == others == 0 or again.cost < result.best.cost:
            assert (again.fleets[0].peak_availability >= 0.97) == (more == others == 0)
    assert len(result.frontier) >= 5
    assert all(each.feasible == (each.peak_availability >= 0.97) for each in result.frontier)


def test_fleets_that_share_a_crew_each_get_the_spare_machines_for_their_own_target():
    fleets = [machines(str(n), n, 40 * n, price=1_000) for n in (5, 20, 60)]
    fleets[2]["min_availability"] = 0.999
    site, asked = exact_depot(*fleets, repairmen=40), {"min_availability": 0.95}
    best = optimize_site(
        Site(**site), search={"spare_machines": True}, constraints=asked, **QUICK
    ).best
    # Each has nearly Poisson machines down, with a mean of 0.2: 98.2% have 1, and 99.89% have 2.
    assert [fleet.spare_machines for fleet in best.fleets] == [1, 1, 3]


def test_a_depots_parts_are_stocked_as_the_exact_search_would():
    site, asked = plain_site(price=100), {"constraints": {"min_fill_rate": 0.9}}
    exact = optimize_site(Site(**site), **asked).best
    site["crews"][0]["absence"] = 1e-9
    assert (
        optimize_site(Site(**site), **asked, **QUICK).best.parts[0].spares == exact.parts[0].spares
    )


def test_many_parts_at_a_depot_cost_little_more_than_the_formulas_find():
    site, asked = mixed_site(), {"constraints": {"min_operating_share": 0.93}, **QUICK}
    site["parts"] += [part | {"name": f"other {part['name']}"} for part in site["parts"][2:]]
    usual = optimize_site(Site(**site), **asked).best
    site["crews"][0]["absence"] = 1e-9
    assert optimize_site(Site(**site), **asked).best.investment <= 1.25 * usual.investment


def test_a_budget_is_spent_and_kept_to():
    site = exact_depot(machines(count=30, life=100, price=1_000, spare_machines=1), repairmen=3)
    asked = {"search": {"spare_machines": True}, **QUICK}
    best = optimize_site(Site(**site), constraints={"max_purchase": 3_500}, **asked).best
    assert (best.fleets[0].spare_machines, best.purchase) == (4, 3_000)
    too_much = {"max_purchase": 3_500, "min_availability": 0.999}
    result = optimize_site(Site(**site), constraints=too_much, **asked)
    assert (result.missed_constraints, result.closest.purchase) == (["min_availability"], 3_000)


@pytest.mark.parametrize(("repairmen", "target"), [(1, 0.9), (4, 1)])
def test_a_target_out_of_reach_is_infeasible(repairmen, target):
    vans = machines(count=30, life=100, price=1_000, required=peaks(30, 25, 20))
    result = optimize_site(
        Site(**exact_depot(vans, repairmen=repairmen)),
        search={"spare_machines": True},
        constraints={"min_peak_availability": target},
        **QUICK,
    )
    assert (result.best, result.missed_constraints) == (None, ["min_peak_availability"])
    assert "search_incomplete" not in codes(result)


def test_steps_may_run_on_any_worker_and_each_moves_the_progress():
    asked = {"search": BOTH, "constraints": {"min_peak_availability": 0.9}, "max_events": 200_000}
    question, outputs, sizes = SiteOptimization(site=bus_depot(), **asked), [], []
    while steps := SiteOptimizationPlan(question).next_steps(outputs):
        for instruction, size in steps:
            output = SiteOptimizationPlan(question).run(json.loads(json.dumps(instruction)))
            outputs.append(json.loads(json.dumps(output)))
            sizes.append(size)
    plan = SiteOptimizationPlan(question)
    assert plan.result(outputs) == run_plan(plan)
    assert min(sizes) > 0
    assert 0.8 * plan.total < max(itertools.accumulate(sizes)) <= plan.total


@pytest.mark.parametrize(
    ("options", "path"),
    [
        ({}, "search"),
        ({"search": BOTH, "constraints": {"min_fill_rate": 0.9}}, "constraints.min_fill_rate"),
        ({"search": BOTH, "method": "approximate"}, "method"),
    ],
)
def test_what_a_depots_search_cannot_do_is_refused(options, path):
    with pytest.raises(InvalidInputError) as refusal:
        optimize_site(Site(**bus_depot()), **options)
    assert ".".join(map(str, refusal.value.path)) == path
