"""What operating hours do to the units away: more are away just after the machines have run."""

from functools import cached_property
from itertools import product

import numpy as np

from ...kernels import Floats
from ...model.week import MINUTES_PER_WEEK
from ..arrays import SiteWeek, by_minute, hourly_mean, weekly_mean

_QUANTILES = (np.arange(8) + 0.5) / 8
_LOG_STAYS = np.linspace(-9, 5, 29)
"""Mean times at a crew, as logarithms of weeks, for which `presence` is tabulated."""


class Hours:
    """The fleets' operating hours. Fleets that keep the same hours share a pattern."""

    def __init__(self, week: SiteWeek) -> None:
        self.length = float(week.durations.sum())
        """Of the week."""
        patterns, self._pattern = np.unique(week.operating, axis=1, return_inverse=True)
        running = by_minute(week, patterns)
        self._spectra = np.fft.rfft(running / running.mean(axis=0), axis=0)
        self._varying = np.flatnonzero(~patterns.all(axis=0))
        self.vary = bool(len(self._varying))
        """Whether any fleet ever rests."""
        self.shares = weekly_mean(week, week.operating)
        """The share of the week in which each fleet runs."""
        self.intensity = hourly_mean(week, week.operating) / self.shares
        """By hour and fleet: its failures over their weekly mean."""

    def excess(self, times: Floats, demand: Floats) -> tuple[Floats, Floats]:
        """Return how many more units than usual are away while each fleet runs.

        Each row of `times` lists equally likely times away, and the same row of `demand` has each
        fleet's weekly mean failure rate. Both answers are shaped like `demand`. The first counts
        all fleets' units. The second counts the fleet's own, for each unit of its demand.
        """
        everyone, own = np.zeros_like(demand), np.zeros_like(demand)
        fractions, minutes = np.modf(times / self.length % 1 * MINUTES_PER_WEEK)
        minutes = minutes.astype(np.int64)
        for watcher, source in product(self._varying, repeat=2):
            # How much faster than usual the source failed, each minute before the watcher ran.
            cross = self._spectra[:, watcher] * self._spectra[:, source].conj()
            faster = np.fft.irfft(cross) / MINUTES_PER_WEEK - 1
            faster = (faster + np.roll(faster, -1)) / 2 * self.length / MINUTES_PER_WEEK
            so_far = (np.cumsum(faster) - faster)[minutes] + fractions * faster[minutes]
            extra = so_far.mean(axis=1, keepdims=True)
            sent = demand[:, self._pattern == source].sum(axis=1, keepdims=True)
            everyone[:, self._pattern == watcher] += extra * sent
            if watcher == source:
                own[:, self._pattern == watcher] = extra
        return everyone, own

    def presence(self, stay: float, arrivals: Floats) -> Floats:
        """Return each source's share of the units at a crew, over its usual share.

        The sources are the fleets and then the outside, with these `arrivals` and a row each. The
        columns are for each fleet's operating hours. Units stay for a time with this mean.
        """
        places = np.arange(len(_LOG_STAYS))
        place = np.interp(np.log(stay / self.length + 1e-300), _LOG_STAYS, places)
        present = np.tensordot((1 - np.abs(places - place)).clip(0), self._present_by_stay, 1)
        shares: Floats = present / np.maximum(arrivals @ present / arrivals.sum(), 1e-9)
        return shares

    @cached_property
    def _present_by_stay(self) -> Floats:
        """By stay, source and fleet: the source's units while the fleet runs, over their mean."""
        fleets, stays = len(self.shares), np.exp(_LOG_STAYS) * self.length
        times = np.repeat(typical_times(stays, np.ones_like(stays)), fleets + 1, axis=0)
        sources = np.tile(np.eye(fleets + 1, fleets), (len(stays), 1))
        excess = self.excess(times, sources)[0].reshape(len(stays), fleets + 1, fleets)
        present: Floats = (1 + excess / stays[:, None, None]).clip(0)
        return present


def typical_times(means: Floats, scvs: Floats) -> Floats:
    """Return equally likely values of gamma times, with a row for each mean."""
    from scipy.special import gammaincinv

    distinct, which = np.unique(np.clip(scvs, 1e-6, 20), return_inverse=True)
    quantiles = gammaincinv(1 / distinct[:, None], _QUANTILES)
    times: Floats = means[:, None] * (quantiles / quantiles.mean(axis=1, keepdims=True))[which]
    return times
