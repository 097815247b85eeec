"""What `solve_transient` accepts, refuses and returns."""

import math
import sys

import numpy as np
import pytest

from sparewise.core.errors import InvalidInputError, WorkLimitError
from sparewise.core.fleet import transient
from sparewise.core.fleet.model.chain import chain_of
from sparewise.core.fleet.model.fleet import Fleet
from tests.core.fleet.transient.references import solve
from tests.fleets import plain
from tests.oracle import Oracle

FLEET = plain(4, 0.2, spares={"cold": 2}, min_operating=3)


def codes(result):
    return [warning.code for warning in result.warnings]


def test_times_keep_their_order_and_repeats():
    points = solve(FLEET, [5, 0, 2.5, 5, -0.0]).points
    assert [repr(point.time) for point in points] == ["5.0", "0.0", "2.5", "5.0", "0.0"]
    assert [points[i] for i in (1, 2, 0)] == solve(FLEET, [0, 2.5, 5]).points
    assert points[0] == points[3]


@pytest.mark.parametrize(("start", "up", "operating"), [(0, 1, 4), (3, 1, 3), (4, 0, 2), (6, 0, 0)])
def test_time_zero_is_the_initial_state(start, up, operating):
    [point] = solve(FLEET, [0], start, states=True).points
    assert point.model_dump() == {
        "time": 0,
        "availability": up,
        "unavailability": 1 - up,
        "reliability": up,
        "unreliability": 1 - up,
        "interval_availability": up,
        "mean_failed": start,
        "mean_operating": operating,
        "repair_busy_probability": start > 0,
        "state_probabilities": [n == start for n in range(7)],
    }


def test_state_probabilities_are_left_out_unless_asked_for():
    assert "state_probabilities" not in solve(FLEET, [1]).model_dump_json()


@pytest.mark.parametrize("start", range(4))
def test_mttf_counts_from_the_initial_state(start):
    result, exact = solve(FLEET, [1], start), float(Oracle(FLEET).mttf(start))
    assert (result.mttf, result.log10_mttf) == pytest.approx((exact, math.log10(exact)))
    assert result.warnings == []


def test_a_fleet_that_starts_down_has_already_failed():
    result = solve(FLEET, [100], 4)
    assert (result.mttf, result.log10_mttf, codes(result)) == (0, None, ["undefined"])
    assert (result.points[0].reliability, result.points[0].unreliability) == (0, 1)
    assert result.points[0].availability > 0.5


def test_times_are_in_the_fleets_unit():
    fleet = plain(1, 0.5, 0, time_unit="day", failure={"unit": "hour"})
    result = solve(fleet, [0.25])
    assert result.time_unit == "day"
    assert result.points[0].reliability == pytest.approx(math.exp(-3))


def test_warnings():
    result = solve(plain(failure={"scv": 0.5}), [1])
    assert codes(result) == ["assumed_exponential", "all_machines_required"]
    assert result.points == solve(plain(), [1]).points


@pytest.mark.parametrize("time", [-1, math.nan, math.inf, 1e101, 10**400, True, "1", None])
def test_a_bad_time_is_named(time):
    with pytest.raises(InvalidInputError, match="from 0 to 1e") as refusal:
        solve(FLEET, [1, time])
    assert refusal.value.path == ("times", 1)
    assert repr(time) in refusal.value.detail


@pytest.mark.parametrize("start", [-1, 7, 1.5, math.nan, True, "1"])
def test_a_bad_initial_state_is_named(start):
    with pytest.raises(InvalidInputError, match="from 0 to 6") as refusal:
        solve(FLEET, [1], start)
    assert refusal.value.path == ("initial_failed",)


def test_a_fleet_that_halts_has_fewer_initial_states():
    with pytest.raises(InvalidInputError, match="from 0 to 4"):
        solve(FLEET | {"halts_when_down": True}, [1], 5)


def test_numpy_numbers_are_numbers():
    assert solve(FLEET, np.arange(3), np.int32(2)) == solve(FLEET, [0, 1.0, 2], 2.0)


@pytest.mark.parametrize(("count", "words"), [(0, "at least one"), (100_001, "limit of 100,000")])
def test_the_number_of_times_is_limited(count, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        solve(FLEET, [1] * count)
    assert refusal.value.path == ("times",)


def test_the_most_times():
    points = solve(plain(1, 1.0), np.linspace(0, 50, transient.MOST_TIMES)).points
    times, reliability = np.array([(point.time, point.reliability) for point in points]).T
    np.testing.assert_allclose(reliability, np.exp(-times), rtol=1e-6)


def test_the_number_of_state_probabilities_is_limited():
    with pytest.raises(WorkLimitError, match="at most 100 times") as refusal:
        solve(plain(99_999), range(101), states=True)
    assert refusal.value.path == ("include_state_probabilities",)


def test_warm_up_compiles_all_that_a_question_needs():
    def signatures():
        return {
            value: len(value.signatures)
            for name, module in list(sys.modules.items())
            if name.startswith(transient.__name__)
            for value in vars(module).values()
            if hasattr(value, "py_func") and value.__module__ == name
        }

    transient.warm_up()
    before = signatures()
    solve(FLEET | {"common_cause": {"rate": 1, "effect": "system"}}, [0, 3], 1, states=True)
    transient.unreliability_at(chain_of(Fleet(**FLEET).canonical()), 3)
    assert signatures() == before
    assert max(before.values()) == 1
