"""Warnings about sites that are valid, but probably not what was meant."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ..model.distributions import EXPONENTIAL
from ..records import Notice
from ..validation import listed, quoted
from .arrays import (
    NO_CREW,
    SiteArrays,
    SiteDesign,
    can_go_down,
    capacity_of,
    full_demand,
    has_priorities,
    has_work,
    planned_workloads,
    workloads,
)
from .records import FLEET_TARGETS, Site, SiteQuestion, is_needed

_MOST_NAMES = 100

_Slips = Mapping[tuple[str, str], Callable[[Any], object]]
"""By a site's list and a sentence: which of that list's entries the sentence is true of."""

_WITHOUT_EFFECT: _Slips = {
    ("parts", "Nothing has an effect on a part that is not fitted and has no outside_demand"): (
        lambda part: not is_needed(part)
    ),
    ("parts", "failure has no effect on a part that is not fitted"): (
        lambda part: part.failure and not part.fitted
    ),
    ("parts", "swap_time has no effect on a part that is not fitted"): (
        lambda part: part.swap_time and not part.fitted
    ),
    ("parts", "transit_time has no effect on a part with no repair"): (
        lambda part: part.transit_time and not part.repair
    ),
    (
        "parts",
        "scrap_probability has no effect on a part with no repair, which is always replaced",
    ): (lambda part: 0 < part.scrap_probability < 1 and not part.repair),
    ("parts", "repair has no effect on a part that is always scrapped"): (
        lambda part: part.repair and part.scrap_probability == 1
    ),
    ("parts", "lead_time has no effect on a part that is never scrapped"): (
        lambda part: part.lead_time and part.repair and not part.scrap_probability
    ),
    ("fleets", "speed has no effect on a fleet with no life or interval in km or miles"): (
        lambda fleet: fleet.speed and not fleet.distances()
    ),
}
_ONLY_FOR_SEARCHES: _Slips = {
    ("parts", "min_spares and max_spares only bound a search"): (
        lambda part: part.min_spares or part.max_spares is not None
    ),
    ("fleets", "A fleet's own targets only hold in a search"): (
        lambda fleet: any(getattr(fleet, name) for name in FLEET_TARGETS)
    ),
    ("fleets", "sample_size only counts in a search, so the rates are taken as known"): (
        lambda fleet: fleet.has_sample_size
    ),
}


def advise(question: SiteQuestion, arrays: SiteArrays, design: SiteDesign) -> list[Notice]:
    """Return the warnings that any method gives for one design of a site, searched for or not."""
    site = question.site
    return [*_slips(site, arrays, design), *_where(site, _WITHOUT_EFFECT), *_idle(question, arrays)]


def unused_by_evaluation(question: SiteQuestion) -> Iterator[Notice]:
    """Name the fields that only a search reads."""
    return _where(question.site, _ONLY_FOR_SEARCHES)


def unused_without_simulation(question: SiteQuestion) -> Iterator[Notice]:
    """Name the fields that only a simulation reads, if they are not at their defaults."""
    for name in "seed", "precision", "max_events":
        if getattr(question, name) != SiteQuestion.model_fields[name].default:
            yield no_effect(name, "nothing was simulated")


def assumed_exponential(site: Site) -> Iterator[Notice]:
    """Name the fleets whose lifetimes have a shape that a site does not follow."""
    if names := [f.name for f in site.fleets if f.failure and f.failure.shape != EXPONENTIAL]:
        sentence = (
            "At a site, machines fail at random, so only the mean life of these fleets counts"
        )
        yield about_entries("assumed_exponential", sentence, "fleets", names)


def about_entries(code: str, sentence: str, kind: str, names: list[str]) -> Notice:
    """Make a warning about some of a site's `fleets`, `crews` or `parts`."""
    return Notice(
        code=code,
        message=f"{sentence}: {listed(names)}.",
        path=f"site.{kind}",
        values={"names": names[:_MOST_NAMES], "count": len(names)},
    )


def no_effect(path: str, reason: str) -> Notice:
    """Say why a field changes nothing."""
    return Notice(code="no_effect", message=f"{path} has no effect: {reason}.", path=path)


def _where(site: Site, slips: _Slips) -> Iterator[Notice]:
    for (kind, sentence), applies in slips.items():
        if names := [entry.name for entry in getattr(site, kind) if applies(entry)]:
            yield about_entries("no_effect", sentence, kind, names)


def _slips(site: Site, arrays: SiteArrays, design: SiteDesign) -> Iterator[Notice]:
    demand = full_demand(arrays)
    at_once = (arrays.scrap_probability > 0) & (arrays.lead_time == 0) & (demand > 0)
    if names := [site.parts[index].name for index in np.flatnonzero(at_once)]:
        sentence = (
            "These parts are replaced when they fail or are scrapped, but have no lead_time, so a "
            "new unit arrives at once"
        )
        yield about_entries("no_lead_time", sentence, "parts", names)
    if names := [part.name for part in site.parts if part.outside_demand]:
        sentence = (
            "outside_demand means single units at a known rate. If it is a total from a record of "
            "issues, real fill rates can be far lower, so plan from that record as a storeroom "
            "(/storeroom/optimize). These parts have it"
        )
        yield about_entries("single_units_assumed", sentence, "parts", names)
    yield from assumed_exponential(site)
    work = workloads(arrays, demand) + planned_workloads(arrays, design.spare_machines)
    capacity = capacity_of(arrays, design.repairmen)
    for index in np.flatnonzero(work > capacity):
        name = site.crews[index].name
        yield Notice(
            code="overloaded_crew",
            message=f"With every machine running, crew {quoted(name)} would have work for "
            f"{work[index]:.3g} repairmen round the clock, and it has {capacity[index]:.3g} "
            "present over the week. Machines will be down however many spares are bought. Add "
            "repairmen or hours, or check the units of the times.",
            path=f"site.crews.{index}.repairmen",
            values={"crew": name, "work": float(work[index]), "capacity": float(capacity[index])},
        )


def _idle(question: SiteQuestion, arrays: SiteArrays) -> Iterator[Notice]:
    site = question.site
    if names := [site.fleets[index].name for index in np.flatnonzero(~can_go_down(arrays))]:
        sentence = "No part is fitted to these fleets, so they never fail"
        yield about_entries("no_effect", sentence, "fleets", names)
    if names := [site.crews[index].name for index in np.flatnonzero(~has_work(arrays))]:
        yield about_entries("no_effect", "No work is ever sent to these crews", "crews", names)
    if arrays.priority[arrays.crew == NO_CREW].any():
        message = "priority has no effect on a repair with no crew, since a vendor has no queue."
        yield Notice(code="no_effect", message=message, path="site")
    elif arrays.priority.any() and not has_priorities(arrays) and not len(arrays.planned.fleet):
        message = "priority has no effect: all repairs of each crew have the same."
        yield Notice(code="no_effect", message=message, path="site")
    if question.costs.missing_machine and not site.fleets:
        yield no_effect("costs.missing_machine", "the site has no fleets")
    if question.costs.backorder and not site.parts:
        yield no_effect("costs.backorder", "the site has no parts")
