"""The measures that are means over a distribution of failed units, however that was found."""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, dot, kernel, total_of
from .arrivals import arrival_rates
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


class _Counts(NamedTuple):
    """The means that the layout decides, whatever the rates."""

    up: float
    down: float
    full: float
    failed: float
    running: float
    shortage: float
    warm: float
    cold: float
    busy: float
    idle: float


class _Details(NamedTuple):
    """The means that no price per unit of time needs."""

    short: float
    all_busy: float
    variance: float
    waiting: float
    throughput: float
    balks: float
    reneges: float
    covered: float
    uncovered: float
    entering: float
    queueing: float
    switch_failures: float


_NO_DETAILS = _Details(*[np.nan] * len(_Details._fields))


def means_of(chain: Chain, p: Floats) -> tuple[Means, Floats]:
    """Return the means over the distribution `p`, and each extra repairman's chance to be busy."""
    return some_means_of(chain, p, True)


@kernel
def some_means_of(chain: Chain, p: Floats, in_full: bool) -> tuple[Means, Floats]:
    """Find the means. Unless `in_full`, only those that a price per unit of time can need.

    The rest are then NaN. Each is a sum of non-negative terms, never a difference, so that small
    ones keep their digits.
    """
    p = _without_empty_tail(chain.layout, p)
    layout, counts, details = chain.layout, _mean_counts(chain.layout, p), _NO_DETAILS
    if in_full:
        short, all_busy = _chance(p[layout.spares + 1 :]), _chance(p[layout.repairmen :])
        first_tries = dot(p[: layout.spares], chain.machine_failures)
        spread = short, all_busy, _variance(p, counts.failed)
        switching = (chain.switch_failure_probability * first_tries,)
        details = _Details(*(spread + _mean_flows(chain, p) + arrival_rates(chain, p) + switching))
    extra_busy = np.empty(len(chain.extra_starts))
    for j, start in enumerate(chain.extra_starts):
        extra_busy[j] = _chance(p[start:])
    return _means_from(layout, counts, details, total_of(extra_busy)), extra_busy


@kernel
def means_at_knots(layout: Layout, states: Integers, masses: Floats) -> Means:
    """Do as `some_means_of` does if not `in_full`, with no extras and all mass in a few states."""
    up = down = full = failed = running = shortage = warm = cold = busy = idle = 0.0
    for k in range(len(states)):
        n, mass = states[k], masses[k]
        up, down = up + mass * (n < layout.first_down), down + mass * (n >= layout.first_down)
        full += mass * (n <= layout.spares)
        failed += mass * n
        running += mass * operating(layout, n)
        shortage += mass * (layout.machines - operating(layout, n))
        warm += mass * warm_on_shelf(layout, n)
        cold += mass * (on_shelf(layout, n) - warm_on_shelf(layout, n))
        busy += mass * min(n, layout.repairmen)
        idle += mass * max(layout.repairmen - n, 0)
    up, down, full = min(up, 1.0), min(down, 1.0), min(full, 1.0)
    counts = _Counts(up, down, full, failed, running, shortage, warm, cold, busy, idle)
    return _means_from(layout, counts, _NO_DETAILS, 0.0)


@kernel
def quantities_of(layout: Layout) -> Floats:
    """Tabulate by state: up, down, units failed, machines running, any unit failed."""
    table = np.empty((5, layout.top + 1))
    for n in range(layout.top + 1):
        table[0, n], table[1, n] = n < layout.first_down, n >= layout.first_down
        table[2, n], table[3, n], table[4, n] = n, operating(layout, n), n > 0
    return table


@kernel
def _means_from(layout: Layout, counts: _Counts, details: _Details, extras: float) -> Means:
    machines, entering = min(counts.running, layout.machines), details.entering
    sound = counts.running + counts.warm + counts.cold
    failures = details.covered + details.uncovered
    return Means(
        availability=counts.up,
        unavailability=counts.down,
        short_probability=details.short,
        machine_availability=min(sound / (layout.machines + layout.spares), 1.0),
        mean_failed=counts.failed,
        failed_variance=details.variance,
        mean_waiting=details.waiting,
        mean_operating=machines,
        operating_share=machines / layout.machines,
        mean_shortage=counts.shortage,
        mean_warm_spares=counts.warm,
        mean_cold_spares=counts.cold,
        mean_busy_repairmen=counts.busy,
        mean_idle_repairmen=counts.idle,
        repairman_utilization=counts.busy / (counts.busy + counts.idle),
        mean_busy_extra_repairmen=extras,
        all_busy_probability=details.all_busy,
        wait_probability=min(details.queueing, entering) / entering,
        fill_rate=details.covered / failures,
        throughput=details.throughput,
        balk_rate=details.balks,
        renege_rate=details.reneges,
        switch_failure_rate=details.switch_failures,
        mean_wait=details.waiting / entering,
        mean_turnaround=counts.failed / entering,
        unfilled_share=details.uncovered / failures,
        warm_spares=float(layout.warm_spares),
        cold_spares=float(layout.spares - layout.warm_spares),
        full_fleet_machines=layout.machines * counts.full,
        running_machines=machines,
        missing_machines=counts.shortage,
        downtime=counts.down,
        paid_idle_repairmen=counts.idle,
        paid_busy_repairmen=counts.busy,
        entry_rate=entering,
        queueing_rate=details.queueing,
        covered_rate=details.covered,
        uncovered_rate=details.uncovered,
    )


@kernel
def _without_empty_tail(layout: Layout, p: Floats) -> Floats:
    """Drop the last states of a large fleet, whose probabilities have vanished.

    A few zeros stay, so that every sum keeps its order and so its last digit.
    """
    stop = len(p)
    while stop > layout.spares + 2 * _LANES and total_of(p[stop - 2 * _LANES : stop]) == 0:
        stop -= _LANES
    return p[:stop]


@kernel
def _mean_counts(layout: Layout, p: Floats) -> _Counts:
    """Each long sum is spread over `_LANES` entries, so that it runs as vectors in a set order."""
    sums = np.zeros(4 * _LANES)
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
    up, down = _chance(p[: layout.first_down]), _chance(p[layout.first_down :])
    full = _chance(p[: layout.spares + 1])
    return _Counts(up, down, full, failed, running, shortage, warm, cold, busy, idle)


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
    for n in range(min(layout.top, len(p))):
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
def _chance(p: Floats) -> float:
    return min(total_of(p), 1.0)
