"""Planned work, on files whose answers can be worked out by hand."""

import pytest

from tests.work_orders import csv_of

TEN_DAYS = {"observed_from": "2025-03-01", "observed_to": "2025-03-10"}
HEADER = ["Site", "Unit", "Start", "End", "Work type"]


def row(site, unit, day, hours, kind):
    return [site, unit, f"2025-03-{day:02} 08:00", f"2025-03-{day:02} {8 + hours:02}:00", kind]


ROWS = [
    row("East", "A", 2, 4, "Repair"),
    row("West", "B", 5, 6, "Repair"),
    row("East", "A", 3, 1, "Inspection"),
    row("East", "A", 7, 3, "inspection"),
    row("West", "B", 8, 2, "Inspection"),
    row("West", "B", 9, 10, "Overhaul"),
]
EXPECTED = [("Overhaul", 470, 10, 0), ("Inspection", pytest.approx(470 / 3), 2, 0.25)]


def planned(fitted):
    return [(k.name, k.every.time, k.mean_time, k.scv) for k in fitted.planned_work or ()]


@pytest.mark.parametrize("options", [{}, {"breakdown_values": "Repair"}], ids=str)
def test_each_kind_has_its_interval_and_length(fit, options):
    assert planned(fit(csv_of(ROWS, HEADER), **options, **TEN_DAYS)) == EXPECTED


def test_repeated_jobs_and_those_of_other_times_or_assets_do_not_count(fit):
    others = [ROWS[2], row("East", "A", 20, 1, "Inspection"), row("East", "C", 4, 1, "Inspection")]
    assert planned(fit(csv_of(ROWS + others, HEADER), **TEN_DAYS)) == EXPECTED


def test_each_group_has_its_own(fit):
    east, west = fit(csv_of(ROWS, HEADER), group_column="Site", **TEN_DAYS).groups
    assert planned(east) == [("Inspection", 118, 2, 0.5)]
    assert planned(west) == [("Overhaul", 234, 10, 0), ("Inspection", 234, 2, 0)]


def test_jobs_are_timed_in_the_crews_hours(fit):
    result = fit(csv_of(ROWS, HEADER), crew_hours="08:00-16:00", **TEN_DAYS)
    assert result.planned_work[0].mean_time == 8


def test_a_duration_times_them_too(fit):
    file = "Unit,Date,Downtime (h),Planned\nA,2025-03-02,4,N\nA,2025-03-04,3,Y\n"
    assert planned(fit(file, **TEN_DAYS)) == [("Planned work", 236, 3, 0)]


def test_a_stop_in_a_log_of_states_is_planned_work(fit):
    changes = enumerate(["Running", "Fault", "Running", "Maintenance", "Running"], start=1)
    rows = [["A", f"2025-03-0{day} 06:00", state] for day, state in changes]
    result = fit(csv_of(rows, ["Unit", "Time", "State"]), **TEN_DAYS)
    assert planned(result) == [("Planned work", 216, 24, 0)]


def test_a_log_with_no_ends_shows_none(fit):
    assert fit(csv_of(ROWS, HEADER), restored_at_column="").planned_work is None
