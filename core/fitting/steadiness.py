"""Whether failures came at one rate and one at a time, as the solvers take them to."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..kernels import Floats, Integers
from ..records import SECONDS
from .record import OutageRecord

_FEWEST_FAILURES = 20
_PARTS = 24
_RUNS = [(a, b) for a in range(1, _PARTS) for b in range(min(a + 2, _PARTS), _PARTS + 1)]
"""The runs of parts that may have a rate of their own. A single one must be the last."""
_EVIDENCE_OF_CHANGE = 17.0
"""Twice the gain in log likelihood that a second rate must bring, over the counts' dispersion.
Steady made-up logs reach it about once in a hundred."""
_EVIDENCE_OF_SEASON = 8.0
"""What a change there and back must bring beyond a single step."""
_LEAST_CHANGE = 1.25

_LAGS = 8
_EVIDENCE_OF_BURSTS = 5.0
"""In standard errors."""
_LEAST_COMPANY = 0.25
"""Bursts matter if a failure comes with this many others, on average, beyond chance."""
_MOST_COMPARED = 20_000


class Stretch(NamedTuple):
    """A part of the window with a failure rate of its own."""

    start: float
    """Where it begins among the failures that count: 2.5 is between the second and third."""
    failures: int
    running_time: float


class Bursts(NamedTuple):
    """How failures keep together."""

    within: float
    """The seconds by which two failures may be apart and still be together."""
    company: float
    """The failures of other assets that come together with one, on average, beyond chance."""


def rate_change(record: OutageRecord, mean_life: float, scv: float) -> list[Stretch]:
    """Cut the window into two or three stretches if their rates clearly differ.

    The running time is cut into even parts, and each run of parts is tested against the rest by a
    quasi-Poisson likelihood ratio. A trend shows as a step. Lifetimes that vary much make the
    counts vary too. And unless their `scv` is 1, the rate depends on the starting ages for about
    a mean life, which is left out, up to a quarter of the whole.
    """
    passed, whole = _running_time_at_failures(record)
    settling = record.machines * mean_life * (scv != 1)
    edges = np.linspace(min(settling, whole / 4), whole, _PARTS + 1)
    firsts = np.append(passed.searchsorted(edges[:-1]), len(passed))
    if (total := firsts[-1] - firsts[0]) < _FEWEST_FAILURES:
        return []
    starts, stops = np.array(_RUNS).T
    inside, share = firsts[stops] - firsts[starts], (stops - starts) / _PARTS
    gains = _deviance(inside, total * share) + _deviance(total - inside, total * (1 - share))
    best, step = gains.argmax(), np.where(stops == _PARTS, gains, 0).argmax()

    is_inside = (starts[best] <= np.arange(_PARTS)) & (np.arange(_PARTS) < stops[best])
    counts = np.diff(firsts)
    expected = np.where(is_inside, counts[is_inside].mean(), counts[~is_inside].mean()).clip(1e-9)
    residuals = (counts - expected) / np.sqrt(expected)
    # Differences of neighbours leave out the part of a trend that the step does not explain.
    dispersion = max(float((np.diff(residuals) ** 2).mean()) / 2, scv, 1.0)
    is_clear = gains[best] > _EVIDENCE_OF_CHANGE * dispersion
    if not (is_clear and expected.max() > _LEAST_CHANGE * expected.min()):
        return []
    if gains[best] - gains[step] < _EVIDENCE_OF_SEASON * dispersion:
        best = step
    cuts = sorted({0, int(starts[best]), int(stops[best]), _PARTS})
    places = np.interp(edges, np.concatenate([[0], passed, [whole]]), np.arange(len(passed) + 2))
    return [
        Stretch(float(places[a]), int(firsts[b] - firsts[a]), float(edges[b] - edges[a]))
        for a, b in pairwise(cuts)
    ]


def bursts(record: OutageRecord) -> Bursts | None:
    """Find whether different assets fail together more often than chance allows.

    Pairs of failures that lie close together are counted, and so are pairs that lie as close to
    whole weeks apart. Working hours, a coarse clock and a slow drift raise both counts alike.
    """
    times, assets = (
        record.outages.failed.times[record.counted],
        record.outages.assets[record.counted],
    )
    latest = np.argsort(times, kind="stable")[-_MOST_COMPARED:]
    times, assets = times[latest], assets[latest]
    if len(times) < _FEWEST_FAILURES or (span := float(times[-1] - times[0])) < 4 * SECONDS["day"]:
        return None
    cycle = SECONDS["week" if span >= 4 * SECONDS["week"] else "day"]
    lags = cycle * np.arange(1, min(span / 2 // cycle, _LAGS) + 1)
    times = times - times[0]
    by_asset = np.sort(np.unique(assets, return_inverse=True)[1] * 2 * (span + cycle) + times)
    found = []
    for within in np.unique(np.minimum(span / len(times) * np.array([0.1, 1]), cycle / 4)).tolist():
        together, *apart = (
            _pairs(times, lag, within) - _pairs(by_asset, lag, within) for lag in [0, *lags]
        )
        by_chance = np.array(apart) * span / (span - lags)
        excess = together - by_chance.mean()
        # Each pair that is together counts from both its ends, which doubles the variance.
        variance = max(by_chance.var(ddof=1), by_chance.mean(), 4) * (2 + 1 / len(lags))
        if excess > max(_EVIDENCE_OF_BURSTS * np.sqrt(variance), _LEAST_COMPANY * len(times)):
            found.append(Bursts(within, float(excess / len(times))))
    return found[0] if found else None


def _running_time_at_failures(record: OutageRecord) -> tuple[Floats, float]:
    """Return the running time that had passed at each failure that counts, and at the end."""
    times, running = record.machines_running()
    passed = np.append(0, np.cumsum(running * np.diff(times)))
    failed = np.sort(record.outages.failed.times[record.counted])
    return np.interp(failed, times, passed), float(passed[-1])


def _deviance(seen: Integers, expected: Floats) -> Floats:
    deviance: Floats = 2 * seen * np.log(seen.clip(1) / expected)
    return deviance


def _pairs(times: Floats, lag: float, within: float) -> int:
    """Count the ordered pairs of sorted times that are about `lag` apart."""
    highs = times.searchsorted(times + lag + within, side="right")
    return int((highs - times.searchsorted(times + lag - within)).sum())
