"""The warnings about drift and bursts, and the limit on a fitted scv."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from sparewise.core import fit
from sparewise.core.fitting import Moments, OutageRecord, Outages
from sparewise.core.fitting.steadiness import bursts, rate_change

YEAR = 8_760


def failures(rng, machines, life, shape=1.0):
    """Each machine's failures in a year, long after it was new. The mean is `life(hour)`."""
    hours = np.linspace(0, YEAR, 101)
    wear = np.append(0, np.cumsum([YEAR / 100 / life(hour) for hour in hours[:-1]]))
    worn = rng.gamma(shape, 1 / shape, (machines, 40 + 3 * int(wear[-1]))).cumsum(axis=1) - 8
    inside = (worn > 0) & (worn < wear[-1])
    return list(zip(inside.nonzero()[0], np.interp(worn[inside], wear, hours), strict=True))


def log_of(rows, repairs=None):
    def stamp(hour):
        return f"{datetime(2023, 1, 1) + timedelta(hours=hour):%Y-%m-%d %H:%M}"

    lengths = zip(rows, np.linspace(1, 3, len(rows)) if repairs is None else repairs, strict=True)
    lines = [f"M{machine},{stamp(at)},{stamp(at + length)}" for (machine, at), length in lengths]
    return "\n".join(["asset,failed_at,restored_at", *lines]).encode()


def warnings_of(rows, **options):
    return {each.code: each for each in fit(log_of(rows), **options).warnings}


@pytest.mark.parametrize(("shape", "tick"), [(1, 0), (0.4, 0), (4, 0), (1, 24)])
def test_steady_logs_seldom_get_either_warning(shape, tick):
    alarms = []
    for rng in np.random.default_rng(0).spawn(100):
        machines, life = rng.integers(3, 60), rng.uniform(300, 2_000)
        assets, hours = np.array(failures(rng, machines, lambda _, life=life: life, shape)).T
        times = Moments(3_600 * (hours // tick * tick if tick else hours), np.zeros(len(hours)))
        outages = Outages(assets.astype(int), times, times, times, np.zeros(len(hours), bool))
        record = OutageRecord(outages, machines, 0, 0, 3_600 * YEAR, 3_600 * YEAR, False)
        alarms.append([bool(rate_change(record, 3_600 * life, 1 / shape)), bool(bursts(record))])
    assert (np.mean(alarms, axis=0) <= 0.05).all()


def test_a_step_is_reported_with_its_date_and_both_rates():
    rows = failures(np.random.default_rng(1), 40, lambda hour: 720 if hour < YEAR / 2 else 240)
    warnings = warnings_of(rows)
    values = warnings["rate_changes"].values
    assert values["mean_hours"] == pytest.approx([720, 240], rel=0.15)
    assert "2023-06-15" < values["observed_from"] < "2023-07-25"
    assert "failures_cluster" not in warnings
    assert "rate_changes" not in warnings_of(rows, observed_from="2023-08-01")


def test_a_trend_is_reported():
    rows = failures(np.random.default_rng(2), 40, lambda hour: 720 - 400 * hour / YEAR)
    lives = warnings_of(rows)["rate_changes"].values["mean_hours"]
    assert lives[0] > lives[-1]


def test_a_season_is_reported_with_three_rates():
    rows = failures(np.random.default_rng(3), 60, lambda hour: 150 if 3e3 < hour < 6e3 else 450)
    lives = warnings_of(rows)["rate_changes"].values["mean_hours"]
    assert lives == pytest.approx([450, 150, 450], rel=0.25)


def test_bursts_are_reported():
    rng = np.random.default_rng(4)
    rows = failures(rng, 40, lambda _: 1_000)
    rows += [(m, at + rng.random()) for at in rng.uniform(0, YEAR, 8) for m in range(6)]
    warnings = warnings_of(rows)
    assert "failures_cluster" in warnings
    assert "rate_changes" not in warnings


def test_a_fitted_scv_stays_near_that_of_the_sample():
    rng = np.random.default_rng(5)
    repairs = np.exp(rng.normal(1, 2.6, 65)).clip(0.05, 800)
    rows = list(enumerate(rng.uniform(0, YEAR, 65)))
    result = fit(log_of(rows, repairs))
    likeliest = result.estimates.repair.candidates[0].scv
    assert result.repair.scv <= 3.01 * repairs.var() / repairs.mean() ** 2 < likeliest
    assert "scv_limited" in [each.code for each in result.warnings]


@pytest.mark.parametrize(("planned", "is_warned"), [(4, False), (12, True)])
def test_planned_work_of_over_a_tenth_of_the_repairs_is_pointed_out(planned, is_warned):
    header, *lines = log_of([(n % 9, 80 * n) for n in range(100)], [2] * 100).decode().split("\n")
    kinds = ["Preventive" if n % 8 == 3 and n < 8 * planned else "Breakdown" for n in range(100)]
    typed = [f"{header},work type", *map(",".join, zip(lines, kinds, strict=True))]
    codes = [each.code for each in fit("\n".join(typed).encode()).warnings]
    assert ("planned_work_load" in codes) == is_warned
