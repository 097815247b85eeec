"""Random times of mean 1, drawn by NumPy in bulk and handed to compiled code one at a time."""

import itertools
import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from ..kernels import Floats, kernel
from ..model.distributions import Shape, weibull_power

Sampler: TypeAlias = Callable[[int], Floats]

_BLOCK, _BLOCKS_KEPT = 8_192, 256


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


def tail_length(shape: Shape) -> float:
    """Return E[S³] / 3E[S²] for times S of mean 1: 1 if they are exponential, more if skewed."""
    scv = shape.scv
    return (1 + 3 * scv + skewness(shape) * scv * math.sqrt(scv)) / (3 * (1 + scv))


class Supply:
    """Numbers drawn ahead. Cell 0 of `numbers` counts those that `draw` has taken."""

    def __init__(self, sampler: Sampler, size: int) -> None:
        self._sampler = sampler
        self.numbers = np.concatenate(([0.0], sampler(size)))

    @property
    def left(self) -> int:
        """How many numbers have not been taken."""
        return len(self.numbers) - 1 - int(self.numbers[0])

    def refill(self) -> None:
        """Replace the numbers that were taken."""
        taken = int(self.numbers[0])
        self.numbers[0] = 0
        self.numbers[1 : taken + 1] = self._sampler(taken)


class OrderedSupply(Supply):
    """A supply that gives its numbers in the order drawn, however it is refilled.

    Two designs with equal samplers then meet the same numbers, though they take them at different
    paces. A refill keeps the count of numbers taken, modulo `block`, for `skip_to_block`.
    """

    def __init__(self, sampler: Sampler, size: int, block: int = 1) -> None:
        super().__init__(sampler, size)
        self._block = block

    def refill(self) -> None:
        """Drop the numbers that were taken, and add as many at the end."""
        taken = int(self.numbers[0]) // self._block * self._block
        if taken:
            self.numbers[0] -= taken
            self.numbers[1:-taken] = self.numbers[taken + 1 :]
            self.numbers[-taken:] = self._sampler(taken)


def streams(seed: int, *key: int, count: int) -> list[np.random.Generator]:
    """Return `count` independent generators, which depend on the seed and the key alone."""
    keys = [(*key, index) for index in range(count)]
    return [np.random.default_rng(np.random.SeedSequence(seed, spawn_key=each)) for each in keys]


def common_stream(shape: Shape | None, seed: int, *key: int) -> Sampler:
    """Return a sampler of times, or with no `shape` of uniform numbers, that many designs share.

    The numbers depend on the seed and the key alone. The latest are kept, and not drawn again.
    """
    blocks, ahead = (_block(shape, seed, (*key, k)) for k in itertools.count()), np.empty(0)

    def take(count: int) -> Floats:
        nonlocal ahead
        if (missing := count - len(ahead)) > 0:
            ahead = np.concatenate([ahead, *itertools.islice(blocks, math.ceil(missing / _BLOCK))])
        taken, ahead = ahead[:count], ahead[count:]
        return taken

    return take


@lru_cache(_BLOCKS_KEPT)
def _block(shape: Shape | None, seed: int, key: tuple[int, ...]) -> Floats:
    [rng] = streams(seed, *key, count=1)
    return times_of(shape, rng).whole(_BLOCK) if shape else rng.random(_BLOCK)


@kernel
def draw(numbers: Floats) -> float:
    """Take the next number of a `Supply`."""
    numbers[0] += 1
    number: float = numbers[int(numbers[0])]
    return number


@kernel
def draw_many(numbers: Floats, count: int) -> Floats:
    """Take the next numbers of a `Supply`."""
    first = int(numbers[0]) + 1
    numbers[0] += count
    return numbers[first : first + count]


@kernel
def skip_to_block(numbers: Floats, block: int) -> None:
    """Pass over numbers of an `OrderedSupply` until a whole number of blocks has been taken."""
    numbers[0] += -int(numbers[0]) % block
