"""The core as a whole: its version, and getting it ready."""

import hashlib
from pathlib import Path

import sparewise.core
from sparewise.core import diffusion, search, simulation, transient
from sparewise.core.fleet import Fleet
from sparewise.core.steady import solve_steady


def _digest_of_core() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(sparewise.core.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


SOLVER_VERSION = _digest_of_core()
"""Changes with any line of the core, so that no answer outlives the code that gave it."""


def warm_up() -> None:
    """Compile every kernel, or load it from disk, so that no request has to."""
    repair = {"repairmen": 1, "rate": 1}
    solve_steady(Fleet.model_validate({"machines": 2, "failure": {"rate": 1}, "repair": repair}))
    for solver in (transient, diffusion, simulation, search):
        solver.warm_up()
