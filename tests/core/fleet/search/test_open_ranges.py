"""A search with no ranges finds what an exhaustive one does, or says why it cannot."""

import random

import numpy as np
import pytest

from sparewise.core.errors import InvalidInputError
from sparewise.core.fleet.search import Optimization, exploration
from sparewise.core.fleet.search.results import Decisions
from sparewise.core.validation import validated
from tests.core.fleet.search.searches import SHOP, between, codes, one, pair, run, wages
from tests.fleets import DAY_SHIFT, plain, random_fleet, random_week

OPEN = {"repairmen": {}, "cold_spares": {}}
OWNED = {"cold_spare_owned": 7} | wages(30)


@pytest.fixture(autouse=True)
def _less_patience(monkeypatch):
    monkeypatch.setattr(exploration, "_HOPELESS_SECONDS", 0.2)
    monkeypatch.setattr(exploration, "_HOPELESS_SOLUTIONS", 300)
    monkeypatch.setattr(exploration, "_SIDE_SECONDS", 0.03)


def decisions(design):
    return design and design.model_dump(include=set(Decisions.model_fields))


def random_question(seed):
    """Any features, prices, constraints and decisions. Half of the fleets are plain."""
    rng, has_week = random.Random(f"search {seed}"), seed % 4 == 3
    fleet = (random_week if has_week else random_fleet)(seed, edgy=seed % 5 == 0, decades=0.5)
    if seed % 8 >= 4:
        for block, name in [(fleet, "impatience"), (fleet, "common_cause")]:
            block.pop(name, None)
        fleet["spares"].pop("switch_failure_probability", None)
        fleet["repair"] = {
            k: v for k, v in fleet["repair"].items() if k not in ("extra", "busy_rate")
        }

    def some(chance, **fields):
        return {name: value for name, value in fields.items() if rng.random() < chance}

    costs = {"spare_price": 43_800 * rng.uniform(3, 9), "idle_repairman": rng.choice([0, 9, 20])}
    costs |= {"busy_repairman": rng.choice([costs["idle_repairman"], 12])}
    costs |= some(0.3, missing_machine=40, downtime=90, failed_unit=2, per_repair=5, per_balk=9)
    costs |= some(
        0.2, operating_machine=rng.choice([-9, 3]), full_fleet_machine=rng.choice([-4, 2])
    )
    costs |= some(0.2, warm_spare_on_shelf=1, cold_spare_on_shelf=-1, warm_spare_owned=-1)
    constraints = some(0.4, min_availability=rng.choice([0.4, 0.9, 0.99]))
    constraints |= some(0.2, min_operating_share=0.9, min_fill_rate=0.8, min_mttf=40)
    constraints |= some(0.1, max_mean_wait=0.3, mission={"time": 9, "min_reliability": 0.8})
    objective = rng.choice(["min_cost", "min_cost", "max_availability"])
    constraints |= some(0.1 if objective == "min_cost" else 1, max_cost=rng.uniform(40, 90))
    if seed % 3 == 0:
        fleet["failure"]["sample_size"], fleet["repair"]["sample_size"] = 15, 25
        constraints["confidence"] = rng.choice([0.6, 0.9])

    search = {"repairmen": {}, rng.choice(["cold_spares", "cold_spares", "warm_spares"]): {}}
    if shifts := fleet["repair"].get("shifts"):
        costs["idle_repairman"] = costs["busy_repairman"] = 40
        if rng.random() < 0.6:
            shifts[0]["name"] = "first"
            search["shifts"] = [{"name": "first"}]
            del search["repairmen"]
    elif fleet["repair"].get("extra") and rng.random() < 0.3:
        search["extra_from_failed"] = {"max": 3}
    elif rng.random() < 0.15 and "confidence" not in constraints:
        search |= {"cold_spares": {}, "warm_spares": {}}
    return fleet, search, costs, {"constraints": constraints, "objective": objective}


def closed(search, design):
    """Ranges that reach well past a design."""
    ranges = {
        name: {"max": 4 + 3 * getattr(design, name) // 2} | given
        for name, given in search.items()
        if name != "shifts"
    }
    if "shifts" in search:
        ranges["shifts"] = [{"name": "first", "max": 3 + design.shifts[0].repairmen}]
    return ranges


@pytest.mark.parametrize("seed", range(72))
def test_an_open_search_agrees_with_an_exhaustive_one(seed):
    fleet, search, costs, options = random_question(seed)
    found = one(fleet, search, costs, **options)
    modest = found.best or found.closest.model_copy(
        update={
            "repairmen": 2,
            "cold_spares": 4,
            "warm_spares": 4,
            "shifts": found.frontier[0].shifts,
        }
    )
    every = one(fleet, closed(search, modest), costs, include_grid=True, **options)
    assert "search_incomplete" not in codes(found)
    assert decisions(found.best) == decisions(every.best)
    goal = "cost" if options["objective"] == "min_cost" else "unavailability"
    least = min((getattr(point, goal) for point in every.grid if point.feasible), default=None)
    assert (found.best and (vars(found.best.measures) | vars(found.best))[goal]) == pytest.approx(
        least
    )


def test_a_depot_whose_exhaustive_answer_is_known():
    fleet = plain(40, 1 / 720, 1, 1 / 36)
    costs = {"missing_machine": 900, "cold_spare_owned": 140} | wages(380)
    result = run(fleet, OPEN, costs, constraints={"min_availability": 0.98})
    [scenario] = result.scenarios
    assert (pair(scenario.best), codes(result)) == ((4, 7), [])
    assert scenario.best.cost == pytest.approx(2517.523016053472, rel=1e-12)


@pytest.mark.parametrize("target", ["min_availability", "min_operating_share"])
def test_the_frontier_is_the_exhaustive_one_on_both_sides_of_the_winner(target):
    fleet, constraints = plain(30, 0.08), {target: 0.99}
    found = one(fleet, OPEN, OWNED, constraints=constraints)
    every = one(
        fleet, between(repairmen=(1, 15), cold_spares=(0, 40)), OWNED, constraints=constraints
    )
    near, whole = ([pair(point) for point in each.frontier] for each in (found, every))
    assert near == whole[whole.index(near[0]) :][: len(near)]
    assert found.frontier[0].cost < found.best.cost < found.frontier[-1].cost
    measure = [getattr(point, target.removeprefix("min_")) for point in found.frontier]
    assert (np.diff(measure) > 0).all()


def test_a_large_fleet_needs_few_designs():
    costs = {"missing_machine": 500, "cold_spare_owned": 20} | wages(80)
    found = one(plain(1_000, 0.05), OPEN, costs)
    every = one(plain(1_000, 0.05), between(repairmen=(1, 100), cold_spares=(0, 199)), costs)
    assert found.best == every.best
    assert found.evaluated < every.evaluated / 10


def test_a_range_may_give_only_its_min_or_only_its_max():
    search = {"repairmen": {"min": 3}, "cold_spares": {"max": 2}}
    scenario = one(SHOP, search, OWNED, constraints={"min_availability": 0.95})
    assert scenario.best.repairmen == 3
    assert one(SHOP, {"repairmen": {"max": 2}, "cold_spares": {"max": 2}}).evaluated == 2 * 3


def test_an_open_threshold_ends_where_the_extra_repairman_never_starts():
    fleet = plain(4, repair={"extra": [{"rate": 1}]})
    best = one(fleet, {"extra_from_failed": {}}, {"busy_extra_repairmen": [5]}).best
    assert (best.extra_from_failed, best.cost) == (5, 0)


@pytest.mark.parametrize(
    ("fleet", "search"),
    [
        (plain(20, 0.1), {"cold_spares": {}}),
        (plain(common_cause={"rate": 0.1, "effect": "system"}), OPEN),
    ],
    ids=["too small a crew", "shocks"],
)
def test_a_target_out_of_reach_is_infeasible(fleet, search):
    result = run(fleet, search, OWNED, constraints={"min_availability": 0.999})
    assert result.scenarios[0].best is None
    assert "infeasible" in codes(result)
    assert result.warnings[0].values["can_widen"] is False


def test_with_too_small_a_budget_the_nearest_miss_is_the_exhaustive_one():
    constraints = {"min_availability": 0.9999, "max_cost": 50}
    every = one(
        SHOP, between(repairmen=(1, 9), cold_spares=(0, 30)), OWNED, constraints=constraints
    )
    assert one(SHOP, OPEN, OWNED, constraints=constraints).closest == every.closest


def test_a_search_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr(exploration, "MOST_SECONDS", 0.01)
    fleet = plain(300, 0.05, impatience={"renege_rate": 0.01})
    result = run(fleet, OPEN, OWNED | {"missing_machine": 500, "per_renege": 1})
    assert "search_incomplete" in codes(result)


@pytest.mark.parametrize(
    ("options", "path", "saying"),
    [
        ({"costs": wages(30)}, ("search", "cold_spares"), "spare_price"),
        ({"costs": {"cold_spare_on_shelf": 5}}, ("search", "cold_spares"), "may be free"),
        ({"costs": OWNED | wages(-1)}, ("search", "repairmen"), "income"),
        ({"costs": OWNED | {"per_repair": -1}}, ("search", "cold_spares"), "income"),
        ({"objective": "max_availability"}, ("search", "cold_spares"), "max_cost"),
        ({"include_grid": True}, ("include_grid",), "no max"),
        (
            {"sweep": [{"parameter": "costs.cold_spare_owned", "values": [3, 0]}]},
            ("search", "cold_spares"),
            "may be free",
        ),
        (
            {
                "fleet": plain(repair={"shifts": [DAY_SHIFT, {"pay_factor": 2}]}),
                "costs": {"cold_spare_owned": 1, "busy_repairman": 5},
            },
            ("search", "repairmen"),
            "idle_repairman",
        ),
    ],
)
def test_a_range_that_nothing_bounds_is_refused(options, path, saying):
    with pytest.raises(InvalidInputError) as refusal:
        validated(Optimization, **{"fleet": SHOP, "search": OPEN, "costs": OWNED} | options)
    assert refusal.value.path == path
    assert saying in refusal.value.detail
