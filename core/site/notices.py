"""Warnings about sites that are valid, but probably not what was meant."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from ..records import Notice
from ..validation import quoted
from .arrays import Design, SiteArrays, can_fail, full_demand, on_duty, weekly_mean, workloads
from .records import FLEET_TARGETS, Part, SiteQuestion, is_needed, listed

_SLIPS_OF_PARTS: Mapping[str, Callable[[Part], object]] = {
    "Nothing has an effect on a part that is not fitted and has no outside_demand": lambda part: (
        not is_needed(part)
    ),
    "failure has no effect on a part that is not fitted": lambda part: (
        part.failure and not part.fitted
    ),
    "swap_time has no effect on a part that is not fitted": lambda part: (
        part.swap_time and not part.fitted
    ),
    "transit_time has no effect on a part with no repair": lambda part: (
        part.transit_time and not part.repair
    ),
    "scrap_probability has no effect on a part with no repair, which is always replaced": (
        lambda part: 0 < part.scrap_probability < 1 and not part.repair
    ),
    "repair has no effect on a part that is always scrapped": lambda part: (
        part.repair and part.scrap_probability == 1
    ),
    "lead_time has no effect on a part that is never scrapped": lambda part: (
        part.lead_time and part.repair and not part.scrap_probability
    ),
}


def advise(question: SiteQuestion, arrays: SiteArrays, design: Design) -> list[Notice]:
    """Return the warnings that any method gives for one design of a site, searched for or not."""
    site = question.site
    idle = [
        f"{slip}: {listed(names)}."
        for slip, applies in _SLIPS_OF_PARTS.items()
        if (names := [part.name for part in site.parts if applies(part)])
    ]
    return [*_slips(question, arrays, design), *map(_no_effect, [*idle, *_idle(question, arrays)])]


def unused_by_evaluation(question: SiteQuestion) -> Iterator[Notice]:
    """Name the fields that only a search reads."""
    site = question.site
    if names := [p.name for p in site.parts if p.min_spares or p.max_spares is not None]:
        yield _no_effect(f"min_spares and max_spares only bound a search: {listed(names)}.")
    targets = [f.name for f in site.fleets if any(getattr(f, name) for name in FLEET_TARGETS)]
    if targets:
        yield _no_effect(f"A fleet's own targets only hold in a search: {listed(targets)}.")


def unused_without_simulation(question: SiteQuestion) -> Iterator[Notice]:
    """Name the fields that only a simulation reads, if they are not at their defaults."""
    for name in "seed", "precision", "max_events":
        if getattr(question, name) != SiteQuestion.model_fields[name].default:
            yield _no_effect(f"{name} has no effect: nothing was simulated.")


def _slips(question: SiteQuestion, arrays: SiteArrays, design: Design) -> Iterator[Notice]:
    site, demand = question.site, full_demand(arrays)
    at_once = (arrays.scrap_probability > 0) & (arrays.lead_time == 0) & (demand > 0)
    if names := [site.parts[index].name for index in np.flatnonzero(at_once)]:
        yield Notice(
            code="no_lead_time",
            message="These parts are replaced when they fail or are scrapped, but have no "
            f"lead_time, so a new unit arrives at once: {listed(names)}.",
        )
    work = workloads(arrays, demand)
    capacity = weekly_mean(arrays.week, on_duty(arrays.week, design.repairmen))
    for index in np.flatnonzero(work > capacity):
        yield Notice(
            code="overloaded_crew",
            message=f"With every machine running, crew {quoted(site.crews[index].name)} would "
            f"have work for {work[index]:.3g} repairmen round the clock, and it has "
            f"{capacity[index]:.3g} on duty over the week. Machines will be down however many "
            "spares are bought. Add repairmen or hours, or check the units of the times.",
        )


def _idle(question: SiteQuestion, arrays: SiteArrays) -> Iterator[str]:
    site = question.site
    never_fail = np.flatnonzero(~can_fail(arrays))
    if names := [site.fleets[index].name for index in never_fail]:
        yield f"No part is fitted to these fleets, so they never fail: {listed(names)}."
    without_work = np.flatnonzero(workloads(arrays, full_demand(arrays)) == 0)
    if names := [site.crews[index].name for index in without_work]:
        yield f"No part is ever sent to these crews: {listed(names)}."
    if question.costs.missing_machine and not site.fleets:
        yield "costs.missing_machine has no effect: the site has no fleets."


def _no_effect(message: str) -> Notice:
    return Notice(code="no_effect", message=message)
