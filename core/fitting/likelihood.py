"""Maximum likelihood for durations that may be unfinished, or read from a coarse clock."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..kernels import Floats
from ..plans import checkpoint
from .families import NARROWEST, Family

_TICKS_TO_BE_EXACT = 20
"""Rounding adds under 0.0005 to the scv of durations that last this many ticks of their clock."""
_MOST_GROUPS = 4_096
_STEPS_PER_TICK = 48
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_INSTANT = 1e-9
_LOG_RANGE = 12.0
"""How far from the plain average the logarithm of a mean is sought."""


class Durations(NamedTuple):
    """Times from a start to an end, each of which is known to within its clock's tick."""

    finished: Floats
    """From the middle of the start's tick to the middle of the end's."""
    start_ticks: Floats
    end_ticks: Floats
    unfinished: Floats
    """How long each of the others had lasted when last seen."""

    @classmethod
    def recorded(cls, finished: Floats, unfinished: Floats, tick: float) -> "Durations":
        """Return durations that were written down as such, rounded to a `tick`."""
        return cls(finished, np.zeros(len(finished)), np.full(len(finished), tick), unfinished)

    @property
    def ticks(self) -> Floats:
        """The coarser tick of each finished duration."""
        return np.maximum(self.start_ticks, self.end_ticks)

    @property
    def total(self) -> float:
        """All the time that was seen."""
        return float(self.finished.sum() + self.unfinished.sum())

    def joined(self, other: "Durations") -> "Durations":
        """Return both sets as one."""
        return Durations(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


NO_DURATIONS = Durations(*np.empty((4, 0)))


class Groups(NamedTuple):
    """Values that are nearly equal, and how many there are of each."""

    values: Floats
    counts: Floats

    def sum(self, function: Callable[[Floats], Floats]) -> float:
        """Add up a function of every value."""
        return float((self.counts * function(self.values)).sum()) if len(self.values) else 0.0


def grouped(values: Floats) -> Groups:
    """Pool positive values into a few thousand means, so that a fit's cost has a bound."""
    distinct, counts = np.unique(np.maximum(values, _INSTANT), return_counts=True)
    if len(distinct) <= _MOST_GROUPS:
        return Groups(distinct, counts.astype(float))
    logs = np.log(distinct / distinct[0])
    bins = (logs * (_MOST_GROUPS / logs[-1])).astype(np.int64)
    sizes, sums = np.bincount(bins, counts), np.bincount(bins, counts * distinct)
    return Groups(sums[sizes > 0] / sizes[sizes > 0], sizes[sizes > 0].astype(float))


class Likelihood:
    """How well a distribution explains some durations.

    Two dates that are k days apart do not make every length from k - 1 to k + 1 equally likely:
    that depends on the hour at which the duration began. So the probability of the day on which
    it ended is averaged over that hour, by quadrature. The same goes for any other tick.
    """

    def __init__(self, durations: Durations, rests: Durations = NO_DURATIONS) -> None:
        """`rests` are what was left of durations that were already under way at a random age."""
        lengths, ticks = durations.finished, durations.ticks
        coarse = lengths < _TICKS_TO_BE_EXACT * ticks
        self._exact, self._unfinished = grouped(lengths[~coarse]), grouped(durations.unfinished)
        self._rests, self._unfinished_rests = grouped(rests.finished), grouped(rests.unfinished)
        both = durations.joined(rests)
        self.typical = max(both.total / len(both.finished), float(both.ticks.mean()) / 24)

        finer = np.minimum(durations.start_ticks, durations.end_ticks)[coarse]
        ticks, lengths = ticks[coarse], lengths[coarse]
        steps = np.maximum(np.round(lengths / ticks * _STEPS_PER_TICK), 1 - _STEPS_PER_TICK // 2)
        (steps, ticks, finer), self._counts = _distinct_rows(steps, ticks, finer)
        middles = (steps * ticks / _STEPS_PER_TICK)[:, None] + finer[:, None] * _NODES / 2
        self._shortest = np.maximum(middles - ticks[:, None] / 2, _INSTANT**3)
        self._longest = np.maximum(middles + ticks[:, None] / 2, _INSTANT**3)
        self._shortest_is_zero = middles <= ticks[:, None] / 2

    def __call__(self, family: Family) -> float:
        """Return the logarithm of the likelihood."""
        return (
            self._exact.sum(family.log_density)
            + self._unfinished.sum(family.log_survival)
            + self._rests.sum(family.log_rest_density)
            + self._unfinished_rests.sum(family.log_rest_survival)
            + (self._of_coarse(family) if len(self._counts) else 0.0)
        )

    def _of_coarse(self, family: Family) -> float:
        before = np.where(self._shortest_is_zero, 0.0, family.log_survival(self._shortest))
        after = family.log_survival(self._longest)
        scale = before[:, :1]  # Taken out, so that the far tail does not vanish.
        chances = np.exp(before - scale) * -np.expm1(np.minimum(after - before, 0))
        logs = scale[:, 0] + np.log(np.maximum((chances * _WEIGHTS).sum(axis=1) / 2, 1e-300))
        return float((self._counts * logs).sum())


class Fit(NamedTuple):
    """The most likely member of a family."""

    family: Family
    log_likelihood: float


def fit_mean(kind: type[Family], spread: float, likelihood: Likelihood) -> Fit:
    """Find the most likely member of a family among those with one spread."""
    from scipy.optimize import minimize_scalar

    def member(log_mean: float) -> Family:
        return kind(likelihood.typical * math.exp(log_mean), spread)

    best = minimize_scalar(
        lambda x: -likelihood(member(x)), bounds=(-_LOG_RANGE, _LOG_RANGE), options={"xatol": 1e-7}
    )
    return Fit(member(best.x), -float(best.fun))


def fit_family(kind: type[Family], likelihood: Likelihood) -> Fit:
    """Find the most likely member of a family."""
    from scipy.optimize import minimize

    def member(point: Floats) -> Family:
        spread = min(max(math.exp(point[1]), NARROWEST), kind.widest)
        return kind(
            likelihood.typical * math.exp(min(max(point[0], -_LOG_RANGE), _LOG_RANGE)), spread
        )

    def cost(point: Floats) -> float:
        checkpoint()
        return -likelihood(member(point))

    start = np.array([[0.0, 0.0], [0.3, 0.0], [0.0, -0.4]])
    best = minimize(
        cost,
        start[0],
        method="Nelder-Mead",
        options={"initial_simplex": start, "xatol": 1e-6, "fatol": 1e-6},
    )
    return Fit(member(best.x), -float(best.fun))


def log_variances(likelihood: Likelihood, family: Family) -> tuple[float, float]:
    """Return the variances of a fit's log mean and log spread, or infinities if it is no peak."""
    step = 1e-2
    mean_step = step * min(family.spread, 1)

    def at(i: int, j: int) -> float:
        mean, spread = family.mean * math.exp(i * mean_step), family.spread * math.exp(j * step)
        return likelihood(type(family)(mean, spread))

    peak = at(0, 0)
    by_mean = (2 * peak - at(1, 0) - at(-1, 0)) / mean_step**2
    by_spread = (2 * peak - at(0, 1) - at(0, -1)) / step**2
    mixed = (at(1, -1) + at(-1, 1) - at(1, 1) - at(-1, -1)) / (4 * step * mean_step)
    determinant = by_mean * by_spread - mixed * mixed
    if not (by_mean > 0 and 0 < determinant < math.inf):
        return math.inf, math.inf
    return by_spread / determinant, by_mean / determinant


def _distinct_rows(*columns: Floats) -> tuple[list[Floats], Floats]:
    """As `np.unique` along an axis, which is slow and holds the GIL."""
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        distinct, codes = np.unique(column, return_inverse=True)
        keys = keys * len(distinct) + codes
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    return [column[first] for column in columns], counts.astype(float)
