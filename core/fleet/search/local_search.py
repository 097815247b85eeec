"""A search by simulation: from the analytic winner to better neighbours, until there are none.

Every design gets a few batches. Those of the best design so far, and of any that might still beat
it, are doubled until the question is settled, is within `precision`, or has had its share of work.
This is a local search with sequential selection (Hong and Nelson, 2006).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from ...kernels import Integers
from ...plans import Json
from ..simulation import RunLength, run_length
from ..uncertainty.factors import Factors, scaled
from .constraints import Share, Target
from .evidence import Evidence, Key, Order
from .exploration import CONFIDENCE_LEVELS, least_running
from .neighbours import long_steps, steps, trades
from .problem import Problem
from .stress import Stress, stress_for
from .table import Mask, Table
from .trials import AT_BEST, AT_WORST, ESTIMATE, SURE, Batches, Kind, kind_for

MOST_EVENTS, MOST_DESIGNS = 1_000_000_000, 400
"""Of one scenario."""

_EVENTS_PER_QUESTION, _EVENTS_FOR_ASSURANCE = 20_000_000, 4_000_000
_ASSURANCE_PRECISION = 0.01
_USUAL_TRIALS = 15
"""A search of crew and stock took as long as the first batches of this many designs."""


def start_of(problem: Problem, first: Sequence[int], winners: Mapping[float, Table] | None) -> Json:
    """Return where a `LocalSearch` starts: the analytic winner, and that at each other confidence.

    A level that has no analytic winner starts from the last that has. With no `winners`, only the
    confidence asked for is sought.
    """
    fleet, stress, others = problem.space.fleet_of(first), None, []
    length = run_length(fleet)
    if problem.is_uncertain:
        stress = stress_for(problem, first)
        length = max(length, run_length(scaled(fleet, stress.factors)))
    if stress and winners is not None:
        design = list(first)
        for level in (0.0, *CONFIDENCE_LEVELS):
            design = winners[level]["design"][0].tolist() if level in winners else design
            others.append([level, design])
    return {"first": list(first), "others": others, "stress": stress, "length": length}


class LocalSearch:
    """One scenario's search by simulation. What it does next follows from its `evidence` alone."""

    def __init__(self, problem: Problem, start: Json, seed: int, precision: float) -> None:
        self._problem, self._precision = problem, precision
        self.levels: dict[float, Key] = {level: tuple(each) for level, each in start["others"]}
        """Where the search for each other confidence starts."""
        self._first: Key = tuple(start["first"])
        stress = start["stress"] and Stress(Factors(*start["stress"][0]), *start["stress"][1:])
        batches = Batches(problem, RunLength(*start["length"]), seed)
        self.evidence = Evidence(problem, batches, stress)
        # Towards a target that is out of reach, the designs would otherwise grow without end.
        farthest = np.max([self._first, *self.levels.values()], axis=0)
        self._most = np.minimum(problem.space.most, 10 * farthest + 50)

    def next_orders(self) -> list[Order]:
        """Return the next round, which is empty once the search is over."""
        return list(dict.fromkeys(self._wanted())) if self._has_work_left else []

    @property
    def usual_events(self) -> int:
        """About what such a search takes in all."""
        batches = self.evidence.batches
        first = sum(batches.events_in(kind, batches.after(kind, 0)) for kind in batches.events)
        return first * _USUAL_TRIALS * (1 + 3 * self._problem.is_uncertain)

    @property
    def is_complete(self) -> bool:
        """Whether a search that is over ended because nothing better was near."""
        best = np.array(self.evidence.best(self._problem.confidence))
        is_at_limit = ((best == self._most) & (best < self._problem.space.most)).any()
        return self._has_work_left and not is_at_limit

    @property
    def _has_work_left(self) -> bool:
        return self.evidence.events <= MOST_EVENTS and len(self.evidence.designs) <= MOST_DESIGNS

    def _wanted(self) -> Iterator[Order]:
        asked = self._problem.confidence
        yield from list(self._first_batches(asked, self._first)) or self._more_batches(asked)
        for level, start in self.levels.items():
            if level != asked:
                yield from self._first_batches(level, start)

    def _first_batches(self, confidence: float, start: Key) -> Iterator[Order]:
        designs = self._around_the_best(confidence) if self.evidence.done(start, False) else []
        is_asked = confidence == self._problem.confidence
        for design in (start, *designs):
            for is_stressed in _rates_for(confidence):
                is_wanted = is_asked or design == start or not is_stressed or self._may_meet(design)
                if is_wanted and not self.evidence.done(design, is_stressed):
                    yield from self._doubled(design, is_stressed, self.evidence.batches.events)

    def _may_meet(self, design: Key) -> bool:
        """Tell whether a design was simulated at the stated rates, and did not surely miss."""
        evidence = self.evidence
        return design in evidence.designs and not evidence.scores(design, 0)["violation"][AT_BEST]

    def _around_the_best(self, confidence: float) -> list[Key]:
        """List the best design, and those of its neighbours that no bound rules out.

        The single steps from the answer itself are always listed, to give it a frontier.
        """
        evidence, space = self.evidence, self._problem.space
        best = evidence.best(confidence)
        design, varied = np.array(best), np.flatnonzero(space.least < self._most).tolist()
        near = [design, *steps(design, varied)]
        farther = [
            *trades(design, varied, self._problem.bounds.slopes),
            *long_steps(design, varied, np.array(evidence.designs)),
        ]
        designs = np.clip(near + farther, space.least, self._most)
        is_kept = self._could_beat(designs, evidence.scores(best, confidence))
        if history := self._problem.history:
            is_kept &= [history.assurance(each) >= confidence for each in designs.tolist()]
        is_kept[: len(near) if confidence == self._problem.confidence else 1] = True
        return list(map(tuple, designs[is_kept][:MOST_DESIGNS].tolist()))

    def _could_beat(self, designs: Integers, best: Table) -> Mask:
        problem, bounds = self._problem, self._problem.bounds
        could = np.ones(len(designs), np.bool_)
        if best["violation"][ESTIMATE]:
            return could
        running, none = least_running(problem), np.zeros(len(designs))
        by_cost = problem.objective == "min_cost"
        limit = best["cost"][AT_WORST] if by_cost else problem.constraints.max_cost
        if limit is not None:
            fixed = bounds.fixed_cost(designs, designs)
            could &= bounds.least_cost(fixed, none, none, running) <= limit
        if not problem.works_overtime:
            could &= bounds.most_running(designs) >= running
        return could

    def _more_batches(self, confidence: float) -> Iterator[Order]:
        evidence, goal = self.evidence, self._problem.criteria.goal
        best = evidence.best(confidence)
        yield from self._to_settle(best, confidence)
        yield from self._to_report(best)
        own = evidence.scores(best, confidence)
        for rival in evidence.designs:
            if rival == best or evidence.scores(rival, confidence)["violation"][AT_BEST]:
                continue
            least, most = (
                (np.inf,) * 2 if own["violation"][ESTIMATE] else evidence.lead(rival, best)
            )
            if most > self._precision * abs(own[goal][ESTIMATE]):
                yield from self._to_settle(rival, confidence)
                for design in (rival, best) if least <= 0 else ():
                    yield from self._doubled(design, False, [kind_for(goal)])

    def _to_settle(self, design: Key, confidence: float) -> Iterator[Order]:
        """Order batches for each target that a design may or may not meet."""
        _, at_best, at_worst = self.evidence.scores(design, confidence)["violation"]
        for is_stressed in _rates_for(confidence) if at_worst and not at_best else ():
            scores = self.evidence.trial(design, is_stressed).scores
            targets = self._problem.rate_targets if is_stressed else self._problem.targets
            kinds = [kind_for(each.measure) for each in targets if self._is_open(each, scores)]
            yield from self._doubled(design, is_stressed, kinds)

    def _is_open(self, target: Target, scores: Table) -> bool:
        """Tell whether a target is neither surely met nor surely missed, nor within `precision`."""
        _, at_best, at_worst = target.violation(scores)
        column = scores[target.complement if isinstance(target, Share) else target.measure]
        is_precise = np.ptp(column) <= 2 * SURE * self._precision * abs(column[ESTIMATE])
        return bool(at_worst and not at_best and not is_precise)

    def _to_report(self, design: Key) -> Iterator[Order]:
        """Order batches until a design's measures, and its assurance, are good enough to give."""
        evidence = self.evidence
        value, half_width = evidence.trial(design).summary.estimate("mean_failed")
        if not half_width <= self._precision * value:
            yield from self._doubled(design, False, ["long_run"])
        if self._problem.is_uncertain and not evidence.done(design, True):
            yield from self._doubled(design, True, evidence.batches.events)
        elif np.ptp(evidence.scores(design, 0)["assurance"]) > 2 * SURE * _ASSURANCE_PRECISION:
            kinds = [kind_for(target.measure) for target in self._problem.rate_targets]
            for is_stressed in (False, True):
                yield from self._doubled(design, is_stressed, kinds, _EVENTS_FOR_ASSURANCE)

    def _doubled(
        self, design: Key, is_stressed: bool, kinds: Iterable[Kind], limit: int | None = None
    ) -> Iterator[Order]:
        batches, most = self.evidence.batches, limit or _EVENTS_PER_QUESTION
        for kind in kinds:
            done = self.evidence.done(design, is_stressed, kind)
            if kind in batches.events and 2 * batches.events_in(kind, range(done)) <= most:
                yield Order(design, is_stressed, kind, batches.after(kind, done))


def _rates_for(confidence: float) -> tuple[bool, ...]:
    """Return the values of `is_stressed` at which a design must be simulated."""
    return (False, True) if confidence else (False,)
