import pytest
from scipy import stats

from sparewise.core.errors import InvalidInputError
from sparewise.core.fleet.diffusion import approximate, is_trusted, range_warnings, solve_diffusion
from sparewise.core.fleet.model.chain import build_chain, chain_of
from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.model.rules import Design, rules_of
from sparewise.core.fleet.simulation import simulate
from tests.fleets import plain

METHODS = ["refined", "reflecting", "shifted"]
LONG_TAILED = {"scv": 2.7, "distribution": "lognormal"}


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


@pytest.mark.parametrize(
    ("machines", "rate", "life", "cold", "rough"),
    [
        (3, 0.15, {"scv": 4}, 1, True),
        (2, 0.3, {"scv": 0.1}, 1, True),
        (10, 0.05, {"scv": 4}, 5, True),
        (100, 0.006, {"scv": 4}, 2, True),
        (4, 0.2, {"scv": 0.1}, 0, True),
        (8, 0.07, {"scv": 2}, 0, False),
        (30, 0.02, {"scv": 0.1}, 2, False),
        (50, 0.012, {"scv": 2, "distribution": "weibull"}, 2, False),
        (10, 0.06, {"scv": 4, "distribution": "lognormal"}, 2, False),
        (2, 0.3, {"scv": 1}, 1, False),
    ],
)
def test_warns_where_failures_do_not_see_the_time_averages(machines, rate, life, cold, rough):
    fleet = depot(machines, rate, 1, failure=life, repair={"scv": 0.1}, spares={"cold": cold})
    truth, answer = simulate(fleet, precision=0.005).measures, solve_diffusion(fleet).measures
    names = "fill_rate", "wait_probability"
    error = max(abs(getattr(answer, name) - getattr(truth, name)) for name in names)
    message = warnings_of(fleet).get("rough_fill_rate", "")
    assert (error > 0.05) == rough
    assert all(word in message for word in (*names, "simulation")) == rough


@pytest.mark.parametrize(
    ("life_scv", "min_operating", "rough"), [(4, 4, True), (4, 6, False), (1, 4, False)]
)
def test_warns_where_deep_shortages_come_out_too_rare(life_scv, min_operating, rough):
    blocks = {"failure": {"scv": life_scv}, "repair": {"scv": 4}, "spares": {"cold": 2}}
    fleet = depot(6, 0.075, 1, min_operating=min_operating, **blocks)
    truth, answer = simulate(fleet, precision=0.01).measures, solve_diffusion(fleet).measures
    assert (truth.unavailability > 2 * answer.unavailability) == rough
    assert ("rough_approximation" in warnings_of(fleet)) == rough


def test_warns_of_outages_too_rare_to_have_been_measured():
    assert warnings_of(depot(spares={"cold": 40})).keys() == {"rare_outages"}


def test_the_published_methods_are_called_rough_and_do_use_the_last_short_rate():
    fleet = depot(failure={"short_rate": 0.2}, halts_when_down=True)
    assert warnings_of(fleet).keys() == {"no_effect"}
    assert warnings_of(fleet, "shifted").keys() == {"rough_approximation"}
    without = solve_diffusion(depot(halts_when_down=True), method="shifted").measures
    assert solve_diffusion(fleet, method="shifted").measures.mean_failed > without.mean_failed


@pytest.mark.parametrize(
    "fleet",
    [
        plain(6, 0.073, spares={"cold": 3}, failure={"scv": 0}, repair={"scv": 0.5}),
        plain(10, 0.12, 2, spares={"cold": 4}, failure={"scv": 0.15}, repair={"scv": 0}),
        plain(3, 0.18, spares={"cold": 11}, failure={"scv": 0.15}, repair=LONG_TAILED),
        plain(9, 0.04, spares={"warm": 12}, failure={"scv": 3.5, "warm_rate": 0.02}),
        plain(10, 0.04, spares={"warm": 9}, failure={"scv": 12, "warm_rate": 0.01}),
    ],
    ids=["fixed lives", "fixed repairs", "few that wear out", "early failures", "erratic"],
)
def test_a_fleet_that_is_far_off_is_called_rough_and_not_trusted(fleet):
    fleet = Fleet(**fleet).canonical()
    truth, answer = simulate(fleet).measures, solve_diffusion(fleet).measures
    factor = answer.unavailability / truth.unavailability
    assert not 2 / 3 < factor < 3 / 2 or abs(answer.mean_failed / truth.mean_failed - 1) > 0.05
    assert "rough_approximation" in warnings_of(fleet)
    assert not is_trusted(chain_of(fleet), fleet)


def test_trust_depends_on_the_hours_and_on_whether_the_fill_rate_matters():
    few, by_day = depot(3).canonical(), depot(operating_hours=[{"end": "12:00"}]).canonical()
    assert is_trusted(chain_of(few), few)
    assert not is_trusted(chain_of(few), few, for_fill_rate=True)
    assert not is_trusted(chain_of(by_day), by_day)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("blocks", "path"),
    [
        ({"operating_hours": [{"end": "12:00"}]}, ("operating_hours",)),
        ({"repair": {"shifts": [{"end": "12:00"}]}}, ("repair", "shifts")),
    ],
)
def test_a_week_is_refused_by_name(blocks, path, method):
    with pytest.raises(InvalidInputError, match=rf"{path[-1]} is set.*/simulate") as refusal:
        solve_diffusion(depot(**blocks), method=method)
    assert refusal.value.path == ("fleet", *path)


def test_sample_sizes_give_the_limits_of_the_f_distribution():
    # One machine is down for a share of time that depends on the ratio of the means alone.
    failure, repair = {"scv": 0.5, "sample_size": 5}, {"scv": 2, "sample_size": 30}
    found = solve_diffusion(Fleet(**plain(1, 0.1, failure=failure, repair=repair))).intervals
    odds = 0.1 * stats.f(20, 30).ppf([0.025, 0.975])
    limits = found.unavailability.low, found.unavailability.high
    assert limits == pytest.approx(odds / (1 + odds), rel=0.01)
