"""Mean times and their intervals.

The load on a crew depends on the means far more than on the shapes. So a mean is a plain average
wherever one exists: it stays right even if no candidate has the true shape.
"""

import math
from typing import NamedTuple

from .likelihood import Durations, grouped
from .selection import Z_95, Choice

_LEAST_WORTH = 0.5
"""In exponential observations. The interval then spans three orders of magnitude."""


class Average(NamedTuple):
    """A mean and its 95% interval."""

    mean: float
    low: float
    high: float


def mean_duration(durations: Durations, choice: Choice) -> Average:
    """Average durations, of which the unfinished count for what the shape expects of them."""
    finished = durations.finished
    count = len(finished)
    if choice.shape.distribution == "deterministic":
        mean, slack = float(finished.mean()), float(durations.ticks.max()) / math.sqrt(count)
        return Average(mean, mean - slack, mean + slack)
    if choice.family is None:
        mean = durations.total / count
        return _around(mean, max(1, finished.var() / mean**2) / count)
    expected = grouped(durations.unfinished).sum(choice.family.mean_beyond)
    mean = (float(finished.sum()) + expected) / (count + len(durations.unfinished))
    variance = max(choice.log_mean_variance, finished.var() / mean**2 / count)
    return _around(mean, variance * _for_unknown_spread(count))


def mean_between_failures(
    running_time: float, failures: int, units: int, choice: Choice, shape_count: int
) -> Average:
    """Divide running time by failures, which needs no machine's age, whatever the shape.

    The variance of a unit's count is its mean if it seldom fails, and tends to `scv` times its
    mean if it often does. The blend used here has the second-order term of gamma lifetimes.
    """
    scv = choice.shape.scv
    renewals = 6 * failures / units / (1 + scv)
    dispersion = scv - (1 - scv) * math.expm1(-renewals) / renewals
    widening = 1.0 if choice.family is None else _for_unknown_spread(shape_count)
    return _around(running_time / failures, dispersion / failures * widening)


def _for_unknown_spread(count: int) -> float:
    """The factor on a variance that turns a normal interval into Student's."""
    from scipy.special import stdtrit

    return float(stdtrit(count - 1, 0.975) / Z_95) ** 2


def _around(mean: float, relative_variance: float) -> Average:
    """The exact interval for as many exponential observations as would give this variance."""
    from scipy.special import gammaincinv

    worth = max(1 / relative_variance, _LEAST_WORTH)
    low, high = (float(mean * worth / gammaincinv(worth, p)) for p in (0.975, 0.025))
    return Average(mean, low, high)
