from datetime import timedelta

import numpy as np
import pytest

from sparewise.core import FitResult, Fleet, InvalidInputError, fit, solve_steady, solve_transient

# Two machines run 48 hours in all between their two failures, and each repair takes 12.
LOG = """asset,failed_at,restored_at
A,2025-01-06 03:00,2025-01-06 15:00
B,2025-01-06 20:00,2025-01-07 08:00
"""
WINDOW = {"observed_from": "2025-01-06 00:00", "observed_to": "2025-01-07 12:00"}


@pytest.fixture(scope="module")
def in_days():
    return fit(LOG.encode(), machines=2, time_unit="day", **WINDOW)


def test_a_time_fitted_in_days_keeps_its_length_in_a_fleet_of_hours(in_days):
    for fitted in in_days, FitResult.model_validate_json(in_days.model_dump_json()):
        fleet = Fleet(machines=1, failure=fitted.failure, repair={"repairmen": 1, "mean_time": 8})
        assert solve_steady(fleet).measures.mttf == pytest.approx(24)


@pytest.mark.parametrize(
    "changes",
    [
        {"repairmen": 2},
        {"repair": {"repairmen": 2}},
        {"repairmen": 2, "time_unit": "hour"},
        {"repairmen": 2, "repair": {"unit": "hour"}},
        {"repairmen": 2, "repair": {"rate": 2}},
    ],
)
def test_the_fleet_of_a_fit(in_days, changes):
    measures = solve_steady(in_days.to_fleet(**changes)).measures
    assert measures.availability == pytest.approx((24 / 36) ** 2)


def test_a_crew_that_is_not_given_is_warned_of(in_days):
    with pytest.warns(UserWarning, match="Give repairmen"):
        assert in_days.to_fleet().repair.repairmen == 1


def test_a_change_is_checked(in_days):
    with pytest.raises(InvalidInputError, match="Did you mean machines"):
        in_days.to_fleet(repairmen=1, machine=3)


def test_times_may_be_timedeltas(in_days):
    times = [timedelta(hours=12), np.timedelta64(2, "D")]
    points = solve_transient(in_days.to_fleet(repairmen=1), times).points
    assert [point.time for point in points] == [0.5, 2]
