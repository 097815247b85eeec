"""A crew's level through the week, given how many machines run at each level."""

import math
from typing import NamedTuple

import numpy as np

from ...errors import WorkLimitError
from ...kernels import Floats, Integers
from ..arrays import HOURS_PER_WEEK, hourly_mean, on_duty
from .queue import SmoothQueue, probabilities_from, solve_queue
from .shifts import through_week
from .streams import Flows

MOST_LEVELS = 50_000
_NEGLIGIBLE = 1e-8
"""The chance of the levels that are left out."""
_FAR = 0.3
"""A distribution that has moved by this much no longer says how the week starts."""


class Occupancy(NamedTuple):
    """How full a crew is. The first four have a row for each level."""

    weekly: Floats
    """The level's probability."""
    by_fleet: Floats
    """The same in each fleet's operating hours, with a column for each."""
    in_repair: Floats
    """The units whose repair has begun."""
    long_share: Floats
    """How far those lean from the usual repairs, at 0, towards the long ones, at 1."""
    usual_running: Floats
    """Each fleet's mean machines running."""
    presence: Floats
    """See `Hours.presence`."""


def always_empty(machines: Integers) -> Occupancy:
    """Return the occupancy for parts that have no crew, whose level is always 0."""
    fleets = len(machines)
    presence = np.ones((fleets + 1, fleets))
    none = np.zeros(1)
    return Occupancy(
        np.ones(1), np.ones((1, fleets)), none, none, machines.astype(np.float64), presence
    )


class Queue:
    """Solves one crew's queue again and again, each time from where it left off."""

    def __init__(self, flows: Flows, crew: int) -> None:
        self._week, self._hours, self._crew = flows.arrays.week, flows.hours, crew
        self._workload = workload = flows.workloads[crew]
        self._arrivals, self._work = workload.moments[:, 0], workload.moments[:, 1] * workload.unit
        work = np.append(flows.arrays.machines, 1) @ self._work
        self.top = math.ceil(min(20 + 3 * work, MOST_LEVELS))
        """The highest level that is followed."""
        self.occupancy = always_empty(flows.arrays.machines)
        self._staff = np.zeros(0, np.int64)
        self._smooth = self._start = np.zeros(0)

    def staff(self, repairmen: Integers) -> bool:
        """Take the crews' sizes from a design, and tell whether this crew's has changed."""
        before, self._staff = self._staff, on_duty(self._week, repairmen)[:, self._crew]
        if np.array_equal(before, self._staff):
            return False
        hourly = hourly_mean(self._week, self._staff[:, None])[:, 0]
        self._keeps_hours = self._hours.vary or bool(np.ptp(self._staff))
        self._usual_staff = max(round((hourly**2).sum() / hourly.sum()), 1)
        self._on_duty, self._of_hours, counts = np.unique(
            hourly, return_inverse=True, return_counts=True
        )
        self._duty_shares = counts / HOURS_PER_WEEK
        return True

    def solve(self, running: Floats) -> float:
        """Take so many machines to run at each level. Return how far the distribution moved."""
        before, levels = self.occupancy.weekly, np.arange(self.top + 1)
        known = before[: len(levels)]
        usual = known @ running[: len(known)] / known.sum()
        at_work = np.minimum(levels[1:], self._on_duty[:, None])
        capacity = self._duty_shares @ at_work
        sources = np.column_stack([running, np.ones(len(levels))])
        smooth = self._smooth_queue(sources[:-1], usual, capacity)
        weekly = probabilities_from(smooth.steps)
        in_repair = np.minimum(levels, self._usual_staff) * 1.0
        by_fleet, presence = (
            weekly[:, None] * np.ones_like(running),
            self.occupancy.presence,
        )
        if self._keeps_hours:
            begun, arrivals = weekly @ in_repair, sources * self._arrivals
            effort = (at_work / capacity)[self._of_hours]
            hourly = self._follow_week(weekly, *self._hourly_rates(smooth, arrivals, effort))
            weekly = hourly.mean(axis=0)
            by_fleet = hourly.T @ self._hours.intensity / HOURS_PER_WEEK
            in_repair *= min(begun / (weekly @ in_repair), 1)
            if self._hours.vary:
                flows = weekly @ arrivals
                presence = self._hours.presence(weekly @ levels / flows.sum(), flows)
        usual_share = float(weekly @ (in_repair * smooth.long_share) / (weekly @ in_repair))
        long_share = (smooth.long_share - usual_share) / max(1 - usual_share, 1e-9)
        self.occupancy = Occupancy(weekly, by_fleet, in_repair, long_share, usual, presence)
        return float(np.abs(weekly - before).sum()) if len(before) == len(levels) else 1.0

    def resize(self) -> bool:
        """Fit `top` to the distribution, and tell whether it changed."""
        top, weekly = self.top, self.occupancy.weekly
        needed = int(np.count_nonzero(np.cumsum(weekly[::-1]) > _NEGLIGIBLE))
        if needed <= top:
            self.top = top if 2 * (needed + 8) > top else math.ceil(1.3 * needed) + 8
        elif top == MOST_LEVELS:
            raise WorkLimitError(
                f"More than {MOST_LEVELS:,} units can be at this crew, which is too many for the "
                "approximation. Add repairmen, or check the units of its parts' times.",
                *("site", "crews", self._crew, "repairmen"),
            )
        else:
            fall = math.log(weekly[top // 2] / weekly[top] + 1e-300) / (top - top // 2)
            more = math.log(weekly[top] / _NEGLIGIBLE) / fall if fall > 0 else math.inf
            self.top = min(math.ceil(top + np.clip(1.2 * more, top / 4, 2 * top)), MOST_LEVELS)
        return self.top != top

    def _smooth_queue(self, sources: Floats, usual: Floats, capacity: Floats) -> SmoothQueue:
        """Solve the queue as if nothing kept hours.

        Until a queue forms, the units in repair are the usual mix of parts. Behind a long queue,
        they are the mix that arrives at that level.
        """
        moments = np.append(usual, 1) @ self._workload.moments
        _, mean, second, third = moments / moments[0]
        work, staff = sources @ self._work, self._usual_staff
        usual_work = sources @ self._arrivals * mean * self._workload.unit
        work += (usual_work - work) * (staff / np.maximum(np.arange(len(work)), staff)) ** 2
        return solve_queue(work / capacity, staff, max(second / mean**2 - 1, 0), third / mean**3)

    def _hourly_rates(
        self, smooth: SmoothQueue, flows: Floats, effort: Floats
    ) -> tuple[Floats, Floats]:
        """Return the rates up from each level and down to it, by hour, that average to `smooth`.

        `flows` are the mean arrivals by level and source, and `effort` is each hour's share of the
        crew's work. Repairs that vary more than exponential ones add moves both ways, so that a
        backlog spreads further but still clears at the crew's true pace.
        """
        flows = flows[:-1] * (self._hours.length / HOURS_PER_WEEK)
        arrivals = self._workload.intensity @ flows[:, :-1].T + flows[:, -1]
        mean = flows.sum(axis=1)
        all_busy = np.arange(len(mean)) >= self._usual_staff
        more = all_busy * mean / smooth.loads * (smooth.scv - 1) / 2
        both_ways = np.maximum(effort * more, -arrivals / 2)
        more = both_ways.mean(axis=0)
        repairs = effort * ((mean + more) * np.exp(-smooth.steps) - more) + both_ways
        return arrivals + both_ways, repairs.clip(0)

    def _follow_week(self, smooth: Floats, arrivals: Floats, repairs: Floats) -> Floats:
        """Return each hour's distribution, a week on from the last time or from `smooth`."""
        nothing = np.zeros((HOURS_PER_WEEK, 1))
        arrivals, repairs = np.hstack([arrivals, nothing]), np.hstack([nothing, repairs])
        if len(smooth) != len(self._smooth) or np.abs(smooth - self._smooth).sum() > _FAR:
            self._start = through_week(smooth, arrivals, repairs)[1]
        hourly, self._start = through_week(self._start, arrivals, repairs)
        self._smooth = smooth
        return hourly
