"""From a parts list to a stock list."""

import csv

import pytest
from playwright.sync_api import expect

from tests.page.planner import MARKUP, PHONE, result_by_api

PARTS = f"""Part,Fleet,Quantity,MTBF (hours),Crew,Repair time (hours),Price,In stock
Motor,Cranes,2,3000,Fitters,30,8000,1
{MARKUP},Cranes,1,2000,Fitters,12,500,0
Brake,Cranes,4,9000,Fitters,20,1500,1
"""


def cranes():
    def part(name, quantity, life, repair, price):
        return {
            "name": name,
            "fitted": [{"fleet": "Cranes", "quantity": quantity}],
            "failure": {"mean_time": life},
            "repair": {"crew": "Fitters", "mean_time": repair},
            "price": price,
        }

    parts = [
        part("Motor", 2, 3000, 30, 8000),
        part(MARKUP, 1, 2000, 12, 500),
        part("Brake", 4, 9000, 20, 1500),
    ]
    return {
        "site": {
            "fleets": [{"name": "Cranes", "machines": 20}],
            "crews": [{"name": "Fitters", "repairmen": 2, "wage": 45}],
            "parts": parts,
        },
        "precision": 0.03,
        "search": {"repairmen": True},
        "constraints": {"min_operating_share": 0.99},
    }


def stock_shown(planner):
    rows = planner.page.locator("#stock tbody tr").evaluate_all(
        "all => all.map(row => [row.cells[0].innerText, Number(row.cells[2].innerText)])"
    )
    return {name: spares for name, spares in rows if spares}


def test_a_parts_list_gives_what_to_buy_and_whom_to_hire(planner, server):
    review = planner.upload("Choose a parts list", "cranes.csv", PARTS)
    expect(review).to_contain_text("The list has 3 kinds of part.")
    planner.button("Use this list").click()
    planner.wait("incomplete")
    assert planner.needed()[-2:] == ["Cranes: machines", "Fitters: pay"]
    answers = {"Machines that should run": "20", "Repairmen today": "2", "Pay of a repairman": "45"}
    planner.fill(answers | {"I want at least": "99"})
    planner.mean("machines running, on average")
    planner.wait()

    best = result_by_api(server, "/site/optimize", cranes())["best"]
    stock = {part["name"]: part["spares"] for part in best["parts"] if part["spares"]}
    expect(planner.headline).to_contain_text(f"at {best['cost'] * 8760:,.0f} a year")
    assert stock_shown(planner) == stock
    outlay = sum(
        max(part["spares"] - owned, 0) * part["price"]
        for part, owned in zip(best["parts"], (1, 0, 1), strict=True)
    )
    expect(planner.comparison).to_contain_text(f"for {outlay:,.0f}.")
    assert best["crews"][0]["repairmen"] == 1
    expect(planner.comparison).to_contain_text("1 fewer repairman in Fitters")
    shares = sorted((part["downtime_share"] for part in best["parts"]), reverse=True)
    assert planner.trace("causes", "The plan")["x"] == pytest.approx(shares)
    expect(planner.page.locator("#causes .chart")).to_contain_text(MARKUP)
    expect(planner.page.locator("main img[src=x]")).to_have_count(0)


def test_a_picked_point_has_its_own_stock_list(planner):
    planner.open(cranes() | {"method": "approximate"})
    recommended = stock_shown(planner)
    line = planner.trace("frontier", "Meets the target")
    planner.click_point("frontier", line["x"][2], line["y"][2])
    expect(planner.headline).to_contain_text("You picked")
    planner.wait()
    assert planner.trace("frontier", "Your pick")["y"] == pytest.approx([line["y"][2]])
    name, lines = planner.download("Stock list (CSV)")
    assert name == "Site plan - Stock list.csv"
    saved = {row["Item"]: int(row["The plan"]) for row in csv.DictReader(lines)}
    assert {part: n for part, n in saved.items() if n} == stock_shown(planner) != recommended


def test_the_example_fits_a_phone_and_two_pages(planner):
    planner.page.set_viewport_size(PHONE)
    planner.button("A tram depot").click()
    planner.wait()
    planner.show_detail()
    assert planner.overflow() == 0
    assert planner.printed_pages("A4") == planner.printed_pages("Letter") == 2


def test_a_bad_row_is_named(planner):
    review = planner.upload(
        "Choose a parts list", "bad.csv", PARTS.replace("9000", "soon"), "stale"
    )
    expect(review).to_contain_text('Row 4, column "MTBF (hours)"')
    planner.refused(422)
