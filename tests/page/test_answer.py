"""What the page says and draws. Its figures are checked against the API's own."""

import math

import pytest
from playwright.sync_api import expect

from tests.page.planner import CHARTS, EXAMPLES, best_by_api, example, in_words

NAMES = sorted(path.name.split(".")[0] for path in EXAMPLES.glob("*.optimize.json"))


def test_it_opens_on_an_example_with_its_answer_drawn(new_tab, server):
    planner, request = new_tab(server.url), example()
    planner.page.goto(server.url)
    planner.wait()
    best = best_by_api(server, request)
    today = server.client.post("/steady", json={k: request[k] for k in ("fleet", "costs")}).json()
    assert planner.headline.inner_text() == (
        f"The cheapest design that gives 98% availability has {in_words(best)}, "
        f"at {best['cost']:,.0f} a day."
    )
    assert planner.comparison.inner_text().startswith(
        "Today\u2019s fleet, with 3 repairmen and 4 spares, misses the target. It is down "
        f"{today['measures']['unavailability'] * 8760:,.0f} hours a year and costs "
        f"{today['cost']:,.0f} a day. The change costs "
        f"{round(best['cost']) - round(today['cost'])} a day more"
    )
    for chart in CHARTS:
        expect(planner.page.locator(f"#{chart} .nsewdrag")).to_be_visible()
    expect(planner.field("Example")).to_have_value("bus-depot")


def test_every_example_in_the_menu_is_sent_whole_and_drawn(planner):
    planner.open(example(constraints={}))
    for name in NAMES:
        planner.field("Example").select_option(name)
        planner.wait()
        request = example(name)
        sweep = request.pop("sweep", None)
        assert request | {"include_grid": True} in planner.sent("/optimize")
        assert not sweep or planner.sent("/optimize")[-1] == example(name)
        assert planner.scenario() == example(name)
        expect(planner.page.locator(".chart:visible")).to_have_count(len(CHARTS))


def test_the_charts_hold_the_numbers_of_the_api(planner, server):
    request = example("bus-depot-ageing", over_time={"horizon": 20, "initial_failed": 2})
    planner.open(request)
    job = server.finished(server.client.post("/optimize", json=example("bus-depot-ageing")).json())
    best, fleet = best_by_api(server, example()), request["fleet"]
    steady = server.client.post(
        "/steady", json={"fleet": fleet, "include_state_probabilities": True}
    ).json()
    curve = server.client.post("/transient", json={"fleet": fleet, **request["over_time"]}).json()

    star, today = planner.trace("frontier", "Best design"), "Today\u2019s fleet"
    assert star["x"] == pytest.approx([-math.log10(best["measures"]["unavailability"])])
    assert star["y"] == [best["cost"]]
    assert planner.trace("map", today)["x"] + planner.trace("map", today)["y"] == [4, 3]
    amounts = planner.trace("breakdown", "Best design")["x"]
    assert amounts == sorted(best["cost_breakdown"].values(), reverse=True)
    assert planner.trace("failed", today)["y"][:10] == steady["state_probabilities"][:10]
    for measure in ("availability", "reliability"):
        assert planner.trace(measure, today)["y"] == [each[measure] for each in curve["points"]]
    costs = [each["best"]["cost"] for each in job["result"]["scenarios"]]
    assert planner.trace("sweep", "Best design")["y"] == costs


def test_the_map_sets_apart_the_designs_that_miss(planner, server):
    planner.open(example())
    job = server.client.post("/optimize", json=example(include_grid=True)).json()
    missing, meeting = planner.page.locator("#map .chart").evaluate("c => c.data.map(t => t.z)")[:2]
    for design in server.finished(job)["result"]["scenarios"][0]["grid"]:
        row, column = design["repairmen"] - 1, design["cold_spares"]
        expected = (None, design["cost"]) if design["feasible"] else (design["cost"], None)
        assert (missing[row][column], meeting[row][column]) == expected
    assert planner.trace("map", "Misses the target")["fillpattern"]["shape"]


def test_a_click_on_a_chart_loads_that_design_and_undo_restores_the_fleet(planner):
    planner.open(example())
    frontier = planner.trace("frontier", "Frontier")
    planner.click_point("frontier", frontier["x"][2], frontier["y"][2])
    expect(planner.comparison).to_contain_text(f"costs {frontier['y'][2]:,.0f} a day")
    planner.wait()
    planner.click_point("map", 11, 6)
    expect(planner.comparison).to_contain_text("The loaded design, with 6 repairmen and 11 spares")
    expect(planner.field("Repairmen")).to_have_value("6")
    expect(planner.field("Spares")).to_have_value("11")
    planner.button("Undo").click()
    planner.wait()
    assert planner.scenario() == example()


def test_a_searched_threshold_is_loaded_with_the_later_ones_at_their_distance(planner, server):
    request = example("paper-2013", search={"extra_from_failed": {"min": 3, "max": 8}})
    planner.open(request)
    best = best_by_api(server, request)
    planner.unfold("The frontier as a table")
    planner.page.locator("#frontier tbody tr", has_text="Best").get_by_role("button").click()
    expect(planner.comparison).to_have_text("The loaded design is that design already.")
    extras = planner.scenario()["fleet"]["repair"]["extra"]
    first = best["extra_from_failed"]
    assert first != 5
    assert [extra["from_failed"] for extra in extras] == [first, first + 4]
    planner.wait()


def test_an_approximation_is_named_judges_today_too_and_can_be_verified(planner, server):
    request = example("haul-trucks", search={"cold_spares": {"min": 5, "max": 6}}, constraints={})
    planner.open(request)
    today = server.client.post("/diffusion", json={k: request[k] for k in ("fleet", "costs")})
    expect(planner.page.locator("#warnings")).to_contain_text("approximation, by the refined")
    expect(planner.comparison).to_contain_text(f"costs {today.json()['cost']:,.0f} a day")
    expect(planner.page.locator("#reliability")).to_contain_text("purely random times")
    assert not planner.sent("/steady")
    planner.button("Check them by simulation").click()
    planner.wait()
    expect(planner.page.locator("#verification tbody tr").first).to_contain_text("±")


def test_with_nothing_feasible_it_gives_the_closest_and_the_warning(planner):
    planner.open(example(search={"cold_spares": {"min": 0, "max": 2}}))
    expect(planner.headline).to_contain_text(
        "No design that was tried gives 98% availability. The closest has 3 repairmen and 2 spares"
    )
    expect(planner.page.locator("#warnings")).to_contain_text("misses “Availability target”")


def test_it_does_not_advise_a_change_for_the_worse(planner):
    request = example(search={"cold_spares": {"min": 12, "max": 14}})
    request["fleet"]["spares"]["cold"] = 10
    planner.open(request)
    expect(planner.comparison).to_contain_text("meets the target")
    expect(planner.comparison).to_contain_text("That beats every design that was tried")


def test_tables_download_as_csv(planner):
    planner.open(example("bus-depot-ageing"))
    assert len(planner.download("Every design (CSV)")) == 1 + 8 * 15
    assert len(planner.download("Sweep (CSV)")) == 1 + 8
    assert len(planner.download("Best design (CSV)")) == 1 + 101
    assert "unavailability" in planner.download("Frontier (CSV)")[0]


def test_a_phone_needs_no_sideways_scroll(planner):
    planner.page.set_viewport_size({"width": 320, "height": 640})
    planner.open(example("paper-2013", sweep=[{"parameter": "costs.per_balk", "values": [1, 99]}]))
    planner.page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
    overflow = "all => all.map(each => each.scrollWidth - each.clientWidth)"
    assert set(planner.page.locator("html, .card").evaluate_all(overflow)) == {0}


@pytest.mark.parametrize(
    ("function", "arguments", "text"),
    [
        ("allBut", [1e-5], "99.999%"),
        ("allBut", [1 - 0.98], "98%"),
        ("allBut", [0.020001], "97.99%"),
        ("allBut", [3.21e-8], "99.9999967%"),
        ("allBut", [0], "over 99.9999999%"),
        ("percent", [0.99999], "99.999%"),
        ("downtime", [0.01], "87.6 hours"),
        ("downtime", [1e-5], "5.26 minutes"),
        ("downtime", [1e-40], "under a second"),
        ("duration", [0.25, "day"], "6 hours"),
        ("duration", [1e30, "year"], "1.0e+30 years"),
        ("number", [1234567.8], "1,234,568"),
        ("number", [-0.012345], "-0.0123"),
        ("shift", [0.07, 2], 7),
    ],
)
def test_numbers_read_as_a_planner_would_say_them(planner, function, arguments, text):
    if not planner.page.url.startswith(planner.url):
        planner.open(example())
    call = "async ([name, given]) => (await import('/static/page/format.js'))[name](...given)"
    assert planner.page.evaluate(call, [function, arguments]) == text
