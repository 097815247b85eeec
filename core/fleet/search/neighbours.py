"""The designs to try next to one that simulation has found to be the best so far."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from ...kernels import Floats, Integers


def steps(design: Integers, varied: list[int]) -> Iterator[Integers]:
    """Give the designs with one more or one less of a decision."""
    for column in varied:
        yield _moved(design, {column: -1})
        yield _moved(design, {column: 1})


def trades(design: Integers, varied: list[int], prices: Floats) -> Iterator[Integers]:
    """Give the designs with more of one decision and less of another, for about the same money."""
    for one, other in permutations(varied, 2):
        yield _moved(design, {one: -1, other: 1})
        if prices[one] > prices[other] > 0:
            rate = int(min(prices[one] / prices[other], 1e6))
            yield _moved(design, {one: -1, other: rate})
            yield _moved(design, {one: 1, other: -rate - 1})


def long_steps(design: Integers, varied: list[int], tried: Integers) -> Iterator[Integers]:
    """Give longer steps, so that a long way takes few rounds.

    A step goes halfway to the next design tried in its direction or, if there is none, as far as
    the designs tried behind it reach.
    """
    for column in varied:
        offsets = tried - design
        in_line = offsets[~np.delete(offsets, column, axis=1).any(axis=1), column]
        for way in (-1, 1):
            ahead = way * in_line
            length = ahead[ahead > 0].min() // 2 if (ahead > 0).any() else -ahead.min()
            if length > 1:
                yield _moved(design, {column: way * int(length)})


def _moved(design: Integers, changes: dict[int, int]) -> Integers:
    moved = design.copy()
    moved[list(changes)] += list(changes.values())
    return moved
