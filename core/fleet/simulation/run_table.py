"""The rows of long runs as a table, and the tests of whether to believe it."""

from collections.abc import Sequence

import numpy as np

from ...kernels import Floats
from ...montecarlo.intervals import differ, hangs_on_few_runs
from .replication import COLUMNS


class RunTable:
    """The rows of runs. `table[name]` is one of their `COLUMNS`."""

    def __init__(self, rows: Sequence[Sequence[float]]) -> None:
        self._table = np.array(rows).T.copy()
        self.runs = len(rows)
        self.extra_busy: list[Floats] = list(self._table[len(COLUMNS) :])

    def __getitem__(self, name: str) -> Floats:
        column: Floats = self._table[COLUMNS.index(name)]
        return column

    def hangs_on_few_runs(self) -> bool:
        """Tell whether a few runs with a rare swing hold most of the error of `mean_failed`."""
        return hangs_on_few_runs(self["mean_failed"], self["time"])

    def has_settled(self) -> bool:
        """Test that the end of the warm-up is like the rest, and that the start left no trace."""
        time, early_time, failed = self["time"], self["early_time"], self["mean_failed"]
        empty, typical = self["from_empty"], 1 - self["from_empty"]
        pairs = [
            ((failed * empty, time * empty), (failed * typical, time * typical)),
            ((self["early_failed"], early_time), (failed, time)),
        ]
        if np.count_nonzero(self["early_short"]) > 0.9 * self.runs:  # Else too skewed to test.
            pairs += [((self["early_short"], early_time), (self["short_time"], time))]
        return not any(differ(*first, *second) for first, second in pairs)
