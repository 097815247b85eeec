"""The body of /replay."""

from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.replay import (
    ReplayFleet,
    ReplayResult,
    check_replay,
    replay,
    replay_seconds,
)
from sparewise.core.model.history import History

from ..settings import Settings
from .base import DirectQuestion


class ReplayRequest(DirectQuestion):
    """What would this crew and stock have done in the fleet's own past?"""

    kind = "replay"
    size_setting = "max_history_bytes"

    fleet: ReplayFleet
    """The machines, the spares and the crew. It needs no failure or repair time."""
    history: History
    """The failures and repairs, as `/fit?include_history=true` gives them."""
    costs: Costs | None = None
    """Prices. With them the result has `cost` and `cost_breakdown`."""

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        super().check_limits(settings)
        check_replay(self.history, self.fleet, self.costs)

    @property
    def seconds(self) -> float:
        """A rough estimate of the work."""
        return 2e-3 + replay_seconds(self.history, self.fleet.week())

    def solve(self) -> ReplayResult:
        """Compute the answer."""
        return replay(self.history, self.fleet, self.costs)
