"""What operating hours do to the units away: more are away just after the machines have run."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers
from ...model.week import MINUTES_PER_WEEK
from ..arrays import SiteWeek

HOURS_PER_WEEK = 168
_QUANTILES = (np.arange(8) + 0.5) / 8


class Hours:
    """The fleets' operating hours. Fleets that keep the same hours share a pattern."""

    def __init__(self, week: SiteWeek) -> None:
        self.length = float(week.durations.sum())
        self._minutes = np.rint(week.durations / self.length * MINUTES_PER_WEEK).astype(np.int64)
        patterns, self._pattern = np.unique(week.operating, axis=1, return_inverse=True)
        by_minute = np.repeat(patterns, self._minutes, axis=0)
        self._spectra = np.fft.rfft(by_minute / by_minute.mean(axis=0), axis=0)
        self.vary = not patterns.all()
        self.shares: Floats = by_minute.mean(axis=0)[self._pattern]
        """The share of the week in which each fleet runs."""
        self.intensity = self.hourly(week.operating) / self.shares
        """By hour and fleet: its failures over their weekly mean."""

    def hourly(self, table: Integers | NDArray[np.bool_]) -> Floats:
        """Turn a table with a row for each period into one with each hour's mean."""
        by_minute = np.repeat(table, self._minutes, axis=0)
        means: Floats = by_minute.reshape(HOURS_PER_WEEK, 60, table.shape[1]).mean(axis=1)
        return means

    def excess(self, times: Floats, demand: Floats) -> tuple[Floats, Floats]:
        """Return how many more units than usual are away while each fleet runs.

        Each row of `times` lists equally likely times away, and the same row of `demand` has each
        fleet's weekly mean failure rate. Both answers are shaped like `demand`. The first counts
        all fleets' units. The second counts the fleet's own, for each unit of its demand.
        """
        everyone, own = np.zeros_like(demand), np.zeros_like(demand)
        minutes = np.mod(times / self.length, 1) * MINUTES_PER_WEEK
        varying = np.flatnonzero(np.abs(self._spectra[1:]).max(axis=0, initial=0) > 1e-6)
        for watcher, source in product(varying, repeat=2):
            cross = self._spectra[:, watcher] * self._spectra[:, source].conj()
            overlap = np.fft.irfft(cross) / MINUTES_PER_WEEK - 1
            areas = np.append(0, np.cumsum(overlap + np.roll(overlap, -1))) / 2
            extra = np.interp(minutes, np.arange(len(areas)), areas).mean(axis=1, keepdims=True)
            extra *= self.length / MINUTES_PER_WEEK
            sent = demand[:, self._pattern == source].sum(axis=1, keepdims=True)
            everyone[:, self._pattern == watcher] += extra * sent
            if watcher == source:
                own[:, self._pattern == watcher] = extra
        return everyone, own


def typical_times(means: Floats, scvs: Floats) -> Floats:
    """Return equally likely values of gamma times, with a row for each mean."""
    from scipy.special import gammaincinv

    distinct, which = np.unique(np.clip(scvs, 1e-6, 20), return_inverse=True)
    quantiles = gammaincinv(1 / distinct[:, None], _QUANTILES)
    times: Floats = means[:, None] * (quantiles / quantiles.mean(axis=1, keepdims=True))[which]
    return times
