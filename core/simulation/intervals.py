"""What independent runs say together.

Every estimate is a ratio of totals over all runs, such as unit-hours failed to hours. Its error is
to first order a sum of independent terms, one for each run, however long each run was.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels import Floats
from .replication import COLUMNS

_FEWEST_SIGHTINGS = 50
"""Something must show in this many runs, or in most, for its error to be close to normal."""
_FALSE_ALARMS = 0.001
"""The chance that one test of `has_settled` fails a fleet that has settled."""
_ROUNDING = 1e-9


class Estimate(NamedTuple):
    """A value and its 95% half-width, each NaN if there was too little to measure."""

    value: float
    half_width: float


class Sample:
    """The rows of runs. `sample[name]` is one of their `COLUMNS`."""

    def __init__(self, rows: Sequence[Sequence[float]]) -> None:
        self._table = np.array(rows).T.copy()
        self.runs = len(rows)
        self.extra_busy: list[Floats] = list(self._table[len(COLUMNS) :])

    def __getitem__(self, name: str) -> Floats:
        column: Floats = self._table[COLUMNS.index(name)]
        return column

    def estimate(self, amounts: Floats, per: Floats) -> Estimate:
        """Estimate the long-run ratio of two columns."""
        if not per.any():
            return Estimate(math.nan, math.nan)
        value, errors = _ratio(amounts, per)
        runs = int(np.count_nonzero(per))
        return Estimate(value, _margin(errors, runs, 0.05) if runs > 1 else math.nan)

    def is_rare(self, amounts: Floats) -> bool:
        """Tell whether too few runs have anything in this column for a half-width to be trusted."""
        return int(np.count_nonzero(amounts)) < min(_FEWEST_SIGHTINGS, 0.75 * self.runs)

    def hangs_on_few_runs(self) -> bool:
        """Tell whether a few runs with a rare swing hold most of the error of `mean_failed`."""
        if not self["time"].any():
            return False
        value, errors = _ratio(self["mean_failed"], self["time"])
        is_rounding = np.abs(errors).sum() <= _ROUNDING * value
        return not is_rounding and _freedom(errors, self.runs) < min(self.runs / 4, 10)

    def has_settled(self) -> bool:
        """Test that the end of the warm-up is like the rest, and that the start left no trace."""
        time, early_time, failed = self["time"], self["early_time"], self["mean_failed"]
        empty, typical = self["from_empty"], 1 - self["from_empty"]
        pairs = [
            ((failed * empty, time * empty), (failed * typical, time * typical)),
            ((self["early_failed"], early_time), (failed, time)),
        ]
        if np.count_nonzero(self["early_short"]) > 0.9 * self.runs:  # Else too skewed to test.
            pairs += [((self["early_short"], early_time), (self["short_probability"], time))]
        return not any(_differ(*first, *second) for first, second in pairs)


def _differ(amounts: Floats, per: Floats, other_amounts: Floats, other_per: Floats) -> bool:
    runs = int(min(np.count_nonzero(per), np.count_nonzero(other_per)))
    if runs < 2:
        return False
    (one, errors), (other, other_errors) = _ratio(amounts, per), _ratio(other_amounts, other_per)
    margin = _margin(errors - other_errors, runs, _FALSE_ALARMS)
    return abs(one - other) > margin + _ROUNDING * other


def _ratio(amounts: Floats, per: Floats) -> tuple[float, Floats]:
    """Return the ratio of the totals, and what each run adds to its error."""
    total = per.sum()
    value = float(amounts.sum() / total)
    return value, (amounts - value * per) / total


def _margin(errors: Floats, runs: int, risk: float) -> float:
    """Return Student's bound on the sum of the errors."""
    from scipy.special import stdtrit

    if not errors.any():
        return 0.0
    freedom = _freedom(errors, runs)
    deviation = math.hypot(*errors.tolist()) * math.sqrt(1 + 1 / freedom)
    return float(stdtrit(freedom, 1 - risk / 2)) * deviation


def _freedom(errors: Floats, runs: int) -> float:
    """Count the degrees of freedom, by Satterthwaite's rule.

    Where a few runs hold most of the spread, because they were longer or met something rare, that
    spread is known less well than the number of runs suggests.
    """
    shares = (errors / math.hypot(*errors.tolist())) ** 2
    unevenness = float((shares**2).sum()) - 1 / len(errors)
    return 2 / max(unevenness, 2 / (runs - 1))
