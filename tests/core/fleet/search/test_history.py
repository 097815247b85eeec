"""Searches that answer to a history, their margins, and sweeps by factor."""

import json
import pickle

import numpy as np
import pytest

from sparewise.core import Fleet, History, InvalidInputError, replay, solve_steady
from sparewise.core.fleet.search import Optimization
from sparewise.core.validation import validated
from tests.core.fleet.search.searches import between, codes, one, pair, run

YEAR, MACHINES = 8_760, 60
SPARES = {"search": {"cold_spares": {}}, "costs": {"cold_spare_owned": 1}}
SURE = {"min_availability": 0.98, "confidence": 0.9}


def history_of(failed_at, rng, mean_repair=10):
    work = rng.exponential(mean_repair, len(failed_at))
    times = {"failed_at": sorted(failed_at.tolist()), "repair_time": work.tolist()}
    return History(span=YEAR, starts_on="2024-01-01", machines=MACHINES, **times)


def steady(seed, count=600):
    rng = np.random.default_rng(seed)
    return history_of(rng.uniform(0, YEAR, rng.poisson(count)), rng)


def fleet_from(history, repairmen=MACHINES, **fields):
    count = len(history.failed_at)
    repair = {"repairmen": repairmen, "mean_time": float(np.mean(history.repair_time))}
    return {
        "machines": MACHINES,
        "failure": {"mean_time": MACHINES * YEAR / count, "sample_size": count},
        "repair": repair | {"sample_size": count},
    } | fields


def plan(history, constraints=SURE, **options):
    return one(fleet_from(history), **SPARES, constraints=constraints, history=history, **options)


def availability(history, design):
    fleet = fleet_from(history, design.repairmen, spares={"cold": design.cold_spares})
    return replay(history, Fleet(**fleet)).measures.availability


def test_assurance_is_about_the_share_of_next_years_that_meet_the_target():
    said, held = [], []
    for seed in range(40):
        history = steady(seed)
        fleet = fleet_from(history, spares={"cold": 3})
        scenario = one(fleet, {}, constraints={"min_availability": 0.9935}, history=history)
        design = scenario.best or scenario.closest
        said.append(design.assurance)
        held.append(availability(steady(1_000 + seed), design) >= 0.9935)
    assert 0.3 < np.mean(held) < 0.9
    assert np.mean(held) - 0.25 < np.mean(said) < np.mean(held) + 0.05


def test_bursts_that_the_model_cannot_see_get_their_spares():
    rng = np.random.default_rng(0)
    bursts = np.repeat(rng.uniform(0, YEAR, 40), 8)
    history = history_of(np.append(rng.uniform(0, YEAR, 280), bursts), rng)
    blind, scenario = one(fleet_from(history), **SPARES, constraints=SURE), plan(history)
    assert availability(history, blind.best) < 0.98 <= availability(history, scenario.best)
    assert scenario.best.assurance >= 0.9
    assert pair(scenario.best_at_known_rates) == pair(blind.best_at_known_rates)
    assert "missed_in_history" in codes(plan(history, {"min_availability": 0.98}))
    timid = plan(history, SURE | {"confidence": 0.01})
    assert timid.best.replay.availability >= 0.98


def test_a_rate_that_has_risen_is_planned_for_as_it_is_now():
    rng = np.random.default_rng(1)
    times = np.append(rng.uniform(0, YEAR / 2, 365), rng.uniform(YEAR / 2, YEAR, 1_095))
    scenario = plan(history_of(times, rng))
    repair = {"repairmen": MACHINES, "mean_time": 10}
    now = {"machines": MACHINES, "failure": {"mean_time": 240}, "repair": repair}
    true = solve_steady(Fleet(**now, spares={"cold": scenario.best.cold_spares}))
    assert 0.98 <= true.measures.availability < 0.99999
    assert scenario.backtest.held is False
    assert "backtest_missed" in codes(scenario)


@pytest.mark.parametrize("scv", [1, 0.7])
def test_the_winner_is_that_of_trying_every_design_and_has_its_replay(scv):
    history = steady(2)
    fleet = fleet_from(history, 1)
    fleet["repair"]["scv"] = scv
    constraints = SURE | {"max_mean_wait": 2, "min_fill_rate": 0.95, "min_operating_share": 0.999}
    asked = {
        "constraints": constraints,
        "history": history,
        "method": "refined" if scv < 1 else "auto",
    }
    scenario = one(fleet, {"repairmen": {}, "cold_spares": {}}, **asked)
    grid = one(
        fleet, between(repairmen=(1, 4), cold_spares=(2, 7)), include_grid=True, **asked
    ).grid
    assert pair(scenario.best) == pair(min((d for d in grid if d.feasible), key=lambda d: d.cost))
    for design in (scenario.best, *scenario.frontier):
        assert design.replay.availability == pytest.approx(availability(history, design))


def test_simulation_answers_to_the_history_too():
    history = steady(3, count=200)
    exact, simulated = plan(history), plan(history, method="simulation", precision=0.05)
    assert pair(simulated.best) == pair(exact.best)
    assert simulated.best.assurance == pytest.approx(exact.best.assurance, abs=0.02)
    assert simulated.backtest == exact.backtest
    margins = simulated.best.margins, exact.best.margins
    assert margins[0].failure_rate == pytest.approx(margins[1].failure_rate, rel=0.05)


def test_the_backtest_is_the_plan_from_the_earlier_half_replayed_on_the_later():
    history = steady(4)
    times, work = np.array([history.failed_at, history.repair_time])
    earlier, later = (
        history.model_copy(
            update={
                "span": YEAR / 2,
                "failed_at": (times[rows] % (YEAR / 2)).tolist(),
                "repair_time": work[rows].tolist(),
            }
        )
        for rows in (times < YEAR / 2, times >= YEAR / 2)
    )
    fleet = fleet_from(earlier)
    fleet["failure"]["mean_time"] /= 2
    then = one(fleet, **SPARES, constraints=SURE, history=earlier).best
    backtest = plan(history).backtest
    assert backtest.split_on == "2024-07-01T12:00:00"
    assert pair(backtest.design) == pair(then)
    assert backtest.design.assurance == pytest.approx(then.assurance)
    assert backtest.reached.availability == pytest.approx(availability(later, then))


def test_a_short_history_has_no_backtest_and_says_so():
    backtest = plan(steady(5, count=12)).backtest
    assert (backtest.design, backtest.held) == (None, None)
    assert "too short" in backtest.not_run


@pytest.mark.parametrize(
    ("fields", "options", "path"),
    [
        ({"machines": 61}, {}, "fleet.machines"),
        ({"common_cause": {"rate": 1e-4}}, {}, "fleet.common_cause"),
        ({}, {"sweep": [{"parameter": "failure.rate", "factors": [1]}]}, "sweep.0.parameter"),
    ],
)
def test_a_history_that_cannot_be_used_leaves_it_to_the_model(fields, options, path):
    history = steady(6)
    asked = {"fleet": fleet_from(history, **fields), "constraints": SURE, **SPARES, **options}
    scenario, plain = one(**asked, history=history), one(**asked)
    assert [w.path for w in scenario.warnings if w.code == "history_not_used"] == [path]
    assert (scenario.best, scenario.backtest) == (plain.best, None)


def test_a_question_with_a_history_gives_the_same_digits_and_can_go_to_another_process():
    history = steady(7)
    asked = {"fleet": fleet_from(history), "constraints": SURE, "history": history, **SPARES}
    assert run(**asked) == run(**json.loads(json.dumps(asked | {"history": history.model_dump()})))
    question = validated(Optimization, **asked)
    assert pickle.loads(pickle.dumps(question)).history == history


def test_the_answer_does_not_depend_on_where_the_backtest_pauses(monkeypatch):
    whole = plan(steady(7))
    monkeypatch.setattr("sparewise.core.fleet.search.solve._PAUSE_SECONDS", 0.002)
    assert plan(steady(7)) == whole


@pytest.mark.parametrize("shifts", [None, [{"start": "07:00", "end": "19:00"}]])
def test_margins_are_where_the_design_begins_to_miss(shifts):
    history = steady(8)
    fleet = fleet_from(history, 3, spares={"cold": 9})
    fleet["repair"]["shifts"] = shifts
    margins = one(fleet, {}, constraints={"min_availability": 0.9}, history=history).best.margins

    def exact(block, factor):
        slower = fleet[block] | {"mean_time": fleet[block]["mean_time"] * factor}
        return solve_steady(Fleet(**fleet | {block: slower})).measures.availability

    def replayed(factor):
        work = [factor * each for each in history.repair_time]
        return replay(history.model_copy(update={"repair_time": work}), Fleet(**fleet))

    for step, is_met in ((0.998, True), (1.002, False)):
        assert (exact("failure", 1 / margins.failure_rate / step) >= 0.9) == is_met
        assert (exact("repair", margins.repair_time * step) >= 0.9) == is_met
        assert (replayed(margins.replay.repair_time * step).measures.availability >= 0.9) == is_met


def test_margins_need_a_constraint_and_are_null_where_nothing_can_miss():
    assert one().best.margins is None
    fleet = fleet_from(steady(9))
    assert one(fleet, {}, constraints={"max_mean_wait": 1}).best.margins.failure_rate is None


def test_factors_multiply_the_requests_own_value_however_it_is_spelled():
    fleet = {"machines": 6, "failure": {"mean_time": 50}, "repair": {"repairmen": 1, "rate": 1}}
    scaled, plain = (
        run(fleet, {}, sweep=[{"parameter": "failure.rate"} | axis]).scenarios
        for axis in ({"factors": [1, 1.2]}, {"values": [0.02, 0.024]})
    )
    assert [each.best for each in scaled] == [each.best for each in plain]
    assert (scaled[1].parameters[0].value, scaled[1].parameters[0].factor) == (0.024, 1.2)


@pytest.mark.parametrize(
    ("axis", "path"),
    [
        ({"parameter": "failure.rate"}, ("values",)),
        ({"parameter": "failure.rate", "values": [1], "factors": [1]}, ("values",)),
        ({"parameter": "failure.short_rate", "factors": [2]}, ("factors",)),
        ({"parameter": "failure.rate", "factors": [1, -1]}, ("factors", 1)),
    ],
)
def test_faulty_factors_are_refused_at_their_field(axis, path):
    with pytest.raises(InvalidInputError) as refusal:
        run(sweep=[axis])
    assert refusal.value.path == ("sweep", 0, *path)


@pytest.mark.parametrize("repairmen", [{}, {"max": 12}])
def test_of_repairmen_who_cost_nothing_the_fewest_that_meet_the_target_are_taken(repairmen):
    asked = {"costs": {"cold_spare_owned": 1}, "constraints": {"min_availability": 0.99}}
    best = one(search={"repairmen": repairmen, "cold_spares": {}}, **asked).best
    grid = one(
        search=between(repairmen=(1, 12), cold_spares=(0, 9)), include_grid=True, **asked
    ).grid
    assert pair(best)[::-1] == min(pair(each)[::-1] for each in grid if each.feasible)
