"""The best crew and stock. docs/methods/search.md explains the rules."""

from collections.abc import Sequence
from typing import Literal

from ...model.history import History
from ...plans import run_plan
from ...validation import validated
from ..model.costs import Costs
from ..model.fleet import Failure, Fleet, Repair
from ..simulation.inputs import DEFAULT_PRECISION
from .inputs import (
    Constraints,
    Method,
    Mission,
    Objective,
    Range,
    Search,
    ShiftRange,
    SweepAxis,
)
from .optimization import Optimization
from .results import OptimizeResult
from .solve import OptimizationPlan

__all__ = [
    "Constraints",
    "Mission",
    "Optimization",
    "OptimizationPlan",
    "OptimizeResult",
    "Range",
    "Search",
    "ShiftRange",
    "SweepAxis",
    "optimize",
    "warm_up",
]


def optimize(
    fleet: Fleet,
    search: Search,
    costs: Costs | None = None,
    constraints: Constraints | None = None,
    *,
    history: History | None = None,
    objective: Objective = "min_cost",
    method: Literal["auto", Method] = "auto",
    sweep: Sequence[SweepAxis] = (),
    include_grid: bool = False,
    verify: bool = False,
    seed: int = 0,
    precision: float = DEFAULT_PRECISION,
) -> OptimizeResult:
    """Find the crew and stock that meet the constraints at the least cost.

    Ranges that have a `max` are searched in full, and open ones by branch and bound. Where no
    analytic method can be trusted, simulation goes on from its winner.

    Args:
        fleet: The machines, and the crew and spares that are not searched.
        search: The decisions to try, such as `Search(repairmen=Range(), cold_spares=Range())`.
        costs: Prices. Without them everything is free.
        constraints: What a design must achieve, and with what confidence.
        history: The failures that the fleet really had, from `fit`. The confidence then allows for
            their bursts, drift and long repairs.
        objective: `min_cost`, or `max_availability` within `constraints.max_cost`.
        method: `exact`, a diffusion method or `simulation`. `auto` picks the quickest that is
            known to be good enough.
        sweep: Numbers to vary. The search is repeated for each combination of their values.
        include_grid: Also return every design.
        verify: Check the answer by simulation, and report on it in `verification`.
        seed: Picks a simulation's random numbers.
        precision: Simulation goes on until no neighbour can be better by more than this share.

    Returns:
        A scenario for each combination of the sweep, or just one. Its `best` is the winner.

    Raises:
        InvalidInputError: If the request contradicts itself, or nothing bounds an open range.
        WorkLimitError: If a design is too large for its solver.
    """
    question = validated(
        Optimization,
        fleet=fleet,
        search=search,
        costs=costs,
        constraints=constraints,
        history=history,
        objective=objective,
        method=method,
        sweep=list(sweep),
        include_grid=include_grid,
        verify=verify,
        seed=seed,
        precision=precision,
    )
    return run_plan(OptimizationPlan(question))


def warm_up() -> None:
    """Compile every kernel, so that no question pays for it."""
    fleet = Fleet(
        machines=1, failure=Failure(rate=1, warm_rate=1), repair=Repair(repairmen=1, rate=1)
    )
    optimize(fleet, Search(), constraints=Constraints(min_mttf=1))
