"""100,000 mixed requests while workers are killed at random: no 500, no lost job, flat memory."""

import random
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import httpx
import psutil

from benchmarks.harness import Row, duration
from tests.fleets import plain
from tests.servers import Server, kill
from tests.service.searches import long_search, small_search, undisturbed

_CLIENTS = 4
_PARTS = 10
_MOST_SECONDS = 1800
_SECONDS_BETWEEN_KILLS = (3, 15)
_CACHE_BYTES = 10_000_000
"""Small enough to fill early, so that eviction is soaked too."""
_MIX = {
    "repeated": 30,
    "steady": 25,
    "transient": 10,
    "diffusion": 10,
    "search": 5,
    "fetch": 10,
    "invalid": 5,
    "operation": 4.9,
    "long": 0.1,
}


class _Traffic:
    """Sends requests, and remembers their statuses and the jobs that they made."""

    def __init__(self, url: str) -> None:
        self._url = url
        self._deadline = time.monotonic() + _MOST_SECONDS
        self.small_jobs: list[str] = []
        self.long_jobs: list[tuple[dict[str, Any], dict[str, Any]]] = []

    def send(self, seed: int, count: int) -> Counter[int]:
        rng, statuses = random.Random(seed), Counter[int]()
        with httpx.Client(base_url=self._url, timeout=60, trust_env=False) as client:
            for kind in rng.choices(list(_MIX), list(_MIX.values()), k=count):
                assert time.monotonic() < self._deadline, "the soak ran out of time"
                statuses[self._one(client, kind, rng).status_code] += 1
        return statuses

    def _one(self, client: httpx.Client, kind: str, rng: random.Random) -> httpx.Response:
        fleet = plain(rng.randint(1, 50), rng.uniform(0.01, 0.2), rng.randint(1, 5))
        match kind:
            case "repeated":
                return client.post("/steady", json={"fleet": plain(rng.randint(1, 100))})
            case "steady" | "diffusion":
                return client.post(f"/{kind}", json={"fleet": fleet})
            case "transient":
                return client.post("/transient", json={"fleet": fleet, "times": [1, 10, 100]})
            case "search":
                response = client.post("/optimize", json=small_search() | {"fleet": fleet})
                if response.is_success:
                    self.small_jobs.append(response.json()["id"])
                return response
            case "long":
                request = long_search(4, machines=rng.randint(1000, 1500))
                response = client.post("/optimize", json=request)
                if response.is_success:
                    self.long_jobs.append((request, response.json()))
                return response
            case "fetch" if self.small_jobs:
                return client.get(f"/jobs/{rng.choice(self.small_jobs)}")
            case "invalid":
                return client.post("/steady", json={"fleet": fleet | {"machines": -1}})
        return client.get(rng.choice(["/healthz", "/readyz", "/metrics"]))


def run(requests: int = 100_000) -> Iterator[Row]:
    """Soak a server with two workers, then check every job that it handed out."""
    with Server(workers=2, max_cache_bytes=_CACHE_BYTES, store_timeout_seconds=None) as server:
        traffic, statuses, memory = _Traffic(server.url), Counter[int](), []
        start, over = time.perf_counter(), threading.Event()
        with ThreadPoolExecutor(_CLIENTS + 1) as threads:
            killing = threads.submit(_kill_workers, server, over)
            try:
                for part in range(_PARTS):
                    seeds = range(part * _CLIENTS, (part + 1) * _CLIENTS)
                    counts = [requests // (_PARTS * _CLIENTS)] * _CLIENTS
                    statuses += sum(threads.map(traffic.send, seeds, counts), Counter[int]())
                    memory.append(_megabytes(psutil.Process(server.process.pid), server.store()))
            finally:
                over.set()
        seconds = time.perf_counter() - start
        work = f"{statuses.total():,} mixed requests, with {killing.result()} workers killed"
        tally = ", ".join(f"{count:,} of {status}" for status, count in sorted(statuses.items()))
        yield Row(work, duration(seconds), outcome=tally, target="no 500", met=not statuses[500])
        yield _jobs_row(server, traffic)
    (api_early, store_early), (api_late, store_late) = memory[2], memory[-1]
    yield Row(
        "The API's memory, at 30% of the way and at the end",
        f"{api_early:.0f} MB, {api_late:.0f} MB",
        outcome=f"{api_late / api_early - 1:+.1%}",
        target="within 5%",
        met=api_late <= 1.05 * api_early,
    )
    yield Row("The store's, which keeps every job", f"{store_early:.0f} MB, {store_late:.0f} MB")


def _kill_workers(server: Server, over: threading.Event) -> int:
    rng, kills = random.Random(0), 0
    while not over.wait(rng.uniform(*_SECONDS_BETWEEN_KILLS)):
        # Not `server.workers()`, which would read a log of 100,000 lines.
        if workers := [child for child in server.children() if child != server.store()]:
            kill(rng.choice(workers))
            kills += 1
    return kills


def _jobs_row(server: Server, traffic: _Traffic) -> Row:
    lost = sum(not server.client.get(f"/jobs/{job}").is_success for job in traffic.small_jobs)
    for request, job in traffic.long_jobs:
        lost += server.finished(job, seconds=600)["result"] != undisturbed(request)
    kept = f"{len(traffic.small_jobs):,} small, {len(traffic.long_jobs):,} long"
    return Row("Their jobs", kept, outcome=f"{lost} lost or wrong", target="none", met=not lost)


def _megabytes(*processes: psutil.Process) -> list[float]:
    return [process.memory_info().rss / 1e6 for process in processes]
