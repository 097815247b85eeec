"""How a number of events is divided into runs."""

import math
from typing import NamedTuple

FIRST_ROUND = 1 << 19
"""The events of the smallest first round: enough to judge how many more are needed."""
FEWEST_RUNS = 8
LONGEST_WARM_UP = 1 << 25
"""A run cannot be divided between steps, so this bounds the time of a step."""

_FIRST_RUNS = 64


class Round(NamedTuple):
    """Runs of one length."""

    runs: int
    length: int
    """The events of each, warm-up included."""
    warm_up: int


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
