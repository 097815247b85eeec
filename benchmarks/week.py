"""The long run of a fleet with a week, beside SciPy's dense matrix exponentials.

Sparewise is timed from a request's dict to the whole result: validation, every measure, and the
mean time to the first outage. SciPy is timed twice: for the time in every state and that mean time,
which is the same job, and for availability alone.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Row, duration, peak_megabytes, timed, versus
from benchmarks.week_peer import Depot, all_by_expm, availability_by_expm
from sparewise.core import Fleet, solve_steady

TIMES_EXPM = {60: 3, 1_000: 50}
MOST_MEGABYTES = 500


def run() -> Iterator[Row]:
    """Time two sizes beside SciPy, then a size that dense matrices cannot hold."""
    for machines, target in TIMES_EXPM.items():
        depot = Depot(machines)
        work = f"Steady state with a week, {machines:,} machines"
        ours, peer = timed(partial(weekly, depot)), timed(partial(all_by_expm, depot))
        alone = timed(partial(availability_by_expm, depot))
        np.testing.assert_allclose(ours.answer, peer.answer, rtol=1e-8)
        np.testing.assert_allclose(ours.answer[0], alone.answer, rtol=1e-8)
        yield versus(work, ours.seconds, "SciPy expm", peer.seconds, target)
        yield versus(work, ours.seconds, "SciPy expm, availability alone", alone.seconds)

    large = Depot(10_000)
    work = f"with a week, {large.machines:,} machines"
    yield Row(f"Steady state {work}", duration(timed(lambda: weekly(large)).seconds))
    peak = peak_megabytes(f"from benchmarks.week import *\nweekly({large})")
    target_text = f"under {MOST_MEGABYTES} MB"
    yield Row(
        f"Peak memory {work}", f"{peak:.0f} MB", target=target_text, met=peak < MOST_MEGABYTES
    )


def weekly(depot: Depot) -> tuple[float, float | None]:
    """Return the long-run availability and `mttf`."""
    measures = solve_steady(Fleet(**depot.fleet)).measures
    return measures.availability, measures.mttf
