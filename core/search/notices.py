"""The warnings of a search."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ..diffusion import range_warnings
from ..model.chain import Chain, extra_starts_of, layout_of
from ..model.distributions import EXPONENTIAL
from ..model.no_effect import can_balk, can_renege
from ..model.notices import ASSUMED_EXPONENTIAL, advise
from ..model.rules import Design, rules_of
from ..records import Notice
from .constraints import Verdict, verdicts
from .evaluation import evaluate
from .inputs import Method
from .optimization import Optimization
from .ranking import design_in
from .results import Scenario
from .space import Space
from .sweep import Situation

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
)


def cautions(
    question: Optimization, situation: Situation, first: np.void, chain: Chain
) -> list[Notice]:
    """Return what to know about a scenario, given the score of its best design or nearest miss."""
    space, design = Space(question.search, situation.fleet), design_in(first)
    feasible = first["feasible"]
    by_availability = question.objective != "min_cost" or situation.constraints.min_availability
    return [
        *([] if feasible else [_infeasible(question, situation, design)]),
        *([_ALWAYS_DOWN] if by_availability and first["availability"] < _HOPELESS else []),
        *(_edges(situation, space, design, chain) if feasible else ()),
        *_method(question, situation, chain),
        *_prices(question, situation),
        *_advice(situation, question.method_for(situation.fleet), space, chain),
    ]


def summary(scenarios: Sequence[Scenario]) -> list[Notice]:
    """Return the warnings that all scenarios share, and one for each other kind that some have."""
    shared_by = Counter(notice for each in scenarios for notice in dict.fromkeys(each.warnings))
    notices = [notice for notice, count in shared_by.items() if count == len(scenarios)]
    having: dict[str, list[Notice]] = {}
    for each in scenarios:
        own = {n.code: n for n in reversed(each.warnings) if shared_by[n] < len(scenarios)}
        for code, notice in own.items():
            having.setdefault(code, []).append(notice)
    for code, found in having.items():
        message = f"In {len(found)} of {len(scenarios)} scenarios. The first: {found[0].message}"
        notices.append(Notice(code=code, message=message))
    return notices


def _infeasible(question: Optimization, situation: Situation, design: Design) -> Notice:
    values = evaluate(situation, question.method_for(situation.fleet), np.array([design]))
    misses = [
        _miss(verdict, float(values[verdict.measure][0]))
        for verdict in verdicts(situation.constraints, values)
        if verdict.missed[0]
    ]
    return Notice(
        code="infeasible",
        message=f"No design meets the constraints. The closest misses {' and '.join(misses)}. "
        "Widen the search or ease the constraints.",
    )


def _miss(verdict: Verdict, value: float) -> str:
    shown = (f"{value:.{digits}g}" for digits in range(6, 18))
    reached = next((text for text in shown if float(text) != verdict.target), "just short")
    reached = "undefined" if np.isnan(value) else reached
    return f"{verdict.constraint} of {verdict.target:.15g} (its {verdict.measure} is {reached})"


def _edges(situation: Situation, space: Space, best: Design, chain: Chain) -> Iterator[Notice]:
    fleet, top = situation.fleet, chain.layout.top
    needs_crew = not (fleet.repair.extra or can_balk(fleet) or can_renege(fleet))
    # Past these a decision is impossible, senseless or changes nothing.
    starts, threshold = chain.extra_starts, best.extra_from_failed
    all_start_at_once = (starts == best.repairmen + 1 + np.arange(len(starts))).all()
    floors = (int(needs_crew), 0, 0, threshold if all_start_at_once else 1)
    ceilings = (top, np.inf, np.inf, threshold if (starts > top).all() else np.inf)
    for name, value, least, most, floor, ceiling in zip(
        Design._fields, best, space.least, space.most, floors, ceilings, strict=True
    ):
        if least < most and (floor < least == value or value == most < ceiling):
            end, way = ("min", "Lower") if value == least else ("max", "Raise")
            yield Notice(
                code="at_search_edge",
                message=f"The best design has {name} {value}, at the edge of the search. "
                f"{way} search.{name}.{end}: a better design may lie beyond it.",
            )


def _method(question: Optimization, situation: Situation, chain: Chain) -> Iterator[Notice]:
    fleet, constraints = situation.fleet, situation.constraints
    method = question.method_for(fleet)
    if method == "exact":
        if not fleet.is_exponential:
            yield ASSUMED_EXPONENTIAL
        return
    yield from (doubts := range_warnings(chain, fleet, method))
    leans_on_fill_rate = constraints.min_fill_rate and fleet.failure.shape != EXPONENTIAL
    if leans_on_fill_rate and all(doubt.code != _ROUGH_FILL_RATE.code for doubt in doubts):
        yield _ROUGH_FILL_RATE
    if timed := [name for name in ("min_mttf", "mission") if getattr(constraints, name)]:
        yield Notice(
            code=ASSUMED_EXPONENTIAL.code,
            message=f"Diffusion gives no timing of outages, so {' and '.join(timed)} had to be "
            "checked for exponential times with the same means.",
        )


def _prices(question: Optimization, situation: Situation) -> Iterator[Notice]:
    fleet, costs = situation.fleet, situation.costs
    if question.objective != "min_cost" and situation.constraints.max_cost is None:
        return
    if not any(np.any(price) for _, price in costs):
        yield Notice(
            code="no_prices",
            message="Every design costs 0, so the most available one wins. Give prices in costs.",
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
            )


def _advice(situation: Situation, method: Method, space: Space, chain: Chain) -> list[Notice]:
    """A field has no effect on a search only if it has none on any design."""
    fleet, costs, rules = situation.fleet, situation.costs, rules_of(situation.fleet)
    notices = advise(fleet, chain.layout, chain.extra_starts, costs, method)
    for design in space.extremes():
        if all(notice.code != "no_effect" for notice in notices):
            break
        layout, starts = layout_of(rules, design), extra_starts_of(rules, design)
        there = {_subject(notice) for notice in advise(fleet, layout, starts, costs, method)}
        notices = [n for n in notices if n.code != "no_effect" or _subject(n) in there]
    return notices


def _subject(notice: Notice) -> str:
    """The reason may differ from design to design."""
    return notice.message.partition(":")[0]
