"""The diffusion of Jain (1997) and of Jain, Sharma and Singh (2002), in logarithms.

The number failed is a real `x`. Between `n` and `n + 1`, `up(x)` is the machines running at `x`
times the failure rate of state `n + 1`, plus the wear of warm spares. `down(x)` is `x` times the
repair rate while a repairman is free, and otherwise the repair rate of state `n`. The drift is
`a = up - down`, and the variance `b = up * ca + down * cs`, where `ca` and `cs` are the scv of
lives and of repairs. The density is continuous where a rate jumps, and state `n` gets the mass
within 1/2 of it. In the shifted method only failures act below 0, and only repairs above the top.

Across a half cell the drift `a` and the variance `b` are linear, and the density is in proportion
to `exp(2 ∫ a/b dx) / b`. In the variable `u`, with `du = dx / b`, its mass is the integral of
`exp(2 ∫ a du)`. That has no pole where `b` is small, and since `a` never rises its logarithm is
concave. So each half cell is integrated outwards from its peak, by Gauss-Legendre panels.
"""

import math

import numpy as np

from ...kernels import Floats, kernel
from ..model.chain import Chain, operating, warm_on_shelf

_VANISHING_SCV = 1e-30
"""Stands in for an scv of 0. The answer is the limit to the last digit."""

_NEGLIGIBLE = 40.0
"""A fall in the logarithm after which an integrand adds nothing to a double."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def published_distribution(
    chain: Chain, life_scv: float, repair_scv: float, *, shifted: bool
) -> Floats:
    """Return the mass of the density around each state. One scv at most may be 0."""
    top = chain.layout.top
    if chain.layout.repairmen == chain.repairs[top - 1] == operating(chain.layout, top) == 0:
        # Drift and variance both vanish at the top, and the density has all its mass there.
        return np.where(np.arange(top + 1) == top, 1.0, 0.0)
    ca, cs = life_scv or _VANISHING_SCV, repair_scv or _VANISHING_SCV
    over_left, over_right = _half_cells(chain, ca, cs)
    # With a vanishing scv, an end cell holds just the mass that the stand-in cuts off the pole.
    over_right[0] = _end_cell(ca) if shifted or not life_scv else -math.inf
    over_left[-1] = _end_cell(cs) if shifted or not repair_scv else -math.inf
    return _joined(over_left, over_right)


def _end_cell(scv: float) -> float:
    """Beyond an end only one rate acts, so the density falls as `exp(-2 x / scv)`."""
    return math.log(-math.expm1(-1 / scv) * scv / 2)


@kernel
def _half_cells(chain: Chain, ca: float, cs: float) -> tuple[Floats, Floats]:
    """Return the logarithm of each half cell's mass over the density at its left and right end.

    Half cells `2 n` and `2 n + 1` make up state `n`. The two outside `[0, top]` are left unset.
    """
    layout = chain.layout
    over_left, over_right = np.empty(2 * layout.top + 2), np.empty(2 * layout.top + 2)
    for half in range(1, 2 * layout.top + 1):
        n = (half - 1) // 2
        rate, warm_rate = chain.failure_rate[n + 1], chain.warm_rate
        up0 = operating(layout, n) * rate + warm_on_shelf(layout, n) * warm_rate
        up1 = operating(layout, n + 1) * rate + warm_on_shelf(layout, n + 1) * warm_rate
        down0 = chain.repairs[n]
        down1 = (n + 1) * chain.pace[n] if n < layout.repairmen else down0
        if half % 2:
            up1, down1 = (up0 + up1) / 2, (down0 + down1) / 2
        else:
            up0, down0 = (up0 + up1) / 2, (down0 + down1) / 2
        over_left[half], over_right[half] = _half_cell(
            up0 - down0, up0 * ca + down0 * cs, up1 - down1, up1 * ca + down1 * cs
        )
    return over_left, over_right


@kernel
def _half_cell(a0: float, b0: float, a1: float, b1: float) -> tuple[float, float]:
    """Weigh a half cell from the drift and variance at its two ends."""
    if a0 <= 0:
        left, right, a, b = 0.0, 0.5, a0, b0
    elif a1 >= 0:
        left, right, a, b = 0.5, 0.0, a1, b1
    else:
        left, right, a = 0.5 * a0 / (a0 - a1), 0.5 * a1 / (a1 - a0), 0.0
        b = 2 * (right * b0 + left * b1)
    left_mass, left_fall = _side_of_peak(left, abs(a) / b, abs(a0) / b, b0 / b)
    right_mass, right_fall = _side_of_peak(right, abs(a) / b, abs(a1) / b, b1 / b)
    mass = math.log(left_mass + right_mass)
    return mass + left_fall + math.log(b0 / b), mass + right_fall + math.log(b1 / b)


@kernel
def _side_of_peak(
    width: float, drift: float, end_drift: float, end_b: float
) -> tuple[float, float]:
    """Return the mass on one side of a peak, and how far the logarithm falls there.

    Over `width`, the drift towards the peak grows from `drift` to `end_drift`, and the variance
    goes from 1 to `end_b`.
    """
    if width == 0:
        return 0.0, 0.0
    slope, growth = max(end_drift - drift, 0.0) / width, (end_b - 1) / width
    end = width if end_b == 1 else math.log(end_b) / growth
    mass = u = 0.0
    while u < end and _fall(u, drift, slope, growth) < _NEGLIGIBLE:
        # A panel is as long as the slope, the curvature and the variance allow.
        curvature = math.sqrt(2 * slope) * math.exp(growth * u / 2)
        x = u if growth == 0 else math.expm1(growth * u) / growth
        pace = drift + slope * x + curvature + abs(growth) / 2
        step = min(1 / pace, end - u)
        for i in range(len(_NODES)):
            fall = _fall(u + step * (1 + _NODES[i]) / 2, drift, slope, growth)
            mass += math.exp(-fall) * _WEIGHTS[i] * step / 2
        u += 1 / pace
    return mass, _fall(end, drift, slope, growth)


@kernel
def _fall(u: float, drift: float, slope: float, growth: float) -> float:
    """Return twice the integral of the drift towards the peak, from 0 to `u`."""
    z = growth * u
    if abs(z) < 0.01:
        bend = 1 + z / 3 * (1 + z / 4 * (1 + z / 5 * (1 + z / 6 * (1 + z / 7))))
    else:
        bend = 2 * (math.expm1(z) - z) / (z * z)
    return u * (2 * drift + slope * (u * bend))


@kernel
def _joined(over_left: Floats, over_right: Floats) -> Floats:
    """Scale the half cells so that the density is continuous, and add them up by state.

    The logarithms are summed outwards from the heaviest, so that they are small where it matters.
    """
    heaviest, below_heaviest = 1, 0.0
    for half in range(2, len(over_left)):
        below_heaviest += over_left[half] - over_right[half - 1]
        if below_heaviest > 0:
            heaviest, below_heaviest = half, 0.0
    logs = np.zeros(len(over_left))
    for half in range(heaviest + 1, len(logs)):
        logs[half] = logs[half - 1] + (over_left[half] - over_right[half - 1])
    for half in range(heaviest - 1, -1, -1):
        logs[half] = logs[half + 1] + (over_right[half] - over_left[half + 1])

    masses, total = np.empty(len(logs) // 2), 0.0
    for n in range(len(masses)):
        masses[n] = math.exp(logs[2 * n]) + math.exp(logs[2 * n + 1])
        total += masses[n]
    for n in range(len(masses)):
        masses[n] /= total
    return masses
