import pytest

from sparewise.core.chain import build_chain
from sparewise.core.costs import Costs
from sparewise.core.diffusion import approximate, range_warnings, solve_diffusion
from sparewise.core.errors import InvalidInputError
from sparewise.core.fleet import Fleet
from sparewise.core.rules import Design, rules_of
from tests.fleets import plain

METHODS = ["refined", "reflecting", "shifted"]


def depot(machines=10, failure_rate=0.15, repairmen=2, **blocks):
    blocks["failure"] = {"scv": 0.5} | blocks.get("failure", {})
    return Fleet(**plain(machines, failure_rate, repairmen, **{"spares": {"cold": 3}} | blocks))


def warnings_of(fleet, method="refined"):
    return {each.code: each.message for each in solve_diffusion(fleet, method=method).warnings}


def test_the_default_is_refined_with_only_what_was_asked_for():
    result = solve_diffusion(depot()).model_dump()
    assert result.keys() == {"time_unit", "warnings", "method", "measures"}
    assert (result["method"], result["warnings"]) == ("refined", [])
    assert "mttf" not in result["measures"]


@pytest.mark.parametrize("method", METHODS)
def test_prices_apply_to_the_approximate_distribution(method):
    costs = Costs(failed_unit=10, cold_spare_owned=2)
    result = solve_diffusion(depot(), costs, method=method, include_state_probabilities=True)
    failed = sum(n * p for n, p in enumerate(result.state_probabilities))
    assert result.cost == pytest.approx(10 * failed + 6)


@pytest.mark.parametrize("method", METHODS)
def test_blocks_may_have_their_own_units(method):
    in_days = depot(failure_rate=0.15 * 24, failure={"unit": "day"})
    failed = solve_diffusion(in_days, method=method).measures.mean_failed
    assert failed == pytest.approx(solve_diffusion(depot(), method=method).measures.mean_failed)


@pytest.mark.parametrize("method", METHODS)
def test_a_design_comes_from_the_chain(method):
    fleet = depot().canonical()
    chain = build_chain(rules_of(fleet), Design(repairmen=50, warm_spares=0, cold_spares=7))
    redesigned = depot(repairmen=50, spares={"cold": 7})
    result = solve_diffusion(redesigned, method=method, include_state_probabilities=True)
    assert approximate(chain, fleet, method).tolist() == result.state_probabilities
    assert range_warnings(chain, fleet, method) == result.warnings != []


def test_an_unknown_method_is_refused():
    with pytest.raises(InvalidInputError, match=r"'exact'.*refined, reflecting, shifted"):
        solve_diffusion(depot(), method="exact")


@pytest.mark.parametrize(
    ("fleet", "named"),
    [
        (depot(2000, 0.0005), "machines is 2000 (measured from 2 to 500)"),
        (depot(repairmen=0), "repair.repairmen is 0"),
        (depot(spares={"cold": 12345}), "spares is 12345"),
        (depot(failure_rate=0.4), "load on the crew is 2"),
        (depot(failure={"scv": 0}), "failure.scv is 0"),
        (depot(repair={"scv": 9}), "repair.scv is 9"),
        (depot(failure={"short_rate": 0.45}), "while short over the usual one is 3"),
        (depot(failure={"warm_rate": 0.3}, spares={"warm": 1}), "warm_rate over the failure"),
        (depot(repair={"busy_rate": 0.5}), "busy or short rate over the usual one is 0.5"),
        (depot(repair={"extra": [{"rate": 4}]}), "extra repairman's rate"),
        (depot(repair={"extra": [{"rate": 1}] * 4}), "extra repairmen is 4"),
        (depot(impatience={"short_join_probability": 0.1}), "join_probability is 0.1"),
        (depot(impatience={"renege_rate": 2}), "renege_rate"),
        (depot(spares={"cold": 2, "switch_failure_probability": 0.9}), "switch_failure"),
        (depot(common_cause={"rate": 1}), "common_cause.rate"),
        (depot(common_cause={"rate": 0.1, "effect": "system"}), "common_cause.rate"),
    ],
)
def test_warns_of_what_is_outside_the_measured_range(fleet, named):
    message = warnings_of(fleet)["outside_measured_range"]
    assert named in message
    assert message.count("(measured from") == 1


def test_an_exact_answer_needs_no_caution():
    assert warnings_of(depot(5000, 1e-6, failure={"scv": 1})) == {}


def test_warns_that_shocks_renew_units_only_where_age_matters():
    shocks = {"common_cause": {"rate": 0.1}, "repair": {"scv": 2}}
    assert warnings_of(depot(**shocks)).keys() == {"rough_approximation"}
    assert warnings_of(depot(failure={"scv": 1}, **shocks)) == {}


def test_warns_of_outages_too_rare_to_have_been_measured():
    assert warnings_of(depot(spares={"cold": 40})).keys() == {"rare_outages"}


def test_the_published_methods_are_called_rough_and_do_use_the_last_short_rate():
    fleet = depot(failure={"short_rate": 0.2}, halts_when_down=True)
    assert warnings_of(fleet).keys() == {"no_effect"}
    assert warnings_of(fleet, "shifted").keys() == {"rough_approximation"}
    without = solve_diffusion(depot(halts_when_down=True), method="shifted").measures
    assert solve_diffusion(fleet, method="shifted").measures.mean_failed > without.mean_failed
