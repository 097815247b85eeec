"""Editing, errors, files and the keyboard."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import EXAMPLES, best_by_api, example, in_words

MARKUP = "<img src=x onerror=alert(1)>"


def test_an_edit_is_answered_without_a_button(planner, server):
    planner.open(example())
    planner.field("A machine fails about every").fill("20")
    planner.field("Availability of at least").fill("99.9")
    planner.wait()
    request = example(constraints={"min_availability": 0.999})
    request["fleet"]["failure"] = {"mean_time": 20, "unit": "day"}
    assert planner.scenario() == request
    expect(planner.headline).to_contain_text(in_words(best_by_api(server, request)))


def test_times_keep_their_units_when_prices_change_theirs(planner):
    planner.open(example())
    planner.field("Prices and targets are per").select_option("week")
    planner.field("Time to mend: unit").select_option("per week")
    planner.enter("A repairman mends", "5")
    fleet = planner.scenario()["fleet"]
    assert fleet["time_unit"] == "week"
    assert fleet["failure"] == {"mean_time": 30, "unit": "day"}
    assert fleet["repair"] == {"repairmen": 3, "rate": 5, "unit": "week"}
    expect(planner.field("Owning a spare")).to_have_accessible_description("per week")


def test_every_field_of_a_search_has_a_control(planner, server):
    schemas = server.client.get("/openapi.json").json()["components"]["schemas"]

    def leaves(schema, path):
        schema = schema.get("anyOf", [schema])[0]
        if "$ref" in schema:
            yield from leaves(schemas[schema["$ref"].rpartition("/")[2]], path)
        elif "$ref" in schema.get("items", {}):
            yield from leaves(schema["items"], [*path, "0"])
        elif "properties" in schema:
            for name, inner in schema["properties"].items():
                yield from leaves(inner, [*path, name])
        else:
            yield "-".join(path)

    planner.open(example("paper-2013", sweep=[{"parameter": "costs.per_balk", "values": [80]}]))
    controls = planner.page.locator("#fields :is(input, select)")
    assert controls.evaluate_all("all => all.every(each => each.labels.length || each.ariaLabel)")
    shown = set(controls.evaluate_all("all => all.map(each => each.id)"))
    assert set(leaves(schemas["OptimizeRequest"], [])) - shown == {
        # One control takes a rate or a mean time, and each extra repairman has a price of its own.
        *(f"fleet-{b}-{name}" for b in ("failure", "repair") for name in ("rate", "mean_time")),
        "costs-busy_extra_repairmen",
    }
    assert {"fleet-failure", "fleet-repair", "costs-busy_extra_repairmen-1"} <= shown


def test_extra_repairmen_come_and_go_with_their_prices(planner):
    planner.open(example("paper-2013"))
    planner.unfold("Add an extra repairman")
    planner.button("Remove extra repairman 1").click()
    planner.button("Add an extra repairman").click()
    planner.wait()
    kept = example("paper-2013")["fleet"]["repair"]["extra"][1]
    assert planner.scenario()["fleet"]["repair"]["extra"] == [kept, {"rate": 1}]
    assert planner.scenario()["costs"]["busy_extra_repairmen"] == [85, 0]


def test_a_sweep_is_typed_in_the_units_of_its_field(planner):
    planner.open(example())
    planner.unfold("Add a sweep")
    planner.button("Add a sweep").click()
    planner.enter("Values to try", "90, 99.5")
    sweep = [{"parameter": "constraints.min_availability", "values": [0.9, 0.995]}]
    assert planner.scenario()["sweep"] == sweep
    assert planner.trace("sweep", "Best design")["x"] == [90, 99.5]
    planner.field("Vary").select_option("Time to mend")
    planner.enter("Values to try", "24 -1")
    assert "above 0" in planner.error_at("Values to try")
    expect(planner.page.locator("#sweep")).to_contain_text("This could not be drawn")
    expect(planner.page.locator(".outdated")).to_have_count(0)
    planner.refused(422)


def test_an_error_appears_at_its_field_and_keeps_what_was_typed(planner):
    planner.open(example())
    for label, text, message in [
        ("Machines that should run", "0", "This is 0, but must be at least 1."),
        ("Repairmen", "2.5", "whole number"),
        ("Fewest that must run", "41", "This is 41, but there are only 40 machines."),
        ("Spares to try, from", "20", "above max"),
        ("A machine missing", "1,500", "“1,500” is not a number."),
        ("Availability of at least", "150", "from 0 to 100"),
        ("Mending one takes", "", "required"),
    ]:
        before = planner.field(label).input_value()
        planner.enter(label, text, "stale")
        assert message in planner.error_at(label)
        expect(planner.field(label)).to_have_value(text)
        expect(planner.field(label)).to_be_focused()
        expect(planner.page.locator("#answer")).to_contain_class("outdated")
        planner.field(label).fill(before)
    planner.wait()
    expect(planner.page.locator("[aria-invalid], .outdated, #trouble p")).to_have_count(0)
    planner.refused(422)


def test_an_error_unfolds_the_section_that_holds_it(planner):
    planner.open(example(search={"warm_spares": {"min": 0, "max": 2}}), "stale")
    assert "“Failure rate of a warm spare” is required" in planner.error_at("A warm spare fails")
    planner.button("Go to the field").click()
    expect(planner.field("A warm spare fails")).to_be_focused()
    planner.refused(422)


def test_text_from_the_address_stays_text_and_no_field_is_dropped_unasked(planner):
    request = example(**{MARKUP: 1})
    request["fleet"] |= {"time_unit": MARKUP}
    planner.open(request, "stale")
    assert MARKUP in planner.error_at("Prices and targets are per")
    expect(planner.trouble).to_contain_text(f"{MARKUP} is not a known field")
    expect(planner.page.locator("main img")).to_have_count(0)
    planner.field("Prices and targets are per").select_option("day")
    planner.wait("stale")
    assert MARKUP in planner.scenario()
    planner.button("Remove it").click()
    planner.wait()
    assert planner.scenario() == example()
    planner.refused(422)


@pytest.mark.parametrize(
    "scenario",
    [{}, {"fleet": "a bus", "search": [], "sweep": 5}, example(search={"repairmen": 3}, costs=[1])],
)
def test_an_address_of_the_wrong_shape_gets_an_error(planner, scenario):
    planner.open(scenario, "stale")
    expect(planner.trouble.locator(".fault").first).to_be_visible()
    planner.refused(422)


def test_a_dropped_file_fills_in_the_times_in_the_units_of_the_form(planner, server):
    planner.open(example())
    orders = (EXAMPLES / "work-orders.csv").read_text()
    fit = server.client.post("/fit?time_unit=day", content=orders).json()
    dropped = planner.page.evaluate_handle(
        "([text, name]) => { const held = new DataTransfer();"
        " held.items.add(new File([text], name)); return held }",
        [orders, f"{MARKUP}.csv"],
    )
    planner.page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(planner.page.locator("#fit-report")).to_contain_text(f"From {MARKUP}.csv")
    planner.wait()
    days = float(planner.field("A machine fails about every").input_value())
    hours = float(planner.field("Mending one takes").input_value())
    assert days == pytest.approx(fit["failure"]["mean_time"], rel=5e-4)
    assert hours == pytest.approx(24 * fit["repair"]["mean_time"], rel=5e-4)
    expect(planner.field("Shape of repairs")).to_have_value(fit["repair"]["distribution"])
    expect(planner.page.locator("main img")).to_have_count(0)


def test_a_file_with_doubtful_dates_is_asked_about(planner):
    planner.open(example())
    rows = [f"P{n % 3},0{n}/0{n + 1}/2025 08:00,0{n}/0{n + 1}/2025 14:00" for n in range(1, 9)]
    content = "\n".join(["asset,failed_at,restored_at", *rows, f"P1,{MARKUP},"]).encode()
    with planner.page.expect_file_chooser() as chooser:
        planner.button("Choose a file").press("Enter")
    chooser.value.set_files({"name": "orders.csv", "mimeType": "text/csv", "buffer": content})
    assert planner.error_at("Order of dates")
    assert planner.scenario() == example()
    planner.field("Order of dates").select_option("dmy")
    planner.button("Read the file again").click()
    report = planner.page.locator("#fit-report")
    expect(report).to_contain_text("1 row skipped")
    expect(report).to_contain_text("These times are for 3 machines, but the form has 40.")
    expect(planner.field("Mending one takes")).to_have_value("6")
    few = float(planner.field("A machine fails about every").input_value())
    planner.button("read the file as the form\u2019s fleet").click()
    expect(planner.field("A machine fails about every")).not_to_have_value(f"{few:g}")
    many = float(planner.field("A machine fails about every").input_value())
    assert many / few == pytest.approx(40 / 3, rel=0.01)
    expect(planner.page.locator("main img")).to_have_count(0)
    planner.wait()
    planner.refused(422)


def test_the_keyboard_alone_edits_the_fleet_and_loads_a_design(new_tab, server):
    planner = new_tab(server.url)
    planner.open(example())
    keys = planner.page.keyboard

    def tab_to(target, key="Tab"):
        for _ in range(30):
            keys.press(key)
            if target.evaluate("element => element === document.activeElement"):
                return
        raise AssertionError(f"The keyboard does not reach {target}.")

    tab_to(planner.button("Edit the fleet"))
    keys.press("Enter")
    tab_to(planner.field("Repairmen"))
    keys.type("5\n")
    expect(planner.comparison).to_contain_text("with 5 repairmen and 4 spares")
    planner.wait()
    tab_to(planner.page.get_by_text("The frontier as a table"), "Shift+Tab")
    keys.press("Enter")
    tab_to(planner.button("Load 4 repairmen and 7 spares"))
    keys.press("Enter")
    planner.wait()
    expect(planner.field("Spares")).to_have_value("7")
    expect(planner.button("Load 4 repairmen and 7 spares")).to_be_focused()
