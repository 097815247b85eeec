"""The body of /transient."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from sparewise.core.errors import InvalidInputError
from sparewise.core.records import WHOLE, Count, Flag, NonNegative, Positive
from sparewise.core.transient import TransientResult, solve_transient

from ..settings import Settings
from .base import DirectQuestion, check_limit, check_response

_DEFAULT_POINT_COUNT = 101
_NUMBERS_PER_POINT = 9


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
        check_limit(settings, "max_time_points", self._count, "The request has {} times", field)
        check_response(settings, self._count * _NUMBERS_PER_POINT, field)
        if self.include_state_probabilities:
            numbers = self._count * (_NUMBERS_PER_POINT + self.fleet.units + 1)
            check_response(settings, numbers, "include_state_probabilities")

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
