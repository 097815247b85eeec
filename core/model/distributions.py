"""The one distribution whose parameter has no closed form in `scv`."""

import math
from functools import lru_cache


@lru_cache
def weibull_power(scv: float) -> float:
    """Find the power of an exponential time that has this `scv`: 1 over the Weibull shape."""
    from scipy.optimize import brentq

    def excess(power: float) -> float:
        return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) - math.log1p(scv)

    return brentq(excess, 0, 10)
