"""The site's simulator: its speed beside SimPy, and its half-widths beside exact answers."""

import math
import random
import statistics
from collections.abc import Iterator

from benchmarks.harness import Row, timed
from sparewise.core import Fleet, solve_steady
from sparewise.core.site.arrays import arrays_of, design_of, full_demand
from sparewise.core.site.records import Site
from sparewise.core.site.simulation import RunTimes, replicate
from sparewise.core.site.solve import solve_site
from tests.core.site.simpy_site import SimPySite
from tests.core.site.sites import WEEKDAYS, plain_site

TIMES_SIMPY = 50
FAILURES_A_RUN = 20_000
RUNS = 8
LONGER = 25
"""Our runs are this many times as long as SimPy's, or they would be too short to time."""
SEEDS = 50
PLAIN_FLEETS = [
    # Machines, spares, repairmen, life, repair time, shifts.
    (40, 4, 3, 720, 36, None),
    (6, 3, 1, 600, 40, None),
    (100, 12, 2, 1_000, 18.5, None),
    (100, 40, 1, 1_000, 12, None),
    (30, 5, 4, 500, 10, [{"days": WEEKDAYS, "start": "07:00", "end": "15:00"}]),
    (12, 0, 1, 300, 6, [{"start": "06:00", "end": "22:00"}]),
]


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
            ours / theirs,
        )
    errors = [error for fleet in PLAIN_FLEETS for error in _errors(*fleet)]
    covered = statistics.mean(abs(error) <= 1 for error in errors)
    yield Row(
        f"Machines down in {len(errors)} simulations of plain fleets, against the exact solver",
        f"mean error {statistics.mean(errors):+.2f} half-widths",
        outcome=f"{covered:.1%} within the half-width",
        target="92%",
        met=covered >= 0.92,
    )


def _errors(machines, spares, repairmen, life, repair, shifts) -> Iterator[float]:
    """Give each seed's error as a share of its half-width."""
    site = plain_site(machines, spares, repairmen, life, repair)
    site["crews"][0]["shifts"] = shifts
    crew = {"repairmen": repairmen, "mean_time": repair, "shifts": shifts}
    same = Fleet(
        machines=machines, spares={"cold": spares}, failure={"mean_time": life}, repair=crew
    )
    exact = solve_steady(same).measures.mean_shortage
    for seed in range(SEEDS):
        [fleet] = solve_site(Site(**site), method="simulation", seed=seed, precision=0.05).fleets
        yield (fleet.mean_down - exact) / fleet.half_widths.mean_down


def _speeds(site: dict) -> tuple[float, float]:
    record = Site(**site)
    arrays, design = arrays_of(record), design_of(record)
    hours = FAILURES_A_RUN / float(full_demand(arrays).sum())
    length = RunTimes(0.1 * hours * LONGER, 0.9 * hours * LONGER)
    runs, seconds = timed(lambda: replicate(arrays, design, length, 0, [0]))
    peers = [
        timed(lambda seed=seed: SimPySite(site, seed).mean_down(0.1 * hours, 0.9 * hours), 0)
        for seed in range(RUNS)
    ]
    down = [sum(each.answer.values()) for each in peers]
    if abs(statistics.mean(down) - runs.down.sum()) > 5 * statistics.stdev(down) / math.sqrt(RUNS):
        raise AssertionError(f"SimPy finds {down} machines down, and we {runs.down.sum()}.")
    return hours * LONGER / seconds, hours / min(each.seconds for each in peers)
