"""Logs that invite a wrong reading. Each is read rightly, or the warning gives the right one."""

import random
from datetime import timedelta
from statistics import fmean

import pytest

from tests.work_orders import START, csv_of, exponential, lognormal, simulate


class Fleet:
    """A simulated history, to be written with any columns."""

    def __init__(self, machines=12, life=400, repair=5, hours=4_000, seed=0):
        times = exponential(life), lognormal(repair, 0.5)
        orders = simulate(*times, machines=machines, hours=hours, seed=seed)
        self.orders = [order for order in orders if order.restored]
        first, last = self.orders[0].failed, self.orders[-1].failed
        self.watched = len({order.asset for order in self.orders}) * (last - first)
        down = sum(min(order.restored, last) - order.failed for order in self.orders)
        self.life = (self.watched - down) / (len(self.orders) - 1)
        self.repair = fmean(order.restored - order.failed for order in self.orders)

    def log(self, columns):
        """Each column is a function of an order and a random generator."""
        rng = random.Random(1)
        rows = [[str(cell(order, rng)) for cell in columns.values()] for order in self.orders]
        return csv_of(rows, list(columns))

    def check(self, result, doubted=False):
        means = result.failure.mean_time, result.repair.mean_time
        assert means == pytest.approx((self.life, self.repair), rel=0.01)
        assert bool(doubt(result)) == doubted


FLEET, BUSY = Fleet(), Fleet(life=100, repair=20, hours=2_000)


def at(hours, pattern="%Y-%m-%d %H:%M"):
    return (START + timedelta(hours=hours)).strftime(pattern)


def failed(order, rng):
    return at(order.failed)


def restored(order, rng):
    return at(order.restored)


def minutes(order, rng):
    return round(60 * (order.restored - order.failed))


def asset(order, rng):
    return f"P-{101 + order.asset}"


def any_of(*values):
    return lambda order, rng: rng.choice(values)


def later(least, most):
    return lambda order, rng: at(order.restored + rng.uniform(least, most))


TIMES = {"Start": failed, "End": restored}


def doubt(result):
    found = [w for w in result.warnings if w.code in ("rival_reading", "implausible_reading")]
    assert len(found) <= 1
    return found[0] if found else None


@pytest.mark.parametrize(
    "name", ["Date Asset Created", "Machine Start Date", "Opened", "In Service Since", "Date"]
)
def test_an_assets_own_date_is_not_the_failure(fit, name):
    own = {name: lambda order, rng: at(-40_000 - 777.7 * order.asset)}
    FLEET.check(fit(FLEET.log({"Asset": asset, **own, "Job Created": failed, "Done": restored})))


def test_repairs_longer_than_lives_give_way_to_another_date(fit):
    early = {"Opened": lambda order, rng: at(-rng.uniform(20_000, 40_000))}
    result = fit(FLEET.log({"Asset": asset, **early, "Logged": failed, "Done": restored}))
    FLEET.check(result, doubted=True)
    assert doubt(result).values["rivals"][0]["failed_tests"]


@pytest.mark.parametrize(
    "decoy",
    [
        {"Rack unit": lambda order, rng: order.asset // 4},
        {"Unit of Entry": any_of("EA", "PC", "KG")},
        {"Unit": any_of("EA", "L")},
        {"Storage unit": lambda order, rng: order.asset % 5},
        {"Business Unit": any_of("B1", "B2")},
        {"Cost object": lambda order, rng: 400 + order.asset % 3},
        {"Parent equipment no": lambda order, rng: order.asset // 3},
    ],
    ids=lambda decoy: next(iter(decoy)),
)
@pytest.mark.parametrize("name", ["Drive", "Kiln", "FL_EQUIP_NO"])
def test_a_word_for_an_asset_does_not_make_a_column_the_asset(fit, decoy, name):
    result = fit(FLEET.log({**decoy, name: asset, **TIMES}))
    FLEET.check(result)
    assert result.columns.asset == name


@pytest.mark.parametrize("fleet", [FLEET, BUSY], ids=["quiet", "busy"])
@pytest.mark.parametrize(
    ("place", "places", "name", "names"),
    [
        ("System", "2 7 19", "nodenum", "0 1 2 3"),
        ("Wind farm", "Alt Berg Cove", "Turbine", "T01 T02 T03 T04"),
        ("Line", "A B C", "Machine", "Filler Capper Labeller Packer"),
        ("Server", "s-17 s-18 s-19", "Disk no", "1 2 3 4"),
        ("Werk", "Nord Ost West", "Anlage", "1 2 3 4"),
    ],
)
def test_names_that_start_again_in_each_place(fit, fleet, place, places, name, names):
    columns = {
        place: lambda order, rng: places.split()[order.asset // 4],
        name: lambda order, rng: names.split()[order.asset % 4],
    }
    file = fleet.log(columns | TIMES)
    result = fit(file)
    fleet.check(result, doubted=bool(doubt(result)) and fleet is FLEET)
    for option in (result.columns.asset, f"{place} {name}"):
        fleet.check(fit(file, asset_column=option))


def test_overlaps_show_a_place_of_unknown_name(fit):
    columns = {"Gyár": lambda o, r: "ABC"[o.asset // 4], "Machine": lambda o, r: o.asset % 4}
    assert fit(BUSY.log(columns | TIMES)).observation.machines == 12


@pytest.mark.parametrize(
    ("fleet", "name", "column", "values"),
    [
        (FLEET, "Machine", "System", ["Brakes", "Engine", "Doors"]),
        (FLEET, "Bus", "Technician", ["1", "2", "3"]),
        (BUSY, "Machine", "Site", ["North", "South", "East"]),
    ],
)
def test_one_machine_in_many_places_stays_one(fit, fleet, name, column, values):
    columns = {name: lambda order, rng: order.asset + 1, column: any_of(*values)}
    fleet.check(fit(fleet.log(columns | TIMES)))


def test_a_bus_on_many_lines_stays_one_but_is_doubted(fit):
    columns = {"Bus": lambda order, rng: order.asset + 1, "Line": any_of(4, 9, 12)}
    FLEET.check(fit(FLEET.log(columns | TIMES)), doubted=True)


def test_a_vehicle_that_moves_to_another_depot_stays_one(fit):
    depot = {"Depot": lambda order, rng: "AB"[order.failed > 300 * order.asset]}
    FLEET.check(fit(FLEET.log({"Vehicle": asset, **depot, **TIMES})))


@pytest.mark.parametrize(
    "columns",
    [
        {
            "Code": lambda o, r: 700 + int(o.failed) % 5,
            "Message": lambda o, r: "vwxyz"[int(o.failed) % 5],
        },
        {
            "Code": lambda o, r: f"E{int(o.failed) % 5}",
            "Text": lambda o, r: "vwxyz"[int(o.failed) % 5],
        },
        {"Code": any_of(11, 12, 40)},
    ],
    ids=["message", "text", "no overlaps"],
)
def test_a_code_in_one_machines_log_is_no_asset(fit, columns):
    machine = Fleet(machines=1, life=30)
    result = fit(machine.log(TIMES | columns))
    assert (result.columns.asset, result.observation.machines) == (None, 1)
    assert result.failure.mean_time == pytest.approx(machine.life, rel=0.01)


@pytest.mark.parametrize(
    ("labour", "elapsed", "unit"),
    [
        ("Repair time (min)", "Minutes", 1),
        ("Duration (h)", "Time (min)", 60),
        ("Dauer min", "Min", 1),
    ],
)
def test_a_crews_time_is_not_the_elapsed_time(fit, labour, elapsed, unit):
    worked = {labour: lambda order, rng: round(minutes(order, rng) * rng.randint(1, 4) / unit, 2)}
    FLEET.check(fit(FLEET.log({"Date": failed, "Machine": asset, **worked, elapsed: minutes})))


@pytest.mark.parametrize(
    "mark",
    [
        {"System status": any_of("TECO CNF", "CLSD NMAT")},
        {"Estado": any_of("Cerrada")},
        {"Closed on": later(100, 900)},
        {"Closed?": any_of("Y")},
    ],
    ids=lambda mark: next(iter(mark)),
)
def test_a_closed_order_with_no_end_is_not_still_open(fit, mark):
    blank = FLEET.orders[-8:-1]
    end = {"End": lambda order, rng: "" if order in blank else at(order.restored)}
    result = fit(FLEET.log({"Asset": asset, "Start": failed, **end, **mark}))
    timed = fmean(o.restored - o.failed for o in FLEET.orders if o not in blank)
    assert result.repair.mean_time == pytest.approx(timed, rel=1e-3)
    assert result.estimates.repair.censored == 0


@pytest.mark.parametrize("status", ["REL PCNF", "Not completed", "Ready to schedule"])
def test_other_orders_with_no_end_are_open(fit, status):
    last = FLEET.orders[-2]
    end = {"End": lambda order, rng: "" if order is last else at(order.restored)}
    mark = {"Status": lambda order, rng: status if order is last else "Completed"}
    result = fit(FLEET.log({"Asset": asset, "Start": failed, **end, **mark}))
    assert result.estimates.repair.censored or "long_open_orders" in {
        w.code for w in result.warnings
    }


@pytest.mark.parametrize(
    "total",
    [
        "TOTAL,,,9999",
        "Grand Total:,,,9999",
        ",Summe,,9999",
        "Total of 90 stops,,,9",
        "P-101 Total,,,9",
        "2025-02-01,Total,,9999",
    ],
)
def test_a_total_is_no_outage(fit, total):
    file = FLEET.log(
        {"Date": failed, "Machine": asset, "Note": any_of("x"), "Downtime (min)": minutes}
    )
    result = fit(f"{file}{total}\n")
    FLEET.check(result)
    assert [each.reason for each in result.rows.skipped_by_reason] == ["total"]


def test_a_total_is_no_lifetime(fit):
    file = "Unit,Hours\nA,10\nB,30\nTotal,40\n"
    assert fit(file, layout="lifetimes").failure.mean_time == 20


def test_a_footer_does_not_hide_the_dates_of_a_single_day(fit):
    rows = [["2025-03-02", f"P{hour % 3}", f"{hour}:10", f"{hour}:40"] for hour in range(7, 17)]
    file = csv_of([*rows, ["Signed off", "", "", ""]], ["Date", "Machine", "From", "To"])
    assert fit(file).repair.mean_time == 0.5


def test_two_plausible_ends_give_both_results_and_the_options_that_choose(fit):
    file = FLEET.log({"Asset": asset, "Start": failed, "Finished": restored, "Back": later(2, 9)})
    result = fit(file, time_unit="day")
    warning = doubt(result)
    assert (warning.code, warning.severity) == ("rival_reading", "serious")
    for reading in (warning.values, *warning.values["rivals"]):
        chosen = fit(file, time_unit="day", **reading["options"])
        assert chosen.repair.mean_time == pytest.approx(reading["repair_mean_time"])
        assert doubt(chosen) is None
    assert 24 * warning.values["rivals"][0]["repair_mean_time"] == pytest.approx(FLEET.repair, 0.01)


@pytest.mark.parametrize("name", ["Fixed", "Back"])
def test_a_rival_that_changes_little_is_not_mentioned(fit, name):
    columns = {"Asset": asset, "Start": failed, "Repaired": restored, name: later(0, 0.08)}
    FLEET.check(fit(FLEET.log(columns)))


def test_a_tie_that_matters_is_refused_with_both_results(refusal):
    columns = {"Asset": asset, "Start": failed, "Repaired": restored, "Fixed": later(2, 9)}
    [fault] = refusal(FLEET.log(columns)).faults
    repaired, fixed = fault.values["rivals"]
    assert repaired["options"] == {"restored_at_column": "Repaired"}
    assert repaired["repair_mean_time"] == pytest.approx(FLEET.repair, rel=0.01)
    assert fixed["repair_mean_time"] > FLEET.repair + 2


def test_a_tie_is_settled_if_one_column_fails_a_test(fit):
    columns = {"Machine": any_of("M1", "M2"), "Pump": asset}
    BUSY.check(fit(BUSY.log(columns | TIMES)), doubted=True)


def test_a_downtime_that_disagrees_with_the_dates_is_a_rival(fit):
    half = {"Downtime (min)": lambda order, rng: minutes(order, rng) // 2}
    file = FLEET.log({"Asset": asset, **TIMES, **half})
    result = fit(file)
    FLEET.check(result, doubted=True)
    assert doubt(result).values["rivals"][0]["options"] == {"duration_column": "Downtime (min)"}
    FLEET.check(fit(file, **doubt(result).values["options"]))


def test_a_downtime_picks_the_end_that_it_agrees_with(fit):
    ends = {"End": later(3, 30), "Completed": restored, "Downtime (min)": minutes}
    FLEET.check(fit(FLEET.log({"Asset": asset, "Start": failed, **ends})), doubted=True)


def test_an_end_that_is_mostly_blank_gives_way(fit):
    rare = {"End": lambda order, rng: at(order.restored + 9) if rng.random() < 0.1 else ""}
    columns = {"Asset": asset, "Start": failed, **rare, "Closed": restored}
    FLEET.check(fit(FLEET.log(columns)), doubted=True)


@pytest.mark.parametrize(
    ("columns", "options", "test"),
    [
        ({"Asset": any_of("A", "B"), **TIMES}, {}, "fails_while_down"),
        (TIMES, {"machines": 3}, "more_down_than_exist"),
    ],
)
def test_a_reading_that_fails_with_no_way_out_is_called_implausible(fit, columns, options, test):
    warning = doubt(fit(BUSY.log(columns), **options))
    assert (warning.code, warning.severity) == ("implausible_reading", "serious")
    assert test in warning.values["failed_tests"]


def test_repairs_longer_than_lives_are_pointed_out(fit):
    slow = Fleet(life=50, repair=200)
    assert doubt(fit(slow.log({"Asset": asset, **TIMES}))).values["failed_tests"] == [
        "repairs_longer_than_lives"
    ]


def test_rivals_are_tried_on_a_part_of_a_long_file(fit, monkeypatch):
    monkeypatch.setattr("sparewise.core.readers.work_orders.trial._ROWS_TRIED", 4_000)
    fleet = Fleet(machines=60, hours=40_000)
    columns = {"Asset": asset, "Start": failed, "Finished": restored, "Back": later(2, 9)}
    [rival] = doubt(fit(fleet.log(columns))).values["rivals"]
    means = rival["failure_mean_time"], rival["repair_mean_time"]
    assert means == pytest.approx((fleet.life, fleet.repair), rel=0.05)


@pytest.mark.parametrize("flag", ["FaultFlag", "is_fault", "Error active", "Down"])
@pytest.mark.parametrize("marks", [("TRUE", "FALSE"), ("1", "0"), ("x", "")])
def test_a_fault_flag_in_a_log_of_states(fit, flag, marks):
    machine, rows = Fleet(machines=1, life=90), []
    for number, order in enumerate(machine.orders):
        rows.append([at(order.failed), f"{21 + number % 3}", marks[0]])
        rows.append([at(order.restored), "0", marks[1]])
        rows.append([at(order.restored + 0.02), "2", marks[1]])
    result = fit(csv_of(rows, ["Time", "Main", flag]))
    machine.check(result)
    assert (result.layout, result.columns.state) == ("states", flag)


@pytest.mark.parametrize(("name", "hours"), [("Downtime (min)", 0), ("Downtime", 1)])
def test_work_with_no_downtime_is_no_failure_though_it_has_times(fit, name, hours):
    idle = [
        f"{asset(o, None)},{at(o.failed + 99)},{at(o.failed + 99 + hours)},0"
        for o in FLEET.orders[::2]
    ]
    file = FLEET.log({"Machine": asset, **TIMES, name: minutes})
    FLEET.check(fit(file + "\n".join(idle)))


def test_further_jobs_during_an_outage_are_plausible(fit):
    jobs = [f"{asset(o, None)},{at(o.failed + 0.1)},{at(o.restored)}" for o in FLEET.orders]
    FLEET.check(fit(FLEET.log({"Machine": asset, **TIMES}) + "\n".join(jobs)))


def test_rows_marked_ok_among_free_text_are_left_out_and_both_results_given(fit):
    rounds = [f"{asset(o, None)},{at(o.failed + 50)},{at(o.failed + 51)},ok" for o in FLEET.orders]
    file = FLEET.log({"Machine": asset, **TIMES, "Problem": lambda o, r: f"Leak {r.random()}"})
    result = fit(file + "\n".join(rounds))
    FLEET.check(result, doubted=True)
    assert doubt(result).values["rivals"][0]["options"] == {"work_type_column": ""}


@pytest.mark.parametrize(
    "column",
    [
        {"Status": any_of("OK", "Waiting for repair")},
        {"Test result": any_of("Pass", "Fail")},
        {"Machine": lambda order, rng: f"Total Station {order.asset}", "Note": any_of("")},
        {"Downtime (h)": lambda order, rng: round((order.restored - order.failed) / 1.01)},
    ],
    ids=lambda column: next(iter(column)),
)
def test_columns_that_only_seem_to_remove_rows(fit, column):
    FLEET.check(fit(FLEET.log({"Machine": asset, **TIMES, **column})))


def test_a_downtime_that_agrees_with_no_end_changes_none(fit):
    columns = {"Unit": asset, **TIMES, "Closed": later(9, 20), "Downtime (h)": any_of(30, 70.5)}
    FLEET.check(fit(FLEET.log(columns)), doubted=True)
