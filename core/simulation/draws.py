"""Random times of mean 1, drawn by NumPy in bulk and handed to compiled code one at a time."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..kernels import Floats, kernel
from ..model.distributions import Shape, weibull_power

Sampler: TypeAlias = Callable[[int], Floats]


class Times(NamedTuple):
    """A source of lifetimes or of repair times."""

    whole: Sampler
    long_biased: Sampler
    """The times that are under way at a random moment: each is met in proportion to its length."""


def times_of(shape: Shape, rng: np.random.Generator) -> Times:
    """Return samplers of times with mean 1 and this shape."""
    scv = shape.scv
    match shape.distribution:
        case "deterministic":
            return Times(np.ones, np.ones)
        case "exponential" | "gamma":
            return Times(
                lambda count: rng.gamma(1 / scv, scv, count),
                lambda count: rng.gamma(1 / scv + 1, scv, count),
            )
        case "lognormal":
            variance = math.log1p(scv)
            return Times(
                lambda count: rng.lognormal(-variance / 2, math.sqrt(variance), count),
                lambda count: rng.lognormal(variance / 2, math.sqrt(variance), count),
            )
        case "weibull":
            power = weibull_power(scv)
            mean = math.gamma(1 + power)
            return Times(
                lambda count: rng.weibull(1 / power, count) / mean,
                lambda count: rng.gamma(1 + power, 1, count) ** power / mean,
            )


def remainders(times: Times, rng: np.random.Generator, count: int) -> Floats:
    """Draw what is left of times that are under way at a random moment."""
    return times.long_biased(count) * rng.random(count)


def skewness(shape: Shape) -> float:
    """Measure how much the rare long times of this shape weigh."""
    scv = shape.scv
    if shape.distribution == "lognormal":
        return (scv + 3) * math.sqrt(scv)
    if shape.distribution == "weibull":
        power = weibull_power(scv)
        mean_cube = math.gamma(1 + 3 * power) / math.gamma(1 + power) ** 3
        return (mean_cube - 3 * scv - 1) / (scv * math.sqrt(scv))
    return 2 * math.sqrt(scv)


class Supply:
    """Numbers drawn ahead. Cell 0 of `numbers` counts those that `draw` has taken."""

    def __init__(self, sampler: Sampler, size: int) -> None:
        self._sampler = sampler
        self.numbers = np.concatenate(([0.0], sampler(size)))

    def refill(self) -> None:
        """Replace the numbers that were taken."""
        taken = int(self.numbers[0])
        self.numbers[0] = 0
        self.numbers[1 : taken + 1] = self._sampler(taken)


@kernel
def draw(numbers: Floats) -> float:
    """Take the next number of a `Supply`."""
    numbers[0] += 1
    number: float = numbers[int(numbers[0])]
    return number
