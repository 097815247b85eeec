"""Independent runs: each starts with nothing failed, and discards its warm-up."""

import math
from collections.abc import Iterable

import numpy as np

from ...kernels import Floats
from ...montecarlo.timers import rewind
from ...plans import checkpoint
from ..arrays import Design, SiteArrays, on_duty, weekly_mean
from .events import advance
from .failures import Failures
from .run_length import RunLength, event_rate
from .runs import Runs
from .state import CREW_TOTALS, FLEET_TOTALS, PART_TOTALS, new_state, with_more_tickets

_SLICE = 1 << 16
"""About the events between two checkpoints."""


def replicate(
    arrays: SiteArrays, design: Design, length: RunLength, seed: int, numbers: Iterable[int]
) -> Runs:
    """Make the runs with these numbers, of a design that is not `overloaded`.

    A run's failures follow from the site, `length`, `seed` and its number, and not from the design.
    """
    simulator = _Simulator(arrays, design)
    rows = [simulator.run(length, np.random.default_rng([seed, number])) for number in numbers]
    return Runs._make(np.array([row[name] for row in rows], float) for name in Runs._fields)


class _Simulator:
    def __init__(self, arrays: SiteArrays, design: Design) -> None:
        self._arrays, self._design, self._failures = arrays, design, Failures(arrays)
        self._on_duty = on_duty(arrays.week, design.repairmen)
        self._operating_shares = weekly_mean(arrays.week, arrays.week.operating)
        # A slice has a cost for each part, and a larger one for each shape of repair time.
        events = max(_SLICE, 4 * len(design.spares), 100 * len(self._failures.shapes))
        self._slice_time = events / event_rate(arrays)
        self._state = new_state(arrays, design)

    def run(self, length: RunLength, rng: np.random.Generator) -> dict[str, Floats | float]:
        """Return the fields of `Runs` for one run."""
        self._state = new_state(self._arrays, self._design)
        self._watch(length.warm_up / 2, rng)
        early = self._watch(length.warm_up / 2, rng)
        means = self._watch(length.measured, rng)
        means |= {name: means[name] / self._operating_shares for name in FLEET_TOTALS}
        events = self._state.clock["events"]
        return {
            "time": length.measured,
            "events": events,
            "early_away": early["away"].sum(),
            **means,
        }

    def _watch(self, time: float, rng: np.random.Generator) -> dict[str, Floats]:
        """Let time pass, and return the totals per unit of it."""
        week = self._arrays.week
        for durations, cycles in _slices(week.durations, time, self._slice_time):
            checkpoint()
            failures, ends = self._failures.draw(rng, durations, cycles), np.cumsum(durations)
            while not advance(self._state, failures, ends, week.operating, self._on_duty, cycles):
                self._state = with_more_tickets(self._state)
            rewind(self._state.timer)
        means = {}
        fleets, crews, parts, *_ = self._state
        for records, names in (fleets, FLEET_TOTALS), (crews, CREW_TOTALS), (parts, PART_TOTALS):
            for name in names:
                means[name], records[name] = records[name] / time, 0.0
        return means


def _slices(durations: Floats, time: float, most: float) -> list[tuple[Floats, int]]:
    """Cut a time into whole cycles of periods. A week in which nothing changes is cut anywhere."""
    if len(durations) == 1:
        count = math.ceil(time / most)
        return [(np.array([time / count]), 1)] * count
    weeks, each = round(time / durations.sum()), max(int(most / durations.sum()), 1)
    return [(durations, min(each, weeks - done)) for done in range(0, weeks, each)]
