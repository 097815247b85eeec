"""How often each item will be issued.

An item's rate is a weighted sum of several estimates from its own record, and of a constant. The
weights are those that best foretold the storeroom's issues in the rehearsals, so a storeroom whose
items come and go trusts recent months, and one whose items are alike trusts the constant. The true
rate has a gamma distribution about that sum, or a beta distribution in a record by periods.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ...kernels import Floats
from ..arrays import Record
from .rehearsals import Rehearsal, rehearsals

_HALF_LIVES = (0.15, 0.5, 1.5, 100.0)
"""In years. The last weighs the whole record evenly."""
_USUAL_WEIGHTS = np.array([0.3, 0.5, 0.05, 0.15, 0.25, 0.3, 0.2])
"""For a storeroom too small to show its own, in the order of `_estimates`."""
_USUAL_SPREAD = np.log([0.02, 1.0])
_PRIOR_ISSUES = 20.0
"""The usual weights count for as much as this many issues."""
_ITERATIONS = 150
_SUREST = 0.999
"""The highest chance of an issue in a period."""


class RateModel(NamedTuple):
    """What a storeroom's record says about the rates of all its items."""

    weights: Floats
    spread: Floats
    """The rate's squared coefficient of variation is the first of these, plus the second divided
    by the issues that the rate gives in the item's record."""

    def predict(self, record: Record) -> tuple[Floats, Floats]:
        """Return each item's expected rate, and the shape of its distribution."""
        rate = _capped(_estimates(record) @ self.weights, record)
        return rate, _shape(self.spread, rate * _time_in_use(record))


def fit_rates(record: Record) -> RateModel:
    """Find the weights and the spread that best foretell the issues of each rehearsal."""
    units = np.ones(len(_USUAL_WEIGHTS))
    units[0] /= record.length  # The usual constant is a number of issues in the record.
    if not (trials := rehearsals(record)):
        return RateModel(_USUAL_WEIGHTS * units, np.exp(_USUAL_SPREAD))
    estimates = [_estimates(record.until(trial.start)) for trial in trials]
    counts, times = np.hstack([_counts(record, *trial) for trial in trials])
    weights = units * _fit_weights(np.vstack(estimates) * units * times[:, None], counts)
    rates = [_capped(each @ weights, record) for each in estimates]
    return RateModel(weights, _fit_spread(record, trials, rates))


def _time_in_use(record: Record) -> Floats:
    return np.maximum(record.length - record.since, record.period or record.length / 100)


def _estimates(record: Record) -> Floats:
    """Return a column for each estimate of the rate.

    They are a constant for the items that were issued, another for the rest, the rate under each
    half-life, and the rate since the first issue.
    """
    count, in_use = record.totals(np.ones(len(record.time))), _time_in_use(record)
    age = record.length - record.time - record.period / 2
    columns = [(count > 0) * 1.0, (count == 0) / record.length]
    for years in _HALF_LIVES:
        decay = np.log(2) / max(years * record.year, record.period)
        columns.append(record.totals(np.exp(-decay * age)) * decay / -np.expm1(-decay * in_use))
    before_first = np.minimum(in_use / (count + 1), record.year / 4)
    columns.append(count / np.minimum(record.length - record.first_times() + before_first, in_use))
    return np.column_stack(columns)


def _counts(record: Record, start: float, end: float) -> Floats:
    """Return each item's issues in a window, and the window's length if the item was in use."""
    is_in_use = record.was_in_use(start)
    counts = record.totals(record.between(start, end))
    return np.array([counts * is_in_use, (end - start) * is_in_use])


def _fit_weights(expected: Floats, counts: Floats) -> Floats:
    """Regress the counts on the columns, by the EM algorithm, which keeps each weight positive.

    A busy item counts for less than its issues, as in a negative binomial regression.
    """
    weights = _USUAL_WEIGHTS
    for _ in range(_ITERATIONS):
        mean = expected @ weights + 1e-12
        trust = 1 / (1 + 0.3 * mean)
        explained = weights * ((trust * counts / mean) @ expected)
        weights = (explained + _PRIOR_ISSUES * _USUAL_WEIGHTS) / (trust @ expected + _PRIOR_ISSUES)
    return weights


def _fit_spread(record: Record, trials: list[Rehearsal], rates: list[Floats]) -> Floats:
    """Maximise the likelihood of the counts, under a wide prior about the usual spread."""
    count, time = np.hstack([_counts(record, *trial) for trial in trials])
    rate = np.concatenate(rates)
    seen = rate * np.concatenate([_time_in_use(record.until(trial.start)) for trial in trials])

    def misfit(log_spread: Floats) -> float:
        a = _shape(np.exp(log_spread), seen)
        if record.period:
            b = a / (rate * record.period) - a
            idle = np.ceil(time / record.period - 1e-6) - count
            fit = special.betaln(a + count, b + idle) - special.betaln(a, b)
        else:
            fit = special.gammaln(a + count) - special.gammaln(a) - count * np.log(a)
            fit -= (a + count) * np.log1p(rate * time / a)
        return float(np.sum((log_spread - _USUAL_SPREAD) ** 2) - fit.sum() / len(trials))

    options = {"xatol": 0.05, "fatol": 0.1}
    best = optimize.minimize(misfit, _USUAL_SPREAD, method="Nelder-Mead", options=options)  # type: ignore[call-overload]
    return np.asarray(np.exp(best.x))


def _shape(spread: Floats, issues: Floats) -> Floats:
    return np.asarray(1 / (spread[0] + spread[1] / issues))


def _capped(rate: Floats, record: Record) -> Floats:
    return np.minimum(rate, _SUREST / record.period) if record.period else rate
