"""The designs of a search."""

from itertools import product

import numpy as np

from ..kernels import Integers
from ..model.fleet import Fleet
from ..model.rules import Design, design_of
from .inputs import Search


class Space:
    """Every combination of the searched decisions, with the fleet's own for the rest."""

    def __init__(self, search: Search, fleet: Fleet) -> None:
        ranges = [getattr(search, name) for name in Design._fields]
        given = list(zip(ranges, design_of(fleet), strict=True))
        self.least = Design(*(each.min if each else own for each, own in given))
        self.most = Design(*(each.max if each else own for each, own in given))

    def designs(self, start: int, stop: int) -> Integers:
        """Return designs `start` to `stop - 1`, one a row, in the order of `Design`'s fields."""
        least = np.array(self.least)
        places = np.unravel_index(np.arange(start, stop), np.array(self.most) - least + 1)
        return np.stack([place + low for place, low in zip(places, least, strict=True)], axis=1)

    def extremes(self) -> list[Design]:
        """Return the designs with each decision at an end of its range, or at 1 for none."""
        ranges = zip(self.least, self.most, strict=True)
        ends = ({low, min(max(low, 1), high), high} for low, high in ranges)
        return [Design(*corner) for corner in product(*ends)]
