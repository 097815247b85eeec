"""Orders that were left open long after the work, and durations that are implausibly long."""

import numpy as np

from ....fitting import Mask, Moments, Outages
from ....kernels import Floats, Integers
from ..rows.orders import Orders

_SPANNED = 3
"""An order is stale if this many later ones on its asset were closed while it was open."""
_LONG_OPEN = 3
"""An order that is open for this many times the longest outage was probably not closed in time."""
_GAP = 20
"""Durations of this many times the next longest probably have a mistyped date."""
_FAR = 10
"""No duration is far out at less than this many times the median."""
_CHANCE = 1e-3
"""The share of files in which honest lognormal durations may be called far out."""
_SHIFT = 1.1
"""Durations that are far out matter if they multiply the mean by this."""


def span_later_orders(orders: Orders) -> Mask:
    """Tell which closed orders span three later ones. They are in order of asset, start and end."""
    _, assets, failed, _, restored, _ = orders
    ends = np.where(np.isnan(restored.times), np.inf, restored.times)
    if not (
        (assets[_SPANNED:] == assets[:-_SPANNED]) & (failed.times[_SPANNED:] <= ends[:-_SPANNED])
    ).any():
        return np.zeros(len(assets), bool)
    is_first = (np.diff(assets, prepend=-1) != 0) | (np.diff(failed.times, prepend=np.nan) != 0)
    owners, closings = assets[is_first], ends[is_first]  # Orders that begin together count once.
    is_last = np.diff(owners, append=-1) != 0
    # After k rounds, this is the k-th earliest closing among the asset's later orders.
    earliest = np.full(len(owners), -np.inf)
    for _ in range(_SPANNED):
        from_here = -running_maximum(-np.maximum(closings, earliest)[::-1], -owners[::-1])[::-1]
        earliest = np.where(is_last, np.inf, np.roll(from_here, -1))
    spanning: Mask = earliest[np.cumsum(is_first) - 1] <= restored.times
    return spanning


def longest_open(outages: Outages) -> float:
    """Return how long an order can be open before it is stale, going by the closed ones."""
    _, failed, _, restored, guessed = outages
    usual = np.isfinite(restored.times) & ~guessed & ~are_too_long(outages)
    return _LONG_OPEN * float(
        (restored.times - failed.times + restored.ticks)[usual].max(initial=0)
    )


def are_too_long(outages: Outages) -> Mask:
    """Tell which outages are implausibly long, or have a repair that is."""
    _, failed, started, restored, guessed = outages
    closed = Moments(np.where(guessed, np.nan, restored.times), restored.ticks)
    return are_far_out(failed, closed) | are_far_out(started, closed)


def running_maximum(values: Floats, groups: Integers) -> Floats:
    """Restart at each group, of which the numbers must rise."""
    distinct, ranks = np.unique(values, return_inverse=True)
    lifted = np.maximum.accumulate(groups * len(distinct) + ranks)
    highest: Floats = distinct[lifted % len(distinct)]
    return highest


def are_far_out(begun: Moments, ended: Moments) -> Mask:
    """Find the longest few durations, up to a fifth, if the others make them implausible.

    Each is judged only by those that are shorter, so that two cannot hide each other. The yardstick
    is a lognormal tail, the longest that is fitted, with the spread of the logs above their median.
    """
    from scipy.special import stdtrit

    lengths = np.maximum(ended.times - begun.times, 0) + np.maximum(begun.ticks, ended.ticks)
    known = np.isfinite(lengths)
    ordered: Floats = np.sort(lengths[known])
    count, middle = len(ordered), (len(ordered) - 1) // 2
    if count < 5:
        return np.zeros(len(lengths), bool)
    ranks = np.arange(max(count - max(count // 5, 3), middle + 2, 4), count)
    logs = np.log(ordered / ordered[middle]).clip(0)
    freedom = ranks - 1 - middle
    spreads = np.sqrt(np.cumsum(logs**2)[ranks - 1] / freedom)
    # Student's quantile hardly changes beyond 200 degrees of freedom, and is slow to compute.
    quantiles = -stdtrit(np.arange(1, 201), _CHANCE / count)[np.minimum(freedom, 200) - 1]
    implausible = logs[ranks] > np.maximum(quantiles * spreads, np.log(_FAR))
    matters = ordered.mean() > _SHIFT * np.cumsum(ordered)[ranks - 1] / ranks
    cuts = ordered[ranks][(implausible & matters) | (ordered[ranks] > _GAP * ordered[ranks - 1])]
    far: Mask = known & (lengths >= cuts.min(initial=np.inf))
    return far
