"""How a crew's level rises and falls through the week.

The level is taken as a birth-and-death chain, with the rates that give it the right distribution
when nothing keeps hours. Arrivals then follow the operating hours, and repairs the shifts. One
week is stepped through by the theta method. A backlog that lasts for months would need many weeks
to settle, so the week's flows between levels correct the next week's start (Takahashi, 1975).
"""

import numpy as np

from ...kernels import Floats, kernel

_MOST_UPDATES_PER_HOUR = 1_000
"""Levels times steps. A crew with many units takes longer steps, which smooth its week a little."""

_NEGLIGIBLE = 1e-200
_RARE = 1e-9
"""Flows under this share of the largest are far from balance at first, and correct nothing."""
_MOST_CORRECTION = 2.0
"""As a logarithm."""


def through_week(start: Floats, arrivals: Floats, repairs: Floats) -> tuple[Floats, Floats]:
    """Return each hour's mean distribution of the level, and a better start for the week.

    `arrivals` and `repairs` are the rates per hour, by hour and level.
    """
    hourly, end = np.zeros_like(arrivals), start + _NEGLIGIBLE
    fastest = float((arrivals + repairs).max())
    steps = max(min(int(fastest) + 1, _MOST_UPDATES_PER_HOUR // len(start)), 1)
    theta = max(0.5, 1 - steps / fastest)
    _step_through(end, arrivals, repairs, steps, theta, hourly)
    up, down = hourly * arrivals, hourly * repairs
    rising, falling, drifts = up.sum(axis=0), down.sum(axis=0), up.sum(axis=1) - down.sum(axis=1)
    # Long steps spread the level too. Left out, a large crew's correction would swing for ever.
    moves = rising.sum() + (2 * theta - 1) * (drifts @ drifts) / steps
    # The week moved the level by `net`. Against the spread of a week's moves, that is a slope.
    net, spread = rising[:-1] - falling[1:], (start + end)[1:] / 2 * moves
    slopes = net / (np.maximum(spread, rising[:-1]) + np.abs(net) + _RARE * spread.max())
    logs = np.append(0, np.cumsum(slopes))
    correction = np.exp(np.clip(logs - logs[end.argmax()], -_MOST_CORRECTION, _MOST_CORRECTION))
    hourly *= correction
    end *= correction
    return hourly / hourly.sum(axis=1, keepdims=True), end / end.sum()


@kernel
def _step_through(
    chances: Floats, arrivals: Floats, repairs: Floats, steps: int, theta: float, hourly: Floats
) -> None:
    """Carry `chances` through the week. Each step solves a tridiagonal system for its mean."""
    levels, length = len(chances), theta / steps
    pivots, mean = np.empty(levels), np.empty(levels)
    for hour in range(len(hourly)):
        up, down = arrivals[hour], repairs[hour]
        kept = 1.0
        for level in range(levels):
            kept = 1 + length * down[level] * kept
            pivots[level] = 1 / (kept + length * up[level])
            kept *= pivots[level]
        for _ in range(steps):
            carried = 0.0
            for level in range(levels):
                mean[level] = (chances[level] + carried) * pivots[level]
                carried = length * up[level] * mean[level]
            carried = 0.0
            for level in range(levels - 1, -1, -1):
                here = mean[level] + carried * pivots[level]
                carried = length * down[level] * here
                hourly[hour, level] += here / steps
                chances[level] = max(chances[level] + (here - chances[level]) / theta, _NEGLIGIBLE)
