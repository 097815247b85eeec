"""How long small requests wait while heavy ones compute in the same process."""

import json
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from typing import Any

import httpx

from benchmarks.harness import Row, duration
from tests.fleets import plain
from tests.servers import Server

SECONDS, HEAVY_CLIENTS, TARGET = 8, 4, 0.1

_unique = count(1)


def _fleet(machines: int, **blocks: Any) -> dict[str, Any]:
    rate = 0.1 + next(_unique) * 1e-9  # So that nothing comes from the cache.
    return plain(
        machines, rate, machines // 10 + 2, spares={"cold": machines * 12 // 100}, **blocks
    )


def _json(**request: Any) -> bytes:
    return json.dumps(request).encode()


def _export() -> bytes:
    _, header, *orders = Path("examples/work-orders.csv").read_text().splitlines()
    return "\n".join([header, *(f"{n} {order}" for n in range(500) for order in orders)]).encode()


def run() -> Iterator[Row]:
    """Under each kind of load, probe /healthz and two small requests, and keep the worst."""
    export = _export()
    loads: dict[str, tuple[str, Callable[[], bytes]]] = {
        "a million states, all returned": (
            "/steady",
            lambda: _json(fleet=_fleet(900_000), include_state_probabilities=True),
        ),
        "curves of 20,000 machines": (
            "/transient",
            lambda: _json(fleet=_fleet(20_000), horizon=99),
        ),
        "curves of 100,000 points": (
            "/transient",
            lambda: _json(fleet=_fleet(20), horizon=100, point_count=100_000),
        ),
        "diffusions of 100,000 machines": (
            "/diffusion",
            lambda: _json(fleet=_fleet(100_000, repair={"scv": 2}), method="shifted"),
        ),
        "exports of 230,000 rows": ("/fit", lambda: export),
    }
    with Server(workers=0, store_timeout_seconds=None) as server:
        for name, (route, body) in loads.items():
            waits = sorted(_probe_under_load(server, route, body))
            yield Row(
                f"Small requests beside {HEAVY_CLIENTS} clients asking for {name}",
                f"median {duration(waits[len(waits) // 2])}",
                outcome=f"slowest of {len(waits):,}: {duration(waits[-1])}",
                target=duration(TARGET),
                met=waits[-1] <= TARGET,
            )


def _probe_under_load(server: Server, route: str, body: Callable[[], bytes]) -> list[float]:
    end, headers = time.monotonic() + SECONDS, {"Content-Type": "application/json"}

    def load() -> None:
        with httpx.Client(base_url=server.url, timeout=60, trust_env=False) as client:
            while time.monotonic() < end:
                with client.stream("POST", route, content=body(), headers=headers) as response:
                    response.raise_for_status()
                    for _ in response.iter_raw():
                        pass

    probes = [
        lambda: server.client.get("/healthz"),
        lambda: server.client.post("/steady", json={"fleet": _fleet(10)}),
        lambda: server.client.post("/transient", json={"fleet": _fleet(10), "horizon": 10}),
    ]
    waits = []
    with ThreadPoolExecutor(HEAVY_CLIENTS) as pool:
        clients = [pool.submit(load) for _ in range(HEAVY_CLIENTS)]
        while not all(client.done() for client in clients):
            for probe in probes:
                start = time.perf_counter()
                probe().raise_for_status()
                waits.append(time.perf_counter() - start)
                time.sleep(0.01)
        for client in clients:
            client.result()
    return waits
