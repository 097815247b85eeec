"""Fleets whose true times are known, and how well fits of their simulated logs find them."""

from statistics import fmean, median
from typing import NamedTuple

from sparewise.core.readers.work_orders import FitOptions, Limits, fit_work_orders
from tests.work_orders import csv_of, exponential, gamma, lognormal, rows_of, simulate, weibull

YEAR = {"observed_from": "2025-01-01", "observed_to": "2025-12-31"}


class Case(NamedTuple):
    life: object
    repair: object
    fleet: dict
    """Keywords of `simulate`."""
    pattern: str = "%Y-%m-%d %H:%M:%S"
    window: dict = YEAR


CASES = {
    "Exponential, long queue": Case(
        exponential(1_000), exponential(40), {"machines": 20, "crew": 1}
    ),
    "About 20 failures, no window": Case(
        exponential(4_000), exponential(8), {"machines": 10}, window={}
    ),
    "Most machines never fail": Case(exponential(20_000), lognormal(8, 0.5), {"machines": 300}),
    "Wear-out": Case(weibull(2_000, 2), gamma(8, 3), {"machines": 40, "run_in": 20_000}),
    "Wear-out, new fleet": Case(weibull(2_000, 2), gamma(8, 0.05), {"machines": 40}),
    "Wear-out, new fleet, no window": Case(
        weibull(2_000, 2), exponential(8), {"machines": 40}, window={}
    ),
    "Lives as long as the window, slow repairs": Case(
        weibull(9_000, 3), gamma(800, 0.5), {"machines": 200, "crew": 200, "run_in": 90_000}
    ),
    "Long tails": Case(lognormal(2_000, 2), weibull(8, 0.7), {"machines": 40, "run_in": 40_000}),
    "Spares, often short": Case(
        gamma(500, 0.3), exponential(130), {"machines": 10, "spares": 4, "crew": 3, "run_in": 5_000}
    ),
    "Dates only": Case(exponential(1_000), exponential(8), {"machines": 20}, "%Y-%m-%d"),
}


class Score(NamedTuple):
    mean_ratio: float
    """The average of the fitted mean over the true one."""
    mean_coverage: float
    scv_ratio: float
    """The median of the fitted scv over the true one."""
    scv_coverage: float
    exponential_share: float


def fit_of(case, seed):
    file = csv_of(rows_of(simulate(case.life, case.repair, seed=seed, **case.fleet), case.pattern))
    fleet = {name: case.fleet.get(name, 0) for name in ("machines", "spares")}
    return fit_work_orders(file.encode(), FitOptions(**fleet, **case.window), Limits(10**6, 10**6))


def scores(case, logs):
    """Return the scores of lifetimes and of repairs."""
    fits = [fit_of(case, seed) for seed in range(logs)]
    return (
        _score(case.life, [(fit.failure, fit.estimates.failure) for fit in fits]),
        _score(case.repair, [(fit.repair, fit.estimates.repair) for fit in fits]),
    )


def _score(truth, found):
    def coverage(intervals, value):
        return fmean(each.low <= value <= each.high for each in intervals if each)

    return Score(
        fmean(time.mean_time / truth.mean for time, _ in found),
        coverage((estimate.mean_time_interval for _, estimate in found), truth.mean),
        median(time.scv / truth.scv for time, _ in found),
        coverage((estimate.scv_interval for _, estimate in found), truth.scv),
        fmean(time.distribution == "exponential" for time, _ in found),
    )
