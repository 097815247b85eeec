"""The body of /transient."""

from typing import Self

from pydantic import model_validator

from sparewise.core.errors import InvalidInputError
from sparewise.core.fleet.model.times import OverTime
from sparewise.core.fleet.steady import steady_seconds
from sparewise.core.fleet.transient import TransientResult, solve_transient
from sparewise.core.records import Flag

from ..settings import Settings
from .base import DirectQuestion, check_limit, check_response

_NUMBERS_PER_POINT = 9


class TransientRequest(OverTime, DirectQuestion):
    """How does this fleet do over time, from a known start?"""

    kind = "transient"

    include_state_probabilities: Flag = False
    """Also return, at each time, the chance that 0, 1, 2, ... units are failed."""

    @property
    def seconds(self) -> float:
        """A rough estimate of the work."""
        if self.fleet.has_week:
            return steady_seconds(self.fleet) * (5 + self.time_count / 20)
        return 2e-3 + self.fleet.units * 3e-4 + self.time_count * 3e-5

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        super().check_limits(settings)
        field = "times" if self.times else "point_count"
        check_limit(settings, "max_time_points", self.time_count, "The request has {} times", field)
        check_response(settings, self.time_count * _NUMBERS_PER_POINT, field)
        if self.include_state_probabilities:
            numbers = self.time_count * (_NUMBERS_PER_POINT + self.fleet.units + 1)
            check_response(settings, numbers, "include_state_probabilities")

    def solve(self) -> TransientResult:
        """Compute the answer."""
        try:
            return solve_transient(
                self.fleet,
                self.report_times(),
                initial_failed=self.initial_failed,
                start_at=self.start_at,
                include_state_probabilities=self.include_state_probabilities,
            )
        except InvalidInputError as error:
            if self.horizon and error.path[:1] == ("times",):
                error.path = ("horizon",)
            raise

    def _canonical(self) -> object:
        return vars(self) | {"fleet": self.fleet.canonical(), "point_count": self.time_count}

    @model_validator(mode="after")
    def _has_times(self) -> Self:
        if self.times is None and self.horizon is None:
            raise InvalidInputError("Give either times or horizon; both are missing.", "times")
        return self
