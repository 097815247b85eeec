"""The work limit, the cost of a long horizon, and stopping."""

import re
from itertools import count

import numpy as np
import pytest

from sparewise.core.errors import StoppedError, WorkLimitError
from sparewise.core.fleet.model.chain import chain_of
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.steady.solve import solve_steady
from sparewise.core.fleet.transient import unreliability_at, work_limit
from sparewise.core.fleet.transient.integration import integrate
from sparewise.core.fleet.transient.stepping import System
from sparewise.core.plans import stop_when
from tests.core.fleet.transient.references import solve
from tests.fleets import plain

QUEUE = plain(1, 1.0, spares={"cold": 50_000})
SHOCKED = plain(20_000, 0.1, 3_000, common_cause={"rate": 1e-3, "effect": "system"})
AVALANCHE = plain(50_000, 1e-6, spares={"cold": 2}, failure={"short_rate": 1.0}, min_operating=5)


def chain(fleet):
    return chain_of(Fleet(**fleet).canonical())


def named_horizon(refusal):
    assert refusal.value.path == ("times",)
    assert f"work limit of {work_limit.WORK_LIMIT:,}" in refusal.value.detail
    return float(re.search(r"A horizon of (\S+) would fit", refusal.value.detail)[1])


@pytest.mark.parametrize("fleet", [QUEUE, SHOCKED, AVALANCHE])
def test_a_refusal_names_a_horizon_that_fits_and_is_near_the_most(fleet, monkeypatch):
    monkeypatch.setattr(work_limit, "WORK_LIMIT", 20_000_000)
    # What the opening saves depends on the times. Only beside so low a limit is that much.
    monkeypatch.setattr("sparewise.core.fleet.transient.integration._OPENING_STATES", 0)
    with pytest.raises(WorkLimitError) as refusal:
        solve(fleet, [1e12])
    horizon = named_horizon(refusal)
    for times in ([horizon], np.linspace(0, horizon, 101), [1e-90, horizon]):
        assert solve(fleet, times).points[-1].time == horizon
    with pytest.raises(WorkLimitError):
        solve(fleet, [2 * horizon])


def test_unreliability_at_has_the_same_limit(monkeypatch):
    monkeypatch.setattr(work_limit, "WORK_LIMIT", 50_000_000)
    with pytest.raises(WorkLimitError) as refusal:
        unreliability_at(chain(QUEUE), 1e12)
    horizon = named_horizon(refusal)
    assert horizon > 1e4
    assert unreliability_at(chain(QUEUE), horizon) == (0, 1)


def test_a_huge_queue_at_load_one_settles_within_the_limit():
    [point] = solve(QUEUE, [1e13]).points
    assert point.unavailability == pytest.approx(1 / 50_002, rel=1e-6)
    assert point.mean_failed == pytest.approx(50_001 / 2, rel=1e-6)


def test_once_settled_a_longer_horizon_costs_next_to_nothing():
    fleet = chain(plain(10_000, 0.1, 1_002, spares={"cold": 1_200}))
    settled, longest = (
        sum(
            each.work
            for each in integrate(System(fleet, 11_201, horizon), 0, np.array([1, horizon]))
        )
        for horizon in (1e4, 1e100)
    )
    assert longest < 1.05 * settled


@pytest.mark.parametrize(
    "question", [lambda: solve(QUEUE, [1e12]), lambda: unreliability_at(chain(QUEUE), 1e12)]
)
def test_work_stops_when_asked(question):
    checks = count()
    with stop_when(lambda: next(checks) == 2), pytest.raises(StoppedError):
        question()


def test_a_backlog_of_90_000_is_followed_through_long_jumps_until_it_clears():
    spares = {"cold": 90_000, "switch_failure_probability": 0.999}
    fleet = plain(10_000, 0.00045, 5_000, spares=spares, halts_when_down=True)
    [point] = solve(fleet, [1e9], start=90_000).points
    settled = solve_steady(Fleet(**fleet)).measures
    assert point.unavailability == pytest.approx(settled.unavailability, rel=1e-6)


@pytest.mark.parametrize("times", [[1e6], np.linspace(0, 1e5, 11)], ids=["one", "many"])
def test_a_surge_of_failures_long_before_the_first_time_is_passed_over(times, monkeypatch):
    monkeypatch.setattr(work_limit, "WORK_LIMIT", work_limit.WORK_LIMIT // 4)
    fleet = plain(50_000, 1e-6, spares={"cold": 2}, failure={"short_rate": 1.0})
    # Until the fleet is short, it is one machine that fails 50,000 times as often.
    expected = solve(plain(1, 0.05, spares={"cold": 2}), times).points
    for point, alone in zip(solve(fleet, times).points, expected, strict=True):
        assert point.reliability == pytest.approx(alone.reliability, rel=1e-6, abs=1e-36)
        assert point.availability == pytest.approx(point.reliability, rel=1e-2, abs=1e-36)
