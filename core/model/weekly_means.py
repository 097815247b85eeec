"""The means of a whole week, from those of its periods."""

import numpy as np

from ..kernels import Floats, kernel
from .chain import period_chain
from .means import Means, some_means_of
from .rules import Design, Rules
from .week import Week

_MEANS = len(Means._fields)


def weekly_means(
    rules: Rules, design: Design, week: Week, time_in: Floats, overtime: Floats | None = None
) -> tuple[Means, Floats]:
    """Return the means of a week, and each extra repairman's chance to be busy.

    Args:
        rules: The fleet's rules.
        design: Its spares and thresholds. The week says who is on duty.
        week: The periods. Their starts and durations are not read.
        time_in: The time spent in each period (row) with each number of units failed (column),
            in any unit. A row may be all 0.
        overtime: For each period, the time worked by permanent repairmen beyond those on duty, in
            the same unit. It counts as busy and is paid, and its units do not count as waiting.

    Returns:
        The measures of service are means over the operating hours, and NaN if there were none.
        The others are means over the whole week, and a ratio divides one such mean by another.
    """
    table = np.zeros((len(time_in), _MEANS + len(rules.extra_rates)))
    times = _tabulate_means(rules, design, week, time_in, table)
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = times / times.sum()
        totals = _weighted(table, shares)
        means = _combined(Means(*totals[:_MEANS]), Means(*table.T[:_MEANS]), shares, week)
        if overtime is not None:
            means = _with_overtime(means, overtime / times.sum(), week, shares)
    return Means._make(np.array(means).tolist()), np.minimum(totals[_MEANS:], 1.0)


@kernel
def _tabulate_means(
    rules: Rules, design: Design, week: Week, time_in: Floats, table: Floats
) -> Floats:
    """Fill in a row of means for each period, and return the time spent in each."""
    times = np.empty(len(time_in))
    for k in range(len(time_in)):
        times[k] = time_in[k].sum()
        if times[k] > 0:
            chain = period_chain(rules, design, week.repairmen[k], week.operating[k])
            means, extra_busy = some_means_of(chain, time_in[k] / times[k], True)
            for i in range(_MEANS):
                table[k, i] = means[i]
            for j in range(len(extra_busy)):
                table[k, _MEANS + j] = extra_busy[j]
    return times


def _weighted(table: Floats, weights: Floats) -> Floats:
    """Add up the rows. A matrix product would round differently on each processor."""
    total: Floats = (table.T * weights).sum(axis=-1)
    return total


def _combined(whole: Means, each: Means, shares: Floats, week: Week) -> Means:
    """Correct the plain averages `whole` of the columns in `each`, where they are not the means."""
    running, pay = shares * week.operating, shares * week.pay_factors

    def total(column: object, weights: Floats) -> float:
        return np.multiply(column, weights).sum()  # type: ignore[no-any-return, call-overload]

    def while_running(column: object) -> float:
        return total(column, running) / running.sum()

    spread = np.square(np.subtract(each.mean_failed, whole.mean_failed))
    failures = whole.covered_rate + whole.uncovered_rate
    on_duty = whole.mean_busy_repairmen + whole.mean_idle_repairmen
    return whole._replace(
        availability=min(while_running(each.availability), 1.0),
        unavailability=min(while_running(each.unavailability), 1.0),
        short_probability=min(while_running(each.short_probability), 1.0),
        mean_operating=while_running(each.mean_operating),
        operating_share=min(while_running(each.operating_share), 1.0),
        mean_shortage=while_running(each.mean_shortage),
        machine_availability=min(whole.machine_availability, 1.0),
        all_busy_probability=min(whole.all_busy_probability, 1.0),
        failed_variance=whole.failed_variance + total(spread, shares),
        repairman_utilization=whole.mean_busy_repairmen / on_duty,
        wait_probability=min(whole.queueing_rate, whole.entry_rate) / whole.entry_rate,
        fill_rate=whole.covered_rate / failures,
        unfilled_share=whole.uncovered_rate / failures,
        mean_wait=whole.mean_waiting / whole.entry_rate,
        mean_turnaround=whole.mean_failed / whole.entry_rate,
        warm_spares=np.max(each.warm_spares),
        cold_spares=np.max(each.cold_spares),
        full_fleet_machines=total(each.full_fleet_machines, running),
        running_machines=total(each.running_machines, running),
        missing_machines=total(each.missing_machines, running),
        downtime=total(each.downtime, running),
        paid_idle_repairmen=total(each.paid_idle_repairmen, pay),
        paid_busy_repairmen=total(each.paid_busy_repairmen, pay),
    )


def _with_overtime(means: Means, overtime: Floats, week: Week, shares: Floats) -> Means:
    busy = means.mean_busy_repairmen + overtime.sum()
    waiting = max(means.mean_waiting - overtime.sum(), 0.0)
    return means._replace(
        mean_busy_repairmen=busy,
        repairman_utilization=busy / (shares * week.repairmen).sum(),
        paid_busy_repairmen=means.paid_busy_repairmen + (overtime * week.pay_factors).sum(),
        mean_waiting=waiting,
        mean_wait=waiting / means.entry_rate,
    )
