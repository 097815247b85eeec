"""The best crew and stock, by trying every design. docs/optimize.md explains the rules."""

from collections.abc import Sequence
from typing import Literal

from ..model.costs import Costs
from ..model.fleet import Failure, Fleet, Repair
from ..plans import run_plan
from ..validation import validated
from .inputs import (
    Constraints,
    Method,
    Mission,
    Objective,
    Range,
    Search,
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
    objective: Objective = "min_cost",
    method: Literal["auto", Method] = "auto",
    sweep: Sequence[SweepAxis] = (),
    include_grid: bool = False,
    verify: bool = False,
) -> OptimizeResult:
    """Find the best of all designs in `search`, once for each scenario of the `sweep`."""
    question = validated(
        Optimization,
        fleet=fleet,
        search=search,
        costs=costs,
        constraints=constraints,
        objective=objective,
        method=method,
        sweep=list(sweep),
        include_grid=include_grid,
        verify=verify,
    )
    return run_plan(OptimizationPlan(question))


def warm_up() -> None:
    """Compile every kernel, so that no question pays for it."""
    fleet = Fleet(
        machines=1, failure=Failure(rate=1, warm_rate=1), repair=Repair(repairmen=1, rate=1)
    )
    optimize(fleet, Search(), constraints=Constraints(min_mttf=1))
