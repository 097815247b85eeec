from itertools import groupby

import numpy as np
import pytest

from sparewise.core import Costs, History, InvalidInputError, ReplayFleet, WorkLimitError, replay
from sparewise.core.validation import validated
from tests.replay_oracle import half_hours, random_history

HISTORY = {
    "span": 100,
    "starts_on": "2025-01-06T00:00",
    "machines": 4,
    "failed_at": [10, 12, 50],
    "repair_time": [5, 5, 1],
}
SHIFTS = [
    {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "07:00", "end": "16:00"},
    {"start": "14:00", "end": "02:30", "repairmen": 1, "pay_factor": 1.5},
]


def fleet_with(repairmen=1, **fields):
    return ReplayFleet(**{"machines": 4, "repair": {"repairmen": repairmen}} | fields)


def random_fleet(rng):
    repair = {
        "repairmen": int(rng.integers(1, 5)),
        "shifts": SHIFTS[: rng.integers(3)] or None,
        "at_shift_end": ["pause", "finish"][rng.integers(2)],
    }
    return fleet_with(
        min_operating=int(rng.integers(2, 5)),
        spares={"cold": int(rng.integers(3))},
        repair=repair,
        operating_hours=[None, [{"start": "06:00", "end": "22:00"}]][rng.integers(2)],
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_replay_agrees_with_one_worked_out_half_an_hour_at_a_time(seed):
    rng = np.random.default_rng(seed)
    history, fleet = random_history(rng, 4), random_fleet(rng)
    dates, operating, crew, pay, busy, failed, found = half_hours(history, fleet)
    running = np.clip(4 + fleet.stock.cold - failed, 0, 4)
    is_up = running >= fleet.min_operating
    result = replay(history, fleet, Costs(downtime=7, idle_repairman=3, busy_repairman=3))

    expected = {
        "availability": is_up[operating].mean(),
        "operating_share": running[operating].mean() / 4,
        "short_probability": (running < 4)[operating].mean(),
        "mean_failed": failed.mean(),
        "fill_rate": (found < fleet.stock.cold).mean(),
        "mean_wait": (failed - busy).sum() / 2 / len(found),
        "repairman_utilization": busy.sum() / crew.sum(),
    }
    assert result.measures.model_dump(include=set(expected)) == pytest.approx(expected, abs=1e-9)
    if fleet.repair.at_shift_end == "pause":
        assert result.cost == pytest.approx(7 * (operating & ~is_up).mean() + 3 * pay.mean())

    months = np.array([f"{date:%Y-%m}" for date in dates])
    assert [month.month for month in result.months] == sorted(set(months))
    assert sum(month.failures for month in result.months) == len(found)
    for month in result.months:
        counted = is_up[operating & (months == month.month)]
        assert month.availability == (pytest.approx(counted.mean()) if len(counted) else None)

    spells = [list(rows) for up, rows in groupby(range(len(dates)), is_up.__getitem__) if not up]
    by_start = {dates[rows[0]].isoformat(): rows for rows in spells}
    lost = sorted((operating[rows].sum() / 2 for rows in spells), reverse=True)
    assert [each.duration for each in result.shortages] == pytest.approx(
        [t for t in lost if t][:10]
    )
    for each in result.shortages:
        assert each.most_short == 4 - running[by_start[each.start]].min()


def test_a_repair_that_ends_at_the_instant_of_a_failure_ends_first_despite_rounding():
    history = History(**HISTORY | {"time_unit": "week", "failed_at": [0.1, 0.3, 0.7], "span": 1})
    history = history.model_copy(update={"repair_time": [0.2, 0.4, 0.0]})
    assert replay(history, fleet_with(spares={"cold": 1})).measures.fill_rate == 1


def test_the_chart_is_thinned_and_keeps_its_peak():
    times = np.sort(np.append(np.arange(5_000) / 50, [33.333] * 9))
    history = History(**HISTORY | {"failed_at": times.tolist(), "repair_time": [1e-3] * len(times)})
    points = replay(history, fleet_with(20)).failed
    assert len(points) <= 2_002
    assert max(points, key=lambda point: point.failed).model_dump() == pytest.approx(
        {"time": 33.333, "failed": 9}
    )
    assert (points[0].time, points[-1].time) == (0, 100)


def test_a_history_with_no_failures_has_no_fill_rate():
    result = replay(History(**HISTORY | {"failed_at": [], "repair_time": []}), fleet_with())
    assert (result.measures.availability, result.measures.fill_rate) == (1, None)
    assert [warning.code for warning in result.warnings] == ["undefined"]


@pytest.mark.parametrize(("repairmen", "codes"), [(1, ["waiting_counted_twice"]), (2, [])])
def test_a_wait_on_top_of_times_that_include_one_is_pointed_out(repairmen, codes):
    fleet = fleet_with(repairmen, failure={"rate": 1})
    result = replay(History(**HISTORY, includes_waiting=True), fleet)
    assert [warning.code for warning in result.warnings] == codes


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"machines": 5}, "machines"),
        ({"spares": {"warm": 1}}, "spares.warm"),
        ({"spares": {"switch_failure_probability": 0.1}}, "spares.switch_failure_probability"),
        ({"halts_when_down": True}, "halts_when_down"),
        ({"common_cause": {"rate": 1}}, "common_cause"),
        ({"failure": {"short_rate": 1}}, "failure.short_rate"),
        ({"impatience": {"renege_rate": 1}}, "impatience"),
        ({"repair": {"repairmen": 1, "busy_rate": 2}}, "repair.busy_rate"),
        ({"repair": {"repairmen": 1, "extra": [{"rate": 1}]}}, "repair.extra"),
    ],
)
def test_a_rule_that_a_replay_cannot_honour_is_refused_at_its_field(fields, path):
    with pytest.raises(InvalidInputError) as refusal:
        replay(History(**HISTORY), fleet_with(**fields))
    assert refusal.value.path == ("fleet", *path.split("."))


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"failed_at": [10, 9, 50]}, ("failed_at", 1)),
        ({"failed_at": [10, 12, 101]}, ("failed_at", 2)),
        ({"failed_at": [-1, 12, 50]}, ("failed_at", 0)),
        ({"repair_time": [5, -5, 1]}, ("repair_time", 1)),
        ({"repair_time": [5, 5]}, ("repair_time",)),
        ({"failed_at": [0] * 1_000_001}, ("failed_at",)),
        ({"stand_ins": [3]}, ("stand_ins", 0)),
        ({"time_unit": "year", "span": 301}, ("span",)),
        ({"starts_on": "Monday"}, ("starts_on",)),
    ],
)
def test_a_faulty_history_is_refused_at_its_field(fields, path):
    with pytest.raises(InvalidInputError) as refusal:
        validated(History, **HISTORY | fields)
    assert refusal.value.path == path


def test_centuries_of_many_shifts_are_refused_at_once():
    shifts = [{"start": f"{hour}:00", "end": f"{hour}:30"} for hour in range(24)]
    history = History(**HISTORY | {"time_unit": "year", "span": 300})
    with pytest.raises(WorkLimitError):
        replay(history, fleet_with(repair={"repairmen": 1, "shifts": shifts}))
