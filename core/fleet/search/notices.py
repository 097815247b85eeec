"""The warnings of a search."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...model.distributions import EXPONENTIAL
from ...records import Notice
from ...validation import dotted
from ..diffusion import range_warnings
from ..model.chain import build_chain, extra_starts_of, layout_of
from ..model.no_effect import can_balk, can_renege
from ..model.notices import ASSUMED_EXPONENTIAL, advice_for, no_effect
from ..model.rules import rules_of
from ..replay import waiting_counted_twice
from ..simulation.inputs import DEFAULT_PRECISION
from .constraints import Share
from .optimization import Optimization
from .outcome import Outcome
from .problem import Problem
from .results import Backtest, Scenario
from .space import COLD, CREW, FIRST_SHIFT, THRESHOLD, WARM, decided

_LOW_ASSURANCE = 0.8
_HOPELESS = 1e-9
_ALWAYS_DOWN = Notice(
    code="always_down",
    message="This design is down practically all the time. Such designs tie on availability, so "
    "it may be the cheapest of them and not the nearest to working. Search larger crews and "
    "stocks, and check min_operating.",
)
_ROUGH_FILL_RATE = Notice(
    code="rough_fill_rate",
    message="Diffusion finds fill_rate as if failures came at random moments, which holds only for "
    "exponential lifetimes. Set verify to have min_fill_rate checked by simulation.",
    path="constraints.min_fill_rate",
)
_INCOMPLETE = Notice(
    code="search_incomplete",
    message="The search reached its work limit. This design meets the constraints, but a better "
    "one may exist. Search narrower ranges around it.",
)
_ANALYTIC_GRID = Notice(
    code="approximate_grid",
    message="Simulation chose the best design. The grid was not simulated, and may disagree.",
    path="include_grid",
)


class _Miss(NamedTuple):
    constraint: str
    target: float
    measure: str
    reached: float | None


def cautions(question: Optimization, problem: Problem, outcome: Outcome) -> list[Notice]:
    """Return what to know about a scenario."""
    first, design = outcome.first, outcome.first["design"][0].tolist()
    is_feasible, criteria = not first["violation"][0], problem.criteria
    by_availability = criteria.goal == "unavailability" or problem.constraints.min_availability
    return [
        *([] if is_feasible else [_infeasible(problem, outcome)]),
        *([_ALWAYS_DOWN] if by_availability and first["availability"][0] < _HOPELESS else []),
        *(_assurance(problem, outcome) if is_feasible else ()),
        *(_edges(question, problem, design) if is_feasible else ()),
        *([_INCOMPLETE] if is_feasible and not outcome.is_complete else []),
        *(_approximation(problem, design) if outcome.method != "simulation" else ()),
        *([_ANALYTIC_GRID] if outcome.method == "simulation" and question.include_grid else []),
        *_history(question, problem, design),
        *_prices(problem),
        *_advice(problem, outcome.method, design),
        *(no_effect(name, why) for name, why in _unused(question, problem)),
        *outcome.notices,
    ]


def missed_backtest(backtest: Backtest) -> Iterator[Notice]:
    """Warn if the plan from the earlier half of a history missed in the later."""
    if backtest.held is False:
        yield Notice(
            code="backtest_missed",
            message=f"A plan made in this way on {backtest.split_on[:10]} would have missed its "
            "constraints in the rest of the history. This plan allows for that half too, but the "
            "fleet may change again. See what a higher confidence costs.",
            path="constraints.confidence",
            values={"split_on": backtest.split_on},
        )


def summary(scenarios: Sequence[Scenario]) -> list[Notice]:
    """Return the warnings that all scenarios share, and one for each other kind that some have."""
    shared_by = Counter(notice for each in scenarios for notice in dict.fromkeys(each.warnings))
    notices = [notice for notice, count in shared_by.items() if count == len(scenarios)]
    having: dict[str, list[Notice]] = {}
    for each in scenarios:
        own = {n.code: n for n in reversed(each.warnings) if shared_by[n] < len(scenarios)}
        for code, notice in own.items():
            having.setdefault(code, []).append(notice)
    for found in having.values():
        opening = f"In {len(found)} of {len(scenarios)} scenarios. The first"
        notices.append(found[0].within(opening, scenarios=len(found)))
    return notices


def _infeasible(problem: Problem, outcome: Outcome) -> Notice:
    first = outcome.first
    missed = [target for target in problem.targets if target.violation(first)[0]]
    if certain := [t.constraint for t in missed if isinstance(t, Share) and t.room == 0]:
        message = (
            f"No design meets {' or '.join(certain)} of exactly 1: however many spares and "
            "repairmen there are, the failures can come faster. Ask for less, such as 0.9999."
        )
        path = f"constraints.{certain[0]}"
        return Notice(code="infeasible", message=message, path=path, values={"certain": certain})
    misses = [_Miss(t.constraint, t.target, t.measure, _reached(first[t.measure])) for t in missed]
    if not misses:
        chance = _reached(first["assurance"])
        misses = [_Miss("confidence", problem.confidence, "assurance", chance)]
    space = problem.space
    opening = (
        "No design meets"
        if outcome.is_complete
        else "Within its work limit, the search found no design that meets"
    )
    can_widen = not (space.is_open.any() and (space.is_open | (space.least == space.most)).all())
    advice = (
        "Widen the search or ease the constraints."
        if can_widen
        else "Ease the constraints, or search other decisions too."
    )
    listed = " and ".join(map(_in_words, misses))
    return Notice(
        code="infeasible",
        message=f"{opening} the constraints. The closest misses {listed}. {advice}",
        path=f"constraints.{misses[0].constraint}",
        values={
            "missed": [miss._asdict() for miss in misses],
            "can_widen": can_widen,
            "is_complete": bool(outcome.is_complete),
        },
    )


def _reached(scores: Floats) -> float | None:
    return float(scores[0]) if np.isfinite(scores[0]) else None


def _in_words(miss: _Miss) -> str:
    """Show as many digits as it takes to tell what was reached from the target."""
    reached = "undefined"
    if miss.reached is not None:
        shown = (f"{miss.reached:.{digits}g}" for digits in range(6, 18))
        reached = next((text for text in shown if float(text) != miss.target), "just short")
    return f"{miss.constraint} of {miss.target:.15g} (its {miss.measure} is {reached})"


def _assurance(problem: Problem, outcome: Outcome) -> Iterator[Notice]:
    is_left_to_chance = problem.is_uncertain and problem.constraints.confidence is None
    if is_left_to_chance and (chance := outcome.first["assurance"][0]) < _LOW_ASSURANCE:
        when = "in a coming period like the history" if problem.history else "at the true ones"
        yield Notice(
            code="low_assurance",
            message=f"The rates are estimates, and this design has only a {chance:.0%} chance of "
            f"meeting its constraints {when}. Set constraints.confidence, such as 0.9.",
            path="constraints.confidence",
            values={"assurance": float(chance)},
        )


def _history(question: Optimization, problem: Problem, design: list[int]) -> Iterator[Notice]:
    if obstacle := question.obstacle_to_history(problem):
        yield Notice(
            code="history_not_used",
            message=f"The history was not used, so the model alone decides. {obstacle.detail}",
            path=dotted(obstacle.path),
        )
    if not (problem.history and question.history):
        return
    past = problem.history.past(design)
    yield from waiting_counted_twice(question.history, past)
    targets = problem.history.missed(design)
    if misses := [
        _Miss(t.constraint, t.target, t.measure, _reached(np.array([past[t.measure]])))
        for t in targets
    ]:
        advice = "" if problem.confidence else " Set constraints.confidence, such as 0.9."
        yield Notice(
            code="missed_in_history",
            message="In the history, this design would have missed "
            f"{' and '.join(map(_in_words, misses))}.{advice}",
            path=f"constraints.{misses[0].constraint}",
            values={"missed": [miss._asdict() for miss in misses]},
        )


def _edges(question: Optimization, problem: Problem, best: list[int]) -> Iterator[Notice]:
    fleet, space, rules = problem.fleet, problem.space, rules_of(problem.fleet)
    top, starts = layout_of(rules, decided(best)).top, extra_starts_of(rules, decided(best))
    # Past these a decision is impossible, senseless or changes nothing.
    floors, ceilings = np.zeros(len(best)), np.full(len(best), float(top))
    ceilings[[WARM, COLD]] = np.inf
    others = space.hours_on_duty(np.array([0, *best[1:]])) or fleet.repair.extra
    floors[CREW] = not (others or can_balk(fleet) or can_renege(fleet))
    all_start_at_once = (starts == best[CREW] + 1 + np.arange(len(starts))).all()
    floors[THRESHOLD] = best[THRESHOLD] if all_start_at_once and not fleet.has_week else 1
    ceilings[THRESHOLD] = best[THRESHOLD] if (starts > top).all() else np.inf
    for path, least, most in question.search.ranges():
        column = space.paths.index(path)
        value, name = best[column], dotted(path)
        if column == CREW and not space.hours[CREW]:
            continue
        is_low, is_high = (
            floors[column] < least == value,
            value == space.most[column] < ceilings[column],
        )
        if least != most and (is_low or is_high):
            end, way = ("min", "Lower") if is_low else ("max", "Raise")
            yield Notice(
                code="at_search_edge",
                message=f"The best design has {value} for {name}, at the edge of the search. "
                f"{way} search.{name}.{end}: a better design may lie beyond it.",
                path=f"search.{name}.{end}",
                values={"decision": name, "value": value, "end": end},
            )


def _approximation(problem: Problem, design: list[int]) -> Iterator[Notice]:
    fleet, constraints = problem.fleet, problem.constraints
    if problem.method == "exact":
        if not fleet.is_exponential:
            yield ASSUMED_EXPONENTIAL
        return
    chain = build_chain(rules_of(fleet), decided(design))
    yield from (notices := range_warnings(chain, fleet, problem.method))
    leans_on_fill_rate = constraints.min_fill_rate and fleet.failure.shape != EXPONENTIAL
    if leans_on_fill_rate and all(notice.code != _ROUGH_FILL_RATE.code for notice in notices):
        yield _ROUGH_FILL_RATE
    if timed := [name for name in ("min_mttf", "mission") if getattr(constraints, name)]:
        yield Notice(
            code=ASSUMED_EXPONENTIAL.code,
            message=f"Diffusion gives no timing of outages, so {' and '.join(timed)} had to be "
            "checked for exponential times with the same means.",
            path=f"constraints.{timed[0]}",
            values={"constraints": timed},
        )


def _unused(question: Optimization, problem: Problem) -> Iterator[tuple[str, str]]:
    confidence, mission = problem.constraints.confidence, problem.constraints.mission
    if confidence is not None and not problem.is_uncertain:
        yield "constraints.confidence", "neither failure nor repair has a sample_size"
    elif confidence is not None and not problem.rate_targets:
        yield "constraints.confidence", "no other constraint depends on the rates"
    if mission and mission.initial_ages != "new" and problem.fleet.failure.shape == EXPONENTIAL:
        yield "constraints.mission.initial_ages", "exponential lifetimes do not age"
    if question.search.repairmen and not problem.space.hours[CREW]:
        yield "search.repairmen", "every shift has a number or a range of its own"
    if not (question.verify or question.method in ("auto", "simulation")):
        for name, default in (("seed", 0), ("precision", DEFAULT_PRECISION)):
            if getattr(question, name) != default:
                yield name, f"the method {question.method} does not simulate"


def _prices(problem: Problem) -> Iterator[Notice]:
    fleet, costs = problem.fleet, problem.costs
    if problem.objective != "min_cost" and problem.constraints.max_cost is None:
        return
    if not problem.is_priced:
        yield Notice(
            code="no_prices",
            message="Every design costs 0, so the most available one wins. Give prices in costs.",
            path="costs",
        )
        return
    for price, happens, what in (
        ("per_balk", can_balk(fleet), "balks"),
        ("per_renege", can_renege(fleet), "reneges"),
    ):
        if happens and not getattr(costs, price):
            yield Notice(
                code="free_repairs",
                message=f"A unit that {what} comes back mended at no cost, which favours too "
                f"small a crew. Set costs.{price}.",
                path=f"costs.{price}",
            )


def _advice(problem: Problem, method: str, best: list[int]) -> list[Notice]:
    """A field has no effect on a search only if it has none on any design."""
    space, rules = problem.space, rules_of(problem.fleet)

    def advice_on(design: list[int]) -> list[Notice]:
        fleet, week = space.fleet_of(design), space.week(design)
        return advice_for(fleet, rules, decided(design), problem.costs, method, week=week)

    notices = advice_on(best)
    if problem.criteria.risk != "unavailability":
        notices = [notice for notice in notices if notice.code != "all_machines_required"]
    if len(best) > FIRST_SHIFT:  # The fleet must give a number, even if the search replaces it.
        notices = [n for n in notices if n.path != "fleet.repair.repairmen"]
    for design in problem.space.extremes() if _has_no_effect(notices) else ():
        there = {notice.path for notice in advice_on(design.tolist())}
        notices = [n for n in notices if n.code != "no_effect" or n.path in there]
        if not _has_no_effect(notices):
            break
    return notices


def _has_no_effect(notices: list[Notice]) -> bool:
    return any(notice.code == "no_effect" for notice in notices)
