"""The best plan under every target and budget, and the curve of money against fill rate."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from ...kernels import Floats, Integers
from ...plans import checkpoint
from ..levels.candidates import ROUNDING
from ..records import Objective, StoreroomConstraints
from .marginal import Upgrades, upgrades_of
from .swaps import improved

_HALVINGS = 8
_TIE_BREAK = 1e-9
"""The weight of the investment, among plans that are otherwise equal."""
_FRONTIER_POINTS = 60


class Options(NamedTuple):
    """Every item's candidates, in order of item and then of fill rate."""

    item: Integers
    fill_rate: Floats
    cost: Floats
    investment: Floats
    purchase: Floats


class _Attempt(NamedTuple):
    """The outcome of marginal analysis, with given weights on the budgets."""

    upgrades: Upgrades
    """Those left once the classes' targets are met."""
    chosen: Integers
    weights: Floats
    price: float
    """Of an issue met, at the margin."""
    class_prices: list[float]


class Allocation:
    """Chooses among the options. `weight` is each item's rate, and `group` its class's index."""

    def __init__(
        self,
        options: Options,
        weight: Floats,
        group: Integers,
        constraints: StoreroomConstraints,
        objective: Objective,
    ) -> None:
        self._options, self._group = options, group[options.item]
        self._total = float(weight.sum())
        self._met = options.fill_rate * weight[options.item]
        self._need = ((constraints.min_fill_rate or 0) - ROUNDING) * self._total
        self._class_needs = [
            (target.min_fill_rate - ROUNDING) * float(weight[group == index].sum())
            for index, target in enumerate(constraints.classes)
        ]
        limits = np.array([constraints.max_investment, constraints.max_purchase], float)
        self._budgets = limits[~np.isnan(limits)] * (1 + 1e-12)
        self._spending = np.array([options.investment, options.purchase])[~np.isnan(limits)]
        own = {"min_cost": options.cost, "min_investment": options.investment}.get(objective)
        self._maximises = own is None
        self._scale = 1 if own is None else float(own.sum() / (options.investment.sum() or 1)) or 1
        """The objective that is worth about one unit of money."""
        self._money = _TIE_BREAK * self._scale * options.investment + (0 if own is None else own)

    def solve(self) -> tuple[Integers, Floats]:
        """Return each item's candidate, and the frontier.

        Where no plan meets the constraints, this one fills the most that the budgets allow.
        """
        attempt = self._best_attempt()
        chosen = attempt.chosen
        if self._is_feasible(chosen):
            chosen = self._improved(attempt, self._maximises)
        elif len(self._budgets):
            fullest = self._most_filled()
            chosen = (
                self._improved(fullest, True) if self._within(fullest.chosen) else fullest.chosen
            )
            if self._is_feasible(chosen) and not self._maximises:
                chosen = self._improved(attempt._replace(chosen=chosen), False)
        return chosen, self._frontier(attempt.upgrades)

    def _best_attempt(self) -> _Attempt:
        """Weigh the budgets into the objective just enough to keep to them."""
        if self._maximises:
            return self._balanced(lambda weights: self._attempt(weights, True))
        free = self._attempt(np.zeros(len(self._budgets)), False)
        if self._within(free.chosen):
            return free
        best = self._balanced(lambda weights: self._attempt(1e6 * self._scale * weights, False))
        shares, low, high = best.weights / 1e6, 0.0, 1.0
        for _ in range(_HALVINGS if self._within(best.chosen) else 0):
            middle = (low + high) / 2
            attempt = self._attempt(shares * (middle / (1 - middle)) ** 2, False)
            best, low, high = (
                (attempt, low, middle) if self._within(attempt.chosen) else (best, middle, high)
            )
        return best

    def _most_filled(self) -> _Attempt:
        """Keep the classes' targets if the budgets allow."""
        attempt = self._balanced(lambda weights: self._attempt(1e6 * self._scale * weights, True))
        if self._within(attempt.chosen):
            return attempt
        return self._attempt(attempt.weights, True, keeps_classes=False)

    def _balanced(self, attempt_with: Callable[[Floats], _Attempt]) -> _Attempt:
        """Share a weight of 1 between the budgets, so that they are equally tight."""
        if len(self._budgets) == 1:
            return attempt_with(np.ones(1))
        attempts, low, high = [], 0.0, 1.0
        for _ in range(_HALVINGS):
            share = (low + high) / 2
            attempts.append(attempt_with(np.array([share, 1 - share])))
            first, second = self._used(attempts[-1].chosen)
            low, high = (share, high) if first > second else (low, share)
        return min(
            attempts,
            key=lambda each: (
                max(self._used(each.chosen).max(), 1 if self._maximises else 0),
                -self._met[each.chosen].sum(),
            ),
        )

    def _attempt(self, weights: Floats, spends_all: bool, keeps_classes: bool = True) -> _Attempt:
        checkpoint()
        item, met = self._options.item, self._met
        upgrades = upgrades_of(item, met, self._money + weights @ self._spending)
        made, class_prices = [np.arange(0)], []
        for index, need in enumerate(self._class_needs if keeps_classes else ()):
            moves = np.flatnonzero(self._group[upgrades.new] == index)
            start = met[upgrades.start][self._group[upgrades.start] == index].sum()
            reached = np.cumsum(np.concatenate([[start], upgrades.added(met)[moves]]))
            made.append(moves[: np.searchsorted(reached, need)])
            class_prices.append(float(upgrades.price[made[-1]].max(initial=0)))
        upgrades = upgrades.after(item, np.concatenate(made))
        if spends_all:
            spent = np.array([upgrades.running(each) for each in self._spending])
            count = int(np.flatnonzero((self._budgets >= spent.T).all(1)).max(initial=0))
        else:
            count = min(int(np.searchsorted(upgrades.running(met), self._need)), len(upgrades.new))
        price = float(upgrades.price[: count + spends_all].max(initial=0))
        return _Attempt(upgrades, upgrades.chosen(item, count), weights, price, class_prices)

    def _improved(self, attempt: _Attempt, maximises: bool) -> Integers:
        """At the margin an issue met is worth the attempt's price, or more in a class."""
        price, classes = attempt.price, np.arange(len(attempt.class_prices))
        extra = np.maximum(np.array(attempt.class_prices) - price, 0)
        worth = price + np.append(extra, np.zeros(len(self._class_needs) + 1))[self._group]
        relaxed = self._money + attempt.weights @ self._spending - worth * self._met

        def rows(index: Integers) -> Floats:
            met = self._met[index]
            by_class = met * (self._group[index] == classes[:, None])
            return np.vstack([met, by_class, -self._spending[:, index]])

        need, multiplier = (-1.0, 0.0) if maximises else (self._need, price)
        least = np.concatenate([[need], self._class_needs[: len(classes)], -self._budgets])
        multipliers = np.concatenate([[multiplier], extra, attempt.weights])
        return improved(self._options.item, relaxed, rows, least, multipliers, attempt.chosen)

    def _used(self, chosen: Integers) -> Floats:
        """Return the share of each budget that a plan uses."""
        return np.asarray(self._spending[:, chosen].sum(1) / np.maximum(self._budgets, 1e-9))

    def _within(self, chosen: Integers) -> bool:
        return bool((self._used(chosen) <= 1).all())

    def _is_feasible(self, chosen: Integers) -> bool:
        met, group = self._met[chosen], self._group[chosen]
        needs = self._class_needs
        are_met = all(met[group == index].sum() >= need for index, need in enumerate(needs))
        return are_met and bool(met.sum() >= self._need) and self._within(chosen)

    def _frontier(self, upgrades: Upgrades) -> Floats:
        """Return rows of fill rate, cost, investment and purchase, evenly spaced in log-odds."""
        fill_rate = upgrades.running(self._met) / (self._total or 1)
        marks = special.expit(np.linspace(-1, 7, _FRONTIER_POINTS))
        kept = np.unique(np.searchsorted(fill_rate, [0, *marks]).clip(max=len(fill_rate) - 1))
        options = self._options
        money = map(upgrades.running, (options.cost, options.investment, options.purchase))
        return np.column_stack([each[kept] for each in (fill_rate, *money)])
