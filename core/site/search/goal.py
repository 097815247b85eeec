"""A search's constraints and objective as arrays, and the order that they put plans in."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...plans import Json
from ..approximation import Flows, flows_of
from ..arrays import (
    SiteDesign,
    SiteMeans,
    all_parts,
    arrays_of,
    design_of,
    full_demand,
    mean_required,
    needs_simulation,
    time_away,
)
from ..prices import breakdown, investment_of, prices_of, purchase_of
from ..records import FLEET_TARGETS
from ..report import site_fill_rate
from .inputs import SiteOptimization

NO_LIMIT = math.inf
SITE_LIMITS = (
    "max_investment",
    "max_purchase",
    "max_cost",
    "max_mean_shortage",
    "min_fill_rate",
    "confidence",
)
INVESTMENT, PURCHASE, COST, SHORTAGE, UNFILLED, RISK = range(len(SITE_LIMITS))
"""Their places among a goal's measures. Those of `FLEET_TARGETS` follow."""
MONEY = SHORTAGE
"""How many of the limits, from the first, are on money."""

_ROUNDING = 1e-12
_WORTH_OF_TARGETS = 1_000
"""A plan that misses its targets may cost 1% more, to come 0.001% nearer to them."""


class Rank(NamedTuple):
    """Sorts the better plan first."""

    misses: bool
    """Whether the plan misses a constraint."""
    objective: float
    """Infinite if it does."""
    ties: tuple[float, ...]


class Losses(NamedTuple):
    """What a search wants less of, apart from money. Each is an array."""

    shortage: Floats
    """One entry: the site's backorders."""
    unfilled: Floats
    """One entry: the share of demands that the shelves do not meet."""
    risk: Floats
    """One entry: 1 less the assurance, or 0 if no `confidence` is asked for."""
    down: Floats
    """Of each fleet, as are the rest."""
    unavailability: Floats
    peak_unavailability: Floats
    missing: Floats

    def all(self, value: float) -> "Losses":
        """Return losses of the same shape that all have this value."""
        return Losses._make(np.full_like(each, value) for each in self)


class SiteCandidate(NamedTuple):
    """A design and how it does."""

    design: SiteDesign
    losses: Losses

    def times(self, factors: Losses | None) -> "SiteCandidate":
        """Correct each loss by its factor, if there are any."""
        if factors is None:
            return self
        return SiteCandidate(self.design, Losses._make(map(np.multiply, self.losses, factors)))

    def plus(self, amounts: Losses, times: float) -> "SiteCandidate":
        """Add a multiple of an amount to each loss, which stays at 0 or above."""
        pairs = zip(self.losses, amounts, strict=True)
        return self._replace(losses=Losses._make((a + times * b).clip(0) for a, b in pairs))

    def has_design(self, design: SiteDesign) -> bool:
        """Tell whether this has that design."""
        return all(map(np.array_equal, self.design, design))

    def packed(self) -> Json:
        """Write it for a step's instruction or output."""
        return [as_lists(self.design), as_lists(self.losses)]

    @classmethod
    def read(cls, packed: Json) -> "SiteCandidate":
        """Read what `packed` wrote."""
        return cls(read_design(packed[0]), read_losses(packed[1]))


def as_lists(arrays: SiteDesign | Losses | SiteMeans) -> Json:
    """Write a record of arrays for a step's instruction or output."""
    return [each.tolist() for each in arrays]


def read_design(lists: Json) -> SiteDesign:
    """Make a design from three lists."""
    return SiteDesign._make(np.array(each, np.int64) for each in lists)


def read_losses(lists: Json) -> Losses:
    """Read what `as_lists` wrote."""
    return Losses._make(np.array(each, float) for each in lists)


class Goal:
    """Judges the designs of one question."""

    def __init__(self, question: SiteOptimization) -> None:
        site, asked = question.site, question.constraints
        self.question, self.arrays = question, arrays_of(site)
        self.prices = prices_of(site, question.costs, self.arrays)
        self.prices_downtime = bool(self.prices.backorder or self.prices.missing_machine.any())
        self.given, self.aim = design_of(site), question.aim
        self.keeps_stock = asked.max_purchase is not None
        self.fewest = self.most = self.given.spares
        """The bounds on each part's spares."""
        if question.search.spares:
            parts = all_parts(site)
            self.fewest = np.array([part.min_spares for part in parts], np.int64)
            self.fewest = np.maximum(self.fewest, self.given.spares * self.keeps_stock)
            most = [2**40 if part.max_spares is None else part.max_spares for part in parts]
            self.most = np.maximum((full_demand(self.arrays) > 0) * most, self.fewest)
        self.decides_spares = bool((self.fewest < self.most).any())
        keeps_machines = self.keeps_stock or not question.search.spare_machines
        self.fewest_machines = self.given.spare_machines * keeps_machines
        limits = [
            *((name, getattr(asked, name)) for name in SITE_LIMITS[:RISK]),
            ("confidence", question.confidence),
            *((name, each) for name in FLEET_TARGETS for each in question.targets(name)),
        ]
        self._names = [name for name, _ in limits]
        self.limits = np.array([_limit(*each) for each in limits])
        """The most that each of `measures` may be."""
        self.fleet_limits = self.limits[len(SITE_LIMITS) :].reshape(
            len(FLEET_TARGETS), len(site.fleets)
        )
        """Those of the fleets, with a row for each of `FLEET_TARGETS`."""
        self.targeted = np.isfinite(self.limits)
        """Marks the measures that have a target, which an assurance is the chance of meeting."""
        self.targeted[:MONEY] = self.targeted[RISK] = False
        self.required = mean_required(self.arrays)
        self.has_noisy_objective = self.aim != "min_cost" or self.prices_downtime
        self.searches_by_simulation = bool(needs_simulation(self.arrays) or question.confidence)

    @cached_property
    def flows(self) -> Flows:
        """The site, made ready for the approximation."""
        return flows_of(self.arrays)

    def candidate(self, design: SiteDesign, means: SiteMeans) -> SiteCandidate:
        """Pick out the losses."""
        losses = Losses(
            shortage=means.mean_shortage[: self.arrays.stocked].sum(keepdims=True),
            unfilled=np.nan_to_num([1 - site_fill_rate(self.arrays, means)]),
            risk=np.zeros(1),
            down=means.mean_down,
            unavailability=1 - means.availability,
            peak_unavailability=1 - means.peak_availability,
            missing=self.required - means.mean_operating,
        )
        return SiteCandidate(design, losses)

    def measures(self, candidate: SiteCandidate) -> Floats:
        """Return the measures of `SITE_LIMITS`, then the fleets' for each of `FLEET_TARGETS`."""
        (design, losses), prices, machines = candidate, self.prices, self.arrays.machines
        cost = sum(breakdown(prices, design, losses.missing, losses.shortage[0]).values())
        money = investment_of(prices, design), purchase_of(prices, design, self.given), cost
        share_down = losses.down / (machines + design.spare_machines)
        outages = losses.unavailability, losses.peak_unavailability
        of_site = money, losses.shortage, losses.unfilled, losses.risk
        return np.concatenate([*of_site, share_down, *outages, losses.missing / self.required])

    def downtime(self, candidate: SiteCandidate) -> float:
        """Return the machines down, or those missing if spare machines are searched.

        Spare machines keep more running, so they add to the machines down.
        """
        losses = candidate.losses
        return float((losses.missing if self.question.search.spare_machines else losses.down).sum())

    def objective(self, candidate: SiteCandidate) -> float:
        """Return what the search makes as small as it can."""
        if self.aim == "max_availability":
            return self.downtime(candidate)
        return float(self.measures(candidate)[COST if self.aim == "min_cost" else SHORTAGE])

    def excess(self, candidate: SiteCandidate) -> Floats:
        """Return by what share each measure passes its limit, or 0."""
        measures = np.maximum(self.measures(candidate), self._least_measures)
        over = np.maximum(measures - self.limits * (1 + _ROUNDING), 0)
        shares: Floats = over / np.maximum(self.limits, _ROUNDING)
        return shares

    @cached_property
    def _least_measures(self) -> Floats:
        """A loss that can happen is above 0, even if too small to be worked out or seen."""
        arrays = self.arrays
        goes_away = (time_away(arrays) > 0) & (full_demand(arrays) > 0)
        goes_down = arrays.failure_rates[goes_away | (arrays.swap_time > 0)].sum(axis=0) > 0
        goes_down[arrays.planned.fleet] = True
        of_site = np.zeros(len(SITE_LIMITS), bool)
        of_site[[SHORTAGE, UNFILLED]] = goes_away[: arrays.stocked].any()
        can_happen = np.concatenate([of_site, np.tile(goes_down, len(FLEET_TARGETS))])
        return np.where(can_happen, 1e-300, 0.0)

    def missed(self, candidate: SiteCandidate) -> list[str]:
        """Name the constraints that a design misses."""
        return list(dict.fromkeys(np.array(self._names)[self.excess(candidate) > 0].tolist()))

    def rank(self, candidate: SiteCandidate) -> Rank:
        """Put first the plans that meet all constraints, then those that keep to the money.

        Among plans of equal cost, the one with fewer repairmen, machines and spares comes first.
        """
        excess, (investment, _, cost, *_) = self.excess(candidate), self.measures(candidate)
        counts = [int(each.sum()) for each in (*candidate.design[1:], candidate.design.spares)]
        if not excess.any():
            return Rank(False, self.objective(candidate), (cost, investment, *counts))
        miss = _WORTH_OF_TARGETS * np.log1p(excess[MONEY:]).sum() + math.log(cost + _ROUNDING)
        return Rank(True, math.inf, (excess[:MONEY].sum(), miss, investment, *counts))


def _limit(name: str, value: float | None) -> float:
    if name.startswith("max"):
        return NO_LIMIT if value is None else value
    return 1 - value if value else NO_LIMIT
