"""The rules of a depot, which a simulation follows and the approximation cannot."""

from collections.abc import Iterator

import numpy as np

from ...errors import InvalidInputError
from .site import NO_CREW, SiteArrays


def needs_simulation(arrays: SiteArrays) -> bool:
    """Tell whether a site has peaks, planned work, priorities or absence."""
    return any(_depot_rules(arrays))


def check_can_approximate(arrays: SiteArrays) -> None:
    """Refuse the method `approximate` for a site that `needs_simulation`."""
    if rules := list(_depot_rules(arrays)):
        raise InvalidInputError(
            f"The formulas cannot follow {' or '.join(rules)}. "
            'Use the method "auto" or "simulation".',
            "method",
            code="needs_simulation",
        )


def has_priorities(arrays: SiteArrays) -> bool:
    """Tell whether any crew has repairs of two priorities."""
    crews = set(arrays.crew[arrays.priority != 0].tolist()) - {NO_CREW}
    return any(np.ptp(arrays.priority[arrays.crew == crew]) for crew in crews)


def _depot_rules(arrays: SiteArrays) -> Iterator[str]:
    week = arrays.week
    if (week.operating & (week.required != arrays.machines)).any():
        yield "peaks in required"
    if len(arrays.planned.fleet):
        yield "planned_work"
    if has_priorities(arrays):
        yield "priority"
    if arrays.absence.any():
        yield "absence"
