"""The time from `sparewise serve` to the page, to a first answer, and to every solver ready."""

import json
import tempfile
import time
from collections.abc import Iterator

from benchmarks.harness import Row, duration
from sparewise.service.examples import FOLDER
from tests.servers import START_SECONDS, Server, wait_for

_FIRST_REQUESTS = ["bus-depot.steady", "pump-station.transient", "haul-trucks.diffusion"]


class _Opening(Server):
    def is_ready(self) -> bool:
        return "Serving at" in self.log


def run() -> Iterator[Row]:
    """Start twice with one folder for compiled code, which is empty the first time."""
    with tempfile.TemporaryDirectory() as kernels:
        yield from _start("The first start", kernels, page=5, answer=15, ready=30)
        yield from _start("A later start", kernels, page=5, answer=5, ready=5)


def _start(name: str, kernels: str, page: int, answer: int, ready: int) -> Iterator[Row]:
    def row(work: str, target: int) -> Row:
        seconds = time.perf_counter() - start
        return Row(work, duration(seconds), target=f"within {target} s", met=seconds <= target)

    server, start = _Opening(workers=2), time.perf_counter()
    server.env["NUMBA_CACHE_DIR"] = kernels
    with server:
        server.client.get("/").raise_for_status()
        yield row(f"{name}, to the page", page)
        _seconds(server, _FIRST_REQUESTS[0])
        yield row(f"{name}, to an answer of /steady", answer)
        wait_for(lambda: server.client.get("/readyz").is_success, START_SECONDS, pause=0.2)
        all_ready = row(name, ready)
        slowest = max(_seconds(server, example) for example in _FIRST_REQUESTS[1:])
        yield all_ready._replace(outcome=f"slowest request after it: {duration(slowest)}")


def _seconds(server: Server, example: str) -> float:
    request = json.loads((FOLDER / f"{example}.json").read_text())
    response = server.client.post(f"/{example.partition('.')[2]}", json=request)
    return response.raise_for_status().elapsed.total_seconds()
