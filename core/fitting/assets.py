"""Whether a fleet's assets are alike, and whether each was there throughout."""

from typing import NamedTuple

import numpy as np

from ..kernels import Floats, Integers
from .record import OutageRecord

_CHANCE = 1e-3
"""The share of honest files, with exponential lifetimes, that either test may flag."""
_CHANCE_IF_BURSTY = 0.01
"""The same, once the scv is taken from the file. It is laxer since that estimate is rough."""
_LEAST_DISPERSION = 1.75
_LEAST_VARIATION = 0.25
"""Assets differ if the standard deviation of their rates is at least this share of the mean."""
_PRIOR_GAPS = 40
"""The scv that assets show is drawn towards 1, as if so many more gaps had shown that."""
_LEAST_ABSENCE = 0.05
"""Assets that come and go matter if they are away for this share of the fleet's time."""


class Counts(NamedTuple):
    """The failures of each asset that has any, and how many it would have if all were alike."""

    assets: Integers
    seen: Floats
    expected: Floats


def uneven_counts(record: OutageRecord) -> Counts | None:
    """Return the assets' counts if they are far more uneven than chance allows.

    This is Pearson's test of dispersion. A renewal count's variance is about scv times its mean,
    so the statistic is divided by the scv that single assets show.
    """
    from scipy.special import chdtrc

    outages, service = record.outages, record.service
    assets = outages.assets[outages.is_first]
    seen = np.add.reduceat(record.counted * 1.0, np.flatnonzero(outages.is_first))
    watched = service.ends - service.starts if service else np.ones(0)
    units = int((watched > 0).sum()) if service else record.machines + record.spares
    if record.anonymous or units < 2 or not seen.any():
        return None
    shares = watched[assets] / watched.sum() if service else np.full(len(assets), 1 / units)
    expected = seen.sum() * shares
    statistic = float((seen**2 / expected.clip(1e-9)).sum() - seen.sum())
    freedom, scv = units - 1, _scv_within(record)
    dispersion = statistic / freedom
    is_uneven = (
        chdtrc(freedom, max(statistic, 0)) < _CHANCE
        and chdtrc(freedom, statistic / scv) < _CHANCE_IF_BURSTY
        and dispersion > _LEAST_DISPERSION * scv
        and dispersion - scv > _LEAST_VARIATION**2 * seen.sum() / units
    )
    return Counts(assets, seen, expected) if is_uneven else None


def explains(counts: Counts, classes: Integers) -> bool:
    """Tell whether the classes of the assets account for most of their unevenness, by an F test."""
    from scipy.special import fdtrc

    _, classes = np.unique(classes, return_inverse=True)
    between, within = int(classes.max()), len(classes) - int(classes.max()) - 1
    if between < 1 or within < 1:
        return False
    expected = counts.expected.clip(1e-9)
    rates = np.bincount(classes, counts.seen) / np.bincount(classes, expected)
    total, left = (
        max(float(((counts.seen - each) ** 2 / each.clip(1e-9)).sum()), 1e-9)
        for each in (expected * counts.seen.sum() / expected.sum(), expected * rates[classes])
    )
    ratio = (total - left) / between / (left / within)
    return left < total / 2 and bool(fdtrc(between, within, ratio) < 0.05)


def part_time_assets(record: OutageRecord) -> Integers:
    """Return the assets that are seen for too short a stretch, least likely first, if any are.

    Of n random times in a window, the first and the last span a share that has a beta (n - 1, 2)
    distribution. The assets' chances are combined by Fisher's method.
    """
    from scipy.special import betainc, chdtrc

    outages, window = record.outages, float(np.ptp(record.outages.failed.times))
    firsts = np.flatnonzero(outages.is_first)
    sizes = np.diff(firsts, append=len(outages.assets))
    firsts, sizes = firsts[sizes > 2], sizes[sizes > 2]
    if record.service or record.spares or window <= 0 or not len(firsts):
        return firsts[:0]
    lasts = firsts + sizes - 1
    spans = ((outages.restored.times[lasts] - outages.failed.times[firsts]) / window).clip(0, 1)
    gaps = (sizes - 1) / _scv_within(record)
    chances = betainc(gaps, 2, spans).clip(1e-300)
    unlikely = chances * len(chances) < _CHANCE
    missing = gaps / (gaps + 2) - spans
    if chdtrc(2 * len(chances), -2 * np.log(chances).sum()) < _CHANCE:
        unlikely = chances <= max(np.median(chances), 0.01)
    if missing[unlikely].sum() < _LEAST_ABSENCE * len(spans):
        return firsts[:0]
    assets: Integers = outages.assets[firsts[unlikely][np.argsort(chances[unlikely])]]
    return assets


def _scv_within(record: OutageRecord) -> float:
    """Estimate the scv of the gaps between one asset's failures, as 1 at least."""
    outages = record.outages
    later = ~outages.is_first
    gaps = np.diff(outages.failed.times, prepend=0)[later]
    assets = outages.assets[later]
    sizes, sums, squares = (np.bincount(assets, each) for each in (None, gaps, gaps**2))
    several = (sizes > 1) & (sums > 0)
    if not several.any():
        return 1.0
    sizes, sums, squares = sizes[several], sums[several], squares[several]
    # For gamma gaps, the squared shares of their sum add up to (1 + scv) / (n + scv) on average.
    shares = squares / sums**2
    excess, room = ((sizes * shares - 1) * sizes).sum(), ((1 - shares) * sizes).sum()
    weight = sizes.sum() / (sizes.sum() + _PRIOR_GAPS)
    return 1 + float(weight * max(excess / max(room, 1e-9) - 1, 0))
