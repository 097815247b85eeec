"""A plan from a file answers to the file's history, and shows what it would have done."""

import re

from playwright.sync_api import expect

from tests.page.logs import PUMPS, orders
from tests.page.planner import in_words, result_by_api

PRICES = {"Pay of a repairman": "40", "A spare costs": "9000", "I want at least": "99.8"}
BURST = "".join(f"\nP{n},2025-05-20 09:00:00,2025-05-20 15:00:00" for n in range(4))


def plan_from(planner, log, **answers):
    planner.upload("Choose work orders", "orders.csv", log)
    planner.button("Use these times").click()
    planner.fill(PRICES | answers)
    planner.mean("running at once")
    planner.wait()


def test_the_plan_and_today_are_replayed_on_the_page_in_the_report_and_from_a_link(planner, server):
    plan_from(planner, PUMPS + BURST, **{"Repairmen today": "1"})
    request, card = planner.request(), planner.page.locator("#history")
    assert len(request["history"]["failed_at"]) == 64
    [scenario] = result_by_api(server, "/optimize", request)["scenarios"]
    expect(planner.headline).to_contain_text(in_words(scenario["best"]))
    expect(card).to_contain_text("64 breakdowns from 13 Jan 2025 to 11 Jun 2025")
    expect(card).to_contain_text("With today\u2019s 1 repairman and no spares")
    expect(card).to_contain_text(f"would have chosen {in_words(scenario['backtest']['design'])}")
    expect(card).to_contain_text(re.compile(r"meets the target if breakdowns come up to \d"))
    # One repairman takes 24 hours over the four.
    expect(card.get_by_role("row", name="Today").first).to_have_text(
        "Today20 May 2025, 09:0024 hours4"
    )
    assert max(planner.trace("history", "Today: machines broken")["y"]) == 4

    headline, link = planner.headline.text_content(), planner.copied("Copy link")
    report = planner.report()
    expect(report).to_contain_text("Had you had this plan")
    expect(report).to_contain_text("20 May 2025, 09:00")
    assert planner.printed_pages() == 2
    planner.page.goto("about:blank")
    planner.page.goto(link)
    planner.wait()
    expect(planner.headline).to_have_text(headline)
    expect(card).to_be_visible()

    planner.enter("Mending one takes", "9")
    expect(card).to_be_hidden()
    expect(planner.notes).to_contain_text("no longer the file\u2019s, so its history was left out")


def test_a_link_that_is_too_long_for_the_history_says_so(planner):
    log = orders("asset,failed_at,restored_at", "P{pump},{start},{end}", 20_000, gap_hours=-9)
    plan_from(planner, log, **{"I want at least": "80"})
    link = planner.copied("Copy link")
    expect(planner.page.locator("#toast")).to_contain_text("without the file\u2019s history")
    planner.page.reload()
    planner.wait()
    expect(planner.page.locator("#history")).to_be_visible()
    planner.page.goto("about:blank")
    planner.page.goto(link)
    planner.wait()
    expect(planner.page.locator("#history")).to_be_hidden()
    expect(planner.notes).to_contain_text("too long for the link, and was left out")
