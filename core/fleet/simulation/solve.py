"""A simulation as a plan: first the long run, then `points`, then `mttf`."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ...machine_time import fleet_event
from ...model.week import StartAt
from ...plans import Json, Step, run_plan
from ...progress import paced
from ...validation import validated
from ..model.costs import Costs, check_costs
from ..model.fleet import Fleet
from ..model.times import checked_start, in_unit
from .forecast import Forecast, forecast_of
from .from_start import CurvePart, MttfPart
from .inputs import DEFAULT_MAX_EVENTS, DEFAULT_PRECISION, Simulation
from .long_run import LongRunPart
from .mttf import estimate_mttf
from .notices import mttf_notices, request_notices
from .paths import InitialAges
from .periods import Periods
from .results import SimulateResult
from .summary import Summary


class SimulationPlan:
    """The `Plan` of a simulation.

    Each part may take an equal share of the events that those before it left.
    """

    def __init__(self, simulation: Simulation) -> None:
        check_costs(simulation.costs, simulation.fleet)
        simulation.check_point_count()
        self._asked, self._fleet = simulation, simulation.fleet.canonical()

    @property
    def total(self) -> int:
        """The most events that may be simulated."""
        return self._asked.max_events

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        return self._events * fleet_event(self._fleet.units)

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        later, done, left = self._from_start, _of("long_run", outputs), self.total
        name, steps = "long_run", self._long_run.next_steps(done)
        for index, (other, part) in enumerate(later.items()):
            if not steps:
                name, left, done = other, left - _size(done), _of(other, outputs)
                steps = part.next_steps(done, left // (len(later) - index) - _size(done))
        steps = [Step(instruction | {"part": name}, size) for instruction, size in steps]
        return paced(steps, outputs, self.total, self._events)

    def run(self, instruction: Json) -> Json:
        """Do one step."""
        name = instruction["part"]
        part = self._long_run if name == "long_run" else self._from_start[name]
        return instruction | part.run(instruction)

    def result(self, outputs: Sequence[Json]) -> SimulateResult:
        """Assemble the answer."""
        asked, fleet = self._asked, self._fleet
        rows, doubts, events, is_precise = self._long_run.outcome(_of("long_run", outputs))
        summary = Summary(fleet, rows, asked.costs)
        measures, half_widths, unseen = summary.measures()
        fields, unpriced = summary.cost_fields()
        advice = request_notices(asked, fleet)
        warnings = [*doubts, *advice, *unseen, *unpriced]
        if asked.parts > 1 and not self._periods.chain.returns.any():
            warnings, is_precise = advice, True  # With no repair, the long run is not the question.

        for name, part in self._from_start.items():
            batches = _of(name, outputs)
            events += sum(batch["events"] for batch in batches)
            is_precise &= part.is_precise(batches)
            if isinstance(part, CurvePart):
                fields["points"] = part.points(batches)
            else:
                mttf = estimate_mttf(batches)
                value, width = mttf[:2] if math.isfinite(mttf.value) else (None, None)
                measures = measures.model_copy(update={"mttf": value})
                half_widths = half_widths.model_copy(update={"mttf": width})
                warnings += mttf_notices(mttf, fleet.time_unit)
        return SimulateResult(
            time_unit=fleet.time_unit,
            warnings=warnings,
            measures=measures,
            half_widths=half_widths,
            events=events,
            stopped_by="precision" if is_precise else "max_events",
            **fields,
        )

    @cached_property
    def _events(self) -> float:
        later = sum(part.events for part in self._from_start.values())
        return self._long_run.events + min(later, self.total)

    @cached_property
    def _periods(self) -> Periods:
        return Periods(self._fleet)

    @cached_property
    def _forecast(self) -> Forecast:
        return forecast_of(self._periods)

    @cached_property
    def _long_run(self) -> LongRunPart:
        return LongRunPart(self._asked, self._periods, self._forecast)

    @cached_property
    def _from_start(self) -> dict[str, CurvePart | MttfPart]:
        asked, periods = self._asked, self._periods
        checked_start(asked.initial_failed, periods.chain.layout.top)
        if asked.start_at:
            periods = Periods(self._fleet, asked.start_at)
        parts: dict[str, CurvePart | MttfPart] = {}
        if asked.time_count:
            parts["points"] = CurvePart(asked, periods)
        if asked.include_mttf:
            parts["mttf"] = MttfPart(asked, periods, self._forecast)
        return parts


def simulate(
    fleet: Fleet,
    costs: Costs | None = None,
    *,
    seed: int = 0,
    precision: float = DEFAULT_PRECISION,
    max_events: int = DEFAULT_MAX_EVENTS,
    include_mttf: bool = False,
    times: Sequence[float] | None = None,
    horizon: float | None = None,
    point_count: int | None = None,
    initial_failed: int = 0,
    start_at: StartAt | None = None,
    initial_ages: InitialAges = "new",
) -> SimulateResult:
    """Follow a fleet event by event, whatever the shape of its times and its working week.

    Args:
        fleet: The machines, spares and crew.
        costs: Prices. With them, the result has a cost.
        seed: Picks the random numbers. The same arguments give the same result.
        precision: The half-width to reach: a share of `mean_failed` and of `mttf`, and an
            amount for each probability in `points`.
        max_events: The most events to simulate in all, even short of `precision`.
        include_mttf: Also measure the mean time from the start to the first outage.
        times: Times after the start, in any order, at which to report `points`.
        horizon: Instead of `times`, report evenly spaced ones from 0 to this one.
        point_count: The number of times up to `horizon`. Default: 101.
        initial_failed: The units that are failed at the start.
        start_at: The moment of the week at the start. Default: Monday at 00:00.
        initial_ages: Whether lives and repairs are `new` at the start, or of `random` age.

    Returns:
        The long-run measures, with `mttf` and `points` if asked for. Each has a 95% half-width.

    Raises:
        InvalidInputError: An argument is out of range, or does not fit the fleet.
        WorkLimitError: The fleet's week, or the times, are too much to simulate.
    """
    arguments: dict[str, Any] = {
        "fleet": fleet,
        "costs": costs,
        "seed": seed,
        "precision": precision,
        "max_events": max_events,
        "include_mttf": include_mttf,
        "times": in_unit(times, fleet.time_unit),
        "horizon": in_unit(horizon, fleet.time_unit),
        "point_count": point_count,
        "initial_failed": initial_failed,
        "start_at": start_at,
        "initial_ages": initial_ages,
    }
    return run_plan(SimulationPlan(validated(Simulation, **arguments)))


def _of(part: str, outputs: Sequence[Json]) -> list[Json]:
    return [output for output in outputs if output["part"] == part]


def _size(outputs: Sequence[Json]) -> int:
    return sum(output["size"] for output in outputs)
