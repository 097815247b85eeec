"""The arrays themselves, and how a site's records become them."""

from collections.abc import Iterable
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from ...kernels import Floats, Integers
from ...model.distributions import Distribution, Shape
from ...model.timing import Timing
from ...records import SECONDS, TimeUnit
from ..records import Part, Site
from .week import SiteWeek, site_week

NO_CREW = -1
"""The crew of a part that a vendor repairs, or that is always replaced."""

DISTRIBUTIONS: tuple[Distribution, ...] = get_args(Distribution)


class SiteDesign(NamedTuple):
    """The decisions that a planner pays for."""

    spares: Integers
    """Of each part."""
    repairmen: Integers
    """Of each crew: those on each shift that has no number of its own."""
    spare_machines: Integers
    """Of each fleet."""


class Planned(NamedTuple):
    """The kinds of planned work of one fleet after another."""

    fleet: Integers
    crew: Integers
    every: Floats
    """In calendar time, or in operating time with the fleet's usage allowed for."""
    by_calendar: NDArray[np.bool_]
    slack: Floats
    time: Floats
    """The mean."""
    shapes: list[Shape]


class SiteArrays(NamedTuple):
    """All of a site but its design and prices. Rates and times are in the site's `time_unit`.

    The site's parts are followed by a part for each fleet that `has_own_jobs`. That stands for the
    whole machine, and never has a spare.
    """

    stocked: int
    """How many of the parts are the site's own."""
    machines: Integers
    """Of each fleet."""
    min_operating: Integers
    """Of each fleet."""
    failure_rates: Floats
    """By part and fleet: how often one machine fails through that part, per unit of operating
    time. The quantity and the fleet's usage are in it."""
    outside_demand: Floats
    """Of each part, as are all down to `lead_time`."""
    crew: Integers
    """The crew's index, or `NO_CREW`."""
    repair_time: Floats
    """The mean, or 0 with no repair."""
    repair_scv: Floats
    repair_distribution: Integers
    """An index into `DISTRIBUTIONS`."""
    scrap_probability: Floats
    """1 with no repair."""
    transit_time: Floats
    swap_time: Floats
    priority: Integers
    lead_time: Floats
    absence: Floats
    """Of each crew."""
    planned: Planned
    week: SiteWeek


class SiteMeans(NamedTuple):
    """How a design does in the long run: what the approximation and the simulator both give.

    The fleets' means are over their operating hours, and the others over the whole week. A ratio
    of nothing to nothing is NaN.
    """

    availability: Floats
    """Of each fleet, as are the next three."""
    peak_availability: Floats
    mean_down: Floats
    mean_operating: Floats
    repairman_utilization: Floats
    """Of each crew, as is the next."""
    mean_wait: Floats
    mean_away: Floats
    """Of each part, as are the rest."""
    mean_shortage: Floats
    fill_rate: Floats
    demand: Floats
    """Failures and outside demands per unit of time."""


def design_of(site: Site) -> SiteDesign:
    """Return the design that a site has today."""
    return SiteDesign(
        _integers(part.spares for part in all_parts(site)),
        _integers(crew.repairmen for crew in site.crews),
        _integers(fleet.spare_machines for fleet in site.fleets),
    )


def all_parts(site: Site) -> list[Part]:
    """Return the site's parts, and then those that stand for whole machines."""
    machines = (fleet for fleet in site.fleets if fleet.has_own_jobs)
    return site.parts + [
        Part(name=each.name, repair=each.repair, max_spares=0) for each in machines
    ]


def arrays_of(site: Site) -> SiteArrays:
    """Return the arrays of a site."""
    unit, parts = site.time_unit, all_parts(site)
    crews: dict[str | None, int] = {crew.name: index for index, crew in enumerate(site.crews)}
    lengths = np.array([SECONDS[part.unit or unit] / SECONDS[unit] for part in parts])
    repairs = [part.repair for part in parts]
    shapes = [repair and repair.shape for repair in repairs]
    return SiteArrays(
        stocked=len(site.parts),
        machines=_integers(fleet.machines for fleet in site.fleets),
        min_operating=_integers(fleet.min_operating or fleet.machines for fleet in site.fleets),
        failure_rates=_failure_rates(site, len(parts)),
        outside_demand=np.array([part.outside_demand for part in parts]) / lengths,
        crew=_integers(crews.get(each.crew, NO_CREW) if each else NO_CREW for each in repairs),
        repair_time=np.array([1 / _rate(each, unit) if each else 0.0 for each in repairs]),
        repair_scv=np.array([shape.scv if shape else 0.0 for shape in shapes]),
        repair_distribution=_integers(
            DISTRIBUTIONS.index(shape.distribution if shape else "deterministic")
            for shape in shapes
        ),
        scrap_probability=np.array([p.scrap_probability if p.repair else 1.0 for p in parts]),
        transit_time=np.array([part.transit_time for part in parts]) * lengths,
        swap_time=np.array([part.swap_time for part in parts]) * lengths,
        priority=_integers(each.priority if each else 0 for each in repairs),
        lead_time=np.array([part.lead_time for part in parts]) * lengths,
        absence=np.array([crew.absence for crew in site.crews]),
        planned=_planned(site, crews),
        week=site_week(site),
    )


def _failure_rates(site: Site, parts: int) -> Floats:
    unit, fleets = site.time_unit, {fleet.name: index for index, fleet in enumerate(site.fleets)}
    rates = np.zeros((parts, len(fleets)))
    for index, part in enumerate(site.parts):
        rate = _rate(part.failure, unit) if part.failure else 0.0
        for fitted in part.fitted:
            rates[index, fleets[fitted.fleet]] = fitted.quantity * rate
    machines = (fleet for fleet in site.fleets if fleet.has_own_jobs)
    for index, fleet in enumerate(machines, len(site.parts)):
        if failure := fleet.failure:
            rates[index, fleets[fleet.name]] = failure.base_rate / fleet.length_of(
                failure.unit, unit
            )
    rates *= [fleet.running_share for fleet in site.fleets]
    return rates


def _planned(site: Site, crews: dict[str | None, int]) -> Planned:
    fleets = _integers(i for i, fleet in enumerate(site.fleets) for _ in fleet.planned_work)
    kinds = [(fleet, work) for fleet in site.fleets for work in fleet.planned_work]
    by_calendar = np.array([work.every.clock == "calendar" for _, work in kinds], bool)
    every = [work.every.time * f.length_of(work.every.unit, site.time_unit) for f, work in kinds]
    return Planned(
        fleet=fleets,
        crew=_integers(crews[work.crew] for _, work in kinds),
        every=every / np.where(by_calendar, 1, [fleet.running_share for fleet, _ in kinds]),
        by_calendar=by_calendar,
        slack=np.array([work.slack for _, work in kinds]),
        time=np.array([1 / _rate(work, site.time_unit) for _, work in kinds]),
        shapes=[work.shape for _, work in kinds],
    )


def _rate(timing: Timing, time_unit: TimeUnit) -> float:
    return timing.base_rate * timing._per(time_unit)


def _integers(values: Iterable[int]) -> Integers:
    return np.fromiter(values, np.int64)
