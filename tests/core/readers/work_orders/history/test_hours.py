"""Times measured in working hours, against a simulation that steps through the minutes."""

import random
from datetime import UTC, datetime, timedelta
from statistics import fmean
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparewise.core import Fleet
from sparewise.core.model.week import DAYS, Span
from sparewise.core.readers.work_orders.spans import minutes_of, parse_spans, spans_of, written
from tests.work_orders import bus_depot, csv_of, warnings

MONDAY = datetime(2025, 1, 6)
WEEKS = {
    "mon-fri 07:00-15:00": lambda day, hour: (day < 5) & (hour >= 7) & (hour < 15),
    "mon-fri 06:30-22:00; sat 08:00-12:00": lambda day, hour: np.where(
        day < 5, (hour >= 6.5) & (hour < 22), (day == 5) & (hour >= 8) & (hour < 12)
    ),
    "mon-sun 22:00-06:00": lambda day, hour: (hour >= 22) | (hour < 6),
    "mon-fri 00:00-24:00": lambda day, hour: day < 5,
    None: lambda day, hour: day >= 0,
}


def log(crew, running, machines=12, write=str):
    """Return the rows of 40 weeks, and the lifetimes and repair times that were drawn."""
    minutes = np.arange(40 * 10_080)
    works, runs = (
        np.flatnonzero(WEEKS[each](minutes // 1_440 % 7, minutes % 1_440 / 60))
        for each in (crew, running)
    )
    rng, rows, lives, repairs = random.Random(1), [], [], []
    for machine in range(machines):
        now = 0
        while True:
            life, repair = 1 + int(rng.expovariate(1 / 3_000)), 1 + int(rng.expovariate(1 / 240))
            try:
                failed = runs[np.searchsorted(runs, now) + life]
                first = np.searchsorted(works, failed)
                started, now = works[first], works[first + repair - 1] + 1
            except IndexError:
                break
            times = (MONDAY + timedelta(minutes=int(each)) for each in (failed, started, now))
            rows.append([f"M{machine}", *map(write, times)])
            lives.append(life / 60)
            repairs.append(repair / 60)
    return csv_of(rows), fmean(lives), fmean(repairs)


@pytest.mark.parametrize("hours", list(WEEKS)[:-1])
@pytest.mark.parametrize("how", ["given", "auto"])
def test_repairs_take_working_time_and_lifetimes_running_time(fit, hours, how):
    file, life, repair = log(hours, hours)
    option = hours if how == "given" else "auto"
    result = fit(file, machines=12, crew_hours=option, operating_hours=option)
    assert result.repair.mean_time == pytest.approx(repair, rel=1e-9)
    assert result.failure.mean_time == pytest.approx(life, rel=0.04)
    assert (result.failure.distribution, result.repair.distribution) == ("exponential",) * 2
    assert result.warnings == []
    found = result.model_dump()
    fleet = Fleet(
        machines=12,
        failure=found["failure"],
        repair=found["repair"] | {"repairmen": 2},
        operating_hours=found["operating_hours"],
    )
    assert written(fleet.repair.shifts) == written(fleet.operating_hours) == hours


def test_hours_that_are_not_given_are_pointed_out(fit):
    file, _, repair = log("mon-fri 07:00-15:00", None)
    result = fit(file)
    assert warnings(result)["keeps_hours"].values == {"crew_hours": "mon-fri 07:00-15:00"}
    assert (result.repair.shifts, result.operating_hours) == (None, None)
    assert result.repair.mean_time > 2 * repair


def test_a_log_that_keeps_no_hours(fit):
    file = csv_of(bus_depot())
    result = fit(file, machines=40, crew_hours="auto")
    assert (result.repair, list(warnings(result))) == (fit(file).repair, ["no_hours_found"])
    assert "outside_hours" in warnings(fit(file, crew_hours="mon-fri 07:00-15:00"))


def test_an_open_order_and_a_bare_date_are_timed_in_working_hours(fit):
    rows = [["A", "2025-03-07 14:00", "", "2025-03-10 09:00"], ["B", "2025-03-10", "", ""]]
    window = {"observed_from": "2025-03-03", "observed_to": "2025-03-10"}
    result = fit(csv_of(rows), crew_hours="mon-fri 07:00-15:00", **window)
    assert result.estimates.repair.total_time == (1 + 2) + 8 / 2


def test_hours_are_on_the_local_clock(fit, refusal):
    hours, zone = "mon-fri 07:00-15:00", ZoneInfo("America/Chicago")
    file, _, repair = log(hours, None, write=lambda t: str(t.replace(tzinfo=zone).astimezone(UTC)))
    assert fit(file, crew_hours=hours, time_zone=zone.key).repair.mean_time == pytest.approx(repair)
    file, _, repair = log(hours, None, write=lambda time: f"{time}+09:00")
    assert fit(file, crew_hours=hours).repair.mean_time == pytest.approx(repair)
    file, _, _ = log(hours, None, write=lambda time: str(time.replace(tzinfo=zone)))
    assert refusal(file, crew_hours=hours).path == ("time_zone",)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("7-15", "mon-sun 07:00-15:00"),
        ("Sat, Sunday", "sat-sun 00:00-24:00"),
        ("fri-mon 22:00 - 6:00;", "mon,fri-sun 22:00-06:00"),
        ("mon 06:00-14:00; mon 12:00-20:00", "mon 06:00-20:00"),
    ],
)
def test_ways_to_write_hours(text, same):
    assert written(parse_spans(text)) == same


CLOCKS = st.builds("{:02}:{:02}".format, st.integers(0, 23), st.sampled_from([0, 15, 59]))
SPANS = st.builds(
    Span, days=st.lists(st.sampled_from(DAYS), min_size=1, unique=True), start=CLOCKS, end=CLOCKS
)


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.lists(SPANS, min_size=1, max_size=3))
def test_any_week_can_be_written_and_read_again(spans):
    minutes = minutes_of(spans)
    for each in (spans, spans_of(minutes)):
        read = parse_spans(written(each))
        assert (sum(span.minutes() * 1 for span in read) == minutes).all()
