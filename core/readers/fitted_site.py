"""The classes of asset that a fit of work orders found, as the fleets of a site."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InvalidInputError
from ..kernels import Integers
from ..records import Answer, Notice, Result
from ..site.notices import assumed_exponential
from ..site.records import MOST_FLEETS, Site
from ..validation import quoted, validated
from .work_orders.results import FitResult, FittedGroup

_CREW = "crew"
_ONLY_FLEET = "fleet"
_BLANK = "(blank)"
_TIME = {"mean_time", "scv", "distribution", "sample_size"}


class FittedSite(Result):
    """A site made from a fit."""

    site: Site
    """A fleet for each group, with its breakdowns and its planned work, and one crew for all."""


def site_from_fit(fit: FitResult, repairmen: int) -> FittedSite:
    """Make a site in which the `groups` of a fit are fleets that share one crew.

    Args:
        fit: The result of a fit. With no `groups`, the site has one fleet.
        repairmen: Those on duty in the crew's hours, which work orders do not show.

    Returns:
        The site, with no prices yet, and warnings about what a site cannot take from the fit.

    Raises:
        InvalidInputError: A group lacks its failure time, its repair time or its machines.
    """
    pooled = {name: getattr(fit, name) for name in FittedGroup.model_fields if name != "name"}
    groups = fit.groups or [FittedGroup(name=_ONLY_FLEET, **pooled)]
    if len(groups) > MOST_FLEETS:
        detail = f"There are {len(groups):,} groups, and a site has at most {MOST_FLEETS} fleets."
        raise InvalidInputError(f"{detail} Choose a group_column with fewer values.", "groups")
    hours = {"operating_hours": _plain(fit.operating_hours)} if fit.operating_hours else {}
    shifts = {"shifts": _plain(fit.repair.shifts)} if fit.repair and fit.repair.shifts else {}
    fleets = [
        _fleet(group, ("groups", index) if fit.groups else ()) | hours
        for index, group in enumerate(groups)
    ]
    shared_out = []
    if fit.observation and any(each.code == "group_sizes_assumed" for each in fit.warnings):
        shared_out = [_share_out(fleets, fit.observation.machines, fit.observation.spares)]
    crews = [{"name": _CREW, "repairmen": repairmen, **shifts}]
    # The parts are set so that they are sent, since released clients require them.
    site = validated(Site, time_unit=fit.time_unit, fleets=fleets, crews=crews, parts=[])
    of_groups = [
        notice.within(quoted(group.name), group=group.name)
        for group in fit.groups or ()
        for notice in group.warnings
    ]
    warnings = [*fit.warnings, *shared_out, *of_groups, *assumed_exponential(site)]
    return FittedSite(time_unit=fit.time_unit, warnings=warnings, site=site)


def _fleet(group: FittedGroup, path: tuple[str | int, ...]) -> dict[str, Any]:
    name, failure, repair, observation = group.name, group.failure, group.repair, group.observation
    if not (failure and repair and observation):
        lacking = "failure" if not failure else "repair" if not repair else "observation"
        detail = f"The fit of {quoted(name)} has no {lacking}. Fill it in, or leave the group out."
        raise InvalidInputError(detail, *path, lacking)
    fleet = {
        "name": name or _BLANK,
        "machines": observation.machines,
        "spare_machines": observation.spares,
        "failure": failure.model_dump(include=_TIME),
        "repair": {"crew": _CREW} | repair.model_dump(include=_TIME),
    }
    planned = [work | {"crew": _CREW} for work in _plain(group.planned_work or ())]
    return fleet | ({"planned_work": planned} if planned else {})


def _share_out(fleets: list[dict[str, Any]], machines: int, spares: int) -> Notice:
    """Divide the whole log's machines and spares among fleets that were fitted as all running.

    Each fleet's times between jobs change with its machines, so that it has the jobs that it had.
    """
    fitted = np.array([fleet["machines"] for fleet in fleets])
    units = fitted + _apportioned(max(machines + spares - fitted.sum(), 0), fitted)
    standing_by = _apportioned(min(spares, (units - 1).sum()), units - 1)
    for fleet, owned, spare in zip(fleets, units.tolist(), standing_by.tolist(), strict=True):
        factor = (owned - spare) / fleet["machines"]
        fleet |= {"machines": owned - spare, "spare_machines": spare}
        fleet["failure"]["mean_time"] *= factor
        for work in fleet.get("planned_work", ()):
            work["every"]["time"] *= factor
    return Notice(
        code="group_sizes_assumed",
        message=f"The {machines:,} machines and {spares:,} spares were shared among the fleets by "
        "their sizes. Check each fleet's machines and spare_machines.",
        path="site.fleets",
        values={"machines": machines, "spares": spares},
    )


def _apportioned(total: int, weights: Integers) -> Integers:
    """Divide a whole number in proportion to some weights, by largest remainders."""
    shares, remainders = np.divmod(total * weights, max(weights.sum(), 1))
    shares[np.argsort(-remainders, kind="stable")[: total - shares.sum()]] += 1
    return np.asarray(shares)


def _plain(records: Sequence[Answer]) -> list[dict[str, Any]]:
    return [record.model_dump(exclude_none=True) for record in records]
