"""The levels of a crew at which its parts are worked out, and the interpolation between them."""

import math
from functools import lru_cache

import numpy as np

from ...kernels import Floats, Integers

_FEWEST_NODES, _AMPLE_NODES = 10, 40
_AMPLE_WORK, _MOST_WORK = 3_000, 1_000_000
"""Parts times nodes."""


class Levels:
    """The levels from 0 to `top`. Values between `nodes` come from the cubic through four."""

    def __init__(self, top: int, count: int) -> None:
        from scipy.sparse import csr_array

        self.top = top
        self.all: Integers = np.arange(top + 1)
        spaced = np.unique(np.rint(np.linspace(0, 1, count) ** 2 * top).astype(np.int64))
        self.nodes = self.all if count > top else spaced
        width = min(len(self.nodes), 4)
        firsts = np.clip(np.searchsorted(self.nodes, self.all) - 2, 0, len(self.nodes) - width)
        columns = firsts[:, None] + np.arange(width)
        near, weights = self.nodes[columns], np.ones(columns.shape)
        for one in range(width):
            for other in set(range(width)) - {one}:
                weights[:, one] *= (self.all - near[:, other]) / (near[:, one] - near[:, other])
        rows = np.arange(top + 2) * width
        self._spread = csr_array((weights.ravel(), columns.ravel(), rows))
        self._gather = self._spread.T.tocsr()

    def spread(self, at_nodes: Floats) -> Floats:
        """Turn a table with a row for each node into one with a row for each level."""
        return np.asarray(self._spread @ at_nodes)

    def gather(self, probabilities: Floats) -> Floats:
        """Turn the levels' probabilities into weights of the nodes that give the same means."""
        return np.asarray(self._gather @ probabilities)


def levels_for(top: int, parts: int, largest_share: float) -> Levels:
    """Choose nodes that are closer than the spread of the commonest part's units at a level."""
    needed = 3 * math.sqrt(top * largest_share / max(1 - largest_share, 1e-9))
    count = max(min(needed, _MOST_WORK / parts), min(_AMPLE_WORK / parts, _AMPLE_NODES))
    return _levels(top, min(max(math.ceil(count), _FEWEST_NODES), top + 1))


_levels = lru_cache(maxsize=32)(Levels)
