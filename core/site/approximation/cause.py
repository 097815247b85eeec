"""One cause of downtime: the parts of one crew, or those of none, and the machines they stop."""

import numpy as np

from ... import machine_time
from ...kernels import Floats
from ..arrays import NO_CREW, SiteDesign
from .backorders import Backorders
from .crew import Occupancy, Queue, always_empty
from .fleets import missing_machines, mixture
from .levels import Levels, levels_for
from .parts import Shelves
from .streams import Flows, Stream

_FEWEST_RUNNING = 1e-9
"""As a share of a fleet. It keeps every ratio of two demands defined."""
_LARGEST_STEP = 4
"""The factor by which one step may change the machines that run."""
_SMALL_SHARE = 0.05
"""Fewer machines running than this share may grow as fast as this many, and a new design starts
from no fewer. Or a level that the last design could not reach would stay out of reach."""
_SENSITIVITY = 10
"""About how many times as far as the machines running a crew's distribution moves."""


class Cause:
    """The machines that run at each level of a crew, and the backorders that follow from them.

    Each `improve` brings the two closer to agreement. They are kept from one design to the next.
    """

    def __init__(self, flows: Flows, stream: Stream) -> None:
        self.stream, self._flows, self._machines = stream, flows, flows.arrays.machines
        self._queue = None if stream.crew == NO_CREW else Queue(flows, stream.crew)
        self._levels = self._choose_levels()
        self._running = np.tile(1.0 * self._machines, (self._levels.top + 1, 1))
        self._solved_for, self._moved = self._running, 0.0
        self._waiting = np.zeros_like(stream.rates)
        self.down = np.zeros((2, len(self._machines)))
        """The mean and the variance of each fleet's machines down, for each one that runs."""
        self.part_seconds = self.queue_seconds = 0.0
        """Estimates of the work so far."""

    @property
    def occupancy(self) -> Occupancy:
        """The distribution of the level."""
        return self._queue.occupancy if self._queue else always_empty(self._machines)

    @property
    def mean_running(self) -> Floats:
        """Of each fleet, in its operating hours."""
        means: Floats = (self.occupancy.by_fleet * self._running).sum(axis=0)
        return means

    def begin(self, design: SiteDesign) -> None:
        """Get ready for a design."""
        self._spares, self._spare_machines = design.spares[self.stream.parts], design.spare_machines
        self._others: Floats | None = None
        self._running = np.maximum(self._running, _SMALL_SHARE * self._machines)
        if self._queue and self._queue.staff(design.repairmen):
            self._solve_queue()

    def improve(self, others: Floats, tolerance: float, damping: float) -> bool:
        """Take one Newton step, given the sum of the other causes' `down`, if one is needed.

        Returns whether the machines running were already right, to within a share `tolerance`.
        """
        if self._others is not None:
            change = np.abs(others[0] - self._others[0]) / (1 + others[0])
            if change.max(initial=0) <= tolerance:
                return True
        was_resized = self._resize()
        levels, before, vary = self._levels, self._running, self._flows.hours.vary
        self.part_seconds += machine_time.SITE_NODE * len(self.stream.parts) * len(levels.nodes)
        self.backorders = Backorders(
            self.stream, self._shelves(), levels, self.occupancy, before, vary
        )
        running, (mean, variance, slopes) = before[levels.nodes], self.backorders.machines_down()
        missing, none_left = missing_machines(
            mean + others[0] * running, variance + others[1] * running, self._spare_machines
        )
        step = damping * slopes.step(self._machines - missing - running, none_left, others[0])
        base = np.maximum(running, _SMALL_SHARE * self._machines)
        step = np.clip(step, running * (1 / _LARGEST_STEP - 1), base * (_LARGEST_STEP - 1))
        self._set_running(levels.spread(running + step))
        if max(self._distance(self._solved_for), self._moved) > tolerance / 2:
            self._solve_queue()
        self._set_down(levels.spread(mean + slopes.change(step)), levels.spread(variance))
        if self._spare_machines.any():
            self._waiting = self.backorders.waiting()
        error = max(self._distance(before), self._moved)
        self._others = others if error <= tolerance and not was_resized else None
        return self._others is not None

    def distribution(self, fleet: int) -> Floats:
        """Return the distribution of a fleet's machines that are down for this cause."""
        weights = self.occupancy.by_fleet[:, fleet]
        return mixture(weights, self._mean[:, fleet], self._variance[:, fleet])

    def _solve_queue(self) -> None:
        self._moved = self._queue.solve(self._running) / _SENSITIVITY if self._queue else 0.0
        self._solved_for = self._running
        self.queue_seconds += machine_time.SITE_LEVEL * len(self._running)

    def _distance(self, running: Floats) -> float:
        """Return the share by which any fleet's machines running differ from these, on average."""
        changes = (self.occupancy.by_fleet * np.abs(self._running - running)).sum(axis=0)
        return float((changes / self.mean_running).max(initial=0))

    def _choose_levels(self) -> Levels:
        if not self._queue:
            return Levels(0, 1)
        share = self._flows.workloads[self.stream.crew].largest_share
        return levels_for(self._queue.top, len(self.stream.parts), share)

    def _resize(self) -> bool:
        """Follow the queue to a new range of levels, carrying on the trend at the old top."""
        if not (self._queue and self._queue.resize()):
            return False
        old, self._levels = self._running, self._choose_levels()
        beyond = np.arange(1, self._levels.top + 2 - len(old))[:, None]
        trend = old[-1] * (old[-1] / old[-2]) ** beyond
        self._set_running(np.vstack([old, trend])[: self._levels.top + 1])
        self._solve_queue()
        return True

    def _set_running(self, running: Floats) -> None:
        """Keep the machines that run within their bounds, and falling as the level rises."""
        running = np.clip(running, _FEWEST_RUNNING * self._machines, self._machines)
        self._running = np.minimum.accumulate(running)

    def _set_down(self, mean: Floats, variance: Floats) -> None:
        """Take the moments of the machines down at each level, and work out those over all."""
        units, weights = self._machines + self._spare_machines, self.occupancy.by_fleet
        self._mean, self._variance = mean.clip(0, units), variance.clip(0, units**2 / 4)
        down = (weights * self._mean).sum(axis=0)
        spread = (weights * (self._variance + (self._mean - down) ** 2)).sum(axis=0)
        self.down = np.array([down, spread]) / self.mean_running

    def _shelves(self) -> Shelves:
        shares = self.stream.shares
        lost = (shares**2 / self._machines).sum(axis=1)
        covered = np.zeros_like(lost)
        if self._spare_machines.any():
            free = (self._spare_machines - self._waiting.sum(axis=0) + self._waiting).clip(0)
            covered = (shares * free / self._machines).sum(axis=1) / np.maximum(lost, 1e-300)
        return Shelves(self._spares, covered, lost, self.stream.outside_share)
