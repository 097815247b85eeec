"""A slip gets a word at its own field, and no slip is a dead end."""

import pytest
from playwright.sync_api import expect

from tests.page.logs import PUMPS, orders, two_halls
from tests.page.planner import EXAMPLES, PHONE, example

FORKLIFTS = example("forklifts", search={"repairmen": {}, "cold_spares": {}})


def doubt_at(planner, label):
    return planner.page.locator(f"#{planner.field(label).get_attribute('id')}-doubt")


def test_a_number_that_cannot_be_meant_is_refused_at_its_field(planner):
    planner.open(FORKLIFTS)
    for label, text, message in [
        ("Pay of a repairman", "-5", "cannot be below 0"),
        ("A spare costs", "0", "must be above 0"),
        ("I want at least", "100", "No plan can promise 100%"),
        ("One breaks down every", "-3", "This must be above 0."),
    ]:
        before = planner.field(label).input_value()
        planner.enter(label, text, "stale")
        assert message in planner.error_at(label)
        planner.field(label).fill(before)
    planner.refused(422)


@pytest.mark.parametrize(
    ("answers", "label", "query"),
    [
        ({"I want at least": "0.97%"}, "I want at least", "For 97%, type 97."),
        ({"I want at least": "2"}, "I want at least", "For 98%, type 98."),
        ({"Pay of a repairman": "0"}, "Pay of a repairman", "repairmen are free"),
        ({"Pay of a repairman": "52,000"}, "Pay of a repairman", "really 52,000 an hour?"),
        (
            {"The crew works": "Other hours", "Shift 1: from": "9", "Shift 1: until": "5"},
            "The crew works",
            "for 20 hours. For the afternoon, type 17:00.",
        ),
        (
            {
                "Machines run": "Weekdays",
                "One breaks down every": "240",
                "Time between breakdowns: unit": "hours",
            },
            "That time is counted",
            "this is 42 days on the calendar",
        ),
    ],
)
def test_a_number_that_is_probably_not_meant_is_queried_until_it_is_confirmed(
    planner, answers, label, query
):
    planner.fill(answers)
    expect(doubt_at(planner, label)).to_contain_text(query)
    doubt_at(planner, label).get_by_role("button").click()
    expect(doubt_at(planner, label)).to_be_empty()


def test_a_budget_is_by_the_year_as_costs_are(planner):
    planner.button("More targets").click()
    planner.fill({"Budget": "90000"})
    assert planner.request()["constraints"] == {"max_cost": 90_000}


def test_no_repairmen_today_does_not_cost_the_plan(planner):
    planner.open(example())
    plan = planner.headline.inner_text()
    planner.enter("Repairmen today", "0")
    expect(planner.headline).to_have_text(plan)


def test_a_kind_with_no_name_or_no_time_is_filled_in_or_left_out(planner):
    content = two_halls(south="") + "\nP9,2025-03-01 08:00:00,,Annex"
    planner.upload("Choose work orders", "halls.csv", content)
    planner.fill({"Role of the column Hall": "Kind of machine"})
    planner.button("Plan these kinds as a site").click()
    planner.wait("incomplete")
    assert "Annex: time to mend" in planner.needed()
    planner.button("Leave out Annex").click()
    site = planner.request()["site"]
    assert sorted(fleet["name"] for fleet in site["fleets"]) == ["No kind given", "North"]
    assert all(fleet["failure"]["sample_size"] for fleet in site["fleets"])


def test_types_of_work_are_ticked_in_a_list_with_their_counts(planner):
    content = orders("asset,failed_at,restored_at,Work Type", "P{pump},{start},{end},T{pump}")
    content = content.replace("T0", '"Service, 500 h"')
    for pump in range(1, 6):
        content = content.replace(f"T{pump}", '"Repair, urgent"')
    review = planner.upload("Choose work orders", "orders.csv", content)
    service = planner.field("Service, 500 h 10 rows")
    for is_ticked, used in (False, 50), (True, 60):
        service.set_checked(is_ticked)
        expect(review.locator(".reason")).to_contain_text(f"{used} of 60 rows")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "The file is empty."),
        ("Equipment,Model\nFL-09,Forklift\nTT-01,Tractor", "No column has dates"),
    ],
)
def test_a_refusal_says_what_is_missing_and_offers_another_file(planner, content, words):
    review = planner.upload("Choose work orders", "orders.csv", content, "stale")
    expect(review.locator(".fault")).to_contain_text(words)
    planner.upload("Choose another file", "pumps.csv", PUMPS)
    if content:
        planner.refused(422)


def test_a_file_is_read_as_the_kind_that_it_is(planner):
    review = planner.upload("Choose a parts list", "pumps.csv", PUMPS)
    expect(review.locator(".headline")).to_contain_text("takes 4 hours to mend")
    parts = (EXAMPLES / "tram-depot-parts.csv").read_text()
    planner.upload("Choose another file", "parts.csv", parts)
    expect(review.locator(".headline")).to_contain_text("kinds of part")
    planner.refused(422)


def test_a_file_that_changed_on_disk_is_said_to_have(planner, tmp_path):
    (path := tmp_path / "pumps.csv").write_text(PUMPS)
    with planner.page.expect_file_chooser() as chooser:
        planner.button("Choose work orders").click()
    chooser.value.set_files(path)
    expect(planner.button("Use these times")).to_be_visible()
    path.unlink()
    planner.fill({"Machines that it covers": "9"})
    expect(planner.review("stale")).to_contain_text("has changed or moved")
    planner.refused("ERR_")


def test_on_a_phone_the_field_stays_under_the_finger_and_asks_for_a_number_pad(planner):
    planner.page.set_viewport_size(PHONE)
    first = planner.field("Machines that should run")
    first.click()
    top = first.bounding_box()["y"]
    first.press_sequentially("25")
    expect(planner.page.locator("#needed")).to_be_visible()
    planner.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    assert first.bounding_box()["y"] == pytest.approx(top, abs=2)
    expect(first).to_have_attribute("inputmode", "numeric")
    expect(planner.field("A spare costs")).to_have_attribute("inputmode", "decimal")


def test_back_leaves_a_review_for_the_form_and_an_arrow_key_opens_no_example(planner):
    planner.fill({"A spare costs": "900"})
    planner.upload("choose a file", "pumps.csv", PUMPS)
    planner.page.go_back()
    planner.page.locator("#examples summary").press("ArrowDown")
    expect(planner.field("A spare costs")).to_have_value("900")
