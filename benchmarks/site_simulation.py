"""The site's simulator beside SimPy, on the same sites."""

import math
import random
import statistics
from collections.abc import Iterator

from benchmarks.harness import Row, timed
from sparewise.core.site.arrays import arrays_of, design_of, full_demand
from sparewise.core.site.records import Site
from sparewise.core.site.simulation import RunLength, replicate
from tests.core.site.simpy_site import SimPySite

TIMES_SIMPY = 50
FAILURES_A_RUN = 20_000
RUNS = 8
LONGER = 25
"""Our runs are this many times as long as SimPy's, or they would be too short to time."""


def site_of(parts: int, fleets: int, crews: int) -> dict:
    """Fleets of 50 that each fail about once in 500 hours a machine; crews of 4, 80% busy."""
    rng = random.Random(parts)
    repair_time = 0.8 * 4 * crews / (fleets * 50 / 500)
    return {
        "fleets": [{"name": f"fleet {f}", "machines": 50} for f in range(fleets)],
        "crews": [{"name": f"crew {c}", "repairmen": 4} for c in range(crews)],
        "parts": [
            {
                "name": f"part {p}",
                "fitted": [{"fleet": f"fleet {p % fleets}"}],
                "failure": {"mean_time": 500 * parts / fleets / rng.uniform(0.2, 1.8)},
                "repair": {
                    "crew": f"crew {p % crews}",
                    "mean_time": repair_time * rng.uniform(0.5, 1.5),
                    **rng.choice([{}, {"scv": 0.3}, {"scv": 2, "distribution": "lognormal"}]),
                },
                "spares": rng.randrange(3),
                "transit_time": rng.choice([0, 8, 48]),
                "swap_time": rng.choice([0, 1, 3]),
                "scrap_probability": rng.choice([0, 0.05]),
                "lead_time": 500,
            }
            for p in range(parts)
        ],
    }


def run() -> Iterator[Row]:
    """Compare the hours simulated in a second, once both agree on the machines down."""
    for parts, fleets, crews in (30, 3, 2), (5_000, 10, 5):
        site = site_of(parts, fleets, crews)
        ours, theirs = _speeds(site)
        yield Row(
            f"{parts:,} parts, {fleets} fleets, {crews} crews",
            f"{ours:,.0f} hours/s",
            f"SimPy: {theirs:,.0f} hours/s",
            f"{ours / theirs:.0f} times",
            f"{TIMES_SIMPY} times",
            ours >= TIMES_SIMPY * theirs,
        )


def _speeds(site: dict) -> tuple[float, float]:
    record = Site(**site)
    arrays, design = arrays_of(record), design_of(record)
    hours = FAILURES_A_RUN / full_demand(arrays).sum()
    length = RunLength(0.1 * hours * LONGER, 0.9 * hours * LONGER)
    runs, seconds = timed(lambda: replicate(arrays, design, length, 0, [0]))
    peers = [
        timed(lambda seed=seed: SimPySite(site, seed).mean_down(0.1 * hours, 0.9 * hours), 0)
        for seed in range(RUNS)
    ]
    down = [sum(each.answer.values()) for each in peers]
    if abs(statistics.mean(down) - runs.down.sum()) > 5 * statistics.stdev(down) / math.sqrt(RUNS):
        raise AssertionError(f"SimPy finds {down} machines down, and we {runs.down.sum()}.")
    return hours * LONGER / seconds, hours / min(each.seconds for each in peers)
