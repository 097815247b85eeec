"""One cause of downtime: the parts of one crew, or those of none, and the machines they stop."""

from typing import NamedTuple

import numpy as np

from ...errors import WorkLimitError
from ...kernels import Floats, Integers
from ..arrays import NO_CREW, Design, SiteArrays
from .crew import NoQueue, Queue
from .fleets import missing_machines, mixture
from .hours import Hours
from .parts import Shelves, shortages_of
from .streams import Stream

MOST_COUNTS = 20_000_000
"""The entries in the distributions of one crew's parts."""

_FEWEST_RUNNING = 1e-9
"""As a share of a fleet. It keeps every ratio of two demands defined."""

_LARGEST_STEP = 4
"""The factor by which one step may change the machines that run."""

_TINY = 1e-300


class Down(NamedTuple):
    """Each fleet's machines that are down for some causes, for each machine that runs."""

    mean: Floats
    variance: Floats


class PartMeans(NamedTuple):
    """The long-run means of a cause's parts."""

    demand: Floats
    away: Floats
    shortage: Floats
    fill_rate: Floats
    down: Floats
    """By part and fleet: the machines that wait for it."""


class _Slopes(NamedTuple):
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
        return self.direct * step - self.queued * (self.arrivals * step).sum(axis=1, keepdims=True)

    def step(self, gap: Floats, none_left: Floats, others: Floats) -> Floats:
        """Return Newton's step for those that run, by the formula of Sherman and Morrison."""
        diagonal = 1 + none_left * (self.direct + others)
        alone, shared = gap / diagonal, none_left * self.queued / diagonal
        growth = (self.arrivals * alone).sum(axis=1, keepdims=True)
        rest = 1 - (self.arrivals * shared).sum(axis=1, keepdims=True)
        return alone + shared * growth / np.maximum(rest, 1e-12)


class Cause:
    """The machines that run at each level of a crew, and the shortages that follow from them.

    Each `improve` brings the two closer to agreement. They are kept from one design to the next.
    """

    def __init__(self, stream: Stream, arrays: SiteArrays, hours: Hours) -> None:
        self.stream, self._machines, self._hours_vary = stream, arrays.machines, hours.vary
        fleets = len(arrays.machines)
        self.queue = NoQueue(fleets) if stream.crew == NO_CREW else Queue(stream, arrays, hours)
        self.down = Down(np.zeros(fleets), np.zeros(fleets))
        self._levels = self.queue.levels
        self.running = np.tile(arrays.machines.astype(np.float64), (self._levels.top + 1, 1))
        """The mean machines that run, by level and fleet."""
        self._waiting = np.zeros_like(stream.rates)
        outside_share = (1 - stream.shares.sum(axis=1)).clip(0)
        self._delay = (stream.shares * stream.seen_delay).sum(axis=1) + outside_share * stream.delay
        self._outside_share = outside_share
        self._shared = 1 - stream.shares.max(axis=1, initial=0, keepdims=True)

    def begin(self, design: Design) -> None:
        """Get ready for a design."""
        self._spares, self._spare_machines = design.spares[self.stream.parts], design.spare_machines
        self.queue.staff(design.repairmen)
        self.queue.update(self.running)

    def improve(self, others: Down, damping: float) -> float:
        """Take one Newton step, given the other causes. Return how far from agreement it was."""
        resized = self._resize()
        queue, levels = self.queue, self._levels
        running = self.running[levels.nodes]
        mean, variance, slopes = self._machines_down(running)
        missing, none_left = missing_machines(
            mean + others.mean * running,
            variance + others.variance * running,
            self._spare_machines,
        )
        step = damping * slopes.step(self._machines - missing - running, none_left, others.mean)
        step = np.clip(step, running * (1 / _LARGEST_STEP - 1), running * (_LARGEST_STEP - 1))
        before = self.running
        self._set_running(levels.spread(running + step))
        moved = queue.update(self.running)
        units = self._machines + self._spare_machines
        self._mean = levels.spread(mean + slopes.change(step)).clip(0, units)
        self._variance = levels.spread(variance).clip(0, units**2 / 4)
        weights = queue.by_fleet
        usual = (weights * self.running).sum(axis=0)
        down = (weights * self._mean).sum(axis=0)
        spread = (weights * (self._variance + (self._mean - down) ** 2)).sum(axis=0)
        self.down = Down(down / usual, spread / usual)
        gaps = np.abs(self.running - before)
        error = float(((weights * gaps).sum(axis=0) / usual).max(initial=0))
        return 1.0 if resized else max(error, moved / 10)

    def distribution(self, fleet: int) -> Floats:
        """Return the distribution of a fleet's machines that are down for this cause."""
        weights = self.queue.by_fleet[:, fleet]
        return mixture(weights, self._mean[:, fleet], self._variance[:, fleet])

    def part_means(self) -> PartMeans:
        """Return the means of the parts, as of the last `improve`."""
        stream, queue, levels = self.stream, self.queue, self._levels
        weights, flows = levels.gather(queue.weekly), levels.gather(queue.by_fleet * self.running)
        demands = stream.rates @ flows.T + stream.outside[:, None] * weights
        demand = demands.sum(axis=1)
        filled = (demands * self._shortages.fill_rate).sum(axis=1)
        shortage = (self._shortages.mean @ weights).clip(0) * self._weekly_factor
        away = (self._at_crew @ weights).clip(0) + demand * stream.delay
        shortage = np.where(self._spares == 0, away, shortage)
        return PartMeans(demand, away, shortage, (filled / demand).clip(0, 1), self._waiting)

    def _set_running(self, running: Floats) -> None:
        """Keep the machines that run within their bounds, and falling as the level rises."""
        running = np.clip(running, _FEWEST_RUNNING * self._machines, self._machines)
        self.running = np.minimum.accumulate(running)

    def _resize(self) -> bool:
        """Follow the queue to a new range of levels, carrying on the trend at the old top."""
        if not self.queue.resize():
            return False
        old, self._levels = self.running, self.queue.levels
        beyond = np.arange(1, self._levels.top + 2 - len(old))[:, None]
        trend = old[-1] * (old[-1] / old[-2]) ** beyond
        self._set_running(np.vstack([old, trend])[: self._levels.top + 1])
        self.queue.update(self.running)
        return True

    def _machines_down(self, running: Floats) -> tuple[Floats, Floats, _Slopes]:
        """Return, by node and fleet, the mean and variance of those down, and the mean's slope."""
        stream, levels = self.stream, self._levels
        demand = stream.rates @ running.T + stream.outside[:, None]
        in_queue, in_repair, arrival_shares = self._share_out_levels(running)
        at_crew = in_queue + in_repair
        elsewhere = demand * self._delay[:, None]
        weights = levels.gather(self.queue.weekly)
        cut = 1e-17 if stream.crew == NO_CREW else 1e-7
        sizes = _sizes((at_crew + elsewhere).max(axis=1))
        self._shortages, self.distributions = shortages_of(
            self._shelves(), levels.nodes, weights, at_crew, elsewhere, sizes, cut
        )
        self._at_crew, (short, variance, empty, _) = at_crew, self._shortages
        rates = stream.rates * self._hours_factors(weights, elsewhere)
        per_demand = short / demand
        mean = running * (per_demand.T @ rates)
        fleet_weights = levels.gather(self.queue.by_fleet) * running
        self._waiting = (rates * (per_demand @ fleet_weights)).clip(0)
        # The parts share out a fixed level, so more of one means fewer of the others.
        pull = empty * at_crew / demand
        count = np.maximum(levels.nodes, 1)[:, None]
        own = ((variance - short) / demand**2).T @ rates**2 + (pull**2).T @ rates**2 / count
        spread = mean + running**2 * (own - (pull.T @ rates) ** 2 / count)
        queued = (empty * in_queue / demand).T @ rates
        direct = (empty * self._delay[:, None] + per_demand * self._shared).T @ rates + queued
        return mean, spread.clip(0), _Slopes(direct, queued * running, arrival_shares)

    def _share_out_levels(self, running: Floats) -> tuple[Floats, Floats, Floats]:
        """Return each part's mean units at each node, and each fleet's share of the arrivals.

        The units that wait are a sample of the arrivals, and those in repair one of the work.
        """
        stream, nodes = self.stream, self._levels.nodes
        if stream.crew == NO_CREW:
            return *np.zeros((2, len(stream.parts), 1)), np.zeros_like(running)
        below = self.running[np.maximum(nodes - 1, 0)]
        demand = stream.rates @ below.T + stream.outside[:, None]
        arrivals = demand * stream.sent[:, None]
        work = (stream.rates @ self.queue.usual + stream.outside) * stream.work
        total, begun = arrivals.sum(axis=0), self.queue.in_repair[nodes]
        return (
            arrivals * ((nodes - begun) / total),
            np.outer(work / work.sum(), begun),
            (stream.sent @ stream.rates)
            / (below @ (stream.sent @ stream.rates) + stream.sent @ stream.outside)[:, None]
            * below
            / running,
        )

    def _shelves(self) -> Shelves:
        shares = self.stream.shares
        lost = (shares**2 / self._machines).sum(axis=1)
        covered = np.zeros_like(lost)
        if self._spare_machines.any():
            free = (self._spare_machines - self._waiting.sum(axis=0) + self._waiting).clip(0)
            covered = (shares * free / self._machines).sum(axis=1) / np.maximum(lost, _TINY)
        return Shelves(self._spares, covered, lost, self._outside_share)

    def _hours_factors(self, weights: Floats, elsewhere: Floats) -> Floats | float:
        """Return each part's backorders from each fleet while it runs, over its usual share.

        The shortages are worked out for the units away that a demand finds. They are scaled from
        there as a power of the units away, with the power that gives the right slope.
        """
        self._weekly_factor: Floats | float = 1.0
        if not self._hours_vary:
            return 1.0
        stream, seen = self.stream, self.queue.seen
        here, there = ((each @ weights).clip(_TINY) for each in (self._at_crew, elsewhere))
        short, empty = (self._shortages[each] @ weights for each in (0, 2))
        found = here + there
        power = np.clip(found * empty / np.maximum(short, _TINY), 1, 10 + np.sqrt(found))
        demand = there / np.maximum(self._delay, _TINY) * (self._delay > 0)
        self._weekly_factor = ((here + demand * stream.delay) / found) ** power
        sources = np.column_stack([stream.shares, self._outside_share])
        here, demand = here[:, None], demand[:, None]
        everyone = np.maximum(here * (sources @ seen) + demand * stream.seen_delay, _TINY)
        own = here * np.diagonal(seen) + demand * stream.own_delay
        factors: Floats = (everyone / found[:, None]) ** power[:, None] * own / everyone
        return np.where(stream.rates > 0, factors, 0.0)


def _sizes(most_away: Floats) -> Integers:
    """Return the room that the distributions of parts with these mean units away need."""
    sizes = most_away + 9 * np.sqrt(most_away) + 16
    if not sizes.sum() <= MOST_COUNTS:
        raise WorkLimitError(
            f"About {most_away.sum():.3g} units would be away at once, and the approximation "
            f"can follow about {MOST_COUNTS:,}. Check the units of the rates and times.",
            *("site", "parts"),
        )
    return sizes.astype(np.int64)
