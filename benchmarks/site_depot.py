"""A depot of 100 buses: its simulation beside SimPy, and its search beside long simulations."""

import math
import statistics
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from benchmarks.harness import Row, duration, timed, versus
from sparewise.core.site.arrays import arrays_of, design_of
from sparewise.core.site.records import Site
from sparewise.core.site.search import SiteOptimization, SiteOptimizationPlan, SiteOptimizeResult
from sparewise.core.site.simulation import RunTimes, replicate
from sparewise.core.site.solve import solve_site
from tests.core.site.helpers import stocked
from tests.core.site.simpy_depot import WEEK, SimPyDepot
from tests.core.site.sites import bus_depot

TARGET = 0.98
WARM_UP, MEASURED, RUNS = 10 * WEEK, 70 * WEEK, 8
LONGER = 50
"""Our run is this many times as long as one of SimPy's, or it would be too short to time."""
NEIGHBOURS = [(0, -1), (-1, 0), (-1, 1), (1, -2), (1, -3)]
"""Changes in the repairmen on a shift, and in the spare buses."""


class Stepped(NamedTuple):
    """A search, and how its steps went. The times are this process's CPU time."""

    result: SiteOptimizeResult
    seconds: float
    longest: float
    """Of any step, or of the work between two rounds."""
    progress_error: float
    """The furthest that the share reported as done was from the share of the time."""


def run() -> Iterator[Row]:
    """Time the simulator and the search, and check the plan."""
    site = Site(**bus_depot())
    arrays, design = arrays_of(site), design_of(site)
    length = RunTimes(LONGER * WARM_UP, LONGER * MEASURED)
    runs, seconds = timed(lambda: replicate(arrays, design, length, 0, [0]))
    peers = [
        timed(lambda seed=seed: SimPyDepot(bus_depot(), seed).measures(WARM_UP, MEASURED), 0)
        for seed in range(RUNS)
    ]
    down = [each.answer["buses", "mean_down"] for each in peers]
    if abs(statistics.mean(down) - runs.down.sum()) > 5 * statistics.stdev(down) / math.sqrt(RUNS):
        raise AssertionError(f"SimPy finds {down} buses down, and we {runs.down.sum()}.")
    theirs = LONGER * min(each.seconds for each in peers)
    yield versus(f"Simulate {sum(length) // WEEK:,} weeks", seconds, "SimPy", theirs, 50)

    asked = {"search": {"repairmen": True, "spare_machines": True}}
    found = stepped(
        SiteOptimization(site=site, constraints={"min_peak_availability": TARGET}, **asked)
    )
    work = f"Search for {TARGET:.0%} in the peaks"
    yield Row(work, duration(found.seconds), target="20 s", met=found.seconds < 20)
    yield Row(f"{work}: longest step", duration(found.longest), target="3 s", met=found.longest < 3)
    error = found.progress_error
    yield Row(f"{work}: error of the progress", f"{error:.0%}", target="30%", met=error < 0.3)

    best = found.result.best
    for more, spare in (0, 0), *NEIGHBOURS:
        numbers = [best.crews[0].repairmen + more], [best.fleets[0].spare_machines + spare]
        again = solve_site(stocked(bus_depot(), ([], *numbers)), seed=1, precision=0.003)
        [buses] = again.fleets
        if (is_plan := more == spare == 0) or again.cost < best.cost:
            share, half_width = buses.peak_availability, buses.half_widths.peak_availability
            yield Row(
                f"The plan with {more:+} repairmen and {spare:+} buses, simulated again",
                f"{share:.2%} +/- {half_width:.2%}",
                target="meets it" if is_plan else "does not clearly meet it",
                met=share >= TARGET if is_plan else share - half_width < TARGET,
            )


def stepped(question: SiteOptimization) -> Stepped:
    """Do a search one step at a time."""
    times, shares, outputs = [time.process_time()], [0.0], []
    plan = SiteOptimizationPlan(question)

    def passed(size: int) -> None:
        times.append(time.process_time())
        shares.append(shares[-1] + size / plan.total)

    while steps := plan.next_steps(outputs):
        passed(0)
        for instruction, size in steps:
            outputs.append(plan.run(instruction))
            passed(size)
    result = plan.result(outputs)
    passed(0)
    seconds = times[-1] - times[0]
    errors = (
        abs((at - times[0]) / seconds - share) for at, share in zip(times, shares, strict=True)
    )
    return Stepped(result, seconds, max(b - a for a, b in pairwise(times)), max(errors))
