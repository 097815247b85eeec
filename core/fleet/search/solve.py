"""A search as steps: designs are scored, each scenario is concluded, and some are simulated."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...machine_time import fleet_event
from ...plans import Json, Step, checkpoint
from ...progress import sizes_of, still_to_come
from . import table
from .backtest import backtest_of, with_backtest
from .evidence import Order
from .local_search import LocalSearch, start_of
from .memo import PausedError
from .methods import SearchWork, is_always_simulated, needs_simulation, work_of
from .notices import summary
from .optimization import Optimization
from .outcome import analytic_outcome, simulated_outcome
from .problem import Problem, at_confidence
from .ranking import shortlist
from .results import Backtest, OptimizeResult, Scenario
from .scenario import points, scenario_of
from .verification import verified

_STEP_SECONDS = 0.4
"""What a step is filled to, by the estimates."""
_PAUSE_SECONDS = 1.0
"""The work after which a step leaves the rest to another."""
_MOST_DESIGNS_PER_STEP = 50_000

PREVIEW_SECONDS = 0.25
"""A search up to this long is run to find out whether it will need simulation."""

_LEAST_SIZE = 1_000
"""What a scenario counts as in progress, if there is more to it than scoring its designs."""


class _Task(NamedTuple):
    """A piece of one scenario's work, and the seconds that it should take."""

    instruction: Json
    seconds: float


class OptimizationPlan:
    """A `Plan` for an `Optimization`. A step does some tasks, and has a finding for each:

    - `{scenario, backtest}`, which comes first if there is a history;
    - `{scenario, first, scores}`, the shortlist of its designs from the `first` on;
    - `{scenario, paused, seconds}`, a task to go on with, and the work that it has had;
    - `{scenario, answer, start, decides}`, the analytic answer, with where a simulation starts if
      there is to be one, and whether that decides;
    - `{scenario, order, batches, analytic}`, some of that simulation.
    """

    def __init__(self, question: Optimization) -> None:
        self._question, self._scenarios = question, question.scenario_count
        self._is_open, self._designs = question.search.is_open, question.search.size
        self._extremes = [question.problem(situation) for situation in question.extremes]
        self._work = SearchWork._make(
            map(max, zip(*map(self._work_of, self._extremes), strict=True))
        )
        self._local_searches: dict[int, LocalSearch] = {}

    @property
    def total(self) -> int:
        """The designs to score. Progress is a share of that, whatever else there is to do."""
        is_all = not (self._work.exploring or self._work.simulating)
        return self._scenarios * max(self._designs, 1 if is_all else _LEAST_SIZE)

    @cached_property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        question, work, simulated = self._question, self._work, self._scenarios
        seconds = self._scenarios * (work.scoring + work.exploring)
        is_sure = question.verify or any(is_always_simulated(question, p) for p in self._extremes)
        if work.simulating and seconds <= PREVIEW_SECONDS and not is_sure:
            simulated = sum(map(self._may_be_simulated, range(self._scenarios)))
        return seconds + simulated * work.simulating

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        findings = _by_scenario(outputs)
        planned = [self._next_tasks(index, findings[index]) for index in range(self._scenarios)]
        steps = list(_packed(task for tasks, _ in planned for task in tasks))
        sizes = sizes_of(
            [sum(task.seconds for task in tasks) for tasks in steps],
            later=sum(later for _, later in planned),
            left=self.total - sum(output["size"] for output in outputs),
        )
        return [
            Step({"round": len(outputs), "size": size, "tasks": [t for t, _ in tasks]}, size)
            for tasks, size in zip(steps, sizes, strict=True)
        ]

    def run(self, instruction: Json) -> Json:
        """Do one step."""
        findings, allowance = [], _PAUSE_SECONDS
        for task in instruction["tasks"]:
            finding, spent = self._do(task, allowance)
            findings.append(finding | {"scenario": task["scenario"]})
            allowance -= spent
        return {"round": instruction["round"], "size": instruction["size"], "findings": findings}

    def result(self, outputs: Sequence[Json]) -> OptimizeResult:
        """Assemble the answer."""
        findings = _by_scenario(outputs)
        scenarios = [self._scenario(index, findings[index]) for index in range(self._scenarios)]
        time_unit = self._question.fleet.time_unit
        return OptimizeResult(time_unit=time_unit, warnings=summary(scenarios), scenarios=scenarios)

    def _work_of(self, problem: Problem) -> SearchWork:
        return work_of(self._question, problem)

    def _may_be_simulated(self, index: int) -> bool:
        """Do a scenario's analytic search in one piece, unless that turns out long."""
        problem = self._problem(index)
        problem.memo.resume(None, 2 * PREVIEW_SECONDS / self._scenarios)
        try:
            scores = None if self._is_open else self._scores(problem, 0, self._designs)
            return self._conclude(index, problem, scores)["start"] is not None
        except PausedError:
            return True

    def _next_tasks(self, index: int, findings: list[Json]) -> tuple[list[_Task], float]:
        """Return a scenario's tasks for the next round, and the seconds expected after them."""
        if self._question.history and not any("backtest" in each for each in findings):
            task = findings[0]["paused"] if findings else {"scenario": index, "backtests": True}
            return [_Task(task, min(self._work.exploring / 3, _PAUSE_SECONDS))], sum(self._work)
        findings = [each for each in findings if "backtest" not in each]
        if concluded := _conclusion(findings):
            start = concluded["start"]
            return self._simulating(index, start, findings) if start else ([], 0.0)
        scoring, exploring, simulating = self._work
        if paused := [each for each in findings if "paused" in each]:
            spent = sum(each["seconds"] + _PAUSE_SECONDS for each in paused)
            later = still_to_come(exploring, spent) + simulating
            return [_Task(each["paused"], _PAUSE_SECONDS) for each in paused], later
        if findings or self._is_open:
            parts = [each["scores"] for each in sorted(findings, key=lambda each: each["first"])]
            now = min(exploring, _PAUSE_SECONDS)
            later = still_to_come(exploring, now) + simulating
            return [_Task({"scenario": index, "parts": parts}, now)], later
        count = math.ceil(max(scoring / _STEP_SECONDS, self._designs / _MOST_DESIGNS_PER_STEP))
        spans = _spans(range(self._designs), math.ceil(self._designs / count))
        return [
            _Task({"scenario": index, "designs": span}, scoring * len(range(*span)) / self._designs)
            for span in spans
        ], exploring + simulating

    def _simulating(
        self, index: int, start: Json, findings: list[Json]
    ) -> tuple[list[_Task], float]:
        search, tasks = self._local_search(index, start, findings), []
        evidence = search.evidence
        per_event = fleet_event(evidence.problem.fleet.units)
        for design, is_stressed, kind, numbers in search.next_orders():
            each = evidence.batches.events_in(kind, numbers) / len(numbers) * per_event
            for span in _spans(numbers, max(int(_STEP_SECONDS / each), 1)):
                order = [design, is_stressed, kind, span]
                task = {"scenario": index, "start": start, "order": order}
                tasks.append(_Task(task, len(range(*span)) * each))
        spent = evidence.events * per_event + sum(task.seconds for task in tasks)
        return tasks, still_to_come(search.usual_events * per_event, spent) if tasks else 0.0

    def _do(self, task: Json, allowance: float) -> tuple[Json, float]:
        """Return a task's finding, and how much of the allowance it took."""
        if "order" in task:
            evidence = self._local_search(task["scenario"], task["start"]).evidence
            return evidence.run(_order(task)) | {"order": task["order"]}, 0.0
        problem = self._problem(task["scenario"])
        problem.memo.resume(task.get("memo"), allowance)
        before = problem.memo.seconds
        try:
            finding = self._analyse(task["scenario"], problem, task)
        except PausedError:
            paused = task | {"memo": problem.memo.saved()}
            finding = {"paused": paused, "seconds": problem.memo.seconds}
        return finding, problem.memo.seconds - before

    def _analyse(self, index: int, problem: Problem, task: Json) -> Json:
        if "backtests" in task:
            backtest = backtest_of(self._question, problem)
            return {"backtest": backtest and backtest.model_dump()}
        if "parts" in task:
            parts = [table.from_json(part) for part in task["parts"]]
            return self._conclude(index, problem, table.join(parts) if parts else None)
        first, stop = task["designs"]
        scores = self._scores(problem, first, stop)
        if stop - first == self._designs and not problem.is_uncertain:
            return self._conclude(index, problem, scores)
        if not self._question.include_grid:
            scores = table.take(scores, shortlist(scores, problem.criteria))
        return {"first": first, "scores": table.to_json(scores)}

    def _scores(self, problem: Problem, first: int, stop: int) -> table.Table:
        scores = problem.scores(problem.space.designs(first, stop))
        is_wanted = self._question.include_grid and problem.confidence
        return problem.with_assurance(scores) if is_wanted else scores

    def _conclude(self, index: int, problem: Problem, scores: table.Table | None) -> Json:
        question, grid = self._question, None
        problem.is_only_start = is_always_simulated(question, problem)
        outcome = analytic_outcome(problem, scores, self._designs)
        if scores is not None and question.include_grid:
            grid = points(problem, at_confidence(scores, problem.confidence), replayed=False)
        first, start = outcome.first["design"][0].tolist(), None
        decides = problem.is_only_start or (
            question.may_choose_simulation and needs_simulation(problem, first)
        )
        if decides or question.verify:
            start = start_of(problem, first, outcome.winners if decides else None)
        answer = scenario_of(question, index, problem, outcome, grid, is_final=not decides)
        return {"answer": answer.model_dump(), "start": start, "decides": decides}

    def _scenario(self, index: int, findings: list[Json]) -> Scenario:
        checkpoint()
        question, concluded = self._question, _conclusion(findings)
        scenario = Scenario.model_validate(concluded["answer"])
        if concluded["start"]:
            search = self._local_search(index, concluded["start"], findings)
            if concluded["decides"]:
                problem, grid = search.evidence.problem, scenario.grid
                outcome = simulated_outcome(search, scenario.evaluated)
                scenario = scenario_of(question, index, problem, outcome, grid, is_final=True)
            scenario = verified(scenario, search.evidence) if question.verify else scenario
        backtest = findings[0].get("backtest")
        return with_backtest(scenario, Backtest.model_validate(backtest)) if backtest else scenario

    def _local_search(self, index: int, start: Json, findings: Sequence[Json] = ()) -> LocalSearch:
        """It is kept only so that it need not sum up the same batches in every round."""
        if index not in self._local_searches:
            seed, precision = self._question.seed, self._question.precision
            self._local_searches[index] = LocalSearch(self._problem(index), start, seed, precision)
        if findings:
            done = [(_order(each), each) for each in findings if "order" in each]
            self._local_searches[index].evidence.learn(done)
        return self._local_searches[index]

    def _problem(self, index: int) -> Problem:
        return self._question.problem(self._question.scenarios.situation(index))


def _packed(tasks: Iterable[_Task]) -> Iterator[list[_Task]]:
    """Put small tasks together into steps."""
    step: list[_Task] = []
    seconds, designs = 0.0, 0
    for task in tasks:
        size = len(range(*task.instruction.get("designs", [0])))
        seconds, designs = seconds + task.seconds, designs + size
        if step and (seconds > _STEP_SECONDS or designs > _MOST_DESIGNS_PER_STEP):
            yield step
            step, seconds, designs = [], task.seconds, size
        step.append(task)
    if step:
        yield step


def _spans(numbers: range, width: int) -> list[list[int]]:
    return [[start, min(start + width, numbers.stop)] for start in numbers[::width]]


def _order(holder: Json) -> Order:
    design, is_stressed, kind, span = holder["order"]
    return Order(tuple(design), is_stressed, kind, range(*span))


def _conclusion(findings: list[Json]) -> Json:
    return next((finding for finding in findings if "answer" in finding), None)


def _by_scenario(outputs: Sequence[Json]) -> dict[int, list[Json]]:
    """Sort the findings. A task that paused before the last round has been taken up already."""
    findings = defaultdict(list)
    for output in outputs:
        for finding in output["findings"]:
            if "paused" not in finding or output["round"] == outputs[-1]["round"]:
                findings[finding["scenario"]].append(finding)
    return findings
