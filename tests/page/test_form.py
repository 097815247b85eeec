"""Editing, errors and the keyboard."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import MARKUP, best_by_api, example, in_words


def test_an_edit_is_answered_without_a_button(planner, server):
    planner.open(example())
    planner.fill({"One breaks down every": "20", "I want at least": "99.9"})
    planner.wait()
    request = example(constraints={"min_availability": 0.999})
    request["fleet"]["failure"] = {"mean_time": 20, "unit": "day"}
    assert planner.request() == request
    expect(planner.headline).to_contain_text(in_words(best_by_api(server, request)))


def test_changing_one_unit_alters_no_other_number(planner):
    planner.open(example("pump-station"))
    before = planner.headline.inner_text()
    planner.fill(
        {"Show what plans cost": "a week", "Time between breakdowns: unit": "times a week"}
    )
    planner.enter("One breaks down", str(7 / 90))
    request = planner.request()
    assert request["fleet"]["failure"] == pytest.approx(
        {"unit": "week", "rate": 7 / 90, "warm_rate": 0.007, "short_rate": 0.112}
    )
    assert request["costs"]["downtime"] == 140_000
    assert request["constraints"]["mission"]["time"] == pytest.approx(365 / 7)
    expect(planner.headline).to_contain_text(before.partition(", at")[0])


def test_every_field_of_a_search_has_a_control(planner, server):
    schemas = server.client.get("/openapi.json").json()["components"]["schemas"]

    def leaves(schema, path):
        schema = schema.get("anyOf", schema.get("allOf", [schema]))[0]
        if "$ref" in schema:
            yield from leaves(schemas[schema["$ref"].rpartition("/")[2]], path)
        elif "$ref" in schema.get("items", {}) and path[-1] != "days":
            yield from leaves(schema["items"], [*path, "0"])
        elif "properties" in schema:
            for name, inner in schema["properties"].items():
                yield from leaves(inner, [*path, name])
        else:
            yield "-".join(path)

    request = example("paper-2013", sweep=[{"parameter": "costs.per_balk", "values": []}])
    request["search"]["shifts"] = [{}]
    planner.open(request, "incomplete")
    planner.fill({"Machines run": "Other hours", "The crew works": "Other hours"})
    controls = planner.page.locator("#fields :is(input, select)")
    assert controls.evaluate_all("all => all.every(each => each.labels.length || each.ariaLabel)")
    shown = set(controls.evaluate_all("all => all.map(each => each.id.replace(/-mon$/, ''))"))
    assert set(leaves(schemas["OptimizeRequest"], [])) - shown == {
        # Only a file gives a history.
        *leaves(schemas["History"], ["history"]),
        # The form asks for the same as a mean time, and as values.
        *("fleet-failure-scale", "fleet-repair-scale", "sweep-0-factors"),
        # One control takes a rate or a mean time, and each extra repairman has a price of its own.
        *(f"fleet-{b}-{name}" for b in ("failure", "repair") for name in ("rate", "mean_time")),
        "costs-busy_extra_repairmen",
        # Each of their rates has its own unit.
        *("fleet-impatience-unit", "fleet-common_cause-unit"),
    }
    assert {"fleet-failure", "fleet-repair", "costs-busy_extra_repairmen-1"} <= shown


def test_extra_repairmen_come_and_go_with_their_prices(planner):
    planner.open(example("paper-2013"))
    planner.unfold("Extra repairmen")
    planner.button("Remove extra repairman 1").click()
    planner.button("Add an extra repairman").click()
    planner.wait("incomplete")
    assert planner.needed() == ["Extra repairman 2: pace"]
    request = planner.request()
    kept = example("paper-2013")["fleet"]["repair"]["extra"][1]
    assert request["fleet"]["repair"]["extra"] == [kept, {}]
    assert request["costs"]["busy_extra_repairmen"] == [85, 0]


def test_a_what_if_is_typed_in_the_units_of_its_field(planner):
    planner.open(example(sweep=[{"parameter": "costs.missing_machine", "values": [700, 900]}]))
    planner.fill({"Show what plans cost": "a week"})
    planner.wait()
    assert planner.request()["sweep"][0]["values"] == [4900, 6300]
    assert planner.trace("sweep", "Best plan")["x"] == [700, 900]
    planner.unfold("What-ifs")
    planner.fill({"Vary": "Target for availability"})
    planner.enter("Values to try", "90, 0,95")
    assert planner.trace("sweep", "Best plan")["x"] == [0.95, 90]
    expect(planner.notes).to_contain_text("For 95%, type 95.")
    planner.fill({"Vary": "Time to mend"})
    planner.enter("Values to try", "24 -1")
    assert planner.error_at("Values to try") == "Each value to try must be above 0."
    expect(planner.page.locator("#sweep")).to_contain_text("This could not be drawn")
    planner.refused(422)


def test_an_error_appears_at_its_field_and_keeps_what_was_typed(planner):
    planner.open(example())
    planner.unfold("Limits on the search")
    for label, text, message in [
        ("Machines that should run", "0", "This must be at least 1."),
        ("Repairmen today", "2.5", "whole number"),
        ("Fewest that must run", "41", "there are only 40 machines."),
        ("Spares to try, from", "20", "above max"),
        ("A machine out of use costs", "lots", "“lots” is not a number."),
        ("I want at least", "150", "from 0 to 100"),
    ]:
        before = planner.field(label).input_value()
        planner.enter(label, text, "stale")
        assert message in planner.error_at(label)
        expect(planner.field(label)).to_have_value(text)
        expect(planner.field(label)).to_be_focused()
        expect(planner.page.locator("#answer")).to_contain_class("outdated")
        planner.field(label).fill(before)
    planner.wait()
    expect(planner.page.locator("[aria-invalid], .outdated:visible, #trouble p")).to_have_count(0)
    planner.refused(422)


def test_an_error_unfolds_the_section_that_holds_it(planner):
    planner.open(example(search={"warm_spares": {"min": 0, "max": 2}}), "stale")
    label = "Failures of a warm spare"
    assert "“Failure rate of a warm spare” is required" in planner.error_at(label)
    planner.button("Go to the field").click()
    expect(planner.field(label)).to_be_focused()
    planner.refused(422)


def test_text_from_the_address_stays_text_and_no_field_is_dropped_unasked(planner):
    request = example(**{MARKUP: 1})
    request["fleet"]["repair"]["at_shift_end"] = MARKUP
    planner.open(request, "stale")
    assert "must be" in planner.error_at("When a shift ends, a repair")
    expect(planner.field("When a shift ends, a repair")).to_have_value(MARKUP)
    expect(planner.trouble).to_contain_text(f"{MARKUP} is not a known field")
    expect(planner.page.locator("main img")).to_have_count(0)
    planner.fill({"When a shift ends, a repair": "waits"})
    planner.wait("stale")
    assert MARKUP in planner.scenario()
    planner.button("Remove it").click()
    planner.wait()
    assert MARKUP not in planner.scenario()
    planner.refused(422)


@pytest.mark.parametrize(
    "scenario", [{}, {"fleet": "a bus", "search": [], "sweep": 5}, {"site": 3}]
)
def test_an_address_that_holds_no_fleet_asks_for_one(planner, scenario):
    planner.open(scenario, "incomplete")
    assert planner.needed()


def test_an_address_of_the_wrong_shape_gets_an_error(planner):
    request = example(search={"repairmen": {"min": [], "max": 3}}, costs=[1])
    request["fleet"]["operating_hours"] = [7, {"days": "all"}]
    planner.open(request, "stale")
    expect(planner.trouble.locator(".fault").first).to_be_visible()


def test_the_keyboard_alone_edits_the_fleet_and_picks_a_plan(planner):
    planner.open(example())
    keys = planner.page.keyboard

    def tab_to(target, key="Tab"):
        for _ in range(60):
            keys.press(key)
            if target.evaluate("element => element === document.activeElement"):
                return
        raise AssertionError(f"The keyboard does not reach {target}.")

    tab_to(planner.button("Edit the numbers"), "Shift+Tab")
    keys.press("Enter")
    tab_to(planner.field("Repairmen today"))
    keys.type("5\n")
    expect(planner.comparison).to_contain_text("with 5 repairmen and 4 spares")
    planner.wait()
    tab_to(planner.page.locator("#frontier summary"))
    keys.press("Enter")
    pick = planner.button("Pick 4 repairmen and 8 spares")
    tab_to(pick)
    keys.press("Enter")
    expect(planner.headline).to_contain_text("You picked 4 repairmen and 8 spares")
    planner.wait()
    expect(pick).to_be_focused()
