"""Who turns up for each shift, drawn in bulk."""

import math

import numpy as np

from ...kernels import Floats, Integers
from ..arrays import OPEN, SiteArrays, on_duty

_DEVIATIONS = 10
"""How far from its mean the number present is followed."""


class Attendance:
    """Draws the repairmen present, week after week.

    Each shift's number comes from one uniform number, by inversion. With the same generator, a
    crew of another size therefore has its bad days at the same times.
    """

    def __init__(self, arrays: SiteArrays, repairmen: Integers) -> None:
        self._with_absence, self._on_duty = (
            arrays.week.with_absence,
            on_duty(arrays.week, repairmen),
        )
        self._sizes = [
            np.where(each.repairmen == OPEN, repairmen[each.crew], each.repairmen)
            for each in self._with_absence
        ]
        self._tables = [
            {size: _binomial(size, 1 - arrays.absence[each.crew]) for size in set(sizes.tolist())}
            for each, sizes in zip(self._with_absence, self._sizes, strict=True)
        ]
        self.restart()

    def restart(self) -> None:
        """Begin a run. Everyone came to the shifts that are left over from Sunday."""
        self._last_week = list(self._sizes)

    def draw(self, rng: np.random.Generator, weeks: int) -> Integers:
        """Return a table by period and crew for each week, or one for all if nobody is absent."""
        present = np.tile(self._on_duty, (weeks if self._with_absence else 1, 1, 1))
        for index, (crew, _, (same_week, next_week)) in enumerate(self._with_absence):
            sizes = self._sizes[index]
            came = rng.random((weeks, len(sizes)))
            for size, (fewest, chances) in self._tables[index].items():
                came[:, sizes == size] = fewest + chances.searchsorted(came[:, sizes == size])
            before = np.vstack([self._last_week[index], came[:-1]])
            present[:, :, crew] = came @ same_week + before @ next_week
            self._last_week[index] = came[-1]
        return present


def _binomial(trials: int, chance: float) -> tuple[int, Floats]:
    """Return the least likely count that is followed, and the distribution function from there."""
    from scipy.special import bdtr

    reach = _DEVIATIONS * (1 + math.sqrt(trials * chance * (1 - chance)))
    fewest = max(int(trials * chance - reach), 0)
    counts = np.arange(fewest, min(int(trials * chance + reach), trials))
    return fewest, np.asarray(bdtr(counts, trials, chance), np.float64)
