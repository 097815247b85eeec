"""The refined diffusion: the exact chain's drift, with the variance that the real times give.

Adding the same *churn* to a state's rates up and down changes its variance and keeps its drift.
So whatever the churn, the result is a distribution whose flows balance, and with none it is the
exact chain. The churn comes from the two stations' responses to the shapes of their times.
"""

import numpy as np

from sparewise.core.chain import Chain
from sparewise.core.compiled import Floats, kernel
from sparewise.core.diffusion.memory import Memory, memory_of
from sparewise.core.diffusion.stations import added_shares, stations_of
from sparewise.core.fleet import Shape
from sparewise.core.stationary import probabilities_of, stationary_weights

_LEAST_VARIANCE = 0.05
"""Below this share of the exponential variance, the estimate bends away from 0."""

_MOST_VARIANCE = 10.0
"""Above this multiple of the heavy-traffic variance, the estimate bends away from infinity."""


def refined_distribution(chain: Chain, life: Shape, repair: Shape) -> Floats:
    """Return the long-run distribution for lifetimes and repair times of these shapes."""
    most = _MOST_VARIANCE * (max(life.scv, 1) + max(repair.scv, 1)) / 2
    machine_failures, other_failures, returns = _churned(
        chain, memory_of(life), memory_of(repair), most
    )
    churned = chain._replace(
        machine_failures=machine_failures, other_failures=other_failures, returns=returns
    )
    return probabilities_of(stationary_weights(churned))


@kernel
def _churned(
    chain: Chain, life: Memory, repair: Memory, most_variance: float
) -> tuple[Floats, Floats, Floats]:
    """Return the chain's `machine_failures`, `other_failures` and `returns` with churn added."""
    top = chain.layout.top
    shop, field = stations_of(chain)
    shop_own, shop_echo = added_shares(shop, repair)
    field_own, field_echo = added_shares(field, life)

    machine_failures, other_failures = np.empty(top + 1), np.empty(top + 1)
    returns = np.empty(top + 1)
    for n in range(top + 1):
        up, down, scale = shop.arrivals[n], chain.returns[n], 1.0
        if up > 0 and down > 0:
            # Only the failures that join pass their regularity on.
            joins = chain.join_probability[n]
            own, echo = joins * field_own[top - n], joins * field_echo[top - n]
            # What one station adds is taken from the drive of the other. This solves the pair.
            by_shop, by_field = shop_own[n] - shop_echo[n] * own, own - echo * shop_own[n]
            rest = _kept_positive(1 - shop_echo[n] * echo - by_shop - by_field, 1 / most_variance)
            churn, slower = (by_shop * up + by_field * down) / rest, min(up, down)
            churn = slower * (_kept_positive(1 + churn / slower, _LEAST_VARIANCE) - 1)
            scale, down = 1 + churn / up, down + churn
        machine_failures[n] = chain.machine_failures[n] * scale
        other_failures[n] = chain.other_failures[n] * scale
        returns[n] = down
    return machine_failures, other_failures, returns


@kernel
def _kept_positive(value: float, knee: float) -> float:
    """Return `value` down to `knee`, and from there bend smoothly towards 0."""
    return value if value >= knee else knee * knee / (2 * knee - value)
