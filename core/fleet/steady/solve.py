"""The exact long-run answer for exponential times."""

from collections.abc import Iterator

import numpy as np

from ... import machine_time
from ...errors import WorkLimitError
from ...kernels import Floats, dot
from ...model.week import MINUTES_PER_WEEK, Span, Week
from ...plans import in_slices
from ..model.chain import layout_of, period_chain
from ..model.costs import Costs, check_costs, cost_fields
from ..model.fleet import Failure, Fleet, Repair
from ..model.means import Means, quantities_of
from ..model.measures import Measures, Report
from ..model.notices import ASSUMED_EXPONENTIAL, advice_for
from ..model.rules import Design, Rules, design_of, rules_of
from ..uncertainty import Intervals, intervals_of, solutions_for_intervals
from .cycle import Cycle, check_week, plain_design
from .long_run import Duration, long_run, long_run_and_mttf, mttf_of, outage_fields, seconds_for
from .results import SteadyResult, WeekPoint

_HOURS_PER_WEEK = MINUTES_PER_WEEK // 60

_MOST_SECONDS = 60
"""Of estimated work, for all the solutions that intervals need."""


def solve_steady(
    fleet: Fleet,
    costs: Costs | None = None,
    *,
    include_state_probabilities: bool = False,
    include_week: bool = False,
) -> SteadyResult:
    """Find how a fleet does in the long run, exactly if its times are exponential.

    Args:
        fleet: The machines, spares and crew, with their hours if they keep any.
        costs: Prices. With them the result has `cost` and `cost_breakdown`.
        include_state_probabilities: Also give the share of time with each number of units failed.
        include_week: Also give how the fleet stands at the start of each hour of the week.

    Returns:
        Every long-run measure, with 95% intervals if the fleet has a `sample_size`.

    Raises:
        InvalidInputError: If the prices do not fit the fleet, or repairs are finished as overtime.
        WorkLimitError: If the fleet keeps hours and is too large.
    """
    check_costs(costs, fleet)
    fleet, report = fleet.canonical(), Report()
    rules, design = rules_of(fleet), design_of(fleet)
    week = fleet.week() if fleet.has_week else None
    if week is not None:
        _check_work(fleet, rules, design, week)
    run, mttf = long_run_and_mttf(rules, design, week)
    outages = outage_fields(run, mttf, report)
    measures = Measures.model_validate(report.means(run.means, run.extra_busy) | outages)
    warnings = advice_for(fleet, rules, design, costs, week=week) + report.warnings
    hours = list(_hours(rules, design, week or fleet.week(), run.start)) if include_week else None
    return SteadyResult(
        time_unit=fleet.time_unit,
        warnings=warnings if fleet.is_exponential else [ASSUMED_EXPONENTIAL, *warnings],
        measures=measures,
        intervals=_intervals(fleet, costs, design, week),
        state_probabilities=in_slices(run.probabilities) if include_state_probabilities else None,
        week=hours,
        **cost_fields(costs, fleet.time_unit, run.means, run.extra_busy),
    )


def steady_seconds(fleet: Fleet) -> float:
    """Estimate the work of `solve_steady`, in seconds on one core."""
    if fleet.has_week:
        fleet = fleet.canonical()
        once = seconds_for(rules_of(fleet), design_of(fleet), fleet.week())
    else:
        once = fleet.units * (1 + len(fleet.repair.extra or ()) / 20) * machine_time.STEADY_STATE
    return once * (1 + solutions_for_intervals(fleet))


def warm_up() -> None:
    """Compile every kernel, so that no question pays for it."""
    failure, repair = Failure(rate=0.01), Repair(repairmen=1, rate=1)
    for machines, hours in (2, None), (20, [Span(end="12:00")]):
        fleet = Fleet(machines=machines, failure=failure, repair=repair, operating_hours=hours)
        solve_steady(fleet, include_week=True)
    rules, design = rules_of(fleet.canonical()), design_of(fleet)
    long_run(rules, design)
    mttf_of(rules, design)


def _check_work(fleet: Fleet, rules: Rules, design: Design, week: Week) -> None:
    check_week(fleet, design)
    solutions = solutions_for_intervals(fleet)
    if solutions and solutions * seconds_for(rules, design, week) > _MOST_SECONDS:
        block = "repair" if fleet.failure.sample_size is None else "failure"
        raise WorkLimitError(
            f"With a sample_size, this fleet's week would be solved about {solutions} times, "
            "which takes too long at its size. Leave out sample_size, or the hours.",
            *("fleet", block, "sample_size"),
        )


def _intervals(
    fleet: Fleet, costs: Costs | None, design: Design, week: Week | None
) -> Intervals | None:
    def means_of(other: Fleet) -> tuple[Means, Floats]:
        return long_run(rules_of(other), design, week)[:2]

    def time_to_outage(other: Fleet) -> Duration:
        return mttf_of(rules_of(other), design, week)

    return intervals_of(fleet, costs, means_of, time_to_outage)


def _hours(rules: Rules, design: Design, week: Week, p: Floats) -> Iterator[WeekPoint]:
    """Yield the points of a week that starts with the distribution `p`."""
    cycle = None if plain_design(design, week) else Cycle(rules, design, week)
    periods = week.starts.searchsorted(np.arange(_HOURS_PER_WEEK) * 60, "right") - 1
    quantities, step = (
        quantities_of(layout_of(rules, design)),
        week.durations.sum() / _HOURS_PER_WEEK,
    )
    known, fields = None, {}
    for hour, period in enumerate(periods.tolist()):
        on_duty, operating = int(week.repairmen[period]), bool(week.operating[period])
        if on_duty != known:
            waiting, known = period_chain(rules, design, on_duty, True).waiting, on_duty
        if cycle and hour:
            p = cycle.carry(p, start=(hour - 1) * step, stop=hour * step)
        if cycle or not hour:
            up, down, failed, running, _ = (dot(p, quantity) for quantity in quantities)
            fields = {
                "availability": up / (up + down),
                "mean_failed": failed,
                "mean_operating": min(running, rules.machines),
                "mean_waiting": dot(p, waiting),
            }
        yield WeekPoint(hour=hour, operating=operating, repairmen_on_duty=on_duty, **fields)
