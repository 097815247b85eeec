"""What independent runs say together.

Every estimate is a ratio of totals over all runs, such as unit-hours failed to hours. Its error is
to first order a sum of independent terms, one for each run, however long each run was.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sparewise.core.compiled import Floats
from sparewise.core.simulation.runs import COLUMNS

FEWEST_SIGHTINGS = 16
"""Something must show in this many runs, or in all, for its error to be close to normal."""

_FALSE_ALARMS = 0.001
"""The chance that one test of `has_settled` fails a fleet that has settled."""
_ROUNDING = 1e-9


class Estimate(NamedTuple):
    """A value and its 95% half-width. Both are NaN if there was nothing to measure."""

    value: float
    half_width: float


class Sample:
    """The rows of runs. `sample[name]` is one of their `COLUMNS`."""

    def __init__(self, rows: Sequence[Sequence[float]]) -> None:
        self._table = np.array(rows).T.copy()
        self.runs = len(rows)
        self.extra_busy: list[Floats] = list(self._table[len(COLUMNS) :])
        # Satterthwaite's count: a few long runs among many short ones are few runs.
        weights = np.maximum(self["events"], 1)
        self._freedom = max(float(weights.sum() ** 2 / (weights**2).sum()) - 1, 1)

    def __getitem__(self, name: str) -> Floats:
        column: Floats = self._table[COLUMNS.index(name)]
        return column

    def estimate(self, amounts: Floats, per: Floats) -> Estimate:
        """Estimate the long-run ratio of two columns."""
        if not per.any():
            return Estimate(math.nan, math.nan)
        value, errors = _ratio(amounts, per)
        return Estimate(value, _margin(errors, self._freedom, 0.05))

    def is_rare(self, amounts: Floats) -> bool:
        """Tell whether too few runs have anything in this column for a half-width to be trusted."""
        return int(np.count_nonzero(amounts)) < min(FEWEST_SIGHTINGS, self.runs)

    def has_settled(self) -> bool:
        """Test that the end of the warm-up is like the rest, and that the start left no trace."""
        time, failed, empty = self["time"], self["mean_failed"], self["from_empty"]
        comparisons = [(self["early_failed"], self["early_time"], failed, time, self._freedom)]
        if np.count_nonzero(self["early_short"]) > 0.9 * self.runs:
            short = self["short_probability"]
            comparisons += [(self["early_short"], self["early_time"], short, time, self._freedom)]
        other = 1 - empty
        freedom = max((self._freedom - 1) / 2, 1)
        comparisons += [(failed * empty, time * empty, failed * other, time * other, freedom)]
        return not any(_differ(*comparison) for comparison in comparisons)


def _differ(first: Floats, per_first: Floats, second: Floats, per: Floats, freedom: float) -> bool:
    if not (per_first.any() and per.any()):
        return False
    (one, errors), (other, other_errors) = _ratio(first, per_first), _ratio(second, per)
    margin = _margin(errors - other_errors, freedom, _FALSE_ALARMS)
    return abs(one - other) > margin + _ROUNDING * other


def _ratio(amounts: Floats, per: Floats) -> tuple[float, Floats]:
    """Return the ratio of the totals, and what each run adds to its error."""
    total = per.sum()
    value = float(amounts.sum() / total)
    return value, (amounts - value * per) / total


def _margin(errors: Floats, freedom: float, risk: float) -> float:
    from scipy.special import stdtrit

    deviation = math.hypot(*errors.tolist()) * math.sqrt(1 + 1 / freedom)
    return float(stdtrit(freedom, 1 - risk / 2)) * deviation
