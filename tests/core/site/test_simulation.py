"""The site's simulator against theory, the exact solver and a model in SimPy."""

import math
import statistics

import numpy as np
import pytest
from scipy.stats import poisson

from sparewise.core import Fleet, InvalidInputError, solve_steady
from sparewise.core.errors import StoppedError
from sparewise.core.plans import run_plan, stop_when
from sparewise.core.site.arrays import arrays_of, design_of
from sparewise.core.site.records import Site, SiteQuestion
from sparewise.core.site.simulation import RunTimes, SiteSimulationPlan, replicate
from sparewise.core.site.solve import solve_site
from tests.core.site.helpers import assert_near, codes
from tests.core.site.simpy_site import SimPySite
from tests.core.site.sites import WEEKDAYS, mixed_site, plain_site


def plan_of(site, **options):
    question = SiteQuestion(site=site, **options)
    return SiteSimulationPlan(question, arrays_of(question.site), design_of(question.site))


def simulated(site, **options):
    return run_plan(plan_of(site, **options))


@pytest.mark.parametrize(
    "shape",
    [
        {},
        {"scv": 0},
        {"scv": 3, "distribution": "lognormal"},
        {"scv": 2, "distribution": "weibull"},
    ],
)
def test_units_away_at_a_vendor_are_poisson_whatever_the_shape(shape):
    """Palm's theorem."""
    part = {"name": "pump", "outside_demand": 7, "unit": "week", "spares": 4, "transit_time": 1 / 7}
    part |= {"scrap_probability": 0.25, "lead_time": 1, "repair": {"mean_time": 2, **shape}}
    [pump] = simulated({"time_unit": "day", "parts": [part]}).parts
    away = poisson(0.25 * 7 + 0.75 * (1 + 2))
    shortage = sum((n - 4) * away.pmf(n) for n in range(5, 60))
    assert_near(pump, mean_away=away.mean(), mean_shortage=shortage, fill_rate=away.cdf(3))


def test_one_repairman_follows_pollaczek_and_khinchine():
    repairs = [{"mean_time": 1, "scv": 0}, {"mean_time": 4, "scv": 2}]
    parts = [
        {"name": str(i), "outside_demand": rate, "repair": {"crew": "shop", **repair}}
        for i, (rate, repair) in enumerate(zip([0.3, 0.1], repairs, strict=True))
    ]
    crews = [{"name": "shop", "repairmen": 1}]
    result = simulated({"crews": crews, "parts": parts}, precision=0.03)
    wait = (0.3 * 1 + 0.1 * 16 * 3) / (2 * (1 - 0.7))
    assert_near(result.crews[0], mean_wait=wait, repairman_utilization=0.7)
    assert_near(result.parts[1], mean_away=0.1 * (wait + 4))


@pytest.mark.parametrize(
    ("fleet", "shifts"),
    [
        ({}, None),
        (
            {"operating_hours": [{"start": "05:00", "end": "23:00"}]},
            [
                {"days": WEEKDAYS, "start": "07:00", "end": "19:00"},
                {"start": "16:00", "end": "02:00", "repairmen": 1},
            ],
        ),
        ({"usage": {"hours": 12, "per": "day"}}, [{"start": "22:00", "end": "10:00"}]),
    ],
)
def test_a_plain_fleet_agrees_with_the_exact_solver(fleet, shifts):
    site = plain_site(machines=20, spares=3, life=400, repair=30)
    site["fleets"][0] |= {"min_operating": 19, **fleet}
    site["crews"][0]["shifts"] = shifts
    repair = {"repairmen": 3, "mean_time": 30, "shifts": shifts}
    same = {"machines": 20, "min_operating": 19, "spares": {"cold": 3}, "repair": repair}
    exact = solve_steady(Fleet(failure={"mean_time": 400}, **same, **fleet)).measures
    result = simulated(site, precision=0.02)
    assert_near(
        result.fleets[0],
        availability=exact.availability,
        mean_down=exact.mean_shortage,
        mean_operating=exact.mean_operating,
    )
    assert_near(
        result.crews[0],
        mean_wait=exact.mean_wait,
        repairman_utilization=exact.repairman_utilization,
    )
    assert_near(result.parts[0], mean_away=exact.mean_failed, fill_rate=exact.fill_rate)
    assert not result.warnings


def test_spare_machines_stand_in_as_spare_parts_would():
    site = plain_site(spares=0)
    site["fleets"][0]["spare_machines"] = 4
    fleet = {"machines": 40, "failure": {"mean_time": 720}, "spares": {"cold": 4}}
    exact = solve_steady(Fleet(**fleet, repair={"repairmen": 3, "mean_time": 36})).measures
    result = simulated(site)
    assert_near(
        result.fleets[0],
        availability=exact.availability,
        machine_availability=exact.machine_availability,
    )
    assert (result.parts[0].fill_rate, result.parts[0].half_widths.fill_rate) == (0, 0)


def test_every_feature_agrees_with_simpy():
    peers = [SimPySite(mixed_site(), seed).mean_down(1_000, 25_000) for seed in range(10)]
    for fleet in simulated(mixed_site()).fleets:
        theirs = [each[fleet.name] for each in peers]
        error = statistics.stdev(theirs) / math.sqrt(len(theirs))
        assert fleet.mean_down == pytest.approx(statistics.mean(theirs), abs=4 * error)
        assert error < 0.025 * fleet.mean_down


def test_a_repair_that_just_fills_a_shift_does_not_wait_overnight():
    """A lone unit waits 8 hours on average if it comes off duty, and 16 if it comes on duty."""
    repair = {"crew": "shop", "mean_time": 8, "unit": "hour", "scv": 0}
    crew = {"name": "shop", "repairmen": 50, "shifts": [{"start": "07:10", "end": "15:10"}]}
    part = {"name": "pump", "outside_demand": 1, "repair": repair}
    result = simulated({"time_unit": "day", "crews": [crew], "parts": [part]})
    assert_near(result.crews[0], mean_wait=(8 * 2 / 3 + 16 / 3) / 24)


def test_half_widths_cover_the_truth_nineteen_times_in_twenty():
    site = Site(**plain_site(machines=30, spares=5, repairmen=2, life=600, repair=36))
    fleet = {"machines": 30, "failure": {"mean_time": 600}, "spares": {"cold": 5}}
    exact = solve_steady(Fleet(**fleet, repair={"repairmen": 2, "mean_time": 36})).measures
    errors = []
    for seed in range(150):
        [buses] = solve_site(site, method="simulation", seed=seed, max_events=48_000).fleets
        errors.append((buses.mean_down - exact.mean_shortage) / buses.half_widths.mean_down)
    assert 0.9 <= np.mean(np.abs(errors) <= 1) < 1
    assert abs(np.mean(errors)) < 0.15  # What is left of the empty start.


def test_designs_meet_the_same_failures():
    site = Site(**mixed_site())
    arrays, design = arrays_of(site), design_of(site)
    richer = design._replace(spares=design.spares + np.array([0, 0, 1, 0]))
    length = RunTimes(warm_up=3_000, measured=30_000)
    before, paired, apart = (
        replicate(arrays, each, length, seed, range(16)).down.sum(axis=1)
        for each, seed in ((design, 0), (richer, 0), (richer, 1))
    )
    assert np.std(before - paired) < np.std(before - apart) / 4


def test_the_answer_follows_from_the_seed_however_the_steps_are_run():
    plan, outputs = plan_of(mixed_site(), seed=3, precision=0.05), []
    while steps := plan.next_steps(outputs):
        outputs += [plan.run(step.instruction) for step in steps[::-1]][::-1]
    assert plan.result(outputs) == simulated(mixed_site(), seed=3, precision=0.05)
    assert plan.result(outputs) != simulated(mixed_site(), seed=4, precision=0.05)


def test_it_stops_at_the_precision_or_says_that_it_did_not():
    reached = simulated(mixed_site(), precision=0.004)
    assert all(f.half_widths.mean_down < 0.008 * f.mean_down for f in reached.fleets)
    assert codes(reached) == ["single_units_assumed"]
    cut_short = simulated(mixed_site(), precision=0.004, max_events=100_000)
    assert cut_short.events <= 100_000
    assert sorted(codes(cut_short)) == ["precision_not_reached", "single_units_assumed"]


def test_a_queue_that_takes_too_long_to_fill_is_not_trusted():
    site = plain_site(machines=20_000, spares=5_000, repairmen=20, life=1_000, repair=1.01)
    assert "not_settled" in codes(simulated(site, max_events=200_000))


def test_what_was_never_seen_has_no_half_width():
    result = simulated(plain_site(spares=200), max_events=100_000)
    assert (result.fleets[0].availability, result.fleets[0].half_widths.availability) == (1, None)
    assert (result.parts[0].fill_rate, result.parts[0].half_widths.fill_rate) == (1, None)
    assert set(codes(result)) == {"not_seen", "precision_not_reached"}


def test_thousands_of_parts_each_keep_their_own_count():
    rates = np.linspace(0.1, 1, 2_000)
    parts = [
        {
            "name": str(i),
            "outside_demand": rate,
            "repair": {"mean_time": 2, "scv": 0.1 + i % 7 / 10},
        }
        for i, rate in enumerate(rates.tolist())
    ]
    found = simulated({"parts": parts}).parts
    errors = [
        (p.mean_away - 2 * r) / p.half_widths.mean_away for p, r in zip(found, rates, strict=True)
    ]
    assert 0.93 < np.mean(np.abs(errors) <= 1) < 0.98


@pytest.mark.parametrize(
    ("site", "field"),
    [
        (plain_site(life=1e30), "method"),
        (
            plain_site(life=1e-6)
            | {"crews": [{"name": "garage", "repairmen": 1, "shifts": [{"end": "08:00"}]}]},
            "max_events",
        ),
    ],
)
def test_what_cannot_be_simulated_is_refused(site, field):
    with pytest.raises(InvalidInputError, match="approximate") as refusal:
        plan_of(site)
    assert refusal.value.path == (field,)


def test_a_run_can_be_stopped():
    plan = plan_of(mixed_site())
    with stop_when(lambda: True), pytest.raises(StoppedError):
        plan.run(plan.next_steps([])[0].instruction)
