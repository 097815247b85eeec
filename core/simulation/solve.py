"""A simulation as rounds of independent runs, which go on until the answer is precise enough."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from ..errors import InvalidInputError
from ..model.chain import Chain, chain_of
from ..model.costs import Costs, check_costs
from ..model.fleet import Fleet
from ..model.notices import advise
from ..plans import Json, Step, run_plan
from ..records import WHOLE, Notice, Positive, Value
from ..validation import validated
from .intervals import estimate
from .replication import Simulator
from .results import SimulateResult
from .rounds import (
    FEWEST_RUNS,
    FIRST_ROUND,
    LONGEST_WARM_UP,
    Round,
    round_of,
)
from .run_length import Forecast, forecast_of, typical_start, variability
from .sample import Sample
from .summary import Summary

_PRECISION = 0.01
_MAX_EVENTS = 100_000_000
_MOST_EVENTS = 10**12

_OVERSHOOT = 1.5
"""Rounds aim past the mark: stopping at the first lucky look would make half-widths too narrow."""

_STEP_SECONDS = 0.7
_MOST_RUNS_IN_STEP = 64
_MOST_STEPS_IN_ROUND = 2_000


class Simulation(Value):
    """A fleet to simulate, and when to stop."""

    fleet: Fleet
    """The machines, spares and crew."""
    costs: Costs | None = None
    """Prices. With them, the result has a cost."""
    seed: Annotated[int, Field(strict=True, ge=0, le=2**53), WHOLE] = 0
    """Picks the random numbers. The same request with the same seed gives the same result."""
    precision: Annotated[Positive, Field(le=1)] = _PRECISION
    """Stop once the 95% half-width of `mean_failed` is at most this share of it."""
    max_events: Annotated[int, Field(strict=True, ge=100, le=_MOST_EVENTS), WHOLE] = _MAX_EVENTS
    """Stop after at most this many events, warm-up included, even short of `precision`."""


class _Standing(NamedTuple):
    """Where the work stands after some rounds."""

    sample: Sample
    """The runs of the latest attempt. Earlier attempts had too short a warm-up."""
    attempt: int
    spent: int
    """The events that this attempt was given."""
    left: int
    """The events that `max_events` still allows."""
    warm_up: int
    """That of the latest round, which is the longest."""
    precision: float
    has_settled: bool


class SimulationPlan:
    """The `Plan` of a simulation. A step is a few runs, with a random stream of its own."""

    def __init__(self, simulation: Simulation) -> None:
        check_costs(simulation.costs, simulation.fleet)
        self._asked, self._fleet = simulation, simulation.fleet.canonical()

    @property
    def total(self) -> int:
        """The most events that may be simulated."""
        return self._asked.max_events

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        first = self._first_round()
        need = 2 * self._exponential_need * variability(self._fleet)
        events = max(need, first.runs * first.length)
        if self._fleet.failure.shape.scv < 0.01:  # Regular lives may take several attempts.
            events *= 8
        starting = first.runs * (self._fleet.units + 1_000)
        return (min(events, self.total) + starting) * self._seconds_per_event

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        attempt, planned = self._next_round(outputs)
        if planned is None:
            return []
        runs, length, warm_up = planned
        each = min(max(self._step // (length + self._fleet.units), 1), _MOST_RUNS_IN_STEP)
        done = sum(len(output["rows"]) for output in outputs)
        end = done + min(runs, each * _MOST_STEPS_IN_ROUND)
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
        simulator = Simulator(self._fleet, self._chain, rng)
        starts = (None, typical_start(self._chain))
        rows = [
            simulator.run(starts[number % 2], warm_up, instruction["length"] - warm_up)
            for number in range(first, first + instruction["runs"])
        ]
        return instruction | {"rows": rows}

    def result(self, outputs: Sequence[Json]) -> SimulateResult:
        """Assemble the answer."""
        fleet, chain, costs = self._fleet, self._chain, self._asked.costs
        standing = self._standing(outputs)
        if math.isnan(standing.precision):
            raise InvalidInputError(
                f"max_events is {self.total}, too few for any time to pass. Raise it.", "max_events"
            )
        summary = Summary(standing.sample, chain, fleet.time_unit)
        measures, half_widths, unseen = summary.measures()
        cost_fields, unpriced = summary.cost(costs) if costs else ({}, [])
        advice = advise(fleet, chain.layout, chain.extra_starts, costs)
        doubts = list(self._doubts(standing))
        wants_more = bool(doubts) and standing.warm_up < LONGEST_WARM_UP
        finished = standing.precision <= self._asked.precision and not wants_more
        return SimulateResult(
            time_unit=fleet.time_unit,
            warnings=[*doubts, *advice, *unseen, *unpriced],
            measures=measures,
            half_widths=half_widths,
            events=int(sum(Sample(output["rows"])["events"].sum() for output in outputs)),
            stopped_by="precision" if finished else "max_events",
            **cost_fields,
        )

    @cached_property
    def _chain(self) -> Chain:
        return chain_of(self._fleet)

    @cached_property
    def _forecast(self) -> Forecast:
        return forecast_of(self._fleet, self._chain)

    @property
    def _seconds_per_event(self) -> float:
        """The trees get deeper with the fleet, and then outgrow the processor's caches."""
        return 1.8e-7 + 7e-10 * math.sqrt(self._fleet.units)

    @property
    def _step(self) -> int:
        """The events of one step."""
        return int(_STEP_SECONDS / self._seconds_per_event)

    @property
    def _exponential_need(self) -> float:
        """The events that `precision` would take if the times were exponential."""
        return min(self._forecast.for_unit_precision / self._asked.precision**2, self.total)

    def _first_round(self) -> Round:
        """Runs that happen to miss a rare swing look precise, so the forecast sets a floor."""
        need = _OVERSHOOT * self._exponential_need * min(variability(self._fleet), 1)
        wanted = max(FIRST_ROUND, self._forecast.for_rarities, need)
        return round_of(wanted, self.total, self._forecast.warm_up, self._step)

    def _next_round(self, outputs: Sequence[Json]) -> tuple[int, Round | None]:
        """Start afresh with a longer warm-up, or add to the runs so far, or stop."""
        if not outputs:
            return 0, self._first_round()
        sample, attempt, spent, left, warm_up, precision, has_settled = self._standing(outputs)
        if not has_settled:
            longer = min(4 * warm_up, left // (2 * FEWEST_RUNS), LONGEST_WARM_UP)
            if longer > 1.5 * warm_up and left > spent / 2:
                return attempt + 1, round_of(spent, left, longer, self._step)
        shortfall = min(precision / self._asked.precision, 4)
        goes_on = shortfall > 1 or sample.hangs_on_few_runs()
        if not goes_on or left < 2 * FEWEST_RUNS * warm_up:
            return attempt, None
        wanted = spent * max(_OVERSHOOT * shortfall**2 - 1, 1)
        return attempt, round_of(wanted, left, warm_up, self._step)

    def _standing(self, outputs: Sequence[Json]) -> _Standing:
        attempt = outputs[-1]["attempt"]
        kept = [output for output in outputs if output["attempt"] == attempt]
        sample = Sample([row for output in kept for row in output["rows"]])
        failed, half_width = estimate(sample["mean_failed"], sample["time"])
        return _Standing(
            sample=sample,
            attempt=attempt,
            spent=_events_given(kept),
            left=self.total - _events_given(outputs),
            warm_up=outputs[-1]["warm_up"],
            precision=half_width / (failed or 1),
            has_settled=sample.has_settled(),
        )

    def _doubts(self, standing: _Standing) -> Iterator[Notice]:
        """Give the reasons not to believe the half-widths."""
        warm_up, needed = standing.warm_up, self._forecast.warm_up
        if 2 * warm_up < needed or not standing.has_settled:  # The forecast has that much margin.
            longer = needed if warm_up < needed else min(4 * warm_up, LONGEST_WARM_UP)
            enough = self.total + 2 * FEWEST_RUNS * longer
            yield Notice(
                code="not_settled",
                message=f"A warm-up of {warm_up:,} events a run is too short for this fleet to "
                "forget how it started, so the measures may be off by more than their half-widths. "
                + _way_out(enough if warm_up < longer <= LONGEST_WARM_UP else math.inf),
            )
        rarities = self._forecast.for_rarities
        if self.total < rarities or standing.sample.hangs_on_few_runs():
            yield Notice(
                code="rare_events",
                message="This fleet's measures hang on rare events, such as system shocks, very "
                "long repairs or long swings. Too few were met, so the measures may be off by more "
                "than their half-widths. " + _way_out(max(rarities, 4 * self.total)),
            )


def simulate(
    fleet: Fleet,
    costs: Costs | None = None,
    *,
    seed: int = 0,
    precision: float = _PRECISION,
    max_events: int = _MAX_EVENTS,
) -> SimulateResult:
    """Find how a fleet does in the long run, whatever the shape of its times, by simulation."""
    simulation = validated(
        Simulation, fleet=fleet, costs=costs, seed=seed, precision=precision, max_events=max_events
    )
    return run_plan(SimulationPlan(simulation))


def _events_given(outputs: Sequence[Json]) -> int:
    return sum(output["runs"] * output["length"] for output in outputs)


def _way_out(events: float) -> str:
    if events > _MOST_EVENTS:
        return "No simulation is long enough: compare the steady and diffusion answers."
    return f"Raise max_events to {events:,} or more."
