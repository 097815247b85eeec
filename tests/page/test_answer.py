"""What the page says and draws of one fleet. Its figures are checked against the API's own."""

import math

import pytest
from playwright.sync_api import expect

from tests.page.planner import EXAMPLES, PHONE, best_by_api, example, in_words, result_by_api

NAMES = sorted(path.name.split(".")[0] for path in EXAMPLES.glob("*.optimize.json"))


def test_a_link_of_the_first_release_gets_its_answer(planner, server):
    request = example()
    planner.open(request)
    best = best_by_api(server, request)
    today = server.client.post("/steady", json={k: request[k] for k in ("fleet", "costs")}).json()
    expect(planner.headline).to_have_text(
        f"Plan for {in_words(best)}, at {best['cost']:,.0f} a day."
    )
    expect(planner.comparison).to_contain_text(
        "Today, with 3 repairmen and 4 spares, you miss the target and spend "
        f"{today['cost']:,.0f} a day. Have 1 more repairman on duty and get 3 more spares. "
        f"In all, that costs {round(best['cost']) - round(today['cost'])} a day more"
    )
    down = today["measures"]["unavailability"] * 8760
    expect(planner.page.locator("#figures")).to_contain_text(f"Today: {down:,.0f} hours")


@pytest.mark.parametrize("name", NAMES)
def test_every_example_gets_the_answer_that_the_api_gives(planner, server, name):
    planner.open_example(name)
    planner.wait()
    request = example(name)
    request.pop("sweep", None)
    [found] = result_by_api(server, "/optimize", request)["scenarios"]
    hours = {"hour": 1, "day": 24, "year": 8760}
    asked, shown = (
        hours[each["fleet"].get("time_unit", "hour")] for each in (request, planner.request())
    )
    cost = planner.trace("frontier", "The plan")["y"]
    assert cost == pytest.approx([found["best"]["cost"] * shown / asked], rel=1e-6)
    expect(planner.page.locator("#example")).to_contain_text("Its numbers are made up.")


def test_the_charts_hold_the_numbers_of_the_api(planner, server):
    request = example("bus-depot-ageing", over_time={"horizon": 20, "initial_failed": 2})
    planner.open(request)
    swept = result_by_api(server, "/optimize", example("bus-depot-ageing"))["scenarios"]
    [found] = result_by_api(server, "/optimize", example(include_grid=True))["scenarios"]
    best, fleet = found["best"], request["fleet"]
    steady = server.client.post(
        "/steady", json={"fleet": fleet, "include_state_probabilities": True}
    ).json()
    curve = server.client.post("/transient", json={"fleet": fleet, **request["over_time"]}).json()

    star = planner.trace("frontier", "The plan")
    assert star["x"] == pytest.approx([-math.log10(best["measures"]["unavailability"])])
    assert star["y"] == [best["cost"]]
    assert planner.trace("map", "Today")["x"] + planner.trace("map", "Today")["y"] == [4, 3]
    assert sum(planner.trace("breakdown", "The plan")["x"]) == pytest.approx(best["cost"])
    assert planner.trace("failed", "Today")["y"][:10] == steady["state_probabilities"][:10]
    for measure in ("availability", "reliability"):
        assert planner.trace(measure, "Today")["y"] == [each[measure] for each in curve["points"]]
    assert planner.trace("sweep", "Best plan")["y"] == [each["best"]["cost"] for each in swept]
    missing, meeting = planner.page.locator("#map .chart").evaluate("c => c.data.map(t => t.z)")[:2]
    for design in found["grid"]:
        row, column = design["repairmen"] - 1, design["cold_spares"]
        expected = (None, design["cost"]) if design["feasible"] else (design["cost"], None)
        assert (missing[row][column], meeting[row][column]) == expected

    schema = server.client.get("/openapi.json").json()["components"]["schemas"]["Measures"]
    labels = planner.page.locator("#measures tbody th").all_inner_texts()
    assert schema["properties"]["mean_waiting"]["x-label"] in labels
    for label, rows in [("Every mix", 8 * 15), ("What-if", 8), ("Over time", 101)]:
        name, lines = planner.download(f"{label} (CSV)")
        assert (name, len(lines)) == (f"Spares and crew plan - {label}.csv", 1 + rows)
        assert "_" not in lines[0]


def test_the_margin_is_where_the_plan_stops_meeting_its_target(planner, server):
    planner.open(example())
    expect(planner.page.locator("#sureness")).to_contain_text(
        "still meets the target if breakdowns come up to 10% more often, or if repairs take up to"
    )
    fleet = example()["fleet"] | {"spares": {"cold": 7}}
    fleet["repair"]["repairmen"] = 4

    def availability(strain):
        strained = {"fleet": fleet | {"failure": {"mean_time": 30 / strain}}}
        return server.client.post("/steady", json=strained).json()["measures"]["availability"]

    assert availability(1.1) > 0.98 > availability(1.11)


def test_a_click_on_a_chart_picks_that_plan_and_today_stays(planner):
    planner.open(example())
    line = planner.trace("frontier", "Meets the target")
    planner.click_point("frontier", line["x"][2], line["y"][2])
    expect(planner.headline).to_contain_text(f"at {line['y'][2]:,.0f} a day")
    planner.wait()
    planner.show_detail()
    planner.click_point("map", 2, 6)
    expect(planner.headline).to_contain_text("You picked 6 repairmen and 2 spares")
    expect(planner.verdict).to_contain_text("It misses the target. The recommended plan has 4")
    expect(planner.field("Repairmen today")).to_have_value("3")
    planner.unfold("Report")
    planner.enter("Title", "Second thoughts")
    expect(planner.page.locator("#report")).to_contain_text("You picked 6 repairmen and 2 spares")
    planner.button("Go back to it").click()
    expect(planner.headline).to_contain_text("Plan for 4 repairmen and 7 spares")


def test_a_searched_threshold_keeps_the_later_ones_at_their_distance(planner, server):
    request = example("paper-2013", search={"extra_from_failed": {"min": 3, "max": 8}})
    planner.open(request)
    planner.show_detail()
    first = best_by_api(server, request)["extra_from_failed"]
    crews = [each["fleet"]["repair"] for each in planner.sent("/steady")]
    thresholds = [[extra["from_failed"] for extra in crew["extra"]] for crew in crews]
    assert thresholds == [[first, first + 4], [5, 9]]


def test_an_approximation_is_named_judges_today_too_and_can_be_verified(planner, server):
    search = {"cold_spares": {"min": 5, "max": 6}}
    request = example("haul-trucks", search=search, constraints={}, method="refined")
    planner.open(request)
    today = server.client.post("/diffusion", json={k: request[k] for k in ("fleet", "costs")})
    expect(planner.page.locator("#sureness")).to_contain_text("come from an approximation")
    expect(planner.comparison).to_contain_text(f"spend {today.json()['cost']:,.0f} a day")
    planner.button("Check it by simulation").click()
    planner.wait()
    expect(planner.page.locator("#verification tbody tr").first).to_contain_text("±")


def test_it_does_not_advise_a_change_for_the_worse(planner):
    request = example(search={"cold_spares": {"min": 12, "max": 14}})
    request["fleet"]["spares"]["cold"] = 10
    planner.open(request)
    expect(planner.comparison).to_contain_text("you meet the target")
    expect(planner.comparison).to_contain_text("That beats every plan that was tried")


def test_a_phone_needs_no_sideways_scroll(planner):
    planner.page.set_viewport_size(PHONE)
    assert planner.overflow() == 0
    planner.open(example("paper-2013", sweep=[{"parameter": "costs.per_balk", "values": [1, 99]}]))
    planner.page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
    assert planner.overflow() == 0
    planner.report()
    assert planner.overflow() == 0


def test_the_theme_follows_the_system_but_the_report_stays_light(planner):
    planner.open(example())
    planner.page.emulate_media(color_scheme="dark")
    dark = "rgb(26, 34, 43)"
    expect(planner.page.locator("#answer")).to_have_css("background-color", dark)
    expect(planner.page.locator("#frontier svg").first).to_have_css("background-color", dark)
    expect(planner.report()).to_have_css("background-color", "rgb(255, 255, 255)")
