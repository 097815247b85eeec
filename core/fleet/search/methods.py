"""When simulation has to decide a search, and how long each part of the search takes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ... import machine_time
from ..diffusion import is_trusted
from ..model.chain import build_chain
from ..model.rules import rules_of
from ..replay import SPEEDS, replay_seconds
from .exploration import MOST_SECONDS, is_unattainable
from .optimization import Optimization
from .problem import Problem
from .space import COLD, WARM, decided

_SIMULATION_SECONDS = 2
"""What a usual search by simulation takes. Its runs are sized only once it starts."""


class SearchWork(NamedTuple):
    """The estimated seconds of a scenario's search."""

    scoring: float
    """Every design, if no range is open."""
    exploring: float
    """By branch and bound, with the assurance of the designs in the answer."""
    simulating: float
    """If it comes to that."""


def is_always_simulated(question: Optimization, problem: Problem) -> bool:
    """Tell whether simulation decides, whichever design the analytic method finds."""
    fleet, constraints = problem.fleet, problem.constraints
    if not question.may_choose_simulation:
        return question.method == "simulation"
    needs_timing = bool(fleet.has_week or constraints.mission or constraints.min_mttf)
    return problem.works_overtime or (needs_timing and _is_approximate(problem))


def needs_simulation(problem: Problem, design: Sequence[int]) -> bool:
    """Tell whether the diffusion is not known to be good enough for its own winner."""
    if not (_is_approximate(problem) and problem.has_repair):
        return False
    chain = build_chain(rules_of(problem.fleet), decided(design))
    for_fill_rate = bool(problem.constraints.min_fill_rate)
    return not is_trusted(chain, problem.fleet, for_fill_rate=for_fill_rate)


def work_of(question: Optimization, problem: Problem) -> SearchWork:
    """Estimate a scenario's work.

    The counts of designs were fitted to open searches of crew and stock, for 40 to 1,500 machines.
    """
    space, machines, typical = problem.space, problem.fleet.machines, problem.space.typical()
    units, designs = machines + typical[WARM] + typical[COLD], float(question.search.size)
    one, assurance = (
        float(problem.evaluator.seconds(units)),
        float(problem.assurance_seconds(units)),
    )
    scoring, open_ranges = 0.0, int(space.is_open.sum())
    if not open_ranges:
        listing = machine_time.GRID_POINT + assurance * bool(problem.confidence)
        scoring = designs * (one + listing * question.include_grid)
    designs *= (8 + machines // 8) ** open_ranges
    near_the_best = (20 + 15 * math.sqrt(machines)) * max(open_ranges / 2, 1) ** 2
    if problem.monotone_measures or not open_ranges:
        designs = min(designs, near_the_best)
    exploring = designs * one * bool(open_ranges or problem.is_uncertain)
    exploring += problem.is_uncertain * min(designs, near_the_best / 3) * assurance
    if problem.history and question.history:
        crews = min(designs, near_the_best / 3) if open_ranges or question.search.repairmen else 1
        replays = crews * len(SPEEDS) * replay_seconds(question.history, problem.fleet.week())
        exploring = 1.5 * (exploring + replays)  # The backtest is half a search more.
    is_rough = not problem.fleet.is_exponential or problem.works_overtime
    simulates = question.verify or question.method == "simulation"
    return SearchWork(
        scoring + machine_time.SCENARIO,
        min(exploring, 2 * MOST_SECONDS),
        _SIMULATION_SECONDS * (simulates or (is_rough and question.may_choose_simulation)),
    )


def _is_approximate(problem: Problem) -> bool:
    return not (problem.fleet.is_exponential or is_unattainable(problem))
