"""A search as steps: designs are scored, each scenario is concluded, and some are simulated."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

from ...plans import Json, Step
from . import table
from .evidence import Order
from .methods import needs_simulation, scenario_seconds
from .notices import summary
from .optimization import Optimization
from .outcome import analytic_outcome, simulated_outcome
from .problem import Problem, at_confidence
from .ranking import shortlist
from .results import OptimizeResult, Scenario
from .scenario import points, scenario_of
from .verification import verified
from .walk import Walk, start_of

_STEP_SECONDS = 0.4
_MOST_DESIGNS_PER_STEP = 50_000
_MOST_EVENTS_PER_STEP = 4_000_000

PREVIEW_SECONDS = 0.25
"""A search up to this long is run to find out whether it will need simulation."""

_SECONDS_PER_WALK = 5
_SIZE_OF_OPEN_SEARCH, _SIZE_OF_WALK, _EVENTS_PER_SIZE = 1_000, 10_000, 5_000
"""What these count as in a job's progress, in which a design counts as 1."""


class OptimizationPlan:
    """A `Plan` for an `Optimization`. A step's output is a list of findings, each one of:

    - `{scenario, scores}`, the shortlist of a part of its designs;
    - `{scenario, answer, start, decides}`, the analytic answer, with where a simulation starts if
      there is to be one, and whether that decides;
    - `{scenario, order, batches}`, some of that simulation.
    """

    def __init__(self, question: Optimization) -> None:
        self._question, self._scenarios = question, question.scenario_count
        self._is_open = question.search.is_open
        self._designs = _SIZE_OF_OPEN_SEARCH if self._is_open else question.search.size
        self._extremes = [question.problem(situation) for situation in question.extremes]
        self._scenario_seconds = max(scenario_seconds(question, each) for each in self._extremes)
        self._walks: dict[int, Walk] = {}

    @property
    def total(self) -> int:
        """The designs to score, and an allowance for each simulation."""
        return self._scenarios * self._designs + self._most_walks * _SIZE_OF_WALK

    @cached_property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        seconds, walks = self._scenarios * self._scenario_seconds, self._most_walks
        if walks and seconds <= PREVIEW_SECONDS and self._question.method == "auto":
            findings = chain.from_iterable(self.run(step.instruction) for step in self._scoring())
            walks = sum(finding["start"] is not None for finding in findings)
        return seconds + walks * _SECONDS_PER_WALK

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        if not outputs:
            return self._scoring()
        return [step for each in _by_scenario(outputs).items() for step in self._after(*each)]

    def run(self, instruction: Json) -> Json:
        """Do one step."""
        if "scenarios" in instruction:
            return [
                self._score(i, *instruction["designs"]) for i in range(*instruction["scenarios"])
            ]
        index = instruction["scenario"]
        if "scores" in instruction:
            scores = table.join([table.from_json(part) for part in instruction["scores"]])
            return [self._conclude(index, self._problem(index), scores)]
        batches = self._walk(index, instruction["start"]).evidence.run(_order(instruction))
        return [{"scenario": index, "order": instruction["order"], "batches": batches}]

    def result(self, outputs: Sequence[Json]) -> OptimizeResult:
        """Assemble the answer."""
        scenarios = [self._scenario(*each) for each in _by_scenario(outputs).items()]
        time_unit = self._question.fleet.time_unit
        return OptimizeResult(time_unit=time_unit, warnings=summary(scenarios), scenarios=scenarios)

    @property
    def _most_walks(self) -> int:
        question = self._question
        may_be_rough = question.may_choose_simulation and not all(
            each.fleet.is_exponential and not each.works_overtime for each in self._extremes
        )
        return self._scenarios * (
            may_be_rough or question.verify or question.method == "simulation"
        )

    def _scoring(self) -> list[Step]:
        """Cut a large scenario into even parts, and put small ones together."""
        parts = max(self._scenario_seconds / _STEP_SECONDS, self._designs / _MOST_DESIGNS_PER_STEP)
        designs = self._designs if self._is_open else math.ceil(self._designs / math.ceil(parts))
        return [
            Step({"scenarios": which, "designs": part}, len(range(*which)) * len(range(*part)))
            for which in _spans(range(self._scenarios), max(int(1 / parts), 1))
            for part in _spans(range(self._designs), designs)
        ]

    def _after(self, index: int, findings: list[Json]) -> Iterator[Step]:
        if (concluded := _conclusion(findings)) is None:
            yield Step({"scenario": index, "scores": [each["scores"] for each in findings]}, 0)
        elif start := concluded["start"]:
            walk = self._walk(index, start, findings)
            for design, is_stressed, kind, numbers in walk.next_orders():
                events = walk.evidence.batches.events[kind]
                for span in _spans(numbers, max(_MOST_EVENTS_PER_STEP // events, 1)):
                    order = [design, is_stressed, kind, span]
                    size = len(range(*span)) * events // _EVENTS_PER_SIZE
                    yield Step({"scenario": index, "start": start, "order": order}, size)

    def _score(self, index: int, start: int, stop: int) -> Json:
        problem = self._problem(index)
        if self._is_open:
            return self._conclude(index, problem, None)
        scores = problem.scores(problem.space.designs(start, stop))
        if self._question.include_grid and problem.confidence:
            scores = problem.with_assurance(scores)
        if stop - start == self._designs:
            return self._conclude(index, problem, scores)
        if not self._question.include_grid:
            scores = table.take(scores, shortlist(scores, problem.criteria))
        return {"scenario": index, "scores": table.to_json(scores)}

    def _conclude(self, index: int, problem: Problem, scores: table.Table | None) -> Json:
        question, grid = self._question, None
        if scores is not None and question.include_grid:
            grid = points(problem, at_confidence(scores, problem.confidence))
        outcome = analytic_outcome(problem, scores, self._designs)
        first = outcome.first["design"][0].tolist()
        decides = question.method == "simulation" or (
            question.may_choose_simulation and needs_simulation(problem, first)
        )
        start = None
        if decides or question.verify:
            start = start_of(problem, first, outcome.winners if decides else None)
        answer = scenario_of(question, index, problem, outcome, grid).model_dump()
        return {"scenario": index, "answer": answer, "start": start, "decides": decides}

    def _scenario(self, index: int, findings: list[Json]) -> Scenario:
        question, concluded = self._question, _conclusion(findings)
        scenario = Scenario.model_validate(concluded["answer"])
        if not concluded["start"]:
            return scenario
        walk = self._walk(index, concluded["start"], findings)
        if concluded["decides"]:
            outcome = simulated_outcome(walk, scenario.evaluated)
            scenario = scenario_of(question, index, walk.evidence.problem, outcome, scenario.grid)
        return verified(scenario, walk.evidence) if question.verify else scenario

    def _walk(self, index: int, start: Json, findings: Sequence[Json] = ()) -> Walk:
        """A walk is kept only so that it need not sum up the same batches in every round."""
        if index not in self._walks:
            question = self._question
            self._walks[index] = Walk(
                self._problem(index), start, question.seed, question.precision
            )
        if findings:
            done = [(_order(each), each["batches"]) for each in findings if "order" in each]
            self._walks[index].evidence.learn(done)
        return self._walks[index]

    def _problem(self, index: int) -> Problem:
        return self._question.problem(self._question.scenarios.situation(index))


def _spans(numbers: range, width: int) -> list[list[int]]:
    return [[start, min(start + width, numbers.stop)] for start in numbers[::width]]


def _order(holder: Json) -> Order:
    design, is_stressed, kind, span = holder["order"]
    return Order(tuple(design), is_stressed, kind, range(*span))


def _conclusion(findings: list[Json]) -> Json:
    return next((finding for finding in findings if "answer" in finding), None)


def _by_scenario(outputs: Sequence[Json]) -> dict[int, list[Json]]:
    findings = defaultdict(list)
    for finding in chain.from_iterable(outputs):
        findings[finding["scenario"]].append(finding)
    return findings
