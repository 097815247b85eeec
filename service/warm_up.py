"""Getting the solvers ready."""

from sparewise.core.fleet import diffusion, search, simulation, steady, transient
from sparewise.core.site import search as site_search
from sparewise.core.site import solve as site


def warm_up() -> None:
    """Compile every kernel, or load it from disk, so that no request has to."""
    for solver in (steady, transient, diffusion, simulation, search, site, site_search):
        solver.warm_up()
