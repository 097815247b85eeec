"""Peaks, services and absence are questions of the fleet's form."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import result_by_api

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
DAY = {"start": "06:00", "end": "18:00"}
SHIFTS = [{"start": "06:00", "end": "14:00"}, {"start": "14:00", "end": "22:00"}]
BUSES = {
    "fleet": {
        "machines": 12,
        "spares": {"cold": 1},
        "operating_hours": [DAY],
        "failure": {"mean_time": 200},
        "repair": {"repairmen": 1, "mean_time": 5, "shifts": SHIFTS},
    },
    "search": {"repairmen": {}, "cold_spares": {}},
    "costs": {"spare_price": 300_000, "idle_repairman": 40, "busy_repairman": 40},
    "constraints": {"min_availability": 0.95},
    "precision": 0.05,
}


def test_a_depot_is_planned_from_the_fleets_form(planner, server):
    planner.open(BUSES)
    planner.field("Are some hours busier?").check()
    planner.button("Add a service").click()
    planner.fill({"Counted in": "miles", "Time between breakdowns: unit": "km"})
    planner.fill(
        {
            "One breaks down every": "4000",
            "In a running hour, one covers": "20",
            "In their other hours": "7",
            "It is due every": "5000",
            "It takes": "6",
            "It may be late by": "10",
        }
    )
    planner.mean("of the peak hours")
    planner.enter("Absence", "15")

    request = planner.request()
    [fleet], [crew] = request["site"]["fleets"], request["site"]["crews"]
    assert fleet["failure"] == {"mean_time": 4000 / 20, "unit": "hour"}
    assert fleet["planned_work"][0]["every"]["time"] == pytest.approx(5000 * 1.609344 / 20)
    assert fleet["required"] == [
        {"days": WEEKDAYS, "start": "06:00", "end": "09:00", "machines": 12},
        {"days": WEEKDAYS, "start": "15:00", "end": "18:00", "machines": 12},
        DAY | {"machines": 7},
    ]
    assert (crew["absence"], request["constraints"]) == (0.15, {"min_peak_availability": 0.95})

    best = result_by_api(server, "/site/optimize", request)["best"]
    spares, size = best["fleets"][0]["spare_machines"], best["crews"][0]["repairmen"]
    expect(planner.headline).to_contain_text(f"{spares} spares and a crew of {size} on each shift")
    expect(planner.page.locator("#figures")).to_contain_text("Spare ratio")
    expect(planner.page.locator("#shifts tr").last).to_contain_text(f"In all{2 * size}")
    expect(planner.page.locator("#load")).to_contain_text("Service 1")
    assert planner.trace("needed-and-ready", "Needed")["y"][5:11] == [0, 12, 12, 12, 7, 7]
    expect(planner.page.locator("#breakdown")).to_be_hidden()
    expect(planner.report()).to_contain_text("Repairmen on each shift")


def test_what_a_depot_cannot_take_is_refused_at_its_field(planner):
    planner.open(BUSES | {"costs": BUSES["costs"] | {"per_repair": 90}})
    planner.enter("Absence", "100", "stale")
    assert "Nobody would ever be at work" in planner.error_at("Absence")
    planner.enter("Absence", "10", "stale")
    assert "cannot be combined" in planner.error_at("Parts for a repair")
    planner.enter("Parts for a repair", "")
    expect(planner.page.locator("#load")).to_be_visible()
    planner.enter("Absence", "")
    expect(planner.page.locator("#load")).to_be_hidden()
    expect(planner.page.locator("#breakdown")).to_be_visible()
