"""`sparewise plan --group-column` on a year's work orders of many made-up fleets with shifts."""

import csv
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, duration

FLEETS, MOST_SECONDS = 300, 300

_COMMAND = [Path(sys.executable).with_name("sparewise"), "plan", "--group-column", "depot"]
_PRICES = ["--target", "0.98", "--spare-price", "100000", "--pay", "40", "--workers", "2"]


def run() -> Iterator[Row]:
    """Every fleet has the first one's hours, since one log has one week."""
    log = _log(np.random.default_rng(0))
    start = time.perf_counter()
    table = subprocess.run([*_COMMAND, *_PRICES], input=log, capture_output=True, check=True).stdout
    seconds = time.perf_counter() - start
    planned = sum(not row["error"] for row in csv.DictReader(table.decode().splitlines()))
    is_met = planned == FLEETS and seconds < MOST_SECONDS
    work = f"{FLEETS} fleets with shifts, on two cores"
    yield Row(work, duration(seconds), "", f"{planned} planned", f"{MOST_SECONDS} s", is_met)
