"""The quantiles of measures over the two gamma factors, from a table of solutions.

Two independent gamma variables are a beta variable, their share of the sum, and that sum, which is
independent of it (Lukacs, 1955). The share sets the *load*, failures against repairs, on which the
measures depend sharply. The sum sets the *pace* of both together, which only rescales time unless
the fleet has a week, shocks or reneging. So the table has a few paces, and gains loads wherever a
quantile lies until the quantiles settle.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import interpolate, optimize, special

from ...kernels import Floats
from ...plans import checkpoint
from ..model.fleet import Fleet
from .factors import SMALLEST_FACTOR, Factors, Shapes, gamma_factor, scaled, shapes_of
from .results import Intervals, MeasureInterval

Solve: TypeAlias = Callable[[Fleet], Mapping[str, float]]
"""From a canonical fleet to the fields of `Means`, and to `log_mttf` and `cost` if it has any."""

_LEVELS = (0.025, 0.975)
_REACH = 4.0
"""The table spans this many standard normal scores either way."""

_FIRST_LOADS = np.array([-_REACH, -2.8, -1.96, -1.0, 0.0, 1.0, 1.96, 2.8, _REACH])
_FINE_LOADS, _FINE_PACES = np.linspace(-_REACH, _REACH, 161), np.linspace(-_REACH, _REACH, 33)
_SETTLED = 0.002
_REFINEMENTS_OF_TURNS, _MOST_REFINEMENTS = 4, 10
_TINY, _VANISHED, _HUGE_LOG = 1e-300, 1e-280, 1e6

_AMOUNTS = ("mean_failed", "mean_shortage", "mean_wait")
_SHARES = {
    "unavailability": ("unavailability", "availability"),
    "operating_share": ("mean_operating", "mean_shortage"),
    "repairman_utilization": ("mean_busy_repairmen", "mean_idle_repairmen"),
    "fill_rate": ("fill_rate", "unfilled_share"),
}
"""Each share, as two amounts that make up the whole."""


def quantiles_of(fleet: Fleet, solve: Solve) -> Intervals:
    """Find the 95% intervals of a canonical fleet's main measures."""
    table = _Table(fleet, solve)
    for _ in range(_REFINEMENTS_OF_TURNS):
        table.halve([table.turns_in(name) for name in table.measures])
    ends = {name: table.quantiles(name) for name in table.measures}
    unsettled = set(ends)
    for _ in range(_MOST_REFINEMENTS):
        before = {name: ends[name] for name in unsettled}
        table.halve([table.passes_in(name, ends[name]) for name in unsettled])
        ends |= {name: table.quantiles(name) for name in unsettled}
        unsettled = {name for name in unsettled if not _agree(name, before[name], ends[name])}
        if not unsettled:
            break
    ends["availability"] = -ends["unavailability"][::-1]
    return Intervals(**{name: _interval(name, *ends[name]) for name in ends})


class _Table:
    """The measures at several loads and paces, each on a scale on which it is nearly straight."""

    def __init__(self, fleet: Fleet, solve: Solve) -> None:
        self._shapes = shapes_of(fleet)
        self._paces, self._to_fine_paces = _paces(self._shapes)

        @cache
        def solution(factors: Factors) -> dict[str, float]:
            checkpoint()
            return _straightened(solve(scaled(fleet, factors)))

        self._solution = solution
        self.measures = [name for name, v in solution(Factors()).items() if not math.isnan(v)]
        self._rows = {load: self._row(load) for load in _FIRST_LOADS.tolist()}

    def quantiles(self, name: str) -> Floats:
        """Return the ends of a measure's interval, as far as the table shows them."""
        loads, values = self._of(name)
        fine = np.union1d(_FINE_LOADS, loads)
        surface = interpolate.PchipInterpolator(loads, values)(fine) @ self._to_fine_paces.T
        density = np.exp(-(_FINE_PACES**2) / 2)[: surface.shape[1]]
        chances = np.diff(special.ndtr(np.r_[-np.inf, fine[1:-1], np.inf]))
        weights = np.outer(chances, density / density.sum())
        return _quantiles(surface[:-1].ravel(), surface[1:].ravel(), weights.ravel())

    def passes_in(self, name: str, quantiles: Floats) -> NDArray[np.bool_]:
        """Mark the steps between loads in which a measure passes one of its quantiles."""
        above = self._likely(name)[..., None] > quantiles
        return np.asarray((above[:-1] != above[1:]).any(axis=(1, 2)))

    def turns_in(self, name: str) -> NDArray[np.bool_]:
        """Mark the steps between loads that may hold a measure's least or greatest value."""
        changes = np.diff(self._likely(name), axis=0)
        turns = (changes[:-1] * changes[1:] < -(_SETTLED**4)).any(axis=1)
        return np.asarray(np.append(turns, False) | np.append(False, turns))

    def halve(self, marks: list[NDArray[np.bool_]]) -> None:
        """Add a load in the middle of each step that is marked."""
        loads = np.array(sorted(self._rows))
        for load in ((loads[:-1] + loads[1:])[np.any(marks, axis=0)] / 2).tolist():
            self._rows[load] = self._row(load)

    def _likely(self, name: str) -> Floats:
        values = self._of(name)[1]
        return values[:, 1:-1] if len(self._paces) > 3 else values

    def _row(self, load: float) -> list[dict[str, float]]:
        return [self._solution(_factors_at(self._shapes, load, pace)) for pace in self._paces]

    def _of(self, name: str) -> tuple[Floats, Floats]:
        loads = sorted(self._rows)
        values = np.array([[each[name] for each in self._rows[load]] for load in loads])
        # A ratio of flows is undefined only at rates so extreme that both flows vanish.
        return np.array(loads), np.nan_to_num(values, nan=self._solution(Factors())[name])


def _paces(shapes: Shapes) -> tuple[list[float], Floats]:
    """Choose the table's paces, and the matrix that interpolates from them to `_FINE_PACES`."""
    total, count = sum(shapes), shapes.pace_count
    fine = np.log([gamma_factor(total, score) for score in _FINE_PACES])
    paces = np.array([gamma_factor(total, score) for score in np.linspace(-2.5, 2.5, count)])
    logs, first = np.unique(np.log(paces), return_index=True)
    if len(logs) == 1:
        return paces[:1].tolist(), np.ones((1, 1))
    spline = interpolate.CubicSpline(logs, np.eye(len(logs)))
    within = fine.clip(logs[0], logs[-1])
    return paces[first].tolist(), spline(within) + spline(within, 1) * (fine - within)[:, None]


def _factors_at(shapes: Shapes, load: float, pace: float) -> Factors:
    """Return the factors at a load, given as a standard normal score, and a pace."""
    if math.inf in shapes:
        return shapes.factors_at(load, -load)
    failure, repair = shapes
    shares = (
        special.betaincinv(failure, repair, special.ndtr(load)) / failure,
        special.betaincinv(repair, failure, special.ndtr(-load)) / repair,
    )
    return Factors(*(max(float(each) * pace * sum(shapes), SMALLEST_FACTOR) for each in shares))


def _quantiles(starts: Floats, ends: Floats, weights: Floats) -> Floats:
    """Return the quantiles of a mixture of uniform distributions."""
    lows, highs = np.minimum(starts, ends), np.maximum(starts, ends)
    least, most = lows.min(), highs.max()
    precision = 1e-12 * max(abs(least), abs(most), _TINY)
    widths = np.maximum(highs - lows, precision)

    def excess(value: float, level: float) -> float:
        return float(weights @ ((value - lows) / widths).clip(0, 1)) - level

    bracket = least, most + 2 * precision
    roots = [
        optimize.brentq(excess, *bracket, (level,), precision, maxiter=500) for level in _LEVELS
    ]
    return np.clip(roots, least, most)


def _straightened(values: Mapping[str, float]) -> dict[str, float]:
    """Take shares to log odds, which keep the digits at both ends, and amounts to logarithms."""

    def log(name: str) -> float:
        return math.log(max(values[name], _TINY))

    straight = {name: log(name) for name in _AMOUNTS}
    for name, (part, rest) in _SHARES.items():
        straight[name] = math.nan if math.isnan(values[name]) else log(part) - log(rest)
    if "log_mttf" in values:
        straight["mttf"] = min(values["log_mttf"], _HUGE_LOG)
    return straight | ({"cost": values["cost"]} if "cost" in values else {})


def _agree(name: str, before: Floats, after: Floats) -> bool:
    scale = np.abs(after) if name == "cost" else 1.0
    return bool((np.abs(after - before) <= _SETTLED * scale).all())


def _interval(name: str, *ends: float) -> MeasureInterval:
    """Undo `_straightened`."""
    values = np.array(ends)
    if name != "cost":
        with np.errstate(over="ignore"):
            values = np.exp(values) if name in (*_AMOUNTS, "mttf") else special.expit(values)
        values[values < _VANISHED] = 0.0
    low, high = (value if math.isfinite(value) else None for value in values.tolist())
    return MeasureInterval(low=low, high=high)
