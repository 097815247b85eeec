"""Simulation decides where no analytic method can be trusted, and `verify` checks the others."""

import pytest
from scipy import optimize, special, stats

from sparewise.core import Fleet, solve_steady
from sparewise.core.fleet.search import Optimization, OptimizationPlan, local_search, solve
from sparewise.core.validation import validated
from tests.core.fleet.search.searches import between, codes, fitted, one, pair, run_as_stored, wages
from tests.fleets import DAY_SHIFT, plain
from tests.oracle import Oracle

SPARES = between(cold_spares=(0, 8))
OPEN = {"repairmen": {}, "cold_spares": {}}
OWNED = {"cold_spare_owned": 10}

WEARING = {
    "machines": 45,
    "failure": {"mean_time": 50_000, "scv": 0.132, "distribution": "weibull"},
    "repair": {"repairmen": 0},
}
TWO_YEARS = {"mission": {"time": 17_520, "min_reliability": 0.92}}


def verify(fleet, costs=OWNED, search=SPARES, **options):
    scenario = one(fleet, search, costs, verify=True, **options)
    return scenario, set(codes(scenario))


def worn_out(factor=1.0):
    """The first failures of `WEARING` in two years. Hardly any spare has time to fail too."""
    shape = optimize.brentq(
        lambda k: special.gamma(1 + 2 / k) / special.gamma(1 + 1 / k) ** 2 - 1.132, 1, 9
    )
    life = stats.weibull_min(shape, scale=50_000 / special.gamma(1 + 1 / shape))
    return stats.binom(45, life.cdf(17_520 * factor))


def test_new_units_that_wear_out_need_few_spares():
    scenario = one(WEARING, {"cold_spares": {}}, OWNED, constraints=TWO_YEARS)
    best = scenario.best
    assert (scenario.method, best.cold_spares, codes(scenario)) == (
        "simulation",
        worn_out().ppf(0.92),
        [],
    )
    assert (
        abs(best.mission_reliability - worn_out().cdf(3)) < 2 * best.mission_reliability_half_width
    )
    assert {2, 3, 4} <= {point.cold_spares for point in scenario.frontier}


def test_old_units_need_many():
    mission = {"mission": TWO_YEARS["mission"] | {"initial_ages": "random"}}
    # At random ages, 45 units fail 15.8 times in 17,520 hours, nearly binomially.
    assert one(WEARING, {"cold_spares": {}}, OWNED, constraints=mission).best.cold_spares in (
        20,
        21,
    )


def test_assurance_follows_the_wear_and_not_the_exponential_start():
    fleet = WEARING | {"failure": WEARING["failure"] | {"sample_size": 10}}
    best = one(fleet, {"cold_spares": {}}, OWNED, constraints=TWO_YEARS | {"confidence": 0.8}).best

    def assurance(spares):
        most = optimize.brentq(lambda factor: worn_out(factor).cdf(spares) - 0.92, 0.5, 2)
        return stats.gamma(10 / 0.132, scale=0.132 / 10).cdf(most)

    assert assurance(best.cold_spares - 1) < 0.8 < assurance(best.cold_spares)
    assert best.assurance == pytest.approx(assurance(best.cold_spares), abs=0.02)


def test_fixed_lifetimes_need_fewer_spares_than_diffusion_finds():
    fleet = plain(10, 0.01, 1, 1 / 8, failure={"scv": 0}, repair={"scv": 0.1})
    scenario = one(
        fleet, between(cold_spares=(0, 15)), OWNED, constraints={"min_availability": 0.99}
    )
    assert (scenario.method, scenario.best.cold_spares) == ("simulation", 2)


def test_the_time_to_the_first_outage_is_that_of_fixed_repairs():
    """By the embedded chain, 3 spares give 56,512. Exponential repairs would give 12,340."""
    fleet = plain(10, 0.01, repair={"scv": 0})
    best = one(fleet, SPARES, OWNED, constraints={"min_mttf": 30_000}).best
    assert best.cold_spares == 3
    assert abs(best.measures.mttf - 56_512) < 2 * best.half_widths.mttf


@pytest.mark.parametrize(
    "options",
    [
        {"constraints": {"min_availability": 0.9}},
        {"constraints": {"min_availability": 0.9, "confidence": 0.85}},
        {"constraints": {"max_cost": 60}, "objective": "max_availability"},
    ],
)
def test_simulation_finds_the_exact_winner_from_afar(options, monkeypatch):
    fleet = plain(
        8,
        0.004,
        1,
        0.2,
        failure={"sample_size": 30},
        repair={"shifts": [DAY_SHIFT], "sample_size": 20},
    )
    costs = OWNED | wages(37) | {"missing_machine": 20}
    exact = one(fleet, OPEN, costs, **options).best
    afar = {"first": [5, 0, 9, 0], "others": []}
    monkeypatch.setattr(solve, "start_of", lambda *given: local_search.start_of(*given) | afar)
    best = one(fleet, OPEN, costs, method="simulation", **options).best
    assert pair(best) == pair(exact)
    assert abs(best.cost - exact.cost) < 2 * best.cost_half_width
    assert (
        abs(best.measures.availability - exact.measures.availability)
        < 2 * best.half_widths.availability
    )
    assert best.assurance == pytest.approx(exact.assurance, abs=0.02)


def test_overtime_is_simulated_and_can_save_spares():
    """Repairs of 20 hours gain much from being finished after an 8-hour shift."""
    fleet = plain(8, 0.002, 1, 0.05, repair={"shifts": [DAY_SHIFT]})
    paused = solve_steady(Fleet(**fitted(fleet, 1, 8))).measures.availability
    fleet["repair"]["at_shift_end"] = "finish"
    scenario = one(fleet, SPARES, OWNED, constraints={"min_availability": 0.9})
    assert paused < 0.9 <= scenario.best.measures.availability
    assert scenario.method == "simulation"


@pytest.mark.parametrize(
    ("fleet", "constraints", "is_simulated"),
    [
        (plain(), {"min_mttf": 9}, False),
        (plain(40, 0.01, repair={"scv": 0.5}), {}, False),
        (plain(40, 0.01, repair={"scv": 0.5}), {"min_mttf": 9}, True),
        (plain(40, 0.01, repair={"scv": 0.5, "shifts": [DAY_SHIFT]}), {}, True),
        (plain(40, 0.01, failure={"scv": 0}), {}, True),
    ],
)
def test_only_a_search_that_will_be_simulated_counts_as_long(fleet, constraints, is_simulated):
    search = between(cold_spares=(1, 2))
    question = validated(Optimization, fleet=fleet, search=search, constraints=constraints)
    assert (OptimizationPlan(question).seconds > 1) == is_simulated


def test_an_exact_answer_is_confirmed():
    fleet = plain(4, 0.1, repair={"extra": [{"rate": 0.2}]})
    costs = OWNED | {"downtime": 100}
    scenario, codes = verify(fleet, costs, constraints={"min_availability": 0.96})
    first, *rivals = scenario.verification.designs
    assert codes == set()
    assert scenario.verification.best == first
    assert first.cold_spares == scenario.best.cold_spares
    assert len(rivals) >= 2
    for design in scenario.verification.designs:
        exact = Oracle(fleet | {"spares": {"cold": design.cold_spares}}).measures()["availability"]
        cost = 10 * design.cold_spares + 100 * (1 - exact)
        assert abs(design.availability - exact) < 2 * design.availability_half_width
        assert abs(design.unavailability - (1 - exact)) < 2 * design.availability_half_width
        assert abs(design.cost - cost) < 2 * design.cost_half_width


def test_a_design_that_really_misses_is_caught():
    """Taking very variable repairs as exponential promises too much."""
    fleet = plain(4, 0.1, repair={"scv": 2.5})
    scenario, codes = verify(fleet, constraints={"min_availability": 0.94}, method="exact")
    assert {"constraint_missed", "winner_changed"} <= codes
    assert scenario.verification.designs[0].missed_constraints == ["min_availability"]
    assert scenario.verification.best.cold_spares > scenario.best.cold_spares


def test_a_cheaper_design_that_really_suffices_is_found():
    """Taking fixed repair times as exponential asks for a spare too many."""
    fleet = plain(4, 0.1, repair={"scv": 0})
    scenario, codes = verify(fleet, constraints={"min_availability": 0.96}, method="exact")
    assert "winner_changed" in codes
    assert "constraint_missed" not in codes
    assert scenario.verification.best.cold_spares == scenario.best.cold_spares - 1


def test_verify_goes_on_past_the_close_rivals():
    search = between(cold_spares=(0, 60))
    scenario, codes = verify(WEARING, OWNED, search, constraints=TWO_YEARS, method="exact")
    assert scenario.best.cold_spares == stats.poisson(45 * 17_520 / 50_000).ppf(0.92)
    assert scenario.verification.best.cold_spares == 3
    assert "winner_changed" in codes


def test_outages_too_rare_to_see_do_not_talk_the_search_into_fewer_spares(monkeypatch):
    """One machine at a load of 0.01: each spare divides the time down by 100."""
    monkeypatch.setattr(local_search, "_EVENTS_PER_QUESTION", 1_000_000)
    constraints = {"min_availability": 1 - 1e-11}
    scenario = one(plain(1, 0.01), SPARES, OWNED, constraints=constraints, method="simulation")
    assert (scenario.best.cold_spares, scenario.best.measures.availability) == (5, None)
    assert "constraint_unconfirmed" in codes(scenario)


def test_the_steps_survive_storage_and_the_seed_picks_the_numbers(monkeypatch):
    fleet, search = plain(4, 0.1, failure={"sample_size": 50}), between(cold_spares=(0, 2))
    options = {"constraints": {"min_availability": 0.7}, "method": "simulation", "precision": 0.05}
    expected = one(fleet, search, OWNED, **options)
    assert one(fleet, search, OWNED, seed=1, **options).best.measures != expected.best.measures
    monkeypatch.setattr(solve, "_MOST_DESIGNS_PER_STEP", 2)
    question = validated(Optimization, fleet=fleet, search=search, costs=OWNED, **options)
    assert run_as_stored(question).scenarios == [expected]
