"""Logs that are kept by the day, on files whose answers can be worked out by hand."""

import random
from datetime import date, timedelta

import pytest

from tests.work_orders import csv_of, warnings

FIRST = date(2025, 1, 6)
WINDOW = {"observed_from": "2025-01-06", "observed_to": "2025-04-15"}
HOURS = 2 * 100 * 24
OUTAGES = [("A", 1, 3), ("B", 8, 4), ("A", 21, 1), ("B", 35, 5), ("A", 49, 2), ("B", 70, 3)]
"""The asset, its first day out, and its days out. None reaches a weekend."""


def day(number):
    return str(FIRST + timedelta(number))


def sheet(lost, idle="0"):
    rows = [[day(n), unit, str(lost.get((unit, n), idle))] for n in range(100) for unit in "AB"]
    return csv_of(rows, ["Date", "Machine", "Downtime (h)"])


def means(result):
    return result.failure.mean_time, result.repair.mean_time


@pytest.mark.parametrize("idle", ["0", "0.0", "0:00", "", "-"])
def test_a_day_with_no_downtime_is_no_failure_but_shows_its_machine(fit, idle):
    result = fit(sheet({("A", 3): 2, ("A", 4): 1, ("A", 50): 3}, idle), **WINDOW)
    assert means(result) == ((HOURS - 6) / 3, 2)
    assert warnings(result)["rows_without_downtime"].values == {"count": 197, "failures": 3}


def test_no_whole_days_are_still_a_failure(fit):
    rows = [[day(9 * n), "A", str(n % 3)] for n in range(9)]
    assert fit(csv_of(rows, ["Date", "Machine", "Days down"])).rows.used == 9


@pytest.mark.parametrize("whole", [24, 10])
def test_days_that_are_lost_whole_are_one_outage(fit, whole):
    lost = {
        ("A", 3): 4,
        ("A", 4): whole,
        ("A", 5): whole,
        ("A", 6): whole,
        ("A", 7): 2,
        ("B", 9): 3,
    }
    down = 9 + 3 * whole
    assert means(fit(sheet(lost), **WINDOW)) == ((HOURS - down) / 2, down / 2)
    assert fit(sheet(lost), daily_rows="separate").rows.used == 6


@pytest.mark.parametrize("time", ["", " 06:00"])
def test_a_row_for_each_day_out(fit, time):
    rows = [[unit, day(n) + time] for unit, at, days in OUTAGES for n in range(at, at + days)]
    file = csv_of(rows, ["Lift", "Date"])
    result = fit(file, **WINDOW)
    assert means(result) == ((HOURS - 18 * 24) / 6, 3 * 24)
    assert warnings(result)["days_joined"].values == {"count": 12, "failures": 6}
    assert fit(file, daily_rows="separate", **WINDOW).failure.sample_size == 18


def test_an_outage_goes_on_over_a_weekend_on_which_no_list_is_kept(fit):
    days = [n for at in (3, 31, 59) for n in range(at, at + 12) if n % 7 < 5]
    result = fit(csv_of([["A", day(n)] for n in days], ["Lift", "Date"]), **WINDOW)
    assert (result.failure.sample_size, result.repair.mean_time) == (3, 12 * 24)


@pytest.mark.parametrize("shape", [0.4, 1])
@pytest.mark.parametrize("scale", [2, 10])
def test_failures_in_bursts_are_not_days_of_one_outage(fit, shape, scale):
    rng, now, rows = random.Random(0), 0, []
    for _ in range(150):
        now += rng.weibullvariate(scale, shape)
        rows.append(["A", day(int(now) - 2_000)])
    assert fit(csv_of(rows, ["Lift", "Date"])).rows.used == 150


@pytest.mark.parametrize("last_minute", ["23:59", "23:59:59", "24:00"])
def test_outages_that_are_cut_at_midnight(fit, last_minute):
    rows = [
        [
            unit,
            f"{day(n)} {'09:10' if n == at else '00:00'}",
            f"{day(n)} {'15:10' if n == at + days - 1 else last_minute}",
        ]
        for unit, at, days in OUTAGES
        for n in range(at, at + days)
    ]
    down = 12 * 24 + 6 * 6
    result = fit(csv_of(rows, ["Machine", "Start", "End"]), **WINDOW)
    assert means(result) == ((HOURS - down) / 6, down / 6)
