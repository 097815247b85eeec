"""Getting the solvers ready."""

from .kinds import KINDS, load


def warm_up() -> None:
    """Compile every kernel, or load it from disk, so that no request has to."""
    for kind in KINDS.values():
        load(kind.solver).warm_up()
