"""Fleets that get stuck, cycle or hide things from a simulation: the answer must say so."""

import pytest

from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.simulation import HalfWidths, SimulatedMeasures, simulate
from sparewise.core.fleet.steady.solve import solve_steady
from tests.core.fleet.simulation.comparison import measures_in, said
from tests.fleets import plain, random_fleet

FIXED = {"distribution": "deterministic"}
OUTAGES = ("availability", "unavailability", "outage_frequency", "mean_up_time", "mean_down_time")
RELIABLE = Fleet(**plain(1, 1e-3, spares={"cold": 4}))


def test_every_measure_of_steady_is_given_with_a_half_width():
    steady = set(dict(solve_steady(RELIABLE).measures)) - {"log10_mttf"}
    assert set(SimulatedMeasures.model_fields) == set(HalfWidths.model_fields) == steady


def test_an_outage_never_seen_is_not_certainty():
    result = simulate(RELIABLE, Costs(downtime=1e9, per_repair=5))
    for name in OUTAGES:
        assert getattr(result.measures, name) is getattr(result.half_widths, name) is None
    assert said(result, "not_seen")["is_down"] is False
    assert (result.measures.fill_rate, result.half_widths.fill_rate) == (1, None)
    assert "fill_rate" in measures_in(result, "not_seen")
    assert said(result, "cost_not_seen") == {"prices": ["costs.downtime"]}
    assert result.cost_breakdown == {"downtime": 0, "per_repair": pytest.approx(5e-3, rel=0.01)}


def test_what_cannot_happen_is_certain():
    result = simulate(RELIABLE, Costs(per_balk=1, cold_spare_owned=2))
    assert result.measures.balk_rate == result.half_widths.balk_rate == 0
    assert (result.cost, result.cost_half_width) == pytest.approx((8, 0))
    assert not said(result, "cost_not_seen")


def test_a_stock_that_never_dipped_is_not_certain():
    spares = {"warm": 1, "cold": 6, "use_first": "cold"}
    result = simulate(Fleet(**plain(1, 1e-3, spares=spares, failure={"warm_rate": 1e-4})))
    assert result.half_widths.mean_warm_spares is None


def test_a_fleet_never_seen_up_is_not_certain_to_be_down():
    result = simulate(Fleet(**plain(40, 1.0, spares={"cold": 1})))
    assert result.measures.availability is None
    assert said(result, "not_seen")["is_down"]


def test_few_outages_are_warned_of():
    result = simulate(Fleet(**plain(1, 0.03, spares={"cold": 3})))
    assert result.measures.unavailability > 0
    assert said(result, "few_outages")


@pytest.mark.parametrize(
    "fleet",
    [
        plain(repairmen=0, spares={"cold": 2}),
        plain(repairmen=0, impatience={"join_probability": 0}),
        plain(repairmen=0, spares={"cold": 2}, impatience={"short_join_probability": 0}),
    ],
)
@pytest.mark.parametrize("shape", [{}, FIXED])
def test_a_fleet_that_gets_stuck_has_the_exact_answer(fleet, shape):
    stuck = Fleet(**fleet | {"failure": fleet["failure"] | shape})
    result, exact = simulate(stuck), solve_steady(Fleet(**fleet))
    for name, value in result.measures.model_dump().items():
        assert value == pytest.approx(getattr(exact.measures, name)), name
    assert result.stopped_by == "precision"
    assert {w.code for w in result.warnings} == {w.code for w in exact.warnings}


def test_each_of_two_outcomes_weighs_as_much_as_its_chance():
    # A failed switch of the only spare leaves 2 failed for good; otherwise 1 is, and the rest balk.
    spares = {"cold": 1, "switch_failure_probability": 0.3}
    fleet = plain(2, 1.0, 0, spares=spares, impatience={"short_join_probability": 0})
    result = simulate(Fleet(**fleet), max_events=1_000_000)
    assert result.measures.mean_failed == pytest.approx(
        1.3, abs=1.5 * result.half_widths.mean_failed
    )
    assert not said(result, "not_settled")


def test_fixed_times_settle_into_their_cycle():
    # Five machines, each 10 up and 1 down, push each other apart until none ever waits.
    found = simulate(Fleet(**plain(5, 0.1, failure=FIXED, repair=FIXED))).measures
    assert found.mean_failed == pytest.approx(5 / 11, rel=1e-3)
    assert found.mean_waiting == found.wait_probability == 0


@pytest.mark.parametrize("machines", [1, 3, 10])
def test_a_repair_that_ends_as_a_machine_fails_is_in_time(machines):
    fleet = plain(machines, 1 / machines, spares={"cold": 1}, failure=FIXED, repair=FIXED)
    result = simulate(Fleet(**fleet))
    assert result.measures.fill_rate == 1
    assert result.measures.mean_failed == pytest.approx(1)
    assert said(result, "not_seen")["is_down"] is False


def test_too_few_events_for_the_warm_up_are_warned_of():
    result = simulate(Fleet(**plain(1_000, 0.01, 5, spares={"cold": 3_000})), max_events=50_000)
    assert said(result, "not_settled")["max_events"] > 50_000
    assert result.stopped_by == "max_events"


def test_a_collapse_that_no_run_from_state_0_would_meet_is_warned_of():
    fleet = Fleet(**plain(50, 0.002, spares={"cold": 15}, failure={"short_rate": 0.2}))
    assert solve_steady(fleet).measures.availability < 0.01
    assert said(simulate(fleet, max_events=1e6), "not_settled")


@pytest.mark.parametrize(
    "blocks",
    [
        {"repair": {"scv": 500, "distribution": "lognormal"}},
        {"common_cause": {"rate": 1e-9, "effect": "system"}},
        {"machines": 50, "failure": {"rate": 0.01, "short_rate": 0.04}, "spares": {"cold": 8}},
    ],
)
def test_rare_events_that_weigh_much_are_warned_of(blocks):
    result = simulate(Fleet(**plain(**blocks)), precision=0.5, max_events=200_000)
    assert said(result, "rare_events")


@pytest.mark.parametrize(("failure_rate", "repair_rate"), [(1e-100, 1e100), (1e-12, 1.0)])
def test_rates_far_apart_keep_their_digits(failure_rate, repair_rate):
    result = simulate(Fleet(**plain(1, failure_rate, 1, repair_rate)), Costs(downtime=1e100))
    assert result.measures.unavailability / failure_rate * repair_rate == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize("seed", range(60))
def test_any_fleet_gets_an_answer_with_a_reason_for_each_null(seed):
    shapes = [FIXED, {"scv": 30}, {"scv": 1e-6, "distribution": "weibull"}, {}]
    fleet = random_fleet(seed, edgy=True, decades=[1, 6, 40][seed % 3])
    fleet["failure"] |= shapes[seed % 4]
    fleet["repair"] |= shapes[seed // 4 % 4]
    result = simulate(Fleet(**fleet), Costs(downtime=1), max_events=[100, 20_000][seed % 5 > 0])
    reasons = measures_in(result, "not_seen", "undefined", "infinite", "too_large")
    measures = result.measures.model_dump()
    assert all(name in reasons for name, value in measures.items() if value is None)
