"""The refined diffusion: the exact chain's drift, with the variance that the real times give.

Adding the same *churn* to a state's rates up and down changes its variance and keeps its drift.
So whatever the churn, the result is a distribution whose flows balance, and with none it is the
exact chain. The churn comes from the two stations' responses to the shapes of their times.
"""

from ..kernels import Floats, kernel
from ..model.chain import Chain
from ..model.distributions import Shape
from ..steady.stationary import Weights, probabilities_of, stationary_weights
from .modes import Memory, early_memory_of, memory_of
from .stations import added_shares, stations_of

_LEAST_VARIANCE = 0.05
"""Below this share of the exponential variance, the estimate bends away from 0."""

_MOST_VARIANCE = 10.0
"""Above this multiple of the heavy-traffic variance, the estimate bends away from infinity."""

_NEGLIGIBLE_BITS = 1_600
"""A state that the exponential chain makes this many halvings rarer than the likeliest, for each
multiple of its variance, is left as it is."""


def refined_distribution(chain: Chain, life: Shape, repair: Shape) -> Floats:
    """Return the long-run distribution for lifetimes and repair times of these shapes."""
    variance = (max(life.scv, 1) + max(repair.scv, 1)) / 2
    start, stop = _states_that_matter(stationary_weights(chain), _NEGLIGIBLE_BITS * variance)
    memories = memory_of(life), early_memory_of(life), memory_of(repair)
    machine_failures, other_failures, returns = _churned(
        chain, start, stop, *memories, _MOST_VARIANCE * variance
    )
    churned = chain._replace(
        machine_failures=machine_failures, other_failures=other_failures, returns=returns
    )
    return probabilities_of(stationary_weights(churned))


def _states_that_matter(weights: Weights, bits: float) -> tuple[int, int]:
    runs = (weights.exponents >= weights.exponents.max() - bits).nonzero()[0]
    return int(weights.starts[runs[0]]), int(weights.starts[runs[-1] + 1])


@kernel
def _churned(
    chain: Chain,
    start: int,
    stop: int,
    life: Memory,
    early: Memory,
    repair: Memory,
    most_variance: float,
) -> tuple[Floats, Floats, Floats]:
    """Return the chain's `machine_failures`, `other_failures` and `returns` with churn added."""
    shop, field = stations_of(chain, start, stop)
    shop_own, shop_echo = added_shares(shop, repair)
    field_own, field_echo = added_shares(field, life)
    if len(early.sizes):
        # Not the echo: it takes the shop's share to be alike in nearby states, and modes this
        # short would magnify the error of that.
        field_own = added_shares(field, early)[0]

    machine_failures, other_failures = chain.machine_failures.copy(), chain.other_failures.copy()
    returns = chain.returns.copy()
    for n in range(start, stop):
        i, mirrored = n - start, stop - 1 - n
        up, down = shop.arrivals[i], returns[n]
        if up == 0 or down == 0:
            continue
        # Only the failures that join pass their regularity on.
        joins = chain.join_probability[n]
        own, echo = joins * field_own[mirrored], joins * field_echo[mirrored]
        # What one station adds is taken from the drive of the other. This solves the pair.
        by_shop, by_field = shop_own[i] - shop_echo[i] * own, own - echo * shop_own[i]
        rest = _kept_positive(1 - shop_echo[i] * echo - by_shop - by_field, 1 / most_variance)
        # Churn comes in the same batches as failures do, which repairs do not: so count failures.
        failures = machine_failures[n] + other_failures[n]
        churn = _combined(by_shop * failures / rest, by_field * down / rest, up, down)
        machine_failures[n] *= 1 + churn / up
        other_failures[n] *= 1 + churn / up
        returns[n] += churn
    return machine_failures, other_failures, returns


@kernel
def _combined(by_shop: float, by_field: float, up: float, down: float) -> float:
    """Join the two stations' churn in a state, so that both of its rates stay positive.

    Where the rates are level, two cuts in variance add up. Far from there each acts on what the
    other leaves, so they multiply.
    """
    slower = min(up, down)
    shop, field = by_shop / slower, by_field / slower
    overlap = min(max(-shop, 0.0), 1.0) * min(max(-field, 0.0), 1.0)
    overlap *= abs(up - down) / (up + down)
    return slower * (_kept_positive(1 + shop + field + overlap, _LEAST_VARIANCE) - 1)


@kernel
def _kept_positive(value: float, knee: float) -> float:
    """Return `value` down to `knee`, and from there bend smoothly towards 0, never to reach it."""
    return value if value >= knee else knee * max(knee / (2 * knee - value), 1e-6)
