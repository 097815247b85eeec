"""The refined diffusion: the exact chain's drift, with the variance that the real times give.

Adding one amount to both the rate up and the rate down of a state changes its variance and keeps
its drift. So whatever is added, the result is a distribution whose flows balance, and with nothing
added it is the exact chain. The amount comes from `stations`: how the shop and the machines each
respond to the shape of their times. The method is this project's own, and no constant in it is
fitted to simulations.
"""

from ...kernels import Floats, kernel
from ...model.distributions import Shape
from ..model.chain import Chain
from ..steady.stationary import Weights, probabilities_of, stationary_weights
from .modes import Modes, early_modes_of, modes_of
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
    modes = modes_of(life), early_modes_of(life), modes_of(repair)
    machine_failures, other_failures, returns = _adjusted_rates(
        chain, start, stop, *modes, _MOST_VARIANCE * variance
    )
    adjusted = chain._replace(
        machine_failures=machine_failures, other_failures=other_failures, returns=returns
    )
    return probabilities_of(stationary_weights(adjusted))


def _states_that_matter(weights: Weights, bits: float) -> tuple[int, int]:
    runs = (weights.exponents >= weights.exponents.max() - bits).nonzero()[0]
    return int(weights.starts[runs[0]]), int(weights.starts[runs[-1] + 1])


@kernel
def _adjusted_rates(
    chain: Chain,
    start: int,
    stop: int,
    life: Modes,
    early: Modes,
    repair: Modes,
    most_variance: float,
) -> tuple[Floats, Floats, Floats]:
    """Return the chain's `machine_failures`, `other_failures` and `returns`, adjusted."""
    shop, field = stations_of(chain, start, stop)
    shop_queued, shop_whole = added_shares(shop, repair)
    field_queued, field_whole = added_shares(field, life)
    if len(early.sizes):
        # Not the whole flow's share: that takes the shop's to be alike in nearby states, and modes
        # this short would magnify the error.
        field_queued = added_shares(field, early)[0]

    machine_failures, other_failures = chain.machine_failures.copy(), chain.other_failures.copy()
    returns = chain.returns.copy()
    for n in range(start, stop):
        i, mirrored = n - start, stop - 1 - n
        up, down = shop.arrivals[i], returns[n]
        if up == 0 or down == 0:
            continue
        # Only the failures that join pass their regularity on.
        joins = chain.join_probability[n]
        queued, whole = joins * field_queued[mirrored], joins * field_whole[mirrored]
        # What one station adds is taken from the drive of the other. This solves the pair.
        by_shop, by_field = shop_queued[i] - shop_whole[i] * queued, queued - whole * shop_queued[i]
        rest = _kept_positive(1 - shop_whole[i] * whole - by_shop - by_field, 1 / most_variance)
        # What is added comes in batches as failures do, and repairs do not: so count failures.
        failures = machine_failures[n] + other_failures[n]
        added = _combined(by_shop * failures / rest, by_field * down / rest, up, down)
        machine_failures[n] *= 1 + added / up
        other_failures[n] *= 1 + added / up
        returns[n] += added
    return machine_failures, other_failures, returns


@kernel
def _combined(by_shop: float, by_field: float, up: float, down: float) -> float:
    """Join what the two stations add in a state, so that both of its rates stay positive.

    Where the rates are level, two cuts in variance add up. Far from there each acts on what the
    other leaves, so they multiply.
    """
    slower = min(up, down)
    shop, field = by_shop / slower, by_field / slower
    overlap = min(max(-shop, 0.0), 1.0) * min(max(-field, 0.0), 1.0)
    overlap *= abs(up - down) / (up + down)
    return slower * (_kept_positive(1 + shop + field + overlap, _LEAST_VARIANCE) - 1)


@kernel
def _kept_positive(value: float, threshold: float) -> float:
    """Return `value` down to `threshold`, and from there bend smoothly towards 0, short of it."""
    return (
        value if value >= threshold else threshold * max(threshold / (2 * threshold - value), 1e-6)
    )
