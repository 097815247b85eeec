"""The curve of money against downtime, by marginal analysis (Sherbrooke, 1968).

Spares are bought in order of the downtime that each removes for its price. Every so often the
site is worked out anew, which gives a point of the curve and puts the remaining spares in order.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from ...kernels import Integers
from ...plans import Json
from ..approximation import Approximation
from ..arrays import SiteDesign, can_go_down, excess_work
from ..prices import breakdown
from ..records import FLEET_TARGETS
from .goal import INVESTMENT, Goal, SiteCandidate, as_lists
from .margins import margins_of
from .results import SitePoint
from .tasks import QUEUE_SECONDS, STEP_SECONDS

_MOST_POINTS, _FEWEST_POINTS = 50, 12
_WORK = 20_000
"""Points times parts, between those bounds."""
_TOLERANCE_PER_PART, _TOLERANCES = 3e-6, (5e-5, 1.5e-2)
"""The points of a large site are worked out more loosely."""
_END = 1e-3
"""The curve ends once the shortage is this share of what it began as, and past the chosen plan."""
_STEEPEST = 0.3
"""The least share of the shortage that is left from one point to the next."""


@dataclass
class _Stage:
    """How far a curve has come. The amounts are of the downtime that more spares could remove."""

    points_left: int
    end: float = math.inf
    before: float = math.inf
    """At the last point."""
    expected_gain: float = 0.0
    """From there to this point."""


def curve(goal: Goal, design: SiteDesign, past: float, paused: Json = None) -> Json:
    """Add ever more spares to a design, for a step's time, until well `past` a shortage.

    The output has the `points`. If there is more to do, it also has the `design` to start from next
    time, and what to pass as `paused`.
    """
    approximation, prices = Approximation(goal.flows, QUEUE_SECONDS), goal.prices.spare
    count = min(max(_WORK // len(prices), _FEWEST_POINTS), _MOST_POINTS)
    stage, points = _Stage(**paused) if paused else _Stage(count), list[Json]()
    is_swamped = excess_work(goal.arrays, design).max(initial=0) > 0
    tolerance = float(np.clip(_TOLERANCE_PER_PART * len(prices), *_TOLERANCES))
    while approximation.seconds <= STEP_SECONDS:
        solution = approximation.estimate(design, tolerance)
        points.append(goal.candidate(design, solution.means).packed())
        margins = margins_of(goal, solution, design.spares, goal.most)
        gains = margins.shortage
        if _counts_machines(goal):
            gains = gains * solution.down_per_backorder.sum(axis=1)[margins.part]
        left, stage.points_left = float(gains.sum()), stage.points_left - 1
        if stage.end == math.inf:
            stage.end = max(min(_END * left, past / 3), 1e-6 * left)
        # Once a crew cannot keep up, more spares only lengthen its queue.
        is_flat = is_swamped and stage.before - left < 0.05 * stage.expected_gain
        if left <= stage.end or is_flat or not stage.points_left:
            return {"points": points}
        kept = max((stage.end / left) ** (1 / stage.points_left), _STEEPEST)
        stage.before, stage.expected_gain = left, left * (1 - kept)
        order = np.argsort(prices[margins.part] / np.maximum(gains, 1e-100), kind="stable")
        bought = order[: np.searchsorted(np.cumsum(gains[order]), stage.expected_gain) + 1]
        more = np.bincount(margins.part[bought], minlength=len(prices))
        design = design._replace(spares=design.spares + more)
    return {"points": points, "design": as_lists(design), "paused": asdict(stage)}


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
