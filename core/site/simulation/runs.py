"""What independent runs of one design report."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...plans import Json


class Runs(NamedTuple):
    """The means of some runs. Each array has a row for each run."""

    time: Floats
    """The time that was measured, after the warm-up."""
    events: Floats
    """The warm-up's included."""
    early_away: Floats
    """All units away, over the second half of the warm-up."""
    unavailability: Floats
    """A column for each fleet, as for the next three. They are means over its operating hours."""
    peak_unavailability: Floats
    """Over its hours of highest need."""
    down: Floats
    missing: Floats
    """The machines short of those required."""
    busy: Floats
    """A column for each crew, as for the next two."""
    waiting: Floats
    arrivals: Floats
    """Per unit of time."""
    away: Floats
    """A column for each part and then for each kind of planned work, as for the next three."""
    shortage: Floats
    demand: Floats
    """Per unit of time."""
    filled: Floats
    """The demands per unit of time that the shelf met, or the jobs that were not forced."""
    hourly: Floats
    """One row for all runs of a step: the sum of each one's `SiteState.hourly`."""

    @classmethod
    def of(cls, runs: Sequence[Mapping[str, Floats]]) -> "Runs":
        """Gather what a `SiteSimulator` returned."""
        rows = {name: np.array([run[name] for run in runs], float) for name in cls._fields[:-1]}
        return cls(**rows, hourly=np.sum([run["hourly"] * run["time"] for run in runs], 0)[None])

    def packed(self) -> Json:
        """Write the runs for a step's output: half the size of a list of numbers, and exact."""
        return [
            [each.shape, base64.b64encode(each.astype("<f8").tobytes()).decode()] for each in self
        ]

    @classmethod
    def joined(cls, packed: Iterable[Json]) -> "Runs":
        """Read what `packed` wrote for several steps, as one set of runs."""
        return cls._make(
            np.concatenate(
                [
                    np.frombuffer(base64.b64decode(text), "<f8").reshape(shape)
                    for shape, text in field
                ]
            )
            for field in zip(*packed, strict=True)
        )
