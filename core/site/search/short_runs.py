"""The short runs by which a search compares designs, and the losses that runs show."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ..arrays import can_go_down
from ..records import DEFAULT_PRECISION
from ..simulation import Runs, RunTimes
from ..simulation.run_length import event_rate, seconds_per_event, warm_up_time, whole_weeks
from ..simulation.summary import estimates
from .goal import Goal, Losses
from .staffing import first_design

_EVENTS, _MOST_EVENTS = 60_000, 160_000
"""Of one run, at the default precision: for one fleet, and for many or a long warm-up."""
_WARM_UP = 0.2
"""As a share of a run."""


class ShortRuns(NamedTuple):
    """One length for all designs, so that all meet the same failures."""

    length: RunTimes
    seconds_each: float


def short_runs_of(goal: Goal) -> ShortRuns:
    """Size the runs of a search."""
    arrays, asked, rate = goal.arrays, goal.question, event_rate(goal.arrays)
    usual = _EVENTS * math.sqrt(max(can_go_down(arrays).sum(), 1))
    usual *= np.clip(DEFAULT_PRECISION / asked.precision, 0.1, 2)
    needed = warm_up_time(arrays, first_design(goal)) * rate / _WARM_UP
    time = min(max(usual, needed), _MOST_EVENTS, asked.max_events / 64) / rate
    length = whole_weeks(arrays, _WARM_UP * time, (1 - _WARM_UP) * time)
    return ShortRuns(length, sum(length) * rate * seconds_per_event(arrays))


def losses_of(goal: Goal, runs: Runs) -> tuple[Losses, Losses]:
    """Return the losses that runs show, and their half-widths. What was never seen is 0."""
    found = [
        np.nan_to_num(estimates(amounts, per, runs.time, np.array(False)))
        for amounts, per in _amounts(goal, runs)
    ]
    return Losses._make(each[0] for each in found), Losses._make(each[1] for each in found)


def losses_by_run(goal: Goal, runs: Runs) -> Iterator[Losses]:
    """Yield the losses that each run shows by itself."""
    tables = [amounts / np.maximum(per, 1e-300) for amounts, per in _amounts(goal, runs)]
    return map(Losses._make, zip(*tables, strict=True))


def _amounts(goal: Goal, runs: Runs) -> list[tuple[Floats, Floats | float]]:
    """List each of the `Losses` as a ratio of two tables, with a row for each run."""
    shortage, demand, filled = (
        each[:, : goal.arrays.stocked].sum(axis=1, keepdims=True)
        for each in (runs.shortage, runs.demand, runs.filled)
    )
    of_fleets = runs.down, runs.unavailability, runs.peak_unavailability, runs.missing
    of_site = (shortage, 1.0), (np.maximum(demand - filled, 0), demand), (0 * demand, 1.0)
    return [*of_site, *((each, 1.0) for each in of_fleets)]
