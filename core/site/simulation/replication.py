"""Independent runs: each starts with nothing failed, and discards its warm-up."""

import math
from collections.abc import Iterable

import numpy as np

from ...kernels import Floats
from ...montecarlo.draws import times_of
from ...montecarlo.timers import rewind
from ...plans import checkpoint
from ..arrays import SiteArrays, SiteDesign, needs_simulation, on_duty, weekly_mean
from .absence import Attendance
from .events import advance
from .failures import Failures
from .meters import Timetable
from .run_length import RunTimes, event_rate, week_length
from .runs import Runs
from .state import CREW_TOTALS, FLEET_TOTALS, PART_TOTALS, new_meters, new_state, with_more_tickets

_SLICE = 1 << 16
"""About the events between two checkpoints."""
_TIE = 1e-9
"""As a share of a week."""
_DURATIONS = 4_096
"""Of planned work, drawn ahead for all kinds together."""


def replicate(
    arrays: SiteArrays, design: SiteDesign, length: RunTimes, seed: int, numbers: Iterable[int]
) -> Runs:
    """Make the runs with these numbers, of a design that is not `overloaded`."""
    by_hour = needs_simulation(arrays) and week_length(arrays) > 0
    simulator = SiteSimulator(arrays, design, by_hour=by_hour)
    return Runs.of([simulator.run(length, seed, number) for number in numbers])


class SiteSimulator:
    """Makes runs of one design. The two flags turn on the totals that few callers need."""

    def __init__(
        self,
        arrays: SiteArrays,
        design: SiteDesign,
        *,
        by_hour: bool = False,
        by_shortfall: bool = False,
    ) -> None:
        self._arrays, self._design, week = arrays, design, arrays.week
        self._totals_wanted = {"by_hour": by_hour, "by_shortfall": by_shortfall}
        self._failures, self._attendance = Failures(arrays), Attendance(arrays, design.repairmen)
        self._is_staffed = on_duty(week, design.repairmen) > 0
        self._shares = dict.fromkeys(FLEET_TOTALS, weekly_mean(week, week.operating))
        self._shares["peak_unavailability"] = weekly_mean(week, week.required == arrays.machines)
        # A slice has a cost for each part, and a larger one for each shape of repair time.
        events = max(_SLICE, 4 * len(design.spares), 100 * len(self._failures.shapes))
        self._slice_time = events / event_rate(arrays)

    def run(self, length: RunTimes, seed: int, number: int) -> dict[str, Floats]:
        """Return the fields of `Runs` for one run, and its `shortfalls` per unit of time.

        Its failures and absences follow from the site and these arguments, and not from the design.
        """
        kinds = len(self._arrays.planned.fleet)
        self._rng = np.random.default_rng([seed, number])
        self._absence_rng, self._work_rng = self._rng.spawn(2)
        self._state = new_state(self._arrays, self._design, **self._totals_wanted)
        draws = max(_DURATIONS // max(kinds, 1), 64)
        self._meters = new_meters(self._arrays, self._design, self._work_rng.random(kinds), draws)
        self._draw_durations()
        self._attendance.restart()
        self._watch(length.warm_up / 2)
        early = self._watch(length.warm_up / 2)
        means = self._watch(length.measured)
        means |= {name: means[name] / share for name, share in self._shares.items()}
        return means | {
            "time": np.array(length.measured),
            "events": np.array(self._state.clock["events"]),
            "early_away": early["away"].sum(),
        }

    def _watch(self, time: float) -> dict[str, Floats]:
        """Let time pass, and return the totals per unit of it."""
        week, tie = self._arrays.week, _TIE * week_length(self._arrays)
        for durations, cycles in _slices(week.durations, time, self._slice_time):
            checkpoint()
            failures = self._failures.draw(self._rng, durations, cycles)
            present, ends = self._attendance.draw(self._absence_rng, cycles), np.cumsum(durations)
            periods = Timetable(durations, ends, week.required, self._is_staffed, present, tie)
            while not advance(self._state, self._meters, failures, periods, cycles):
                if self._state.clock["needs_draws"]:
                    self._draw_durations()
                else:
                    self._state = with_more_tickets(self._state)
            rewind(self._state.timer)
        state = self._state
        totals = {
            **{name: state.fleets[name] for name in FLEET_TOTALS},
            **{name: state.crews[name] for name in CREW_TOTALS},
            **{name: state.parts[name] for name in PART_TOTALS},
            "hourly": state.hourly,
            "shortfalls": state.shortfalls,
        }
        means = {name: total / time for name, total in totals.items()}
        for total in totals.values():
            total[:] = 0.0
        return means

    def _draw_durations(self) -> None:
        """Replace the durations of each kind of planned work that has used them up."""
        self._state.clock["needs_draws"] = False
        for numbers, shape in zip(self._meters.durations, self._arrays.planned.shapes, strict=True):
            if numbers[0] == len(numbers) - 1:
                numbers[0], numbers[1:] = 0, times_of(shape, self._work_rng).whole(len(numbers) - 1)


def _slices(durations: Floats, time: float, most: float) -> list[tuple[Floats, int]]:
    """Cut a time into whole cycles of periods. A week in which nothing changes is cut anywhere."""
    if len(durations) == 1:
        count = math.ceil(time / most)
        return [(np.array([time / count]), 1)] * count
    weeks, each = round(time / durations.sum()), max(int(most / durations.sum()), 1)
    return [(durations, min(each, weeks - done)) for done in range(0, weeks, each)]
