"""The long run of one design, with or without a week, as plain numbers.

This is the way in for callers that solve many fleets, such as a search. It builds no records.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ... import machine_time
from ...kernels import Floats, kernel
from ...model.week import Week
from ..model.chain import Chain, build_chain
from ..model.means import Means, some_means_of
from ..model.measures import OUT_OF_RANGE, Report
from ..model.rules import Design, Rules
from ..model.weekly_means import weekly_means
from .cycle import Cycle, plain_design
from .mttf import time_to_failure
from .periodic import periodic_start
from .stationary import probabilities_of, stationary_weights, stranding, weight_between, wide_sum
from .uniformization import FULL_ACCURACY, SMALLEST, Accuracy

Duration: TypeAlias = tuple[float, int]
"""A time that may be too long for a double: a mantissa and a power of 2."""

_RAREST = 1e10 * SMALLEST
"""With a week, outages that are less likely than this in a week are too rare to time."""


class LongRun(NamedTuple):
    """How a design does in the long run."""

    means: Means
    extra_busy: Floats
    """Each extra repairman's share of time at work."""
    probabilities: Floats
    """The share of all time with 0, 1, 2, ... units failed."""
    while_operating: Floats
    """The same in operating hours."""
    start: Floats
    """The same at the start of the week."""
    outage_frequency: float
    up_time: Duration
    down_time: Duration


def long_run(
    rules: Rules,
    design: Design,
    week: Week | None = None,
    accuracy: Accuracy = FULL_ACCURACY,
) -> LongRun:
    """Solve one design for the limit from no failed units.

    Args:
        rules: The rules of a canonical fleet.
        design: Its spares and thresholds, and its repairmen if there is no week.
        week: Its periods, or None if it keeps no hours. See `check_week` for what is refused.
        accuracy: How closely a week is followed. Outages are timed only if they are likelier than
            its `smallest`.

    Raises:
        WorkLimitError: If the week would take too long.
    """
    if (plain := plain_design(design, week)) is None:
        assert week is not None
        return _periodic(rules, design, week, accuracy)
    run = _stationary(rules, plain)
    if week is None:
        return run
    pay = float((week.durations / week.durations.sum() * week.pay_factors).sum())
    idle, busy = pay * run.means.paid_idle_repairmen, pay * run.means.paid_busy_repairmen
    return run._replace(
        means=run.means._replace(paid_idle_repairmen=idle, paid_busy_repairmen=busy)
    )


def mttf_of(rules: Rules, design: Design, week: Week | None = None, start: int = 0) -> Duration:
    """Return the mean time to the first outage, from `start` failed units at the week's start.

    With a week, let a fleet that goes down begin again with the next week. In that chain's long
    run, the time up in a week over the chance of going down in it is the mean time sought.
    """
    if (plain := plain_design(design, week)) is not None:
        return _plain_mttf(rules, plain, start)
    assert week is not None
    cycle = Cycle(rules, design, week, absorbing=True)
    mantissa, exponent = time_to_failure(cycle.average, start)
    if mantissa in (0, math.inf):  # That depends only on which moves can happen at all.
        return mantissa, exponent
    guess, time_in = np.zeros(cycle.states), cycle.no_time()
    guess[start] = 1.0
    down = cycle.carry(periodic_start(cycle, guess, range(cycle.alive), start), time_in)[-1]
    return _ratio(float(time_in.sum()), float(down), cycle.length)


def long_run_and_mttf(rules: Rules, design: Design, week: Week | None) -> tuple[LongRun, Duration]:
    """Return `long_run` and `mttf_of`. With no week they share one chain."""
    if week is None:
        return _stationary_and_mttf(rules, design)
    return long_run(rules, design, week), mttf_of(rules, design, week)


def seconds_for(
    rules: Rules, design: Design, week: Week | None = None, accuracy: Accuracy = FULL_ACCURACY
) -> float:
    """Estimate the work of `long_run`, in seconds on one core. `mttf_of` takes about as long."""
    states = rules.machines + design.warm_spares + design.cold_spares + 1
    if week is None or plain_design(design, week):
        states *= 1 + len(rules.extra_rates) // 10
        return machine_time.TABULATED_DESIGN + machine_time.TABULATED_STATE * states
    repair = np.nanmax([rules.repair_rate, rules.busy_repair_rate, rules.short_repair_rate])
    repairs = np.minimum(week.repairmen, states) * repair + rules.extra_rates.sum()
    failures = week.operating * rules.machines * rules.failure_rate
    # Very fast repairs soon settle, and are then no longer followed.
    moves = np.minimum(week.durations * (repairs + failures), 10 * states + 2_000) + 25
    passes = 6 + 3 * math.log(states)
    # The states that hold mass span a week's failures, and some standard deviations either way.
    weekly = float(week.durations @ failures)
    held = min(states, weekly / 3 + math.sqrt(-8 * math.log(accuracy.floor) * weekly), 5_000)
    updates = passes * float(moves.sum()) * (held + 20)
    return machine_time.WEEK_SOLUTION + updates * machine_time.WEEK_UPDATE


def outage_fields(run: LongRun, mttf: Duration, report: Report) -> dict[str, Any]:
    """Return the fields that `Measures` adds to the means. `report` notes each null."""
    return {
        "outage_frequency": run.outage_frequency,
        "mean_up_time": report.duration("mean_up_time", *run.up_time),
        "mean_down_time": report.duration("mean_down_time", *run.down_time),
        **report.mttf(*mttf),
    }


@kernel
def _stationary_and_mttf(rules: Rules, design: Design) -> tuple[LongRun, Duration]:
    chain = build_chain(rules, design)
    return _long_run_of(chain), time_to_failure(chain, 0)


@kernel
def _stationary(rules: Rules, design: Design) -> LongRun:
    return _long_run_of(build_chain(rules, design))


@kernel
def _long_run_of(chain: Chain) -> LongRun:
    """Outages begin as often as they end, and they end only from the first down state.

    Their timing comes from the weights, so it is right even where the probabilities vanish.
    """
    down, states = chain.layout.first_down, chain.layout.top + 1
    weights = stationary_weights(chain)
    edge, edge_exponent = weight_between(weights, down, down + 1)
    up, up_exponent = weight_between(weights, 0, down)
    rest, rest_exponent = weight_between(weights, down, states)
    total, total_exponent = wide_sum(up, up_exponent, rest, rest_exponent)
    endings = edge * chain.returns[down]
    frequency = math.ldexp(endings / total, edge_exponent - total_exponent)
    up_time = up / endings, up_exponent - edge_exponent
    down_time = rest / endings, rest_exponent - edge_exponent
    p = probabilities_of(weights)
    means, extra_busy = some_means_of(chain, p, True)
    return LongRun(means, extra_busy, p, p, p, frequency, up_time, down_time)


@kernel
def _plain_mttf(rules: Rules, design: Design, start: int) -> Duration:
    return time_to_failure(build_chain(rules, design), start)


def _periodic(rules: Rules, design: Design, week: Week, accuracy: Accuracy) -> LongRun:
    cycle = Cycle(rules, design, week, accuracy=accuracy)
    start, states = _periodic_limit(cycle)
    time_in, down = cycle.no_time(), cycle.layout.first_down
    start = cycle.carry(start, time_in)
    time_in *= cycle.length / time_in.sum()
    times, operating = time_in.sum(axis=0), time_in[cycle.kinds.operating].sum(axis=0)
    up_time, down_time = float(times[:down].sum()), float(times[down:].sum())
    outages = float((time_in[:, down] * cycle.recoveries).sum())
    if states.start < down < states.stop:
        durations = [_ratio(time, outages, cycle.length) for time in (up_time, down_time)]
    else:
        durations = [(math.inf if time else math.nan, 0) for time in (up_time, down_time)]
    return LongRun(
        *weekly_means(rules, design, cycle.kinds, time_in),
        times / times.sum(),
        operating / operating.sum(),
        start / start.sum(),
        outages / cycle.length,
        *durations,
    )


def _periodic_limit(cycle: Cycle) -> tuple[Floats, range]:
    """Return the limit at the week's start, and the states that the fleet keeps moving among.

    The chain with the week's mean rates can make the same moves, so it ends up in the same states.
    If it has two fates, their chances are settled before any repair, and so are the same too.
    """
    weights, spares = stationary_weights(cycle.average), cycle.layout.spares
    stranded, overshot = stranding(cycle.average)
    first = spares + 1 if overshot else 0
    held = first + np.flatnonzero(weights.mantissas[first:])
    states = range(held[0], held[-1] + 1)
    p = periodic_start(cycle, probabilities_of(weights), states)
    if overshot:
        p *= overshot
        p[spares] = stranded
    return p, states


def _ratio(time: float, outages: float, week: float) -> Duration:
    """Divide a time in each week by the outages in each."""
    if outages >= _RAREST:
        mantissa, exponent = math.frexp(outages)
        return time / mantissa, -exponent
    return math.inf if time > 1e-20 * week else math.nan, OUT_OF_RANGE
