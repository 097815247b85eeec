"""The time from `sparewise serve` to ready, and that the first requests pay for no compilation."""

import json
import tempfile
import time
from collections.abc import Iterator

from benchmarks.harness import Row, duration
from sparewise.service.examples import FOLDER
from tests.servers import Server

_FIRST_REQUESTS = ["bus-depot.steady", "pump-station.transient", "haul-trucks.diffusion"]


def run() -> Iterator[Row]:
    """Start twice with one folder for compiled code, which is empty the first time."""
    with tempfile.TemporaryDirectory() as kernels:
        for work, target in ("The first start", 30), ("A later start", 5):
            server = Server(workers=2)
            server.env["NUMBA_CACHE_DIR"] = kernels
            start = time.perf_counter()
            with server:
                ready = time.perf_counter() - start
                slowest = max(_seconds(server, example) for example in _FIRST_REQUESTS)
            outcome = f"slowest first request: {duration(slowest)}"
            yield Row(work, duration(ready), "", outcome, f"within {target} s", ready <= target)


def _seconds(server: Server, example: str) -> float:
    request = json.loads((FOLDER / f"{example}.json").read_text())
    response = server.client.post(f"/{example.partition('.')[2]}", json=request)
    return response.raise_for_status().elapsed.total_seconds()
