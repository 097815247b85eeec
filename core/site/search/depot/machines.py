"""The best spare machines for all fleets at once, if the machines down stayed as they are.

One more spare machine takes 1 off a fleet's shortfall at every moment. So the time that a
simulation spent at each shortfall gives the fleet's measures for any number of them.
"""

import math

import numpy as np

from ....kernels import Floats, Integers
from ...arrays import can_go_down
from ..goal import COST, Goal, SiteCandidate

_MOST_ADDITIONS = 1_000
"""Over all fleets. It bounds how far one step of the search can move."""
_FIRST, _SECOND = 1e8, 1e4
"""The weights that put targets before assurance, and assurance before the machines missing."""


def best_machines(goal: Goal, seen: SiteCandidate, shortfalls: Floats) -> Integers:
    """Add spare machines by marginal analysis, and return the best numbers on the way.

    `shortfalls` has a `SiteSimulator`'s table for the stated rates, and then one for each
    scenario of an assurance.
    """
    (design, losses), fleets = seen, np.arange(len(seen.design.spare_machines))
    wanted = 4 + 4 * math.sqrt(losses.down.max()) + 2 * losses.missing.max()
    reach = int(min(wanted, _MOST_ADDITIONS / 2 / len(fleets)))
    fewest = np.maximum(design.spare_machines - reach, goal.fewest_machines)
    numbers = fewest[:, None] + np.arange(2 * reach + 1)
    out, peak_out, missing = _foreseen(goal, design.spare_machines, numbers, shortfalls)

    share_down = losses.down[:, None] / (goal.arrays.machines[:, None] + numbers) + 0 * out
    measures = np.array([share_down, out, peak_out, missing / goal.required[:, None]])
    limits = goal.fleet_limits[:, None, :, None]
    excess = np.log1p(np.maximum(measures / np.maximum(limits, 1e-12) - 1, 0)).sum(axis=0)
    fails = excess[1:] > 0
    worth = goal.prices.missing_machine if goal.aim == "min_cost" else np.ones(len(fleets))
    harm = missing[0] * worth[:, None]
    harm = _FIRST * excess[0] + _SECOND * fails.sum(axis=0) + harm / max(harm.max(), 1e-300)
    # A machine that helps little may be the way to one that helps much.
    gains = np.maximum.accumulate(-np.diff(harm)[:, ::-1], axis=1)[:, ::-1]
    gains *= can_go_down(goal.arrays)[:, None] / goal.prices.spare_machine[:, None]

    def candidate(added: Integers) -> SiteCandidate:
        foreseen = losses._replace(
            risk=np.array([fails[:, fleets, added].any(axis=1).sum() / max(len(fails), 1)]),
            unavailability=out[0, fleets, added],
            peak_unavailability=peak_out[0, fleets, added],
            missing=missing[0, fleets, added],
        )
        return SiteCandidate(design._replace(spare_machines=fewest + added), foreseen)

    added = np.zeros_like(fleets)
    best = candidate(added)
    best_rank = goal.rank(best)
    for place in np.argsort(-gains, axis=None, kind="stable")[: np.count_nonzero(gains > 0)]:
        more = added + (fleets == place // gains.shape[1])
        tried = candidate(more)
        if not goal.excess(tried)[:COST].any():
            added = more
            if (rank := goal.rank(tried)) < best_rank:
                best, best_rank = tried, rank
    return best.design.spare_machines


def _foreseen(goal: Goal, seen: Integers, numbers: Integers, shortfalls: Floats) -> Floats:
    """Return unavailability, the peak's, and the machines missing, by table, fleet and number."""
    arrays = goal.arrays
    units = arrays.machines + seen
    tables = np.split(shortfalls, np.cumsum(units + arrays.machines + 1)[:-1], axis=1)
    foreseen = np.empty((3, len(shortfalls), *numbers.shape))
    for fleet, table in enumerate(tables):
        always, peak = (_from_each(each) for each in (table.sum(axis=2), table[:, :, 1]))
        always, peak = always / always[:, :1], peak / peak[:, :1]
        short = units[fleet] + numbers[fleet] - seen[fleet] + 1
        out = short + arrays.machines[fleet] - arrays.min_operating[fleet]
        foreseen[:, :, fleet] = [
            tail.take(places, axis=1, mode="clip")
            for tail, places in ((always, out), (peak, out), (_from_each(always), short))
        ]
    return foreseen


def _from_each(table: Floats) -> Floats:
    """Add up each row from each entry to its end. A last entry is 0."""
    return np.pad(np.cumsum(table[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
