"""Mistyped dates and blank times, put into logs whose true times are known."""

import random
from datetime import datetime, timedelta
from statistics import fmean

import pytest

from tests.work_orders import (
    HEADER,
    csv_of,
    exponential,
    gamma,
    lognormal,
    rows_of,
    simulate,
    warnings,
    workbook_of,
)

ORDERS = [each for each in simulate(exponential(720), gamma(8, 0.5), seed=1) if each.restored]
MEAN_REPAIR = fmean(order.restored - order.started for order in ORDERS)
SAP = ["EQUNR", "AUSVN", "AUZTV", "AUSBS", "AUZTB"]


def finished_late(rows, which, days):
    for index in which:
        rows[index][3] = str(datetime.fromisoformat(rows[index][3]) + timedelta(days))
    return rows


@pytest.mark.parametrize(("count", "days"), [(1, 20), (2, 31), (2, 365), (5, 365)])
def test_late_finishes_do_not_hide_each_other(fit, count, days):
    last_of_each_asset = {order.asset: index for index, order in enumerate(ORDERS)}
    which = sorted(last_of_each_asset.values())[-count:]
    result = fit(csv_of(finished_late(rows_of(ORDERS), which, days)))
    found = warnings(result)["long_outage"].values
    assert found["lines"] == [index + 2 for index in which]
    others = fmean(each.restored - each.failed for i, each in enumerate(ORDERS) if i not in which)
    assert found["hours_without"] == pytest.approx(others, abs=0.01)


@pytest.mark.parametrize("pattern", ["%Y-%m-%d %H:%M", "%Y-%m-%d"])
@pytest.mark.parametrize("which", [[5, 6, 7], range(5, 440, 15)], ids=len)
def test_orders_closed_in_bulk_are_pointed_out(fit, pattern, which):
    rows = rows_of(ORDERS, pattern)
    for index in which:
        rows[index][3] = datetime(2025, 12, 30, 17).strftime(pattern)
    result = fit(csv_of(rows))
    assert warnings(result)["stale_orders"].values["lines"][0] == 7
    if len(which) == 3:
        assert result.repair.mean_time == pytest.approx(MEAN_REPAIR, rel=0.05)


@pytest.mark.parametrize("count", range(4, 10))
def test_a_handful_of_honest_outages(fit, count):
    assert "long_outage" not in warnings(fit(csv_of(rows_of(ORDERS[:count]))))


def test_two_late_finishes_in_a_short_file(fit):
    result = fit(csv_of(finished_late(rows_of(ORDERS[:8]), [6, 7], 365)))
    assert warnings(result)["long_outage"].values["lines"] == [8, 9]


def test_a_late_finish_does_not_hide_a_stale_order(fit):
    rows = finished_late(rows_of(ORDERS), [-1], 200)
    rows.append(["Bus 99", "2025-06-01 10:00", "2025-06-01 11:00", ""])
    assert {"long_outage", "long_open_orders"} <= set(warnings(fit(csv_of(rows))))


@pytest.mark.parametrize("scv", [0.5, 2, 5])
@pytest.mark.parametrize("machines", [2, 30])
def test_honest_long_tails_are_not_pointed_out(fit, scv, machines):
    for seed in range(15):
        orders = simulate(exponential(720), lognormal(8, scv), machines=machines, seed=seed)
        assert "long_outage" not in warnings(fit(csv_of(rows_of(orders))))


def with_blanks(rows, column, share):
    rng = random.Random(1)
    for row in rows:
        if rng.random() < share:
            row[column] = row[column][:10] + " 00:00:00"
    return [[row[0], *map(datetime.fromisoformat, (row[1], row[3]))] for row in rows]


def as_sap(rows):
    cells = [[asset, *f"{a:%Y%m%d %H%M%S} {b:%Y%m%d %H%M%S}".split()] for asset, a, b in rows]
    return csv_of(cells, SAP)


def as_workbook(rows):
    return workbook_of(Orders=[[*HEADER[:2], HEADER[3]], *rows])


@pytest.mark.parametrize("write", [as_sap, as_workbook])
@pytest.mark.parametrize("column", [1, 3], ids=["start", "end"])
@pytest.mark.parametrize("share", [0.05, 0.3, 1])
def test_blank_times_are_no_midnights(fit, write, column, share):
    result = fit(write(with_blanks(rows_of(ORDERS), column, share)))
    # Each blank adds an error that is uniform over a day. Read as midnight, it adds 12 hours.
    error = 24 * (share / 12 / len(ORDERS)) ** 0.5
    assert result.repair.mean_time == pytest.approx(MEAN_REPAIR, abs=3 * error)
    assert result.rows.skipped == 0
    assert "dates_without_times" in warnings(result)


def test_blanks_among_whole_hours(fit):
    result = fit(as_sap(with_blanks(rows_of(ORDERS, "%Y-%m-%d %H:00"), 1, 0.3)))
    assert "dates_without_times" in warnings(result)


def test_one_blank_end_on_the_day_of_the_failure_is_kept(fit):
    rows = rows_of(ORDERS)
    rows[9][3] = rows[9][1][:10] + " 00:00:00"
    result = fit(csv_of(rows))
    assert result.rows.skipped == 0
    assert warnings(result)["dates_without_times"].values["count"] == 1


@pytest.mark.parametrize("hours", [1, 8])
def test_midnights_of_rounded_times_are_true(fit, hours):
    rows = [
        [asset, *(f"{time[:11]}{int(time[11:13]) // hours * hours:02}:00" for time in times)]
        for asset, *times in rows_of(ORDERS)
    ]
    assert "dates_without_times" not in warnings(fit(csv_of(rows)))


def test_the_end_of_the_day_is_no_blank(fit):
    days = [f"202503{day:02}" for day in range(1, 29)]
    result = fit(csv_of([["P", day, "200000", day, "240000"] for day in days], SAP))
    assert result.repair.mean_time == 4
