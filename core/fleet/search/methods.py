"""When simulation has to decide a search, and how long the analytic part takes."""

from collections.abc import Sequence

from ..diffusion import is_trusted
from ..model.chain import build_chain
from ..model.rules import rules_of
from .exploration import MOST_SECONDS, is_unattainable
from .optimization import Optimization
from .problem import Problem, assurance_seconds
from .space import COLD, WARM, decided

_SCENARIO_SECONDS, _GRID_POINT_SECONDS = 0.003, 1e-5
_DESIGNS_PER_OPEN_RANGE, _ASSURED_DESIGNS = 100, 50


def needs_simulation(problem: Problem, design: Sequence[int]) -> bool:
    """Tell whether the analytic method is not known to be good enough for its own winner."""
    fleet, constraints = problem.fleet, problem.constraints
    if problem.works_overtime:
        return True
    if fleet.is_exponential or is_unattainable(problem):
        return False
    if fleet.has_week or constraints.mission or constraints.min_mttf:
        return True
    chain = build_chain(rules_of(fleet), decided(design))
    for_fill_rate = bool(constraints.min_fill_rate)
    return problem.has_repair and not is_trusted(chain, fleet, for_fill_rate=for_fill_rate)


def scenario_seconds(question: Optimization, problem: Problem) -> float:
    """Estimate the work of a scenario's analytic search."""
    space, machines, typical = problem.space, problem.fleet.machines, problem.space.typical()
    one = problem.evaluator.seconds(machines + typical[WARM] + typical[COLD])
    designs = assured = question.search.size
    if open_ranges := int(space.is_open.sum()):
        designs *= (8 + machines // 8) ** open_ranges
        if problem.monotone_measures:
            designs = min(designs, _DESIGNS_PER_OPEN_RANGE * open_ranges**2)
    if not question.include_grid:
        assured = min(designs, _ASSURED_DESIGNS)
    seconds = designs * (float(one) + _GRID_POINT_SECONDS * question.include_grid)
    seconds += problem.is_uncertain * assured * float(assurance_seconds(one))
    return _SCENARIO_SECONDS + (min(seconds, MOST_SECONDS) if open_ranges else seconds)
