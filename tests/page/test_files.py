"""From a file of work orders to a plan."""

import random
import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.page.logs import PUMPS, orders, two_halls
from tests.page.planner import EXAMPLES, MARKUP, PHONE, example

API_NAME = re.compile(r"[a-z]_[a-z]{2}")
PRICES = {"Pay of a repairman": "40", "A spare costs": "9000", "I want at least": "97"}
GERMAN = orders(
    "Auftrag;Anlage;Störungsbeginn;Störungsende;Bemerkung",
    "47{n:03};Pumpe {pump};{start:%d.%m.%Y %H:%M};{end:%d.%m.%Y %H:%M};" + MARKUP,
)


def role_of(planner, header):
    return planner.field(f"Role of the column {header}")


def test_an_export_reaches_a_report_with_no_column_named_and_no_example_s_number(planner):
    planner.open(example())
    review = planner.upload("choose a file", "Pumpen.csv", GERMAN + "\n47999;Pumpe 1;bald;;")
    expect(review.locator(".headline")).to_contain_text("takes 4 hours to mend")
    expect(role_of(planner, "Anlage")).to_have_value("asset")
    expect(role_of(planner, "Auftrag")).to_have_value("")
    expect(review.locator("#columns tbody tr").first).to_contain_text(MARKUP)
    expect(review.locator("#left-out")).to_contain_text("1 row (line 62).")
    assert sum(planner.trace("repair-times", "In the file")["y"]) == 60
    assert not API_NAME.search(review.text_content())
    assert review.locator("#file-notes .notice").count() <= 2
    planner.page.set_viewport_size(PHONE)
    page_width = "() => document.documentElement.scrollWidth"
    assert planner.page.evaluate(page_width) == PHONE["width"]

    planner.button("Use these times").click()
    planner.wait("incomplete")
    assert planner.needed()[:3] == ["Pay of a repairman", "Price of a spare", "Target"]
    expect(planner.field("Machines that should run")).to_have_value("6")
    expect(planner.field("Repairmen today")).to_have_value("")
    planner.fill(PRICES)
    planner.mean("keeps 97% of the 6 machines running")
    planner.wait()
    expect(planner.verdict).to_contain_text("with 90% confidence")
    report = planner.report()
    from_file = report.locator("h4:text('From Pumpen.csv: 60 of 61 rows') + dl")
    expect(from_file).to_contain_text("Time to mend4 hours")
    expect(report.locator("h4:has-text('Assumed') + dl")).to_contain_text("must be90%")
    assert planner.printed_pages() == 2


def test_a_dropped_file_keeps_the_planner_s_prices_and_its_link_says_whose_times_they_are(
    planner, server
):
    planner.fill(PRICES)
    planner.mean("has a spare ready")
    content = (EXAMPLES / "work-orders.csv").read_text()
    dropped = planner.page.evaluate_handle(
        "([text, name]) => { const held = new DataTransfer();"
        " held.items.add(new File([text], name)); return held }",
        [content, f"{MARKUP}.csv"],
    )
    planner.page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    planner.button("Use these times").click()
    planner.enter("Machines that should run", "12")
    fit = server.client.post("/fit?time_unit=day", content=content).json()
    failure = planner.request()["fleet"]["failure"]
    assert failure["mean_time"] == pytest.approx(fit["failure"]["mean_time"], rel=5e-4)
    assert failure["sample_size"] == fit["failure"]["sample_size"]

    shared = planner.scenario()
    planner.start_afresh()
    planner.open(shared)
    expect(planner.page.locator("#source")).to_contain_text(f"From {MARKUP}.csv")
    for place in (planner.notes, planner.page.locator("#report")):
        expect(place).to_contain_text("from a file of 40 machines, and the plan is for 12.")
    expect(planner.page.locator("main img[src=x]")).to_have_count(0)


def test_the_sample_s_numbers_never_pass_for_the_planner_s(planner):
    planner.button("Try sample work orders").click()
    planner.button("Use these times").click()
    planner.fill(PRICES)
    planner.mean("keeps 97%")
    for place in (planner.notes.locator(".notice").first, planner.page.locator("#report")):
        expect(place).to_contain_text("Its numbers are made up, not yours.")


def test_a_wrong_role_is_corrected_in_its_menu(planner):
    content = orders(
        "asset,failed_at,restored_at,Signed off",
        "P{pump},{start},{end},{end:%Y-%m-%d %H}:30",
    )
    review = planner.upload("Choose work orders", "orders.csv", content)
    role_of(planner, "Signed off").focus()
    role_of(planner, "Signed off").select_option("Mended")
    expect(review.locator(".headline")).to_contain_text("takes 4.5 hours to mend")
    expect(role_of(planner, "restored_at")).to_have_value("")
    expect(role_of(planner, "Signed off")).to_be_focused()


def test_columns_that_the_file_leaves_open_are_asked_for(planner):
    content = orders("asset,A,B,C", "P{pump},{start},{start:%Y-%m-%d %H}:20,{end}")
    review = planner.upload("Choose work orders", "orders.csv", content, "stale")
    expect(review).to_contain_text("The file does not show which columns to use.")
    expect(planner.button("Use these times")).to_have_count(0)
    planner.field("Which column is “Broke down”?").select_option(label="A")
    expect(role_of(planner, "A")).to_have_value("failed_at")
    role_of(planner, "C").select_option("Mended")
    expect(review.locator(".headline")).to_contain_text("to mend")
    planner.refused(422)


def test_another_reading_that_gives_other_times_is_one_click_away(planner):
    header, *rows = PUMPS.splitlines()
    content = "\n".join([f"{header},Downtime (hours)", *(f"{row},2.5" for row in rows)])
    review = planner.upload("Choose work orders", "orders.csv", content)
    readings = review.locator("#readings")
    expect(readings.locator("tr", has_text="In use")).to_contain_text("4 hours")
    readings.locator("tr", has_text="2.5 hours").get_by_role("button").click()
    expect(review.locator(".headline")).to_contain_text("takes 2.5 hours to mend")


def test_a_file_with_doubtful_dates_is_asked_about(planner):
    rows = [f"P{n % 3},0{n}/0{n + 1}/2025 08:00,0{n}/0{n + 1}/2025 14:00" for n in range(1, 9)]
    content = "\n".join(["asset,failed_at,restored_at", *rows])
    review = planner.upload("Choose work orders", "orders.csv", content, "stale")
    assert "“day, month, year”" in planner.error_at("Order of dates")
    planner.fill({"Order of dates": "day, month, year"})
    expect(review.locator(".headline")).to_contain_text("takes 6 hours to mend")
    planner.refused(422)


def test_the_crew_s_hours_go_from_the_review_into_the_form(planner):
    """Each repair runs from 15:00 to 09:00, of which the crew works two hours."""
    days = [datetime(2025, 1, 13) + timedelta(weeks=n, days=n % 4) for n in range(12)]
    rows = [f"P{n % 3},{d:%F} 15:00,{d + timedelta(1):%F} 09:00" for n, d in enumerate(days)]
    content = "\n".join(["asset,failed_at,restored_at", *rows])
    review = planner.upload("Choose work orders", "orders.csv", content)
    planner.fill({"The crew worked": "Weekdays"})
    expect(review.locator(".headline")).to_contain_text("takes 2 hours of work to mend")
    planner.button("Use these times").click()
    expect(planner.field("The crew works")).to_have_value("weekdays")
    expect(planner.field("Mending one takes")).to_have_value("2")


def test_hours_that_a_file_shows_are_used_and_can_be_undone(planner):
    """Pumps break down at any hour, and each repair takes 3 hours of a weekday shift."""
    draw, rows = random.Random(1), ["asset,failed_at,repair_started_at,restored_at"]
    for n in range(150):
        day = datetime(2025, 1, 13) + timedelta(weeks=n // 5, days=n % 5)
        began = day + timedelta(hours=8, minutes=draw.randrange(301))
        failed = began - timedelta(minutes=draw.randrange(1200))
        rows.append(f"P{n % 9},{failed},{began},{began + timedelta(hours=3)}")
    review = planner.upload("Choose work orders", "orders.csv", "\n".join(rows))
    expect(review).to_contain_text("the crew works Mon\u2013Fri 08:00\u201316:00")
    planner.fill({"The crew worked": "Round the clock"})
    expect(review.locator(".headline")).to_contain_text("takes 3 hours to mend")


def test_every_option_of_a_file_has_a_control(planner, server):
    planner.upload("Choose work orders", "orders.csv", GERMAN)
    options = server.client.get("/openapi.json").json()["paths"]["/fit"]["post"]["parameters"]
    controls = planner.page.locator("#file-options :is(input, select)")
    shown = controls.evaluate_all("all => all.map(each => each.id.replace('query-', ''))")
    roles = role_of(planner, "Anlage").evaluate("menu => [...menu.options].map(o => o.value)")
    assert {each["name"] for each in options if each["in"] == "query"} == {
        *shown,
        *(f"{role}_column" for role in roles if role),
        *("time_unit", "include_preview", "include_histograms", "include_history"),
    }


def test_kinds_of_machine_become_the_fleets_of_a_site(planner):
    planner.upload("Choose work orders", "orders.csv", two_halls())
    role_of(planner, "Hall").select_option("Kind of machine")
    planner.button("Plan these kinds as a site").click()
    expect(planner.page.locator("#needed")).to_contain_text("South: price of a spare machine")
    for box in planner.field("A spare machine costs").all():
        box.fill("9000")
    planner.fill({"Pay of a repairman": "40", "I want at least": "99"})
    planner.mean("has enough machines running in each fleet")
    planner.wait()
    fleets = planner.request()["site"]["fleets"]
    assert [(fleet["name"], fleet["machines"]) for fleet in fleets] == [("North", 4), ("South", 2)]
    expect(planner.page.locator("#stock")).to_contain_text("Spare machines: North")
    expect(planner.report()).to_contain_text("North: time to mend")
