"""Warnings about a search of a site."""

from collections.abc import Iterator

from ...records import Notice
from ..approximation import is_exact
from ..notices import unused_without_simulation
from ..records import listed
from .checks import Check
from .goal import Goal
from .rounds import MOST_STAFFINGS, Outcome


def about_search(goal: Goal, outcome: Outcome) -> Iterator[Notice]:
    """Give the warnings about the plan that was chosen, and about the question."""
    yield from _about_plan(goal, outcome.chosen)
    if outcome.was_cut_short:
        yield Notice(
            code="search_cut_short",
            message=f"The search stopped after {MOST_STAFFINGS} choices of repairmen and spare "
            "machines, so a better plan may exist. Search one of the two at a time.",
        )
    question = goal.question
    if question.search.spare_machines and question.targets("min_machine_availability").any():
        yield Notice(
            code="counts_idle_spares",
            message="machine_availability counts idle spare machines as available, so the search "
            "may buy them just to raise it. Use min_operating_share, the share of the machines "
            "that should run that do.",
            path="constraints.min_machine_availability",
        )
    if goal.aim == "min_cost" and not question.has_something_to_gain:
        yield Notice(
            code="nothing_to_gain",
            message="There is no target and downtime has no price, so the cheapest plan buys as "
            "little as it may. Set a target, set costs.missing_machine or costs.backorder, or "
            "pick a point of the frontier.",
        )
    yield from (Notice(code="no_effect", message=each) for each in _without_effect(goal))
    if outcome.chosen.half_widths is None:
        yield from unused_without_simulation(goal.question)


def _about_plan(goal: Goal, check: Check) -> Iterator[Notice]:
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
    if check.half_widths is None and not is_exact(goal.arrays, check.found.design):
        why = (
            'Use the method "auto" to have it checked.'
            if goal.question.method == "approximate"
            else 'This site cannot be simulated as asked: the method "simulation" tells why.'
        )
        yield Notice(
            code="not_checked",
            message="This plan comes from the approximation, and no simulation has checked it, "
            f"so it may miss a target that it seems to meet. {why}",
        )


def _without_effect(goal: Goal) -> Iterator[str]:
    site, search = goal.question.site, goal.question.search
    bounded = [part.name for part in site.parts if part.min_spares or part.max_spares is not None]
    if bounded and not search.spares:
        yield f"min_spares and max_spares only bound a search of spares: {listed(bounded)}."
    if search.repairmen and not goal.arrays.week.open_shifts.any():
        yield "search.repairmen has no effect: no crew has a shift without a number of its own."
    if search.repairmen and not goal.question.decides_repairmen:
        yield (
            "search.repairmen has no effect: max_purchase does not pay wages, so the crews stay "
            "as they are. Set a target or max_cost."
        )
    if search.spare_machines and not site.fleets:
        yield "search.spare_machines has no effect: the site has no fleets."
