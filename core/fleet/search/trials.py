"""Simulating one design in batches, and what the batches show of it."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from ...plans import Json
from ...records import Notice
from ..model.fleet import Fleet
from ..simulation import (
    RunLength,
    Summary,
    estimate_mttf,
    first_outages,
    long_runs,
    mission_outages,
    next_runs,
    reliability_of,
    scale_of,
)
from .constraints import violation
from .problem import Problem
from .table import Table

Kind: TypeAlias = Literal["long_run", "mttf", "mission"]

ESTIMATE, AT_BEST, AT_WORST = range(3)
"""The rows of a trial's `scores`."""

SURE = 1.5
"""A decision takes this many 95% half-widths, since it is looked at after every batch."""

_EVENTS_PER_BATCH, _FEWEST_MISSIONS, _MOST_MISSIONS = 200_000, 10, 4_000
_LONGEST_MISSION = 400_000
"""In events. A longer one could not be repeated often enough to learn anything."""

_SHARES = {
    "unavailability": "availability",
    "missing_share": "operating_share",
    "unfilled_share": "fill_rate",
}


def kind_for(measure: str) -> Kind:
    """Return the kind of batch that estimates a measure."""
    if measure in ("reliability", "unreliability"):
        return "mission"
    return "mttf" if measure == "mttf" else "long_run"


class Batches:
    """How a scenario's designs are simulated. Batch `n` has the same draws in all of them.

    Those are common random numbers (Law, Simulation Modeling and Analysis, 2015, section 11.2).
    """

    def __init__(self, problem: Problem, length: RunLength, seed: int) -> None:
        self._length, self._seed, self._mission = length, seed, problem.constraints.mission
        self.events: dict[Kind, int] = {"long_run": sum(length)}
        """What the first batch takes, of each kind that the search needs."""
        if problem.constraints.min_mttf is not None:
            self.events["mttf"] = max(_EVENTS_PER_BATCH, 4 * sum(length))
        if self._mission:
            fleet = problem.fleet
            failures = fleet.machines * fleet.failure.base_rate * self._mission.time
            if (one := fleet.units + 2 * failures + 20) <= _LONGEST_MISSION:
                self._missions = int(
                    np.clip(_EVENTS_PER_BATCH / one, _FEWEST_MISSIONS, _MOST_MISSIONS)
                )
                self.events["mission"] = int(self._missions * one)

    def after(self, kind: Kind, done: int) -> range:
        """Return the next batches to make, which double those done."""
        return next_runs(done) if kind == "long_run" else range(done, 2 * done or 1)

    def events_in(self, kind: Kind, numbers: range) -> int:
        """Count the events of some batches."""
        if kind != "long_run":
            return len(numbers) * self.events[kind]
        return sum(self._length.warm_up + self._length.measured * scale_of(n) for n in numbers)

    def run(self, fleet: Fleet, kind: Kind, numbers: range) -> list[Json]:
        """Make some batches for a canonical fleet."""
        if kind == "long_run":
            return long_runs(fleet, self._length, self._seed, numbers)
        if kind == "mttf":
            return [first_outages(fleet, self._seed, n, self.events[kind]) for n in numbers]
        assert self._mission
        time, ages = self._mission.time, self._mission.initial_ages
        return [mission_outages(fleet, time, self._seed, n, self._missions, ages) for n in numbers]


class Trial:
    """One design at one set of rates, as far as it has been simulated."""

    def __init__(
        self,
        problem: Problem,
        fleet: Fleet,
        analytic: Mapping[str, float],
        outputs: Mapping[Kind, Sequence[Json]],
    ) -> None:
        """`analytic` stands in for what happens too seldom to be measured, within what was seen."""
        self._problem, self._analytic, self._outputs = problem, analytic, outputs
        self._units = fleet.units
        self.summary = Summary(fleet, outputs["long_run"], problem.costs)
        self.unmeasured: set[str] = set()
        """The measures for which the analytic value stood in."""
        self.scores = self._scores()
        """The estimate of each measure, and its best and worst value that cannot be ruled out."""

    def fields(self) -> tuple[dict[str, Any], list[Notice]]:
        """Return the simulated fields of a `DesignDetail`, and the warnings about them."""
        measures, half_widths, notices = self.summary.measures()
        fields, cost_notices = self.summary.cost_fields()
        if "mttf" in self._outputs:
            value, half_width = (_number(each) for each in estimate_mttf(self._outputs["mttf"])[:2])
            measures = measures.model_copy(update={"mttf": value})
            half_widths = half_widths.model_copy(update={"mttf": half_width})
        if "mission" in self._outputs:
            fields["mission_reliability_half_width"] = self._reliability[1]
        fields["cost_half_width"] = _number(fields["cost_half_width"] or 0.0)
        return fields | {"measures": measures, "half_widths": half_widths}, notices + cost_notices

    @cached_property
    def _reliability(self) -> tuple[float, float]:
        return reliability_of(self._outputs["mission"])

    def _scores(self) -> Table:
        judged = self._problem.evaluator.judged
        rows = {"cost": _around(*self.summary.estimate("cost"))}
        for name, measure in _SHARES.items():
            if name in ("unavailability", "missing_share", *judged):
                rows[name] = self._share(name, measure)
        if "mean_wait" in judged:
            rows["mean_wait"] = _around(*self.summary.estimate("mean_wait"))
        if "mttf" in judged:
            rows["mttf"] = self._mttf()
        if "unreliability" in judged:
            rows["unreliability"] = self._unreliability()
        scores: Table = {name: np.array(each) for name, each in rows.items()}
        for name, measure in (_SHARES | {"unreliability": "reliability"}).items():
            if name in scores:
                scores[name] = scores[name].clip(0, 1)
                scores[measure] = 1 - scores[name]
        scores |= {n: np.full(3, self._analytic[n]) for n in judged if n.endswith("_is_nil")}
        return scores | {"violation": violation(self._problem.targets, scores)}

    def _share(self, name: str, measure: str) -> tuple[float, float, float]:
        source = "mean_shortage" if name == "missing_share" else name
        value, half_width = self.summary.estimate(source)
        if name == "missing_share":
            value, half_width = np.array([value, half_width]) / self._problem.fleet.machines
        if value < 0.5 and (self.summary.is_unseen(source) or self.summary.is_rare(source)):
            self.unmeasured.add(measure)
            # A few more bad spells would not be surprising, each about as long as the fleet is big.
            worst = 5 * value + 5 * (self._units + 20) / self.summary.events
            return max(value, min(self._analytic[name], worst)), 0.0, worst
        return _around(value, half_width)

    def _mttf(self) -> tuple[float, float, float]:
        found = estimate_mttf(self._outputs["mttf"])
        if math.isnan(found.value):
            self.unmeasured.add("mttf")
            return max(found.at_least, self._analytic["mttf"]), math.inf, found.at_least
        value, low, high = _around(found.value, found.half_width)
        return value, high, low

    def _unreliability(self) -> tuple[float, float, float]:
        if "mission" not in self._outputs:
            self.unmeasured.add("reliability")
            return self._analytic["unreliability"], 0.0, 1.0
        value, best, worst = _around(1 - self._reliability[0], self._reliability[1])
        if value == 0:
            self.unmeasured.add("reliability")
            value = min(self._analytic["unreliability"], worst / 2)
        return value, best, worst


def _around(value: float, half_width: float) -> tuple[float, float, float]:
    margin = math.inf if math.isnan(half_width) else SURE * half_width
    return value, value - margin, value + margin


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None
