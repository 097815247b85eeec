"""The backorders of a stream's parts, and the machines that they stop, at each node of its crew."""

from typing import NamedTuple

import numpy as np

from ...errors import WorkLimitError
from ...kernels import Floats, Integers
from ..arrays import NO_CREW
from .crew import Occupancy
from .levels import Levels
from .parts import Shelves, shortages_of
from .streams import Stream

MOST_COUNTS = 20_000_000
"""The entries in the distributions of one stream's parts."""

_TINY = 1e-300


class PartMeans(NamedTuple):
    """The long-run means of some parts."""

    away: Floats
    shortage: Floats
    fill_rate: Floats
    demand: Floats
    waiting: Floats
    """By part and fleet: the machines that wait for it, in the fleet's operating hours."""


class Slopes(NamedTuple):
    """How the machines down at each node change with those that run, in a column for each fleet.

    More of a fleet's machines running take more of them down, by `direct`. But the queue holds a
    fixed number of units, so growth of all arrivals by some share spares that share of `queued`.
    """

    direct: Floats
    queued: Floats
    arrivals: Floats
    """The share of the crew's arrivals from one running machine."""

    def change(self, step: Floats) -> Floats:
        """Return the change in those down, for this change in those that run."""
        growth: Floats = (self.arrivals * step).sum(axis=1, keepdims=True)
        return self.direct * step - self.queued * growth

    def step(self, gap: Floats, none_left: Floats, others: Floats) -> Floats:
        """Return Newton's step for those that run, by the formula of Sherman and Morrison."""
        diagonal = 1 + none_left * (self.direct + others)
        alone, shared = gap / diagonal, none_left * self.queued / diagonal
        growth = (self.arrivals * alone).sum(axis=1, keepdims=True)
        rest = 1 - (self.arrivals * shared).sum(axis=1, keepdims=True)
        step: Floats = alone + shared * growth / np.maximum(rest, 1e-12)
        return step


class Backorders:
    """What follows from so many machines running at each level. Tables are by part and node."""

    def __init__(
        self,
        stream: Stream,
        shelves: Shelves,
        levels: Levels,
        occupancy: Occupancy,
        running: Floats,
        hours_vary: bool,
    ) -> None:
        self._stream, self._spares, self._levels = stream, shelves.spares, levels
        self._running, self._occupancy = running[levels.nodes], occupancy
        self._demand, self._weights = stream.demand(self._running), levels.gather(occupancy.weekly)
        self._share_out_levels(running[np.maximum(levels.nodes - 1, 0)])
        elsewhere = self._demand * stream.found_delay[:, None]
        self._shortages, self.distributions = shortages_of(
            shelves,
            levels.nodes,
            self._weights,
            self._at_crew,
            elsewhere,
            sizes=_sizes((self._at_crew + elsewhere).max(axis=1)),
            cut=1e-17 if stream.crew == NO_CREW else 1e-6,
        )
        self._per_demand = self._shortages.mean / self._demand
        self._over_week, self._rates = np.ones(len(stream.parts)), stream.rates
        if hours_vary:
            self._allow_for_hours()

    def machines_down(self) -> tuple[Floats, Floats, Slopes]:
        """Return, by node and fleet, the mean and variance of those down, and the mean's slopes."""
        (short, variance, empty, _), stream = self._shortages, self._stream
        demand, rates, running = self._demand, self._rates, self._running
        mean = running * (self._per_demand.T @ rates)
        # The parts share out a fixed level, so more of one means fewer of the others.
        pull, level = empty * self._at_crew / demand, np.maximum(self._levels.nodes, 1)
        apart = ((variance - short) / demand / demand + pull**2 / level).T @ rates**2
        spread = mean + running**2 * (apart - (pull.T @ rates) ** 2 / level[:, None])
        queued = (empty * self._in_queue / demand).T @ rates
        shared = 1 - stream.shares.max(axis=1, initial=0, keepdims=True)
        direct = (empty * stream.found_delay[:, None] + self._per_demand * shared).T @ rates
        return mean, spread.clip(0), Slopes(direct + queued, queued * running, self._arrival_shares)

    def waiting(self) -> Floats:
        """Return `PartMeans.waiting`."""
        return (self._rates * (self._per_demand @ self._running_weights)).clip(0)

    def part_means(self) -> PartMeans:
        """Average over the levels."""
        stream, weights = self._stream, self._weights
        demands = stream.rates @ self._running_weights.T + np.outer(stream.outside, weights)
        demand = demands.sum(axis=1)
        fill_rate = ((demands * self._shortages.fill_rate).sum(axis=1) / demand).clip(0, 1)
        away = (self._at_crew @ weights).clip(0) + demand * stream.delay
        shortage = (self._shortages.mean @ weights).clip(0) * self._over_week
        shortage = np.where(self._spares == 0, away, shortage)
        return PartMeans(away, shortage, fill_rate, demand, self.waiting())

    @property
    def _running_weights(self) -> Floats:
        return self._levels.gather(self._occupancy.by_fleet) * self._running

    def _share_out_levels(self, running_below: Floats) -> None:
        """Divide each level among the parts.

        The units that wait are a sample of those that arrive one level lower. Those in repair are
        a sample of the work, with more long repairs at the high levels that those cause.
        """
        stream, nodes, occupancy = self._stream, self._levels.nodes, self._occupancy
        arrivals = stream.demand(running_below) * stream.sent[:, None]
        work = stream.demand(occupancy.usual_running[None]) * stream.work[:, None]
        total, begun = np.maximum(arrivals.sum(axis=0), _TINY), occupancy.in_repair[nodes]
        self._in_queue = arrivals * ((nodes - begun) / total)
        usual = work / max(work.sum(), _TINY)
        long = usual * stream.length[:, None] / np.maximum(stream.length @ usual, _TINY)
        mix = (usual + (long - usual) * occupancy.long_share[nodes]).clip(0)
        self._at_crew = self._in_queue + mix * (begun / np.maximum(mix.sum(axis=0), _TINY))
        of_fleets = running_below * (stream.sent @ stream.rates) / total[:, None]
        self._arrival_shares = of_fleets / self._running

    def _allow_for_hours(self) -> None:
        """Scale the backorders to the whole week, and to each fleet's operating hours.

        They were worked out for the units away that a demand finds. They are scaled from there as
        a power of the units away, with the power that gives the right slope.
        """
        stream, presence = self._stream, self._occupancy.presence
        tables = (
            self._at_crew,
            self._demand,
            self._shortages.mean,
            self._shortages.empty_probability,
        )
        here, demand, short, empty = ((each @ self._weights).clip(_TINY) for each in tables)
        found = here + demand * stream.found_delay
        power = np.clip(found * empty / short, 1, 10 + np.sqrt(found))
        self._over_week = ((here + demand * stream.delay) / found) ** power
        here, demand, found, power = (each[:, None] for each in (here, demand, found, power))
        of_part = np.column_stack([stream.shares, stream.outside_share]) @ presence
        seen = np.where(stream.rates > 0, here * of_part + demand * stream.seen_delay, found)
        own = here * np.diagonal(presence) + demand * stream.own_delay
        self._rates = stream.rates * (seen / found) ** (power - 1) * own / found


def _sizes(most_away: Floats) -> Integers:
    """Return the room that the distributions of parts with these mean units away need."""
    sizes: Floats = most_away + 9 * np.sqrt(most_away) + 16
    if not sizes.sum() <= MOST_COUNTS:
        raise WorkLimitError(
            f"About {most_away.sum():.3g} units could be away at once, and the approximation "
            f"can follow about {MOST_COUNTS:,}. Check the units of the rates and times.",
            *("site", "parts"),
        )
    return sizes.astype(np.int64)
