"""Words that a planner could misread."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.page.planner import example

API_NAME = re.compile(r"[a-z][._][a-z]{2}")
HEADER = "asset,failed_at,restored_at"
ORDERS = [f"P{n % 3},2025-0{n}-13 0{n}:00,2025-0{n}-13 1{n}:30" for n in range(1, 9)]


def depot(machines, min_operating=None, **fields):
    request = example(**fields)
    request["fleet"] |= {"machines": machines, "min_operating": min_operating}
    return request


def upload(planner, *lines):
    planner.open(example())
    file = {"name": "orders", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}
    planner.page.set_input_files("#file", file)
    return planner.page.locator("#fit-report")


@pytest.mark.parametrize(
    ("required", "meaning", "down_at"),
    [(None, "fewer than 40 run", 5), (37, "fewer than 37 run", 8), (1, "no machine runs", 44)],
)
def test_it_says_what_down_means(planner, required, meaning, down_at):
    planner.open(depot(40, required, search={}))
    expect(planner.page.locator("#verdict")).to_contain_text(f"Down means {meaning}.")
    expect(planner.page.locator("#failed .caption")).to_contain_text(
        re.compile(f": [\\d.]+ on average; the fleet is down once {down_at} have failed")
    )
    expect(planner.field("Too few machines running")).to_have_id("costs-downtime")


@pytest.mark.parametrize(
    ("required", "work", "ending"), [(400, 20, ", and “Spares to try” too."), (300, 15, ".")]
)
def test_crews_that_cannot_keep_up_are_said_so(planner, required, work, ending):
    """A bus runs for 30 days and takes 1.5 to mend, so 20 of them keep one repairman busy."""
    planner.open(depot(400, required))
    expect(planner.headline).to_have_text(
        "No design that was tried gives 98% availability. "
        "The largest crew tried, 8 repairmen, cannot keep up with the failures."
    )
    expect(planner.page.locator(".remedy")).to_have_text(
        f"Keeping {required} machines running is full-time work for about {work} repairmen. "
        f"Widen “Repairmen to try” past {work}{ending}"
    )
    expect(planner.page.locator("#warnings")).to_contain_text(
        "“Availability target” of 98% (its availability is under 0.01%)"
    )
    expect(planner.page.locator("#verdict")).not_to_contain_text(re.compile("saves|closest"))
    expect(planner.page.locator("#figures")).to_be_hidden()
    expect(planner.page.locator("#warnings")).not_to_contain_text("no spares")


@pytest.mark.parametrize("request_", [depot(150), depot(400, constraints={"max_cost": 1})])
def test_a_miss_for_another_reason_blames_no_crew_and_is_no_saving(planner, request_):
    planner.open(request_)
    expect(planner.headline).to_contain_text("The closest has")
    expect(planner.comparison).to_contain_text("and misses it too.")
    expect(planner.page.locator("#verdict")).not_to_contain_text(re.compile("saves|keep up"))


@pytest.mark.parametrize(
    "label",
    ["Availability of at least", "Failures a spare covers at once", "With a chance of at least"],
)
def test_a_target_typed_as_a_fraction_is_queried_and_still_answered(planner, label):
    planner.open(example(constraints={"mission": {"time": 5, "min_reliability": 0.5}}))
    planner.unfold("More targets")
    for typed, query in [("0.98", "Is 0.98% what you meant? For 98%, type 98."), ("1", "Is 1%")]:
        planner.enter(label, typed)
        expect(planner.headline).to_contain_text(f" {typed}% ")
        expect(planner.page.locator(".doubt:visible")).to_contain_text(query)
        expect(planner.page.locator("#warnings")).to_contain_text(query)
    planner.enter(label, "1.1")
    expect(planner.page.locator("body")).not_to_contain_text("what you meant")


def test_a_swept_target_is_queried_too(planner):
    axis = {"parameter": "constraints.min_availability", "values": [0.9, 0.0095]}
    planner.open(example(sweep=[axis]))
    expect(planner.page.locator("#warnings")).to_contain_text("For 95%, type 95.")


def test_every_missed_chance_is_a_percentage(planner):
    mission = {"time": 30, "min_reliability": 0.999}
    constraints = {"min_fill_rate": 0.995, "mission": mission, "min_mttf": 1000}
    planner.open(example(search={}, constraints=constraints))
    notes = planner.page.inner_text("#warnings")
    assert re.search(r"“Fill rate target” of 99.5% \(its fill rate is [\d.]+%\)", notes)
    assert re.search(r"“Mission reliability” of 99.9% \(its reliability is [\d.]+%\)", notes)
    assert "its mean time to the first outage is" in notes


def test_a_search_warns_in_the_words_of_the_form(planner):
    planner.open(example("paper-2013", search={"extra_from_failed": {"min": 9, "max": 10}}))
    notes = planner.page.inner_text("#warnings")
    assert re.search(r"has extra help from \d+ failed, at the edge.* “Thresholds to try”", notes)
    assert not API_NAME.search(notes)


def test_notes_on_a_file_use_the_labels_of_its_options(planner):
    report = upload(planner, HEADER, *ORDERS, "P1,soon,")
    expect(report).to_contain_text("If others never failed, set “Machines that it covers”")
    expect(report).to_contain_text("the note on skipped rows says why")
    expect(report).not_to_contain_text(API_NAME)
    planner.wait()


def test_a_refused_file_names_the_control_and_keeps_the_names_of_columns(planner):
    report = upload(planner, "asset,date_order,restored_at", *ORDERS)
    expect(report).to_contain_text("was not used")
    for text in (report.inner_text(), planner.error_at("Column: failed on")):
        assert "Set “Column: failed on”, or call the column one of failed_at," in text
        assert '"date_order"' in text
    planner.refused(422)


def test_every_option_of_a_file_has_a_control(planner, server):
    expect(upload(planner, HEADER, *ORDERS)).to_contain_text("From orders")
    planner.wait()
    options = server.client.get("/openapi.json").json()["paths"]["/fit"]["post"]["parameters"]
    controls = planner.page.locator("#fit-options :is(input, select)")
    shown = set(controls.evaluate_all("all => all.map(each => each.id.replace('query-', ''))"))
    assert {each["name"] for each in options if each["in"] == "query"} == shown | {"time_unit"}


def test_the_types_of_work_that_are_breakdowns_can_be_chosen(planner):
    kinds = ["Fix", "Tow", "Wash", "Fix"] * 2
    report = upload(planner, f"{HEADER},Job", *map(",".join, zip(ORDERS, kinds, strict=True)))
    expect(report).to_contain_text("From orders")
    planner.unfold("How to read the file")
    planner.field("Column: type of work").fill("Job")
    planner.field("Types that are breakdowns").fill("Fix, Tow")
    with planner.page.expect_request("**/fit?*") as sent:
        planner.button("Read the file again").click()
    query = parse_qs(urlsplit(sent.value.url).query)
    assert query == {"work_type_column": ["Job"], "breakdown_values": ["Fix, Tow"]}
    expect(report).to_contain_text("using 6 of 8 rows")
    expect(report).not_to_contain_text(API_NAME)
    planner.wait()


def test_a_question_about_dates_names_the_choices_of_its_menu(planner):
    report = upload(planner, HEADER, "P1,01/02/2025 08:00,01/02/2025 14:00")
    expect(report).to_contain_text(
        "Set “Order of dates” as “day, month, year” or as “month, day, year”."
    )
    planner.refused(422)


def test_a_design_that_simulation_rejects_is_no_saving(planner):
    def rejected(route):
        job = route.fetch().json()
        found = job["result"]["scenarios"][0]
        margins = {"cost_half_width": 1, "availability_half_width": 0.01}
        missed = {"availability": 0.9, "unavailability": 0.1, "missed_constraints": ["a target"]}
        found["verification"] = {"best": None, "designs": [found["best"] | margins | missed]}
        route.fulfill(json=job)

    request = example(constraints={"min_availability": 0.9701})
    request["fleet"]["repair"]["repairmen"] = 8
    planner.page.route("**/optimize", rejected, times=1)
    planner.open(request)
    expect(planner.comparison).to_contain_text("By simulation, the change misses the target.")
    expect(planner.comparison).not_to_contain_text("saves")
