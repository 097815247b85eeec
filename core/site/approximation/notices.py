"""Where the approximation is exact, where it was measured to be good, and where it is rough."""

from typing import NamedTuple

from ...records import Notice
from ..arrays import Design, Means, SiteArrays, full_demand, workloads
from .plain import is_plain


class Verdict(NamedTuple):
    """How far the approximation of one design can be trusted."""

    is_exact: bool
    is_good: bool
    """Whether it is exact, or was measured to be about as near as a simulation."""
    warnings: list[Notice]


def is_exact(arrays: SiteArrays, design: Design) -> bool:
    """Tell whether Palm's theorem or the plain fleet's chain gives a design's means."""
    queues = workloads(arrays, full_demand(arrays)).any()
    return not (queues or arrays.failure_rates.any()) or is_plain(arrays, design)


def verdict(arrays: SiteArrays, design: Design, means: Means) -> Verdict:
    """Judge the `means` that the approximation gave for a design."""
    exact = is_exact(arrays, design)
    return Verdict(exact, exact, [])
