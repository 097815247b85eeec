"""What a site's description is refused or warned for, and the arrays and prices made from it."""

import pytest

from sparewise.core import InvalidInputError
from sparewise.core.site.arrays import arrays_of, check_crews, design_of, full_demand
from sparewise.core.site.notices import advise
from sparewise.core.site.prices import breakdown, investment_of, prices_of
from sparewise.core.site.records import MOST_PARTS, Site, SiteCosts, SiteQuestion
from sparewise.core.validation import pointer, validated
from tests.core.site.helpers import changed
from tests.core.site.sites import WEEKDAYS, mixed_site, plain_site


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("parts/1/fitted/0/fleet", "Tram", 'Did you mean "trams"?'),
        ("parts/1/fitted/0/fleet", "ferries", 'There are "trams", "buses"'),
        ("parts/1/repair/crew", "SHOP", 'Did you mean "shop"?'),
        ("parts/0/fitted/1/fleet", "trams", "twice"),
        ("parts/2/name", "door", "earlier part"),
        ("fleets/1/name", "trams", "earlier fleet"),
        ("fleets/1/min_operating", 6, "only 5"),
        ("parts/1/failure", None, "required"),
        ("parts/1/fitted", [], "never fail"),
        ("parts/1/failure/scv", 0.5, "exponential"),
        ("parts/1/failure/distribution", "lognormal", "exponential"),
        ("parts/0/scrap_probability", 5, "write 0.05"),
        ("parts/0/leadtime", 5, "Did you mean lead_time"),
        ("parts", [{"name": "idle"}] * (MOST_PARTS + 1), "at most 50,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_points_at_the_field(path, value, words):
    with pytest.raises(InvalidInputError) as refusal:
        validated(Site, **changed(mixed_site(), path, value))
    assert pointer(refusal.value.path) == f"/{path}"
    assert words in refusal.value.detail


@pytest.mark.parametrize(
    ("crew", "words"),
    [
        ({"repairmen": 0}, "nobody is ever on duty"),
        ({"repairmen": 1, "shifts": [{"end": "12:00"}]}, "0.5 repairmen"),
        ({"repairmen": 9, "shifts": [{"end": "01:00"}]}, "0.375 present"),
    ],
)
def test_a_crew_that_can_never_clear_its_queue_is_refused(crew, words):
    site = Site(**plain_site(repair=5, outside_demand=0.1) | {"crews": [{"name": "garage"} | crew]})
    with pytest.raises(InvalidInputError, match=words) as refusal:
        check_crews(site, arrays_of(site), design_of(site))
    assert refusal.value.path == ("site", "crews", 0, "repairmen")


def warnings_of(site):
    question = SiteQuestion(site=site)
    notices = advise(question, arrays_of(question.site), design_of(question.site))
    return [(notice.code, notice.message) for notice in notices]


@pytest.mark.parametrize(
    ("path", "value", "code", "words"),
    [
        ("parts/1/lead_time", 9, "no_effect", 'never scrapped: "motor"'),
        ("parts/3/transit_time", 9, "no_effect", 'no repair: "glass"'),
        ("parts/3/lead_time", 0, "no_lead_time", '"glass"'),
        ("parts/3", {"name": "idle"}, "no_effect", '"idle"'),
        ("crews/0/repairmen", 1, "overloaded_crew", '"shop"'),
    ],
)
def test_a_likely_slip_gets_one_warning(path, value, code, words):
    [usual] = warnings_of(mixed_site())
    assert (usual[0], "/storeroom" in usual[1]) == ("single_units_assumed", True)
    [(found, message)] = set(warnings_of(changed(mixed_site(), path, value))) - {usual}
    assert (found, words in message) == (code, True)


def test_units_quantities_and_usage_go_into_the_arrays():
    site = plain_site(machines=10, unit="week", outside_demand=14, swap_time=1) | {
        "time_unit": "day"
    }
    site["parts"][0] |= {"failure": {"mean_time": 48, "unit": "hour"}}
    site["parts"][0]["fitted"][0]["quantity"] = 3
    site["fleets"][0] |= {
        "operating_hours": [{"end": "12:00"}],
        "usage": {"hours": 3, "per": "day"},
    }
    arrays = arrays_of(Site(**site))
    assert full_demand(arrays) == pytest.approx([2 + 10 * 3 * 3 / 48])
    assert (arrays.swap_time[0], arrays.repair_time[0]) == pytest.approx((7, 36))


def test_the_cost_adds_holding_wages_missing_machines_and_backorders():
    site = mixed_site()
    site["fleets"][0]["operating_hours"] = [{"start": "06:00", "end": "18:00"}]
    site["crews"][0]["shifts"] = [
        {"days": WEEKDAYS, "start": "07:00", "end": "15:00"},
        {
            "days": ["fri", "sat"],
            "start": "12:00",
            "end": "18:00",
            "repairmen": 1,
            "pay_factor": 1.5,
        },
    ]
    site = Site(**site)
    prices = prices_of(site, SiteCosts(missing_machine=100, backorder=7), arrays_of(site))
    assert investment_of(prices, design_of(site)) == 900 + 2 * 50 + 20 + 10
    assert breakdown(prices, design_of(site), [0.4, 0.1], 2.0) == pytest.approx(
        {
            "holding": 1_030 * 0.2 / 8_760,
            "wages": 3 * (2 * 40 + 1.5 * 12) / 168,
            "missing_machine": 100 * (0.4 / 2 + 0.1),
            "backorder": 14,
        }
    )
