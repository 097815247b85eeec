"""Reading Laguerre series, and their integrals over time, at the times that were asked for."""

import numpy as np

from ...kernels import Floats, dot, kernel
from .stepping import Segment


class StateReader:
    """Collects `values[i, time, state]` at rising `times`, integrated `integrals[i]` times.

    That is 0, 1 or 2 times, from time 0.
    """

    def __init__(self, times: Floats, integrals: range, columns: int) -> None:
        self.values = np.zeros((len(integrals), len(times), columns))
        self._totals = np.zeros((integrals[-1], columns))
        self._times, self._done = times, 0

    def read(self, step: Segment) -> None:
        """Take in the integration's next step."""
        self._done = _read(step, self._times, self._done, self._totals, self.values)


class MeanReader(StateReader):
    """Collects the mean of each row of `quantities`, and then the mass that has left the chain.

    A mean has a series of its own, so the cost of one more time does not grow with the fleet.
    """

    def __init__(self, times: Floats, integrals: range, quantities: Floats) -> None:
        super().__init__(times, integrals, len(quantities) + 1)
        self._quantities = quantities

    def read(self, step: Segment) -> None:
        """Take in the integration's next step."""
        means = _weigh(step.terms, step.low, step.width, self._quantities)
        super().read(Segment(step.start, step.end, step.scale, 0, means.shape[1], means))


@kernel
def _weigh(terms: Floats, low: int, width: int, quantities: Floats) -> Floats:
    means = np.empty((len(terms), len(quantities) + 1))
    for k in range(len(terms)):
        for j in range(len(quantities)):
            means[k, j] = dot(terms[k][:width], quantities[j][low:])
        means[k, len(quantities)] = terms[k, width]
    return means


@kernel
def _read(step: Segment, times: Floats, done: int, totals: Floats, values: Floats) -> int:
    """Fill in the times up to the end of the step, then bring the integrals up to there."""
    fewest = len(totals) + 1 - len(values)
    while done < len(times) and times[done] <= step.end:
        for index in range(len(values)):
            row, integrals = values[index, done], fewest + index
            for column in range(len(row) if integrals else 0):
                row[column] = totals[integrals - 1, column]
            _add_step(step, times[done], integrals, totals, row)
        done += 1
    for integrals in range(len(totals), 0, -1):
        _add_step(step, step.end, integrals, totals, totals[integrals - 1])
    return done


@kernel
def _add_step(step: Segment, time: float, integrals: int, totals: Floats, row: Floats) -> None:
    """Add the series at `time`, or what its first or second integral has gained in the step."""
    span = time - step.start
    weights = _laguerre(span / step.scale, integrals, len(step.terms))
    unit = 1.0 if integrals == 0 else step.scale if integrals == 1 else step.scale * step.scale
    for column in range(len(row) if integrals == 2 else 0):
        row[column] += span * totals[0, column]
    window = row[step.low :]
    for k in range(len(weights)):
        weight = unit * weights[k]
        for i in range(step.width):
            window[i] += weight * step.terms[k, i]


@kernel
def _laguerre(x: float, integrals: int, count: int) -> Floats:
    """Return the first `count` polynomials at `x`, each integrated from 0 `integrals` times."""
    weights = np.empty(count)
    before, current = 0.0, 1.0
    for order in range(integrals):
        current *= x / (order + 1)
    for k in range(count):
        weights[k] = current
        following = ((2 * k + 1 + integrals - x) * current - k * before) / (k + 1 + integrals)
        before, current = current, following
    return weights
