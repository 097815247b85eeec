"""Long searches, late answers, shared addresses and API keys."""

import json
import shlex

import pytest
from playwright.sync_api import expect

from tests.page.planner import best_by_api, example, fragment, in_words
from tests.servers import Server

KEY = "a-key-for-the-page"


def long_search(machines, crews, stocks):
    search = {"repairmen": {"min": 1, "max": crews}, "cold_spares": {"min": 0, "max": stocks - 1}}
    request = example(search=search)
    request["fleet"]["machines"] = machines
    return request


def start(planner, request):
    """Open a scenario, and return its job, which must be one for the background."""
    planner.open(example())
    with planner.page.expect_response(lambda response: response.status == 202) as accepted:
        planner.page.goto(f"{planner.url}/{fragment(request)}")
    expect(planner.page.get_by_role("progressbar", name="Searching")).to_be_visible()
    return accepted.value.json()


def test_a_long_search_shows_progress_outlives_a_lost_poll_and_is_not_repeated(planner, server):
    request = long_search(2001, 200, 300)
    poll = planner.hold("**/jobs/*")
    start(planner, request)
    poll().abort()
    planner.wait()
    expect(planner.headline).to_contain_text(in_words(best_by_api(server, request)))
    expect(planner.page.locator("#progress")).to_be_hidden()
    planner.show_detail()
    expect(planner.page.locator("#map")).to_contain_text("nearest to the recommended plan")
    expect(planner.button("Try more and fewer breakdowns")).to_be_visible()
    planner.refused("ERR_FAILED")

    planner.requests.clear()
    planner.enter("Repairmen today", "150")
    expect(planner.comparison).to_contain_text("with 150 repairmen")
    assert [each["search"] for each in planner.sent("/optimize")] == [{}]


def test_cancel_stops_the_job_on_the_server(planner, server):
    job = start(planner, long_search(20_002, 1500, 1500))
    planner.button("Cancel").click()
    expect(planner.button("Search again")).to_be_focused()
    expect(planner.page.locator("#progress")).to_be_hidden()
    expect(planner.page.locator("#answer")).to_contain_class("outdated")
    assert server.finished(job)["status"] == "cancelled"


def test_a_job_that_is_accepted_after_it_was_given_up_is_cancelled(planner, server):
    planner.open(example())
    submission = planner.hold("**/optimize")
    planner.page.goto(f"{planner.url}/{fragment(long_search(20_003, 1500, 1500))}")
    route = submission()
    response = route.fetch()
    planner.open_example("bus-depot")
    with planner.page.expect_response("**/cancel"):
        route.fulfill(response=response)
    assert server.finished(response.json())["status"] == "cancelled"
    planner.wait()


@pytest.mark.parametrize("path", ["optimize", "transient"])
def test_a_slow_old_answer_never_overwrites_a_newer_one(planner, path):
    planner.open(example())
    planner.show_detail()
    slow = planner.hold(f"**/{path}")
    planner.field("Machines that should run").fill("70")
    route = slow()
    old = route.fetch()
    planner.enter("Machines that should run", "25")
    newer = planner.page.inner_text("main")
    route.fulfill(response=old)
    planner.page.wait_for_timeout(500)
    planner.wait()
    assert planner.page.inner_text("main") == newer
    assert planner.sent("/optimize")[-1]["fleet"]["machines"] == 25


def test_an_unreachable_service_is_said_so_and_can_be_tried_again(planner):
    planner.open(example())
    planner.page.route("**/optimize", lambda route: route.abort(), times=1)
    planner.enter("Machines that should run", "33", "stale")
    expect(planner.trouble).to_contain_text("The service cannot be reached.")
    planner.button("Try again").click()
    planner.wait()
    planner.refused("ERR_FAILED")


def test_a_copied_link_opens_the_same_scenario_elsewhere_even_under_a_prefix(planner, new_tab):
    def proxy(route):
        route.fulfill(response=route.fetch(url=route.request.url.replace("/plant/", "/", 1)))

    planner.open(example("pump-station"))
    planner.enter("Too few running costs", "2345.5")
    other = new_tab(f"{planner.url}/plant")
    other.page.route("**/plant/**", proxy)
    other.page.goto(planner.copied("Copy link").replace(planner.url, other.url))
    other.wait()
    expect(other.field("Too few running costs")).to_have_value("2345.5")
    assert other.page.inner_text("#answer") == planner.page.inner_text("#answer")


def test_back_returns_to_the_scenario_before(planner):
    planner.open(example())
    planner.open_example("paper-2017")
    expect(planner.headline).to_contain_text("7 repairmen and 8 warm spares, at 3,100 an hour")
    planner.page.go_back()
    expect(planner.field("Machines that should run")).to_have_value("40")
    planner.wait()


def test_a_damaged_link_is_said_so(planner):
    planner.page.goto(f"{planner.url}/{fragment(example())[:60]}")
    expect(planner.trouble).to_contain_text("That link is damaged")
    planner.wait("incomplete")


def test_the_curl_command_is_the_request_safely_quoted(planner):
    request = example("bus-depot-ageing", objective="it's $(odd)")
    request["fleet"]["failure"]["unit"] = "day"
    planner.open(request | {"over_time": {"horizon": 5}}, "stale")
    words = shlex.split(planner.copied("Copy as curl").replace("\\\n", ""))
    header = "Content-Type: application/json"
    assert words[:-1] == ["curl", f"{planner.url}/optimize", "-H", header, "-d"]
    assert json.loads(words[-1]) == request
    planner.refused(422)


def test_with_no_clipboard_the_text_is_shown(planner):
    planner.open(example())
    planner.page.evaluate("Object.defineProperty(navigator, 'clipboard', {configurable: true})")
    planner.button("Copy link").click()
    planner.page.evaluate("delete navigator.clipboard")
    expect(planner.page.get_by_role("textbox", name="Copy this")).to_have_value(planner.page.url)
    planner.button("Close").click()


@pytest.fixture(scope="module")
def strict_server(chromium):
    with Server(api_keys=KEY, max_grid_designs=200, max_time_points=50) as running:
        yield running


def test_the_key_is_asked_for_and_kept_out_of_all_that_is_shared(new_tab, strict_server):
    planner = new_tab(strict_server.url)
    planner.page.goto(f"{planner.url}/{fragment(example())}")
    key = planner.field("API key")
    planner.button("Not now").click()
    expect(planner.trouble).to_contain_text("needs an API key")
    planner.button("Try again").click()
    key.fill("another")
    key.press("Enter")
    expect(planner.page.get_by_role("dialog")).to_contain_text("That key is not valid")
    key.fill(KEY)
    key.press("Enter")
    planner.wait()
    assert len(planner.download("Plans compared (CSV)")[1]) > 2
    command = planner.copied("Copy as curl")
    assert "Bearer $SPAREWISE_API_KEY" in command
    assert KEY not in "".join(
        [
            command,
            json.dumps(planner.scenario()),
            planner.page.url,
            *(r.url for r in planner.requests),
        ]
    )
    planner.refused(401)

    planner.page.reload()
    planner.wait()


def test_a_limit_of_the_service_costs_only_the_chart_that_it_stops(new_tab, strict_server):
    planner = new_tab(strict_server.url)
    planner.page.goto(f"{planner.url}/{fragment(long_search(40, 8, 60))}")
    planner.field("API key").fill(KEY)
    planner.button("Use this key").click()
    planner.wait()
    expect(planner.headline).to_contain_text("4 repairmen and 7 spares")
    planner.show_detail()
    expect(planner.page.locator("#map")).to_contain_text("These are the 160 nearest")
    expect(planner.page.locator("#reliability")).to_contain_text("past the limit of 50")
    planner.refused(401)
    planner.refused(422)
