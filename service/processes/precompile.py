"""Getting the solvers ready at a start: once, and on two cores if they must be compiled."""

import os
import subprocess
import threading

from .supervisor import PYTHON

_LOADING_SECONDS = 1.5
"""Solvers that are not ready after this long are being compiled, not loaded from disk."""

_ALL = "from sparewise.service.processes.precompile import compile_here; compile_here()"
_LATER_HALF = """
from sparewise.core.fleet import diffusion, search, simulation
from sparewise.core.site import solve as site
for solver in (site, simulation, diffusion, search):
    solver.warm_up()
"""
"""In this order, since the first ones share the least with those that `warm_up` does first."""


def compile_here() -> None:
    """Get this process's solvers ready, and leave them on disk for the workers.

    Meanwhile a second process compiles the later ones, which this one then finds on disk.
    """
    from ..warm_up import warm_up

    ready = threading.Event()
    assistant = threading.Thread(target=_assist, args=[ready])
    try:
        assistant.start()
        warm_up()
    finally:
        ready.set()
    assistant.join()


def compile_elsewhere() -> None:
    """Leave the solvers on disk for the workers, without keeping them in this process's memory."""
    subprocess.run([*PYTHON, "-c", _ALL], check=True)


def _assist(ready: threading.Event) -> None:
    if (os.cpu_count() or 1) > 1 and not ready.wait(_LOADING_SECONDS):
        # It can fail or be cut short at no cost: Numba's files appear whole or not at all.
        with subprocess.Popen([*PYTHON, "-c", _LATER_HALF], stderr=subprocess.DEVNULL) as process:
            ready.wait()
            process.kill()
