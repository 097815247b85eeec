"""The approximation of a site: its causes of downtime, improved in turn until they agree."""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from ...plans import checkpoint
from ..arrays import (
    NO_CREW,
    Design,
    Means,
    SiteArrays,
    arrays_of,
    crew_totals,
    design_of,
    on_duty,
    weekly_mean,
    workloads,
)
from ..records import Site
from .cause import Cause, Down, PartMeans
from .fleets import fleet_means, machines_down, mixture
from .hours import Hours
from .parts import Distributions
from .plain import is_plain, plain_means
from .streams import streams_of, swapping

TOLERANCE = 1e-6
_MOST_ROUNDS = 100
_UNDAMPED_ROUNDS = 30


class Estimate(NamedTuple):
    """A design's means, with what a search needs to foresee those of its neighbours."""

    means: Means
    down_per_backorder: Floats
    """By part and fleet: the machines that each of the part's backorders keeps down."""
    away: list[tuple[Integers, Distributions]]
    """Groups of parts, with the distributions of their units away."""
    down: list[Floats]
    """The distribution of each fleet's machines down."""
    rounds: int


class Approximation:
    """Works out designs of one site. Each starts from the last, so near ones are quick."""

    def __init__(self, arrays: SiteArrays) -> None:
        self.arrays = arrays
        hours = Hours(arrays.week)
        self._swapping = swapping(arrays, hours)
        self.causes = [Cause(stream, arrays, hours) for stream in streams_of(arrays, hours)]

    def estimate(self, design: Design, tolerance: float = TOLERANCE) -> Estimate:
        """Work out a design that overloads no crew, to a relative error in the machines running."""
        for cause in self.causes:
            cause.begin(design)
        for rounds in range(1, _MOST_ROUNDS + 1):
            damping = 1.0 if rounds <= _UNDAMPED_ROUNDS else 0.5
            if max([self._improve(cause, damping) for cause in self.causes]) <= tolerance:
                break
        away = [(cause.stream.parts, cause.distributions) for cause in self.causes]
        if is_plain(self.arrays, design):
            means, chances = plain_means(self.arrays, design)
            return Estimate(means, np.ones((1, 1)), away, [chances], rounds)
        parts = self._part_means()
        down = [self._machines_down(design, parts, fleet) for fleet in range(parts.down.shape[1])]
        means = Means(
            *fleet_means(self.arrays, design, down),
            *self._crew_means(design, parts),
            *parts[1:4],
            parts[0],
        )
        shares = np.zeros_like(parts.down)
        for cause in self.causes:
            shares[cause.stream.parts] = cause.stream.shares
        np.divide(parts.down, parts.shortage[:, None], shares, where=parts.shortage[:, None] > 1e-6)
        return Estimate(means, shares, away, down, rounds)

    def _improve(self, cause: Cause, damping: float) -> float:
        checkpoint()
        others = [each.down for each in self.causes if each is not cause]
        return cause.improve(
            Down(*sum(map(np.array, others), np.array([self._swapping] * 2))), damping
        )

    def _part_means(self) -> PartMeans:
        shape = self.arrays.failure_rates.shape
        whole = PartMeans(*np.zeros((3, shape[0])), np.full(shape[0], np.nan), np.zeros(shape))
        for cause in self.causes:
            for column, values in zip(whole, cause.part_means(), strict=True):
                column[cause.stream.parts] = values
        return whole

    def _machines_down(self, design: Design, parts: PartMeans, fleet: int) -> Floats:
        last, waiting = self.causes[-1], parts.down[:, fleet]
        swaps = self._swapping[[fleet]] * (last.queue.by_fleet[:, fleet] @ last.running[:, fleet])
        causes = [cause.distribution(fleet) for cause in self.causes]
        mean = float(waiting.sum() + swaps[0])
        narrowed = np.append(
            crew_totals(self.arrays, waiting), waiting[self.arrays.crew == NO_CREW]
        )
        return machines_down(
            [*causes, mixture(np.ones(1), swaps, swaps)],
            mean,
            self.arrays.machines[fleet],
            design.spare_machines[fleet],
            independence=1 - float(((narrowed / (mean or 1)) ** 2).sum()),
        )

    def _crew_means(self, design: Design, parts: PartMeans) -> tuple[Floats, Floats]:
        arrays = self.arrays
        busy, present = workloads(arrays, parts.demand), np.zeros(len(design.repairmen))
        for cause in self.causes:
            if cause.stream.crew != NO_CREW:
                present[cause.stream.crew] = cause.queue.weekly @ cause.queue.levels.all
        arrivals = crew_totals(arrays, parts.demand * (1 - arrays.scrap_probability))
        capacity = weekly_mean(arrays.week, on_duty(arrays.week, design.repairmen))
        with np.errstate(invalid="ignore"):
            return np.minimum(busy / capacity, 1), (present - busy).clip(0) / arrivals


def approximate(arrays: SiteArrays, design: Design) -> Means:
    """Return the long-run means of a design that overloads no crew."""
    if is_plain(arrays, design):
        return plain_means(arrays, design)[0]
    return Approximation(arrays).estimate(design).means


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
