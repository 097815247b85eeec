"""The rates at which failed units arrive at the shop, over a distribution of failed units."""

import numpy as np

from ...kernels import Floats, dot, kernel, total_of
from .chain import Chain


@kernel
def arrival_rates(chain: Chain, p: Floats) -> tuple[float, float, float, float]:
    """Return the rates of failures that a spare covers and that none does; of units that enter
    the shop, and of those among them that queue. `p` may stop at any state above the spares."""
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
        for n in range(min(top, len(p))):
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
