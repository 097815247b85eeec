"""Peaks, planned work, priorities and absence: against exact answers and a model in SimPy."""

import itertools
import math
import statistics

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import binom

from sparewise.core import Fleet, InvalidInputError, solve_steady
from sparewise.core.site.records import Site
from sparewise.core.site.solve import solve_site
from sparewise.core.validation import pointer, validated
from tests.core.site.helpers import assert_near, changed, codes
from tests.core.site.simpy_depot import SimPyDepot
from tests.core.site.sites import TWO_SHIFTS, WEEKDAYS, bus_depot, machines, mixed_site, peaks


def solved(fleets, crew=None, costs=None, **options):
    crews = [{"name": "shop", "repairmen": 1} | (crew or {})]
    return solve_site(Site(fleets=fleets, crews=crews), costs, **options)


def work(every, mean_time, name="service", **fields):
    every = every if isinstance(every, dict) else {"time": every}
    return {"name": name, "every": every, "mean_time": mean_time, "crew": "shop", **fields}


def priority_chain(sizes, lives, repairs, repairmen):
    """Solve two fleets whose first goes first. A state is each one's down and in repair."""

    def settled(down, busy):
        busy = list(busy)
        for fleet in 0, 1:
            busy[fleet] += min(down[fleet] - busy[fleet], repairmen - sum(busy))
        return (*down, *busy)

    counts = [range(size + 1) for size in sizes]
    states = [s for s in itertools.product(*counts, *counts) if s[2] <= s[0] and s[3] <= s[1]]
    states = [s for s in states if s[2] + s[3] == min(s[0] + s[1], repairmen)]
    rates = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        down, busy = np.array(state[:2]), np.array(state[2:])
        for fleet, one in enumerate(np.eye(2, dtype=int)):
            if running := sizes[fleet] - down[fleet]:
                rates[row, states.index(settled(down + one, busy))] += running / lives[fleet]
            if busy[fleet]:
                after = settled(down - one, busy - one)
                rates[row, states.index(after)] += busy[fleet] / repairs[fleet]
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T, np.ones(len(states))])
    return np.array(states), np.linalg.lstsq(balance, np.eye(len(balance))[-1])[0]


@pytest.mark.parametrize("repairmen", [1, 2])
def test_priorities_agree_with_an_exact_chain(repairmen):
    urgent, other = (
        machines("urgent", 3, 30, 4 * repairmen),
        machines("other", 5, 70, 9 * repairmen),
    )
    other["repair"]["priority"] = -2
    result = solved([other, urgent], {"repairmen": repairmen}, precision=0.004)
    states, chances = priority_chain((3, 5), (30, 70), (4 * repairmen, 9 * repairmen), repairmen)
    for fleet, down in zip(result.fleets[::-1], states.T, strict=False):
        assert_near(fleet, mean_down=chances @ down, availability=chances @ (down == 0))
    shares = chances @ states[:, [3, 2]] / repairmen
    assert [each.share for each in result.crews[0].load] == pytest.approx(shares, rel=0.01)


def test_parts_of_two_priorities_wait_as_cobham_found():
    parts = [
        {
            "name": str(i),
            "outside_demand": 0.2,
            "repair": {"crew": "shop", "mean_time": 2, "scv": 0},
        }
        for i in range(2)
    ]
    parts[1]["repair"]["priority"] = 1
    result = solve_site(Site(crews=[{"name": "shop", "repairmen": 1}], parts=parts))
    in_hand = 0.4 * 2**2 / 2
    assert_near(result.parts[1], mean_away=0.2 * (2 + in_hand / (1 - 0.4)))
    assert_near(result.parts[0], mean_away=0.2 * (2 + in_hand / (1 - 0.4) / (1 - 0.8)))


def test_absence_agrees_with_a_chain_that_is_drawn_anew_each_midnight():
    down, states = np.arange(7), 7
    over_day, at_end = np.zeros((2, states, states))
    for present, chance in enumerate(binom.pmf(range(3), 2, 0.7)):
        rates = np.diag((6 - down[:-1]) / 60, 1) + np.diag(np.minimum(down[1:], present) / 8, -1)
        rates -= np.diag(rates.sum(axis=1))
        both = expm(24 * np.block([[rates, np.eye(states)], [np.zeros((states, 2 * states))]]))
        at_end += chance * both[:states, :states]
        over_day += chance * both[:states, states:] / 24
    chances = np.linalg.matrix_power(at_end, 1_000)[0] @ over_day
    result = solved([machines(count=6, life=60)], {"repairmen": 2, "absence": 0.3, "wage": 5})
    assert_near(result.fleets[0], mean_down=chances @ down, availability=chances[0])
    assert_near(result.crews[0], repairman_utilization=(6 - chances @ down) / 60 * 8 / 1.4)
    assert result.cost == pytest.approx(10)


def test_the_week_hour_by_hour_is_that_of_the_exact_solver():
    hours, shifts = [{"start": "05:00", "end": "23:00"}], [{"days": WEEKDAYS, "end": "12:00"}]
    same = {"machines": 10, "failure": {"mean_time": 200}, "operating_hours": hours}
    repair = {"repairmen": 2, "mean_time": 4, "shifts": shifts}
    exact = solve_steady(Fleet(**same, spares={"cold": 2}, repair=repair), include_week=True).week
    crew = {"repairmen": 2, "shifts": shifts, "absence": 1e-9}
    [vans] = solved([machines(repair=4, spare_machines=2, **same)], crew).fleets
    for name, theirs in (
        ("mean_ready", [12 - each.mean_failed for each in exact]),
        ("availability", [each.availability for each in exact]),
    ):
        in_hour = (np.array(theirs) + np.roll(theirs, -1)) / 2
        ours = np.array([getattr(each, name) for each in vans.week])
        operating = np.array([each.operating for each in exact])
        assert ours[operating] == pytest.approx(in_hour[operating], abs=0.03)
    assert [each.required for each in vans.week] == [10 * each.operating for each in exact]


def shared_workshop():
    """Every rule at once: two clocks, several kinds of work, priorities, and a night shift."""
    vans = machines(count=8, life=250, repair=5, spare_machines=2, required=peaks(8, 5, 3))
    vans["repair"] |= {"priority": 1, "scv": 0.5}
    vans["planned_work"] = [
        work(120, 3, "oil", slack=0.15),
        work({"time": 500, "clock": "calendar"}, 7, "test", slack=0.1, scv=0.3),
    ]
    lifts = machines("lifts", 4, 300, 6, min_operating=3, spare_machines=1)
    lifts["planned_work"] = [work(260, 2, "chains", slack=0.05), work(700, 4, "mast", crew="yard")]
    night = {"days": ["wed", "sun"], "start": "20:00", "end": "07:00", "repairmen": 1}
    shop = {"name": "shop", "repairmen": 1, "absence": 0.2, "shifts": [*TWO_SHIFTS, night]}
    return {"fleets": [vans, lifts], "crews": [shop, {"name": "yard", "repairmen": 1}]}


def test_every_rule_agrees_with_simpy():
    peers = [SimPyDepot(shared_workshop(), seed).measures(1_680, 16_800) for seed in range(10)]
    result = solve_site(Site(**shared_workshop()))
    kinds = [kind for fleet in result.fleets for kind in fleet.planned_work]
    entries = {each.name: each for each in (*result.fleets, *result.crews, *kinds)}
    assert len(peers[0]) == 14
    for name, measure in peers[0]:
        theirs = [each[name, measure] for each in peers]
        error = statistics.stdev(theirs) / math.sqrt(len(theirs))
        ours = getattr(entries[name], measure)
        assert ours == pytest.approx(statistics.mean(theirs), abs=4 * error), (name, measure)
        assert error < max(0.05 * ours, 0.02)


@pytest.mark.parametrize(
    ("every", "fields", "cycle"),
    [
        (
            {"time": 2, "unit": "day", "clock": "calendar"},
            {"usage": {"hours": 6, "per": "day"}},
            54,
        ),
        ({"time": 48}, {"usage": {"hours": 6, "per": "day"}}, 198),
        ({"time": 1_200, "unit": "mile"}, {"speed": {"distance": 40.2336, "unit": "km"}}, 54),
    ],
)
def test_a_lone_machine_is_down_once_in_each_interval_and_job(every, fields, cycle):
    [van] = solved(
        [{"name": "van", "machines": 1, "planned_work": [work(every, 6)], **fields}]
    ).fleets
    [service] = van.planned_work
    assert (van.mean_down, service.mean_down) == pytest.approx((6 / cycle, 6 / cycle), rel=1e-3)
    assert (service.rate, service.forced_share) == pytest.approx((1 / cycle, 1), rel=1e-3)


@pytest.mark.parametrize(("hours", "forced_share"), [(6, 0), (6.1, 1)])
def test_work_waits_for_a_lull_that_is_long_enough_for_it(hours, forced_share):
    required = [{"start": "15:00", "end": "09:00", "machines": 1}]
    van = {"name": "van", "machines": 1, "required": required}
    [van] = solved([van | {"planned_work": [work(100, hours, slack=0.5)]}], max_events=10**5).fleets
    assert van.planned_work[0].forced_share == forced_share
    assert (van.availability == pytest.approx(1)) == (not forced_share)


@pytest.mark.parametrize("method", ["approximate", "simulation"])
def test_a_flat_required_is_the_same_as_operating_hours(method):
    hours, site, flat = {"days": WEEKDAYS, "end": "18:00"}, mixed_site(), mixed_site()
    site["fleets"][0]["operating_hours"] = [hours]
    flat["fleets"][0]["required"] = [hours | {"machines": 8}, hours | {"machines": 3}]
    results = [solve_site(Site(**each), method=method, precision=0.05) for each in (site, flat)]
    assert results[0] == results[1]
    assert results[0].fleets[0].peak_availability == results[0].fleets[0].availability


def test_a_fleets_own_breakdowns_are_the_plain_fleet_and_no_parts():
    result = solved([machines(spare_machines=2)], {"repairmen": 2})
    same = {"machines": 10, "failure": {"mean_time": 200}, "spares": {"cold": 2}}
    exact = solve_steady(Fleet(**same, repair={"repairmen": 2, "mean_time": 8})).measures
    assert result.fleets[0].availability == pytest.approx(exact.availability, rel=1e-12)
    assert (result.parts, result.mean_shortage, result.fill_rate) == ([], 0, None)
    assert (result.fleets[0].spare_ratio, result.warnings) == (0.2, [])


def test_the_figures_of_a_depot_agree_with_each_other():
    result = solve_site(Site(**bus_depot()), {"missing_machine": 100}, precision=0.02)
    [buses], [shop] = result.fleets, result.crews
    required, ready, up = np.array(
        [(h.required, h.mean_ready, h.availability) for h in buses.week]
    ).T
    assert buses.peak_availability == pytest.approx(up[required == 100].mean())
    assert buses.mean_down == pytest.approx(116 - ready[required > 0].mean())
    assert buses.operating_share == pytest.approx(buses.mean_operating * 115 / 7_300)
    missing = 7_300 - 115 * buses.mean_operating
    assert result.cost_breakdown["missing_machine"] == pytest.approx(100 * missing / 168)
    assert ([each.repairmen for each in shop.shifts], shop.total_repairmen) == ([8, 8], 16)
    present = 8 * 80 * 0.85
    assert {each.kind: each.share for each in shop.load} == pytest.approx(
        {"breakdowns": 7_300 / 150 * 6 / present, "planned_work": 7_300 / 500 * 6 / present},
        rel=0.015,
    )


@pytest.mark.parametrize(
    ("path", "value", "at", "words"),
    [
        ("fleets/0/speed", None, "fleets/0/failure/unit", "needs a speed"),
        ("fleets/0/required/1/machines", 101, None, "is 101, but machines is 100"),
        ("fleets/0/machines", 116, "fleets/0/required/0/machines", "spare_machines"),
        ("fleets/0/usage", {"hours": 5, "per": "day"}, "fleets/0/required", "with usage"),
        ("fleets/0/operating_hours", [{}], "fleets/0/required", "with operating_hours"),
        ("fleets/0/repair", None, None, "repair is required"),
        ("fleets/0/repair/crew", "Shop", None, 'Did you mean "shop"'),
        ("fleets/0/repair/unit", "km", None, '"hour"'),
        ("fleets/0/planned_work/0/crew", "shp", None, 'Did you mean "shop"'),
        ("fleets/0/planned_work/0/every/clock", "calendar", None, "calendar does not measure"),
        ("fleets/0/planned_work/0/mean_time", 40, "fleets/0/planned_work/0", "Planned work alone"),
        ("crews/0/absence", 1, None, "nobody would ever come"),
        ("crews/0/absence", 15, None, "write 0.15"),
    ],
)
def test_a_refusal_points_at_the_field(path, value, at, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        solve_site(validated(Site, **changed(bus_depot(), path, value)))
    assert pointer(refusal.value.path).removeprefix("/site") == f"/{at or path}"


def test_the_formulas_refuse_what_they_would_ignore():
    with pytest.raises(InvalidInputError, match="required or planned_work or absence") as refusal:
        solve_site(Site(**bus_depot()), method="approximate")
    assert (refusal.value.path, refusal.value.code) == (("method",), "needs_simulation")


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"failure": {"mean_time": 200, "scv": 0.4}}, "assumed_exponential"),
        ({"failure": {"mean_time": 200, "sample_size": 40}}, "no_effect"),
        ({"speed": {"distance": 20, "unit": "km"}}, "no_effect"),
        ({"repair": {"crew": "shop", "mean_time": 8, "priority": 1}}, "no_effect"),
    ],
)
def test_a_field_that_changes_nothing_is_named(fields, code):
    result, plain = solved([machines() | fields]), solved([machines()])
    assert (codes(result), result.fleets) == ([code], plain.fleets)
