"""The approximation of a site: its causes of downtime, improved in turn until they agree."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from ...plans import checkpoint
from ..arrays import (
    NO_CREW,
    SiteArrays,
    SiteDesign,
    SiteMeans,
    arrays_of,
    capacity_of,
    crew_totals,
    design_of,
    workloads,
)
from ..records import Site
from .backorders import PartMeans
from .cause import Cause
from .fleets import fleet_means, machines_down, mixture
from .parts import Distributions
from .single_fleet import is_single_fleet, single_fleet_means
from .streams import Flows, flows_of

TOLERANCE = 1e-5
_MOST_ROUNDS = 100
_UNDAMPED_ROUNDS = 40


class Solution(NamedTuple):
    """A design's means, with what a search needs to foresee those of its neighbours."""

    means: SiteMeans
    down_per_backorder: Floats
    """By part and fleet: the machines that each of the part's backorders keeps down."""
    away: list[tuple[Integers, Distributions]]
    """Groups of parts, with the distributions of their units away."""
    down: list[Floats]
    """The distribution of each fleet's machines down."""
    has_settled: bool = True
    """Whether the causes came to agree."""


class Approximation:
    """Works out designs of one site. Each starts from the last, so near ones are quick.

    A design whose queues would take over `queue_seconds` to settle is left unsettled.
    """

    def __init__(self, flows: Flows, queue_seconds: float = math.inf) -> None:
        self._most_queue_seconds = queue_seconds
        self._arrays, self._swapping = flows.arrays, flows.swapping
        self._causes = [Cause(flows, stream) for stream in flows.streams]

    @property
    def seconds(self) -> float:
        """An estimate of all the work so far."""
        return self._queue_seconds + sum(cause.part_seconds for cause in self._causes)

    @property
    def _queue_seconds(self) -> float:
        return sum(cause.queue_seconds for cause in self._causes)

    def estimate(self, design: SiteDesign, tolerance: float = TOLERANCE) -> Solution:
        """Work out a design that overloads no crew, to a relative error in the machines running."""
        has_settled = self._settle(design, tolerance)
        away = [(cause.stream.parts, cause.backorders.distributions) for cause in self._causes]
        if is_single_fleet(self._arrays, design):
            means, chances = single_fleet_means(self._arrays, design)
            return Solution(means, np.ones((1, 1)), away, [chances])
        parts, shares = self._part_means()
        down = [self._machines_down(design, *each) for each in enumerate(parts.waiting.T)]
        of_fleets = fleet_means(self._arrays, design, down)
        means = SiteMeans(*of_fleets, *self._crew_means(design, parts.demand), *parts[:-1])
        return Solution(means, shares, away, down, has_settled)

    def _settle(self, design: SiteDesign, tolerance: float) -> bool:
        """Improve the causes by Gauss-Seidel iteration, and tell whether that converged."""
        limit = self._queue_seconds + self._most_queue_seconds
        for cause in self._causes:
            cause.begin(design)
        for done in range(_MOST_ROUNDS):
            damping, have_settled = 1.0 if done < _UNDAMPED_ROUNDS else 0.5, True
            for cause in self._causes:
                checkpoint()
                swaps = np.array([self._swapping] * 2)
                others = sum((each.down for each in self._causes if each is not cause), swaps)
                have_settled &= cause.improve(others, tolerance, damping)
            if have_settled or self._queue_seconds > limit:
                return have_settled
        return False

    def _part_means(self) -> tuple[PartMeans, Floats]:
        """Return the means of all parts, and `down_per_backorder`."""
        shape = self._arrays.failure_rates.shape
        away, shortage, demand = np.zeros((3, shape[0]))
        whole = PartMeans(away, shortage, np.full(shape[0], np.nan), demand, np.zeros(shape))
        shares = np.zeros(shape)
        for cause in self._causes:
            shares[cause.stream.parts] = cause.stream.shares
            for column, values in zip(whole, cause.backorders.part_means(), strict=True):
                column[cause.stream.parts] = values
        np.divide(whole.waiting, shortage[:, None], shares, where=shortage[:, None] > 1e-6)
        return whole, shares

    def _machines_down(self, design: SiteDesign, fleet: int, waiting: Floats) -> Floats:
        """Return a fleet's distribution, given its machines that wait for each part."""
        arrays = self._arrays
        units = arrays.machines + design.spare_machines
        swaps = np.minimum(self._swapping * self._causes[-1].mean_running, units)[[fleet]]
        causes = [cause.distribution(fleet) for cause in self._causes]
        mean = float(waiting.sum() + swaps[0])
        narrowed = np.append(crew_totals(arrays, waiting), waiting[arrays.crew == NO_CREW])
        return machines_down(
            [*causes, mixture(np.ones(1), swaps, swaps)],
            mean,
            arrays.machines[fleet],
            design.spare_machines[fleet],
            independence=1 - float(((narrowed / (mean or 1)) ** 2).sum()),
        )

    def _crew_means(self, design: SiteDesign, demand: Floats) -> tuple[Floats, Floats]:
        """Return each crew's utilization, and its mean wait by Little's law."""
        arrays = self._arrays
        busy, present = workloads(arrays, demand), np.zeros(len(design.repairmen))
        for cause in self._causes:
            if cause.stream.crew != NO_CREW:
                chances = cause.occupancy.weekly
                present[cause.stream.crew] = chances @ np.arange(len(chances))
        arrivals = crew_totals(arrays, demand * (1 - arrays.scrap_probability))
        capacity = capacity_of(arrays, design.repairmen)
        with np.errstate(invalid="ignore"):
            return np.minimum(busy / capacity, 1), (present - busy).clip(0) / arrivals


def approximate(
    arrays: SiteArrays, design: SiteDesign, flows: Flows | None = None
) -> tuple[SiteMeans, bool]:
    """Return the long-run means of a design that overloads no crew, and whether they settled.

    Raises:
        WorkLimitError: Too many units would be away, or at one crew.
    """
    if is_single_fleet(arrays, design):
        return single_fleet_means(arrays, design)[0], True
    solution = Approximation(flows or flows_of(arrays)).estimate(design)
    return solution.means, solution.has_settled


def warm_up() -> None:
    """Compile every kernel, so that no question pays for it."""
    repair = {"crew": "crew", "rate": 1, "scv": 2}
    part = {"name": "part", "fitted": [{"fleet": "fleet"}], "failure": {"rate": 0.1}}
    site = Site.model_validate(
        {
            "fleets": [{"name": "fleet", "machines": 2, "spare_machines": 1}],
            "crews": [{"name": "crew", "repairmen": 1, "shifts": [{"end": "12:00"}]}],
            "parts": [part | {"repair": repair}],
        }
    )
    approximate(arrays_of(site), design_of(site))
