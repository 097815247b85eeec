"""From a blank form to a plan. Each is checked against a request that was converted by hand."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import best_by_api, example, in_words, result_by_api

WEEKDAYS = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "08:00", "end": "16:00"}]
FORKLIFTS = {
    "Machines that should run": "25",
    "One breaks down every": "6",
    "Time between breakdowns: unit": "weeks",
    "Mending one takes": "5",
    "Repairmen today": "2",
    "Pay of a repairman": "38",
    "A spare costs": "30,000",
    "I want at least": "98",
}


def forklifts(mean_life=6 * 168, hours=None, **constraints):
    fleet = {
        "machines": 25,
        "operating_hours": hours,
        "failure": {"mean_time": mean_life},
        "repair": {"repairmen": 2, "mean_time": 5, "shifts": hours},
    }
    return {
        "fleet": fleet,
        "search": {"repairmen": {"min": 1, "max": 3}, "cold_spares": {"min": 0, "max": 5}},
        "costs": {"idle_repairman": 38, "busy_repairman": 38, "cold_spare_owned": 6000 / 8760},
        "constraints": constraints or {"min_operating_share": 0.98},
    }


def ask_forklifts(planner, **more):
    planner.fill(FORKLIFTS | more)
    planner.mean("keeps 98% of the 25 machines running, on average")
    planner.wait()


def test_the_form_starts_blank_and_says_what_is_missing(planner):
    boxes = planner.page.locator("#fields input:not([type])")
    assert set(boxes.evaluate_all("all => all.map(each => each.value)")) == {""}
    expect(planner.page.locator("#welcome")).to_be_visible()
    expect(planner.button("Report")).to_be_disabled()
    planner.enter("Machines that should run", "25", "incomplete")
    assert planner.needed() == [
        *("Time between breakdowns", "Time to mend", "Pay of a repairman", "Price of a spare"),
        *("Target", "What the target means"),
    ]
    expect(planner.field("One breaks down every")).to_be_focused()
    assert not planner.sent("/optimize")


def test_the_forklift_question_takes_ten_inputs_and_no_arithmetic(planner, server):
    """Six weeks on the calendar are 240 hours of running, at 40 hours a week."""
    assert len(FORKLIFTS) + 2 == 10
    ask_forklifts(planner, **{"Machines run": "Weekdays"})
    best = best_by_api(server, forklifts(240, WEEKDAYS))
    yearly = best["repairmen"] * 38 * 8760 * 40 / 168 + best["cold_spares"] * 6000
    expect(planner.headline).to_have_text(f"Plan for {in_words(best)}, at {yearly:,.0f} a year.")
    expect(planner.verdict).to_contain_text("keeps 98% of the 25 machines running, on average")
    expect(planner.verdict).to_contain_text(f"for {30_000 * best['cold_spares']:,}.")
    expect(planner.field("The crew works")).to_have_value("weekdays")
    expect(planner.page.locator("#week")).to_contain_text("No hour is weaker than another.")


def test_the_week_shows_when_the_fleet_is_weakest(planner, server):
    """Breakdowns pile up from Friday afternoon until the crew comes back."""
    ask_forklifts(planner, **{"The crew works": "Weekdays"})
    expect(planner.page.locator("#week")).to_contain_text("the weakest is Mon 08:00.")
    fleet = forklifts(hours=WEEKDAYS)["fleet"] | {"operating_hours": None}
    week = server.client.post("/steady", json={"fleet": fleet, "include_week": True}).json()["week"]
    today = planner.trace("week", "Today")["y"]
    assert today == pytest.approx([25 - hour["mean_failed"] for hour in week], rel=1e-6)
    assert len(planner.download("The week by the hour (CSV)")[1]) == 1 + 168


def test_the_other_meaning_of_the_target_gets_its_own_answer(planner, server):
    ask_forklifts(planner)
    expect(planner.headline).to_contain_text(in_words(best_by_api(server, forklifts())))
    planner.mean("has all 25 machines running at once, 98% of the time")
    planner.wait()
    best = best_by_api(server, forklifts(min_availability=0.98))
    assert best["cold_spares"] > 0
    expect(planner.headline).to_contain_text(in_words(best))
    assert planner.request()["constraints"] == {"min_availability": 0.98}


def test_each_price_keeps_its_own_unit(planner):
    prices = {
        "Machines run": "Weekdays",
        "Pay of a repairman": "52 000",
        "Pay of a repairman: unit": "a year",
        "A machine out of use costs": "900",
    }
    ask_forklifts(planner, **prices)
    expect(planner.page.locator("#page-wage-hint")).to_contain_text("costs 52,000 a year")
    planner.fill({"Show what plans cost": "an hour"})
    hourly = 52_000 / (8760 * 40 / 168)
    assert planner.request()["costs"] == pytest.approx(
        {
            "spare_price": 30_000,
            "missing_machine": 900 / 8,
            "busy_repairman": hourly,
            "idle_repairman": hourly,
        }
    )


def test_hours_are_edited_freely_and_each_shift_can_be_staffed(planner, server):
    planner.fill(FORKLIFTS | {"The crew works": "Other hours", "Shift 1: from": "7"})
    planner.button("Add a shift").click()
    planner.page.get_by_role("group", name="Shift 2: days").get_by_label("Sun").check()
    planner.fill({"Shift 2: until": "12.30"})
    planner.field("Find the best crew for each shift").check()
    planner.mean("keeps 98%")
    planner.wait()
    request = planner.request()
    assert [
        (s["days"][-1], s["start"], s["end"]) for s in request["fleet"]["repair"]["shifts"]
    ] == [
        ("fri", "07:00", "16:00"),
        ("sun", "08:00", "12:30"),
    ]
    assert "operating_hours" not in request["fleet"]
    weekday, weekend = (shift["repairmen"] for shift in best_by_api(server, request)["shifts"])
    assert weekday != weekend
    expect(planner.headline).to_contain_text(f"07:00\u201316:00, {weekend} on Sat\u2013Sun")
    planner.enter("Shift 2: until", "noon", "stale")
    assert "time of day" in planner.error_at("Shift 2: until")


def test_a_last_time_buy_asks_for_no_repair_and_gives_the_chance_of_lasting(planner):
    """Ten machines that each last 5 years break down 4 times in 2, on average. Poisson's chance of
    at most 7 is 94.89%, and of at most 8 it is 97.86%."""
    planner.field("Nothing is repaired: this is a last-time buy").check()
    planner.fill(
        {
            "Machines that should run": "10",
            "One breaks down every": "5",
            "Time between breakdowns: unit": "years",
            "A spare costs": "1200",
            "I want at least": "95",
            "It must last": "2",
        }
    )
    planner.wait()
    expect(planner.headline).to_have_text("Stock 8 spares, at 9,600 to buy.")
    expect(planner.page.locator("#figures")).to_contain_text("97.86%")
    expect(planner.field("Mending one takes")).to_have_count(0)
    expect(planner.notes).to_be_empty()


def test_it_says_how_sure_the_plan_is_and_what_being_surer_costs(planner, server):
    request = example(search={"repairmen": {}, "cold_spares": {}})
    request["fleet"]["failure"]["sample_size"] = 30
    planner.open(request)
    [found] = result_by_api(server, "/optimize", request)["scenarios"]
    best, sure = found["best"], planner.page.locator("#sureness")
    expect(sure).to_contain_text("The times are estimates, from 30 breakdowns.")
    expect(sure).to_contain_text(f"meets the target is {int(100 * best['assurance'])}%.")
    [surer] = (each["design"] for each in found["confidence_levels"] if each["confidence"] == 0.99)
    expect(sure.locator("tr", has_text="99%")).to_contain_text(
        f"{in_words(surer)}+{surer['cost'] - best['cost']:,.0f}"
    )
    planner.button("Choose to be 99% sure").click()
    expect(planner.headline).to_contain_text(in_words(surer))
    expect(sure).to_contain_text(f"you could save {surer['cost'] - best['cost']:,.0f} a day")


def test_an_edited_example_stays_marked_and_leaves_nothing_behind(planner):
    planner.open_example("bus-depot")
    planner.enter("Machines that should run", "25")
    for place in (planner.page.locator("#example"), planner.page.locator("#report .stamp")):
        expect(place).to_contain_text("not yours: Time between breakdowns, Time to mend")
    planner.button("Start with your own").click()
    planner.wait("incomplete")
    assert planner.request()["fleet"]["failure"] == {"unit": "day"}
    assert "costs" not in planner.request()


def test_a_number_with_two_readings_is_questioned(new_tab, server):
    planner = new_tab(server.url, locale="de-DE")
    planner.page.goto(server.url)
    planner.fill({"A spare costs": "30.000", "Mending one takes": "1,500"})
    expect(planner.page.locator(".doubt:visible")).to_have_text("Read as 1,5. I meant 1500")
    planner.button("I meant 1500").click()
    expect(planner.page.locator(".doubt:visible")).to_have_count(0)
    request = planner.request()
    assert request["costs"]["spare_price"] == 30_000
    assert request["fleet"]["repair"]["mean_time"] == 1500
