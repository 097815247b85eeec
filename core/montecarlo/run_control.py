"""How long a simulation goes on: rounds of independent runs, until the answer is precise enough.

Each round is sized from the half-width reached so far. If the warm-up proves too short, the runs
so far are dropped, and a new *attempt* begins with a longer one. All lengths are in events.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..plans import Json, Step

FIRST_ROUND = 1 << 19
"""The smallest first round: enough to judge how many more events are needed."""
FEWEST_RUNS = 8
LONGEST_WARM_UP = 1 << 25
"""A run cannot be divided between steps, so this bounds the time of a step."""
MOST_STEPS_IN_ROUND = 2_000
OVERSHOOT = 1.5
"""Rounds aim past the precision, since stopping as soon as it is met biases the interval."""

_FIRST_RUNS = _MOST_RUNS_IN_STEP = 64


class Quality(NamedTuple):
    """How far the runs of the latest attempt can be believed."""

    precision: float
    """The half-width of the measure that is watched, as a share of its value."""
    has_settled: bool
    """Whether they show no trace of how they started."""
    hangs_on_few_runs: bool


class Round(NamedTuple):
    """Runs of one length."""

    runs: int
    length: int
    """That of each, warm-up included."""
    warm_up: int


class RunControl(NamedTuple):
    """Plans the steps of a long-run simulation.

    A step is to make `runs` runs, numbered from `first`, each of this `length` and `warm_up`. Its
    output must repeat its instruction.
    """

    precision: float
    allowed: int
    """The most events in all."""
    step: int
    """Those of a usual step."""
    setting_up: int = 0
    """What it costs to start a run."""

    def round_of(self, wanted: float, warm_up: int, spent: int = 0) -> Round:
        """Spend about `wanted` events of those left, with `warm_up` if that can be afforded.

        More events buy both more runs and longer ones. Longer runs have longer warm-ups, so that
        any bias fades faster than the half-width. A run outgrows a step only for its warm-up.
        """
        left = self.allowed - spent
        events = min(wanted, left)
        length = events / (_FIRST_RUNS * max(events / FIRST_ROUND, 1) ** (1 / 3))
        length = max(min(max(length, 5 * warm_up), self.step), 2 * warm_up)
        length = int(min(length, 2 * LONGEST_WARM_UP, left // FEWEST_RUNS))
        fewest = min(max(4 * self.step // length, FEWEST_RUNS), _FIRST_RUNS // 2)
        runs = min(max(math.ceil(events / length), fewest), left // length)
        return Round(runs, length, max(min(warm_up, length // 2), length // 10))

    def steps(self, planned: Round, attempt: int = 0, first: int = 0) -> list[Step]:
        """Cut a round into steps."""
        runs, length, warm_up = planned
        each = min(max(self.step // (length + self.setting_up), 1), _MOST_RUNS_IN_STEP)
        end = first + min(runs, each * MOST_STEPS_IN_ROUND)
        shared = {"attempt": attempt, "length": length, "warm_up": warm_up}
        counts = {start: min(each, end - start) for start in range(first, end, each)}
        return [Step(shared | {"first": at, "runs": n}, n * length) for at, n in counts.items()]

    def next_steps(self, outputs: Sequence[Json], quality: Quality) -> list[Step]:
        """Start a new attempt with a longer warm-up, or add a round to this one, or stop."""
        attempt, warm_up = outputs[-1]["attempt"], outputs[-1]["warm_up"]
        spent, in_attempt = _events(outputs), _events(kept(outputs))
        left, first = self.allowed - spent, sum(output["runs"] for output in outputs)
        longer = min(4 * warm_up, left // (2 * FEWEST_RUNS), LONGEST_WARM_UP)
        if not quality.has_settled and longer > 1.5 * warm_up and left > in_attempt / 2:
            return self.steps(self.round_of(in_attempt, longer, spent), attempt + 1, first)
        shortfall = min(quality.precision / self.precision, 4)
        if not (shortfall > 1 or quality.hangs_on_few_runs) or left < 2 * FEWEST_RUNS * warm_up:
            return []
        wanted = in_attempt * max(OVERSHOOT * shortfall**2 - 1, 1)
        return self.steps(self.round_of(wanted, warm_up, spent), attempt, first)


def kept(outputs: Sequence[Json]) -> list[Json]:
    """Return the outputs of the latest attempt. Earlier attempts had too short a warm-up."""
    return [output for output in outputs if output["attempt"] == outputs[-1]["attempt"]]


def is_unsettled(warm_up: int, needed: int, quality: Quality) -> bool:
    """Tell whether a warm-up was too short. The one forecast as `needed` has a margin of two."""
    return 2 * warm_up < needed or not quality.has_settled


def _events(outputs: Sequence[Json]) -> int:
    return sum(output["runs"] * output["length"] for output in outputs)
