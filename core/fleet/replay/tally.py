"""What a replay adds up to. It depends on the crew alone, so one tally serves every stock."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from ...model.week import Week
from ...records import SECONDS
from ..model.fleet import Fleet
from .shop import Steps, run_shop
from .timeline import Calendar, Timeline, calendar_of


class Replayed(NamedTuple):
    """A timeline as one crew would have worked through it."""

    timeline: Timeline
    calendar: Calendar
    steps: Steps
    lengths: Floats
    """Of each step."""
    operating: Floats
    """The length of each step in which the machines run, and 0 for the others."""


def replayed(timeline: Timeline, week: Week, part_ends: Floats, *, finishes: bool) -> Replayed:
    """Run a timeline through the shop of a week. The last part ends with its span."""
    calendar = calendar_of(week, timeline.start, part_ends)
    steps = run_shop(timeline.failed_at, timeline.work, calendar.ends, calendar.repairmen, finishes)
    lengths = np.diff(steps.ends, prepend=0)
    operating = lengths if calendar.operating.all() else lengths * calendar.operating[steps.periods]
    return Replayed(timeline, calendar, steps, lengths, operating)


def first_down(fleet: Fleet, spares: int) -> int:
    """Return the fewest failed units with which a fleet is down."""
    return spares + fleet.machines - (fleet.min_operating or fleet.machines) + 1


def finishes_repairs(fleet: Fleet) -> bool:
    """Tell whether repairs in hand go on past the end of a shift."""
    return fleet.repair.at_shift_end == "finish"


class Tally:
    """The time spent with each number of units failed, and the crew's time."""

    def __init__(self, replay: Replayed) -> None:
        timeline, calendar, steps, lengths, operating = replay
        self._span, self._failures = timeline.span, len(timeline.failed_at)
        self._time_in = np.bincount(steps.failed, lengths)
        self._operating_in = np.bincount(steps.failed, operating)
        self._found = np.bincount(steps.found)
        on_duty = calendar.repairmen * calendar.lengths
        idle = np.maximum(on_duty - steps.worked + steps.overtime, 0)
        self._on_duty, self._busy, self._idle, self._paid_busy, self._paid_idle = (
            float(each.sum()) / self._span
            for each in (
                *(on_duty, steps.worked, idle),
                *(steps.worked * calendar.pay_factors, idle * calendar.pay_factors),
            )
        )
        self._mended = steps.mended

    def means(self, fleet: Fleet, spares: int) -> dict[str, float]:
        """Return the fields of `Means` that a record can show, NaN where they are undefined."""
        machines, span = fleet.machines, self._span / SECONDS[fleet.time_unit]
        failed: Integers = np.arange(len(self._time_in))
        missing, is_down = (
            np.clip(failed - spares, 0, machines),
            failed >= first_down(fleet, spares),
        )
        whole, operating = self._time_in / self._span, self._operating_in / self._span
        hours, down, short = (
            operating.sum(),
            operating[is_down].sum(),
            operating[spares + 1 :].sum(),
        )
        shortage, mean_failed = (operating * missing).sum(), (whole * failed).sum()
        running = (operating * (machines - missing)).sum()
        waiting = mean_failed - self._busy
        waiting = waiting if waiting > 1e-12 * mean_failed else 0.0
        means = {
            "availability": _ratio(operating[~is_down].sum(), hours),
            "unavailability": _ratio(down, hours),
            "short_probability": _ratio(short, hours),
            "operating_share": _ratio(running / machines, hours),
            "missing_share": _ratio(shortage / machines, hours),
            "mean_operating": _ratio(running, hours),
            "mean_shortage": _ratio(shortage, hours),
            "mean_failed": mean_failed,
            "mean_waiting": waiting,
            "mean_cold_spares": (whole * np.maximum(spares - failed, 0)).sum(),
            "mean_busy_repairmen": self._busy,
            "mean_idle_repairmen": self._idle,
            "repairman_utilization": _ratio(self._busy, self._on_duty),
            "fill_rate": _ratio(self._found[:spares].sum(), self._failures),
            "unfilled_share": _ratio(self._found[spares:].sum(), self._failures),
            "throughput": self._mended / span,
            "mean_wait": _ratio(waiting * span, self._failures),
            "mean_turnaround": _ratio(mean_failed * span, self._failures),
            "cold_spares": spares,
            "running_machines": running,
            "full_fleet_machines": machines * operating[: spares + 1].sum(),
            "missing_machines": shortage,
            "downtime": down,
            "paid_busy_repairmen": self._paid_busy,
            "paid_idle_repairmen": self._paid_idle,
        }
        return {name: float(value) for name, value in means.items()}


def _ratio(amount: float, per: float) -> float:
    return amount / per if per else math.nan
