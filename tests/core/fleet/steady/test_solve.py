"""The long run, against printed values, closed forms and a slow high-precision solution."""

import math

import numpy as np
import pytest
from mpmath import mp, mpf
from scipy import stats

from sparewise.core.errors import InvalidInputError
from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.steady.solve import solve_steady
from tests.fleets import plain, random_fleet
from tests.oracle import Oracle


def solve(fleet, costs=None):
    return solve_steady(Fleet(**fleet), costs and Costs(**costs), include_state_probabilities=True)


def close(expected, rel=1e-9):
    if isinstance(expected, list):
        return [close(each, rel) for each in expected]
    return None if expected is None else pytest.approx(float(expected), rel=rel, abs=1e-300)


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("repairmen", "printed"),
    [
        (1, [4.998, 12.004, 11.0044, 2.4018, 2.2018]),
        (2, [8.8161, 4.3677, 2.6045, 0.4954, 0.2954]),
        (4, [9.95, 2.1001, 0.1102, 0.2111, 0.0111]),
    ],
)
def test_tahas_machine_shop(repairmen, printed):
    """Taha, Operations Research: An Introduction, 10th edition, example 18.6-8."""
    m = solve(plain(22, 0.5, repairmen, 5)).measures
    found = [m.throughput, m.mean_failed, m.mean_waiting, m.mean_turnaround, m.mean_wait]
    assert found == pytest.approx(printed, abs=1e-4)


@pytest.mark.parametrize(("edgy", "decades"), [(False, 1), (False, 6), (True, 1)])
@pytest.mark.parametrize("seed", range(60))
def test_every_measure_matches_the_oracle(seed, edgy, decades):
    fleet = random_fleet(seed, edgy, decades)
    result, oracle = solve(fleet), Oracle(fleet)
    # The oracle subtracts, so what should be 0 can come out as dust at its own precision.
    expected = [mp.chop(p, 1e-110) for p in oracle.steady()]
    assert result.state_probabilities == close(expected)
    measures = {name: close(value) for name, value in oracle.measures().items()}
    assert result.measures.model_dump() == measures


@pytest.mark.parametrize("seed", range(100))
def test_probabilities_sum_to_one_and_flows_balance(seed):
    fleet = random_fleet(1_000 + seed, decades=2)
    fleet["machines"] += 40
    result, oracle = solve(fleet), Oracle(fleet)
    p, m = result.state_probabilities, result.measures
    assert math.fsum(p) == pytest.approx(1, abs=1e-14)
    assert m.availability + m.unavailability == pytest.approx(1, abs=1e-14)
    inflow, outflow = np.zeros(len(p)), np.zeros(len(p))
    for n in oracle.states:
        for to, rate in oracle.moves(n):
            inflow[to] += p[n] * float(rate)
            outflow[n] += p[n] * float(rate)
    assert inflow == pytest.approx(outflow, rel=1e-11, abs=1e-290)
    assert m.mean_turnaround * (m.throughput + m.renege_rate) == close(m.mean_failed)


@pytest.mark.parametrize("seed", range(20))
def test_every_price_multiplies_its_quantity(seed):
    fleet = random_fleet(seed)
    oracle, m = Oracle(fleet), Oracle(fleet).measures()
    quantities = {
        "operating_machine": m["mean_operating"],
        "full_fleet_machine": fleet["machines"] * (1 - m["short_probability"]),
        "failed_unit": m["mean_failed"],
        "missing_machine": m["mean_shortage"],
        "downtime": m["unavailability"],
        "warm_spare_on_shelf": m["mean_warm_spares"],
        "cold_spare_on_shelf": m["mean_cold_spares"],
        "warm_spare_owned": oracle.stock.get("warm", 0),
        "cold_spare_owned": oracle.stock.get("cold", 0),
        "idle_repairman": m["mean_idle_repairmen"],
        "busy_repairman": m["mean_busy_repairmen"],
        "per_repair": m["throughput"],
        "per_switch_failure": m["switch_failure_rate"],
        "per_balk": m["balk_rate"],
        "per_renege": m["renege_rate"],
    }
    prices = {name: 3.0 * place - 4 for place, name in enumerate(quantities)}
    amounts = {name: prices[name] * quantity for name, quantity in quantities.items()}
    if busy := m["extra_busy_probabilities"]:
        prices["busy_extra_repairmen"] = [7, 11, 13][: len(busy)]
        amounts["busy_extra_repairmen"] = mp.fdot(prices["busy_extra_repairmen"], busy)
    result = solve(fleet, prices)
    assert result.cost_breakdown == {name: close(amount) for name, amount in amounts.items()}
    assert result.cost == close(sum(amounts.values()))


def test_prices_must_match_the_extra_repairmen():
    with pytest.raises(InvalidInputError, match="2 prices") as refusal:
        solve(plain(repair={"extra": [{"rate": 1}]}), {"busy_extra_repairmen": [1, 2]})
    assert refusal.value.path == ("costs", "busy_extra_repairmen")


def test_mttf_of_a_very_reliable_fleet():
    """Climbing from n to n + 1 takes (1 + r + ... + r^n) / rate, with r = 1e6."""
    climbs = [sum(10 ** (6 * k) for k in range(n + 1)) * 10**6 for n in range(5)]
    measures = solve(plain(1, 1e-6, spares={"cold": 4})).measures
    assert measures.mttf == close(sum(climbs), 1e-13)
    assert measures.unavailability == close(0.999999e-30, 1e-13)


def test_mttf_past_a_double_is_given_by_its_logarithm():
    result = solve(plain(1, 1e-3, spares={"cold": 999}))
    assert result.measures.mttf is None
    assert result.measures.log10_mttf == close(3_000 - 2 * math.log10(0.999), 1e-13)
    assert result.measures.mean_down_time == close(1)
    assert "too_large" in codes(result)


def test_a_million_independent_machines_are_binomial():
    machines = 1_000_000
    result = solve(plain(machines, 0.25, machines) | {"min_operating": 790_000})
    p, failed = np.array(result.state_probabilities), stats.binom(machines, 0.2)
    states = np.flatnonzero(p > 1e-300)
    assert len(states) > 29_000
    assert p[states] == pytest.approx(failed.pmf(states), rel=1e-8, abs=0)
    assert result.measures.unavailability == close(failed.sf(210_000), 1e-8)
    assert result.measures.failed_variance == close(160_000, 1e-8)


def test_a_large_fleet_with_every_feature_balances_its_cuts():
    """Too large for the oracle's matrix, so its moves are balanced across each cut instead."""
    fleet = plain(
        400,
        0.02,
        9,
        min_operating=380,
        failure={"warm_rate": 0.005, "rates_by_shortage": [0.021, 0.025, 0.03]},
        repair={"busy_rate": 1.1, "extra": [{"rate": 0.7, "from_failed": 30, "renege_rate": 0.01}]},
        spares={"warm": 20, "cold": 60, "switch_failure_probability": 0.1},
        impatience={"join_probability": 0.95, "renege_rate": 0.002},
        common_cause={"rate": 1e-40, "effect": "system"},
    )
    oracle, weights = Oracle(fleet), [mpf(1)]
    crossing = [mpf(0)] * oracle.top
    for n in range(oracle.top):
        for to, rate in oracle.moves(n):
            for cut in range(n, to):
                crossing[cut] += weights[n] * rate
        weights.append(crossing[n] / dict(oracle.moves(n + 1))[n])
    total = sum(weights)
    assert solve(fleet).state_probabilities == close([weight / total for weight in weights])


@pytest.mark.parametrize("rate", [1e-100, 1e100])
def test_rates_at_the_ends_of_their_range(rate):
    """One machine and one repairman: the odds of being down are the ratio of the rates."""
    measures = solve(plain(1, rate, 1, 1 / rate)).measures
    assert measures.unavailability == close(1 / (1 + mpf(rate) ** -2))
    assert measures.availability == close(1 / (1 + mpf(rate) ** 2))
    assert measures.mttf == close(1 / rate)


def test_with_no_crew_everything_fails_and_what_is_undefined_says_so():
    result = solve(plain(3, 0.5, 0, spares={"cold": 1}))
    assert result.state_probabilities == [0, 0, 0, 0, 1]
    assert result.measures.mttf == close(2 / 1.5)
    nulls = [name for name, value in result.measures if value is None]
    assert "mean_wait" in nulls
    explained = [name for w in result.warnings for name in w.values.get("measures", ())]
    assert sorted(explained) == sorted(nulls)
    assert {warning.severity for warning in result.warnings} == {"note"}


def test_units_are_converted():
    in_days = plain(4, 1 / 90, 1, 4, time_unit="day", common_cause={"rate": 2 / 365})
    mixed = in_days | {
        "failure": {"mean_time": 90},
        "repair": {"repairmen": 1, "mean_time": 6, "unit": "hour"},
        "common_cause": {"rate": 2, "unit": "year"},
    }
    expected = Oracle(in_days).measures()
    assert solve(mixed).measures.model_dump() == {name: close(v) for name, v in expected.items()}


class TestThePapersSpecialCases:
    """Each paper reduces its model to a classic one by turning features off."""

    @staticmethod
    def classic(machines, spares, rate, warm_rate, repairmen, top=None):
        """The product form of the M/M/R machine repair model with warm spares."""
        weights = [1.0]
        for n in range(top or machines + spares):
            failures = min(machines, machines + spares - n) * rate + max(spares - n, 0) * warm_rate
            weights.append(weights[-1] * failures / min(n + 1, repairmen))
        return close([weight / sum(weights) for weight in weights])

    def test_1997_and_2002_with_no_change_of_pace(self):
        fleet = plain(8, 0.2, 2, min_operating=4, halts_when_down=True, spares={"warm": 3})
        fleet["failure"] |= {"warm_rate": 0.1, "short_rate": 0.2}
        fleet["repair"] |= {"busy_rate": 1, "extra": [{"rate": 1, "from_failed": 3}]}
        assert solve(fleet).state_probabilities == self.classic(8, 3, 0.2, 0.1, 3, top=8)

    def test_2004_with_spares_that_do_not_fail(self):
        fleet = plain(6, 0.1, 1, spares={"warm": 2, "cold": 1})
        fleet["failure"] |= {"warm_rate": 0, "rates_by_shortage": [0.1, 0.1]}
        assert solve(fleet).state_probabilities == self.classic(6, 3, 0.1, 0, 1)

    def test_2013_with_nobody_impatient(self):
        impatience = {"join_probability": 1, "renege_rate": 0}
        fleet = plain(7, 0.3, 2, spares={"warm": 2, "use_first": "cold"}, impatience=impatience)
        fleet["failure"]["warm_rate"] = 0.15
        assert solve(fleet).state_probabilities == self.classic(7, 2, 0.3, 0.15, 2)

    def test_2017_with_perfect_switching_and_hot_spares(self):
        spares = {"warm": 4, "switch_failure_probability": 0}
        fleet = plain(5, 0.3, 3, spares=spares, common_cause={"rate": 0})
        fleet["failure"]["warm_rate"] = 0.3
        assert solve(fleet).state_probabilities == self.classic(9, 0, 0.3, 0, 3)


@pytest.mark.parametrize(
    ("fleet", "code", "path"),
    [
        (plain(5, 90, 1, 6, min_operating=3), "slow_repair", "fleet.repair"),
        (plain(), "all_machines_required", "fleet.min_operating"),
        (plain(1, failure={"scv": 2}), "assumed_exponential", None),
        (plain(1, repair={"distribution": "lognormal"}), "assumed_exponential", None),
        (plain(1, failure={"warm_rate": 0.1}), "no_effect", "fleet.failure.warm_rate"),
        (plain(1, repair={"extra": [{"rate": 1}]}), "no_effect", "fleet.repair.extra.0"),
        (
            plain(1, spares={"switch_failure_probability": 0.1}),
            "no_effect",
            "fleet.spares.switch_failure_probability",
        ),
        (plain(1, impatience={"renege_rate": 1}), "no_effect", "fleet.impatience"),
    ],
)
def test_likely_slips_get_a_warning(fleet, code, path):
    [warning] = solve(fleet).warnings
    assert (warning.code, warning.path) == (code, path)


def test_a_sensible_fleet_gets_no_warning():
    assert solve(plain(spares={"cold": 2}), {"cold_spare_owned": 1}).warnings == []


def test_outages_are_counted_where_their_probability_is_too_small_for_a_double():
    # Down with probability (1e-90)^4, and each outage ends at the rate of repair.
    measures = solve(plain(1, 1e9, 1, 1e99, spares={"cold": 3})).measures
    assert measures.unavailability == 0
    assert measures.outage_frequency == close(1e-261)
