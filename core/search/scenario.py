"""From the scores of a scenario's designs to its answer."""

from typing import Any

import numpy as np

from ..diffusion import approximate
from ..model.chain import Chain, build_chain
from ..model.costs import cost_fields
from ..model.fleet import Fleet
from ..model.means import means_of
from ..model.measures import MeanMeasures, Measures, Report
from ..model.rules import Design, rules_of
from ..records import Notice
from ..steady.solve import exact_distribution
from .inputs import Method
from .notices import cautions
from .optimization import Optimization
from .ranking import Scores, design_in, frontier, winner
from .results import DesignDetail, DesignPoint, ParameterValue, Scenario
from .sweep import Situation

MOST_FRONTIER_POINTS = 200_000
"""Over all scenarios. How long a frontier will be cannot be told before the search."""


def conclude(question: Optimization, index: int, situation: Situation, scores: Scores) -> Scenario:
    """Answer one scenario, given the scores of all its designs or of its shortlist."""
    fleet, method = situation.fleet, question.method_for(situation.fleet)
    first = winner(scores, question.objective)
    design, feasible, report = design_in(first), bool(first["feasible"]), Report()
    chain = build_chain(rules_of(fleet), design)
    detail = _detail(situation, method, design, chain, report)
    warnings = cautions(question, situation, first, chain) + report.warnings
    front = frontier(scores)
    if len(front) > (room := max(MOST_FRONTIER_POINTS // question.scenario_count, 2)):
        warnings.append(_thinned(len(front), room))
        front = front[np.linspace(0, len(front) - 1, room).round().astype(int)]
    values = question.scenarios.values(index)
    return Scenario(
        parameters=[ParameterValue(parameter=name, value=value) for name, value in values.items()],
        method=method,
        best=detail if feasible else None,
        closest=None if feasible else detail,
        frontier=_points(fleet, front),
        grid=_points(fleet, scores) if question.include_grid else None,
        verification=None,
        evaluated=question.search.size,
        warnings=warnings,
    )


def decisions(fleet: Fleet, design: Design) -> dict[str, Any]:
    """Return the fields of `Decisions`, with the threshold's default settled."""
    threshold = None
    if extras := fleet.repair.extra:
        once_short = design.warm_spares + design.cold_spares + 1
        threshold = design.extra_from_failed or extras[0].from_failed or once_short
    return design._asdict() | {"extra_from_failed": threshold}


def _detail(
    situation: Situation, method: Method, design: Design, chain: Chain, report: Report
) -> DesignDetail:
    if method == "exact":
        probabilities, outages = exact_distribution(chain, report)
    else:
        probabilities, outages = approximate(chain, situation.fleet, method), {}
    means, extra_busy = means_of(chain, probabilities)
    return DesignDetail(
        **decisions(situation.fleet, design),
        **cost_fields(situation.costs, situation.fleet.time_unit, means, extra_busy),
        measures=(Measures if outages else MeanMeasures)(
            **report.means(means, extra_busy), **outages
        ),
    )


def _points(fleet: Fleet, scores: Scores) -> list[DesignPoint]:
    return [
        DesignPoint(
            **decisions(fleet, Design(*design)),
            cost=cost,
            availability=availability,
            unavailability=unavailability,
            feasible=feasible,
        )
        for *design, cost, availability, unavailability, _, feasible in scores.tolist()
    ]


def _thinned(length: int, room: int) -> Notice:
    return Notice(
        code="frontier_thinned",
        message=f"The frontier has {length:,} designs, of which {room:,} are listed, evenly "
        f"spaced: all scenarios together list at most {MOST_FRONTIER_POINTS:,}. Sweep fewer values "
        "to see all of it. The best design was chosen from all.",
    )
