"""Plans for rates that are only estimates, and plans with no repair."""

import math

import pytest
from scipy import optimize, stats

from sparewise.core.errors import InvalidInputError
from tests.core.fleet.search.searches import between, codes, fitted, one, pair, run, wages
from tests.fleets import WEEKDAYS, plain
from tests.oracle import Oracle

COSTS = {"cold_spare_owned": 7} | wages(45)
BOX = between(repairmen=(1, 5), cold_spares=(0, 12))
OPEN = {"repairmen": {}, "cold_spares": {}}
KNOWN = plain(20, 1 / 400, 1, 1 / 11)


def estimated(fleet, failures, repairs):
    failure, repair = {"sample_size": failures}, {"sample_size": repairs}
    return fleet | {"failure": fleet["failure"] | failure, "repair": fleet["repair"] | repair}


def assurance_by_hand(design, failures, repairs):
    """A plain fleet's availability depends only on the ratio of its rates, which is F."""

    def excess(ratio):
        fleet = fitted(plain(20, ratio / 400, 1, 1 / 11), *design)
        return float(Oracle(fleet).measures()["availability"]) - 0.98

    return stats.f(2 * failures, 2 * repairs).cdf(optimize.brentq(excess, 0.1, 9, xtol=1e-4))


@pytest.mark.parametrize("search", [BOX, OPEN])
def test_confidence_buys_the_cheapest_design_that_has_it(search):
    constraints = {"min_availability": 0.98, "confidence": 0.8}
    scenario = one(estimated(KNOWN, 8, 6), search, COSTS, constraints=constraints)
    assert pair(scenario.best) == (2, 5)
    assert scenario.best.assurance == pytest.approx(0.853707256445, abs=1e-3)
    assert codes(scenario) == []
    assert [p.feasible for p in scenario.frontier] == [
        (p.assurance or 0) >= 0.8 for p in scenario.frontier
    ]


def test_with_a_week():
    shifts = [{"days": WEEKDAYS, "start": "07:00", "end": "15:00"}]
    fleet = estimated(plain(20, 1 / 400, 1, 1 / 11, repair={"shifts": shifts}), 60, 58)
    best = one(fleet, OPEN, COSTS, constraints={"min_availability": 0.98, "confidence": 0.8}).best
    assert (pair(best), best.assurance) == ((5, 9), pytest.approx(0.895097437352, abs=1e-3))


def test_with_no_confidence_the_winner_is_as_before_and_the_price_of_more_is_given():
    constraints = {"min_availability": 0.98}
    scenario = one(estimated(KNOWN, 8, 6), OPEN, COSTS, constraints=constraints)
    before = one(KNOWN, OPEN, COSTS, constraints=constraints)
    assert scenario.best.model_copy(update={"assurance": None}) == before.best
    assert pair(scenario.best_at_known_rates) == pair(before.best)
    assert scenario.best.assurance == pytest.approx(
        assurance_by_hand(pair(before.best), 8, 6), abs=1e-3
    )
    assert codes(scenario) == ["low_assurance"]
    assert [level.confidence for level in scenario.confidence_levels] == [0.5, 0.8, 0.9, 0.95, 0.99]
    for confidence, design in (vars(level).values() for level in scenario.confidence_levels):
        asked = constraints | {"confidence": confidence}
        assert pair(design) == pair(
            one(estimated(KNOWN, 8, 6), OPEN, COSTS, constraints=asked).best
        )
    assert (before.best.assurance, before.confidence_levels) == (None, None)


def test_a_design_that_lacks_only_assurance_is_the_closest():
    constraints = {"min_availability": 0.98, "confidence": 0.95}
    result = run(
        estimated(KNOWN, 8, 6),
        between(repairmen=(2, 2), cold_spares=(0, 5)),
        COSTS,
        constraints=constraints,
    )
    closest = result.scenarios[0].closest
    assert (pair(closest), round(closest.assurance, 2)) == ((2, 5), 0.85)
    [missed] = result.warnings[0].values["missed"]
    assert (missed["constraint"], missed["target"]) == ("confidence", 0.95)
    assert 0.85 <= missed["reached"] < 0.86


def test_confidence_with_known_rates_has_no_effect():
    result = run(KNOWN, BOX, COSTS, constraints={"min_availability": 0.98, "confidence": 0.9})
    assert codes(result) == ["no_effect"]


def test_max_cost_is_judged_at_the_stated_rates():
    fleet, costs = estimated(KNOWN, 2, 2), {"per_repair": 100}
    assert one(
        fleet, {}, costs, constraints={"max_cost": 5, "confidence": 0.99}
    ).best.assurance == pytest.approx(1)


class TestLastTimeBuy:
    def buy(self, failure, **constraints):
        fleet = {
            "machines": 5,
            "failure": {"mean_time": 180_000} | failure,
            "repair": {"repairmen": 0},
        }
        constraints |= {"mission": {"time": 87_600, "min_reliability": 0.95}}
        return one(fleet, {"cold_spares": {}}, {"cold_spare_owned": 1}, constraints=constraints)

    def test_the_stock_covers_a_poisson_number_of_failures(self):
        scenario, failures = self.buy({}), stats.poisson(5 * 87_600 / 180_000)
        assert scenario.best.cold_spares == failures.ppf(0.95)
        assert scenario.best.mission_reliability == pytest.approx(failures.cdf(5), rel=1e-7)
        assert codes(scenario) == []
        stocks = [point.cold_spares for point in scenario.frontier]
        assert min(stocks) < 5 < max(stocks)
        reliabilities = [point.mission_reliability for point in scenario.frontier]
        assert reliabilities == pytest.approx(failures.cdf(stocks), rel=1e-7)

    def test_one_failure_seen(self):
        best = self.buy({"sample_size": 1}, confidence=0.9).best
        most_failures = stats.gamma(10 + 1).ppf(0.05)
        expected = 1 - math.exp(-most_failures / (5 * 87_600 / 180_000))
        assert (best.cold_spares, best.assurance) == (10, pytest.approx(expected, abs=1e-3))

    def test_searching_repairmen_needs_a_repair_time(self):
        fleet = {"machines": 5, "failure": {"rate": 1}, "repair": {"repairmen": 0}}
        with pytest.raises(InvalidInputError) as refusal:
            run(fleet, between(repairmen=(0, 1)))
        assert refusal.value.path == ("fleet", "repair")


CERTAIN = [
    {"min_availability": 1},
    {"min_operating_share": 1},
    {"min_fill_rate": 1},
    {"mission": {"time": 10, "min_reliability": 1}},
]


@pytest.mark.parametrize("search", [between(cold_spares=(398, 400)), OPEN])
@pytest.mark.parametrize("constraints", CERTAIN)
def test_a_target_of_exactly_one_is_not_met_by_underflow(constraints, search):
    result = run(plain(10, 0.01), search, COSTS, constraints=constraints)
    assert result.scenarios[0].best is None
    assert codes(result)[0] == "infeasible"
    assert list(result.warnings[0].values) == ["certain"]


@pytest.mark.parametrize("constraints", CERTAIN)
def test_a_fleet_that_cannot_go_down_does_meet_it(constraints):
    """No failure joins while both repairmen are busy, so at most two units are ever failed."""
    fleet = plain(10, 0.01, 2, impatience={"join_probability": 0})
    assert one(fleet, {"cold_spares": {}}, COSTS, constraints=constraints).best.cold_spares == 2
