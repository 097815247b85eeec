"""A site as plain arrays for compiled code, split into what a search varies and what it keeps."""

from collections.abc import Iterable
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidInputError
from ..kernels import Floats, Integers
from ..model.distributions import Distribution
from ..model.timing import Timing
from ..model.week import MINUTES_PER_WEEK, Week, week_of
from ..records import SECONDS, TimeUnit
from ..validation import quoted
from .records import Site

NO_CREW = -1
"""The crew of a part that a vendor repairs, or that is always replaced."""

DISTRIBUTIONS: tuple[Distribution, ...] = get_args(Distribution)


class Design(NamedTuple):
    """The decisions that a planner pays for."""

    spares: Integers
    """Of each part."""
    repairmen: Integers
    """Of each crew: those on each shift that has no number of its own."""
    spare_machines: Integers
    """Of each fleet."""


class SiteWeek(NamedTuple):
    """The week from Monday at 00:00, as periods in which no fleet or crew changes.

    Each table has a row for each period, and a column for each fleet or crew.
    """

    durations: Floats
    operating: NDArray[np.bool_]
    """Whether the fleet runs."""
    fixed_on_duty: Integers
    """The repairmen of the shifts that have a number of their own."""
    open_shifts: Integers
    """The shifts under way that take the design's number. A crew with no shifts always has 1."""


class SiteArrays(NamedTuple):
    """All of a site but its design and prices. Rates and times are in the site's `time_unit`."""

    machines: Integers
    """Of each fleet."""
    min_operating: Integers
    """Of each fleet."""
    failure_rates: Floats
    """By part and fleet: how often one machine fails through that part, per unit of operating
    time. The quantity and the fleet's usage are in it."""
    outside_demand: Floats
    """Of each part, as are all below but the week."""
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
    lead_time: Floats
    week: SiteWeek


class Means(NamedTuple):
    """How a design does in the long run: what the approximation and the simulator both give.

    The fleets' means are over their operating hours, and the others over the whole week. A ratio
    of nothing to nothing is NaN.
    """

    availability: Floats
    """Of each fleet, as are the next two."""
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


def design_of(site: Site) -> Design:
    """Return the design that a site has today."""
    return Design(
        _integers(part.spares for part in site.parts),
        _integers(crew.repairmen for crew in site.crews),
        _integers(fleet.spare_machines for fleet in site.fleets),
    )


def arrays_of(site: Site) -> SiteArrays:
    """Return the arrays of a site."""
    unit, parts = site.time_unit, site.parts
    crews: dict[str | None, int] = {crew.name: index for index, crew in enumerate(site.crews)}
    lengths = np.array([SECONDS[part.unit or unit] / SECONDS[unit] for part in parts])
    repairs = [part.repair for part in parts]
    shapes = [repair and repair.shape for repair in repairs]
    return SiteArrays(
        machines=_integers(fleet.machines for fleet in site.fleets),
        min_operating=_integers(fleet.min_operating or fleet.machines for fleet in site.fleets),
        failure_rates=_failure_rates(site),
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
        lead_time=np.array([part.lead_time for part in parts]) * lengths,
        week=_week(site),
    )


def on_duty(week: SiteWeek, repairmen: Integers) -> Integers:
    """Return the repairmen on duty, by period and crew."""
    return week.fixed_on_duty + week.open_shifts * repairmen


def weekly_mean(week: SiteWeek, table: Integers | NDArray[np.bool_]) -> Floats:
    """Average each column of a table with a row for each period, such as `week.operating`."""
    means: Floats = (table * (week.durations / week.durations.sum())[:, None]).sum(axis=0)
    return means


def full_demand(arrays: SiteArrays) -> Floats:
    """Return each part's mean demand if no machine were ever missing, which is its most."""
    running = arrays.machines * weekly_mean(arrays.week, arrays.week.operating)
    demand: Floats = arrays.outside_demand + (arrays.failure_rates * running).sum(axis=1)
    return demand


def time_away(arrays: SiteArrays) -> Floats:
    """Return the mean time for which a failed unit of each part is away, if it never queues."""
    scrapped = arrays.scrap_probability
    return scrapped * arrays.lead_time + (1 - scrapped) * (arrays.transit_time + arrays.repair_time)


def can_fail(arrays: SiteArrays) -> NDArray[np.bool_]:
    """Mark the fleets that have a part fitted."""
    return np.asarray(arrays.failure_rates.any(axis=0))


def crew_totals(arrays: SiteArrays, amounts: Floats) -> Floats:
    """Add up an amount of each part over the parts of each crew."""
    crews = arrays.week.open_shifts.shape[1]
    return np.bincount(arrays.crew - NO_CREW, amounts, crews + 1)[1:].astype(np.float64)


def workloads(arrays: SiteArrays, demand: Floats) -> Floats:
    """Return the repairmen of each crew that this demand for each part keeps busy, on average."""
    return crew_totals(arrays, demand * (1 - arrays.scrap_probability) * arrays.repair_time)


def overloaded(arrays: SiteArrays, repairmen: Integers) -> NDArray[np.bool_]:
    """Mark the crews that have work but nobody on duty, or more outside work than they can do.

    Such a design has no long run. The fleets cannot overload a crew: they stop failing once down.
    """
    capacity = weekly_mean(arrays.week, on_duty(arrays.week, repairmen))
    has_work = workloads(arrays, full_demand(arrays)) > 0
    return has_work & (workloads(arrays, arrays.outside_demand) >= capacity * (1 - 1e-12))


def check_crews(site: Site, arrays: SiteArrays, repairmen: Integers) -> None:
    """Refuse the first crew that is `overloaded`."""
    for index in np.flatnonzero(overloaded(arrays, repairmen)).tolist():
        name = quoted(site.crews[index].name)
        capacity = weekly_mean(arrays.week, on_duty(arrays.week, repairmen))[index]
        detail = (
            f"outside_demand alone keeps {workloads(arrays, arrays.outside_demand)[index]:.4g} "
            f"repairmen of crew {name} busy, and it has {capacity:.4g} on duty over the week, so "
            "its queue would grow for ever. Add repairmen or hours."
            if capacity
            else f"Crew {name} has parts to repair, but nobody is ever on duty. Add repairmen."
        )
        raise InvalidInputError(detail, "site", "crews", index, "repairmen")


def _failure_rates(site: Site) -> Floats:
    fleets = {fleet.name: index for index, fleet in enumerate(site.fleets)}
    rates = np.zeros((len(site.parts), len(fleets)))
    for index, part in enumerate(site.parts):
        rate = _rate(part.failure, site.time_unit) if part.failure else 0.0
        for fitted in part.fitted:
            rates[index, fleets[fitted.fleet]] = fitted.quantity * rate
    rates *= [fleet.running_share for fleet in site.fleets]
    return rates


def _week(site: Site) -> SiteWeek:
    unit = site.time_unit
    fleets = [week_of(fleet.operating_hours, None, 0, unit) for fleet in site.fleets]
    with_none = [week_of(None, crew.shifts, 0, unit) for crew in site.crews]
    with_one = [week_of(None, crew.shifts, 1, unit) for crew in site.crews]
    weeks = (*fleets, *with_none, *with_one)
    starts = np.unique(np.concatenate([[0], *(week.starts for week in weeks)]))

    def table(weeks: list[Week], field: str) -> Integers:
        columns = np.zeros((len(starts), len(weeks)), np.int64)
        for index, week in enumerate(weeks):
            periods = np.searchsorted(week.starts, starts, side="right") - 1
            columns[:, index] = getattr(week, field)[periods]
        return columns

    fixed = table(with_none, "repairmen")
    return SiteWeek(
        durations=np.diff(starts, append=MINUTES_PER_WEEK) * SECONDS["minute"] / SECONDS[unit],
        operating=table(fleets, "operating") > 0,
        fixed_on_duty=fixed,
        open_shifts=table(with_one, "repairmen") - fixed,
    )


def _rate(timing: Timing, time_unit: TimeUnit) -> float:
    return timing.base_rate * timing._per(time_unit)


def _integers(values: Iterable[int]) -> Integers:
    return np.fromiter(values, np.int64)
