"""A crew's level through the week, given how many machines run at each level."""

import math

import numpy as np

from ...errors import WorkLimitError
from ...kernels import Floats
from ..arrays import SiteArrays, on_duty
from .hours import HOURS_PER_WEEK, Hours, typical_times
from .levels import Levels, levels_for
from .queue import level_steps, probabilities_from
from .shifts import through_week
from .streams import Stream, workload_of

MOST_LEVELS = 50_000
_NEGLIGIBLE = 1e-8
"""The chance of the levels that are left out."""

_STAYS = np.geomspace(1e-4, 1e2, 25)
"""Mean times at the crew, in weeks, for which the effect of operating hours is tabulated."""


class NoQueue:
    """Stands in for the crew of parts that have none: its level is always 0."""

    def __init__(self, fleets: int) -> None:
        self.levels = Levels(0, 1)
        self.weekly: Floats = np.ones(1)
        """The probability of each level."""
        self.by_fleet: Floats = np.ones((1, fleets))
        """The same during each fleet's operating hours, in a column for each."""
        self.in_repair: Floats = np.zeros(1)
        """At each level, the units whose repair has begun."""
        self.seen: Floats = np.ones((fleets + 1, fleets))
        """How much more common than usual the units from each fleet, and last from outside, are
        among those at the crew while each fleet runs."""

    def staff(self, repairmen: np.ndarray) -> None:
        """Take the crews' sizes from a design."""

    def update(self, running: Floats) -> float:
        """Solve the queue for so many machines running at each level. Return how far it moved."""
        return 0.0

    def resize(self) -> bool:
        """Fit the range of levels to their distribution, and tell whether it changed."""
        return False


class Queue(NoQueue):
    """The level of one crew."""

    def __init__(self, stream: Stream, arrays: SiteArrays, hours: Hours) -> None:
        super().__init__(len(arrays.machines))
        self._stream, self._week, self._hours = stream, arrays.week, hours
        self.workload = workload_of(stream, arrays, hours)
        moments = self.workload.moments
        self._arrivals = moments[:-1, 0], moments[-1, 0]
        self._start: Floats | None = None
        self._set_top(
            16 + math.ceil(np.append(arrays.machines, 1) @ moments[:, 1] * self.workload.unit)
        )
        self._seen_by_stay = _seen_by_stay(hours) if hours.vary else None

    def staff(self, repairmen: np.ndarray) -> None:
        """Take the crews' sizes from a design."""
        staff = on_duty(self._week, repairmen)[:, [self._stream.crew]]
        self._staff = staff[:, 0]
        self._on_duty = self._hours.hourly(staff)
        self._periodic = bool(np.ptp(staff) or self._hours.vary)
        self._usual_staff = round((self._on_duty**2).sum() / self._on_duty.sum()) or 1

    def update(self, running: Floats) -> float:
        """Solve the queue for so many machines running at each level. Return how far it moved."""
        before, levels = self.weekly, self.levels.all
        at_work = np.minimum(levels, self._on_duty if self._periodic else self._on_duty[:1])
        capacity = at_work.mean(axis=0)
        known = min(len(before), len(running))
        self.usual = before[:known] @ running[:known] / before[:known].sum()
        moments = np.append(self.usual, 1) @ self.workload.moments
        _, mean, second, third = moments / moments[0]
        of_fleets, outside = np.split(self.workload.moments[:, 1] * self.workload.unit, [-1])
        work = running @ of_fleets + outside
        usual = (running @ self._arrivals[0] + self._arrivals[1]) * mean * self.workload.unit
        work += (usual - work) * (self._usual_staff / np.maximum(levels, self._usual_staff)) ** 2
        scv = max(second / mean**2 - 1, 0)
        steps = level_steps(work[:-1] / capacity[1:], self._usual_staff, scv, third / mean**3)
        self.weekly = smooth = probabilities_from(steps)
        if self._start is not None and np.abs(smooth - self._smooth).sum() > 0.3:
            self._start = None
        self._smooth = smooth
        self.in_repair = np.minimum(levels, self._usual_staff).astype(np.float64)
        if self._periodic:
            self._follow_week(running, steps, at_work[:, 1:] / capacity[1:])
            self.in_repair *= min((smooth @ self.in_repair) / (self.weekly @ self.in_repair), 1)
        else:
            self.by_fleet = np.repeat(smooth[:, None], running.shape[1], axis=1)
        return float(np.abs(self.weekly - before).sum()) if len(before) == len(levels) else 1.0

    def resize(self) -> bool:
        """Fit the range of levels to their distribution, and tell whether it changed."""
        top, beyond = self.levels.top, np.cumsum(self.weekly[::-1])[::-1]
        needed = int(np.count_nonzero(beyond > _NEGLIGIBLE))
        if needed <= top and (needed + 8) * 2 > top:
            return False
        if needed <= top:
            self._set_top(math.ceil(1.3 * needed) + 8)
            return True
        if top == MOST_LEVELS:
            raise WorkLimitError(
                f"More than {MOST_LEVELS:,} units can be at this crew, which is too many for the "
                'approximation. Add repairmen, or use the method "simulation".',
                *("site", "crews", self._stream.crew, "repairmen"),
            )
        fall = math.log(self.weekly[top // 2] / self.weekly[top] + 1e-300) / (top - top // 2)
        more = math.log(beyond[-1] / _NEGLIGIBLE) / fall if fall > 0 else math.inf
        self._set_top(math.ceil(top + min(max(1.2 * more, 0.25 * top), 2 * top)))
        return True

    def _set_top(self, top: int) -> None:
        share = self.workload.largest_share
        self.levels = levels_for(min(top, MOST_LEVELS), len(self._stream.parts), share)
        self._start = None

    def _follow_week(self, running: Floats, steps: Floats, effort: Floats) -> None:
        """Replace the distributions by those of a week with this effort, by hour and level."""
        hour = self._hours.length / HOURS_PER_WEEK
        flows, outside = running * self._arrivals[0] * hour, self._arrivals[1] * hour
        arrivals = self.workload.intensity @ flows.T + outside
        repairs = np.zeros_like(arrivals)
        repairs[:, 1:] = effort * ((flows.sum(axis=1) + outside)[:-1] * np.exp(-steps))
        arrivals[:, -1] = 0.0
        start = self.weekly if self._start is None else self._start
        for _ in range(2 if self._start is None else 1):
            hourly, start = through_week(start, arrivals, repairs)
        self._start = start
        self.weekly = hourly.mean(axis=0)
        self.by_fleet = hourly.T @ self._hours.intensity / HOURS_PER_WEEK
        if self._seen_by_stay is not None:
            sources = np.append(self.weekly @ flows, outside)
            stay = self.weekly @ self.levels.all / sources.sum() / HOURS_PER_WEEK
            place = np.interp(math.log(stay + 1e-300), np.log(_STAYS), np.arange(len(_STAYS)))
            nearness = (1 - np.abs(np.arange(len(_STAYS)) - place)).clip(0)
            seen = np.tensordot(nearness, self._seen_by_stay, 1)
            self.seen = seen / np.maximum(sources @ seen / sources.sum(), 1e-9)


def _seen_by_stay(hours: Hours) -> Floats:
    """Tabulate `Queue.seen`, not yet scaled to a mean of 1, for each of `_STAYS`."""
    fleets, stays = len(hours.shares), _STAYS * hours.length
    times = np.repeat(typical_times(stays, np.ones_like(stays)), fleets + 1, axis=0)
    sources = np.tile(np.eye(fleets + 1, fleets), (len(stays), 1))
    excess = hours.excess(times, sources)[0].reshape(len(stays), fleets + 1, fleets)
    seen: Floats = (1 + excess / stays[:, None, None]).clip(0)
    return seen
