"""One scenario's search: its designs, and how each is judged by an analytic method."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from ... import machine_time
from ...kernels import Floats, Integers
from ..model.costs import breakdown
from ..model.no_effect import can_renege
from ..replay import Outlook
from ..steady import Accuracy, accuracy_of
from ..uncertainty.factors import Factors, has_sample_size, scaled, shapes_of
from .bounds import Bounds, is_birth_and_death
from .constraints import Share, targets_of, violation
from .evaluation import Evaluator
from .history import HistoryJudge
from .inputs import AnalyticMethod, Method, Objective, Search
from .memo import SearchMemo
from .ranking import Criteria
from .space import COLD, THRESHOLD, WARM, Space
from .sweep import Situation
from .table import Table, join

if TYPE_CHECKING:
    from ..uncertainty.assurance import Assurance

_SOLUTIONS_PER_ASSURANCE = 18
_DESIGNS_AT_ONCE = 4_000
"""So many designs' means take about 1 MB, and stay in the processor's cache."""

_ALWAYS_SCORED = ("cost", "availability", "unavailability", "operating_share", "missing_share")


class Problem:
    """The designs of a search in one situation, with their measures, cost and assurance."""

    def __init__(
        self,
        situation: Situation,
        search: Search,
        objective: Objective,
        method: Method | None,
        outlook: Outlook | None = None,
        memo: SearchMemo | None = None,
    ) -> None:
        """With no `method`, or with simulation, the analytic method is the best that applies.

        With the `outlook` of a history, designs must answer to that too.
        """
        self.fleet, self.costs = situation.fleet, situation.costs
        self.constraints, self.objective = situation.constraints, objective
        self.memo = memo or SearchMemo()
        self.is_only_start = False
        """Whether the analytic answer only starts a simulation, and so may be rough."""
        self.space = Space(search, self.fleet)
        self.targets = targets_of(self.constraints)
        self.rate_targets = [target for target in self.targets if target.measure != "cost"]
        """Those that must hold at the true rates too."""
        self.has_repair = self.space.has_repairmen or can_renege(self.fleet)
        repair = self.fleet.repair
        self.works_overtime = bool(repair.shifts) and repair.at_shift_end == "finish"
        """Whether repairs go on past the end of a shift, which only simulation follows."""
        asked = self.constraints.confidence
        self.history = HistoryJudge(outlook, self.space, self.targets, asked) if outlook else None
        self.is_uncertain = has_sample_size(self.fleet) or self.history is not None
        self.confidence = (asked or 0.0) * self.is_uncertain

        by_chain = self.fleet.is_exponential or self.fleet.has_week or not self.has_repair
        self.method: AnalyticMethod = "exact" if by_chain else "refined"
        if method and method != "simulation":
            self.method = method
        self.evaluator = Evaluator(self.space, self.method, self.constraints, self.memo)

    @cached_property
    def criteria(self) -> Criteria:
        """What ranks the designs."""
        shares = {target.measure for target in self.targets if isinstance(target, Share)}
        outage = risk = "unavailability"
        if self.constraints.mission and not self.has_repair:
            outage = risk = "unreliability"
        elif shares == {"operating_share"}:
            risk = "missing_share"
        if self.objective == "max_availability":
            return Criteria(outage, "cost", risk)
        # More of what is free is always a little safer. The target says how safe is enough.
        is_free = (self.bounds.slopes == 0) & (self.space.least < self.space.most)
        is_free[THRESHOLD] = False
        takes_fewest = self.rate_targets and self.is_priced and is_free.any()
        return Criteria("cost", "hours_on_duty" if takes_fewest else outage, risk)

    @property
    def is_priced(self) -> bool:
        """Whether anything costs money."""
        return any(np.any(price) for _, price in self.costs)

    @cached_property
    def bounds(self) -> Bounds:
        """What is known of designs before they are solved."""
        return Bounds(self.space, self.costs, flows_balance=self.method == "exact")

    @cached_property
    def monotone_measures(self) -> set[str]:
        """The measures that provably gain from one more cold spare or repairman."""
        if self.method != "exact" or not is_birth_and_death(self.fleet):
            return set()
        measures = {"availability", "operating_share", "reliability", "mttf"}
        return measures if self.fleet.has_week else measures | {"fill_rate"}

    def scores(self, designs: Integers) -> Table:
        """Judge designs at the stated rates. The table has what ranks them and the targets need."""
        if len(designs) > _DESIGNS_AT_ONCE:
            starts = range(0, len(designs), _DESIGNS_AT_ONCE)
            return join([self.scores(designs[i : i + _DESIGNS_AT_ONCE]) for i in starts])
        values, extra_busy = self.evaluator.values(designs, self.costs)
        amounts = breakdown(self.costs, self.fleet.time_unit, values, extra_busy)
        values["cost"] = sum(amounts.values(), np.zeros(len(designs)))
        kept = [*_ALWAYS_SCORED, *self.evaluator.judged]
        return {name: np.ascontiguousarray(values[name]) for name in kept} | {
            "design": designs,
            "hours_on_duty": self.space.hours_on_duty(designs),
            "violation": violation(self.targets, values),
        }

    def assurance(self, design: Sequence[int]) -> float:
        """Find the chance that a design meets its targets: the lesser of model's and history's."""
        chance = self.model_assurance(design, is_rough=self.is_only_start).probability
        return min(chance, self.history.assurance(design)) if self.history else chance

    def model_assurance(self, design: Sequence[int], *, is_rough: bool = False) -> "Assurance":
        """Find the chance that a design meets its targets at the true rates."""
        from ..uncertainty.assurance import Assurance, assurance_of  # Here, since it needs SciPy.

        key, units = tuple(design), self.fleet.machines + design[WARM] + design[COLD]
        seconds = float(self.assurance_seconds(units)) / _SOLUTIONS_PER_ASSURANCE

        def margin(factors: Factors) -> float:
            find = partial(self._margin, design, factors)
            return float(self.memo.once("margin", (key, *factors), find, seconds))

        def find() -> Assurance:
            # More failures can shorten the mean wait, by calling in help or a faster pace.
            is_steady = is_birth_and_death(self.fleet) and not self.fleet.repair.short_rate
            is_monotone = is_steady or self.constraints.max_mean_wait is None
            found = assurance_of(
                margin, shapes_of(self.fleet), is_monotone=is_monotone, is_rough=is_rough
            )
            self.memo.forget("margin")
            return found

        return Assurance(*self.memo.once("assurance", (key, is_rough), find))

    def assurance_seconds(self, units: int | Integers) -> Floats:
        """Estimate the work of finding the assurance of a design with so many units."""
        one = self.evaluator.seconds(units) / (1 + self.fleet.has_week)  # See `_margin_accuracy`.
        return _SOLUTIONS_PER_ASSURANCE * (one + machine_time.OTHER_RATES)

    def with_assurance(self, scores: Table) -> Table:
        """Add `assurance`, for the designs that meet their targets at the stated rates."""
        assurance = scores.get("assurance", np.full(len(scores["cost"]), np.nan)).copy()
        for row in np.flatnonzero((scores["violation"] == 0) & np.isnan(assurance)):
            assurance[row] = self.assurance(scores["design"][row].tolist())
        return scores | {"assurance": assurance}

    def _margin(self, design: Sequence[int], factors: Factors) -> float:
        if not self.rate_targets:
            return 1.0
        fleet = scaled(self.fleet, factors)
        values = self.evaluator.judged_values(fleet, design, self._margin_accuracy)
        return min(target.margin(values) for target in self.rate_targets)

    @cached_property
    def _margin_accuracy(self) -> Accuracy:
        """A margin matters only to a small part of what the rates may be off."""
        return self.accuracy_near_targets(min(0.05 / min(shapes_of(self.fleet)) ** 0.5, 0.01))

    def accuracy_near_targets(self, tolerance: float) -> Accuracy:
        """Return how closely to solve a week whose measures matter only near the targets."""
        least = min(
            min(target.room, target.target) if isinstance(target, Share) else 0.0
            for target in self.rate_targets
        )
        return accuracy_of(tolerance, least / 1_000)


def at_confidence(scores: Table, confidence: float) -> Table:
    """Count too little `assurance` as a violation. An unknown one counts as none at all."""
    if not confidence:
        return scores
    lacking: Floats = np.maximum(confidence - np.nan_to_num(scores["assurance"]), 0)
    return scores | {"violation": scores["violation"] + lacking / (1 - confidence)}
