"""What a search of a site refuses, and what it says has no effect."""

import pytest

from sparewise.core.errors import InvalidInputError
from sparewise.core.site.records import Site
from sparewise.core.site.search import optimize_site
from tests.core.site.sites import plain_site

PRICED = plain_site(price=100)
PAID = PRICED | {"crews": [{"name": "garage", "repairmen": 3, "wage": 1}]}
PART = {"name": "pump", "outside_demand": 2, "repair": {"rate": 1}, "price": 1}
NO_FLEETS = {"parts": [PART]}
OVERLOADED = {
    "crews": [{"name": "shop", "repairmen": 1}],
    "parts": [PART | {"repair": {"rate": 1, "crew": "shop"}}],
}
BUDGET = {"objective": "min_shortage", "constraints": {"max_investment": 500}}


@pytest.mark.parametrize(
    ("site", "options", "path"),
    [
        (plain_site(), {}, "site.parts.0.price"),
        (PRICED, {"search": {"repairmen": True}}, "site.crews.0.wage"),
        (PRICED, {"search": {"spare_machines": True}}, "site.fleets.0.price"),
        (PRICED, {"search": {"spares": False}}, "search"),
        (PRICED, {"objective": "max_availability"}, "constraints.max_investment"),
        (PRICED, {"costs": {"holding_rate": 0}}, "costs.holding_rate"),
        (PAID, {"search": {"repairmen": True}, **BUDGET}, "constraints.max_cost"),
        (NO_FLEETS, {"objective": "max_availability"}, "objective"),
        (NO_FLEETS, {"constraints": {"min_availability": 0.9}}, "constraints.min_availability"),
        (OVERLOADED, {}, "site.crews.0.repairmen"),
    ],
)
def test_a_search_that_cannot_be_answered_is_refused_at_its_cause(site, options, path):
    with pytest.raises(InvalidInputError) as refusal:
        optimize_site(Site(**site), **options)
    assert ".".join(map(str, refusal.value.path)) == path


def test_max_spares_bounds_a_part_with_no_price():
    result = optimize_site(Site(**plain_site(max_spares=6)), objective="min_shortage")
    assert result.best.parts[0].spares == 6


def test_spares_that_cost_nothing_to_own_are_bought_only_as_the_target_needs():
    constraints = {"max_investment": 100, "min_fill_rate": 0.9}
    result = optimize_site(Site(**NO_FLEETS), {"holding_rate": 0}, constraints=constraints)
    assert result.best.parts[0].spares == 5  # P(Poisson(2) < 4) is 0.857, and P(< 5) is 0.947.


def test_what_the_search_cannot_use_is_named():
    site = Site(parts=[PART | {"min_spares": 1}])
    search = {"spares": False, "repairmen": True, "spare_machines": True}
    result = optimize_site(site, {"backorder": 1}, search=search, seed=3)
    messages = " ".join(each.message for each in result.warnings if each.code == "no_effect")
    for field in "min_spares", "search.repairmen", "search.spare_machines", "seed":
        assert field in messages
