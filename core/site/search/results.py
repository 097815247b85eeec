"""What a search of a site answers."""

import numpy as np

from ...plans import Json
from ...records import Answer, Result, omitted_when_none
from ..arrays import SiteDesign
from ..results import SiteResult


class SitePoint(Answer):
    """One plan on the curve. Unless it is the chosen one, its figures are the approximation's or,
    where only a simulation can judge the site, those of a short one."""

    investment: float
    """What its spares and spare machines cost to buy."""
    purchase: float | None = omitted_when_none()
    """What those of them cost that the request's site does not have yet."""
    cost: float
    """Per unit of time."""
    mean_shortage: float
    """The backorders of all parts."""
    fill_rate: float
    """The share of all demands that the shelves meet at once, or 1 if there are none."""
    mean_down: float | None
    """The machines down in all fleets. Null with no fleets, as are the next two."""
    availability: float | None
    """The lowest of any fleet."""
    machine_availability: float | None
    """The lowest of any fleet."""
    operating_share: float | None = omitted_when_none()
    """The lowest of any fleet. Left out with no fleets."""
    peak_availability: float | None = omitted_when_none()
    """The lowest of any fleet. Left out with no fleets."""
    assurance: float | None = omitted_when_none()
    """The chance that it meets the targets at the true rates. Present with a `confidence`."""
    feasible: bool
    """Whether it meets every constraint."""
    chosen: bool
    """Whether it is the result's `best` or `closest`."""
    repairmen: list[int]
    """Of each crew."""
    spare_machines: list[int]
    """Of each fleet."""
    changed_parts: list[int]
    """The places in `site.parts`, from 0, of the parts whose spares differ from those of the point
    before. Before the first point, every part has none."""
    changed_spares: list[int]
    """The spares of each of those parts at this point."""


class SiteOptimizeResult(Result):
    """The outcome of a search of a site. Its `warnings` include those of `best` or `closest`."""

    best: SiteResult | None
    """The best plan found that meets the constraints. Null if none does."""
    closest: SiteResult | None
    """If there is no `best`, the plan that comes nearest to the targets, within the limits on
    money if any plan is."""
    missed_constraints: list[str]
    """The constraints that `closest` misses."""
    frontier: list[SitePoint]
    """What more or less money would buy, in order of holding cost plus wages."""


def design_at(result: Json, point: int) -> SiteDesign:
    """Return the plan at `frontier[point]` of a `SiteOptimizeResult` that is held as JSON."""
    frontier = result["frontier"]
    spares = np.zeros(len((result["best"] or result["closest"])["parts"]), np.int64)
    for each in frontier[: range(len(frontier))[point] + 1]:
        spares[each["changed_parts"]] = each["changed_spares"]
    others = (np.array(frontier[point][name], np.int64) for name in SiteDesign._fields[1:])
    return SiteDesign(spares, *others)
