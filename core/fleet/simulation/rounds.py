"""How a number of events is divided into steps and runs."""

import math
from typing import NamedTuple

from ...machine_time import fleet_event
from ...plans import Step
from ..model.fleet import Fleet

FIRST_ROUND = 1 << 19
"""The events of the smallest first round: enough to judge how many more are needed."""
FEWEST_RUNS = 8
LONGEST_WARM_UP = 1 << 25
"""A run cannot be divided between steps, so this bounds the time of a step."""
MOST_STEPS_IN_ROUND = 2_000
OVERSHOOT = 1.5
"""Rounds aim past the mark: stopping at the first lucky look would make half-widths too narrow."""

_FIRST_RUNS = 64
_STEP_SECONDS = 0.7


class Round(NamedTuple):
    """Runs of one length."""

    runs: int
    length: int
    """The events of each, warm-up included."""
    warm_up: int


class Standing(NamedTuple):
    """Where the work stands after some rounds."""

    attempt: int
    """It counts the fresh starts with a longer warm-up."""
    spent: int
    """The events that this attempt was given."""
    left: int
    """The events that are still allowed."""
    warm_up: int
    """That of the latest round, which is the longest."""
    precision: float
    has_settled: bool
    hangs_on_few_runs: bool


def next_round(standing: Standing, precision: float, step: int) -> tuple[int, Round | None]:
    """Start a new attempt with a longer warm-up, or add a round to this one, or stop."""
    attempt, spent, left, warm_up, reached, has_settled, hangs_on_few_runs = standing
    if not has_settled:
        longer = min(4 * warm_up, left // (2 * FEWEST_RUNS), LONGEST_WARM_UP)
        if longer > 1.5 * warm_up and left > spent / 2:
            return attempt + 1, round_of(spent, left, longer, step)
    shortfall = min(reached / precision, 4)
    if not (shortfall > 1 or hangs_on_few_runs) or left < 2 * FEWEST_RUNS * warm_up:
        return attempt, None
    wanted = spent * max(OVERSHOOT * shortfall**2 - 1, 1)
    return attempt, round_of(wanted, left, warm_up, step)


def round_of(wanted: float, allowed: int, warm_up: int, step: int) -> Round:
    """Spend about `wanted` events and at most `allowed`, with `warm_up` if that can be afforded.

    More events buy both more runs and longer ones. Longer runs have longer warm-ups, so that any
    bias fades faster than the half-width. A run outgrows a `step` only for its warm-up's sake.
    """
    events = min(wanted, allowed)
    length = events / (_FIRST_RUNS * max(events / FIRST_ROUND, 1) ** (1 / 3))
    length = max(min(max(length, 5 * warm_up), step), 2 * warm_up)
    length = int(min(length, 2 * LONGEST_WARM_UP, allowed // FEWEST_RUNS))
    fewest = min(max(4 * step // length, FEWEST_RUNS), _FIRST_RUNS // 2)
    runs = min(max(math.ceil(events / length), fewest), allowed // length)
    return Round(runs, length, max(min(warm_up, length // 2), length // 10))


def step_events(fleet: Fleet) -> int:
    """Return the events of a usual step."""
    return int(_STEP_SECONDS / fleet_event(fleet.units))


def batches_of(wanted: float, allowed: int, least: int, step: int, first: int) -> list[Step]:
    """Divide about `wanted` events, and at most `allowed`, into batches numbered from `first`.

    A batch outgrows a `step` only to have the `least` that is of any use, if that is allowed.
    """
    events = int(min(max(wanted, least), allowed))
    count = max(min(math.ceil(events / step), events // least), 1)
    numbers = range(first, first + min(count, MOST_STEPS_IN_ROUND))
    return [Step({"number": number}, events // count) for number in numbers]
