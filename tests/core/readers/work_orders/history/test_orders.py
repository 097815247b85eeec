"""Small files whose answers can be worked out by hand."""

from datetime import UTC, date, datetime

import pytest

from tests.work_orders import HEADER, csv_of, exponential, rows_of, simulate, warnings, workbook_of

TEN_DAYS = {"observed_from": "2025-03-01", "observed_to": "2025-03-10"}


def file_of(*orders):
    """Each order is an asset and three times in March 2025, as "day hour"."""

    def cell(time):
        return time and "2025-03-{:0>2} {:0>2}:00".format(*time.split())

    return csv_of([asset, *map(cell, times)] for asset, *times in orders)


def values(result, code):
    return warnings(result)[code].values


def skipped(result):
    return {each.reason: each.first_lines for each in result.rows.skipped_by_reason}


TWO = ("A", "2 0", "2 2", "2 6"), ("B", "5 10", "5 12", "5 20")


def test_time_in_the_shop_is_not_running_time_and_waiting_is_not_repair(fit):
    result = fit(file_of(*TWO), machines=2, **TEN_DAYS)
    assert result.failure.mean_time == (2 * 240 - 6 - 10) / 2
    assert result.repair.mean_time == (4 + 8) / 2
    assert set(warnings(result)) == {"too_little_data"}


def test_a_machine_that_never_failed_adds_running_time(fit):
    result = fit(file_of(*TWO), machines=5, **TEN_DAYS)
    assert result.failure.mean_time == (5 * 240 - 16) / 2
    assert result.estimates.failure.censored == 5


def test_a_spare_keeps_the_fleet_running_until_the_shelf_is_empty(fit):
    file = file_of(*TWO, ("C", "5 17", "5 18", "5 23"))
    result = fit(file, machines=2, spares=1, **TEN_DAYS)
    assert result.estimates.failure.total_time == 2 * 240 - 3
    assert fit(file, spares=1, **TEN_DAYS).observation.machines == 2


def test_times_are_in_the_unit_asked_for(fit):
    result = fit(file_of(*TWO), machines=2, time_unit="day", **TEN_DAYS)
    assert (result.time_unit, result.repair.mean_time) == ("day", 0.25)
    assert result.estimates.failure.total_time == 464 / 24


def test_the_interval_of_an_exponential_mean_is_the_chi_squared_one(fit):
    interval = fit(file_of(*TWO), machines=2, **TEN_DAYS).estimates.repair.mean_time_interval
    assert (interval.low, interval.high) == pytest.approx((24 / 11.1433, 24 / 0.484419), rel=1e-5)


def test_with_no_window_the_first_failure_starts_the_clock_and_the_last_stops_it(fit):
    result = fit(file_of(*TWO, ("A", "6 0", "6 0", "9 0")))
    assert result.failure.mean_time == (2 * 96 - 16) / 2
    assert result.repair.mean_time == (4 + 8 + 72) / 3
    assert result.observation.observed_to == datetime(2025, 3, 6, tzinfo=UTC)
    assert "machines_assumed" in warnings(result)


def test_the_window_is_in_the_time_zone_unless_it_has_an_offset(fit):
    window = {"observed_from": "2025-03-01T05:00 02:00", "observed_to": "2025-03-10"}
    seen = fit(file_of(*TWO), time_zone="Asia/Tokyo", **window).observation
    assert seen.observed_from == datetime(2025, 3, 1, 3, tzinfo=UTC)
    assert seen.observed_to == datetime(2025, 3, 10, 15, tzinfo=UTC)


@pytest.mark.parametrize("end", ["", "12 0"], ids=["open", "closed after the window"])
def test_a_repair_under_way_is_censored(fit, end):
    result = fit(file_of(*TWO, ("A", "10 12", "10 14", end)), machines=2, **TEN_DAYS)
    assert result.repair.mean_time == (4 + 8 + 10) / 2
    assert result.failure.mean_time == (480 - 16 - 12) / 3
    assert (result.estimates.repair.sample_size, result.estimates.repair.censored) == (2, 1)


def test_an_order_that_still_waits_gives_no_repair_time(fit):
    result = fit(file_of(*TWO, ("A", "10 12", "", "")), machines=2, **TEN_DAYS)
    assert (result.repair.mean_time, result.estimates.failure.sample_size) == (6, 3)


def test_an_outage_from_before_the_window_only_takes_running_time(fit):
    file = file_of(*TWO, ("A", "7 0", "7 0", "7 2"), ("B", "1 0", "1 0", "1 1"))
    result = fit(file, machines=2, observed_from="2025-03-02T04:00", observed_to="2025-03-06")
    assert result.failure.mean_time == 2 * 116 - 2 - 10
    assert result.repair.mean_time == 8
    assert skipped(result) == {"outside_window": [4, 5]}


def test_overlapping_and_repeated_orders_are_one_outage(fit):
    parts = ("B", "5 10", "", "5 19"), ("B", "5 11", "5 12", "5 13"), ("B", "5 18", "5 18", "5 20")
    result = fit(file_of(TWO[0], TWO[0], *parts), machines=2, **TEN_DAYS)
    assert (result.failure.mean_time, result.repair.mean_time) == (232, 6)
    assert result.rows.used == 5
    assert values(result, "orders_merged")["lines"] == [3, 5, 6]


@pytest.mark.parametrize("last_day", ["2025-03-06", "2025-03-10"])
def test_an_order_that_was_never_closed_does_not_swallow_later_failures(fit, last_day):
    file = file_of(*TWO, ("A", "3 0", "3 1", ""), ("A", "8 0", "8 2", "8 8"))
    result = fit(file, machines=2, observed_from="2025-03-01", observed_to=last_day)
    assert result.repair.mean_time == 6
    assert result.estimates.failure.total_time == {"06": 288 - 24, "10": 480 - 32}[last_day[-2:]]
    assert values(result, "never_closed")["lines"] == [4]


def test_an_order_open_for_too_long_is_pointed_out(fit):
    result = fit(file_of(*TWO, ("A", "3 0", "3 1", "")), **TEN_DAYS)
    assert values(result, "long_open_orders")["lines"] == [4]


def test_without_starts_of_repair_the_wait_is_included_and_said_to_be(fit):
    result = fit(file_of(*((asset, failed, "", end) for asset, failed, _, end in TWO)), **TEN_DAYS)
    assert result.repair.mean_time == 8
    assert "repair_includes_waiting" in warnings(result)


@pytest.mark.parametrize("start", ["", "7 0", "9 0"], ids=["none", "too early", "too late"])
def test_an_order_with_no_usable_start_is_a_failure_but_no_repair(fit, start):
    result = fit(file_of(*TWO, ("A", "8 0", start, "8 20")), machines=2, **TEN_DAYS)
    assert (result.repair.mean_time, result.failure.mean_time) == (6, (480 - 36) / 3)
    assert "missing_repair_starts" in warnings(result)


def test_orders_written_after_the_work_give_no_repair_time(fit):
    instant = [("A", time, time, time) for time in ("7 3", "8 3")]
    result = fit(file_of(*TWO, *instant).replace("06:00", "05:59"), **TEN_DAYS)
    assert result.repair.mean_time == pytest.approx(6 - 1 / 120)
    assert "instant_repairs" in warnings(result)


@pytest.mark.parametrize("midnight", ["", " 00:00:00"])
def test_same_day_repairs_are_not_instant(fit, midnight):
    days = [f"2025-03-{day:02}{midnight}" for day in range(1, 29)]
    result = fit(csv_of([f"P{i % 5}", day, day, day] for i, day in enumerate(days)))
    interval = result.estimates.repair.mean_time_interval
    assert (interval.low, result.repair.mean_time, interval.high) == (0, 12, 24)
    assert {"dates_without_times", "repair_time_unknown"} <= set(warnings(result))


def test_one_time_of_day_throughout_is_taken_as_written_and_pointed_out(fit):
    result = fit(file_of(*((f"P{day % 3}", f"{day} 6", "", f"{day} 10") for day in range(1, 29))))
    assert (result.repair.mean_time, result.repair.distribution) == (4, "deterministic")
    assert {"same_time_of_day", "no_spread"} <= set(warnings(result))


def test_a_column_of_dates_in_a_workbook_has_no_time_of_day(fit):
    rows = [["A", date(2025, 3, day), None, datetime(2025, 3, day, 15)] for day in (2, 4, 7)]
    result = fit(workbook_of(Orders=[HEADER, *rows]))
    assert result.repair.mean_time == 15 - 12
    assert "dates_without_times" in warnings(result)


def test_a_failure_on_the_day_of_the_last_return_is_a_new_one(fit):
    rows = [["A", f"2025-03-0{a}", "", f"2025-03-0{b}"] for a, b in ("13", "34", "77", "77")]
    assert fit(csv_of(rows), **TEN_DAYS).estimates.failure.sample_size == 3


def test_one_bare_date_among_times_is_no_midnight_if_that_would_precede_the_failure(fit):
    rows = rows_of(simulate(exponential(1_000), exponential(1), seed=3))
    rows[9][3] = rows[9][1][:10]
    result = fit(csv_of(rows))
    assert result.rows.skipped == 0
    assert values(result, "dates_without_times")["count"] == 1


def test_a_mistyped_year_is_pointed_out(fit):
    rows = rows_of(simulate(exponential(5_000), exponential(8)))
    early = [*rows, ["Bus 01", "2005-03-01 10:00", "", "2005-03-01 12:00"]]
    assert values(fit(csv_of(early)), "quiet_stretch")["from"] == "2005-03-01"
    rows[3][3] = rows[3][3].replace("2025", "2026")
    found = values(fit(csv_of(rows)), "long_outage")
    assert (found["lines"], round(found["longest_days"])) == ([5], 365)


FAULTY = [
    ["Breakdowns"],
    [*HEADER, "worktype"],
    ["A", "2025-03-02 01:00", "", "2025-03-02 06:00", "CM"],
    [],
    ["", "2025-03-03 01:00", "", "2025-03-03 06:00", "CM"],
    ["A", "", "", "2025-03-03 06:00", "CM"],
    ["A", "2025-02-30 01:00", "", "2025-03-03 06:00", "CM"],
    ["A", "2025-03-04 01:00", "", "2025-03-04 25:00", "CM"],
    ["A", "2025-03-05 07:00", "", "2025-03-05 06:00", "CM"],
    [*HEADER, "worktype"],
    *[["A", "2025-03-06 01:00", "", "2025-03-06 06:00", "pm"]] * 7,
]


@pytest.mark.parametrize(
    "file", [csv_of(FAULTY[1:], FAULTY[0]), workbook_of(Orders=FAULTY)], ids=len
)
def test_every_skipped_row_is_counted_with_its_reason_and_line(fit, file):
    result = fit(file, **TEN_DAYS)
    assert (result.rows.read, result.rows.used, result.rows.skipped) == (14, 1, 13)
    assert skipped(result) == {
        "no_asset": [5],
        "no_failure_time": [6],
        "unreadable_date": [7, 8],
        "restored_before_failure": [9],
        "repeated_header": [10],
        "preventive": [11, 12, 13, 14, 15],
    }
    assert sum(each.count for each in result.rows.skipped_by_reason) == 13
    assert values(result, "rows_skipped") == {"count": 5, "rows": 14}
    assert 'Line 7 has "2025-02-30 01:00"' in result.rows.model_dump_json().replace("\\", "")


def test_lines_of_a_sheet_count_from_its_top_left_corner(fit):
    file = workbook_of(Orders=[[], [], *([None, None, *row] for row in FAULTY[1:])])
    assert skipped(fit(file, **TEN_DAYS))["no_asset"] == [6]
