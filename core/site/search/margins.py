"""What one more spare of each part would do, if the units away stayed as they are.

The spare after `s` takes P(away > s) off the part's backorders, and meets the demands that find
just `s` away. That is the marginal analysis of Sherbrooke (1968).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers
from ..approximation import Solution
from .goal import COST, MONEY, SHORTAGE, SITE_LIMITS, Goal, Losses, SiteCandidate

_NEGLIGIBLE = 1e-12
_WIDEST_RANGE = 1e4
"""Between the entries of a row and its limit. Any wider, and the solver would lose digits."""
_LARGEST_CHANGE = 3
"""The factor in the machines down over which a fleet's availability is foreseen."""


class SpareMargins(NamedTuple):
    """Spares that could be held: those of each part together, in the order of buying them."""

    part: Integers
    held: Integers
    """The spares of that part before this one."""
    shortage: Floats
    """The backorders that it removes."""
    filled: Floats
    """The share of the site's demands that it meets."""

    def where(self, chosen: NDArray[np.bool_]) -> "SpareMargins":
        """Return some of the spares."""
        return SpareMargins._make(column[chosen] for column in self)

    @property
    def places(self) -> Integers:
        """How many of its part's spares come before each."""
        return np.arange(len(self.part)) - np.searchsorted(self.part, self.part)

    def accumulated(self, amounts: Floats) -> Floats:
        """Add to each spare's amount, or row of amounts, those of its part's earlier spares."""
        totals = np.cumsum(amounts, axis=0)
        return totals - (totals - amounts)[np.searchsorted(self.part, self.part)]

    def evened(self) -> "SpareMargins":
        """Give each part's first spares their mean effect on the fill rate, as far as that rises.

        A spare fills few demands while many more units than that are away, so the first spares
        are only worth buying together.
        """
        places, parts = self.places, self.part
        means = self.accumulated(self.filled) / (places + 1)
        peaks, reach = np.zeros((2, parts[-1] + 1))
        np.maximum.at(peaks, parts, means)
        np.maximum.at(reach, parts, places * (means == peaks[parts]))
        return self._replace(filled=np.where(places <= reach[parts], peaks[parts], self.filled))


class Programme(NamedTuple):
    """A linear programme: hold a share of each spare, for the least `objective`."""

    objective: Floats
    """What each spare adds."""
    base: float
    """The objective with none of them."""
    rows: Floats
    """What each spare adds to each limited measure, as a share of its limit."""
    room: Floats
    """How far each of those may rise from its value with none of the spares."""
    is_money: NDArray[np.bool_]
    """Of each row."""


def margins_of(goal: Goal, estimate: Solution, first: Integers, stop: Integers) -> SpareMargins:
    """List the spares of each part from the one after `first` up to `stop`, within its bounds."""
    starts, sizes = np.zeros((2, len(first)), np.int64)
    chances = np.concatenate([each.probabilities for _, each in estimate.away]).clip(0)
    offset = 0
    for parts, distributions in estimate.away:
        starts[parts], sizes[parts] = (
            offset + distributions.starts[:-1],
            np.diff(distributions.starts),
        )
        offset += distributions.starts[-1]
    first = np.maximum(first, goal.fewest)
    counts = (np.minimum(np.minimum(stop, goal.most), sizes - 1) - first).clip(0)
    part = np.repeat(np.arange(len(first)), counts)
    held = np.arange(len(part)) + (first - np.cumsum(counts) + counts)[part]
    below = np.cumsum(chances.astype(np.longdouble))
    places = starts[part] + held
    shortage = (below[(starts + sizes - 1)[part]] - below[places]).astype(np.float64)
    demand = estimate.means.demand
    shares = demand / max(demand[: goal.arrays.stocked].sum(), 1e-300)
    margins = SpareMargins(part, held, shortage, chances[places] * shares[part])
    return margins.where(shortage + chances[places] > _NEGLIGIBLE)


def programme_of(
    goal: Goal, estimate: Solution, candidate: SiteCandidate, factors: Losses, margins: SpareMargins
) -> Programme:
    """Linearise the goal at a `candidate` that the `factors` have corrected."""
    prices, (design, losses), limits = goal.prices, candidate, goal.limits
    of_site = len(SITE_LIMITS)
    shortage = -margins.shortage * factors.shortage
    down = -margins.shortage * estimate.down_per_backorder[margins.part].T
    slopes, most_down = _fleet_slopes(goal, estimate, candidate)
    investment = prices.spare[margins.part]
    cost = prices.holding * investment + prices.backorder * shortage
    cost += (prices.missing_machine * slopes * factors.missing) @ down
    missing = (slopes * factors.missing) @ down
    down *= factors.down[:, None]
    purchase = investment * (margins.held >= goal.given.spares[margins.part])
    unfilled = -margins.filled * factors.unfilled
    rows = np.vstack([investment, purchase, cost, shortage, unfilled, 0 * cost, down])
    limits = np.append(limits[:of_site], most_down)
    values = np.append(goal.measures(candidate)[:of_site], losses.down)
    held = margins.held < design.spares[margins.part]
    objective = {
        "min_cost": rows[COST],
        "min_shortage": rows[SHORTAGE],
        "max_availability": missing if goal.question.search.spare_machines else down.sum(axis=0),
    }[goal.aim]
    limited = np.flatnonzero(np.isfinite(limits))
    scales = np.maximum(np.maximum(limits, values / _WIDEST_RANGE), 1e-100)[limited]
    shares = np.clip(rows[limited] / scales[:, None], -_WIDEST_RANGE, _WIDEST_RANGE)
    return Programme(
        objective=objective,
        base=goal.objective(candidate) - float(objective @ held),
        rows=shares,
        room=(limits - values)[limited] / scales + shares @ held,
        is_money=limited < MONEY,
    )


def _fleet_slopes(
    goal: Goal, estimate: Solution, candidate: SiteCandidate
) -> tuple[Floats, Floats]:
    """Return each fleet's machines missing per machine down, and the most down for its targets.

    Both follow from tilting its distribution. The odds of an outage, and the machines missing,
    each go as a power of the mean.
    """
    arrays, (design, losses) = goal.arrays, candidate
    units = arrays.machines + design.spare_machines
    of_share, *of_outages, of_missing = goal.fleet_limits
    of_outage = np.minimum(*of_outages)  # Every operating hour is a peak.
    slopes, most = np.zeros(len(units)), of_share * units
    for fleet, chances in enumerate(estimate.down):
        down = np.arange(len(chances))
        mean = chances @ down
        pulls = chances * (down - mean)
        variance = max(pulls @ (down - mean), 1e-300)
        missing = (down - design.spare_machines[fleet]).clip(0)
        slopes[fleet], changes = pulls @ missing / variance, []
        if np.isfinite(of_missing[fleet]):
            power = max(mean * slopes[fleet] / max(chances @ missing, 1e-300), 1)
            allowed = of_missing[fleet] * arrays.machines[fleet]
            changes.append((allowed / max(losses.missing[fleet], 1e-100)) ** (1 / power))
        if np.isfinite(of_outage[fleet]):
            out = down > units[fleet] - arrays.min_operating[fleet]
            spread = max(chances[out].sum() * chances[~out].sum(), 1e-300)
            power = max(mean * pulls[out].sum() / variance / spread, 1)
            odds = _odds(of_outage[fleet]) / _odds(losses.unavailability[fleet])
            changes.append(odds ** (1 / power))
        if changes:
            change = np.clip(min(changes), 1 / _LARGEST_CHANGE, _LARGEST_CHANGE)
            most[fleet] = min(most[fleet], losses.down[fleet] * change)
    return slopes, most


def _odds(chance: float) -> float:
    return max(chance, 1e-100) / max(1 - chance, 1e-16)
