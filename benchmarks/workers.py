"""One sweep on two `sparewise worker` processes, beside the same sweep on one."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from benchmarks.harness import Row, Timed, versus
from tests.servers import Server, Worker, wait_for
from tests.service.searches import long_search

_ROUNDS = 3


def run(scenarios: int = 250) -> Iterator[Row]:
    """Time sweeps from submission to result. Take turns, and keep the best of each."""
    plain = long_search(scenarios)
    priced = plain | {"costs": plain["costs"] | {"per_repair": 1}}  # Which takes more solving.
    for request, kind in (plain, ""), (priced, ", with a price for each repair,"):
        rounds = [(_sweep(1, request), _sweep(2, request)) for _ in range(_ROUNDS)]
        one, two = (min(runs, key=lambda each: each.seconds) for runs in zip(*rounds, strict=True))
        assert one.answer == two.answer
        work = f"A sweep of {scenarios * 20_000:,} designs{kind} on two workers"
        yield versus(work, two.seconds, "One worker", one.seconds, target=1.7)


def _sweep(workers: int, request: dict[str, Any]) -> Timed[Any]:
    with ExitStack() as stack:
        server = stack.enter_context(Server(workers=0))
        for _ in range(workers):
            stack.enter_context(Worker(data_dir=server.data_dir))
        # A worker loads its kernels in its first step.
        server.finished(server.client.post("/optimize", json=long_search(16, 999)).json())
        start = time.perf_counter()
        path = server.client.post("/optimize", json=request).headers["Location"]
        wait_for(lambda: server.client.get(path).json()["finished_at"], seconds=900, pause=0.05)
        seconds = time.perf_counter() - start
        job = server.client.get(path).json()
        assert job["status"] == "succeeded", job["error"]
        return Timed(job["result"], seconds)
