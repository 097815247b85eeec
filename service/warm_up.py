"""The core as a whole: its version, and getting it ready."""

import hashlib
from pathlib import Path

import sparewise.core
from sparewise.core import diffusion, search, simulation, steady, transient


def _digest_of_core() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(sparewise.core.__file__).parent.rglob("*.py")):
        if "work_orders" not in path.parts[-2:]:  # File readers decide no cached answer.
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


SOLVER_VERSION = _digest_of_core()
"""Changes with any line of the solvers, so that no answer outlives the code that gave it."""


def warm_up() -> None:
    """Compile every kernel, or load it from disk, so that no request has to."""
    for solver in (steady, transient, diffusion, simulation, search):
        solver.warm_up()
