"""Fitting the demand model to a storeroom's record, and correcting it by how its plans did.

A plan favours the items whose demand the model underrates, and no model knows every way in which
demand moves. So plans for several targets are made at each rehearsal and replayed on what came
next. The correction is the one that best turns their promises into what they delivered.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from ..kernels import Floats, Integers
from .arrays import Items, arrays_of
from .choice.marginal import upgrades_of
from .demand.forecast import Correction, DemandModel, forecast
from .demand.rates import fit_rates
from .demand.rehearsals import Rehearsal, rehearsals
from .demand.sizes import fit_sizes
from .levels.candidates import Search, candidates_of
from .levels.grid import grid_of
from .levels.replay import replay
from .records import Storeroom, StoreroomCosts

MOST_ITEMS_LEARNT_FROM = 3_000
_MOST_ISSUES_LEARNT_FROM = 300_000
_TARGETS = np.array([0.8, 0.9, 0.95, 0.98])
_LEAST_INVESTMENT = Search(0, 0, 0, (1.0,), False, False, (), rungs=32, work=1e5)
_LIKELY_CORRECTION = np.array([0.4, 0.12])
"""The standard deviations of the shift and the slope, before any rehearsal is seen."""
_ISSUES_PER_OBSERVATION = 6
"""An item's misses come together, and the plans for all targets miss the same issues."""


class Evidence(NamedTuple):
    """What the rehearsals say about how far the fill rates can be trusted."""

    issues: int = 0
    """Those that judged a plan."""
    early: float = 0.0
    """What plans for 90% delivered in the first half of their time."""
    late: float = 0.0
    idle_share: float = 0.0
    """The share of items that were never issued."""
    new_share: float = 0.0
    """The share of those issues that were for an item never issued before."""


def learn(storeroom: Storeroom, end: float) -> tuple[DemandModel, Evidence]:
    """Learn from the record before `end`. Of a large storeroom, a fixed sample of items is used."""
    recorded = [item for item in storeroom.items if not item.demand]
    records = [item.issues.quantities for item in recorded if item.issues]
    share = min(
        MOST_ITEMS_LEARNT_FROM / len(recorded),
        _MOST_ISSUES_LEARNT_FROM / max(sum(map(len, records)), 1),
    )
    order = np.random.default_rng(0).permutation(len(recorded))
    sample = sorted(order[: int(np.ceil(share * len(recorded)))])
    items = arrays_of(storeroom, [recorded[index] for index in sample]).until(end)
    items = items._replace(min_fill_rate=np.zeros(len(sample)))
    largest = max(map(max, filter(None, records)), default=1)
    model = DemandModel(fit_rates(items.record), fit_sizes(items.record, items.price, largest))
    trials = rehearsals(items.record)
    runs = [run for each in trials if (run := _Run(items, model, each, trials)).weight.any()]
    if not runs:
        return model, Evidence()
    correction = Correction()
    for _ in range(2):  # The corrected plans differ a little from the first.
        correction = _fit_correction(runs, correction)
    return model._replace(correction=correction), _evidence(items, runs, correction)


class _Run:
    """The plans that could have been made at one rehearsal."""

    def __init__(
        self, items: Items, model: DemandModel, trial: Rehearsal, trials: list[Rehearsal]
    ) -> None:
        past, record = items.until(trial.start), items.record
        demand = forecast(past, model)
        grid = grid_of(past, demand, StoreroomCosts())
        self._items, self._candidates = items, candidates_of(past, demand, grid, _LEAST_INVESTMENT)
        self.rate = demand.weight
        self.age = record.time - trial.start
        """How old the plan was at each issue."""
        self.is_new = past.record.totals(past.record.quantity)[record.item] == 0
        covering = sum(self.age < each.end - each.start - record.instant for each in trials)
        is_judged = record.between(*trial) & record.was_in_use(trial.start)[record.item]
        self.weight: Floats = is_judged / np.maximum(covering, 1)
        """Of each issue, such that every age of a plan counts equally."""

    def plans(self, correction: Correction, targets: Floats) -> list[Integers]:
        """Choose the candidates that promise each target for the least investment."""
        item, _, high, fill_rate, _ = self._candidates
        met = correction.applied(fill_rate) * self.rate[item]
        upgrades = upgrades_of(item, met, high * self._items.price[item])
        counts = np.searchsorted(upgrades.running(met), targets * self.rate.sum())
        return [upgrades.chosen(item, min(count, len(upgrades.new))) for count in counts]

    def promised(self, chosen: Integers, correction: Correction) -> float:
        """Return a plan's fill rate."""
        fill_rate = correction.applied(self._candidates.fill_rate[chosen])
        return float(np.average(fill_rate, weights=self.rate))

    def met(self, chosen: Integers) -> Floats:
        """Return the `weight` of each issue that a plan met in full, and 0 for the rest."""
        low, high = 1.0 * self._candidates.min[chosen], 1.0 * self._candidates.max[chosen]
        available = replay(self._items, low, high).available
        return self.weight * (available >= self._items.record.quantity)


def _fit_correction(runs: list[_Run], before: Correction) -> Correction:
    """Fit by least squares. With few issues to judge by, the prior keeps it near no correction."""
    plans = [run.plans(before, _TARGETS) for run in runs]
    weights = np.array([run.weight.sum() for run in runs])
    pairs = list(zip(runs, plans, strict=True))
    delivered = (
        sum(np.array([run.met(each).sum() for each in own]) for run, own in pairs) / weights.sum()
    )
    error = np.sqrt(_TARGETS * (1 - _TARGETS) * _ISSUES_PER_OBSERVATION / weights.sum())

    def misfit(change: Floats) -> Floats:
        correction = Correction(change[0], 1 + change[1])
        promised = [[run.promised(each, correction) for each in own] for run, own in pairs]
        missed = np.average(promised, 0, weights) - delivered
        return np.concatenate([missed / error, change / _LIKELY_CORRECTION])

    shift, steeper = optimize.least_squares(
        misfit, [0, 0], bounds=([-3, -0.6], [2, 0.4]), xtol=1e-3
    ).x
    return Correction(float(shift), 1 + float(steeper))


def _evidence(items: Items, runs: list[_Run], correction: Correction) -> Evidence:
    met = np.concatenate([run.met(*run.plans(correction, np.array([0.9]))) for run in runs])
    weight, age, is_new = (
        np.concatenate([getattr(run, name) for run in runs]) for name in ("weight", "age", "is_new")
    )
    is_late = age >= age[weight > 0].max() / 2
    early, late = (met[half].sum() / (weight[half].sum() or 1) for half in (~is_late, is_late))
    return Evidence(
        round(weight.sum()),
        float(early),
        float(late),
        float(np.mean(items.record.totals(items.record.quantity) == 0)),
        float(weight[is_new].sum() / weight.sum()),
    )
