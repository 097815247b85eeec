"""Warnings about a search of a site."""

from collections.abc import Iterator

from ...records import Notice
from ..approximation import is_exact
from ..notices import about_entries, no_effect, unused_without_simulation
from .checks import PlanCheck, SearchFindings
from .goal import Goal

_LOW_ASSURANCE = 0.8


def about_search(goal: Goal, findings: SearchFindings) -> Iterator[Notice]:
    """Give the warnings about the plan that was chosen, and about the question."""
    question, assurance = goal.question, findings.assurance
    yield from _about_plan(goal, findings.chosen)
    is_plan = not (question.confidence or goal.missed(findings.chosen.found))
    if is_plan and assurance is not None and assurance < _LOW_ASSURANCE:
        yield Notice(
            code="low_assurance",
            message=f"The rates are only estimates, and the plan has a {assurance:.0%} chance of "
            "meeting its targets at the true ones. Set constraints.confidence for a surer plan.",
            path="constraints.confidence",
            values={"assurance": assurance},
        )
    if findings.was_cut_short:
        yield Notice(
            code="search_incomplete",
            message="The search stopped at its limit of choices, so a better plan may exist. "
            "Search the repairmen and the spare machines one at a time.",
            path="search",
        )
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
            path="constraints",
        )
    yield from _without_effect(goal, findings)


def _about_plan(goal: Goal, check: PlanCheck) -> Iterator[Notice]:
    if missed := goal.missed(check.found):
        yield Notice(
            code="infeasible",
            message=f"No plan was found that meets {' and '.join(missed)}. See closest, whose "
            "downtime_share shows which parts and crews are in the way.",
            path=f"constraints.{missed[0]}",
            values={"constraints": missed},
        )
    elif doubted := goal.missed(check.at_worst()):
        yield Notice(
            code="constraint_unconfirmed",
            message=f"The plan meets {' and '.join(doubted)} by less than the simulation's "
            "half-width, so it may really fall just short. Ask for a smaller precision.",
            path=f"constraints.{doubted[0]}",
            values={"constraints": doubted},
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
            path="method",
        )


def _without_effect(goal: Goal, findings: SearchFindings) -> Iterator[Notice]:
    question = goal.question
    site, search = question.site, question.search
    bounded = [part.name for part in site.parts if part.min_spares or part.max_spares is not None]
    if bounded and not search.spares:
        sentence = "min_spares and max_spares only bound a search of spares"
        yield about_entries("no_effect", sentence, "parts", bounded)
    if search.repairmen and not goal.arrays.week.open_shifts.any():
        yield no_effect("search.repairmen", "no crew has a shift without a number of its own")
    elif search.repairmen and not question.decides_repairmen:
        reason = "max_purchase pays no wages, so the crews stay as they are. Set max_cost"
        yield no_effect("search.repairmen", reason)
    if search.spare_machines and not site.fleets:
        yield no_effect("search.spare_machines", "the site has no fleets")
    if question.constraints.confidence and not question.confidence:
        lacking = "no rate has a sample_size" if question.has_target else "there is no target"
        yield no_effect("constraints.confidence", lacking)
    if findings.assurance is None:
        if names := [fleet.name for fleet in site.fleets if fleet.has_sample_size]:
            sentence = "sample_size has no effect without a target and a simulation"
            yield about_entries("no_effect", sentence, "fleets", names)
        if findings.chosen.half_widths is None:
            yield from unused_without_simulation(question)
