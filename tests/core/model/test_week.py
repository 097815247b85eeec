"""Spans, shifts and usage, as a planner writes them."""

import pytest
from pydantic import ValidationError

from sparewise.core import Fleet, Span, StartAt, solve_steady
from tests.fleets import DAY_SHIFT, WEEKDAYS, plain, random_week
from tests.week_oracle import covers, minute_of, periods_of


@pytest.mark.parametrize("seed", range(15))
def test_periods_are_those_found_minute_by_minute(seed):
    fleet, start_at = random_week(seed), {"day": "sun", "time": f"{seed + 9}:20"}
    week = Fleet(**fleet).week(StartAt(**start_at))
    hours, kinds = zip(*periods_of(fleet, minute_of(**start_at)), strict=True)
    assert week.durations == pytest.approx(hours)
    assert list(zip(week.operating, week.repairmen, week.pay_factors, strict=True)) == list(kinds)


@pytest.mark.parametrize(
    ("span", "hours"),
    [
        ({}, 168),
        ({"start": "7:00", "end": "07:00"}, 168),
        ({"days": ["sun"], "start": "22:00", "end": "06:00"}, 8),
        ({"days": ["sun"], "start": "22:00", "end": "00:00"}, 2),
        ({"days": ["mon"], "end": "00:00"}, 24),
    ],
)
def test_an_end_at_or_before_the_start_is_on_the_next_day(span, hours):
    week = Fleet(**plain(operating_hours=[span])).week()
    assert week.durations[week.operating].sum() == hours
    assert set(Span(**span).minutes().nonzero()[0]) == covers(span)


def test_overlapping_hours_count_once_and_overlapping_shifts_add_up():
    spans = [{"days": ["mon"], "end": "12:00"}, {"days": ["mon"], "start": "06:00"}]
    shifts = [spans[0], spans[1] | {"repairmen": 3, "pay_factor": 2}]
    week = Fleet(**plain(operating_hours=spans, repair={"shifts": shifts})).week()
    assert [column.tolist() for column in week[1:]] == [
        [6, 6, 12, 144],
        [True, True, True, False],
        [1, 4, 3, 0],
        [1, 1.75, 2, 1],
    ]


def test_usage_slows_the_running_machines_only():
    rates = {"short_rate": 0.2, "warm_rate": 0.01}
    hours = {"spares": {"warm": 1}, "operating_hours": [DAY_SHIFT]}
    used = plain(failure=rates, usage={"hours": 10, "per": "week"}, **hours)
    slower = plain(failure_rate=0.025, failure=rates | {"short_rate": 0.05}, **hours)
    assert solve_steady(Fleet(**used)) == solve_steady(Fleet(**slower))


@pytest.mark.parametrize(
    ("blocks", "place", "words"),
    [
        ({"operating_hours": []}, ("operating_hours",), "at least 1"),
        ({"operating_hours": [{}] * 51}, ("operating_hours",), "at most 50"),
        ({"operating_hours": [{"days": []}]}, ("operating_hours", 0, "days"), "at least 1"),
        ({"operating_hours": [{"days": ["mo"]}]}, ("operating_hours", 0, "days", 0), "'mon'"),
        ({"operating_hours": [{"days": ["fri"] * 2}]}, ("operating_hours", 0, "days"), "twice"),
        ({"operating_hours": [{"start": "24:00"}]}, ("operating_hours", 0, "start"), "23:59"),
        ({"operating_hours": [{"end": "5pm"}]}, ("operating_hours", 0, "end"), "24-hour"),
        ({"repair": {"shifts": []}}, ("repair", "shifts"), "at least 1"),
        ({"repair": {"shifts": [{"name": "day"}] * 2}}, ("repair", "shifts"), "day"),
        (
            {"usage": {"hours": 121, "per": "week"}, "operating_hours": [{"days": WEEKDAYS}]},
            (),
            "only 120 operating hours",
        ),
    ],
)
def test_refusals(blocks, place, words):
    with pytest.raises(ValidationError) as refusal:
        Fleet(**plain(**blocks))
    (error,) = refusal.value.errors()
    assert error["loc"] == place
    assert words in error["msg"]


def test_a_repair_time_is_needed_only_if_someone_repairs():
    fleet = {"machines": 2, "failure": {"rate": 5}, "repair": {"repairmen": 0}}
    result = solve_steady(Fleet(**fleet))
    assert result.measures.mttf == 0.1
    assert {each.code for each in result.warnings} == {"undefined", "infinite"}
    with pytest.raises(ValidationError, match="rate or mean_time"):
        Fleet(**fleet | {"repair": {"repairmen": 0, "shifts": [{"repairmen": 1}]}})
