"""The means of a whole week, from those of its periods."""

import math

import numpy as np

from ...kernels import Floats, dot, kernel, total_of
from ...model.week import Week
from .chain import period_chain
from .means import Means, some_means_of
from .rules import Design, Rules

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
    totals, spread = _add_up(rules, design, week, time_in)
    whole, running, paid = (Means._make(row) for row in totals[:, :_MEANS].tolist())
    busy, waiting, paid_busy = whole.mean_busy_repairmen, whole.mean_waiting, 0.0
    on_duty = busy + whole.mean_idle_repairmen
    if overtime is not None:
        overtime = overtime / time_in.sum()
        busy, waiting = busy + overtime.sum(), max(waiting - overtime.sum(), 0.0)
        paid_busy = (overtime * week.pay_factors).sum()
    operating, entering = running.availability + running.unavailability, whole.entry_rate
    failures = whole.covered_rate + whole.uncovered_rate
    machines_running = min(_ratio(running.operating_share, operating), 1.0)
    means = whole._replace(
        availability=_ratio(running.availability, operating),
        unavailability=_ratio(running.unavailability, operating),
        short_probability=min(_ratio(running.short_probability, operating), 1.0),
        mean_operating=machines_running * rules.machines,
        operating_share=machines_running,
        mean_shortage=_ratio(running.mean_shortage, operating),
        machine_availability=min(whole.machine_availability, 1.0),
        failed_variance=whole.failed_variance + spread,
        mean_waiting=waiting,
        mean_busy_repairmen=busy,
        repairman_utilization=_ratio(busy, on_duty),
        all_busy_probability=min(whole.all_busy_probability, 1.0),
        wait_probability=_ratio(min(whole.queueing_rate, entering), entering),
        fill_rate=_ratio(whole.covered_rate, failures),
        unfilled_share=_ratio(whole.uncovered_rate, failures),
        mean_wait=_ratio(waiting, entering),
        mean_turnaround=_ratio(whole.mean_failed, entering),
        warm_spares=float(design.warm_spares),
        cold_spares=float(design.cold_spares),
        full_fleet_machines=running.full_fleet_machines,
        running_machines=running.running_machines,
        missing_machines=running.missing_machines,
        downtime=running.downtime,
        paid_idle_repairmen=paid.paid_idle_repairmen,
        paid_busy_repairmen=paid.paid_busy_repairmen + paid_busy,
    )
    return means, np.minimum(totals[0, _MEANS:], 1.0)


@kernel
def _add_up(rules: Rules, design: Design, week: Week, time_in: Floats) -> tuple[Floats, float]:
    """Weigh each period's means, and then its extras' busy shares, by its share of the time.

    The rows are for all periods, for those in which the machines run, and for all at their pay
    factors. Also return the variance of the failed units that lies between the periods.
    """
    totals = np.zeros((3, _MEANS + len(rules.extra_rates)))
    shares, failed = np.empty(len(time_in)), np.zeros(len(time_in))
    for k in range(len(time_in)):
        shares[k] = total_of(time_in[k])
    all_time, p = total_of(shares), np.empty(time_in.shape[1])
    for k in range(len(time_in)):
        if shares[k] == 0:
            continue
        for n in range(len(p)):
            p[n] = time_in[k, n] / shares[k]
        chain = period_chain(rules, design, week.repairmen[k], week.operating[k])
        means, extra_busy = some_means_of(chain, p, True)
        shares[k] = share = shares[k] / all_time
        failed[k] = means.mean_failed
        for i in range(totals.shape[1]):
            part = share * (means[i] if i < _MEANS else extra_busy[i - _MEANS])
            totals[0, i] += part
            totals[1, i] += part * week.operating[k]
            totals[2, i] += part * week.pay_factors[k]
    mean, spread = dot(shares, failed), 0.0
    for k in range(len(time_in)):
        spread += shares[k] * (failed[k] - mean) * (failed[k] - mean)
    return totals, spread


def _ratio(amount: float, per: float) -> float:
    return amount / per if per else math.nan
