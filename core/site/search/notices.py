"""Warnings about a search of a site."""

from collections.abc import Iterator

import numpy as np

from ...records import Notice
from ..records import listed
from .checks import Check
from .goal import MONEY, Goal

NOT_CHECKED = Notice(
    code="not_checked",
    message="This plan comes from the approximation, and no simulation has checked it. It may "
    "miss a target that it seems to meet narrowly.",
)

SEARCH_CUT_SHORT = Notice(
    code="search_cut_short",
    message="The search of repairmen and spare machines reached its limit while it was still "
    "finding better plans. Fix some of the crews' shifts, or search one of the two at a time.",
)


def about_search(goal: Goal, check: Check) -> Iterator[Notice]:
    """Give the warnings about the question, and about the plan that was chosen."""
    yield from (Notice(code="no_effect", message=each) for each in _idle(goal))
    question, prices = goal.question, goal.prices
    if missed := goal.missed(check.found):
        yield Notice(
            code="infeasible",
            message=f"No plan was found that meets {' and '.join(missed)}. See closest, whose "
            "downtime_share shows which parts and crews are in the way.",
        )
    elif doubted := goal.missed(check.at_worst()):
        yield Notice(
            code="narrowly_met",
            message=f"The plan meets {' and '.join(doubted)} by less than the simulation's "
            "half-width, so it may really fall just short. Ask for a smaller precision.",
        )
    has_target = np.isfinite(goal.limits[MONEY:]).any()
    is_priced = prices.backorder or prices.missing_machine.any()
    if question.objective == "min_cost" and not (has_target or is_priced):
        yield Notice(
            code="nothing_to_gain",
            message="There is no target and downtime has no price, so the cheapest plan buys as "
            "little as it may. Set a target, set costs.missing_machine or costs.backorder, or "
            "pick a point of the frontier.",
        )


def _idle(goal: Goal) -> Iterator[str]:
    site, search = goal.question.site, goal.question.search
    bounded = [part.name for part in site.parts if part.min_spares or part.max_spares is not None]
    if bounded and not search.spares:
        yield f"min_spares and max_spares have no effect unless spares are searched: {listed(bounded)}."
    if search.repairmen and not goal.arrays.week.open_shifts.any():
        yield "search.repairmen has no effect: no crew has a shift without a number of its own."
    if search.spare_machines and not site.fleets:
        yield "search.spare_machines has no effect: the site has no fleets."
