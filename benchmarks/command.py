"""The start of the command, beside importing the three libraries that it cannot do without."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, as_long_as
from sparewise.service.examples import FOLDER

ROUNDS, TARGET = 7, 2

_SPAREWISE = Path(sys.executable).with_name("sparewise")
_STEADY = [_SPAREWISE, "steady", FOLDER / "bus-depot.steady.json"]
_COMMANDS = {
    "imports": [sys.executable, "-c", "import numpy, numba, pydantic"],
    "steady": _STEADY,
    "steady --summary": [*_STEADY, "--summary"],
    "--help": [_SPAREWISE, "--help"],
}


def run() -> Iterator[Row]:
    """Take turns, and keep the best time of each. The first round compiles what it must."""
    times = [
        {name: _seconds(command) for name, command in _COMMANDS.items()} for _ in range(ROUNDS)
    ]
    best = {name: min(each[name] for each in times) for name in _COMMANDS}
    theirs = best.pop("imports")
    for name, ours in best.items():
        peer = "Importing NumPy, Numba and Pydantic"
        yield as_long_as(f"sparewise {name}", ours, peer, theirs, TARGET)


def _seconds(command: list[str | Path]) -> float:
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)
    return time.perf_counter() - start
