"""A whole search, checked so that every scenario in it can be run."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..diffusion import check_method
from ..errors import InvalidInputError, WorkLimitError
from ..model.costs import Costs, check_costs
from ..model.fleet import Fleet
from ..records import Flag, Value
from .inputs import Constraints, Method, Objective, Search, SweepAxis
from .space import Space
from .sweep import Situation, Sweep

MOST_AXES = 6
MOST_VERIFIED_SCENARIOS = 100


class Optimization(Value):
    """Which crew and stock are best?"""

    fleet: Fleet
    """The machines, and the crew and spares that are not searched."""
    search: Search
    """The decisions to try."""
    costs: Costs | None = None
    """Prices. Default: everything is free."""
    constraints: Constraints | None = None
    """What a design must achieve. Default: nothing."""
    objective: Objective = "min_cost"
    """What makes a design the best of those that meet the constraints."""
    method: Literal["auto", Method] = "auto"
    """How designs are judged. `auto` is `exact` if both times are exponential, else `refined`."""
    sweep: Annotated[list[SweepAxis], Field(max_length=MOST_AXES)] | None = None
    """Repeat the search for each combination of these values, the last axis changing fastest."""
    include_grid: Flag = False
    """Also return every design."""
    verify: Flag = False
    """Check the best design and its close rivals by simulation."""

    @cached_property
    def scenarios(self) -> Sweep:
        """The situations to search under: one, if there is no sweep."""
        costs, constraints = self.costs or Costs(), self.constraints or Constraints()
        base = Situation(fleet=self.fleet, costs=costs, constraints=constraints)
        return Sweep(base, self.sweep or [])

    @cached_property
    def extremes(self) -> list[Situation]:
        """The few situations that stand for all in checks and estimates."""
        return self.scenarios.extremes()

    @property
    def scenario_count(self) -> int:
        """The number of times that the search is run."""
        return math.prod(len(axis.values) for axis in self.sweep or ())

    @property
    def most_units(self) -> int:
        """Machines and spares together, in the largest design of any scenario."""
        largest = ((s.fleet.machines, Space(self.search, s.fleet).most) for s in self.extremes)
        return max(machines + most.warm_spares + most.cold_spares for machines, most in largest)

    def method_for(self, fleet: Fleet) -> Method:
        """Settle `auto` for one scenario's fleet."""
        if self.method == "auto":
            return "exact" if fleet.is_exponential else "refined"
        return self.method

    def canonical(self) -> list[object]:
        """Return what is asked, in one spelling."""
        # Swept values are read in their block's unit, and a swept scv with its distribution.
        readings = []
        for axis in self.sweep or ():
            block = getattr(self.fleet, axis.parameter.partition(".")[0], None)
            shape = getattr(block, "distribution", None) if axis.parameter.endswith("scv") else None
            readings.append([axis, getattr(block, "unit", None) or self.fleet.time_unit, shape])
        return [
            *(self.fleet.canonical(), self.costs or Costs(), self.constraints or Constraints()),
            *(self.search, self.objective, self.method, readings, self.include_grid, self.verify),
        ]

    @model_validator(mode="after")
    def _every_scenario_can_run(self) -> Self:
        if self.search.extra_from_failed and not self.fleet.repair.extra:
            raise InvalidInputError(
                "extra_from_failed is searched, but the fleet has no extra repairman. "
                "Add one to repair.extra, or leave this range out.",
                *("search", "extra_from_failed"),
            )
        if self.verify and self.scenario_count > MOST_VERIFIED_SCENARIOS:
            raise WorkLimitError(
                f"The sweep has {self.scenario_count:,} scenarios, past the limit of "
                f"{MOST_VERIFIED_SCENARIOS} with verify. Verify the few that matter.",
                "verify",
            )
        check_costs(self.costs, self.fleet)
        self.scenarios.check_parameters(self.search)
        for situation in self.extremes:
            self._check_fleet(situation.fleet)
        return self

    def _check_fleet(self, fleet: Fleet) -> None:
        warm = self.search.warm_spares
        if warm and warm.max and fleet.failure.warm_rate is None:
            raise InvalidInputError(
                f"search.warm_spares goes up to {warm.max}, so failure.warm_rate is required. "
                "Give it, or search cold_spares if spares cannot fail on the shelf.",
                *("fleet", "failure", "warm_rate"),
            )
        if (method := self.method_for(fleet)) != "exact":
            check_method(fleet, method)
