"""The classes of asset that a fit of work orders found, as the fleets of a site."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import InvalidInputError
from ..records import Answer, Notice, Result
from ..site.records import MOST_FLEETS, Site, listed
from ..validation import quoted, validated
from .work_orders.results import FitResult, FittedGroup

_CREW = "crew"
_ONLY_FLEET = "fleet"


class FittedSite(Result):
    """A site made from a fit."""

    site: Site
    """A fleet for each group, with one part that stands for the whole machine, and one crew."""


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
    pairs = [
        _fleet_and_part(group, ("groups", index) if fit.groups else ())
        for index, group in enumerate(groups)
    ]
    site = validated(
        Site,
        time_unit=fit.time_unit,
        fleets=[fleet | hours for fleet, _ in pairs],
        crews=[{"name": _CREW, "repairmen": repairmen, **shifts}],
        parts=[part for _, part in pairs],
    )
    return FittedSite(time_unit=fit.time_unit, warnings=[*_notices(fit, groups)], site=site)


def _fleet_and_part(
    group: FittedGroup, path: tuple[str | int, ...]
) -> tuple[dict[str, Any], dict[str, Any]]:
    name, failure, repair, observation = group.name, group.failure, group.repair, group.observation
    if not (failure and repair and observation):
        lacking = "failure" if not failure else "repair" if not repair else "observation"
        detail = f"The fit of {quoted(name)} has no {lacking}. Fill it in, or leave the group out."
        raise InvalidInputError(detail, *path, lacking)
    fleet = {"name": name, "machines": observation.machines, "spare_machines": observation.spares}
    return fleet, {
        "name": name,
        "fitted": [{"fleet": name}],
        "failure": {"mean_time": failure.mean_time},
        "repair": {"crew": _CREW} | repair.model_dump(include={"mean_time", "scv", "distribution"}),
    }


def _notices(fit: FitResult, groups: Sequence[FittedGroup]) -> Iterator[Notice]:
    yield from fit.warnings
    for group in fit.groups or ():
        for each in group.warnings:
            yield Notice(code=each.code, message=f"{quoted(group.name)}: {each.message}")
    if shaped := [g.name for g in groups if g.failure and g.failure.distribution != "exponential"]:
        yield Notice(
            code="assumed_exponential",
            message="At a site, machines fail at random. So only the mean was kept of the "
            f"lifetimes of {listed(shaped)}, which the fit found to have another shape.",
        )


def _plain(spans: Sequence[Answer]) -> list[dict[str, Any]]:
    return [span.model_dump(exclude_none=True) for span in spans]
