"""All that has been simulated of a scenario's designs, and what it shows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ...plans import Json
from ..model.fleet import Fleet
from ..uncertainty.factors import scaled
from .problem import Problem, at_confidence
from .ranking import winner
from .stress import Stress
from .table import Table, join, take
from .trials import AT_BEST, AT_WORST, ESTIMATE, SURE, Batches, Kind, Trial

Key: TypeAlias = tuple[int, ...]
"""A design."""


class Order(NamedTuple):
    """Batches to simulate, at the stated rates or at those of the `Stress`."""

    design: Key
    is_stressed: bool
    kind: Kind
    numbers: range


class Evidence:
    """The batches so far. It remembers its sums, so that a round adds up only what is new."""

    def __init__(self, problem: Problem, batches: Batches, stress: Stress | None) -> None:
        self.problem, self.batches, self._stress = problem, batches, stress
        self._outputs: dict[tuple[Key, bool], dict[Kind, list[Json]]] = {}
        self._analytic: dict[tuple[Key, bool], dict[str, float]] = defaultdict(dict)
        self._trials: dict[tuple[Key, bool, int], Trial] = {}
        self._scores: dict[Key, Table] = {}

    def run(self, order: Order) -> Json:
        """Simulate. With a design's first batches come its analytic measures, for `Trial`."""
        fleet = self._fleet(order.design, order.is_stressed)
        found = {"batches": self.batches.run(fleet, order.kind, order.numbers), "analytic": {}}
        if order.kind == "long_run" and order.numbers.start == 0:
            found["analytic"] = self.problem.evaluator.main_values(fleet, order.design)
        return found

    def learn(self, done: Sequence[tuple[Order, Json]]) -> None:
        """Take in what each order so far has found, in the order in which they were given."""
        outputs: dict[tuple[Key, bool], dict[Kind, list[Json]]] = defaultdict(dict)
        for (design, is_stressed, kind, _), found in done:
            outputs[design, is_stressed].setdefault(kind, []).extend(found["batches"])
            self._analytic[design, is_stressed] |= found["analytic"]
        self._outputs = dict(outputs)
        self._scores = {key: self._judged(key) for key, is_stressed in outputs if not is_stressed}

    @property
    def designs(self) -> list[Key]:
        """Those simulated, in order."""
        return list(self._scores)

    @property
    def events(self) -> int:
        """The work so far."""
        counts = (each for outputs in self._outputs.values() for each in outputs.items())
        return sum(self.batches.events_in(kind, range(len(done))) for kind, done in counts)

    def done(self, design: Key, is_stressed: bool, kind: Kind = "long_run") -> int:
        """Count a design's batches of one kind."""
        return len(self._outputs.get((design, is_stressed), {}).get(kind, ()))

    def trial(self, design: Key, is_stressed: bool = False) -> Trial:
        """Return what the batches show of a design at one set of rates."""
        outputs = self._outputs[design, is_stressed]
        if (key := (design, is_stressed, sum(map(len, outputs.values())))) not in self._trials:
            fleet, analytic = self._fleet(design, is_stressed), self._analytic[design, is_stressed]
            self._trials[key] = Trial(self.problem, fleet, analytic, outputs)
        return self._trials[key]

    def scores(self, design: Key, confidence: float) -> Table:
        """Return a design's three rows: the estimates, and the best and the worst that may be."""
        return at_confidence(self._scores[design], confidence)

    def estimates(self, confidence: float) -> Table:
        """Return a row for each of `designs`."""
        rows = [take(scores, [ESTIMATE]) for scores in self._scores.values()]
        return at_confidence(join(rows), confidence)

    def best(self, confidence: float) -> Key:
        """Return the best design by the estimates, or the nearest miss."""
        return self.designs[winner(self.estimates(confidence), self.problem.criteria)]

    def lead(self, design: Key, over: Key) -> tuple[float, float]:
        """Return the least and the most by which one design may be better in the goal."""
        goal, ours, theirs = self.problem.criteria.goal, self.trial(design), self.trial(over)
        is_seen = "availability" not in ours.unmeasured | theirs.unmeasured
        if goal == "cost" or (goal == "unavailability" and is_seen):
            value, half_width = theirs.summary.minus(ours.summary, goal)
            return value - SURE * half_width, value + SURE * half_width
        own, other = ours.scores[goal], theirs.scores[goal]
        return other[AT_BEST] - own[AT_WORST], other[AT_WORST] - own[AT_BEST]

    def _fleet(self, design: Key, is_stressed: bool) -> Fleet:
        fleet = self.problem.space.fleet_of(design)
        return scaled(fleet, self._stress.factors) if self._stress and is_stressed else fleet

    def _judged(self, design: Key) -> Table:
        scores, assurance = self.trial(design).scores, np.full(3, np.nan)
        if self._stress and self.done(design, True):
            stressed = self.trial(design, True).scores
            assurance = self._stress.assurance(self.problem, scores, stressed)
            if history := self.problem.history:
                assurance = np.minimum(assurance, history.assurance(design))
        designs = np.array([design] * 3)
        hours = self.problem.space.hours_on_duty(designs)
        return scores | {"design": designs, "hours_on_duty": hours, "assurance": assurance}
