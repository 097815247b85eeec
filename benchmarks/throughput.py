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
        _rate(server.url, script, 10, CACHED_FLEETS)
        rates: dict[str, list[float]] = {"echo": [], "hit": [], "miss": []}
        for turn in range(1, ROUNDS + 1):
            rates["echo"].append(_rate(peer, script, 10, CACHED_FLEETS))
            for outcome, first, kinds in ("hit", 10, CACHED_FLEETS), ("miss", turn * 10**6, 10**6):
                before = _lookups(server)
                rates[outcome].append(_rate(server.url, script, first, kinds))
                made = {name: count - before[name] for name, count in _lookups(server).items()}
                assert made[outcome] > 0.99 * rates[outcome][-1] * (SECONDS - 0.1), made
    theirs = max(rates["echo"])
    for outcome, target in ("hit", 0.4), ("miss", 0.25):
        ours = max(rates[outcome])
        yield Row(
            f"/steady, 10 machines, cache {outcome}",
            f"{ours:,.0f} a second",
            f"FastAPI echo: {theirs:,.0f}",
            f"{ours / theirs:.0%}",
            f"{target:.0%}",
            ours / theirs >= target,
        )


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
