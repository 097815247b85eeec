"""A search by simulation: from the analytic winner to better neighbours, until there are none.

Every design gets a few batches. Those of the best design so far, and of any that might still beat
it, are doubled until the question is settled, is within `precision`, or has had its share of work.
This is a local search with sequential selection (Hong and Nelson, 2006).
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..kernels import Integers
from ..model.fleet import Fleet
from ..plans import Json
from ..simulation import RunLength, run_length
from ..uncertainty.factors import Factors, scaled
from .constraints import Target
from .exploration import CONFIDENCE_LEVELS, least_running
from .neighbours import steps, strides, trades
from .problem import Problem, at_confidence
from .ranking import winner
from .stress import Stress, stress_for
from .table import Table, join, take
from .trials import AT_BEST, AT_WORST, ESTIMATE, KIND_OF, SURE, Batches, Kind, Trial

Key: TypeAlias = tuple[int, ...]

MOST_EVENTS = 1_000_000_000
MOST_DESIGNS = 400
"""Of one scenario."""

_EVENTS_PER_QUESTION, _EVENTS_FOR_ASSURANCE = 20_000_000, 4_000_000
_ASSURANCE_PRECISION = 0.01


class Order(NamedTuple):
    """Batches to simulate."""

    design: Key
    is_stressed: bool
    kind: Kind
    numbers: range


def start_of(problem: Problem, first: Sequence[int], winners: Mapping[float, Table] | None) -> Json:
    """Return what a `Walk` starts from: the analytic winner, and that at each other confidence.

    A level that has no analytic winner starts from the last that has. With no `winners`, only the
    confidence asked for is sought.
    """
    fleet = problem.space.fleet_of(first)
    stress = stress_for(problem, first) if problem.is_uncertain else None
    lengths = [
        run_length(scaled(fleet, at)) for at in {Factors(), stress.factors if stress else Factors()}
    ]
    others, design = [], list(first)
    for level in (0.0, *CONFIDENCE_LEVELS) if stress and winners is not None else ():
        design = winners[level]["design"][0].tolist() if winners and level in winners else design
        others.append([level, design])
    return {"first": list(first), "others": others, "stress": stress, "length": max(lengths)}


class Walk:
    """One scenario's search by simulation. What it does next follows from the batches alone."""

    def __init__(self, problem: Problem, start: Json, seed: int, precision: float) -> None:
        self.problem, self._precision = problem, precision
        self.first: Key = tuple(start["first"])
        self.levels: dict[float, Key] = {level: tuple(each) for level, each in start["others"]}
        stress = start["stress"]
        self._stress = stress and Stress(Factors(*stress[0]), *stress[1:])
        self.batches = Batches(problem, RunLength(*start["length"]), seed)
        farthest = np.max([self.first, *self.levels.values()], axis=0)
        self._most = np.minimum(problem.space.most, 4 * farthest + 20)
        self._outputs: dict[tuple[Key, bool], dict[Kind, list[Json]]] = {}
        self._trials: dict[tuple[Key, bool, int], Trial] = {}
        self._scores: dict[Key, Table] = {}

    def learn(self, done: Sequence[tuple[Order, list[Json]]]) -> None:
        """Take in every batch so far, in the order in which they were asked for."""
        outputs: dict[tuple[Key, bool], dict[Kind, list[Json]]] = defaultdict(dict)
        for order, batches in done:
            outputs[order.design, order.is_stressed].setdefault(order.kind, []).extend(batches)
        self._outputs = dict(outputs)
        self._scores = {key: self._judged(key) for key, is_stressed in outputs if not is_stressed}

    def run(self, order: Order) -> list[Json]:
        """Simulate."""
        return self.batches.run(self._fleet(order.design, order.is_stressed), *order[2:])

    def next_orders(self) -> list[Order]:
        """Return the next round, which is empty once the walk is over."""
        return [] if self.is_cut_short else list(dict.fromkeys(self._wanted()))

    @property
    def is_cut_short(self) -> bool:
        """Whether the walk has had all the work that it may have."""
        events = sum(
            self._events(*key, kind) for key, each in self._outputs.items() for kind in each
        )
        return events > MOST_EVENTS or len(self._scores) > MOST_DESIGNS

    @property
    def designs(self) -> list[Key]:
        """Those simulated, in order."""
        return list(self._scores)

    def scores(self, design: Key, confidence: float) -> Table:
        """Return a design's three rows: the estimates, and the best and the worst that may be."""
        return at_confidence(self._scores[design], confidence)

    def estimates(self, confidence: float) -> Table:
        """Return a row for each of `designs`."""
        return at_confidence(
            join([take(each, [ESTIMATE]) for each in self._scores.values()]), confidence
        )

    def best(self, confidence: float) -> Key:
        """Return the best design by the estimates, or the nearest miss."""
        return self.designs[winner(self.estimates(confidence), self.problem.criteria)]

    def trial(self, design: Key, is_stressed: bool = False) -> Trial:
        """Return what the batches show of a design."""
        outputs = self._outputs[design, is_stressed]
        if (key := (design, is_stressed, sum(map(len, outputs.values())))) not in self._trials:
            fleet = self._fleet(design, is_stressed)
            analytic = self.problem.evaluator.judged_values(fleet, design, in_full=True)
            self._trials[key] = Trial(self.problem, fleet, analytic, outputs)
        return self._trials[key]

    def lead(self, design: Key, over: Key) -> tuple[float, float]:
        """Return the least and the most by which one design may be better in the goal."""
        goal = self.problem.criteria.goal
        own, other = self._scores[design][goal], self._scores[over][goal]
        if goal == "unreliability" or any(
            goal != "cost" and "availability" in self.trial(each).unmeasured
            for each in (design, over)
        ):
            return other[AT_BEST] - own[AT_WORST], other[AT_WORST] - own[AT_BEST]
        value, half_width = self.trial(over).summary.minus(self.trial(design).summary, goal)
        return value - SURE * half_width, value + SURE * half_width

    def _wanted(self) -> Iterator[Order]:
        asked = self.problem.confidence
        if new := list(self._first_batches(asked, self.first, is_asked=True)):
            yield from new
        else:
            yield from self._more_batches(asked)
        for level, start in self.levels.items():
            if level != asked:
                yield from self._first_batches(level, start, is_asked=False)

    def _first_batches(self, confidence: float, start: Key, *, is_asked: bool) -> Iterator[Order]:
        designs = [start]
        if start in self._scores:
            best = self.best(confidence)
            designs += [best, *self._neighbours(best, confidence, is_asked)]
        for design in designs:
            for is_stressed in {False, confidence > 0}:
                if (design, is_stressed) not in self._outputs:
                    yield from self._doubled(design, is_stressed, list(self.batches.events))

    def _neighbours(self, best: Key, confidence: float, is_asked: bool) -> list[Key]:
        """List the neighbours that no bound rules out. The answer's own steps show the frontier."""
        problem, space, design = self.problem, self.problem.space, np.array(best)
        varied = np.flatnonzero(space.least < self._most).tolist()
        near = list(steps(design, varied))
        farther = [
            *trades(design, varied, problem.bounds.slopes),
            *strides(design, varied, np.array(self.designs)),
        ]
        designs = np.clip([design, *near, *farther], space.least, self._most)
        is_kept = self._could_beat(designs, self.scores(best, confidence))
        is_kept[: 1 + len(near)] |= is_asked
        return list(map(tuple, designs[is_kept].tolist()))

    def _could_beat(self, designs: Integers, best: Table) -> np.ndarray:
        problem, bounds = self.problem, self.problem.bounds
        if best["violation"][ESTIMATE]:
            return np.ones(len(designs), np.bool_)
        running, nothing = least_running(problem), np.zeros(len(designs))
        costs = bounds.least_cost(bounds.fixed_cost(designs, designs), nothing, nothing, running)
        limit = (
            best["cost"][AT_WORST]
            if problem.objective == "min_cost"
            else problem.constraints.max_cost
        )
        could: np.ndarray = costs <= (np.inf if limit is None else limit)
        works_overtime = problem.fleet.repair.at_shift_end == "finish"
        return could if works_overtime else could & (bounds.most_running(designs) >= running)

    def _more_batches(self, confidence: float) -> Iterator[Order]:
        best = self.best(confidence)
        own, goal = self.scores(best, confidence), self.problem.criteria.goal
        yield from self._to_settle(best, confidence)
        value, half_width = self.trial(best).summary.estimate("mean_failed")
        if not half_width <= self._precision * value:
            yield from self._doubled(best, False, ["long_run"])
        yield from self._for_assurance(best)
        for rival in self.designs:
            if rival == best or self.scores(rival, 0)["violation"][AT_BEST]:
                continue
            if confidence and self.scores(rival, confidence)["violation"][AT_BEST]:
                continue
            least, most = (np.inf, np.inf) if own["violation"][ESTIMATE] else self.lead(rival, best)
            if most > self._precision * abs(own[goal][ESTIMATE]):
                yield from self._to_settle(rival, confidence)
                for design in (rival, best) if least <= 0 else ():
                    yield from self._doubled(
                        design, False, ["mission" if goal == "unreliability" else "long_run"]
                    )

    def _to_settle(self, design: Key, confidence: float) -> Iterator[Order]:
        """Order batches for each target that a design may or may not meet."""
        violations = self.scores(design, confidence)["violation"]
        if violations[AT_BEST] or not violations[AT_WORST]:
            return
        for is_stressed in {False, confidence > 0}:
            scores = self.trial(design, is_stressed).scores
            targets = self.problem.rate_targets if is_stressed else self.problem.targets
            kinds = [KIND_OF.get(t.measure, "long_run") for t in targets if self.is_open(t, scores)]
            yield from self._doubled(design, is_stressed, kinds)

    def is_open(self, target: Target, scores: Table) -> bool:
        """Tell whether a target is neither surely met nor surely missed, nor within `precision`."""
        _, at_best, at_worst = target.violation(scores)
        column = scores[getattr(target, "complement", target.measure)]
        is_precise = np.ptp(column) <= 2 * SURE * self._precision * abs(column[ESTIMATE])
        return bool(at_worst and not at_best and not is_precise)

    def _for_assurance(self, design: Key) -> Iterator[Order]:
        kinds = [KIND_OF.get(target.measure, "long_run") for target in self.problem.rate_targets]
        if self._stress and (design, True) not in self._outputs:
            yield from self._doubled(design, True, list(self.batches.events))
        elif (
            self._stress
            and np.ptp(self._scores[design]["assurance"]) > 2 * SURE * _ASSURANCE_PRECISION
        ):
            for is_stressed in (False, True):
                yield from self._doubled(design, is_stressed, kinds, _EVENTS_FOR_ASSURANCE)

    def _doubled(
        self, design: Key, is_stressed: bool, kinds: list[Kind], limit: int = _EVENTS_PER_QUESTION
    ) -> Iterator[Order]:
        for kind in kinds:
            if kind in self.batches.events and self._events(design, is_stressed, kind) <= limit / 2:
                done = len(self._outputs.get((design, is_stressed), {}).get(kind, ()))
                yield Order(design, is_stressed, kind, self.batches.after(kind, done))

    def _events(self, design: Key, is_stressed: bool, kind: Kind) -> int:
        done = self._outputs.get((design, is_stressed), {}).get(kind, ())
        return len(done) * self.batches.events[kind]

    def _fleet(self, design: Key, is_stressed: bool) -> Fleet:
        fleet = self.problem.space.fleet_of(design)
        return scaled(fleet, self._stress.factors) if is_stressed else fleet

    def _judged(self, design: Key) -> Table:
        scores, assurance = self.trial(design).scores, np.full(3, np.nan)
        if (design, True) in self._outputs:
            assurance = self._stress.assurance(
                self.problem, scores, self.trial(design, True).scores
            )
        designs = np.array([design] * 3)
        hours = self.problem.space.hours_on_duty(designs)
        return scores | {"design": designs, "hours_on_duty": hours, "assurance": assurance}
