"""Requests per second on /steady in one process, beside a bare FastAPI route. It needs `wrk`."""

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import httpx

from benchmarks.harness import Row
from tests.servers import Program, Server, free_port, wait_for

SECONDS, ROUNDS, CONNECTIONS = 4, 3, 16
CACHED_FLEETS = 500
"""Enough that no two connections ask the same at once, which would share one lookup."""

_CASES = {
    "cache hit": ("hit", CACHED_FLEETS, 0.65),
    "cache hit, spelled anew": ("hit", 5_000, None),  # More than the service remembers.
    "cache miss": ("miss", 10**6, 0.25),
}
"""What the cache must do, among how many fleets, and the share of the peer's rate to reach."""

_REQUEST = {
    "fleet": {
        "machines": 10,
        "failure": {"mean_time": "LIFE"},
        "repair": {"repairmen": 3, "rate": 1},
        "spares": {"cold": 1},
    }
}
_SCRIPT = """
local count, headers = 0, {["Content-Type"] = "application/json"}
function request()
  count = count + 1
  return wrk.format("POST", nil, headers, string.format([[%s]], %d + count %% %d))
end
"""


def run() -> Iterator[Row]:
    """Take turns, and keep the best round of each."""
    if not shutil.which("wrk"):
        yield Row("HTTP /steady", "not run: install wrk", met=False)
        return
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "benchmarks.echo:app", "--no-access-log"]
    with Program([*command, "--port", str(port)]) as echo, Server(workers=0) as server:
        peer, script = f"http://127.0.0.1:{port}", echo.folder / "requests.lua"
        wait_for(lambda: _answers(peer))
        rates: dict[str, list[float]] = {name: [] for name in ("echo", *_CASES)}
        for turn in range(1, ROUNDS + 1):
            rates["echo"].append(_rate(peer, script, 10, CACHED_FLEETS))
            for name, (outcome, fleets, _) in _CASES.items():
                first = turn * 10**6 if outcome == "miss" else 10
                rates[name].append(_rate_when(outcome, server, script, first, fleets))
    theirs = max(rates["echo"])
    for name, (_, _, target) in _CASES.items():
        ours = max(rates[name])
        yield Row(
            f"/steady, 10 machines, {name}",
            f"{ours:,.0f} a second",
            f"FastAPI echo: {theirs:,.0f}",
            f"{ours / theirs:.0%}",
            f"{target:.0%}" if target else "",
            ours / theirs >= (target or 0),
            ours / theirs,
        )


def _rate_when(outcome: str, server: Server, script: Path, first: int, fleets: int) -> float:
    """Measure until a round's lookups all have this outcome: the first ones fill the cache."""
    for _ in range(5):
        before = _lookups(server)
        rate = _rate(server.url, script, first, fleets)
        if _lookups(server)[outcome] - before[outcome] > 0.99 * rate * (SECONDS - 0.1):
            return rate
    raise AssertionError(f"The lookups were not all of the outcome {outcome}.")


def _answers(url: str) -> bool:
    with suppress(httpx.TransportError):
        return httpx.post(f"{url}/steady", json={}, trust_env=False).is_success
    return False


def _rate(url: str, script: Path, first: int, kinds: int) -> float:
    """Send fleets whose lifetimes run through `kinds` values from `first` on."""
    script.write_text(_SCRIPT % (json.dumps(_REQUEST).replace('"LIFE"', "%d"), first, kinds))
    command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{SECONDS}s", "-s", script, f"{url}/steady"]
    report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert "Non-2xx" not in report, report
    return float(report.split("Requests/sec:")[1].split()[0])


def _lookups(server: Server) -> dict[str, float]:
    text = server.client.get("/metrics").text
    return {
        name: float(n) for name, n in re.findall(r'lookups_total\{outcome="(\w+)"\} (.+)', text)
    }
