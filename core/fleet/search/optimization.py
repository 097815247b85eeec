"""A whole search, checked so that every scenario in it can be run."""

import math
import re
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...errors import InvalidInputError, WorkLimitError
from ...model.history import History
from ...records import Flag, Value
from ..diffusion import check_method
from ..model.costs import Costs, check_costs
from ..model.fleet import Fleet
from ..replay import Outlook, Timeline, check_replay
from ..simulation.inputs import DEFAULT_PRECISION, Precision, Seed
from ..steady import check_week
from .inputs import Constraints, Method, Objective, Search, SweepAxis
from .problem import Problem
from .space import COLD, WARM, decided
from .sweep import Situation, Sweep

MOST_AXES = 6
MOST_SIMULATED_SCENARIOS = 100

_TIMES = re.compile(r"(failure|repair)\.(rate|mean_time|scv|shape|scale)|usage\.hours")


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
    history: History | None = None
    """The failures that the fleet really had, from `/fit`. With it, `assurance` allows for their
    bursts, drift and long repairs, and designs are replayed on them."""
    objective: Objective = "min_cost"
    """What makes a design the best of those that meet the constraints."""
    method: Literal["auto", Method] = "auto"
    """How designs are judged. `auto` is `exact` for exponential times, `refined` where that was
    measured to be close, and else `simulation`."""
    sweep: Annotated[list[SweepAxis], Field(max_length=MOST_AXES)] | None = None
    """Repeat the search for each combination of these values, the last axis changing fastest."""
    include_grid: Flag = False
    """Also return every design. Each range then needs a `max`."""
    verify: Flag = False
    """Check the answer by simulation, and report on it in `verification`."""
    seed: Seed = 0
    """Picks a simulation's random numbers. The same request and seed give the same result."""
    precision: Precision = DEFAULT_PRECISION
    """Simulation goes on until no neighbouring design can be better by more than this share."""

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
        return math.prod(len(axis.entries) for axis in self.sweep or ())

    @property
    def most_units(self) -> int:
        """Machines and spares together, in the largest design that is sure to be tried."""
        problems = map(self.problem, self.extremes)
        return max(each.fleet.machines + _most_spares(each) for each in problems)

    @property
    def may_choose_simulation(self) -> bool:
        """Whether simulation takes over where the analytic method cannot be trusted."""
        return self.method == "auto" and self.scenario_count <= MOST_SIMULATED_SCENARIOS

    def problem(self, situation: Situation) -> Problem:
        """Return the search in one situation."""
        method = None if self.method == "auto" else self.method
        problem = Problem(situation, self.search, self.objective, method)
        if self.history is None or self.obstacle_to_history(problem):
            return problem
        return Problem(situation, self.search, self.objective, method, self._outlook)

    def obstacle_to_history(self, problem: Problem) -> InvalidInputError | None:
        """Return the reason why a scenario cannot use the history that was given, if it cannot."""
        if self.history is None:
            return None
        for index, axis in enumerate(self.sweep or ()):
            if _TIMES.fullmatch(axis.parameter):
                detail = f"{axis.parameter} is swept, but the history's times are as they were."
                return InvalidInputError(detail, "sweep", index, "parameter")
        if problem.space.most[WARM] and self.search.warm_spares:
            detail = "Warm spares are searched, but the history shows no failures on the shelf."
            return InvalidInputError(detail, "search", "warm_spares")
        try:
            check_replay(self.history, problem.space.fleet_of(problem.space.typical()), None)
        except InvalidInputError as error:
            return error
        if not (self.history.failed_at and self._outlook.operating_time):
            return InvalidInputError("It has no failure, or no operating hours.", "history")
        return None

    @cached_property
    def outlooks_of_halves(self) -> list[Outlook]:
        """The earlier and the later half of the history."""
        return [Outlook(half, self.fleet) for half in self._outlook.timeline.halves()]

    @cached_property
    def _outlook(self) -> Outlook:
        """No sweep changes the hours, so all scenarios share their replays."""
        assert self.history
        return Outlook(Timeline.of(self.history), self.fleet)

    def canonical(self) -> list[object]:
        """Return what is asked, in one spelling."""
        # Swept values are read in their block's unit, a swept scv with its distribution, and a
        # swept rate with the usage.
        readings = []
        for axis in self.sweep or ():
            block = getattr(self.fleet, axis.parameter.partition(".")[0], None)
            shape = getattr(block, "distribution", None) if axis.parameter.endswith("scv") else None
            readings.append([axis, getattr(block, "unit", None) or self.fleet.time_unit, shape])
        return [
            *(self.fleet.canonical(), self.costs or Costs(), self.constraints or Constraints()),
            *(self.search, self.objective, self.method, readings, self.include_grid, self.verify),
            *(self.seed, self.precision, self.fleet.usage if readings else None, self.history),
            self.fleet if any(axis.factors for axis in self.sweep or ()) else None,
        ]

    @model_validator(mode="after")
    def _every_scenario_can_run(self) -> Self:
        if self.search.extra_from_failed and not self.fleet.repair.extra:
            raise InvalidInputError(
                "extra_from_failed is searched, but the fleet has no extra repairman. "
                "Add one to repair.extra, or leave this range out.",
                *("search", "extra_from_failed"),
            )
        if self.include_grid and self.search.is_open:
            raise InvalidInputError(
                "include_grid lists every design, but a range has no max. Give each a max.",
                "include_grid",
            )
        field = "verify" if self.verify else "method" if self.method == "simulation" else None
        if field and self.scenario_count > MOST_SIMULATED_SCENARIOS:
            raise WorkLimitError(
                f"The sweep has {self.scenario_count:,} scenarios, past the limit of "
                f"{MOST_SIMULATED_SCENARIOS} with simulation. Simulate the few that matter.",
                field,
            )
        check_costs(self.costs, self.fleet)
        self.scenarios.check_parameters(self.search)
        for situation in self.extremes:
            problem = self.problem(situation)
            self._check_fleet(problem)
            self._check_method(problem)
            if problem.space.is_open.any():
                is_limited = (
                    self.objective == "min_cost" or situation.constraints.max_cost is not None
                )
                problem.bounds.check_open_ranges(is_cost_limited=is_limited)
        return self

    def _check_fleet(self, problem: Problem) -> None:
        fleet, space = problem.fleet, problem.space
        if space.most[WARM] and fleet.failure.warm_rate is None:
            raise InvalidInputError(
                "search.warm_spares goes above 0, so failure.warm_rate is required. "
                "Give it, or search cold_spares if spares cannot fail on the shelf.",
                *("fleet", "failure", "warm_rate"),
            )
        if space.has_repairmen and not fleet.repair.has_mean:
            raise InvalidInputError(
                "The search tries designs with repairmen, so it needs a repair time. "
                "Give repair.mean_time or repair.rate, or search only the spares.",
                *("fleet", "repair"),
            )

    def _check_method(self, problem: Problem) -> None:
        fleet, space = problem.fleet, problem.space
        if problem.method != "exact":
            return check_method(fleet, problem.method)
        if self.method == "simulation" or self.may_choose_simulation:
            # The exact solver then only gives the start, and need not follow overtime.
            repair = fleet.repair.model_copy(update={"at_shift_end": "pause"})
            fleet = fleet.model_copy(update={"repair": repair})
        return check_week(fleet, decided(space.surely_tried.tolist()))


def _most_spares(problem: Problem) -> int:
    return int(problem.space.surely_tried[[WARM, COLD]].sum())
