"""NumPy's and pandas' values are taken where Python's are, and a Weibull by shape and scale."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.stats import weibull_min

from sparewise.core import (
    Failure,
    Fleet,
    InvalidInputError,
    Part,
    Range,
    Repair,
    Search,
    SweepAxis,
    optimize,
    simulate,
    solve_transient,
)
from sparewise.core.validation import validated


def fleet(number=int, **changes):
    failure, repair = Failure(mean_time=number(100)), Repair(repairmen=number(1), rate=number(1))
    return Fleet(**{"machines": number(4), "failure": failure, "repair": repair} | changes)


@pytest.mark.parametrize("number", [np.int64, np.uint8, np.float32, np.array])
def test_numbers(number):
    given = fleet(number, halts_when_down=np.True_)
    assert given.model_dump_json() == fleet(halts_when_down=True).model_dump_json()


@pytest.mark.parametrize("value", [np.True_, np.float32(2.5), np.timedelta64(4, "ns")])
def test_what_is_no_count(value):
    with pytest.raises(ValueError, match="machines"):
        fleet(machines=value)


@pytest.mark.parametrize("array", [np.array, pd.Series])
def test_arrays(array):
    for solve in (solve_transient, lambda *a, **k: simulate(*a, precision=0.5, **k)):
        given = solve(fleet(), times=array([1, 2]), initial_failed=np.int64(1))
        plain = solve(fleet(), times=[1.0, 2.0], initial_failed=1)
        assert given.model_dump_json() == plain.model_dump_json()


@pytest.mark.parametrize("span", [timedelta(2), np.timedelta64(2, "D"), pd.Timedelta(hours=48)])
def test_a_timedelta_is_a_time_in_any_unit(span):
    assert fleet(time_unit="day", failure=Failure(mean_time=span)).canonical().failure.rate == 0.5
    assert Part(name="Belt", outside_demand=1, lead_time=span, unit="week").lead_time == 2 / 7


@pytest.mark.parametrize("shape", [0.17, 0.8, 1, 3.5, 50])
def test_a_weibull_by_its_shape_and_scale(shape):
    mean, variance = weibull_min(shape, scale=900).stats()
    for failure in Failure(shape=shape, scale=900), Failure(shape=shape, mean_time=mean):
        stored = Failure.model_validate_json(failure.model_dump_json())
        canonical = fleet(failure=stored).canonical().failure
        assert canonical.distribution == ("exponential" if shape == 1 else "weibull")
        assert (canonical.rate, canonical.scv) == pytest.approx((1 / mean, variance / mean**2))
        assert Failure(**canonical.model_dump()) == canonical


def test_a_sweep_of_the_scale_is_one_of_the_mean():
    def availabilities(parameter, values):
        result = optimize(
            fleet(failure=Failure(shape=0.5, scale=7)),
            Search(repairmen=Range(min=1, max=1)),
            sweep=[SweepAxis(parameter=parameter, values=values)],
            verify=False,
        )
        return [each.best.measures.availability for each in result.scenarios]

    # The mean is the scale times 2!.
    by_mean = availabilities("failure.mean_time", [100, 200])
    assert availabilities("failure.scale", [50, 100]) == pytest.approx(by_mean)


@pytest.mark.parametrize(
    ("fields", "path", "words"),
    [
        ({"scale": 9}, "shape", "needs its shape"),
        ({"shape": 2, "scale": 9, "rate": 1}, "scale", "both set the mean"),
        ({"shape": 2, "scale": 9, "scv": 1}, "scv", "Leave out scv"),
        ({"shape": 2, "scale": 9, "distribution": "gamma"}, "distribution", "Leave out"),
        ({"shape": 0.1, "scale": 9}, "shape", "at least 0.17"),
        ({"shap": 2, "rate": 9}, "shap", "Did you mean shape"),
        ({"rate": timedelta(1)}, "rate", "not a time"),
        ({"mean_time": timedelta(1), "warm_rate": 0.1}, "unit", "what warm_rate is in"),
    ],
)
def test_refusals(fields, path, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        validated(Failure, **fields)
    assert refusal.value.path == (path,)
