"""The classes of asset that a fit of work orders found, as the fleets of a site."""

from collections.abc import Sequence
from typing import Any

from ..errors import InvalidInputError
from ..records import Answer, Result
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
    crews = [{"name": _CREW, "repairmen": repairmen, **shifts}]
    site = validated(Site, time_unit=fit.time_unit, fleets=fleets, crews=crews)
    of_groups = [
        notice.within(quoted(group.name), group=group.name)
        for group in fit.groups or ()
        for notice in group.warnings
    ]
    warnings = [*fit.warnings, *of_groups, *assumed_exponential(site)]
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


def _plain(records: Sequence[Answer]) -> list[dict[str, Any]]:
    return [record.model_dump(exclude_none=True) for record in records]
