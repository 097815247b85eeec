"""The measures that are means over a distribution of failed units, however that was found."""

from typing import NamedTuple

import numpy as np

from ..kernels import Floats, dot, kernel, total_of
from .chain import Chain, Layout, on_shelf, operating, warm_on_shelf

_LANES = 64


class Means(NamedTuple):
    """The numbers of `MeanMeasures`, NaN where undefined, and a few that prices and limits need."""

    availability: float
    unavailability: float
    short_probability: float
    machine_availability: float
    mean_failed: float
    failed_variance: float
    mean_waiting: float
    mean_operating: float
    operating_share: float
    mean_shortage: float
    mean_warm_spares: float
    mean_cold_spares: float
    mean_busy_repairmen: float
    mean_idle_repairmen: float
    repairman_utilization: float
    mean_busy_extra_repairmen: float
    all_busy_probability: float
    wait_probability: float
    fill_rate: float
    throughput: float
    balk_rate: float
    renege_rate: float
    switch_failure_rate: float
    mean_wait: float
    mean_turnaround: float

    unfilled_share: float
    """1 - `fill_rate`, summed by itself."""
    warm_spares: float
    cold_spares: float

    # What prices multiply. The first four count operating hours only, per unit of calendar time.
    full_fleet_machines: float
    running_machines: float
    missing_machines: float
    downtime: float
    paid_idle_repairmen: float
    """The mean of idle repairmen times their pay factor."""
    paid_busy_repairmen: float

    # The flows whose ratios are above, so that those of several periods can be added up.
    entry_rate: float
    """Of units that enter the shop."""
    queueing_rate: float
    """Of those among them that must queue."""
    covered_rate: float
    """Of entering machine failures that a spare covers at once."""
    uncovered_rate: float


def means_of(chain: Chain, p: Floats) -> tuple[Means, Floats]:
    """Return the means over the distribution `p`, and each extra repairman's chance to be busy."""
    return some_means_of(chain, p, True)


@kernel
def some_means_of(chain: Chain, p: Floats, in_full: bool) -> tuple[Means, Floats]:
    """Find the means. Unless `in_full`, only those that a price per unit of time can need.

    The rest are then NaN. Each is a sum of non-negative terms, never a difference, so that small
    ones keep their digits.
    """
    layout = chain.layout
    spares, crew, q = layout.spares, layout.repairmen, chain.switch_failure_probability
    failed, running, shortage, warm, cold, busy, idle = _mean_counts(chain, p)
    unknown = np.nan, np.nan, np.nan, np.nan
    waiting, throughput, balks, reneges = _mean_flows(chain, p) if in_full else unknown
    covered, uncovered, entering, queueing = _arrivals(chain, p) if in_full else unknown
    short, all_busy = (_chance(p[spares + 1 :]), _chance(p[crew:])) if in_full else unknown[:2]
    variance = _variance(p, failed) if in_full else np.nan
    extra_busy = np.empty(len(chain.extra_starts))
    for j, start in enumerate(chain.extra_starts):
        extra_busy[j] = _chance(p[start:])
    down, machines = _chance(p[layout.first_down :]), min(running, layout.machines)
    means = Means(
        availability=_chance(p[: layout.first_down]),
        unavailability=down,
        short_probability=short,
        machine_availability=min((running + warm + cold) / (layout.machines + spares), 1.0),
        mean_failed=failed,
        failed_variance=variance,
        mean_waiting=waiting,
        mean_operating=machines,
        operating_share=min(running / layout.machines, 1.0),
        mean_shortage=shortage,
        mean_warm_spares=warm,
        mean_cold_spares=cold,
        mean_busy_repairmen=busy,
        mean_idle_repairmen=idle,
        repairman_utilization=busy / (busy + idle),
        mean_busy_extra_repairmen=total_of(extra_busy),
        all_busy_probability=all_busy,
        wait_probability=min(queueing, entering) / entering,
        fill_rate=covered / (covered + uncovered),
        throughput=throughput,
        balk_rate=balks,
        renege_rate=reneges,
        switch_failure_rate=q * dot(p[:spares], chain.machine_failures),
        mean_wait=waiting / entering,
        mean_turnaround=failed / entering,
        unfilled_share=uncovered / (covered + uncovered),
        warm_spares=float(layout.warm_spares),
        cold_spares=float(spares - layout.warm_spares),
        full_fleet_machines=layout.machines * _chance(p[: spares + 1]),
        running_machines=machines,
        missing_machines=shortage,
        downtime=down,
        paid_idle_repairmen=idle,
        paid_busy_repairmen=busy,
        entry_rate=entering,
        queueing_rate=queueing,
        covered_rate=covered,
        uncovered_rate=uncovered,
    )
    return means, extra_busy


@kernel
def _mean_counts(chain: Chain, p: Floats) -> tuple[float, float, float, float, float, float, float]:
    """Each long sum is spread over `_LANES` entries, so that it runs as vectors in a set order."""
    layout, sums = chain.layout, np.zeros(4 * _LANES)
    for block in range(len(p) // _LANES):
        for lane in range(_LANES):
            _add_counts(layout, p, block * _LANES + lane, sums, lane)
    for n in range(len(p) // _LANES * _LANES, len(p)):
        _add_counts(layout, p, n, sums, n % _LANES)
    rows = sums.reshape(4, _LANES)
    failed, running = total_of(rows[0]), total_of(rows[1])
    shortage, busy = total_of(rows[2]), total_of(rows[3])
    warm = cold = idle = 0.0
    for n in range(layout.spares):
        warm += p[n] * warm_on_shelf(layout, n)
        cold += p[n] * (on_shelf(layout, n) - warm_on_shelf(layout, n))
    for n in range(min(layout.repairmen, len(p))):
        idle += p[n] * (layout.repairmen - n)
    return failed, running, shortage, warm, cold, busy, idle


@kernel
def _add_counts(layout: Layout, p: Floats, n: int, sums: Floats, lane: int) -> None:
    chance = p[n]
    sums[lane] += chance * n
    sums[lane + _LANES] += chance * operating(layout, n)
    sums[lane + 2 * _LANES] += chance * max(n - layout.spares, 0)
    sums[lane + 3 * _LANES] += chance * min(n, layout.repairmen)


@kernel
def _mean_flows(chain: Chain, p: Floats) -> tuple[float, float, float, float]:
    layout = chain.layout
    waiting = throughput = balks = reneges = 0.0
    for n in range(len(p)):
        waiting += p[n] * chain.waiting[n]
        throughput += p[n] * chain.repairs[n]
        reneges += p[n] * (chain.waiting[n] * chain.renege_rate[n])
    for n in range(layout.top):
        failures = operating(layout, n) * chain.failure_rate[n]
        balks += p[n] * (failures * (1 - chain.join_probability[n]))
    return waiting, throughput, balks, reneges


@kernel
def _variance(p: Floats, mean: float) -> float:
    """Measure from the nearest state, where distances are exact and little cancels."""
    centre = np.rint(mean)
    offset = square = 0.0
    for n in range(len(p)):
        offset += p[n] * (n - centre)
        square += p[n] * ((n - centre) * (n - centre))
    return square - offset * offset


@kernel
def _arrivals(chain: Chain, p: Floats) -> tuple[float, float, float, float]:
    """Return the rates of failures that a spare covers and that none does; of units that enter
    the shop, and of those among them that queue."""
    spares, top, q = chain.layout.spares, chain.layout.top, chain.switch_failure_probability
    # Up to `jump_end` a machine failure may jump several states. From there on it moves one.
    jump_end = spares + 1 if q > 0 else 0
    crossing = np.empty(jump_end)  # The flow of machine failures across the cut above each state.
    flow = 0.0
    for n in range(jump_end):
        crossing[n] = flow = q * flow + p[n] * chain.machine_failures[n]
    tried = total_of(crossing[:spares]) if q > 0 else dot(p[:spares], chain.machine_failures)
    uncovered = q * (crossing[spares - 1] if q > 0 and spares > 0 else 0.0)
    uncovered += dot(p[spares:], chain.machine_failures[spares:])

    entering = tried + uncovered + dot(p[: spares + 1], chain.other_failures)
    queueing = (
        _queueing_jumps(chain, crossing)
        + _queueing_steps(
            p[jump_end:top], chain.machine_failures[jump_end:], chain.waiting[jump_end + 1 :]
        )
        + _queueing_steps(p[: spares + 1], chain.other_failures, chain.waiting[1:])
    )
    if chain.system_shock_rate > 0:
        for n in range(top):
            entering += p[n] * chain.system_shock_rate * (top - n)
            queueing += p[n] * chain.system_shock_rate * min(top - n, chain.waiting[top])
    return (1 - q) * tried, uncovered, entering, queueing


@kernel
def _queueing_steps(p: Floats, rates: Floats, waiting_after: Floats) -> float:
    total = 0.0
    for n in range(len(p)):
        total += p[n] * rates[n] if waiting_after[n] > 0 else 0.0
    return total


@kernel
def _queueing_jumps(chain: Chain, crossing: Floats) -> float:
    """Return the rate at which jumps bring units that queue.

    A jump that ends in state j brings one such unit for each cut that it crosses above the units
    in repair there. `behind` sums those crossings, and starts afresh when a repairman is added.
    """
    q = chain.switch_failure_probability
    total, behind, in_repair = 0.0, 0.0, 0
    for j in range(1, len(crossing) + 1):
        first = j - 1
        if j - int(chain.waiting[j]) != in_repair:
            first = in_repair = j - int(chain.waiting[j])
            behind = 0.0
        for n in range(first, j):
            behind = q * behind + crossing[n]
        total += behind * (1 - q if j < len(crossing) else 1.0)
    return total


@kernel
def _chance(p: Floats) -> float:
    return min(total_of(p), 1.0)
