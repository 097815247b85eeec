"""The failures that would happen if no machine were ever down, drawn in bulk.

The event loop drops those that fall on a machine that is not running, which is thinning (Lewis and
Shedler, 1979). Nothing drawn here depends on the design, so two designs that are given the same
seed meet the same failures, with the same scrap and the same work: common random numbers.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, kernel
from ...model.distributions import Shape
from ...montecarlo.draws import times_of
from ..arrays import DISTRIBUTIONS, SiteArrays

OUTSIDE = -1
"""The fleet of an outside demand."""
SCRAPPED = -1.0
"""The work on a unit that is replaced."""

FAILURE = np.dtype(
    [
        ("time", np.float64),
        ("fleet", np.int32),
        ("part", np.int32),
        ("machine", np.float64),  # From 0 to those required. It fails if more are not down.
        ("work", np.float64),
    ]
)


class Failures:
    """Draws a site's failures. Its sources are the fleets, and last the outside demand."""

    def __init__(self, arrays: SiteArrays) -> None:
        self._arrays = arrays
        week = arrays.week
        by_source = np.vstack([(arrays.failure_rates * arrays.machines).T, arrays.outside_demand])
        self._part_bounds = np.cumsum(by_source, axis=1)
        required = np.column_stack([week.required, np.ones(len(week.durations))])
        active = required / np.append(arrays.machines, 1)
        self._source_bounds = np.cumsum(active * self._part_bounds[:, -1], axis=1)
        tables = required, self._source_bounds, self._part_bounds
        self._tables = list(map(np.ascontiguousarray, tables))  # One layout, so one compilation.
        self.shapes, self._shape_of_part = shapes_of(arrays)

    def draw(self, rng: np.random.Generator, durations: Floats, cycles: int) -> NDArray[Any]:
        """Draw the failures of some cycles of periods, in order. The last one never comes."""
        arrays = self._arrays
        expected = durations * self._source_bounds[:, -1]
        count = rng.poisson(cycles * expected.sum())
        # Scaled sums of exponential gaps are sorted uniform numbers.
        sums = np.cumsum(rng.standard_exponential(count + 1))
        failures = np.empty(count + 1, FAILURE)
        drawn, failures["time"][-1] = failures[:-1], np.inf
        moments, chances = sums[:-1] * (cycles / sums[-1]), rng.random((count, 2))
        _place(drawn, moments, chances, durations, *self._tables)

        parts = drawn["part"].astype(np.int64)
        drawn["machine"] *= rng.random(count)
        work = self._repair_times(rng, self._shape_of_part[parts]) * arrays.repair_time[parts]
        drawn["work"] = np.where(
            rng.random(count) < arrays.scrap_probability[parts], SCRAPPED, work
        )
        return failures

    def _repair_times(self, rng: np.random.Generator, shapes: NDArray[np.uint16]) -> Floats:
        """Draw a time of mean 1 for each of these indexes into `self.shapes`."""
        counts = np.bincount(shapes, minlength=len(self.shapes)).tolist()
        by_shape = zip(self.shapes, counts, strict=True)
        drawn = [times_of(shape, rng).whole(count) for shape, count in by_shape if count]
        times = np.empty(len(shapes))
        times[np.argsort(shapes, kind="stable")] = np.concatenate([[], *drawn])
        return times


def shapes_of(arrays: SiteArrays) -> tuple[list[Shape], NDArray[np.uint16]]:
    """Return the shapes that repair times have, each once, and each part's index into them."""
    indexes: dict[tuple[int, float], int] = {}
    pairs = zip(arrays.repair_distribution.tolist(), arrays.repair_scv.tolist(), strict=True)
    of_parts = np.array([indexes.setdefault(pair, len(indexes)) for pair in pairs], np.uint16)
    return [Shape(DISTRIBUTIONS[family], scv) for family, scv in indexes], of_parts


@kernel
def _place(
    failures: Any,
    moments: Floats,
    chances: Floats,
    durations: Floats,
    required: Floats,
    source_bounds: Floats,
    part_bounds: Floats,
) -> None:
    """Give each failure its time, fleet and part, and as its `machine` the number required.

    A moment counts cycles, and within a cycle the share of its expected failures that are past.
    """
    rates = source_bounds[:, -1]
    expected, ends = np.cumsum(durations * rates), np.cumsum(durations)
    for i, moment in enumerate(moments):
        cycle = int(moment)
        period = _pick(expected, moment - cycle)
        left = (expected[period] - (moment - cycle) * expected[-1]) / rates[period]
        source = _pick(source_bounds[period], chances[i, 0])
        failures[i].time = cycle * ends[-1] + ends[period] - left
        failures[i].fleet = source if source < len(part_bounds) - 1 else OUTSIDE
        failures[i].machine = required[period, source]
        failures[i].part = _pick(part_bounds[source], chances[i, 1])


@kernel
def _pick(bounds: Floats, chance: float) -> int:
    """Pick an entry in proportion to its weight, from the running sums of the weights."""
    target, first, size = chance * bounds[-1], 0, len(bounds)
    while size > 1:
        half = size >> 1
        first += half * (bounds[first + half - 1] <= target)  # No branch: it cannot be predicted.
        size -= half
    return first
