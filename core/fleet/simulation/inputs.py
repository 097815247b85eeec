"""What a simulation is asked."""

from typing import Annotated, TypeAlias

from pydantic import Field

from ...errors import WorkLimitError
from ...records import WHOLE, Flag, Positive, Value
from ..model.costs import Costs
from ..model.fleet import Fleet
from ..model.times import OverTime
from .paths import InitialAges

DEFAULT_PRECISION = 0.01
DEFAULT_MAX_EVENTS = 100_000_000
MOST_EVENTS = 10**12
MOST_POINTS = 2_000

Seed: TypeAlias = Annotated[int, Field(strict=True, ge=0, le=2**53), WHOLE]
Precision: TypeAlias = Annotated[Positive, Field(le=1)]


class _LongRun(Value):
    fleet: Fleet
    """The machines, spares and crew."""
    costs: Costs | None = None
    """Prices. With them, the result has a cost."""
    seed: Seed = 0
    """Picks the random numbers. The same request with the same seed gives the same result."""
    precision: Precision = DEFAULT_PRECISION
    """Stop once the 95% half-widths of `mean_failed` and `mttf` are at most this share of them,
    and that of each probability in `points` is at most this."""
    max_events: Annotated[int, Field(strict=True, ge=100, le=MOST_EVENTS), WHOLE] = (
        DEFAULT_MAX_EVENTS
    )
    """Stop after at most this many events in all, warm-up included, even short of `precision`."""


class Simulation(OverTime, _LongRun):
    """A fleet to simulate, what to measure beside the long run, and when to stop."""

    include_mttf: Flag = False
    """Also measure the mean time from the start to the first outage."""
    initial_ages: InitialAges = "new"
    """For `mttf` and `points`: whether lives and repairs begin at time 0, or are part-way through,
    as they would be found at a random moment."""

    @property
    def parts(self) -> int:
        """How many are asked for of the long run, `points` and `mttf`."""
        return 1 + bool(self.time_count) + self.include_mttf

    def check_point_count(self) -> None:
        """Refuse too many times."""
        if self.time_count > MOST_POINTS:
            raise WorkLimitError(
                f"There are {self.time_count:,} times, above a simulation's limit of "
                f"{MOST_POINTS:,}. Ask for fewer.",
                "times" if self.times else "point_count",
            )
