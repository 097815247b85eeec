"""The demand for parts and the work for crews, with every machine running that should."""

import numpy as np
from numpy.typing import NDArray

from ...errors import InvalidInputError
from ...kernels import Floats, Integers
from ...validation import quoted
from ..records import Site
from .site import NO_CREW, SiteArrays, SiteDesign
from .week import on_duty, weekly_mean


def mean_required(arrays: SiteArrays) -> Floats:
    """Return the machines of each fleet that should run, on average over its operating hours."""
    week = arrays.week
    below_peak = weekly_mean(week, (arrays.machines - week.required) * week.operating)
    return arrays.machines - below_peak / weekly_mean(week, week.operating)


def full_demand(arrays: SiteArrays) -> Floats:
    """Return each part's mean demand if no machine were ever missing, which is its most."""
    running = weekly_mean(arrays.week, arrays.week.required)
    demand: Floats = arrays.outside_demand + (arrays.failure_rates * running).sum(axis=1)
    return demand


def planned_rates(arrays: SiteArrays, spare_machines: Integers) -> Floats:
    """Return how often each kind of planned work is done if it is never late, which is its most."""
    planned, running = arrays.planned, weekly_mean(arrays.week, arrays.week.required)
    owned = arrays.machines + spare_machines
    return (
        np.where(planned.by_calendar, owned[planned.fleet], running[planned.fleet]) / planned.every
    )


def time_away(arrays: SiteArrays) -> Floats:
    """Return the mean time for which a failed unit of each part is away, if it never queues."""
    scrapped = arrays.scrap_probability
    return scrapped * arrays.lead_time + (1 - scrapped) * (arrays.transit_time + arrays.repair_time)


def can_go_down(arrays: SiteArrays) -> NDArray[np.bool_]:
    """Mark the fleets that fail, or have planned work."""
    marks = np.array(arrays.failure_rates.any(axis=0))
    marks[arrays.planned.fleet] = True
    return marks


def crew_totals(arrays: SiteArrays, amounts: Floats, crews: Integers | None = None) -> Floats:
    """Add up amounts by their `crews`, which are those of the parts unless given."""
    places = (arrays.crew if crews is None else crews) - NO_CREW
    return np.bincount(places, amounts, len(arrays.absence) + 1)[1:].astype(np.float64)


def workloads(arrays: SiteArrays, demand: Floats) -> Floats:
    """Return the repairmen of each crew that this demand for each part keeps busy, on average."""
    return crew_totals(arrays, demand * (1 - arrays.scrap_probability) * arrays.repair_time)


def planned_workloads(arrays: SiteArrays, spare_machines: Integers) -> Floats:
    """Return the repairmen of each crew that planned work keeps busy, at most."""
    work = planned_rates(arrays, spare_machines) * arrays.planned.time
    return crew_totals(arrays, work, arrays.planned.crew)


def has_work(arrays: SiteArrays) -> NDArray[np.bool_]:
    """Mark the crews that ever get a job."""
    marks = workloads(arrays, full_demand(arrays)) > 0
    marks[arrays.planned.crew] = True
    return marks


def capacity_of(arrays: SiteArrays, repairmen: Integers) -> Floats:
    """Return the repairmen of each crew who are present, on average over the whole week."""
    return weekly_mean(arrays.week, on_duty(arrays.week, repairmen)) * (1 - arrays.absence)


def excess_work(arrays: SiteArrays, design: SiteDesign) -> Floats:
    """Return the repairmen that each crew lacks for all its work. With any, it is *swamped*."""
    work = workloads(arrays, full_demand(arrays)) + planned_workloads(arrays, design.spare_machines)
    return work - capacity_of(arrays, design.repairmen)


def overloaded(arrays: SiteArrays, design: SiteDesign) -> NDArray[np.bool_]:
    """Mark the crews that have work but nobody on duty, or too much outside and planned work.

    Failures cannot overload a crew, since machines stop failing once they are down.
    """
    work = workloads(arrays, arrays.outside_demand)
    work += planned_workloads(arrays, design.spare_machines)
    return has_work(arrays) & (work >= capacity_of(arrays, design.repairmen) * (1 - 1e-12))


def check_crews(site: Site, arrays: SiteArrays, design: SiteDesign) -> None:
    """Refuse the first crew that is `overloaded`, at the field that is most to blame."""
    for crew in np.flatnonzero(overloaded(arrays, design)).tolist():
        name, path = quoted(site.crews[crew].name), ("site", "crews", crew, "repairmen")
        capacity = float(capacity_of(arrays, design.repairmen)[crew])
        if not capacity:
            detail = f"Crew {name} has work to do, but nobody is ever on duty. Add repairmen."
            raise InvalidInputError(detail, *path, code="overloaded_crew")
        planned, outside = arrays.planned, workloads(arrays, arrays.outside_demand)[crew]
        kinds = planned_rates(arrays, design.spare_machines) * planned.time * (planned.crew == crew)
        cause, remedy = "outside_demand", "Add repairmen or hours."
        if kinds.sum() > outside:
            fleet = int(planned.fleet[kinds.argmax()])
            place = int(kinds.argmax() - planned.fleet.searchsorted(fleet))
            path = ("site", "fleets", fleet, "planned_work", place)  # type: ignore[assignment]
            cause, remedy = "Planned work", "Check its interval and time, or add repairmen."
        if outside and kinds.any():
            cause = "Planned work with outside_demand"
        work = float(outside + kinds.sum())
        raise InvalidInputError(
            f"{cause} alone keeps {work:.4g} repairmen of crew {name} busy round the clock, and it "
            f"has {capacity:.4g} present over the week, so it would never catch up. {remedy}",
            *path,
            code="overloaded_crew",
            values={"crew": site.crews[crew].name, "work": work, "capacity": capacity},
        )
