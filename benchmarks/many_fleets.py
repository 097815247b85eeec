"""`sparewise plan --group-column` on a year's work orders of many made-up fleets with shifts."""

import csv
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.depots import Hours, random_depot, work_orders
from benchmarks.harness import Row, duration

FLEETS, MOST_SECONDS = 300, 300

_COMMAND = [Path(sys.executable).with_name("sparewise"), "plan", "--group-column", "depot"]
_PRICES = ["--target", "0.98", "--spare-price", "100000", "--pay", "40", "--workers", "2"]


def run() -> Iterator[Row]:
    """Time the whole command, which also finds the hours in the log."""
    log = _log(np.random.default_rng(0))
    start = time.perf_counter()
    table = subprocess.run([*_COMMAND, *_PRICES], input=log, capture_output=True, check=True).stdout
    seconds = time.perf_counter() - start
    planned = sum(not row["error"] for row in csv.DictReader(table.decode().splitlines()))
    is_met = planned == FLEETS and seconds < MOST_SECONDS
    work = f"{FLEETS} fleets with shifts, on two cores"
    yield Row(work, duration(seconds), "", f"{planned} planned", f"{MOST_SECONDS} s", is_met)


def _log(rng: np.random.Generator) -> bytes:
    """Half of the fleets have lognormal repairs. All keep the same hours, as one log does."""
    lines = []
    for number in range(FLEETS):
        depot = random_depot(rng, is_exponential=number % 2 == 0)
        depot = depot._replace(running=Hours(7, 5, 23), working=Hours(5, 7, 15))
        header, *rows = work_orders(depot, rng).decode().splitlines()
        lines += (f"Depot {number},{number}-{row}" for row in rows)
    return "\n".join([f"depot,{header}", *lines]).encode()
