"""A search's constraints and objective as arrays, and the order that they put plans in."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...plans import Json
from ..approximation import Flows, flows_of
from ..arrays import Design, Means, arrays_of, design_of, full_demand
from ..prices import breakdown, investment_of, prices_of
from ..report import site_fill_rate
from .inputs import SiteOptimization

NO_LIMIT = math.inf
MONEY = 2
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
    down: Floats
    """Of each fleet, as are the next two."""
    unavailability: Floats
    missing: Floats

    def all(self, value: float) -> "Losses":
        """Return losses of the same shape that all have this value."""
        return Losses._make(np.full_like(each, value) for each in self)


class Trial(NamedTuple):
    """A design and how it does."""

    design: Design
    losses: Losses

    def times(self, factors: Losses | None) -> "Trial":
        """Correct each loss by its factor, if there are any."""
        if factors is None:
            return self
        return Trial(self.design, Losses._make(map(np.multiply, self.losses, factors)))

    def has_design(self, design: Design) -> bool:
        """Tell whether this is a trial of that design."""
        return all(map(np.array_equal, self.design, design))

    def packed(self) -> Json:
        """Write it for a step's instruction or output."""
        return [as_lists(self.design), as_lists(self.losses)]

    @classmethod
    def read(cls, packed: Json) -> "Trial":
        """Read what `packed` wrote."""
        return cls(read_design(packed[0]), Losses._make(map(np.array, packed[1])))


def as_lists(arrays: Design | Losses | Means) -> Json:
    """Write a record of arrays for a step's instruction or output."""
    return [each.tolist() for each in arrays]


def read_design(lists: Json) -> Design:
    """Make a design from three lists."""
    return Design._make(np.array(each, np.int64) for each in lists)


class Goal:
    """Judges the designs of one question."""

    def __init__(self, question: SiteOptimization) -> None:
        site, asked = question.site, question.constraints
        self.question, self.arrays = question, arrays_of(site)
        self.prices = prices_of(site, question.costs, self.arrays)
        self.prices_downtime = bool(self.prices.backorder or self.prices.missing_machine.any())
        self.given = design_of(site)
        self.fewest = self.most = self.given.spares
        """The bounds on each part's spares."""
        if question.search.spares:
            self.fewest = np.array([part.min_spares for part in site.parts])
            most = [2**40 if part.max_spares is None else part.max_spares for part in site.parts]
            self.most = np.where(full_demand(self.arrays) > 0, most, self.fewest)
        of_site = {
            "max_investment": asked.max_investment,
            "max_cost": asked.max_cost,
            "max_mean_shortage": asked.max_mean_shortage,
            "min_fill_rate": asked.min_fill_rate,
        }
        of_fleets = [
            (name, getattr(asked if getattr(fleet, name) is None else fleet, name))
            for name in ("min_machine_availability", "min_availability")
            for fleet in site.fleets
        ]
        self._names = [name for name, _ in (*of_site.items(), *of_fleets)]
        self.limits = np.array([_limit(*each) for each in (*of_site.items(), *of_fleets)])
        """The most that each of `measures` may be."""

    @cached_property
    def flows(self) -> Flows:
        """The site, made ready for the approximation."""
        return flows_of(self.arrays)

    def trial(self, design: Design, means: Means) -> Trial:
        """Pick out the losses."""
        losses = Losses(
            shortage=means.mean_shortage.sum(keepdims=True),
            unfilled=np.array([1 - site_fill_rate(means)]),
            down=means.mean_down,
            unavailability=1 - means.availability,
            missing=self.arrays.machines - means.mean_operating,
        )
        return Trial(design, losses)

    def measures(self, trial: Trial) -> Floats:
        """Return investment, cost, shortage, the unfilled share, and two shares of each fleet."""
        design, losses = trial
        cost = sum(breakdown(self.prices, design, losses.missing, losses.shortage[0]).values())
        money = investment_of(self.prices, design), cost
        share_down = losses.down / (self.arrays.machines + design.spare_machines)
        return np.concatenate(
            [money, losses.shortage, losses.unfilled, share_down, losses.unavailability]
        )

    def objective(self, trial: Trial) -> float:
        """Return what the search makes as small as it can."""
        if self.question.objective == "max_availability":
            return float(trial.losses.down.sum())
        return float(self.measures(trial)[1 if self.question.objective == "min_cost" else 2])

    def excess(self, trial: Trial) -> Floats:
        """Return by what share each measure passes its limit, or 0."""
        measures = self.measures(trial)
        over = np.maximum(measures - self.limits * (1 + _ROUNDING), 0)
        shares: Floats = over / np.maximum(self.limits, _ROUNDING)
        return shares

    def missed(self, trial: Trial) -> list[str]:
        """Name the constraints that a design misses."""
        return list(dict.fromkeys(np.array(self._names)[self.excess(trial) > 0].tolist()))

    def rank(self, trial: Trial) -> Rank:
        """Put first the plans that meet all constraints, then those that keep to the money."""
        excess, (investment, cost, *_) = self.excess(trial), self.measures(trial)
        if not excess.any():
            return Rank(False, self.objective(trial), (cost, investment))
        miss = _WORTH_OF_TARGETS * np.log1p(excess[MONEY:]).sum() + math.log(cost + _ROUNDING)
        return Rank(True, math.inf, (excess[:MONEY].sum(), miss, investment))


def _limit(name: str, value: float | None) -> float:
    if value is None or (name.startswith("min") and value == 0):
        return NO_LIMIT
    return 1 - value if name.startswith("min") else value
