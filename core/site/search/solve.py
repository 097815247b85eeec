"""A search of a site as a `Plan`, and as a function."""

from collections.abc import Sequence

import numpy as np

from ... import machine_time
from ...errors import InvalidInputError, WorkLimitError
from ...plans import Json, Step, run_plan
from ...progress import sizes_of
from ...validation import validated
from .. import approximation
from ..approximation import approximate
from ..arrays import SiteDesign, check_can_approximate, check_crews
from ..records import DEFAULT_MAX_EVENTS, DEFAULT_PRECISION, Method, Part, Site, SiteCosts
from ..simulation import SiteSimulationPlan
from ..simulation.solve import check_can_simulate
from .assurance import run_scenarios
from .checks import SearchFindings
from .depot import check_can_search, stock_axes, try_design
from .frontier import curve, frontier_of
from .goal import Goal, as_lists, read_design, read_losses
from .inputs import SiteConstraints, SiteObjective, SiteOptimization, SiteSearch
from .notices import about_search
from .results import SiteOptimizeResult
from .rounds import search_seconds, whole_search
from .staffing import first_design
from .stock import StockSearch
from .tasks import Tasks

_TOTAL = 1_000_000


class SiteOptimizationPlan:
    """The `Plan` for a `SiteOptimization`.

    Whenever it is asked what comes next, it goes through `whole_search` with the outputs so far.
    """

    def __init__(self, question: SiteOptimization) -> None:
        self._question, self._goal = question, Goal(question)
        check_crews(question.site, self._goal.arrays, first_design(self._goal))
        if question.method == "approximate":
            check_can_approximate(self._goal.arrays)
            if question.confidence:
                detail = 'Only a simulation can find an assurance. Use the method "auto".'
                raise InvalidInputError(detail, "method", code="needs_simulation")
        if question.method == "simulation" or self._goal.searches_by_simulation:
            check_can_simulate(self._goal.arrays, self._goal.given, question.max_events)
        if self._goal.searches_by_simulation:
            check_can_search(self._goal)
        self._replays: list[_Replay] = []

    @property
    def total(self) -> int:
        """The work has no known length, so each step counts as a share of what is left of this."""
        return _TOTAL

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        return search_seconds(self._goal)

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        reached = self._reach(outputs)
        return [] if isinstance(reached, SearchFindings) else reached

    def run(self, instruction: Json) -> Json:
        """Do one step."""
        goal, design = self._goal, read_design(instruction["design"])
        match instruction["kind"]:
            case "curve":
                return curve(goal, design, instruction["past"], instruction.get("paused"))
            case "stock":
                return self._best_stock(design, instruction)
            case "approximate":
                means, has_settled = approximate(goal.arrays, design, goal.flows)
                return [as_lists(means), has_settled]
            case "simulate":
                simulation = SiteSimulationPlan(self._question, goal.arrays, design)
                return simulation.run(instruction["step"])
            case "scenarios":
                return run_scenarios(goal, design, instruction["first"])
            case "axes":
                return stock_axes(goal, design)
        return try_design(goal, design)

    def result(self, outputs: Sequence[Json]) -> SiteOptimizeResult:
        """Assemble the answer."""
        goal, findings = self._goal, self._reach(outputs)
        assert isinstance(findings, SearchFindings)
        plan = findings.chosen.result().model_copy(update={"assurance": findings.assurance})
        missed = goal.missed(findings.chosen.found)
        return SiteOptimizeResult(
            time_unit=plan.time_unit,
            warnings=[*about_search(goal, findings), *plan.warnings],
            best=None if missed else plan,
            closest=plan if missed else None,
            missed_constraints=missed,
            frontier=frontier_of(goal, findings.chosen.found, findings.others),
        )

    def _best_stock(self, design: SiteDesign, instruction: Json) -> Json:
        factors = instruction["factors"] and read_losses(instruction["factors"])
        is_first, to_beat = instruction["to_beat"] is None, instruction["to_beat"]
        try:
            search = StockSearch(self._goal, design, factors)
            return search.run(np.inf if is_first else to_beat, instruction.get("paused"))
        except WorkLimitError:
            if is_first:
                raise
            return {"best": None}

    def _reach(self, outputs: Sequence[Json]) -> list[Step] | SearchFindings:
        """Return the round that follows these outputs, or the findings if there is none.

        The same question always has the same outputs, so an earlier replay can be taken further.
        """
        try:
            replay = self._replays.pop()
        except IndexError:
            replay = _Replay(self._goal)
        if replay.done > len(outputs):
            replay = _Replay(self._goal)
        reached = replay.reach(outputs)
        self._replays.append(replay)
        return reached


class _Replay:
    """A search that has been sent the first `done` outputs."""

    def __init__(self, goal: Goal) -> None:
        self._rounds, self._left, self.done = whole_search(goal), _TOTAL, 0
        self._writing_up = machine_time.SITE_PART * len(goal.fewest)
        self._reached: list[Step] | SearchFindings = self._sized(next(self._rounds))

    def reach(self, outputs: Sequence[Json]) -> list[Step] | SearchFindings:
        while isinstance(self._reached, list) and self.done < len(outputs):
            first, self.done = self.done, self.done + len(self._reached)
            try:
                self._reached = self._sized(self._rounds.send(outputs[first : self.done]))
            except StopIteration as finished:
                self._reached = finished.value
        return self._reached

    def _sized(self, tasks: Tasks) -> list[Step]:
        instructions, seconds, later = tasks
        each = [seconds / len(instructions)] * len(instructions)
        sizes = sizes_of(each, later + self._writing_up, self._left)
        self._left -= sum(sizes)
        return list(map(Step, instructions, sizes))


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
        method: The search uses the approximation. `simulation` then checks the plan and
            corrects it, and so does `auto` unless the approximation is exact. A site with peaks,
            planned work, priorities, absence or a `confidence` is simulated throughout.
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
