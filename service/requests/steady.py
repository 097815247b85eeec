"""The body of /steady."""

from sparewise.core.steady import SteadyResult, solve_steady

from .base import LongRunQuestion


class SteadyRequest(LongRunQuestion):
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
