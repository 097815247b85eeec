"""What was typed is never replaced, and what a file gave goes with that file."""

from datetime import timedelta
from itertools import pairwise

from playwright.sync_api import expect

from tests.page.logs import PUMPS, office_moments, orders, two_halls
from tests.page.planner import EXAMPLES, example

OTHER_PUMPS = orders("asset,failed_at,restored_at", "P{pump},{start},{end}", gap_hours=100)
LIST = """Part,Fleet,MTBF,Crew,Repair time,Price
Motor,Cranes,300,Fitters,2,8000
Brake,Hoists,900,Fitters,1,1500
"""


def use(planner, name, content, button="Use these times", **options):
    planner.upload("choose a file", name, content)
    if options:
        planner.fill(options)
        planner.review()
    planner.button(button).click()
    planner.wait("incomplete")


def values_of(planner, label):
    return [each.input_value() for each in planner.field(label).all()]


def test_the_crew_follows_the_machines_hours_until_it_is_given_its_own(planner):
    planner.fill({"Machines run": "Other hours", "Hours 1: until": "7pm"})
    [shift] = planner.request()["fleet"]["repair"]["shifts"]
    assert (shift["start"], shift["end"]) == ("08:00", "19:00")
    planner.fill({"The crew works": "Weekdays", "Machines run": "Weekdays"})
    planner.fill({"Machines run": "Round the clock"})
    expect(planner.field("The crew works")).to_have_value("weekdays")
    planner.fill({"The crew works": "Round the clock", "Machines run": "Two shifts"})
    expect(planner.field("The crew works")).to_have_value("always")


def test_a_file_with_no_repairs_leaves_the_crew_on_the_machines_hours(planner):
    rows = (f"M{n % 9},{moment}" for n, moment in enumerate(office_moments()))
    use(planner, "lathes.csv", "\n".join(["asset,failed_at", *rows]))
    expect(planner.field("Machines run")).to_have_value("weekdays")
    expect(planner.field("The crew works")).to_have_value("weekdays")
    assert planner.needed()[0] == "Time to mend"


def test_a_second_file_inherits_what_was_typed_and_nothing_of_the_first(planner):
    planner.fill({"Machines that should run": "8", "A spare costs": "900"})
    use(planner, "a.csv", PUMPS, **{"Spares that it covers": "3", "Repairmen at the time": "4"})
    assert values_of(planner, "Spares today") + values_of(planner, "Repairmen today") == ["3", "4"]
    use(planner, "b.csv", OTHER_PUMPS)
    assert values_of(planner, "Spares today") + values_of(planner, "Repairmen today") == ["", ""]
    expect(planner.field("A spare costs")).to_have_value("900")
    expect(planner.field("Machines that should run")).to_have_value("8")
    planner.button("Use the file\u2019s value: Machines").click()
    expect(planner.field("Machines that should run")).to_have_value("6")


def test_typed_times_give_way_to_a_file_only_when_asked_to(planner):
    planner.fill({"Mending one takes": "2", "Time to mend: unit": "days"})
    use(planner, "a.csv", PUMPS, "Keep the times that I typed")
    fleet = planner.request()["fleet"]
    assert fleet["repair"] == {"mean_time": 2, "unit": "day", "repairmen": 1}
    assert fleet["failure"]["sample_size"] > 50
    use(planner, "a.csv", PUMPS)
    repair = planner.request()["fleet"]["repair"]
    assert (repair["mean_time"], repair["unit"]) == (4, "hour")


def test_using_work_orders_again_keeps_a_site_s_prices_pay_and_target(planner):
    planner.upload("Choose work orders", "halls.csv", two_halls())
    planner.fill({"Role of the column Hall": "Kind of machine"})
    planner.button("Plan these kinds as a site").click()
    planner.field("A spare machine costs").last.fill("9000")
    planner.fill({"Pay of a repairman": "40", "I want at least": "99"})
    planner.button("Review it").click()
    planner.button("Plan these kinds as a site").click()
    planner.wait("incomplete")
    assert values_of(planner, "A spare machine costs") == ["", "9000"]
    assert planner.needed() == ["What the target means", "North: price of a spare machine"]


def test_a_list_that_is_loaded_again_keeps_its_unit_and_its_fleets_in_any_order_and_case(planner):
    planner.upload("Choose a parts list", "parts.csv", LIST)
    planner.fill({"Times with no unit are in": "days"})
    planner.button("Use this list").click()
    planner.field("Machines that should run").first.fill("12")
    header, motor, brake = LIST.replace("Cranes", "CRANES").splitlines()
    use(planner, "parts 2.csv", "\n".join([header, brake, motor]), "Use this list")
    site = planner.request()["site"]
    assert site["time_unit"] == "day"
    assert site["fleets"] == [{"name": "Hoists"}, {"name": "CRANES", "machines": 12}]


def test_a_list_leaves_an_edited_example_its_fleets_and_says_what_is_still_made_up(planner):
    planner.open_example("tram-depot")
    planner.field("Machines that should run").first.fill("30")
    planner.upload("choose a file", "mine.csv", (EXAMPLES / "tram-depot-parts.csv").read_text())
    planner.button("Use this list").click()
    assert values_of(planner, "Machines that should run") == ["30", "12", "18"]
    stamp = planner.page.locator("#example")
    expect(stamp).to_contain_text("High-floor trams: machines")
    expect(stamp).not_to_contain_text("Low-floor trams: machines")
    expect(stamp).not_to_contain_text("The list of parts")


def test_hours_that_a_wrong_column_showed_go_when_it_is_corrected(planner):
    """Repairs take 3 hours, at any time. The office opens and closes their orders in its hours."""
    moments, rows = office_moments(), ["Equipment,Reported,Closed,T1,T2"]
    for n, (reported, closed) in enumerate(pairwise(moments)):
        failed = moments[0] + timedelta(hours=33.7 * n)
        rows.append(f"P{n % 9},{reported},{closed},{failed},{failed + timedelta(hours=3)}")
    review = planner.upload("Choose work orders", "office.csv", "\n".join(rows))
    expect(planner.field("The crew worked")).to_have_value("weekdays")
    planner.fill({"Role of the column T1": "Broke down"})
    planner.review("stale")
    planner.refused(422)
    planner.fill({"Role of the column T2": "Mended"})
    expect(review.locator(".headline")).to_contain_text("takes 3 hours to mend")
    expect(planner.field("The crew worked")).to_have_value("always")


def test_a_refused_file_does_not_take_the_place_of_the_one_in_use(planner):
    use(planner, "good.csv", PUMPS)
    planner.upload("choose a file", "empty.csv", "", "stale")
    planner.button("Go back").click()
    planner.button("Review it").click()
    expect(planner.review().locator("h2").first).to_have_text("good.csv")


def test_a_pick_outlives_a_change_of_the_unit_in_which_costs_are_shown(planner):
    planner.open(example())
    planner.unfold("These plans as a table")
    planner.button("Pick 4 repairmen and 8 spares").click()
    planner.fill({"Show what plans cost": "a week"})
    expect(planner.headline).to_contain_text("a week")
    expect(planner.headline).to_contain_text("You picked 4 repairmen and 8 spares")
    row = planner.page.locator("#frontier tr", has_text="Your pick")
    expect(row).to_contain_text("4 repairmen and 8 spares")


def test_a_link_with_no_origins_gets_them_from_what_it_kept_of_its_file(planner):
    """As the second release wrote it, after the machines and the budget were typed."""
    times = {
        "failure": {"mean_time": 20, "unit": "day", "sample_size": 400},
        "repair": {"mean_time": 4, "unit": "hour", "sample_size": 400},
    }
    note = {"code": "machines_assumed", "message": "Six were counted."}
    file = {"name": "a.csv", "summary": "400 of 400 rows", "notes": [note]}
    planner.open(
        {
            "fleet": {"time_unit": "year", "machines": 8, **times},
            "search": {"repairmen": {}, "cold_spares": {}},
            "costs": {"spare_price": 900},
            "constraints": {"confidence": 0.9, "max_cost": 2000},
            "page": {
                "version": 1,
                "wage": 40,
                "target": {"share": 0.98, "meaning": "operating_share"},
                "assumed": {"constraints": {"confidence": 0.9}},
                "file": file | {"fleet": {"machines": 6, **times}},
            },
        }
    )
    assert planner.request()["constraints"]["max_cost"] == 2000 * 365
    expect(planner.notes).to_contain_text("a file of 6 machines, and the plan is for 8.")
    report = planner.report()
    expect(report).to_contain_text("Six were counted.")
    expect(report.locator("h4:has-text('From a.csv') + dl")).to_contain_text("Time to mend4 hours")
    expect(report.locator("h4:has-text('Entered in') + dl")).to_contain_text("Machines8")
    expect(report.locator("h4:has-text('Assumed') + dl")).to_contain_text("must be90%")
