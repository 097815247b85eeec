"""The page computes what it says."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.page.planner import example

WEEKDAYS = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "08:00", "end": "16:00"}
STOCK = {"Motor": (8000, 3), "Brake": (1500, 0)}
"""The price of each part, and the spares that there are today."""


def hoists(crew=None, **fields):
    parts = [
        {
            "name": name,
            "fitted": [{"fleet": "Hoists"}],
            "failure": {"mean_time": 2000},
            "repair": {"crew": "Fitters", "mean_time": 10},
            "transit_time": 200,
            "price": price,
            "spares": spares,
        }
        for name, (price, spares) in STOCK.items()
    ]
    site = {
        "fleets": [{"name": "Hoists", "machines": 20}],
        "crews": [{"name": "Fitters", "repairmen": 2, "wage": 45} | (crew or {})],
        "parts": parts,
    }
    return {"site": site, "search": {"repairmen": True}, "method": "approximate"} | fields


def test_a_budget_alone_is_spent_on_top_of_what_is_owned(planner):
    planner.open(hoists(), "incomplete")
    planner.enter("Spares may cost at most", "5000")
    expect(planner.verdict).to_contain_text("that buys spares for at most 5,000.")
    expect(planner.comparison).to_contain_text("Buy 3 spares, for 4,500.")
    _, lines = planner.download("Stock list (CSV)")
    assert lines == [
        "Item,Today,The plan,To buy,Price,Outlay",
        "Brake,0,3,3,1500,4500",
        "Motor,3,3,,8000,",
    ]
    expect(planner.page.locator("#frontier")).not_to_contain_text("Misses")
    line = planner.page.locator("#frontier .chart").evaluate("c => c.data.find(t => t.line)")
    assert (line["x"], line["y"]) == (sorted(line["x"]), sorted(line["y"]))


def test_a_site_s_first_target_does_not_count_idle_spare_machines(planner):
    planner.open(hoists(), "incomplete")
    planner.fill({"I want at least": "99"})
    planner.page.get_by_role("radio").first.check()
    assert planner.request()["constraints"] == {"min_operating_share": 0.99}
    expect(planner.page.get_by_role("radio", name="working order")).to_have_count(0)


def test_a_shift_s_own_repairmen_are_the_ones_reported(planner):
    crew = {"shifts": [WEEKDAYS | {"repairmen": 4}]}
    planner.open(hoists(crew, constraints={"min_operating_share": 0.9}))
    expect(planner.headline).to_contain_text("and 4 repairmen")
    expect(planner.page.locator("#crews tbody td").nth(1)).to_have_text("4")


def test_plans_are_compared_and_saved_by_the_measure_of_the_target(planner, server):
    request = example(constraints={"min_fill_rate": 0.97})
    planner.open(request)
    _, lines = planner.download("Plans compared (CSV)")
    header, *rows = csv.reader(lines)
    assert header[:2] == ["Plan", "Cost a day"]
    assert header[2] == planner.page.locator("#figures dt").nth(1).inner_text() != "Availability"
    for name, _, share, verdict in rows[1:]:
        crew, stock = map(int, re.findall(r"\d+", name.replace("no spares", "0")))
        fleet = request["fleet"] | {"spares": {"cold": stock}}
        fleet["repair"] = fleet["repair"] | {"repairmen": crew}
        filled = server.client.post("/steady", json={"fleet": fleet}).json()["measures"][
            "fill_rate"
        ]
        if stock:
            assert float(share.removesuffix("%")) == pytest.approx(100 * filled, abs=0.01)
        assert (verdict == "Misses the target") == (filled < 0.97)


def test_a_last_time_buy_needs_no_price_and_counts_only_what_is_still_to_buy(planner):
    """Poisson's chance of at most 8 breakdowns, for a mean of 4, is the first above 95%."""
    planner.fill({"A machine out of use costs": "500"})
    planner.field("Nothing is repaired: this is a last-time buy").check()
    fleet = {"Machines that should run": "10", "Spares today": "3", "One breaks down every": "1825"}
    planner.fill(fleet | {"I want at least": "95", "It must last": "2"})
    expect(planner.headline).to_have_text("Stock 8 spares.")
    planner.enter("A spare costs", "1200")
    expect(planner.headline).to_have_text("Stock 8 spares, at 6,000 to buy.")
    expect(planner.verdict).not_to_contain_text("downtime")
    planner.enter("It must last", "0", "stale")
    assert planner.error_at("It must last") == "This must be above 0."


def test_with_a_budget_and_no_target_a_dear_plan_is_over_budget(planner):
    planner.open(example(constraints={"max_cost": 3000}, objective="max_availability"))
    expect(planner.page.locator("#frontier")).to_contain_text("Over budget")
    expect(planner.page.locator("#frontier")).not_to_contain_text("Misses")
    expect(planner.verdict).not_to_contain_text("target")


def test_the_formulas_plan_is_shown_as_provisional_until_simulation_has_checked_it(planner):
    request = example("forklifts", precision=0.05)
    request["fleet"]["repair"] |= {"scv": 0.5, "distribution": "lognormal"}
    search = planner.hold("**/optimize")
    planner.open(request, None)
    route = search()
    expect(planner.page.locator("#answer-title")).to_have_text("Provisional")
    expect(planner.verdict).to_contain_text("Simulation is checking it")
    expect(planner.button("Report")).to_be_disabled()
    route.continue_()
    planner.wait()
    expect(planner.page.locator("#answer-title")).to_have_text("Recommendation")
    expect(planner.page.locator("#sureness")).to_contain_text("simulating the fleet, to within")
    expect(planner.page.locator("#week")).to_contain_text("drawn for purely random times")
    planner.show_detail()
    assert not re.search("NaN|undefined|null", planner.page.inner_text("main"))
