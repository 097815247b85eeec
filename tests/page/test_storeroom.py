"""From an item list and a record of issues to the levels to load back."""

import csv
import random

import pytest
from playwright.sync_api import expect

from tests.page.planner import EXAMPLES, MARKUP, PHONE, result_by_api

ITEMS = (EXAMPLES / "waterworks-items.csv").read_text()
ISSUES = (EXAMPLES / "waterworks-issues.csv").read_text()
BOTH = {"items.csv": ITEMS, "issues.csv": ISSUES}
TARGET = "I want to meet at least"
MONTHS = [f"{year}-{month:02}" for year in (2024, 2025) for month in range(1, 13)]


def by_month(items, header="Item,Price,Lead time (months),On hand,Min,Max"):
    """Return a table with a column for each month. An item is its cells before those."""
    draw = random.Random(1)
    rows = [f"{item},{','.join(draw.choices('00012', k=len(MONTHS)))}" for item in items]
    return "\n".join([f"{header},{','.join(MONTHS)}", *rows])


def plan(planner, files, answers):
    planner.drop(files)
    planner.button("Use these items").click()
    planner.wait("incomplete")
    planner.fill(answers)
    planner.wait()


def by_api(server, files, **request):
    parts = [("file", (name, text)) for name, text in files.items()]
    storeroom = server.client.post("/storeroom/items", files=parts).json()["storeroom"]
    return result_by_api(server, "/storeroom/optimize", {"storeroom": storeroom} | request)


def shown(planner, heading):
    """Return a column of the items' table."""
    headings = planner.page.locator("#items thead th").all_text_contents()
    cell = f"> :nth-child({headings.index(heading) + 1})" if heading != "Item" else "button"
    return planner.page.locator(f"#items tbody tr {cell}").all_text_contents()


def saved(planner, label="Stock list (CSV)"):
    return {row["Item"]: row for row in csv.DictReader(planner.download(label)[1])}


def test_two_files_give_the_levels_that_the_api_gives(planner, server):
    plan(planner, BOTH, {TARGET: "95"})
    result = by_api(server, BOTH, constraints={"min_fill_rate": 0.95})
    best, backtest = result["best"], result["backtest"]
    expect(planner.headline).to_contain_text(f"at {best['investment']:,.0f} in stock")
    expect(planner.comparison).to_contain_text(f"now, for {best['purchase']:,.0f}.")
    expect(planner.comparison).to_contain_text(f"Overstock is worth {best['excess_value']:,.0f},")
    critical = next(each["fill_rate"] for each in best["classes"] if each["name"] == "critical")
    expect(planner.notes).to_contain_text(f"only {100 * critical:.3g}% in the class “critical”")
    bought = [item for item in best["items"] if item["to_buy"]]
    bought.sort(key=lambda item: -item["to_buy"] * item["price"])
    assert shown(planner, "Item") == [item["name"] for item in bought[:15]]

    rows, listed = saved(planner), list(csv.DictReader(ITEMS.splitlines()))
    for item, old in zip(best["items"], listed, strict=True):
        row = rows[item["name"]]
        cells = [int(row[name]) for name in ("New min", "New max", "To buy", "Excess")]
        assert cells == [item["min"], item["max"], item["to_buy"], item["excess"]]
        assert (row["Min today"], row["Max today"]) == (old["Min"], old["Max"])

    expect(planner.page.locator("#backtest")).to_contain_text(f"met {backtest['delivered']:.1%}")
    shares = [each["issues_met"] / each["issues"] for each in backtest["plan"]["periods"]]
    assert planner.trace("backtest", "The earlier plan")["y"] == pytest.approx(shares)


def test_an_item_list_waits_for_its_issues_and_issues_for_their_list(planner):
    expect(planner.drop({"items.csv": ITEMS}, "stale")).to_contain_text("This is an item list.")
    expect(planner.button("Add the record of issues")).to_be_visible()
    expect(planner.drop({"issues.csv": ISSUES})).to_contain_text("The storeroom has 40 items")
    planner.start_afresh()
    planner.drop({"issues.csv": ISSUES})
    review = planner.upload("Add the item list", "items.csv", ITEMS)
    expect(review).to_contain_text("The storeroom has 40 items")
    planner.refused(422)


def test_a_corrected_item_list_keeps_the_issues_and_work_orders_do_not(planner):
    plan(planner, BOTH, {TARGET: "90"})
    planner.drop({"new.csv": ITEMS.replace("18.06", "19.5")})
    planner.button("Use these items").click()
    planner.wait()
    expect(planner.page.locator("#source")).to_contain_text("From issues.csv and new.csv")
    assert planner.request()["storeroom"]["items"][0]["price"] == 19.5
    planner.start_afresh()
    planner.drop({"items.csv": ITEMS}, "stale")
    planner.drop({"orders.csv": (EXAMPLES / "work-orders.csv").read_text()})
    expect(planner.button("Use these times")).to_be_visible()
    planner.refused(422)


def test_each_kind_of_file_is_known_on_the_form_of_another(planner):
    planner.open_example("pump-spares")
    planner.wait()
    for name, words in [("work-orders", "breakdowns"), ("tram-depot-parts", "kinds of part")]:
        review = planner.drop({f"{name}.csv": (EXAMPLES / f"{name}.csv").read_text()})
        expect(review.locator("#file-verdict")).to_contain_text(words)
    review = planner.drop({"months.csv": by_month(["Seal,5,1,2,1,3"])})
    expect(review).to_contain_text("They were issued from Jan 2024 to Dec 2025.")
    planner.refused(422)


def test_a_misread_column_is_corrected_even_after_a_refusal(planner):
    table = by_month(["Seal,by post,2,7.5"], "Item,Lead time (months),Wait,Tariff")
    review = planner.upload("Choose items and issues", "months.csv", table, "stale")
    expect(review).to_contain_text('Row 2 of the table, column "Lead time (months)"')
    for column, role in [("Wait", "Lead time"), ("Tariff", "Price")]:
        planner.fill({f"Role of the column {column}": role})
        planner.review()
    planner.button("Use these items").click()
    planner.enter(TARGET, "90")
    (item,) = planner.request()["storeroom"]["items"]
    assert (item["lead_time"], item["price"]) == (2, 7.5)
    planner.refused(422)


def test_a_type_of_movement_can_be_left_out(planner):
    planner.drop(BOTH)
    planner.fill({"Movements of the type 201": "Left out"})
    planner.review()
    planner.button("Use these items").click()
    planner.enter(TARGET, "90")
    rows = list(csv.DictReader(ISSUES.splitlines()))
    kept = -sum(int(row["Quantity"]) for row in rows if row["Movement type"] in ("261", "262"))
    items = planner.request()["storeroom"]["items"]
    assert sum(sum(item["issues"]["quantities"]) for item in items if "issues" in item) == kept


def test_the_table_is_searched_sorted_and_keeps_its_place(planner):
    items = [f"P{n},{n},1,0,0,1" for n in range(1, 41)]
    plan(planner, {"months.csv": by_month(items)}, {TARGET: "90"})
    planner.button("All items (40)").click()
    planner.button("Price").click()
    assert shown(planner, "Price") == [f"{n}.00" for n in range(40, 25, -1)]
    planner.button("Item").click()
    planner.button("Next").click()
    assert shown(planner, "Item") == [f"P{n}" for n in range(16, 31)]
    planner.fill({"Search the items": "p3"})
    found = ["P3", *(f"P{n}" for n in range(30, 40))]
    assert shown(planner, "Item") == list(saved(planner, "These items (CSV)")) == found
    planner.enter(TARGET, "95")
    assert shown(planner, "Item") == found
    planner.refused(422)


def test_a_storeroom_too_large_for_a_link_outlasts_a_reload(planner):
    planner.drop({"months.csv": by_month(f"P{n},5,1,0,0,1" for n in range(1500))})
    planner.button("Use these items").click()
    planner.wait("incomplete")
    planner.page.reload()
    planner.wait("incomplete")
    assert "#" not in planner.page.url
    assert len(planner.request()["storeroom"]["items"]) == 1500
    planner.refused(422)


def test_an_items_record_shows_the_stock_under_both_levels(planner):
    issues = {"times": [10, 20, 22], "quantities": [2, 1, 2]}
    seal = {"name": "Seal", "price": 5, "lead_time": 5, "min": 0, "max": 2, "issues": issues}
    other = seal | {"name": "Valve", "price": 900, "issues": {"times": [3], "quantities": [1]}}
    storeroom = {"record": {"length": 40}, "items": [other, seal]}
    planner.open({"storeroom": storeroom, "constraints": {"min_fill_rate": 0.9}})
    planner.button("Seal").click()
    expect(planner.page.locator("#record")).to_contain_text("(min 0, max 2) 2.")
    today = planner.trace("record", "Stock, today\u2019s levels")
    steps = [(0, 2), (10, 0), (15, 2), (20, 1), (22, -1), (27, 2), (40, 2)]
    assert list(zip(today["x"], today["y"], strict=True)) == steps
    new_max = int(saved(planner)["Seal"]["New max"])
    assert planner.trace("record", "Stock, new levels")["y"][:2] == [new_max, new_max - 2]


def test_a_budget_alone_gives_a_plan_and_a_pick_its_own_list(planner):
    def outlay():
        return sum(float(row["Outlay"]) for row in saved(planner).values())

    plan(planner, BOTH, {"I can spend at most": "2000"})
    assert 1800 < outlay() <= 2000
    expect(planner.headline).to_contain_text(f"at {outlay():,.0f} to buy now")
    dearer = planner.trace("frontier", "Over budget")
    planner.click_point("frontier", dearer["x"][2], dearer["y"][2])
    expect(planner.verdict).to_contain_text("It is over budget.")
    planner.wait()
    assert outlay() == pytest.approx(dearer["y"][2], rel=0.02)


def test_names_stay_text(planner):
    names = [MARKUP, "=1+1", "000123", "<b>x</b>"]
    items = [f'{name},"1,000",5,1,0,0,1' for name in names]
    header = "Item,Description,Price,Lead time (months),On hand,Min,Max,Class"
    table = by_month([f"{item},{MARKUP}" for item in items], header)
    plan(planner, {"months.csv": table}, {TARGET: "90"})
    assert sorted(shown(planner, "Item")) == sorted(names)
    assert list(saved(planner)) == [MARKUP, "'=1+1", "'000123", "<b>x</b>"]
    to_import = saved(planner, "Stock list to import (CSV)")
    assert list(to_import) == [MARKUP, "'=1+1", "000123", "<b>x</b>"]
    assert to_import["000123"]["Description"] == "1,000"
    expect(planner.report()).to_contain_text(MARKUP)
    expect(planner.page.locator("main :is(img[src=x], b)")).to_have_count(0)
    planner.refused(422)


def test_what_an_item_lacks_is_asked_for_and_never_taken_as_zero(planner):
    planner.drop({"months.csv": by_month(["Seal,5,1,2,1,3", "Valve,8,,0,,"])})
    planner.button("Use these items").click()
    planner.enter(TARGET, "90", "incomplete")
    assert planner.needed() == ["The lead time of items that have none"]
    planner.enter("Take the lead time to be", "73")
    assert planner.request()["storeroom"]["items"][1]["lead_time"] == 2.4
    expect(planner.notes).to_contain_text("A lead time of 73 days is assumed for “Valve”.")
    expect(planner.comparison).to_contain_text("For the 1 item with levels today")
    planner.field("Leave those items out of the plan").check()
    planner.wait()
    assert list(saved(planner)) == ["Seal"]
    planner.refused(422)


def test_a_new_file_keeps_what_was_typed_and_nothing_of_the_last(planner):
    answers = {TARGET: "90", "Stock is checked every": "73", "Class “critical”": "99"}
    plan(planner, BOTH, answers)
    table = by_month(["Seal,5,1,critical", "Bolt,1,1,bulk"], "Item,Price,Lead time (months),Class")
    planner.drop({"months.csv": table})
    planner.button("Use these items").click()
    planner.wait()
    request = planner.request()
    classes = [{"name": "critical", "min_fill_rate": 0.99}]
    assert request["constraints"] == {"min_fill_rate": 0.9, "classes": classes}
    assert request["storeroom"]["review_period"] == 2.4
    planner.drop(BOTH)
    planner.button("Use these items").click()
    planner.wait()
    storeroom = planner.request()["storeroom"]
    assert (storeroom["review_period"], "period" in storeroom["record"]) == (73, False)


def test_a_slip_is_named_at_its_field(planner):
    planner.open_example("pump-spares")
    planner.enter(TARGET, "100", "stale")
    assert "No plan can promise 100%" in planner.error_at(TARGET)
    planner.enter(TARGET, "0.95")
    expect(planner.notes).to_contain_text("For 95%, type 95.")
    planner.enter("I can spend at most", "-5", "stale")
    assert "cannot be below 0" in planner.error_at("I can spend at most")


def test_the_sample_fits_a_phone_and_two_pages(planner):
    planner.page.set_viewport_size(PHONE)
    planner.button("Try a sample storeroom").click()
    expect(planner.page.locator("#file-verdict")).to_contain_text("40 items")
    assert planner.overflow() == 0
    planner.button("Use these items").click()
    planner.enter(TARGET, "95")
    planner.show_detail()
    assert planner.overflow() == 0
    assert planner.printed_pages("A4") == planner.printed_pages("Letter") == 2
