"""How well a distribution matches the durations that were seen.

Unfinished durations are allowed for by the product-limit estimate (Kaplan and Meier, 1958).
"""

import math

import numpy as np

from ..kernels import Floats, Integers
from .families import Family
from .likelihood import Durations
from .results import Histogram

_FEWEST = 20
_POINTS = 100
_STANDARD_ERRORS = 3.5
_LEAST_GAP = 0.05
"""A smaller gap between two survival curves hardly moves a plan, however sure it is."""
_TAIL_CHANCE = 0.005
_TAIL_SCV = 1.5
"""A long tail matters if the sample's scv is this many times the distribution's."""
_MOST_BINS, _STEPS_PER_BIN = 20, 32


def sample_scv(durations: Durations) -> float:
    """Return the scv of the finished durations."""
    return float(durations.finished.var(ddof=1) / durations.finished.mean() ** 2)


def is_rejected(family: Family, durations: Durations) -> bool:
    """Tell whether durations stray from a distribution by more than chance, and enough to matter.

    They may do so in the bulk, which shows in the survival curve, or in their longest few.
    """
    if len(durations.finished) < _FEWEST:
        return False
    return _bulk_strays(family, durations) or _tail_strays(family, durations)


def histogram(durations: Durations, family: Family | None, unit: float) -> Histogram | None:
    """Count the finished durations, and what a `family` expects. None stands for a fixed time."""
    finished = durations.finished.clip(0)
    if not finished.any():
        return None
    top = float(np.quantile(finished[finished > 0], 0.98)) * (1 + 1e-9)
    tick = float(np.median(durations.ticks))
    width = top / min(max(math.ceil(math.sqrt(len(finished))), 5), _MOST_BINS)
    width = math.ceil(width / tick) * tick if tick else width
    bins = math.ceil(top / width - 1e-12)
    counts = np.bincount(np.minimum(finished // width, bins - 1).astype(np.int64), minlength=bins)
    expected = counts.astype(float)
    if family:
        # A duration is rounded to the nearest tick, so a bin takes those from half a tick earlier.
        starts = np.arange(bins * _STEPS_PER_BIN) * width / _STEPS_PER_BIN
        longest = np.append(durations.unfinished, starts[-1]).max()
        starts = np.append(starts, np.linspace(starts[-1], longest, _STEPS_PER_BIN))
        chances = -np.diff(_surviving(family, starts - tick / 2), append=0)
        watched, _ = _survival(durations.unfinished, finished, starts)
        shares = np.add.reduceat(chances * watched, np.arange(bins) * _STEPS_PER_BIN)
        expected = shares * len(finished) / max(shares.sum(), 1e-300)
    edges = np.arange(bins + 1) * width / unit
    return Histogram(edges=edges.tolist(), counts=counts.tolist(), expected=expected.tolist())


def _bulk_strays(family: Family, durations: Durations) -> bool:
    finished, tick = durations.finished, float(durations.ticks.max())
    ends = np.quantile(finished, np.linspace(0.01, 0.99, _POINTS), method="lower")
    times = np.append(ends, np.nextafter(ends, -np.inf))  # On both sides of each step.
    seen, at_risk = _survival(finished, durations.unfinished, times)
    least, most = (_surviving(family, times + shift) for shift in (tick, -tick))
    nearest = np.clip(seen, least, most)
    variance = np.maximum(seen * (1 - seen), nearest * (1 - nearest))
    error = np.sqrt(variance * np.maximum(seen, nearest) / np.maximum(at_risk, 1))
    return bool((abs(seen - nearest) > np.maximum(_STANDARD_ERRORS * error, _LEAST_GAP)).any())


def _tail_strays(family: Family, durations: Durations) -> bool:
    from scipy.special import bdtrc

    if sample_scv(durations) < _TAIL_SCV * family.scv:
        return False
    count = len(durations.finished) + len(durations.unfinished)
    ranks = 2 ** np.arange(int(math.log2(len(durations.finished) / 10)) + 1)
    longest = np.sort(durations.finished - durations.ticks)[-ranks]
    return bool(bdtrc(ranks - 1, count, _surviving(family, longest)).min() < _TAIL_CHANCE)


def _surviving(family: Family, times: Floats) -> Floats:
    return np.where(times > 0, np.exp(family.log_survival(times.clip(1e-9))), 1.0)


def _survival(ended: Floats, cut_off: Floats, times: Floats) -> tuple[Floats, Integers]:
    """Estimate the share of durations that outlast each time, and count those seen to."""
    ends, counts = np.unique(ended, return_counts=True)
    lengths = np.sort(np.append(ended, cut_off))
    surviving = np.cumprod(1 - counts / (len(lengths) - np.searchsorted(lengths, ends)))
    longer = len(lengths) - np.searchsorted(lengths, times, side="right")
    return np.append(1.0, surviving)[np.searchsorted(ends, times, side="right")], longer
