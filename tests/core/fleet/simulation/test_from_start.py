"""`mttf` and `points` against the exact solver, and against formulas for other shapes."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from sparewise.core import (
    Fleet,
    InvalidInputError,
    StartAt,
    WorkLimitError,
    simulate,
    solve_transient,
)
from sparewise.core.fleet.simulation import (
    SimulateResult,
    Simulation,
    SimulationPlan,
    estimate_mttf,
)
from sparewise.core.fleet.simulation.mttf import outage_batch
from sparewise.core.fleet.simulation.periods import Periods
from tests.core.fleet.simulation.comparison import assert_covered, assert_near, measures_in
from tests.fleets import plain, random_fleet, random_week

FIXED = {"distribution": "deterministic"}
WEARING = {"mean_time": 100, "scv": 4 / math.pi - 1, "distribution": "weibull"}
LIFE = stats.weibull_min(2, scale=200 / math.sqrt(math.pi))
DEPOT = Fleet(**plain(4, 0.1, spares={"cold": 1}))
QUICK = {"max_events": 60_000}


def unrepaired(machines, **blocks):
    return Fleet(machines=machines, repair={"repairmen": 0}, **{"failure": WEARING} | blocks)


def test_half_widths_cover_the_exact_curves_and_mttf():
    mttf_errors, point_errors = [], []
    for seed in range(80):
        has_week = seed % 2
        fleet = Fleet(**(random_week if has_week else random_fleet)(seed, seed % 8 > 5, 0.5))
        start = {"initial_failed": seed % 3 // 2}
        start |= {"start_at": StartAt(day="fri", time="13:10")} if has_week else {}
        times = [10**has_week * time for time in (6, 0, 0.7)]
        exact = solve_transient(fleet, times, **start)
        found = simulate(fleet, seed=seed, max_events=9e4, include_mttf=True, times=times, **start)
        if exact.mttf in (0, None):
            assert found.measures.mttf == exact.mttf
        elif "mttf" not in measures_in(found, "few_outages", "not_seen"):
            mttf_errors.append(abs(found.measures.mttf - exact.mttf) / found.half_widths.mttf)
        for point, truth in zip(found.points, exact.points, strict=True):
            assert point.time == truth.time
            for name, width in point.half_widths:
                error = abs(getattr(point, name) - getattr(truth, name))
                assert error <= 2.5 * width + 1e-12, (seed, name)
                point_errors += [error / width] if width else []
    assert len(mttf_errors) > 50
    assert_covered(mttf_errors)
    assert 0.94 < np.mean(np.array(point_errors) <= 1) < 0.99


def test_the_time_to_an_outage_with_fixed_repairs_follows_the_embedded_chain():
    # With 3 spares: the mean time to an outage from the start of a repair with 1 or 2 failed.
    rate = 0.8
    until_third, until_second = (
        integrate.quad(lambda t, k=k: stats.poisson.cdf(k, rate * t), 0, 1)[0] for k in (2, 1)
    )
    none, one, two = stats.poisson.pmf([0, 1, 2], rate)
    from_one, _ = np.linalg.solve(
        [[1 - none - one, -two], [-none, 1 - one]], [until_third + none / rate, until_second]
    )
    result = simulate(Fleet(**plain(4, 0.2, spares={"cold": 3}, repair=FIXED)), include_mttf=True)
    assert_near(result, "mttf", 1 / rate + from_one)
    assert result.half_widths.mttf <= 0.01 * result.measures.mttf
    assert result.stopped_by == "precision"


@pytest.mark.parametrize("ages", ["new", "random"])
def test_units_that_wear_out_fail_by_the_binomial_law(ages):
    def survival(time):
        return LIFE.sf(time) if ages == "new" else math.erfc(time * math.sqrt(math.pi) / 200)

    def reliability(time):
        return stats.binom.sf(3, 6, survival(time))

    fleet = unrepaired(6, min_operating=4)
    result = simulate(fleet, horizon=90, point_count=4, include_mttf=True, initial_ages=ages)
    assert (result.warnings, result.stopped_by) == ([], "precision")
    assert_near(result, "mttf", integrate.quad(reliability, 0, 1_000)[0])
    assert [point.time for point in result.points] == [0, 30, 60, 90]
    for point in result.points:
        widths = point.half_widths
        assert widths.reliability <= 0.01
        assert point.reliability == pytest.approx(
            reliability(point.time), abs=2 * widths.reliability
        )
        running = 6 * survival(point.time)
        assert point.mean_operating == pytest.approx(running, abs=2 * widths.mean_operating)


@pytest.mark.parametrize(("ages", "mended"), [("new", 0), ("random", 0.25)])
def test_a_repair_in_hand_at_the_start_is_new_or_part_way(ages, mended):
    fleet = Fleet(**plain(1, 1e-9, repair=FIXED))
    (point,) = simulate(fleet, times=[0.25], initial_failed=1, initial_ages=ages, **QUICK).points
    assert point.availability == pytest.approx(mended, abs=2 * point.half_widths.availability)
    assert point.reliability == 0


def test_fixed_lives_wear_only_in_operating_hours_from_the_start():
    blocks = {"failure": FIXED | {"mean_time": 500}, "spares": {"cold": 1}}
    fleet = unrepaired(1, operating_hours=[{"start": "08:00", "end": "18:00"}], **blocks)
    start = StartAt(day="tue", time="07:00")
    result = simulate(fleet, include_mttf=True, times=[2_386.9, 2_387], start_at=start, **QUICK)
    assert result.measures.mttf == pytest.approx(1 + 99 * 24 + 10)
    assert [point.reliability for point in result.points] == [1, 0]


def test_runs_that_are_cut_off_do_not_shorten_the_mean():
    # Most runs go down at once. The others outlast the events of a batch.
    fleet = Fleet(**plain(1, 0.2, spares={"cold": 5}, failure={"rates_by_shortage": [3]}))
    periods = Periods(fleet.canonical())
    found = estimate_mttf([outage_batch(periods, 5, "new", 50, 0, k, 1_000) for k in range(400)])
    exact = solve_transient(fleet, [0], initial_failed=5).mttf
    assert found.value == pytest.approx(exact, abs=1.5 * found.half_width)
    assert found.half_width < 0.25 * exact


def test_an_mttf_too_long_to_simulate_is_null_with_a_true_bound():
    fleet = Fleet(**plain(1, 1e-3, spares={"cold": 4}))
    result = simulate(fleet, include_mttf=True, max_events=300_000)
    written = SimulateResult.model_validate_json(result.model_dump_json()).model_dump()
    assert written["measures"]["mttf"] is written["half_widths"]["mttf"] is None
    assert result.stopped_by == "max_events"
    bound = next(w.values["at_least"] for w in result.warnings if w.path == "max_events")
    assert 1e7 < bound < solve_transient(fleet, [0]).mttf


def test_an_mttf_from_few_outages_is_warned_of():
    fleet = Fleet(**plain(1, 0.03, spares={"cold": 2}))
    assert "mttf" in measures_in(simulate(fleet, include_mttf=True, max_events=2e5), "few_outages")


def test_a_fleet_that_may_never_go_down_has_no_mttf():
    fleet = Fleet(**plain(repairmen=0, impatience={"join_probability": 0}))
    result = simulate(fleet, include_mttf=True, **QUICK)
    assert result.measures.mttf is None
    assert "mttf" in measures_in(result, "infinite")


def test_what_no_run_showed_is_not_certain():
    (point,) = simulate(unrepaired(1), times=[1e-3], **QUICK).points
    assert point.unreliability == 0 < LIFE.cdf(1e-3) < point.half_widths.unreliability


def test_only_what_was_asked_for_is_given():
    result = simulate(DEPOT, **QUICK).model_dump()
    assert not {"points", "mttf"} & {*result, *result["measures"], *result["half_widths"]}


@pytest.mark.parametrize("max_events", [20_000, 777_777])
def test_all_parts_together_keep_to_max_events(max_events):
    result = simulate(DEPOT, precision=1e-9, max_events=max_events, include_mttf=True, horizon=5)
    assert 0.8 * max_events < result.events <= max_events
    assert result.stopped_by == "max_events"


@pytest.mark.parametrize(
    ("blocks", "settings", "name"),
    [
        ({"failure": {"sample_size": 9}}, {}, "fleet.failure.sample_size"),
        ({"repair": {"sample_size": 9}}, {}, "fleet.repair.sample_size"),
        ({}, {"initial_failed": 1}, "initial_failed"),
        ({"failure": FIXED}, {"initial_ages": "random"}, "initial_ages"),
        ({"operating_hours": [{"end": "12:00"}]}, {"start_at": StartAt()}, "start_at"),
        ({}, {"start_at": StartAt(), "times": [1]}, "start_at"),
        ({"repair": FIXED}, {"initial_ages": "random", "times": [1]}, "initial_ages"),
    ],
)
def test_a_field_that_changes_nothing_is_named(blocks, settings, name):
    result = simulate(Fleet(**plain(spares={"cold": 1}, **blocks)), max_events=9_000, **settings)
    assert [w.path for w in result.warnings if w.code == "no_effect"] == [name]


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"horizon": 1, "point_count": 2_001}, "point_count"),
        ({"times": [1.0] * 2_001}, "times"),
        ({"horizon": 1e100}, "horizon"),
        ({"times": [1, 1e9]}, "times"),
        ({"times": [1e4], "max_events": 100_000}, "max_events"),
    ],
)
def test_too_much_is_refused_before_any_step(settings, field):
    with pytest.raises(WorkLimitError) as refusal:
        SimulationPlan(Simulation(fleet=DEPOT, **settings)).next_steps([])
    assert refusal.value.path == (field,)


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"include_mttf": True, "initial_failed": 6}, "initial_failed"),
        ({"times": [1], "horizon": 1}, "horizon"),
        ({"times": [-1]}, "times"),
        ({"point_count": 5}, "times"),
        ({"initial_ages": "old"}, "initial_ages"),
    ],
)
def test_a_bad_start_is_refused(settings, field):
    with pytest.raises(InvalidInputError) as refusal:
        simulate(DEPOT, **settings)
    assert refusal.value.path[0] == field
