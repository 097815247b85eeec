"""What independent runs of one design report."""

import base64
from collections.abc import Iterable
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
    """A column for each fleet, as for the next two. They are means over its operating hours."""
    down: Floats
    missing: Floats
    """The machines short of `machines`."""
    busy: Floats
    """A column for each crew, as for the next two."""
    waiting: Floats
    arrivals: Floats
    """Per unit of time."""
    away: Floats
    """A column for each part, as for the rest."""
    shortage: Floats
    demand: Floats
    """Per unit of time."""
    filled: Floats
    """The demands per unit of time that the shelf met."""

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
