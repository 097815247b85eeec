"""The report, on the screen, on paper and as a file."""

from playwright.sync_api import expect

from tests.page.planner import MARKUP, example


def test_the_report_holds_all_that_a_signature_needs_on_two_pages(planner):
    planner.open_example("forklifts")
    planner.enter("A spare costs", "28000")
    assert planner.printed_pages("A4") == planner.printed_pages("Letter") == 2
    report = planner.report()
    assert report.locator("h3").all_inner_texts() == [
        *("Recommendation", "How sure this is", "Today beside the plan"),
        *("What a higher target costs", "When the fleet is weakest"),
        *("Inputs, and where they came from", "Caveats"),
    ]
    expect(report.locator(".headline")).to_have_text(planner.headline.text_content())
    expect(report.locator("h4:text('Entered in') + dl")).to_have_text(
        "Price of a spare28,000 to buy"
    )
    expect(report.locator("h4:text('example') + dl")).to_contain_text(
        "Pay of a repairman38 an hour"
    )
    expect(report.locator("h4:text('Assumed') + dl")).to_contain_text("20% of its price")


def test_a_saved_report_stands_alone_and_keeps_text_as_text(planner, browser):
    planner.open(example())
    planner.unfold("Report")
    planner.fill({"Title": "Dépôt plan", "Prepared by": MARKUP})
    planner.wait()
    planner.report()
    name, lines = planner.download("Save as a file")
    assert name == "Dépôt plan.html"
    with browser.new_context(offline=True) as context:
        saved = context.new_page()
        saved.set_content("\n".join(lines))
        expect(saved.locator("header")).to_contain_text(f"Prepared by {MARKUP}")
        assert saved.locator("img").evaluate_all("all => all.map(i => i.naturalWidth)") == [700] * 2


def test_there_is_no_report_of_an_answer_that_is_out_of_date(planner):
    planner.open(example())
    planner.enter("Machines that should run", "many", "stale")
    expect(planner.button("Report")).to_be_disabled()
    expect(planner.page.locator("#report")).to_be_empty()


def test_a_report_links_to_its_plan_and_is_still_there_after_a_reload(planner, new_tab):
    planner.open(example())
    expect(planner.report().get_by_role("link")).to_have_attribute(
        "href", planner.page.url.removesuffix("&report")
    )
    other = new_tab(planner.url)
    other.page.goto(planner.copied("Copy link"))
    expect(other.page.locator("#report .headline")).to_be_visible()
