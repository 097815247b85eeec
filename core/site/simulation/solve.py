"""A site's simulation as rounds of independent runs, until the answer is precise enough."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ...errors import InvalidInputError, WorkLimitError
from ...kernels import Floats
from ...montecarlo.intervals import differ, estimate, hangs_on_few_runs
from ...montecarlo.run_control import (
    FEWEST_RUNS,
    FIRST_ROUND,
    Quality,
    RunControl,
    is_unsettled,
    kept,
)
from ...plans import Json, Step
from ...records import Notice
from ..arrays import (
    SiteArrays,
    SiteDesign,
    can_go_down,
    full_demand,
    needs_simulation,
    planned_rates,
    planned_workloads,
    time_away,
)
from ..notices import advise
from ..prices import prices_of
from ..records import MOST_EVENTS, SiteQuestion
from ..report import result_of
from ..results import SiteResult
from .replication import replicate
from .run_length import (
    RunTimes,
    event_rate,
    seconds_per_event,
    warm_up_time,
    week_length,
    whole_weeks,
)
from .runs import Runs
from .summary import seldom_seen, summarize

_STEP_SECONDS = 0.5
_FIRST_FAILURES = 100_000
_WARM_UP_PER_PART = 50
"""A run reports on every part, so it has to be long enough to be worth that."""
_MOST_FOR_WEEKS = 200_000_000
"""A week's failures are drawn together, so they have to fit in memory."""
_MOST_METERS = 1_000_000
_MOST_AWAY = 2_000_000
_BRIEFEST_TIME_AWAY = 1e-9
"""As a share of the time between failures. The clock would round a shorter one."""


class SiteSimulationPlan:
    """The `Plan` that simulates a design which is not `overloaded`. A step is a few runs.

    It goes on past the precision asked for while `doubt`, a ratio of half-widths, is above 1.
    """

    def __init__(
        self,
        question: SiteQuestion,
        arrays: SiteArrays,
        design: SiteDesign,
        doubt: Callable[[Runs], float] | None = None,
    ) -> None:
        self._asked, self._arrays, self._design, self._doubt = question, arrays, design, doubt
        step = int(_STEP_SECONDS / seconds_per_event(arrays))
        self._control = RunControl(question.precision, question.max_events, step)
        self._event_rate = event_rate(arrays)
        check_can_simulate(arrays, design, question.max_events)

    @property
    def total(self) -> int:
        """The most events that may be simulated."""
        return self._asked.max_events

    @property
    def seconds(self) -> float:
        """The most that the work may take on one core, roughly."""
        return self.total * seconds_per_event(self._arrays)

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        if not outputs:
            planned = planned_rates(self._arrays, self._design.spare_machines)
            per_failure = self._event_rate / float(full_demand(self._arrays).sum() + planned.sum())
            warm_up = max(self._needed_warm_up, _WARM_UP_PER_PART * len(self._design.spares))
            wanted = max(FIRST_ROUND, _FIRST_FAILURES * per_failure)
            return self._control.steps(self._control.round_of(wanted, warm_up))
        quality = self._quality(runs := self.runs(outputs))
        if self._doubt:
            reached = max(quality.precision, self._asked.precision * self._doubt(runs))
            quality = quality._replace(precision=reached)
        return self._control.next_steps(outputs, quality)

    def run(self, instruction: Json) -> Json:
        """Make some runs."""
        first = instruction["first"]
        numbers, length = range(first, first + instruction["runs"]), self._length(instruction)
        runs = replicate(self._arrays, self._design, length, self._asked.seed, numbers)
        return instruction | {"means": runs.packed(), "events": int(runs.events.sum())}

    def result(self, outputs: Sequence[Json]) -> SiteResult:
        """Assemble the answer."""
        site, arrays, design = self._asked.site, self._arrays, self._design
        runs, prices = self.runs(outputs), prices_of(site, self._asked.costs, arrays)
        means, simulated = summarize(arrays, prices, design, runs)
        simulated = simulated._replace(events=sum(output["events"] for output in outputs))
        warnings = [
            *self._doubts(outputs[-1]["warm_up"], self._quality(runs)),
            *advise(self._asked, arrays, design),
            *seldom_seen(site, arrays, runs),
        ]
        return result_of(site, arrays, prices, design, means, warnings, simulated)

    def runs(self, outputs: Sequence[Json]) -> Runs:
        """Read the runs that count."""
        return Runs.joined(output["means"] for output in kept(outputs))

    @cached_property
    def _needed_warm_up(self) -> int:
        """In events."""
        events = warm_up_time(self._arrays, self._design) * self._event_rate
        return math.ceil(min(events, MOST_EVENTS))

    def _length(self, instruction: Json) -> RunTimes:
        warm_up, length = (instruction[name] / self._event_rate for name in ("warm_up", "length"))
        return whole_weeks(self._arrays, warm_up, length - warm_up)

    def _quality(self, runs: Runs) -> Quality:
        time: Floats = runs.time / runs.time.sum()
        away = runs.away.sum(axis=1) * time
        watched = runs.down.sum(axis=1) * time if can_go_down(self._arrays).any() else away
        value, half_width = estimate(watched, time)
        return Quality(
            precision=half_width / value if value else math.inf,
            has_settled=not differ(runs.early_away * time, time, away, time),
            hangs_on_few_runs=hangs_on_few_runs(watched, time),
        )

    def _doubts(self, warm_up: int, quality: Quality) -> Iterator[Notice]:
        """Give the reasons to want a longer simulation."""
        if is_unsettled(warm_up, self._needed_warm_up, quality):
            yield Notice(
                code="not_settled",
                message=f"A warm-up of {warm_up:,} events a run is too short for this "
                "site to forget how it started, so the measures may be off by more than their "
                "half-widths. Raise max_events.",
                path="max_events",
                values={"warm_up": warm_up},
            )
        if quality.hangs_on_few_runs:
            yield Notice(
                code="rare_events",
                message="This site's measures hang on rare events, such as very long repairs or "
                "queues. Too few were met, so the measures may be off by more than their "
                "half-widths. Raise max_events.",
                path="max_events",
            )
        if quality.precision > self._asked.precision:
            reached = (
                f"at a precision of {quality.precision:.2g}"
                if math.isfinite(quality.precision)
                else "with too little seen to have a precision"
            )
            yield Notice(
                code="precision_not_reached",
                message=f"The simulation stopped at max_events, {reached}, where "
                f"{self._asked.precision:g} was asked for. Raise max_events.",
                path="max_events",
                values={"asked": self._asked.precision}
                | ({"reached": quality.precision} if math.isfinite(quality.precision) else {}),
            )


def check_can_simulate(arrays: SiteArrays, design: SiteDesign, max_events: int) -> None:
    """Refuse a site that is too large to follow, or whose times the clock would round."""
    meters = (arrays.machines + design.spare_machines)[arrays.planned.fleet].sum()
    if meters > _MOST_METERS:
        raise WorkLimitError(
            f"Machines times kinds of planned work come to {meters:,}, and a simulation can follow "
            f"{_MOST_METERS:,}. Plan one depot at a time.",
            *("site", "fleets"),
        )
    # The formulas are no way out for a site that they cannot follow.
    or_else = "" if needs_simulation(arrays) else ', or use "method": "approximate"'
    needed = 4 * FEWEST_RUNS * week_length(arrays) * event_rate(arrays)
    if needed > min(max_events, _MOST_FOR_WEEKS):
        possible = needed <= _MOST_FOR_WEEKS
        way_out = f"Raise max_events to {math.ceil(needed):,}" if possible else "Check the rates"
        raise WorkLimitError(
            f"A simulation follows whole weeks, and the fewest would take {needed:.3g} events. "
            f"{way_out}{or_else}.",
            "max_events",
        )
    away, demand = time_away(arrays), full_demand(arrays)
    if (outside := np.sum(arrays.outside_demand * away)) > _MOST_AWAY:
        raise WorkLimitError(
            f"outside_demand keeps {outside:.3g} units away, and a simulation can follow "
            f"{_MOST_AWAY:,}. Check the units of the times{or_else}.",
            "method",
        )
    planned = planned_workloads(arrays, design.spare_machines).sum()
    if 0 < np.sum(demand * (away + arrays.swap_time)) + planned < _BRIEFEST_TIME_AWAY:
        raise InvalidInputError(
            "Failed units are away for under a billionth of the time between failures, which is "
            f"too brief to simulate. Check the units of the times{or_else}.",
            "method",
        )
