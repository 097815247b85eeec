"""The promises that are times: with the default settings, on the embedded store."""

import time
from collections.abc import Callable, Iterator

import psutil

from benchmarks.harness import Row, duration
from tests.fleets import plain
from tests.servers import Server, kill, wait_for
from tests.service.searches import long_search, small_search


def run() -> Iterator[Row]:
    """Disturb a server with one worker, and time what follows."""
    with Server(workers=1, store_timeout_seconds=None) as server:
        yield _hung_store(server)
        yield from _beside_a_huge_job(server)
        yield from _crashes(server)


def _row(work: str, seconds: float, target: float | None = None) -> Row:
    wanted = "" if target is None else f"within {duration(target)}"
    return Row(work, duration(seconds), target=wanted, met=target is None or seconds <= target)


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _hung_store(server: Server) -> Row:
    def ask(machines: int) -> float:
        route, request = ("/steady", {"fleet": plain(machines)})
        if machines % 2:
            route, request = "/optimize", small_search(machines)
        return _seconds(lambda: server.client.post(route, json=request).raise_for_status())

    store, slowest = server.store(), 0.0
    for first in (1, 12):  # Each kind of request is once the first to find the store hung.
        ask(first + 100)
        store.suspend()
        slowest = max(slowest, *map(ask, range(first, first + 10)))
        store.resume()
        wait_for(lambda: server.client.get("/readyz").json()["store"] == "up")
    return _row("The slowest answer with the store hung", slowest, 0.25)


def _beside_a_huge_job(server: Server) -> Iterator[Row]:
    client = server.client
    huge = client.post("/optimize", json=long_search(900)).headers["Location"]
    wait_for(lambda: client.get(huge).json()["progress"]["done"])

    def short_job(machines: int) -> float:
        request = long_search(8, machines)
        return _seconds(lambda: server.finished(client.post("/optimize", json=request).json()))

    beside = short_job(1001)
    [worker], start = server.workers(), time.perf_counter()
    client.post(f"{huge}/cancel")
    wait_for(lambda: worker.cpu_percent(0.1) < 10, pause=0)
    yield _row("From a cancel to an idle worker", time.perf_counter() - start, 2)
    yield Row(
        "A short job beside a huge one", duration(beside), f"Alone: {duration(short_job(999))}"
    )


def _crashes(server: Server) -> Iterator[Row]:
    path = server.client.post("/optimize", json=long_search(900)).headers["Location"]

    def done() -> int:
        response = server.client.get(path)
        return response.json()["progress"]["done"] if response.is_success else 0

    def kill_all() -> None:
        children: list[psutil.Process] = server.children()
        server.kill()
        kill(*children)
        server.start()

    crashes = {
        "the worker": lambda: kill(*server.workers()),
        "the store": lambda: kill(server.store()),
        "API, worker and store": kill_all,
    }
    for name, crash in crashes.items():
        wait_for(done)
        start = time.perf_counter()
        crash()
        before = wait_for(done)
        wait_for(lambda before=before: done() > before, seconds=120)
        yield _row(f"From kill -9 of {name} to new progress", time.perf_counter() - start, 30)
