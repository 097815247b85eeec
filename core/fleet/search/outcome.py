"""What a scenario's search comes to, by an analytic method or by simulation."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...records import Notice
from ..model.costs import cost_fields
from ..model.measures import MeanMeasures, Measures, Report
from ..model.rules import rules_of
from ..steady import long_run, mttf_of, outage_fields
from .exploration import explore
from .inputs import Method
from .local_search import LocalSearch
from .problem import Problem, at_confidence
from .ranking import frontier, winner
from .space import decided
from .table import Table, take
from .verification import unconfirmed

_RISK_MEASURES = {
    "unavailability": "availability",
    "missing_share": "operating_share",
    "unreliability": "reliability",
}


class Outcome(NamedTuple):
    """The designs that a scenario's answer lists."""

    method: Method
    first: Table
    """The best design or, if none is feasible, the nearest miss."""
    fields: dict[str, Any]
    """Its measures and costs, as fields of `DesignDetail`."""
    notices: list[Notice]
    """The warnings about those. With no repair, the long run needs none."""
    frontier: Table
    winners: Mapping[float, Table]
    """With a sample size, the best design at each level of confidence that has one, from 0."""
    is_complete: bool
    evaluated: int


def analytic_outcome(problem: Problem, scores: Table | None, size: int) -> Outcome:
    """Conclude from the scores of all `size` designs, or of their shortlist.

    An open search has no such scores. It is done here, as is all that rests on assurance.
    """
    with_frontier = not problem.is_only_start
    winners: Mapping[float, Table] = {}
    if scores is None or problem.is_uncertain:
        explored = explore(problem, with_frontier=with_frontier and scores is None)
        first, is_complete, winners, front, evaluated = explored
    if scores is not None:
        front, evaluated = take(scores, frontier(scores, problem.criteria)), size
        if not problem.confidence:
            first, is_complete = take(scores, [winner(scores, problem.criteria)]), True
    front = front if front and with_frontier else first
    design, report = first["design"][0].tolist(), Report()
    if problem.is_uncertain:
        first = first | {"assurance": np.array([problem.assurance(design)])}
    if problem.confidence:
        front = at_confidence(problem.with_assurance(front), problem.confidence)
    winners = {level: problem.with_assurance(each) for level, each in winners.items()}
    fields = _analytic_fields(problem, design, report)
    notices = report.warnings if problem.has_repair else []
    return Outcome(problem.method, first, fields, notices, front, winners, is_complete, evaluated)


def simulated_outcome(search: LocalSearch, evaluated: int) -> Outcome:
    """Conclude from a search by simulation that is over."""
    evidence, problem = search.evidence, search.evidence.problem

    def best_at(confidence: float) -> Table:
        return take(
            evidence.estimates(confidence), [evidence.designs.index(evidence.best(confidence))]
        )

    best, estimates = evidence.best(problem.confidence), evidence.estimates(problem.confidence)
    risk = _RISK_MEASURES[problem.criteria.risk]
    measured = [
        each == best or risk not in evidence.trial(each).unmeasured for each in evidence.designs
    ]
    estimates = take(estimates, np.array(measured))
    fields, notices = evidence.trial(best).fields()
    levels = {level: best_at(level) for level in search.levels}
    return Outcome(
        "simulation",
        best_at(problem.confidence),
        fields,
        [*unconfirmed(evidence, best), *(notices if problem.has_repair else ())],
        take(estimates, frontier(estimates, problem.criteria)),
        {level: each for level, each in levels.items() if not each["violation"][0]},
        search.is_complete,
        evaluated,
    )


def _analytic_fields(problem: Problem, design: list[int], report: Report) -> dict[str, Any]:
    fleet, rules = problem.fleet, rules_of(problem.fleet)
    if problem.method == "exact":
        solved = rules, decided(design), problem.space.week(design)
        run = long_run(*solved)
        outages = outage_fields(run, mttf_of(*solved), report)
        means, extra_busy = run[:2]
    else:
        outages, (means, extra_busy) = {}, problem.evaluator.means(fleet, rules, design)
    measures = (Measures if outages else MeanMeasures)(**report.means(means, extra_busy), **outages)
    return {"measures": measures, **cost_fields(problem.costs, fleet.time_unit, means, extra_busy)}
