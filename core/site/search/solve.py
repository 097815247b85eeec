"""A search of a site as a `Plan`, and as a function."""

from collections.abc import Sequence

import numpy as np

from ...errors import WorkLimitError
from ...plans import Json, Step, run_plan
from ...validation import validated
from .. import approximation
from ..approximation import Approximation
from ..arrays import check_crews
from ..records import DEFAULT_MAX_EVENTS, DEFAULT_PRECISION, Method, Part, Site, SiteCosts
from ..simulation import SimulationPlan
from ..simulation.solve import SECONDS_PER_EVENT, check_can_simulate
from .frontier import curve, frontier_of
from .goal import Goal, Losses, Trial, as_lists, read_design
from .inputs import SiteConstraints, SiteObjective, SiteOptimization, SiteSearch
from .notices import about_search
from .results import SiteOptimizeResult
from .rounds import Outcome, simulates, whole_search
from .staffing import decided, first_design
from .stock import StockSearch

_TOTAL = 1_000_000
_SECONDS_PER_STAFFING, _SECONDS_PER_PART = 0.2, 2e-4


class SiteOptimizationPlan:
    """The `Plan` for a `SiteOptimization`.

    It keeps no state. Whenever it is asked what comes next, it goes through `whole_search` from
    the start, with the outputs so far.
    """

    def __init__(self, question: SiteOptimization) -> None:
        self._question, self._goal = question, Goal(question)
        self._start = first_design(self._goal)
        check_crews(question.site, self._goal.arrays, self._start.repairmen)
        if question.method == "simulation":
            check_can_simulate(self._goal.arrays, question.max_events)

    @property
    def total(self) -> int:
        """The work has no known length, so each step counts as a share of what is left of this."""
        return _TOTAL

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        each = _SECONDS_PER_STAFFING + _SECONDS_PER_PART * len(self._start.spares)
        checking = simulates(self._goal, self._start) * self._question.max_events
        return each * (2 + 6 * len(decided(self._goal))) + checking * SECONDS_PER_EVENT

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        reached = self._replay(outputs)
        return [] if isinstance(reached, Outcome) else reached

    def run(self, instruction: Json) -> Json:
        """Do one step."""
        goal, kind = self._goal, instruction["kind"]
        if kind == "curve":
            return [each.packed() for each in curve(goal, Trial.read(instruction["trial"]))]
        design = read_design(instruction["design"])
        if kind == "simulate":
            return SimulationPlan(self._question, goal.arrays, design).run(instruction["step"])
        if kind == "approximate":
            return as_lists(Approximation(goal.flows).estimate(design).means)
        factors = instruction["factors"] and Losses._make(map(np.array, instruction["factors"]))
        is_first, to_beat = instruction["to_beat"] is None, instruction["to_beat"]
        try:
            return StockSearch(goal, design, factors).best(np.inf if is_first else to_beat).packed()
        except WorkLimitError:
            if is_first:
                raise
            return None

    def result(self, outputs: Sequence[Json]) -> SiteOptimizeResult:
        """Assemble the answer."""
        goal, outcome = self._goal, self._replay(outputs)
        assert isinstance(outcome, Outcome)
        plan, missed = outcome.chosen.result(), goal.missed(outcome.chosen.found)
        return SiteOptimizeResult(
            time_unit=plan.time_unit,
            warnings=[*about_search(goal, outcome), *plan.warnings],
            best=None if missed else plan,
            closest=plan if missed else None,
            missed_constraints=missed,
            frontier=frontier_of(goal, outcome.chosen.found, outcome.others),
        )

    def _replay(self, outputs: Sequence[Json]) -> list[Step] | Outcome:
        """Return the round that follows these outputs, or the outcome if there is none."""
        rounds, done, left = whole_search(self._goal), 0, _TOTAL
        tasks = next(rounds)
        while True:
            steps = []
            for instruction, share in tasks:
                steps.append(Step(instruction, int(left * share)))
                left -= steps[-1].size
            if done == len(outputs):
                return steps
            try:
                tasks = rounds.send(outputs[done : done + len(steps)])
            except StopIteration as finished:
                outcome: Outcome = finished.value
                return outcome
            done += len(steps)


def optimize_site(
    site: Site,
    costs: SiteCosts | None = None,
    *,
    search: SiteSearch | None = None,
    constraints: SiteConstraints | None = None,
    objective: SiteObjective = "min_cost",
    method: Method = "auto",
    seed: int = 0,
    precision: float = DEFAULT_PRECISION,
    max_events: int = DEFAULT_MAX_EVENTS,
) -> SiteOptimizeResult:
    """Find the best spares, repairmen and spare machines for a site.

    Args:
        site: The fleets, crews and parts.
        costs: Prices beside those of spares and repairmen.
        search: What to decide. Default: the spares.
        constraints: The budget and the targets.
        objective: The least cost, the fewest backorders, or the fewest machines down.
        method: The search always uses the approximation. `simulation` then checks the plan and
            corrects it, and so does `auto` unless the approximation is exact.
        seed: Picks the checks' random numbers.
        precision: Of each check, as for `solve_site`.
        max_events: Of each check.

    Returns:
        The best plan or, if none meets the constraints, the closest; and the curve of money
        against downtime.

    Raises:
        InvalidInputError: An argument is out of range, nothing bounds the search, or a crew that
            is not searched can never clear its queue.
    """
    question = validated(
        SiteOptimization,
        site=site,
        costs=costs or SiteCosts(),
        search=search or SiteSearch(),
        constraints=constraints or SiteConstraints(),
        objective=objective,
        method=method,
        seed=seed,
        precision=precision,
        max_events=max_events,
    )
    return run_plan(SiteOptimizationPlan(question))


def warm_up() -> None:
    """Compile the approximation and load HiGHS, so that no question pays for either."""
    approximation.warm_up()
    site = Site(parts=[Part(name="part", outside_demand=1, lead_time=1, price=1)])
    optimize_site(site, constraints=SiteConstraints(min_fill_rate=0.9))
