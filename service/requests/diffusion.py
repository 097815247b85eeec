"""The body of /diffusion."""

from sparewise.core.fleet.diffusion import DiffusionMethod, DiffusionResult, solve_diffusion
from sparewise.core.fleet.uncertainty import solutions_for_intervals

from .base import LongRunQuestion


class DiffusionRequest(LongRunQuestion):
    """How does this fleet do in the long run, if its times are not exponential?"""

    kind = "diffusion"

    method: DiffusionMethod = "refined"
    """`refined` is the most accurate. `reflecting` and `shifted` are the published methods."""

    @property
    def seconds(self) -> float:
        """A rough estimate of the work."""
        return self._size * 1e-5 * (1 + solutions_for_intervals(self.fleet))

    def solve(self) -> DiffusionResult:
        """Compute the answer."""
        include = self.include_state_probabilities
        return solve_diffusion(
            self.fleet, self.costs, method=self.method, include_state_probabilities=include
        )
