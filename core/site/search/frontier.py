"""The curve of money against downtime, by marginal analysis (Sherbrooke, 1968).

Spares are bought in order of the downtime that each removes for its price. Every so often the
site is worked out anew, which gives a point of the curve and puts the remaining spares in order.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...kernels import Integers
from ..approximation import Approximation
from ..arrays import can_go_down, capacity_of, full_demand, workloads
from ..prices import breakdown
from ..records import FLEET_TARGETS
from .goal import INVESTMENT, Goal, SiteCandidate
from .margins import margins_of
from .results import SitePoint

_MOST_POINTS, _FEWEST_POINTS = 50, 12
_WORK = 20_000
"""Points times parts, between those bounds."""
_TOLERANCE_PER_PART, _TOLERANCES = 8e-7, (5e-5, 4e-3)
"""The points of a large site are worked out more loosely."""
_END = 1e-3
"""The curve ends once the shortage is this share of what it began as, and past the chosen plan."""
_STEEPEST = 0.3
"""The least share of the shortage that is left from one point to the next."""


def curve(goal: Goal, chosen: SiteCandidate) -> Iterator[SiteCandidate]:
    """Yield designs with ever more spares, and the repairmen and spare machines of `chosen`."""
    arrays, design = goal.arrays, chosen.design._replace(spares=goal.fewest)
    approximation, prices = Approximation(goal.flows), goal.prices.spare
    capacity = capacity_of(arrays, design.repairmen)
    is_swamped = (workloads(arrays, full_demand(arrays)) > capacity).any()
    tolerance = float(np.clip(_TOLERANCE_PER_PART * len(prices), *_TOLERANCES))
    end, before, expected = np.inf, np.inf, 0.0
    for left in range(min(max(_WORK // len(prices), _FEWEST_POINTS), _MOST_POINTS), 0, -1):
        estimate = approximation.estimate(design, tolerance)
        yield goal.candidate(design, estimate.means)
        margins = margins_of(goal, estimate, design.spares, goal.most)
        weights = np.ones(len(prices))
        if _counts_machines(goal):
            weights = estimate.down_per_backorder.sum(axis=1)
        gains = margins.shortage * weights[margins.part]
        shortage = gains.sum()
        if end == np.inf:
            end = max(min(_END * shortage, chosen.losses.shortage[0] / 3), 1e-6 * shortage)
        # Once a crew cannot keep up, more spares only lengthen its queue.
        if shortage <= end or (is_swamped and before - shortage < 0.05 * expected):
            return
        before = shortage
        expected = shortage * (1 - max((end / shortage) ** (1 / max(left - 1, 1)), _STEEPEST))
        order = np.argsort(prices[margins.part] / np.maximum(gains, 1e-100), kind="stable")
        bought = order[: np.searchsorted(np.cumsum(gains[order]), expected) + 1]
        more = np.bincount(margins.part[bought], minlength=len(prices))
        design = design._replace(spares=design.spares + more)


def frontier_of(
    goal: Goal, chosen: SiteCandidate, others: Sequence[SiteCandidate]
) -> list[SitePoint]:
    """Write up the chosen plan, and the others that none beats on both money and downtime."""
    candidates = [chosen, *(each for each in others if not each.has_design(chosen.design))]
    points, spares, least = [], np.zeros_like(chosen.design.spares), np.inf
    for each in sorted(candidates, key=lambda each: (*_money(goal, each), _loss(goal, each))):
        if each is chosen or _loss(goal, each) < least:
            points.append(_point(goal, each, spares, each is chosen))
            spares, least = each.design.spares, min(least, _loss(goal, each))
    return points


def _counts_machines(goal: Goal) -> bool:
    """Tell whether the curve is of machines down, and not of backorders."""
    return bool(can_go_down(goal.arrays).any()) and goal.aim != "min_shortage"


def _loss(goal: Goal, candidate: SiteCandidate) -> float:
    return goal.downtime(candidate) if _counts_machines(goal) else candidate.losses.shortage[0]


def _money(goal: Goal, candidate: SiteCandidate) -> tuple[float, float]:
    amounts = breakdown(goal.prices, candidate.design, candidate.losses.missing, 0.0)
    return amounts["holding"] + amounts["wages"], goal.measures(candidate)[INVESTMENT]


def _point(
    goal: Goal, candidate: SiteCandidate, spares_before: Integers, chosen: bool
) -> SitePoint:
    design = candidate.design
    investment, purchase, cost, shortage, unfilled, risk, *shares = goal.measures(
        candidate
    ).tolist()
    fleets = len(design.spare_machines)
    worst = np.reshape(shares, (len(FLEET_TARGETS), fleets)).max(axis=1, initial=0)
    lowest = {
        name.removeprefix("min_"): 1 - loss if fleets else None
        for name, loss in zip(FLEET_TARGETS, worst, strict=True)
    }
    changed = np.flatnonzero(design.spares != spares_before)
    return SitePoint(
        investment=investment,
        purchase=purchase,
        cost=cost,
        mean_shortage=shortage,
        fill_rate=1 - unfilled,
        mean_down=candidate.losses.down.sum() if fleets else None,
        **lowest,
        assurance=1 - risk if goal.question.confidence else None,
        feasible=not goal.missed(candidate),
        chosen=chosen,
        repairmen=design.repairmen.tolist(),
        spare_machines=design.spare_machines.tolist(),
        changed_parts=changed.tolist(),
        changed_spares=design.spares[changed].tolist(),
    )
