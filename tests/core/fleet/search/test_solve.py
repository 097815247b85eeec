"""The search, against printed optima and a search written out by hand over the oracle."""

import random
from itertools import product

import numpy as np
import pytest
from mpmath import mp

from sparewise.core.errors import InvalidInputError, StoppedError
from sparewise.core.fleet.diffusion import solve_diffusion
from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.search import (
    Optimization,
    OptimizationPlan,
    Range,
    Search,
    optimize,
    solve,
)
from sparewise.core.fleet.steady.solve import solve_steady
from sparewise.core.plans import run_plan, stop_when
from sparewise.core.validation import validated
from sparewise.service.examples import requests_for
from tests.core.fleet.search.searches import (
    PRICES,
    SHOP,
    SMALL,
    between,
    codes,
    fitted,
    one,
    pair,
    run,
    run_as_stored,
)
from tests.fleets import plain, random_fleet
from tests.oracle import Oracle


@pytest.fixture(scope="module")
def by_hand():
    """The oracle's measures of every design of the small shop, with the cost and a mission."""
    table = {}
    for repairmen, cold in product(range(1, 4), range(7)):
        oracle = Oracle(fitted(SHOP, repairmen, cold))
        m = oracle.measures()
        crew = 31 * m["mean_idle_repairmen"] + 38 * m["mean_busy_repairmen"]
        up = oracle.first_down
        with mp.workdps(20):
            reliability = sum(mp.expm(oracle.generator()[:up, :up] * 30)[0, :])
        cost = 7 * cold + crew + 90 * m["mean_shortage"]
        table[repairmen, cold] = m | {"cost": cost, "reliability": reliability}
    return table


def test_the_2017_papers_inputs():
    best = one(**requests_for("optimize")["paper-2017"]).best
    assert (best.repairmen, best.warm_spares, round(best.cost, 2)) == (7, 8, 3099.77)
    assert round(best.measures.availability, 4) == 0.9045


def test_rossettis_best_crew():
    """Rossetti, Simulation Modeling using the Kotlin Simulation Library, example C.6."""
    result = optimize(
        Fleet(**plain(5, 0.1, 1, 0.25)),
        Search(repairmen=Range(min=1, max=5)),
        Costs(failed_unit=60, idle_repairman=15, busy_repairman=15),
    )
    best = result.scenarios[0].best
    assert (best.repairmen, best.cost) == (2, pytest.approx(129.655, abs=1e-3))


@pytest.mark.parametrize(
    ("constraints", "meets"),
    [
        ({}, lambda m: True),
        ({"min_availability": 0.999}, lambda m: m["availability"] >= 0.999),
        ({"min_availability": 0.3}, lambda m: m["availability"] >= 0.3),
        ({"min_operating_share": 0.9995}, lambda m: m["mean_operating"] >= 0.9995 * 6),
        ({"min_fill_rate": 0.99}, lambda m: m["fill_rate"] >= 0.99),
        ({"min_mttf": 500}, lambda m: m["mttf"] >= 500),
        ({"max_mean_wait": 0.05}, lambda m: m["mean_wait"] <= 0.05),
        ({"max_cost": 100}, lambda m: m["cost"] <= 100),
        ({"mission": {"time": 30, "min_reliability": 0.95}}, lambda m: m["reliability"] >= 0.95),
        ({"min_mttf": 50, "max_cost": 115}, lambda m: m["mttf"] >= 50 and m["cost"] <= 115),
    ],
)
@pytest.mark.parametrize(
    ("objective", "goal"), [("min_cost", "cost"), ("max_availability", "unavailability")]
)
def test_each_constraint_and_objective(by_hand, constraints, meets, objective, goal):
    scenario = one(constraints=constraints, objective=objective, include_grid=True)
    feasible = [design for design, measures in by_hand.items() if meets(measures)]
    assert [pair(point) for point in scenario.grid if point.feasible] == feasible
    expected = min(feasible, key=lambda design: by_hand[design][goal])
    assert pair(scenario.best) == expected
    assert scenario.best.cost == pytest.approx(float(by_hand[expected]["cost"]), rel=1e-12)
    assert (scenario.closest, scenario.evaluated) == (None, 21)


def test_the_frontier_holds_what_nothing_beats(by_hand):
    points = {design: (m["cost"], m["unavailability"]) for design, m in by_hand.items()}
    unbeaten = [
        design
        for design, (cost, down) in points.items()
        if not any(c < cost and d < down for c, d in points.values())
    ]
    assert [pair(point) for point in one().frontier] == sorted(unbeaten, key=points.get)


def test_with_nothing_feasible_the_nearest_miss_is_named(by_hand):
    def violation(design):
        m = by_hand[design]
        return max(m["unavailability"] / 0.001 - 1, 0) + max(m["cost"] / 80 - 1, 0)

    result = run(constraints={"min_availability": 0.999, "max_cost": 80})
    [scenario] = result.scenarios
    assert scenario.best is None
    assert pair(scenario.closest) == min(by_hand, key=violation)
    [warning] = result.warnings
    assert warning.code == "infeasible"
    assert ("max_cost", 80) in [(m["constraint"], m["target"]) for m in warning.values["missed"]]


def test_availability_is_compared_by_its_complement():
    """One machine, load 0.001: each spare divides the time down by a thousand."""
    fleet, search, costs = plain(1, 1e-3), between(cold_spares=(0, 30)), {"cold_spare_owned": 1}
    assert one(fleet, search, costs, objective="max_availability").best.cold_spares == 30
    assert len(one(fleet, search, costs).frontier) == 31
    fourteen_nines = {"min_availability": 0.99999999999999}
    assert one(fleet, search, costs, constraints=fourteen_nines).best.cold_spares == 4
    assert one(fleet, search, costs, constraints={"min_availability": 1}).best is None


def test_a_target_that_is_met_exactly_is_met():
    scenario = one(plain(1, 1, 1, 999_999), {}, constraints={"min_availability": 0.999999})
    assert scenario.best is not None


def test_ties_go_to_fewer_repairmen_and_warm_spares_but_with_no_target_to_availability():
    fleet = plain(2, failure={"warm_rate": 0})
    search = between(repairmen=(1, 9), warm_spares=(0, 1), cold_spares=(0, 1))
    owned = {"warm_spare_owned": 5, "cold_spare_owned": 5}
    best = one(fleet, search, owned, constraints={"min_fill_rate": 0.1}).best
    assert (best.repairmen, best.warm_spares, best.cold_spares) == (1, 0, 1)
    best = one(fleet, search, owned).best  # With no target, nothing says how safe is enough.
    assert (best.repairmen, best.warm_spares, best.cold_spares) == (2, 0, 0)


def test_ties_go_to_the_higher_threshold():
    fleet = plain(repairmen=3, repair={"extra": [{"rate": 1}]})
    assert one(fleet, between(extra_from_failed=(1, 4)), {}).best.extra_from_failed == 4


def test_later_extra_repairmen_keep_their_distance():
    def crew(first):
        extra = [{"rate": 0.5, "from_failed": first}, {"rate": 2, "from_failed": first + 3}]
        return plain(9, 0.3, repair={"extra": extra})

    grid = one(crew(4), between(extra_from_failed=(1, 7)), include_grid=True).grid
    expected = [float(Oracle(crew(first)).measures()["availability"]) for first in range(1, 8)]
    assert [point.availability for point in grid] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("method", ["exact", "refined"])
@pytest.mark.parametrize("seed", range(12))
def test_the_search_and_the_single_answer_share_their_rules(seed, method):
    fleet = random_fleet(seed, edgy=seed % 2)
    fleet["repair"]["scv"] = 1 if method == "exact" else 0.5
    costs = {name: place + 1 for place, name in enumerate(Costs.model_fields)}
    costs["busy_extra_repairmen"] = [9] * len(fleet["repair"].get("extra", []))
    search = between(repairmen=(0, 3), warm_spares=(0, 2), cold_spares=(0, 2))
    scenario = one(fleet, search, costs, method=method, include_grid=True)
    assert scenario.method == method
    solve = solve_steady if method == "exact" else solve_diffusion
    for point in [*scenario.grid, scenario.best]:
        single = solve(Fleet(**fitted(fleet, *pair(point), point.warm_spares)), Costs(**costs))
        assert point.cost == pytest.approx(single.cost, rel=1e-13)
        if point is not scenario.best:
            down = single.measures.unavailability
            assert point.unavailability == pytest.approx(down, rel=1e-13, abs=0)
    assert scenario.best.measures == single.measures


@pytest.mark.parametrize(
    "price", sorted(Costs.model_fields.keys() - {"busy_extra_repairmen", "holding_rate"})
)
def test_each_price_works_alone(price):
    """A search skips the means that it does not need."""
    fleet = plain(
        failure={"warm_rate": 0.1},
        spares={"warm": 1, "cold": 1, "switch_failure_probability": 0.1},
        impatience={"join_probability": 0.9, "renege_rate": 0.1},
    )
    [point] = one(fleet, {}, {price: 1}).frontier
    assert point.cost == solve_steady(Fleet(**fleet), Costs(**{price: 1})).cost > 0


def test_a_large_search_finds_what_the_product_formula_finds():
    costs = {}
    for repairmen, cold in product(range(40, 71), range(100)):
        n = np.arange(1_001 + cold)
        ratios = np.minimum(1_000, 1_000 + cold - n[:-1]) * 0.05 / np.minimum(n[1:], repairmen)
        logs = np.concatenate([[0], np.cumsum(np.log(ratios))])
        p = np.exp(logs - logs.max())
        shortage = p @ np.maximum(n - cold, 0) / p.sum()
        costs[repairmen, cold] = 500 * shortage + 20 * cold + 80 * repairmen
    prices = {"missing_machine": 500, "cold_spare_owned": 20}
    prices |= {"idle_repairman": 80, "busy_repairman": 80}
    search = between(repairmen=(40, 70), cold_spares=(0, 99))
    scenario = one(plain(1_000, 0.05), search, prices, include_grid=True)
    assert [point.cost for point in scenario.grid] == pytest.approx(list(costs.values()), rel=1e-10)
    assert pair(scenario.best) == min(costs, key=costs.get)


@pytest.mark.parametrize("seed", range(25))
def test_the_answer_does_not_depend_on_how_the_work_is_cut(seed, monkeypatch):
    rng, fleet = random.Random(seed), random_fleet(seed, edgy=seed % 3 == 0)
    question = validated(
        Optimization,
        fleet=fleet,
        search=between(repairmen=(0, 12), warm_spares=(0, 3), cold_spares=(0, 8)),
        costs={name: rng.choice([0, 1, 10]) for name in PRICES},
        constraints={"min_availability": rng.choice([0, 0.9, 1]), "max_cost": rng.choice([5, 500])},
        objective=rng.choice(["min_cost", "max_availability"]),
        include_grid=seed % 5 == 0,
    )
    whole = run_plan(OptimizationPlan(question))
    monkeypatch.setattr(solve, "_MOST_DESIGNS_PER_STEP", rng.randint(5, 60))
    pieces = OptimizationPlan(question)
    steps = pieces.next_steps([])
    assert len(steps) > 5
    assert sum(step.size for step in steps) == pieces.total == 13 * 4 * 9
    assert run_as_stored(question) == whole


def test_a_search_stops_when_told():
    with stop_when(lambda: True), pytest.raises(StoppedError):
        run()


class TestSweep:
    def test_each_scenario_is_the_search_under_its_values_last_axis_fastest(self):
        sweep = [
            {"parameter": "failure.mean_time", "values": [5, 20]},
            {"parameter": "costs.missing_machine", "values": [10, 100, 1_000]},
            {"parameter": "constraints.min_fill_rate", "values": [0.8]},
        ]
        combinations = product([5, 20], [10, 100, 1_000], [0.8])
        for scenario, values in zip(run(sweep=sweep).scenarios, combinations, strict=True):
            life, price, fill = values
            assert tuple(each.value for each in scenario.parameters) == values
            costs, constraints = PRICES | {"missing_machine": price}, {"min_fill_rate": fill}
            alone = one(plain(6, 1 / life), SMALL, costs, constraints=constraints)
            assert scenario.model_copy(update={"parameters": []}) == alone

    def test_values_are_in_their_blocks_unit(self):
        fleet = SHOP | {"repair": {"repairmen": 1, "mean_time": 5, "unit": "minute"}}
        swept = one(fleet, sweep=[{"parameter": "repair.mean_time", "values": [60]}])
        assert swept.best.cost == pytest.approx(one().best.cost, rel=1e-12)

    def test_defaults_follow_the_swept_field(self):
        swept = one(sweep=[{"parameter": "machines", "values": [9]}])
        assert swept.best == one(plain(9, 0.12)).best

    def test_lists_and_absent_blocks_can_be_swept(self):
        def shop(rate, **blocks):
            return plain(6, 0.12, repair={"extra": [{"rate": rate}]}, **blocks)

        sweep = [
            {"parameter": "repair.extra.0.rate", "values": [3]},
            {"parameter": "common_cause.rate", "values": [0.5]},
        ]
        assert one(shop(1), sweep=sweep).best == one(shop(3, common_cause={"rate": 0.5})).best

    def test_auto_is_settled_for_each_scenario(self):
        result = run(sweep=[{"parameter": "repair.scv", "values": [0.5, 1]}])
        assert [scenario.method for scenario in result.scenarios] == ["refined", "exact"]

    def test_the_results_warnings_sum_up_the_scenarios(self):
        result = run(sweep=[{"parameter": "constraints.max_cost", "values": [1, 2, 1_000]}])
        [warning] = [each for each in result.warnings if each.code == "infeasible"]
        assert warning.values["scenarios"] == 2

    @pytest.mark.parametrize(
        ("axes", "path", "saying"),
        [
            ({"failure.rat": [1]}, (0, "parameter"), "Did you mean failure.rate?"),
            ({"fleet.machines": [1]}, (0, "parameter"), "Did you mean machines?"),
            ({"halts_when_down": [1]}, (0, "parameter"), "names no number"),
            ({"repair.extra.0.rate": [1]}, (0, "parameter"), "names no number"),
            ({"spares.cold": [1]}, (0, "parameter"), "search.cold_spares"),
            ({"failure.rate": [1], "failure.mean_time": [1]}, (1, "parameter"), "earlier axis"),
            ({"machines": [3, 4], "failure.rate": [1, -2, 3]}, (1, "values", 1), "above 0"),
            ({"machines": [3, 4.5, 6]}, (0, "values", 1), "whole number"),
            ({"repair.scv": [0, 1e-9, 2]}, (0, "values", 1), "at least"),
            ({"machines": [9, 3], "min_operating": [2, 4]}, (1, "values", 1), "only 3 machines"),
            ({"spares.warm": [0, 1]}, (0, "values", 1), "warm_rate"),
            ({"constraints.mission.time": [1]}, (0, "values", 0), "min_reliability is required"),
        ],
    )
    def test_a_bad_axis_is_refused_before_any_work(self, axes, path, saying):
        sweep = [{"parameter": name, "values": values} for name, values in axes.items()]
        with pytest.raises(InvalidInputError) as refusal:
            validated(Optimization, fleet=SHOP, search=SMALL, sweep=sweep)
        assert refusal.value.path == ("sweep", *path)
        assert saying in refusal.value.detail


@pytest.mark.parametrize(
    ("options", "path"),
    [
        ({"search": between(warm_spares=(0, 2))}, ("fleet", "failure", "warm_rate")),
        ({"search": between(extra_from_failed=(1, 2))}, ("search", "extra_from_failed")),
        ({"search": between(repairmen=(4, 2))}, ("search", "repairmen", "min")),
        ({"costs": {"busy_extra_repairmen": [1]}}, ("costs", "busy_extra_repairmen")),
        (
            {"fleet": plain(impatience={"renege_rate": 1}), "method": "shifted"},
            ("fleet", "impatience"),
        ),
    ],
)
def test_a_search_that_cannot_run_is_refused(options, path):
    with pytest.raises(InvalidInputError) as refusal:
        run(**options)
    assert refusal.value.path == path


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, []),
        ({"search": between(repairmen=(1, 3), cold_spares=(0, 2))}, ["at_search_edge"]),
        ({"search": between(repairmen=(3, 5), cold_spares=(0, 9))}, ["at_search_edge"]),
        ({"search": between(repairmen=(2, 2), cold_spares=(0, 9))}, []),
        ({"costs": PRICES | {"per_balk": 1}}, ["no_effect"]),
        ({"costs": {}, "search": {}}, ["no_prices", "all_machines_required"]),
        ({"fleet": plain(6, 0.12, repair={"scv": 2}), "method": "exact"}, ["assumed_exponential"]),
    ],
)
def test_warnings(options, expected):
    result = run(**options)
    assert codes(result) == codes(result.scenarios[0]) == expected


def test_unpriced_balks_and_reneges_are_called_free_repairs():
    fleet = plain(6, 0.12, impatience={"join_probability": 0.9, "renege_rate": 0.1})
    assert codes(run(fleet)).count("free_repairs") == 2
    assert "free_repairs" not in codes(run(fleet, costs=PRICES | {"per_balk": 5, "per_renege": 5}))


def test_a_diffusion_checks_mttf_on_the_exponential_chain(by_hand):
    fleet = plain(6, 0.12, repair={"scv": 2})
    scenario = one(fleet, constraints={"min_mttf": 500}, method="refined", include_grid=True)
    assert [point.feasible for point in scenario.grid] == [
        m["mttf"] >= 500 for m in by_hand.values()
    ]
    assert "assumed_exponential" in codes(scenario)
    assert "mttf" not in scenario.best.measures.model_dump()


def test_a_search_whose_every_design_is_hopeless_says_so():
    fleet, search = plain(200, min_operating=180), between(repairmen=(1, 8))
    assert "always_down" in codes(run(fleet, search, objective="max_availability"))
    assert "always_down" in codes(run(fleet, search, constraints={"min_availability": 0.95}))


@pytest.mark.parametrize(("second", "could_widen"), [(10, True), (5, False)])
def test_a_lower_threshold_may_still_move_a_later_extra_repairman(second, could_widen):
    extra = [{"rate": 1, "from_failed": 4}, {"rate": 1, "from_failed": second}]
    fleet = plain(20, 0.3, 3, min_operating=15, repair={"extra": extra})
    narrow, wide = (
        one(fleet, between(extra_from_failed=(least, 8)), {"failed_unit": 1}) for least in (4, 1)
    )
    assert (wide.best.cost < narrow.best.cost) == could_widen
    assert ("at_search_edge" in codes(narrow)) == could_widen


def test_a_field_that_acts_only_inside_the_range_has_an_effect():
    fleet = plain(3, min_operating=2, repair={"busy_rate": 0.5})
    assert codes(run(fleet, between(repairmen=(0, 6)), {}, objective="max_availability")) == []


def test_a_fill_rate_by_diffusion_is_called_rough():
    constraints = {"min_fill_rate": 0.9}
    assert "rough_fill_rate" in codes(
        run(plain(40, 0.01, failure={"scv": 1.2}), constraints=constraints, method="refined")
    )
    assert "rough_fill_rate" not in codes(run(plain(repair={"scv": 2}), constraints=constraints))


@pytest.mark.parametrize("time", [1, 2, 3, 5, 8, 24])
@pytest.mark.parametrize(("spares", "crews"), [(0, (1, 8)), (1, (1, 8)), (12, (12, 20))])
def test_a_nearest_miss_pays_for_no_repairman_who_cannot_help_the_mission(time, spares, crews):
    # Until the first outage no more units are failed than there are spares.
    fleet = plain(10, 0.9 if spares > 1 else 0.01, 1, 0.5, spares={"cold": spares})
    mission = {"mission": {"time": time, "min_reliability": 0.9999}}
    wages = {"idle_repairman": 100, "busy_repairman": 100}
    found = one(fleet, between(repairmen=crews), wages, constraints=mission)
    assert found.closest.repairmen == crews[0]
