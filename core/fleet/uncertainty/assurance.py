"""The chance that a design meets its constraints, over the two gamma factors.

This is line sampling (Koutsourelakis, Pradlwarter and Schueller, 2004) with fixed lines. Each
factor becomes a standard normal score. Parallel lines run the way in which the design gets worse
fastest, and on each a root marks where it stops meeting its constraints. The roots lie on a smooth
curve, so a few lines are enough, and more are added where they are not.
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import interpolate, optimize, special

from ...kernels import Floats
from .factors import Factors, Shapes

Margin: TypeAlias = Callable[[Factors], float]
"""How well a design meets its constraints at other rates: finite, and below 0 if it does not."""

FARTHEST = 6.0
"""Scores beyond this are taken not to happen."""

_OUTER_LINE, _LEAST_SLANT = 3.0, 0.35
_FINE_OFFSETS = np.linspace(-4.5, 4.5, 181)
_DENSITY = np.exp(-(_FINE_OFFSETS**2) / 2) / np.exp(-(_FINE_OFFSETS**2) / 2).sum()
_SETTLED, _MOST_LINES = 1e-3, 33
_STRAIGHT_ENOUGH = 0.1
"""Over this much of a line, the margin is taken to be straight."""

_SCANNED = np.linspace(-4.0, 4.0, 17).tolist()


class Assurance(NamedTuple):
    """The chance, and the line through the median rates along which it was found."""

    probability: float
    direction: tuple[float, float]
    """The scores of the failure and the repair factor, one step along the line."""
    distance: float
    """How many steps along the line the design stops meeting its constraints."""


def assurance_of(
    margin: Margin, shapes: Shapes, *, is_monotone: bool, is_rough: bool = False
) -> Assurance:
    """Find the chance that `margin` is at least 0, to about 0.001.

    `is_monotone` promises that more failures and slower repairs never help. Without it, each line
    is scanned for every change of sign. A rough answer takes one line, and a third of the work.
    """
    central = margin(shapes.factors_at(0, 0))
    along, slope = _steepest_descent(margin, shapes, central)

    def distance(offset: float, guess: float) -> float:
        @cache
        def on_line(steps: float) -> float:
            scores = steps * along[0] - offset * along[1], steps * along[1] + offset * along[0]
            return margin(shapes.factors_at(*scores))

        return _root(on_line, guess, slope) if is_monotone else _scan(on_line)

    middle = distance(0, central / slope)
    if is_rough or math.inf in shapes:
        return Assurance(_chance_within(np.array([middle])).item(), along, middle)
    offsets = np.array([-_OUTER_LINE, 0, _OUTER_LINE])
    roots = np.array([distance(-_OUTER_LINE, middle), middle, distance(_OUTER_LINE, middle)])
    chances = _chance_within(_curve(offsets, roots, _FINE_OFFSETS))
    while len(offsets) < _MOST_LINES:
        between = (offsets[:-1] + offsets[1:]) / 2
        found = list(map(distance, between, _curve(offsets, roots, between)))
        places = np.arange(1, len(offsets))
        offsets, roots = np.insert(offsets, places, between), np.insert(roots, places, found)
        before, chances = chances, _chance_within(_curve(offsets, roots, _FINE_OFFSETS))
        if _DENSITY @ np.abs(chances - before) < _SETTLED:
            break
    return Assurance(min(float(_DENSITY @ chances), 1.0), along, middle)


def _steepest_descent(
    margin: Margin, shapes: Shapes, central: float
) -> tuple[tuple[float, float], float]:
    """Return a direction of more failures and slower repairs, and the margin's fall per step."""
    falls = [
        0.0 if shape == math.inf else max(central - margin(shapes.factors_at(*step)), 0.0)
        for shape, step in zip(shapes, [(1, 0), (0, -1)], strict=True)
    ]
    if not any(falls):
        falls = [shape**-0.5 for shape in shapes]
    if math.inf not in shapes:
        # Or the lines could run along the boundary of a constraint that only one rate moves.
        falls = [max(fall, _LEAST_SLANT * max(falls)) for fall in falls]
    slope = math.hypot(*falls) or 1.0
    return (falls[0] / slope, -falls[1] / slope), slope


def _root(margin: Callable[[float], float], guess: float, slope: float) -> float:
    """Find where a falling margin passes 0, in few calls if `guess` and `slope` are good."""
    here = min(max(guess, -FARTHEST), FARTHEST)
    value, step = margin(here), _STRAIGHT_ENOUGH / 4
    way = 1 if value >= 0 else -1
    while here != way * FARTHEST:
        there = min(max(here + value / slope + way * step, -FARTHEST), FARTHEST)
        beyond = margin(there)
        if (beyond >= 0) != (value >= 0):
            if abs(there - here) <= _STRAIGHT_ENOUGH:
                return here + (there - here) * value / (value - beyond)
            return _bracketed(margin, here, there)
        here, value, step = there, beyond, 2 * step
    return here


def _scan(margin: Callable[[float], float]) -> float:
    """Return the root that a falling margin would need to be met as often as this one is."""
    met = [margin(score) >= 0 for score in _SCANNED]
    chance = float(met[-1])
    for (low, before), (high, after) in pairwise(zip(_SCANNED, met, strict=True)):
        if before != after:
            chance += (before - after) * special.ndtr(_bracketed(margin, low, high))
    return float(np.clip(special.ndtri(chance), -FARTHEST, FARTHEST))


def _bracketed(margin: Callable[[float], float], one_end: float, other_end: float) -> float:
    # A margin of exactly 0 is met, and may stay so over a stretch that holds no root.
    return float(optimize.brentq(lambda at: margin(at) or 1e-9, one_end, other_end, xtol=2e-3))


def _curve(offsets: Floats, roots: Floats, at: Floats) -> Floats:
    """Interpolate the roots, and go straight on beyond the outer lines."""
    spline, within = interpolate.CubicSpline(offsets, roots), at.clip(offsets[0], offsets[-1])
    curve: Floats = spline(within) + spline(within, 1) * (at - within)
    return curve


def _chance_within(roots: Floats) -> Floats:
    chances: Floats = np.where(np.abs(roots) < FARTHEST - 1e-9, special.ndtr(roots), roots > 0)
    return chances
