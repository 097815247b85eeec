"""How one design of a site does: by the approximation where that will do, else by simulation."""

from collections.abc import Sequence
from functools import cached_property

from .. import machine_time
from ..errors import WorkLimitError
from ..plans import Json, Step, run_plan
from ..validation import validated
from . import approximation
from .approximation import approximate, is_exact, verdict
from .arrays import (
    SiteMeans,
    arrays_of,
    check_can_approximate,
    check_crews,
    design_of,
    needs_simulation,
)
from .notices import advise, unused_by_evaluation, unused_without_simulation
from .prices import prices_of
from .records import (
    DEFAULT_MAX_EVENTS,
    DEFAULT_PRECISION,
    Method,
    Part,
    Site,
    SiteCosts,
    SiteQuestion,
)
from .report import result_of
from .results import SiteResult
from .simulation import SiteSimulationPlan
from .simulation.run_length import seconds_per_event

_QUICK_SECONDS = 0.1
"""An approximation this quick may be made just to estimate the work."""


class SitePlan:
    """The `Plan` of a site's evaluation. Only a simulation has steps."""

    def __init__(self, question: SiteQuestion) -> None:
        site = question.site
        self._asked, self._arrays, self._design = question, arrays_of(site), design_of(site)
        check_crews(site, self._arrays, self._design)
        if question.method == "approximate":
            check_can_approximate(self._arrays)

    @property
    def total(self) -> int:
        """The most events that may be simulated, or 1 if none can be."""
        return self._asked.max_events if self._asked.method != "approximate" else 1

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        seconds = machine_time.SITE_PART * len(self._design.spares)
        if self._asked.method == "auto" and seconds > _QUICK_SECONDS:
            return seconds + seconds_per_event(self._arrays) * self.total
        return seconds + (self._simulation.seconds if self._simulates else 0.0)

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        return self._simulation.next_steps(outputs) if outputs or self._simulates else []

    def run(self, instruction: Json) -> Json:
        """Make some runs of the simulation."""
        return self._simulation.run(instruction)

    def result(self, outputs: Sequence[Json]) -> SiteResult:
        """Assemble the answer."""
        result = self._simulation.result(outputs) if outputs else self._approximated()
        warnings = [*result.warnings, *unused_by_evaluation(self._asked)]
        return result.model_copy(update={"warnings": warnings})

    @cached_property
    def _simulation(self) -> SiteSimulationPlan:
        return SiteSimulationPlan(self._asked, self._arrays, self._design)

    @cached_property
    def _approximation(self) -> tuple[SiteMeans, bool]:
        return approximate(self._arrays, self._design)

    @cached_property
    def _simulates(self) -> bool:
        asked, arrays, design = self._asked, self._arrays, self._design
        if asked.method != "auto":
            return asked.method == "simulation"
        if needs_simulation(arrays):
            return True
        if asked.precision < DEFAULT_PRECISION and not is_exact(arrays, design):
            return True
        try:
            return not verdict(arrays, design, *self._approximation).is_good
        except WorkLimitError:
            return True

    def _approximated(self) -> SiteResult:
        asked, arrays, design = self._asked, self._arrays, self._design
        warnings = [
            *verdict(arrays, design, *self._approximation).warnings,
            *advise(asked, arrays, design),
            *unused_without_simulation(asked),
        ]
        prices = prices_of(asked.site, asked.costs, arrays)
        return result_of(asked.site, arrays, prices, design, self._approximation[0], warnings)


def solve_site(
    site: Site,
    costs: SiteCosts | None = None,
    *,
    method: Method = "auto",
    seed: int = 0,
    precision: float = DEFAULT_PRECISION,
    max_events: int = DEFAULT_MAX_EVENTS,
) -> SiteResult:
    """Find how a site does in the long run, with the spares and repairmen that it has.

    Args:
        site: The fleets, crews and parts.
        costs: Prices beside those of spares and repairmen.
        method: `approximate` uses formulas, and `simulation` follows the site event by event.
            `auto` uses the formulas where they are exact or were measured to be good.
        seed: Picks a simulation's random numbers.
        precision: A simulation stops once the 95% half-width of the machines down, or with no
            fleets of the units away, is at most this share of them.
        max_events: A simulation stops after about this many events, even short of `precision`.

    Returns:
        The measures of each fleet, crew and part, and the site's investment and cost.

    Raises:
        InvalidInputError: An argument is out of range, or a crew can never clear its queue.
    """
    options = {"method": method, "seed": seed, "precision": precision, "max_events": max_events}
    question = validated(SiteQuestion, site=site, costs=costs or SiteCosts(), **options)
    return run_plan(SitePlan(question))


def warm_up() -> None:
    """Compile the kernels that an evaluation of a site needs, or load them from disk."""
    approximation.warm_up()
    part = Part(name="part", outside_demand=1, lead_time=1)
    solve_site(Site(parts=[part]), method="simulation", max_events=1_000)
