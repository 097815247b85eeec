"""Marginal analysis: start from the least money, and always buy the most issues met per money."""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, kernel


class Upgrades(NamedTuple):
    """Moves of one item from a candidate to a better one, the best value first."""

    start: Integers
    """Each item's cheapest candidate."""
    old: Integers
    new: Integers
    price: Floats
    """The money for each further issue met."""

    def added(self, values: Floats) -> Floats:
        """Return what each move adds to a value of the candidates."""
        return values[self.new] - values[self.old]

    def running(self, values: Floats) -> Floats:
        """Return the total of a value at the start, and after each move."""
        return np.cumsum(np.concatenate([[values[self.start].sum()], self.added(values)]))

    def chosen(self, item: Integers, count: int) -> Integers:
        """Return each item's candidate after the first `count` moves."""
        return self.after(item, np.arange(count)).start

    def after(self, item: Integers, made: Integers) -> "Upgrades":
        """Make some moves, and return the rest."""
        start, left = self.start.copy(), np.ones(len(self.new), bool)
        np.maximum.at(start, item[self.new[made]], self.new[made])
        left[made] = False
        return Upgrades(start, self.old[left], self.new[left], self.price[left])


def upgrades_of(item: Integers, met: Floats, money: Floats) -> Upgrades:
    """Order the moves along each item's convex hull. `met` must rise within an item."""
    start, old, new = _hulls(item, met, money)
    price = (money[new] - money[old]) / (met[new] - met[old])
    order = np.argsort(price, kind="stable")
    return Upgrades(start, old[order], new[order], price[order])


@kernel
def _hulls(item: Integers, met: Floats, money: Floats) -> tuple[Integers, Integers, Integers]:
    start, old, new = np.empty(item[-1] + 1, np.int64), np.empty_like(item), np.empty_like(item)
    first = moves = 0
    while first < len(item):
        end = cheapest = first
        while end < len(item) and item[end] == item[first]:
            if money[end] <= money[cheapest] and (money[end] < money[cheapest] or met[end] > 0):
                cheapest = end
            end += 1
        start[item[first]], own, at = cheapest, moves, cheapest
        for k in range(cheapest + 1, end):
            if met[k] <= met[at] and money[k] >= money[at]:
                continue
            while moves > own:
                before = old[moves - 1]
                rise, run = money[at] - money[before], met[at] - met[before]
                if met[k] > met[at] and rise / run <= (money[k] - money[at]) / (met[k] - met[at]):
                    break
                moves, at = moves - 1, before
            old[moves], new[moves] = at, k
            moves, at = moves + 1, k
        first = end
    return start, old[:moves], new[:moves]
