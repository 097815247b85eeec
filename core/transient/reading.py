"""Reading a march's series at the times that were asked for."""

import numpy as np

from sparewise.core.compiled import Floats, kernel, summing_kernel
from sparewise.core.transient.march import Step
from sparewise.core.transient.series import laguerre_weights, weigh


class Reader:
    """Collects values at rising `times`, integrated over time none, one or two times.

    With `quantities`, a row of values by state for each, the columns are their means and then the
    mass that has left the chain. Without, they are the states.
    """

    def __init__(
        self, times: Floats, integrals: range, quantities: Floats | None = None, states: int = 0
    ) -> None:
        columns = states if quantities is None else len(quantities) + 1
        self.values = np.zeros((len(integrals), len(times), columns))
        self._times, self._quantities, self._done = times, quantities, 0
        self._totals = np.zeros((integrals.stop - 1, columns))

    def read(self, step: Step) -> None:
        """Take in the next step."""
        if self._quantities is None:
            series, low = np.ascontiguousarray(step.terms[:, :-1]), step.low
        else:
            series, low = weigh(step.terms, self._quantities, step.low), 0
        self._done = _read(step, series, low, self._times, self._done, self._totals, self.values)


@kernel
def _read(
    step: Step, series: Floats, low: int, times: Floats, done: int, totals: Floats, values: Floats
) -> int:
    """Fill in the times up to the end of the step, then bring the integrals up to there."""
    skipped = len(totals) + 1 - len(values)
    while done < len(times) and times[done] <= step.end:
        for index in range(len(values)):
            row, integrals = values[index, done], skipped + index
            if integrals:
                _add(row, 1.0, totals[integrals - 1])
            _add_growth(row, step, series, low, times[done] - step.start, integrals, totals)
        done += 1
    for index in range(len(totals) - 1, -1, -1):
        _add_growth(totals[index], step, series, low, step.end - step.start, index + 1, totals)
    return done


@kernel
def _add_growth(
    row: Floats, step: Step, series: Floats, low: int, span: float, integrals: int, totals: Floats
) -> None:
    """Add the series `span` into the step, or what its first or second integral gains by then."""
    if integrals == 2:
        _add(row, span, totals[0])
    weights, unit = laguerre_weights(span / step.scale, integrals, len(series)), 1.0
    for _ in range(integrals):
        unit *= step.scale
    for k in range(len(series)):
        _add(row[low:], unit * weights[k], series[k])


@summing_kernel
def _add(row: Floats, factor: float, values: Floats) -> None:
    for i in range(len(values)):
        row[i] += factor * values[i]
