"""The shapes that a time can have."""

import math
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

SMALLEST_SCV = 1e-6
LARGEST_SCV = 1_000

Distribution: TypeAlias = Literal["exponential", "deterministic", "gamma", "lognormal", "weibull"]
IMPLIED_SCV: dict[Distribution | None, float] = {"exponential": 1.0, "deterministic": 0.0}


class Shape(NamedTuple):
    """How a time varies about its mean."""

    distribution: Distribution
    scv: float


EXPONENTIAL = Shape("exponential", 1.0)


@lru_cache
def weibull_power(scv: float) -> float:
    """Find the power of an exponential time that has this `scv`: 1 over the Weibull shape."""
    from scipy.optimize import brentq

    def excess(power: float) -> float:
        return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) - math.log1p(scv)

    return brentq(excess, 0, 10)
