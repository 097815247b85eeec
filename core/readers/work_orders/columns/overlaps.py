"""Outages that overlap in a sample, as evidence of which rows are one machine's.

A machine cannot fail while it is down. So its own outages overlap far less than by chance.
"""

import numpy as np

from ....kernels import Integers
from .dates import DateColumn

_FEWEST = 5
"""It takes this many overlaps by chance for their absence to be evidence."""
_REACH = 20
"""Each outage is compared with so many that begin after it."""


class Overlaps:
    """The pairs of rows of which the later outage begins during the earlier."""

    def __init__(self, failed: DateColumn, restored: DateColumn) -> None:
        order = np.argsort(failed.times)
        starts, ends = failed.times[order], restored.times[order]
        pairs = []
        for step in range(1, _REACH):
            overlap = (starts[step:] < ends[:-step]) & (starts[step:] > starts[:-step])
            pairs.append((order[:-step][overlap], order[step:][overlap]))
        self._earlier, self._later = np.concatenate(pairs, axis=1)
        self.count = len(self._earlier)
        closed = ends > starts
        span = np.ptp(starts[closed]) if closed.sum() > 1 else np.inf
        by_chance = closed.sum() * (ends - starts)[closed].sum() / max(span, 1)
        self.show_one_machine = bool(by_chance >= _FEWEST and self.count < 0.1 * by_chance)

    def shared(self, codes: Integers, apart: Integers | None = None) -> tuple[int, float]:
        """Count the pairs that share a code, and how many would by chance.

        With `apart`, only those count that differ in that code.
        """
        pairs = slice(None) if apart is None else apart[self._earlier] != apart[self._later]
        same = (codes[self._earlier] == codes[self._later])[pairs]
        return int(same.sum()), len(same) * float(((np.bincount(codes) / len(codes)) ** 2).sum())

    def ratio(self, codes: Integers, apart: Integers | None = None) -> float:
        """Divide the pairs that share a code by those that would by chance. NaN if too few."""
        seen, by_chance = self.shared(codes, apart)
        return seen / by_chance if by_chance >= _FEWEST else np.nan


def overlaps_of(failed: DateColumn | None, restored: DateColumn | None) -> Overlaps | None:
    """Find the overlaps, if the outages have times of day at both ends."""
    timed = failed and restored and failed.is_timed and restored.is_timed
    return Overlaps(failed, restored) if timed and failed and restored else None
