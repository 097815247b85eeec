"""A short simulation of one design."""

import math

import numpy as np

from ....errors import WorkLimitError
from ....plans import Json
from ...arrays import SiteDesign
from ...simulation import Runs, SiteSimulator
from ..assurance import assurance_of, scenario_runs, targeted
from ..goal import Goal, SiteCandidate, as_lists
from ..short_runs import losses_of, short_runs_of
from .machines import best_machines

_RUNS, _SCENARIOS = 20, 64
_MOST_MACHINES = 20_000
_LONGEST = 2.0
"""In seconds. Runs that must be long are fewer."""


def try_design(goal: Goal, design: SiteDesign) -> Json:
    """Return its losses, their half-widths, and the spare machines that seem best for its crews."""
    asked, (length, _), confidence = goal.question, short_runs_of(goal), goal.question.confidence
    runs, scenarios = _counts(goal)
    simulator = SiteSimulator(goal.arrays, design, by_shortfall=True)
    stated = [simulator.run(length, asked.seed, number) for number in range(runs)]
    losses, half_widths = losses_of(goal, Runs.of(stated))
    shortfalls = [np.mean([each["shortfalls"] for each in stated], axis=0)]
    if confidence:
        drawn = scenario_runs(goal, design, length, range(scenarios), by_shortfall=True)
        tables = (targeted(goal, design, Runs.of(each)) for each in (drawn, stated))
        losses.risk[0] = 1 - assurance_of(goal, *tables)
        half_widths.risk[0] = 1.5 * math.sqrt(confidence * (1 - confidence) / scenarios)
        shortfalls += [each["shortfalls"] for each in drawn]
    machines = design.spare_machines
    if asked.search.spare_machines and len(machines):
        machines = best_machines(goal, SiteCandidate(design, losses), np.array(shortfalls))
    return [as_lists(losses), as_lists(half_widths), machines.tolist()]


def check_can_search(goal: Goal) -> None:
    """Refuse a site with so many machines that the records of their shortfalls would not fit."""
    if (machines := (goal.arrays.machines + goal.fewest_machines).sum()) > _MOST_MACHINES:
        raise WorkLimitError(
            f"The fleets have {machines:,} machines, and a search by simulation can take "
            f"{_MOST_MACHINES:,}. Plan one depot at a time.",
            *("site", "fleets"),
        )


def seconds_per_try(goal: Goal) -> float:
    """Estimate the time of `try_design`."""
    return sum(_counts(goal)) * short_runs_of(goal).seconds_each


def _counts(goal: Goal) -> tuple[int, int]:
    """Return the runs at the stated rates, and the scenarios."""
    counts = np.array([_RUNS, _SCENARIOS * bool(goal.question.confidence)])
    share = np.clip(_LONGEST / (counts.sum() * short_runs_of(goal).seconds_each), 0.25, 1)
    runs, scenarios = (counts * share).astype(int).tolist()
    return runs, scenarios
