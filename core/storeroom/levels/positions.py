"""How the position is spread in the long run, under given levels.

A height is the position less the reorder level, in cells, and the gap is the height of max. After
an order the position falls by independent drops until its height is 0 or less. How far below 0 it
lands, the undershoot, decides the next order, and so the height at which the next cycle starts.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, kernel, total_of

_RESTART = 1e-9
"""The chance that a cycle starts at max anew. It settles chains that could otherwise go two ways,
as with issues of 2 and packs of 4."""


class Drops(NamedTuple):
    """The falls of the position from one check to the next, given that it falls."""

    chances: Floats
    sizes: Integers
    """Those with a chance, in order."""
    share: float
    """The share of checks that find a fall."""


@kernel
def drops_of(chances: Floats) -> Drops:
    """Leave out the checks that find no demand. A drop beyond the grid counts as its last cell."""
    share, falls = 1 - chances[0], chances.copy()
    falls[0] = 0.0
    within = total_of(falls)
    if share - within > 1e-9:
        falls[-1] += share - within
    elif within < 1e-9:
        falls[1] = 1.0
    return Drops(shares_of(falls), np.flatnonzero(falls), max(share, 0.0))


@kernel
def shares_of(weights: Floats) -> Floats:
    """Make some weights add up to 1."""
    return weights / total_of(weights)


@kernel
def renewals(drops: Drops, length: int) -> Floats:
    """Return the chance that the position ever stands 0, 1, 2... cells below where it began."""
    visits = np.zeros(length)
    visits[0] = 1.0
    for fallen in range(length):
        if visits[fallen] > 0:
            for size in drops.sizes:
                if fallen + size >= length:
                    break
                visits[fallen + size] += visits[fallen] * drops.chances[size]
    return visits


@kernel
def order_size(needed: int, pack: int, least: int) -> int:
    """Raise an order to the least quantity, and then to whole packs."""
    return (max(needed, least) + pack - 1) // pack * pack


@kernel
def visits_per_cycle(drops: Drops, falls: Floats, gap: int, pack: int, least: int) -> Floats:
    """Return the mean visits to heights 1, 2, 3... between two orders.

    `falls` are the `renewals`, to a length of at least `max(gap, least) + pack`.
    """
    if pack == 1 and least <= gap:
        return falls[:gap][::-1].copy()
    span = drops.sizes[-1]
    after, is_start = np.empty(span, np.int64), np.zeros(max(gap, least) + pack)
    is_start[gap] = 1
    for under in range(span):
        after[under] = order_size(gap + under, pack, least) - under
        is_start[after[under]] = 1
    starts, state = np.flatnonzero(is_start), np.empty(len(is_start), np.int64)
    for index, start in enumerate(starts):
        state[start] = index
    moves = np.zeros((len(starts), len(starts)))
    # From one height to the next, every undershoot is one less, or else a new drop begins.
    undershoot = np.zeros(starts[-1] + span + 1)
    for height in range(1, starts[-1] + 1):
        for size in drops.sizes:
            undershoot[height - 1 + size] += falls[height - 1] * drops.chances[size]
        if is_start[height]:
            for under in range(span):
                moves[state[after[under]], state[height]] += undershoot[height + under]
    visits = np.zeros(starts[-1])
    for index, share in enumerate(_long_run(moves, state[gap])):
        for below in range(starts[index]):
            visits[below] += share * falls[starts[index] - 1 - below]
    return visits


@kernel
def _long_run(moves: Floats, first: int) -> Floats:
    """Solve a chain whose columns hold the moves from each state, by Gaussian elimination."""
    count = len(moves)
    system, shares = (_RESTART - 1) * moves, np.zeros(count)
    shares[first] = 1.0
    for i in range(count):
        system[i, i] += 1
    for i in range(count):
        for row in range(i + 1, count):
            factor = system[row, i] / system[i, i]
            if factor != 0:
                shares[row] -= factor * shares[i]
                for column in range(i, count):
                    system[row, column] -= factor * system[i, column]
    for i in range(count - 1, -1, -1):
        for column in range(i + 1, count):
            shares[i] -= system[i, column] * shares[column]
        shares[i] /= system[i, i]
    return shares_of(shares)


@kernel
def extended(curve: Floats, length: int, slope: float) -> Floats:
    """Continue a curve beyond its grid, in a straight line."""
    longer = np.empty(max(length, len(curve)))
    for cell in range(len(longer)):
        last = min(cell, len(curve) - 1)
        longer[cell] = curve[last] + slope * (cell - last)
    return longer
