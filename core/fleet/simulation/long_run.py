"""The long run, as rounds of independent runs which go on until the answer is precise enough."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InvalidInputError
from ...machine_time import fleet_event
from ...montecarlo.intervals import estimate
from ...plans import Json, Step
from ...records import Notice
from .forecast import Forecast, typical_start, variability
from .inputs import Simulation
from .notices import not_settled, rare_events
from .periods import Periods
from .replication import Simulator
from .rounds import (
    FEWEST_RUNS,
    FIRST_ROUND,
    LONGEST_WARM_UP,
    MOST_STEPS_IN_ROUND,
    OVERSHOOT,
    Round,
    Standing,
    next_round,
    round_of,
    step_events,
)
from .sample import Sample

_MOST_RUNS_IN_STEP = 64


class LongRunOutcome(NamedTuple):
    """What the long runs came to."""

    rows: list[list[float]]
    doubts: list[Notice]
    """The reasons not to believe the half-widths."""
    events: int
    is_precise: bool


class LongRunPart:
    """The steps that measure the long run. Each is a few runs, with a random stream of its own."""

    def __init__(self, asked: Simulation, periods: Periods, forecast: Forecast) -> None:
        self._asked, self._periods, self._forecast = asked, periods, forecast
        self._fleet, self._allowed = periods.fleet, asked.max_events // asked.parts
        self._step = step_events(self._fleet)

    @property
    def seconds(self) -> float:
        """A rough estimate of the work on one core."""
        first = self._first_round()
        need = 2 * self._exponential_need * variability(self._fleet)
        events = max(need, first.runs * first.length)
        if self._fleet.failure.shape.scv < 0.01:  # Regular lives may take several attempts.
            events *= 8
        starting = first.runs * (self._fleet.units + 1_000)
        return (min(events, self._allowed) + starting) * fleet_event(self._fleet.units)

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        if outputs:
            attempt, planned = next_round(
                self._standing(outputs), self._asked.precision, self._step
            )
        else:
            attempt, planned = 0, self._first_round()
        if planned is None:
            return []
        runs, length, warm_up = planned
        each = min(max(self._step // (length + self._fleet.units), 1), _MOST_RUNS_IN_STEP)
        done = sum(len(output["rows"]) for output in outputs)
        end = done + min(runs, each * MOST_STEPS_IN_ROUND)
        shared = {"attempt": attempt, "length": length, "warm_up": warm_up}
        batches = [(first, min(each, end - first)) for first in range(done, end, each)]
        return [
            Step(shared | {"first": first, "runs": count}, count * length)
            for first, count in batches
        ]

    def run(self, instruction: Json) -> Json:
        """Make some runs. They start by turns with nothing failed, and in a typical state."""
        first, warm_up = instruction["first"], instruction["warm_up"]
        rng = np.random.default_rng(np.random.SeedSequence(self._asked.seed, spawn_key=[first]))
        simulator = Simulator(self._periods, self._forecast.week_events, rng)
        starts = (None, typical_start(self._periods.chain))
        rows = [
            simulator.run(starts[number % 2], warm_up, instruction["length"] - warm_up)
            for number in range(first, first + instruction["runs"])
        ]
        return {"rows": rows}

    def outcome(self, outputs: Sequence[Json]) -> LongRunOutcome:
        """Gather the runs to keep, and judge them."""
        standing = self._standing(outputs)
        if math.isnan(standing.precision):
            raise InvalidInputError(
                f"max_events is {self._asked.max_events}, too few for any time to pass. Raise it.",
                "max_events",
            )
        doubts = list(self._doubts(standing))
        wants_more = bool(doubts) and standing.warm_up < LONGEST_WARM_UP
        events = int(sum(Sample(output["rows"])["events"].sum() for output in outputs))
        is_precise = standing.precision <= self._asked.precision and not wants_more
        return LongRunOutcome(_kept_rows(outputs), doubts, events, is_precise)

    @property
    def _exponential_need(self) -> float:
        """The events that `precision` would take if the times were exponential."""
        return min(self._forecast.for_unit_precision / self._asked.precision**2, self._allowed)

    def _first_round(self) -> Round:
        """Runs that happen to miss a rare swing look precise, so the forecast sets a floor."""
        need = OVERSHOOT * self._exponential_need * min(variability(self._fleet), 1)
        wanted = max(FIRST_ROUND, self._forecast.for_rarities, need)
        return round_of(wanted, self._allowed, self._forecast.warm_up, self._step)

    def _standing(self, outputs: Sequence[Json]) -> Standing:
        attempt = outputs[-1]["attempt"]
        sample = Sample(_kept_rows(outputs))
        failed, half_width = estimate(sample["mean_failed"], sample["time"])
        return Standing(
            attempt=attempt,
            spent=sum(output["size"] for output in outputs if output["attempt"] == attempt),
            left=self._allowed - sum(output["size"] for output in outputs),
            warm_up=outputs[-1]["warm_up"],
            precision=half_width / (failed or 1),
            has_settled=sample.has_settled(),
            hangs_on_few_runs=sample.hangs_on_few_runs(),
        )

    def _doubts(self, standing: Standing) -> Iterator[Notice]:
        warm_up, needed, parts = standing.warm_up, self._forecast.warm_up, self._asked.parts
        if 2 * warm_up < needed or not standing.has_settled:  # The forecast has that much margin.
            longer = needed if warm_up < needed else min(4 * warm_up, LONGEST_WARM_UP)
            enough = parts * (self._allowed + 2 * FEWEST_RUNS * longer)
            yield not_settled(warm_up, enough if warm_up < longer <= LONGEST_WARM_UP else math.inf)
        rarities = self._forecast.for_rarities
        if self._allowed < rarities or standing.hangs_on_few_runs:
            yield rare_events(parts * max(rarities, 4 * self._allowed))


def _kept_rows(outputs: Sequence[Json]) -> list[list[float]]:
    """Return the runs of the latest attempt. Earlier attempts had too short a warm-up."""
    attempt = outputs[-1]["attempt"]
    return [row for output in outputs if output["attempt"] == attempt for row in output["rows"]]
