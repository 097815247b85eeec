"""The long run, as rounds of independent runs which go on until the answer is precise enough."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InvalidInputError
from ...montecarlo.intervals import estimate
from ...montecarlo.run_control import (
    FEWEST_RUNS,
    FIRST_ROUND,
    LONGEST_WARM_UP,
    OVERSHOOT,
    Quality,
    Round,
    RunControl,
    is_unsettled,
    kept,
)
from ...plans import Json, Step
from ...records import Notice
from .forecast import Forecast, typical_start, variability
from .inputs import Simulation
from .notices import not_settled, rare_events
from .periods import Periods
from .replication import Simulator
from .rounds import step_events
from .run_table import RunTable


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
        step, units = step_events(self._fleet), self._fleet.units
        self._control = RunControl(asked.precision, self._allowed, step, setting_up=units)

    @property
    def events(self) -> float:
        """A rough estimate of the work."""
        first = self._first_round()
        need = 2 * self._exponential_need * variability(self._fleet)
        events = max(need, first.runs * first.length)
        if self._fleet.failure.shape.scv < 0.01:  # Regular lives may take several attempts.
            events *= 8
        starting = first.runs * (self._fleet.units + 1_000)
        return min(events, self._allowed) + starting

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        if not outputs:
            return self._control.steps(self._first_round())
        return self._control.next_steps(outputs, _quality(outputs))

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
        quality, warm_up = _quality(outputs), outputs[-1]["warm_up"]
        if math.isnan(quality.precision):
            raise InvalidInputError(
                f"max_events is {self._asked.max_events}, too few for any time to pass. Raise it.",
                "max_events",
            )
        doubts = list(self._doubts(warm_up, quality))
        wants_more = bool(doubts) and warm_up < LONGEST_WARM_UP
        events = int(sum(RunTable(output["rows"])["events"].sum() for output in outputs))
        is_precise = quality.precision <= self._asked.precision and not wants_more
        return LongRunOutcome(_kept_rows(outputs), doubts, events, is_precise)

    @property
    def _exponential_need(self) -> float:
        """The events that `precision` would take if the times were exponential."""
        return min(self._forecast.for_unit_precision / self._asked.precision**2, self._allowed)

    def _first_round(self) -> Round:
        """Runs that happen to miss a rare swing look precise, so the forecast sets a floor."""
        need = OVERSHOOT * self._exponential_need * min(variability(self._fleet), 1)
        wanted = max(FIRST_ROUND, self._forecast.for_rarities, need)
        return self._control.round_of(wanted, self._forecast.warm_up)

    def _doubts(self, warm_up: int, quality: Quality) -> Iterator[Notice]:
        needed, parts = self._forecast.warm_up, self._asked.parts
        if is_unsettled(warm_up, needed, quality):
            longer = needed if warm_up < needed else min(4 * warm_up, LONGEST_WARM_UP)
            enough = parts * (self._allowed + 2 * FEWEST_RUNS * longer)
            yield not_settled(warm_up, enough if warm_up < longer <= LONGEST_WARM_UP else math.inf)
        rarities = self._forecast.for_rarities
        if self._allowed < rarities or quality.hangs_on_few_runs:
            yield rare_events(parts * max(rarities, 4 * self._allowed))


def _quality(outputs: Sequence[Json]) -> Quality:
    runs = RunTable(_kept_rows(outputs))
    failed, half_width = estimate(runs["mean_failed"], runs["time"])
    return Quality(half_width / (failed or 1), runs.has_settled(), runs.hangs_on_few_runs())


def _kept_rows(outputs: Sequence[Json]) -> list[list[float]]:
    return [row for output in kept(outputs) for row in output["rows"]]
