"""The body of /steady."""

from sparewise.core.fleet.steady import SteadyResult, solve_steady, steady_seconds
from sparewise.core.records import Flag

from .base import LongRunQuestion


class SteadyRequest(LongRunQuestion):
    """How does this fleet do in the long run?"""

    kind = "steady"

    include_week: Flag = False
    """Also return how the fleet stands at the start of each of the week's 168 hours."""

    @property
    def seconds(self) -> float:
        """A rough estimate of the work."""
        return steady_seconds(self.fleet) + self.include_week * 2e-3

    def solve(self) -> SteadyResult:
        """Compute the answer."""
        return solve_steady(
            self.fleet,
            self.costs,
            include_state_probabilities=self.include_state_probabilities,
            include_week=self.include_week,
        )
