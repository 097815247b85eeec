"""The bodies of the JSON routes: what each asks, what it may cost, and its place in the cache."""

import hashlib
from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, ClassVar, Self

import numpy as np
import pydantic_core
from pydantic import Field, model_validator

from sparewise.core.costs import Costs
from sparewise.core.diffusion import DiffusionMethod, DiffusionResult, solve_diffusion
from sparewise.core.errors import InvalidInputError, WorkLimitError
from sparewise.core.fleet import Fleet
from sparewise.core.search import Optimization, OptimizationPlan
from sparewise.core.simulation import Simulation, SimulationPlan
from sparewise.core.steady import SteadyResult, solve_steady
from sparewise.core.transient import TransientResult, solve_transient
from sparewise.core.values import WHOLE, Count, Flag, NonNegative, Positive, Result, Value
from sparewise.service.settings import Settings, variable
from sparewise.service.solvers import SOLVER_VERSION

_DEFAULT_POINT_COUNT = 101
_NUMBERS_PER_POINT = 9


class Question(Value):
    """What every request about a fleet has."""

    kind: ClassVar[str]

    fleet: Fleet
    """The machines, the spares and the crew."""

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        _check(settings, "max_units", self.fleet.units, "The fleet has {} units", "fleet")

    def cache_key(self) -> str:
        """Hash what is asked, however it was spelled, with the version of the solver."""
        asked = pydantic_core.to_json([self.kind, SOLVER_VERSION, self._canonical()])
        return hashlib.sha256(asked).hexdigest()

    def _canonical(self) -> object:
        return vars(self) | {"fleet": self.fleet.canonical()}


class DirectQuestion(Question):
    """A question that is answered in the response, not by a job."""

    @property
    @abstractmethod
    def seconds(self) -> float:
        """A rough estimate of the work."""

    @abstractmethod
    def solve(self) -> Result:
        """Compute the answer."""


class _LongRunQuestion(DirectQuestion):
    costs: Costs | None = None
    """Prices. With them the result has `cost` and `cost_breakdown`."""
    include_state_probabilities: Flag = False
    """Also return the share of time with 0, 1, 2, ... units failed."""

    def check_limits(self, settings: Settings) -> None:
        super().check_limits(settings)
        if self.include_state_probabilities:
            _check_response(settings, self.fleet.units + 1, "include_state_probabilities")

    @property
    def _size(self) -> float:
        """The states, with a little for each extra repairman's pass over them."""
        return self.fleet.units * (1 + len(self.fleet.repair.extra or ()) / 20)


class SteadyRequest(_LongRunQuestion):
    """How does this fleet do in the long run?"""

    kind = "steady"

    @property
    def seconds(self) -> float:
        """A rough estimate of the work."""
        return self._size * 3e-7

    def solve(self) -> SteadyResult:
        """Compute the answer."""
        include = self.include_state_probabilities
        return solve_steady(self.fleet, self.costs, include_state_probabilities=include)


class DiffusionRequest(_LongRunQuestion):
    """How does this fleet do in the long run, if its times are not exponential?"""

    kind = "diffusion"

    method: DiffusionMethod = "refined"
    """`refined` is the most accurate. `reflecting` and `shifted` are the published methods."""

    @property
    def seconds(self) -> float:
        """A rough estimate of the work."""
        return self._size * 1e-5

    def solve(self) -> DiffusionResult:
        """Compute the answer."""
        include = self.include_state_probabilities
        return solve_diffusion(
            self.fleet, self.costs, method=self.method, include_state_probabilities=include
        )


class TransientRequest(DirectQuestion):
    """How does this fleet do over time, from a known start?"""

    kind = "transient"

    times: Annotated[list[NonNegative], Field(min_length=1, fail_fast=True)] | None = None
    """The times to report, in any order. Give this or `horizon`."""
    horizon: Positive | None = None
    """Report evenly spaced times from 0 to this one. Give this or `times`."""
    point_count: Annotated[int, Field(strict=True, ge=2, le=10**9), WHOLE] | None = None
    """The number of times up to `horizon`, both ends included. Default: 101."""
    initial_failed: Count = 0
    """The units that are failed at time 0."""
    include_state_probabilities: Flag = False
    """Also return, at each time, the chance that 0, 1, 2, ... units are failed."""

    @property
    def seconds(self) -> float:
        """A rough estimate of the work."""
        return 2e-3 + self.fleet.units * 3e-4 + self._count * 3e-5

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        super().check_limits(settings)
        field = "times" if self.times else "point_count"
        _check(settings, "max_time_points", self._count, "The request has {} times", field)
        _check_response(settings, self._count * _NUMBERS_PER_POINT, field)
        if self.include_state_probabilities:
            numbers = self._count * (_NUMBERS_PER_POINT + self.fleet.units + 1)
            _check_response(settings, numbers, "include_state_probabilities")

    def solve(self) -> TransientResult:
        """Compute the answer."""
        try:
            return solve_transient(
                self.fleet,
                self.times or self._even_times(),
                initial_failed=self.initial_failed,
                include_state_probabilities=self.include_state_probabilities,
            )
        except InvalidInputError as error:
            if self.horizon and error.path[:1] == ("times",):
                error.path = ("horizon",)
            raise

    @property
    def _count(self) -> int:
        return len(self.times or ()) or self.point_count or _DEFAULT_POINT_COUNT

    def _even_times(self) -> list[float]:
        # Multiplying first gives 0.3 where a step of 0.1 would give 0.30000000000000004.
        horizon, steps = self.horizon or 0.0, self._count - 1
        return [*(np.arange(steps) * horizon / steps).tolist(), horizon]

    def _canonical(self) -> object:
        return vars(self) | {"fleet": self.fleet.canonical(), "point_count": self._count}

    @model_validator(mode="after")
    def _one_set_of_times(self) -> Self:
        if self.times is None and self.horizon is None:
            raise InvalidInputError("Give either times or horizon; both are missing.", "times")
        for name in ("horizon", "point_count") if self.times else ():
            if (value := getattr(self, name)) is not None:
                raise InvalidInputError(
                    f"{name} is {value}, but times is set too. "
                    "Give either times, or horizon with point_count.",
                    name,
                )
        return self


class OptimizeRequest(Optimization, Question):
    """Which crew and stock are best?"""

    kind = "optimize"
    planning_seconds: ClassVar[float] = 0.002

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        super().check_limits(settings)
        scenarios = self.scenario_count
        _check(settings, "max_scenarios", scenarios, "The sweep has {} scenarios", "sweep")
        designs = scenarios * self.search.size
        _check(settings, "max_designs", designs, "The search has {} designs", "search")
        if self.include_grid:
            _check(settings, "max_grid_designs", designs, "The grid has {} designs", "include_grid")
        _check(settings, "max_units", self.most_units, "The largest design has {} units", "search")

    def plan(self) -> OptimizationPlan:
        """Cut the work into steps."""
        return OptimizationPlan(self)

    def _canonical(self) -> object:
        return self.canonical()


class SimulateRequest(Simulation, Question):
    """How does this fleet do in the long run, with its times drawn as they really are?"""

    kind = "simulate"

    @property
    def planning_seconds(self) -> float:
        """A rough estimate of the work that a plan's own estimate takes: it solves the chain."""
        return self.fleet.units * 1e-6

    def plan(self) -> SimulationPlan:
        """Cut the work into steps."""
        return SimulationPlan(self)


JOB_QUESTIONS: Mapping[str, type[OptimizeRequest | SimulateRequest]] = {
    question.kind: question for question in (OptimizeRequest, SimulateRequest)
}


def _check_response(settings: Settings, numbers: int, field: str) -> None:
    _check(settings, "max_response_numbers", numbers, "The result would hold {} numbers", field)


def _check(settings: Settings, setting: str, size: int, claim: str, field: str) -> None:
    if size > (limit := getattr(settings, setting)):
        raise WorkLimitError(
            f"{claim.format(f'{size:,}')}, past the limit of {limit:,} ({variable(setting)}). "
            "Ask for less, or have the limit raised.",
            field,
        )
