"""1,000 random kills of worker, API and store while jobs run: no job lost, no result changed.

The API and the workers are the real ones, but forked from this process, so that each comes back in
milliseconds. Work is cut into far shorter steps than usual, and even small work is queued. So most
kills land near a change to a job, and not in the middle of a long computation.
"""

import itertools
import logging
import multiprocessing
import os
import random
import socket
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from typing import Any
from unittest import mock

import dramatiq
import httpx
import redis
import uvicorn

from benchmarks.harness import Row, duration
from sparewise.service import worker
from sparewise.service.app import create_app
from sparewise.service.settings import Settings
from tests.fleets import plain
from tests.servers import EmbeddedServer, environment, wait_for
from tests.service.searches import small_search, undisturbed

_CLIENTS = 4
_SECONDS_BETWEEN_KILLS = (0, 0.3)
_MOST_KILLS_PER_JOB = 2
"""On a slow machine the kills wait for the jobs, which would otherwise never get going."""
_KILLS_BETWEEN_REWRITES = 50
_MOST_SECONDS = 1200
_MOST_SECONDS_PER_JOB = 120
_SHORTCUTS = {
    "sparewise.core.fleet.search.solve._STEP_SECONDS": 0.004,
    "sparewise.core.fleet.simulation.rounds._STEP_SECONDS": 0.01,
    "sparewise.service.routes.jobs.SMALL_WORK_SECONDS": 0,
    "sparewise.service.warm_up.SOLVERS": {},  # This process has them ready.
    "dramatiq.worker.CONSUMER_RESTART_DELAY_SECS": 0.1,  # Or it sits out most of the run.
    "dramatiq.worker.POST_PROCESS_MESSAGE_RETRY_DELAY_SECS": 0.1,
}
_SETTINGS = {"worker_timeout_seconds": 1, "max_cache_bytes": 1, "store_timeout_seconds": 5}
_FORK = multiprocessing.get_context("fork")

_SWEEP = [{"parameter": "failure.rate", "values": [0.04, 0.05, 0.06, 0.07, 0.08]}]
_SIMULATION = {"fleet": plain(20, repairmen=3, repair={"scv": 2}), "max_events": 200_000}
_REQUESTS = [
    *(("optimize", small_search(machines) | {"sweep": _SWEEP}) for machines in range(5, 11)),
    *(("simulate", _SIMULATION | {"seed": seed, "precision": 0.001}) for seed in range(4)),
]
"""Few enough that two clients often ask the same at once."""


class _Forked:
    """A process that runs a function, and can be killed and started again."""

    def __init__(self, target: Callable[..., object], *arguments: object) -> None:
        self._target, self._arguments = target, arguments

    def __enter__(self) -> "_Forked":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        self._process = _FORK.Process(target=self._target, args=self._arguments, daemon=True)
        self._process.start()

    def kill(self) -> None:
        self._process.kill()
        self._process.join()


def run(kills: int = 1000) -> Iterator[Row]:
    """Kill and restart one process after another, while clients send jobs and check each."""
    with ExitStack() as stack:
        store = stack.enter_context(EmbeddedServer())
        settings = environment(redis_url=store.url, **_SETTINGS)
        stack.enter_context(mock.patch.dict(os.environ, settings, clear=True))
        for name, value in _SHORTCUTS.items():
            stack.enter_context(mock.patch(name, value))
        expected = [undisturbed(request, kind) for kind, request in _REQUESTS]

        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        api = stack.enter_context(_Forked(_api_on(listener, store.url)))
        workers = [stack.enter_context(_Forked(_work)) for _ in range(2)]
        ours, theirs = _FORK.Pipe()
        ended, port = _FORK.Value("i", 0), listener.getsockname()[1]
        stack.enter_context(_Forked(_ask, port, expected, ended, theirs))

        start = time.perf_counter()
        killed = _kill(kills, {"worker": workers, "API": [api], "store": [store]}, ended)
        ours.send("finish")
        assert ours.poll(2 * _MOST_SECONDS_PER_JOB), "the clients did not finish"
        jobs, seconds = ours.recv(), time.perf_counter() - start
        jobs["lost"] += store.client.scard("sparewise:live-jobs")
    victims = ", ".join(f"{count} of {name}" for name, count in sorted(killed.items()))
    yield Row(
        f"{jobs.total():,} jobs through {kills:,} random kills ({victims})",
        duration(seconds),
        outcome=f"{jobs['lost']} lost, {jobs['failed']} failed, {jobs['changed']} changed",
        target="none",
        met=0 < jobs["right"] == jobs.total(),
    )


def _kill(kills: int, groups: dict[str, list[Any]], ended: Any) -> Counter[str]:
    rng, killed, deadline = random.Random(0), Counter[str](), time.monotonic() + _MOST_SECONDS
    for count in range(kills):
        assert time.monotonic() < deadline, "the kills ran out of time"
        if count % _KILLS_BETWEEN_REWRITES == 0:  # The store then loads fast, and dies mid-rewrite.
            with suppress(redis.ResponseError):
                groups["store"][0].client.bgrewriteaof()
        wait_for(lambda count=count: count <= _MOST_KILLS_PER_JOB * (ended.value + _CLIENTS), 300)
        time.sleep(rng.uniform(*_SECONDS_BETWEEN_KILLS))
        victim = rng.choice(groups[name := rng.choice(list(groups))])
        victim.kill()
        victim.start()
        killed[name] += 1
    return killed


def _api_on(listener: socket.socket, url: str) -> Callable[[], None]:
    config = uvicorn.Config(create_app(Settings(), url), log_config=None, ws="none")

    def serve() -> None:
        logging.disable(logging.WARNING)
        uvicorn.Server(config).run([listener])

    return serve


def _work() -> None:
    logging.disable()  # Dramatiq calls each lost connection critical.
    worker.setup()
    dramatiq.Worker(dramatiq.get_broker(), worker_timeout=50).start()
    time.sleep(_MOST_SECONDS + 2 * _MOST_SECONDS_PER_JOB)


def _ask(port: int, expected: list[Any], ended: Any, parent: Connection) -> None:
    """Send jobs until told to finish, then look at each once more, and report their fates."""

    def client(seed: int) -> Counter[str]:
        rng, fates, seen = random.Random(seed), Counter[str](), {}
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as http:
            for count in itertools.takewhile(lambda _: not parent.poll(), itertools.count()):
                index = rng.randrange(len(_REQUESTS))
                kind, request = _REQUESTS[index]
                key = {"Idempotency-Key": f"{seed}-{count}"}
                job_id = _answer(http, "POST", f"/{kind}", json=request, headers=key)["id"]
                seen[job_id] = index, _finished(http, job_id)
                with ended.get_lock():
                    ended.value += 1
            for job_id, (index, job) in seen.items():
                fates[_fate(job, _answer(http, "GET", f"/jobs/{job_id}"), expected[index])] += 1
        return fates

    with ThreadPoolExecutor(_CLIENTS) as threads:
        parent.send(sum(threads.map(client, range(_CLIENTS)), Counter[str]()))


def _answer(http: httpx.Client, method: str, path: str, **options: Any) -> Any:
    """Ask until the API and the store are both up."""

    def attempt() -> Any:
        with suppress(httpx.TransportError):
            response = http.request(method, path, **options)
            assert response.status_code in (200, 202, 404, 503), response.text
            return response.status_code != 503 and response.json()

    return wait_for(attempt, _MOST_SECONDS_PER_JOB)


def _finished(http: httpx.Client, job_id: str) -> Any:
    """Return the job once it has finished, is unknown or is long overdue."""
    deadline = time.monotonic() + _MOST_SECONDS_PER_JOB
    while (job := _answer(http, "GET", f"/jobs/{job_id}"))["status"] in ("queued", "running"):
        if time.monotonic() > deadline:
            break
        time.sleep(0.1)
    return job


def _fate(first: Any, last: Any, expected: Any) -> str:
    if not (first.get("finished_at") and last.get("finished_at")):
        return "lost"
    if first["status"] != "succeeded":
        return "failed"
    return "right" if first == last and first["result"] == expected else "changed"
