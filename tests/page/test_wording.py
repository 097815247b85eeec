"""Words that a planner could misread."""

import re

import pytest
from playwright.sync_api import expect

from tests.page.planner import example

API_NAME = re.compile(r"[a-z][._][a-z]{2}")
JARGON = re.compile(r"design|frontier|sweep|cold spare|balk|reneg|diffusion|scv", re.IGNORECASE)


def depot(machines, min_operating=None, **fields):
    request = example(**fields)
    request["fleet"] |= {"machines": machines, "min_operating": min_operating}
    return request


def test_the_first_screens_use_no_jargon(planner):
    assert not JARGON.search(planner.page.inner_text("body"))
    planner.open(example("paper-2013", costs={"idle_repairman": 30, "cold_spare_owned": 9}))
    planner.notes.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
    assert not JARGON.search(planner.page.inner_text("body"))


def test_two_notes_are_shown_and_the_rest_are_folded(planner):
    request = example("paper-2013", search={"extra_from_failed": {"min": 9, "max": 10}})
    request["costs"] = {"missing_machine": 150}
    planner.open(request)
    expect(planner.notes.locator(".notice")).to_have_count(2)
    expect(planner.notes.locator("summary")).to_contain_text("more note")
    edge = r"has extra help from \d+ failed, at the edge.* “Thresholds to try”"
    expect(planner.notes.locator(".notice").first).to_contain_text(re.compile(edge))
    assert not API_NAME.search(planner.notes.text_content())


@pytest.mark.parametrize(
    ("required", "meaning"), [(37, "fewer than 37 run"), (1, "no machine runs")]
)
def test_it_says_what_down_means(planner, required, meaning):
    planner.open(depot(40, required, search={}))
    expect(planner.verdict).to_contain_text(f"Down means that {meaning}.")


@pytest.mark.parametrize(
    ("required", "work", "ending"), [(400, 20, ", and “Spares to try” too."), (300, 15, ".")]
)
def test_crews_that_cannot_keep_up_are_said_so(planner, required, work, ending):
    """A bus runs for 30 days and takes 1.5 to mend, so 20 of them keep one repairman busy."""
    planner.open(depot(400, required))
    expect(planner.headline).to_have_text(
        "The largest crew tried, 8 repairmen, cannot keep up with the breakdowns."
    )
    expect(planner.page.locator(".remedy")).to_have_text(
        f"Keeping {required} machines running is full-time work for about {work} repairmen. "
        f"Widen “Repairmen to try” past {work}{ending}"
    )
    expect(planner.verdict).not_to_contain_text(re.compile("saves|closest"))
    expect(planner.page.locator("#figures")).to_be_hidden()


@pytest.mark.parametrize(
    ("request_", "fault"),
    [
        (depot(150), "meets the target"),
        (depot(400, constraints={"max_cost": 1}), "is within the budget"),
    ],
)
def test_a_miss_for_another_reason_blames_no_crew_and_is_no_saving(planner, request_, fault):
    planner.open(request_)
    expect(planner.headline).to_contain_text(f"No plan {fault}. The closest has")
    expect(planner.verdict).not_to_contain_text(re.compile("saves|keep up"))


def test_a_target_typed_as_a_fraction_is_queried_and_still_answered(planner):
    planner.open(example())
    planner.enter("I want at least", "0.98")
    query = "Is 0.98% what you meant? For 98%, type 98."
    expect(planner.verdict).to_contain_text(" 0.98% ")
    for place in (".doubt:visible", "#notes", "#report"):
        expect(planner.page.locator(place)).to_contain_text(query)


def test_a_repair_of_days_is_queried_once_the_crew_keeps_hours(planner):
    planner.fill({"Mending one takes": "2", "Time to mend: unit": "days"})
    expect(planner.page.locator(".doubt:visible")).to_have_count(0)
    planner.fill({"The crew works": "Weekdays"})
    expect(planner.page.locator(".doubt:visible")).to_contain_text("a day is 24 hours of work")


def test_every_missed_chance_is_a_percentage(planner):
    mission = {"time": 30, "min_reliability": 0.999}
    constraints = {"min_fill_rate": 0.995, "mission": mission, "min_mttf": 1000}
    planner.open(example(search={}, constraints=constraints))
    notes = planner.notes.text_content()
    assert re.search(r"a spare being ready” of 99.5% \(it reaches [\d.]+%\)", notes)
    assert re.search(r"“Target for lasting” of 99.9% \(it reaches [\d.]+%\)", notes)
    assert "“Least mean time to an outage”" in notes


def test_a_plan_that_simulation_rejects_is_no_saving(planner):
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
