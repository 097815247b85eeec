"""Each layout, on files whose answers can be worked out by hand."""

import random
from statistics import fmean

import pytest

from tests.work_orders import csv_of, exponential, rows_of, simulate, warnings

TEN_DAYS = {"observed_from": "2025-03-01", "observed_to": "2025-03-10"}


def test_failures_alone_give_no_repair(fit):
    result = fit("Unit,Date\nA,2025-03-02 06:00\nB,2025-03-05 10:00\n", **TEN_DAYS)
    assert (result.layout, result.failure.mean_time, result.repair) == ("failures", 240, None)
    assert (result.estimates.repair, "no_repair_times" in warnings(result)) == (None, True)


@pytest.mark.parametrize(("machines", "running", "failures"), [(None, 232, 1), (3, 708, 2)])
def test_with_no_assets_the_rows_are_one_machines_or_a_pool(fit, machines, running, failures):
    file = "Start,End\n2025-03-02 01:00,2025-03-02 07:00\n2025-03-02 03:00,2025-03-02 09:00\n"
    estimate = fit(file, machines=machines, **TEN_DAYS).estimates.failure
    assert (estimate.total_time, estimate.sample_size) == (running, failures)


def test_stops_of_one_date_do_not_swallow_each_other(fit):
    file = (
        "Unit,Date,Downtime (h)\nA,2025-03-02,2\nA,2025-03-02,3\nA,2025-03-04,1\nA,2025-03-04,x\n"
    )
    result = fit(file, duration_column="Downtime (h)", **TEN_DAYS)
    assert (result.failure.mean_time, result.repair.mean_time) == ((240 - 6) / 3, 2)
    assert 'Line 5 has "x"' in result.rows.skipped_by_reason[0].message


def test_a_repairs_own_duration_runs_from_its_start(fit):
    file = (
        "Unit,Failed,Repair start,Repair time (h)\n"
        "A,2025-03-02 01:00,2025-03-02 04:00,2\nA,2025-03-05 01:00,2025-03-05 02:00,4\n"
    )
    result = fit(file, **TEN_DAYS)
    assert (result.failure.mean_time, result.repair.mean_time) == ((240 - 10) / 2, 3)


def states(up, down, planned):
    changes = [("A", 1, up), ("B", 1, up), ("C", 1, up), ("A", 2, down), ("A", 3, down)]
    changes += [("B", 3, planned), ("A", 4, up), ("B", 5, up), ("B", 6, down), ("B", 7, up)]
    rows = [[asset, f"2025-03-{day:02} 06:00", state] for asset, day, state in changes]
    return csv_of(rows, ["Machine", "Timestamp", "State"])


@pytest.mark.parametrize(
    ("words", "options"),
    [
        (("Running", "Fault", "Maintenance"), {}),
        (("UP", "DOWN", "PM"), {}),
        (("In Betrieb", "Störung", "Wartung"), {}),
        (("En service", "Hors service", "Préventif"), {}),
        (("0", "7", "Planned"), {"state_column": "state", "up_values": "0"}),
        (("a", "b", "c"), {"up_values": "a,c"}),
        (
            ("a", "b", "c"),
            {"layout": "states", "work_type_column": "State", "breakdown_values": "b"},
        ),
    ],
    ids=str,
)
def test_changes_of_state(fit, words, options):
    result = fit(states(*words), **options, **TEN_DAYS)
    assert (result.layout, result.observation.machines) == ("states", 3)
    assert (result.failure.mean_time, result.repair.mean_time) == ((720 - 72) / 2, 36)


def test_states_that_are_not_plain_are_asked_for(refusal):
    error = refusal(states("Running", "Fault", "Stopped"), layout="states", state_column="State")
    assert (error.path, '"Stopped"' in error.detail) == (("up_values",), True)


@pytest.mark.parametrize(("up", "down"), [("Running", "Gear oil"), ("1", "0"), ("Üzem", "Hiba")])
def test_changes_of_state_are_not_taken_for_failures(fit, refusal, up, down):
    rows = []
    for asset, failed, _, restored in rows_of(
        simulate(exponential(900), exponential(9), machines=4)
    ):
        rows += [[asset, failed, down], [asset, restored, up]]
    file = csv_of(sorted(rows, key=lambda row: row[1]), ["Unit", "Time", "Foo"])
    assert refusal(file).path == ("up_values",)
    assert fit(file, up_values=up).failure.sample_size == len(rows) / 2 - 1


AGES = "id,age,status\n1,100,1\n1,250,1\n1,300,0\n2,400,0\n3,200,0\n3,50,1\n"


@pytest.mark.parametrize("options", [{}, {"layout": "ages"}])
def test_ages(fit, options):
    result = fit(AGES, duration_unit="day", time_unit="day", **options)
    assert (result.layout, result.failure.mean_time, result.repair) == ("ages", 300, None)
    assert (result.observation.machines, result.estimates.failure.censored) == (3, 3)


def test_times_between_failures_are_not_taken_for_ages(refusal):
    error = refusal(AGES.replace("300", "30"), layout="ages", duration_unit="day")
    assert (error.path, "line 4" in error.detail) == (("layout",), True)


def test_young_machines_that_wear_out_do_not_seem_to_last_for_ever(fit):
    rng, rows = random.Random(1), []
    for unit in range(600):
        age = rng.weibullvariate(1_000, 3)
        rows.append([f"{unit}", f"{min(age, 800):.1f}", f"{age < 800:d}"])
    result = fit(csv_of(rows, ["unit", "hours", "failed"]), layout="ages")
    assert result.failure.mean_time == pytest.approx(893, rel=0.05)  # 1,000 x Gamma(4/3)
    assert "new_fleet" in warnings(result)


@pytest.mark.parametrize(
    ("name", "ended", "cut_off"),
    [
        ("status", "1", "0"),
        ("Censored", "no", "yes"),
        ("Type", "F", "S"),
        ("x", "Failed", "Running"),
    ],
)
def test_a_list_with_unfinished_lifetimes(fit, name, ended, cut_off):
    rows = [["10", ended], ["30", cut_off], ["20", ended], ["45", ended], ["15", cut_off]]
    result = fit(csv_of(rows, ["Hours", name]), layout="lifetimes")
    assert (result.failure.mean_time, result.failure.sample_size) == (120 / 3, 3)
    assert (result.repair, result.observation) == (None, None)


def test_a_status_that_is_not_understood_is_not_ignored(refusal):
    file = "hours,status\n10,1\n20,2\n30,2\n40,1\n"
    assert refusal(file, layout="lifetimes").path == ("status_column",)
    assert refusal(file, layout="lifetimes", status_column="status").path == ("status_column",)


@pytest.mark.parametrize("file", ["90\n30\n60\n", "No;Dauer\n1;90,0\n2;30\n3;60\n"])
def test_a_list_of_repair_times(fit, file):
    result = fit(file, layout="repair_times", duration_unit="minute", machines=4)
    assert (result.failure, result.repair.mean_time) == (None, 1)
    assert "no_effect" in warnings(result)


def test_lists_are_never_detected(refusal):
    assert "layout=lifetimes" in refusal("hours\n10\n20\n35\n").detail


@pytest.mark.parametrize(
    ("file", "options", "mean"),
    [
        ("hours,status\n10,0\n30,0\n", {"layout": "lifetimes"}, "80 "),
        ("Unit,Date,Type\nA,2025-03-02,PM\n", {"machines": 5, **TEN_DAYS}, "2400 "),
        ("asset,failed_at,restored_at\n", {}, "2T"),
    ],
)
def test_a_file_with_no_failure_is_told_how_to_enter_that(refusal, file, options, mean):
    detail = refusal(file, **options).detail
    assert f"mean_time {mean}" in detail
    assert "sample_size 0.5" in detail


def test_groups_share_the_window_and_keep_names_apart(fit):
    rows = [["West", "1", 2, 2], ["East", "1", 3, 4], ["west", "2", 5, 6], ["East", "1", 8, 8]]
    rows = [
        [*row[:2], f"2025-03-0{row[2]} 01:00", f"2025-03-0{row[2]} 0{1 + row[3]}:00"]
        for row in rows
    ]
    file = csv_of(rows, ["Site", "Unit", "Start", "End"])
    result = fit(file, group_column="Site", **TEN_DAYS)
    assert (result.observation.machines, result.failure.mean_time) == (3, (720 - 20) / 4)
    found = [(g.name, g.failure.mean_time, g.repair.mean_time) for g in result.groups]
    assert found == [("West", (480 - 8) / 2, 4), ("East", (240 - 12) / 2, 6)]
    groups = fit(file, group_column="Site").groups
    assert [each.failure.sample_size for each in groups] == [1, 2]


def test_groups_of_a_list(fit):
    result = fit("model,hours\nA,10\nB,50\nA,20\n", layout="lifetimes", group_column="model")
    assert [(each.name, each.failure.mean_time) for each in result.groups] == [("A", 15), ("B", 50)]


def test_a_histogram_holds_every_finished_duration_and_follows_the_fit(fit):
    orders = simulate(exponential(4_000), exponential(8), machines=1_500, crew=99)
    estimates = fit(csv_of(rows_of(orders)), include_histograms=True).estimates
    for estimate in (estimates.failure, estimates.repair):
        counts, expected = estimate.histogram.counts, estimate.histogram.expected
        assert sum(counts) == estimate.shape_sample_size == round(sum(expected))
        # Each term has a mean of 1 if the expected counts are right.
        assert fmean((a - b) ** 2 / b for a, b in zip(counts, expected, strict=True)) < 2


def kinds(*blank):
    rows = [["Pumps", "P1", 2], ["Fans, big", "F1", 3], ["Pumps", "P2", 5], ["Pumps", "P1", 8]]
    rows = [["" if i in blank else k, n, f"2025-03-0{d} 01:00"] for i, (k, n, d) in enumerate(rows)]
    return csv_of(rows, ["Kind", "Unit", "Failed"], ";")


@pytest.mark.parametrize(
    "sizes", ["Pumps=10,Fans, big=4", "fans, big: 4; PUMPS: 10", {"Pumps": 10, "Fans, big": 4}]
)
def test_group_sizes_add_the_assets_that_never_failed(fit, sizes):
    result = fit(kinds(), group_column="Kind", group_sizes=sizes, **TEN_DAYS)
    assert [each.failure.mean_time for each in result.groups] == [2_400 / 3, 960]
    assert (result.observation.machines, result.failure.mean_time) == (14, 14 * 240 / 4)
    assert not {"machines_assumed", "group_sizes_assumed"} & set(warnings(result))


@pytest.mark.parametrize(
    "options",
    [
        *({"group_sizes": each} for each in ("Pumps=1", "Pump=9", "Pumps=4,pumps=5")),
        {"group_sizes": "Pumps=9", "machines": 5},
        {"group_sizes": "Pumps=9", "group_column": None},
    ],
    ids=str,
)
def test_group_sizes_that_do_not_fit_the_file_are_refused(refusal, options):
    assert refusal(kinds(), **{"group_column": "Kind"} | options).path == ("group_sizes",)


def test_a_blank_group_is_the_one_that_the_asset_has_elsewhere(fit):
    assert fit(kinds(0), group_column="Kind").observation.machines == 3
    groups = fit(kinds(2, 3), group_column="Kind").groups
    assert {each.name: each.observation.assets for each in groups} == {
        "Pumps": 1,
        "Fans, big": 1,
        "": 1,
    }


def test_a_file_with_no_dates_is_told_so(refusal):
    [fault] = refusal("Unit,Model,Cost\nA,X,3\nB,X,4\n").faults
    assert (fault.code, fault.path) == ("no_dates", ("failed_at_column",))
