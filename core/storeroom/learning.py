"""Fitting the demand model to a storeroom's record, and correcting it by how its plans did.

A plan favours the items whose demand the model underrates, and no model knows every way in which
demand moves. So levels are chosen at each rehearsal and replayed on what came next. That shows
which items the model misjudges, and then how far whole plans fall from their promise.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ..kernels import Floats, Integers
from .arrays import Items, arrays_of
from .choice.marginal import upgrades_of
from .demand.correction import CorrectionModel, no_correction, traits_of
from .demand.forecast import DemandModel, forecast
from .demand.rates import fit_rates
from .demand.rehearsals import Rehearsal, rehearsals
from .demand.sizes import fit_sizes
from .levels.candidates import Search, candidates_of
from .levels.grid import grid_of
from .levels.replay import replay
from .records import Item, Storeroom, StoreroomCosts

MOST_ITEMS_LEARNT_FROM = 3_000
_MOST_ISSUES_LEARNT_FROM = 300_000
_ITEM_FILL_RATES = (0.4, 0.7, 0.85, 0.94, 0.98)
_TARGETS = np.array([0.8, 0.9, 0.95, 0.98])
_LEAST_INVESTMENT = Search(0, 0, 0, (1.0,), False, False, (), rungs=32, work=1e5)
_LIKELY_CHANGE = np.array([0.3, 0.1])
"""The standard deviations of the shift and the slope that whole plans add, before any is seen."""
_ISSUES_PER_OBSERVATION = 6
"""An item's misses come together, and the plans for all targets miss the same issues."""
_MANY_IDLE, _MANY_WAKING = 0.25, 0.02
_MOST_FADING, _FOR_IDLE_ITEMS = 0.3, 0.1
"""What may be held back, in log-odds: together, three points at 90%. The real factory's next year
was worse than any of its rehearsals."""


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
    """The share of the judging issues that were for an item never issued before."""

    @property
    def has_waking_items(self) -> bool:
        """Whether many items were never issued, and such items do come into use."""
        return self.idle_share > _MANY_IDLE and self.new_share > _MANY_WAKING

    @property
    def reserve(self) -> float:
        """Where items come into use, plans may fade as much again as they did in the rehearsals."""
        early, late = special.logit(np.clip([self.early, self.late], 0.01, 0.99))
        fading = float(np.clip(early - late, 0, _MOST_FADING)) * (self.new_share > _MANY_WAKING)
        return fading + _FOR_IDLE_ITEMS * self.has_waking_items


def learn(storeroom: Storeroom, end: float) -> tuple[DemandModel, Evidence]:
    """Learn from the record before `end`."""
    sample, largest = _sample(storeroom)
    items = arrays_of(storeroom, sample).until(end)._replace(min_fill_rate=np.zeros(len(sample)))
    model = DemandModel(fit_rates(items.record), fit_sizes(items.record, items.price, largest))
    demand, trials = forecast(items, model), rehearsals(items.record)
    correction = no_correction(traits_of(items, demand.rate, demand.sizes))
    runs = [run for each in trials if (run := _Run(items, model, each, trials)).weight.any()]
    if not runs:
        return model._replace(correction=correction), Evidence()
    outcomes = (run.outcomes(fill_rate) for run in runs for fill_rate in _ITEM_FILL_RATES)
    by_item = correction = correction.fitted(*map(np.concatenate, zip(*outcomes, strict=True)))
    for _ in range(2):  # The corrected plans differ a little from the first.
        correction = _true_to_plans(runs, by_item, correction)
    evidence = _evidence(items, runs, correction)
    return model._replace(correction=correction.moved(-evidence.reserve)), evidence


def _sample(storeroom: Storeroom) -> tuple[list[Item], int]:
    """Return a fixed sample of the items with a record, and the largest issue of any."""
    recorded = [item for item in storeroom.items if not item.demand]
    records = [item.issues.quantities for item in recorded if item.issues]
    most = _MOST_ISSUES_LEARNT_FROM * len(recorded) // max(sum(map(len, records)), 1) + 1
    order = np.random.default_rng(0).permutation(len(recorded))[: min(most, MOST_ITEMS_LEARNT_FROM)]
    largest = max(map(max, filter(None, records)), default=1)
    return [recorded[index] for index in sorted(order)], largest


class _Run:
    """The levels that could have been chosen at one rehearsal."""

    def __init__(
        self, items: Items, model: DemandModel, trial: Rehearsal, trials: list[Rehearsal]
    ) -> None:
        past, record = items.until(trial.start), items.record
        demand = forecast(past, model)
        grid = grid_of(past, demand, StoreroomCosts())
        self._items, self._candidates = items, candidates_of(past, demand, grid, _LEAST_INVESTMENT)
        self._rate, self._traits = demand.weight, traits_of(past, demand.rate, demand.sizes)
        self.age = record.time + record.period / 2 - trial.start
        """How old the plan was at each issue."""
        self.is_new = past.record.totals(past.record.quantity)[record.item] == 0
        covering = sum(self.age < each.end - each.start for each in trials)
        is_judged = record.between(*trial) & record.was_in_use(trial.start)[record.item]
        is_judged &= record.time >= items.lead_time[record.item]  # Until then, the shelf is full.
        self.weight: Floats = is_judged / np.maximum(covering, 1)
        """Of each issue, such that every age of a plan counts equally."""

    def outcomes(self, fill_rate: float) -> tuple[Floats, ...]:
        """Give every item a fill rate. Return the traits, promises, issues and issues met."""
        item, promised = self._candidates.item, self._candidates.fill_rate
        counts = np.bincount(item)
        below = np.bincount(item[promised < fill_rate], minlength=len(counts))
        chosen, record = (
            counts.cumsum() - counts + np.minimum(below, counts - 1),
            self._items.record,
        )
        issues, met = record.totals(self.weight), record.totals(self.weight * self.met(chosen))
        columns = self._traits, promised[chosen].clip(1e-4, 1 - 1e-4), issues, met
        return tuple(each[issues > 0] for each in columns)

    def plans(self, correction: CorrectionModel, targets: Floats) -> list[Integers]:
        """Choose the candidates that promise each target for the least investment."""
        item, _, high, fill_rate, _ = self._candidates
        met = correction.predict(self._traits).applied(fill_rate, item) * self._rate[item]
        upgrades = upgrades_of(item, met, high * self._items.price[item])
        counts = np.searchsorted(upgrades.running(met), targets * self._rate.sum())
        return [upgrades.chosen(item, min(count, len(upgrades.new))) for count in counts]

    def promised(self, plans: list[Integers], correction: CorrectionModel) -> Floats:
        """Return each plan's fill rate."""
        fill_rates = correction.predict(self._traits).applied(self._candidates.fill_rate[plans])
        return np.asarray(np.average(fill_rates, 1, self._rate))

    def met(self, chosen: Integers) -> Floats:
        """Return 1 for each issue that a plan met in full, and 0 for the rest."""
        low, high = np.array([self._candidates.min[chosen], self._candidates.max[chosen]], float)
        available = replay(self._items, low, high).available
        return np.asarray(available >= self._items.record.quantity, float)


def _true_to_plans(
    runs: list[_Run], by_item: CorrectionModel, latest: CorrectionModel
) -> CorrectionModel:
    """Move all lines alike, by least squares, until plans promise what they delivered.

    Levels stay in use for long and do worse as they age, so an issue counts by the plan's age.
    """
    plans = [run.plans(latest, _TARGETS) for run in runs]
    weights = [run.weight * (run.age + 1e-9) for run in runs]
    shares = np.array([each.sum() for each in weights])
    met = [
        [run.met(each) @ weight for each in own]
        for run, own, weight in zip(runs, plans, weights, strict=True)
    ]
    delivered, issues = np.sum(met, 0) / shares.sum(), sum(run.weight.sum() for run in runs)
    error = np.sqrt(_TARGETS * (1 - _TARGETS) * _ISSUES_PER_OBSERVATION / issues)

    def misfit(change: Floats) -> Floats:
        moved = by_item.moved(*change)
        promised = [run.promised(own, moved) for run, own in zip(runs, plans, strict=True)]
        missed = np.average(promised, 0, shares) - delivered
        return np.concatenate([missed / error, change / _LIKELY_CHANGE])

    bounds = [-3, -0.6], [2, 0.6]
    return by_item.moved(*optimize.least_squares(misfit, [0, 0], bounds=bounds, xtol=1e-3).x)


def _evidence(items: Items, runs: list[_Run], correction: CorrectionModel) -> Evidence:
    met = np.concatenate([run.met(*run.plans(correction, np.array([0.9]))) for run in runs])
    weight, age, is_new = np.hstack([[run.weight, run.age, run.is_new] for run in runs])
    is_late = age >= age[weight > 0].max() / 2
    early, late = (met @ half / (half.sum() or 1) for half in (weight * ~is_late, weight * is_late))
    return Evidence(
        round(weight.sum()),
        float(early),
        float(late),
        float(np.mean(items.record.totals(items.record.quantity) == 0)),
        float(weight @ is_new / weight.sum()),
    )
