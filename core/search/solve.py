"""A search as steps: first every design is scored, then the close ones may be simulated."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from ..model.rules import Design
from ..plans import Json, Step
from ..simulation import SimulationPlan
from . import verification
from .evaluation import evaluate, seconds_per_design
from .notices import summary
from .optimization import Optimization
from .ranking import (
    MOST_CONTENDERS,
    SCORE,
    Scores,
    contenders,
    score,
    shortlist,
)
from .results import OptimizeResult, Scenario
from .scenario import conclude
from .space import Space
from .sweep import Situation

_STEP_SECONDS = 0.4
_SCENARIO_SECONDS = 0.003
_MOST_DESIGNS_PER_STEP = 50_000
_SECONDS_PER_SIMULATION = 2
_SIZE_OF_SIMULATION = 10_000
"""How many designs a whole simulation counts as, in a job's progress."""


class OptimizationPlan:
    """A `Plan` for an `Optimization`. A step's output is a list of findings, each one of:

    - `{scenario, answer, contenders}`, if the step held all of that scenario's designs;
    - `{scenario, scores}`, the shortlist of a part of them;
    - `{scenario, design, simulated}`, the output of one step of one design's simulation.
    """

    def __init__(self, question: Optimization) -> None:
        self._question = question
        self._designs, self._scenarios = question.search.size, question.scenario_count
        units = question.most_units
        self._design_seconds = max(
            seconds_per_design(situation, question.method_for(situation.fleet), units)
            for situation in question.extremes
        )
        self._simulations = self._scenarios * min(MOST_CONTENDERS, self._designs) * question.verify

    @property
    def total(self) -> int:
        """The designs to score, and an allowance for each simulation."""
        return self._scenarios * self._designs + self._simulations * _SIZE_OF_SIMULATION

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        return self._scenarios * self._scenario_seconds + (
            self._simulations * _SECONDS_PER_SIMULATION
        )

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        if not outputs:
            return self._scoring_steps()
        steps = []
        for index, findings in enumerate(_by_scenario(outputs) if self._question.verify else ()):
            for design, simulation, done in self._trials(index, findings):
                steps += [
                    Step(
                        {"scenario": index, "design": design, "simulate": step.instruction},
                        step.size * _SIZE_OF_SIMULATION // simulation.total,
                    )
                    for step in simulation.next_steps(done)
                ]
        return steps

    def run(self, instruction: Json) -> Json:
        """Do one step."""
        if "simulate" in instruction:
            index, design = instruction["scenario"], Design(*instruction["design"])
            simulation = verification.simulation_of(self._situation(index), design)
            simulated = simulation.run(instruction["simulate"])
            return [{"scenario": index, "design": list(design), "simulated": simulated}]
        indices = range(*instruction["scenarios"])
        return [self._score(index, *instruction["designs"]) for index in indices]

    def result(self, outputs: Sequence[Json]) -> OptimizeResult:
        """Assemble the answer."""
        scenarios = [self._scenario(*each) for each in enumerate(_by_scenario(outputs))]
        time_unit = self._question.fleet.time_unit
        return OptimizeResult(time_unit=time_unit, warnings=summary(scenarios), scenarios=scenarios)

    @property
    def _scenario_seconds(self) -> float:
        listing = 1e-5 * self._question.include_grid
        return _SCENARIO_SECONDS + self._designs * (self._design_seconds + listing)

    def _scoring_steps(self) -> list[Step]:
        """Cut a large scenario into even parts, and put small ones together."""
        parts = max(self._scenario_seconds / _STEP_SECONDS, self._designs / _MOST_DESIGNS_PER_STEP)
        designs, scenarios = math.ceil(self._designs / math.ceil(parts)), max(int(1 / parts), 1)
        return [
            Step({"scenarios": which, "designs": part}, len(range(*which)) * len(range(*part)))
            for which in _spans(self._scenarios, scenarios)
            for part in _spans(self._designs, designs)
        ]

    def _score(self, index: int, start: int, stop: int) -> Json:
        question, situation = self._question, self._situation(index)
        designs = Space(question.search, situation.fleet).designs(start, stop)
        values = evaluate(situation, question.method_for(situation.fleet), designs)
        scores = score(designs, values, situation.constraints)
        if stop - start < self._designs:
            kept = scores if question.include_grid else shortlist(scores, question.objective)
            return {"scenario": index, "scores": kept.tolist()}
        answer = conclude(question, index, situation, scores).model_dump()
        close = contenders(scores, question.objective) if question.verify else []
        return {"scenario": index, "answer": answer, "contenders": close}

    def _scenario(self, index: int, findings: list[Json]) -> Scenario:
        question = self._question
        if "answer" in findings[0]:
            scenario = Scenario.model_validate(findings[0]["answer"])
        else:
            scenario = conclude(question, index, self._situation(index), _scores(findings))
        if not question.verify:
            return scenario
        results = [
            (design, plan.result(done)) for design, plan, done in self._trials(index, findings)
        ]
        return verification.verified(scenario, self._situation(index), question.objective, results)

    def _trials(
        self, index: int, findings: list[Json]
    ) -> list[tuple[Design, SimulationPlan, list[Json]]]:
        """Return each contender with its simulation, and that simulation's outputs so far."""
        if "answer" in findings[0]:
            designs = [Design(*design) for design in findings[0]["contenders"]]
        else:
            designs = contenders(_scores(findings), self._question.objective)
        done = defaultdict(list)
        for finding in findings:
            if "simulated" in finding:
                done[Design(*finding["design"])].append(finding["simulated"])
        situation = self._situation(index)
        return [(each, verification.simulation_of(situation, each), done[each]) for each in designs]

    def _situation(self, index: int) -> Situation:
        return self._question.scenarios.situation(index)


def _spans(count: int, width: int) -> list[list[int]]:
    return [[start, min(start + width, count)] for start in range(0, count, width)]


def _by_scenario(outputs: Sequence[Json]) -> list[list[Json]]:
    findings = defaultdict(list)
    for finding in chain.from_iterable(outputs):
        findings[finding["scenario"]].append(finding)
    return list(findings.values())


def _scores(findings: list[Json]) -> Scores:
    return np.array([tuple(row) for each in findings for row in each.get("scores", ())], SCORE)
