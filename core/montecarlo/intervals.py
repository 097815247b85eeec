"""What independent runs say together. Each array here has an entry for each run.

Every estimate is a ratio of totals over all runs, such as unit-hours failed to hours. Its error is
to first order a sum of independent terms, one for each run, however long each run was. This is the
ratio estimator (Cochran, Sampling Techniques, 1977), with Student's interval.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels import Floats

_RISK = 0.05
_FEWEST_SIGHTINGS = 50
"""Something must show in this many runs, or in most, for its error to be close to normal."""
_FALSE_ALARMS = 0.001
"""The chance that `differ` tells two equal ratios apart."""
_ROUNDING = 1e-9


class Estimate(NamedTuple):
    """A value and its 95% half-width, each NaN if there was too little to measure."""

    value: float
    half_width: float


def estimate(amounts: Floats, per: Floats) -> Estimate:
    """Estimate the long-run ratio of `amounts` to `per`."""
    if not per.any():
        return Estimate(math.nan, math.nan)
    value, errors = _ratio(amounts, per)
    return Estimate(value, _margin(errors, int(np.count_nonzero(per)), _RISK))


def estimate_columns(amounts: Floats, per: Floats) -> Floats:
    """Do as `estimate` for each column of two tables. Return the values and half-widths as rows."""
    from scipy.special import stdtrit

    with np.errstate(all="ignore"):
        totals, runs = per.sum(axis=0), np.count_nonzero(per, axis=0)
        values = np.where(runs > 0, amounts.sum(axis=0) / totals, math.nan)
        errors = (amounts - values * per) / totals
        spreads = np.hypot.reduce(errors, axis=0)
        unevenness = ((errors / spreads) ** 4).sum(axis=0) - 1 / len(errors)
        freedom = 2 / np.fmax(unevenness, 2 / (runs - 1))
        half_widths = stdtrit(freedom, 1 - _RISK / 2) * spreads * np.sqrt(1 + 1 / freedom)
    return np.array([values, np.where(runs > 1, half_widths, math.nan)])


def difference(
    amounts: Floats, per: Floats, other_amounts: Floats, other_per: Floats, risk: float = _RISK
) -> Estimate:
    """Estimate one ratio less another, from runs that are paired entry by entry."""
    runs = int(min(np.count_nonzero(per), np.count_nonzero(other_per)))
    if runs == 0:
        return Estimate(math.nan, math.nan)
    (one, errors), (other, other_errors) = _ratio(amounts, per), _ratio(other_amounts, other_per)
    return Estimate(one - other, _margin(errors - other_errors, runs, risk))


def differ(amounts: Floats, per: Floats, other_amounts: Floats, other_per: Floats) -> bool:
    """Tell whether two ratios are further apart than chance or rounding explains."""
    gap, margin = difference(amounts, per, other_amounts, other_per, _FALSE_ALARMS)
    return abs(gap) > margin and abs(gap) > margin + _ROUNDING * _ratio(other_amounts, other_per)[0]


def is_rare(amounts: Floats) -> bool:
    """Tell whether too few runs have anything in `amounts` for a half-width to be trusted."""
    return int(np.count_nonzero(amounts)) < min(_FEWEST_SIGHTINGS, 0.75 * len(amounts))


def hangs_on_few_runs(amounts: Floats, per: Floats) -> bool:
    """Tell whether a few runs with a rare swing hold most of the error of a ratio."""
    if not per.any():
        return False
    value, errors = _ratio(amounts, per)
    is_rounding = np.abs(errors).sum() <= _ROUNDING * value
    return not is_rounding and _freedom(errors, len(per)) < min(len(per) / 4, 10)


def student(freedom: float, risk: float = _RISK) -> float:
    """Return how many standard errors make a half-width."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 1 - risk / 2))


def _ratio(amounts: Floats, per: Floats) -> tuple[float, Floats]:
    """Return the ratio of the totals, and what each run adds to its error."""
    total = per.sum()
    value = float(amounts.sum() / total)
    return value, (amounts - value * per) / total


def _margin(errors: Floats, runs: int, risk: float) -> float:
    """Return Student's bound on the sum of the errors."""
    if runs < 2:
        return math.nan
    if not errors.any():
        return 0.0
    freedom = _freedom(errors, runs)
    return student(freedom, risk) * (math.hypot(*errors.tolist()) * math.sqrt(1 + 1 / freedom))


def _freedom(errors: Floats, runs: int) -> float:
    """Count the degrees of freedom, by the rule of Satterthwaite (1946).

    Where a few runs hold most of the spread, because they were longer or met something rare, that
    spread is known less well than the number of runs suggests.
    """
    shares = (errors / math.hypot(*errors.tolist())) ** 2
    unevenness = float((shares**2).sum()) - 1 / len(errors)
    return 2 / max(unevenness, 2 / (runs - 1))
