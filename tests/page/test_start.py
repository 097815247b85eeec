"""The page while the service is starting."""

from playwright.sync_api import expect


def test_it_says_what_is_still_compiling_until_nothing_is(new_tab, server):
    planner, health = new_tab(server.url), {"compiling": ["site", "site_optimize", "fit"]}
    planner.page.route("**/healthz", lambda route: route.fulfill(json=health))
    planner.page.goto(server.url)
    line = planner.page.locator("#compiling")
    expect(line).to_contain_text("still compiling its solvers for sites and work orders.")
    health.clear()
    expect(line).to_have_count(0)
