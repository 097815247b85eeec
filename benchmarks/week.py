"""The long run of a fleet with a week, beside SciPy's dense matrix exponentials.

Sparewise is timed from a request's dict to the whole result: validation, every measure, and the
mean time to the first outage. SciPy gives availability alone.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row, duration, peak_megabytes, timed, versus
from benchmarks.week_peer import Depot, by_expm
from sparewise.core import Fleet, solve_steady

TIMES_EXPM = {60: 3, 1_000: 50}
MOST_MEGABYTES = 500


def run() -> Iterator[Row]:
    """Time two sizes beside SciPy, then a size that dense matrices cannot hold."""
    for machines, target in TIMES_EXPM.items():
        depot = Depot(machines)
        ours, peer = timed(lambda d=depot: weekly(d)), timed(lambda d=depot: by_expm(d))
        np.testing.assert_allclose(ours.answer, peer.answer, rtol=1e-8)
        work = f"Steady state with a week, {machines:,} machines"
        yield versus(work, ours.seconds, "SciPy expm", peer.seconds, target)

    large = Depot(10_000)
    work = f"with a week, {large.machines:,} machines"
    yield Row(f"Steady state {work}", duration(timed(lambda: weekly(large)).seconds))
    peak = peak_megabytes(f"from benchmarks.week import *\nweekly({large})")
    target_text = f"under {MOST_MEGABYTES} MB"
    yield Row(
        f"Peak memory {work}", f"{peak:.0f} MB", target=target_text, met=peak < MOST_MEGABYTES
    )


def weekly(depot: Depot) -> float:
    """Return the long-run availability."""
    return solve_steady(Fleet(**depot.fleet)).measures.availability
