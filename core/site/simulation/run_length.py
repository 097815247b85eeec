"""How long a run of a site must be, judged from its slowest queue and its longest times."""

import math
from typing import NamedTuple

import numpy as np

from ... import machine_time
from ...kernels import Floats
from ...montecarlo.draws import skewness
from ..arrays import (
    NO_CREW,
    SiteArrays,
    SiteDesign,
    capacity_of,
    crew_totals,
    full_demand,
    on_duty,
    planned_rates,
    planned_workloads,
    weekly_mean,
    workloads,
)
from .failures import shapes_of

_RELAXATIONS = 5
"""After this many relaxation times, under 1% of the start's effect is left."""


class RunTimes(NamedTuple):
    """The two times of a run. If the site keeps hours, `measured` is whole weeks, and so is half
    of `warm_up`."""

    warm_up: float
    measured: float


def whole_weeks(arrays: SiteArrays, warm_up: float, measured: float) -> RunTimes:
    """Round two times down as a `RunTimes` needs, but not to nothing."""
    week = week_length(arrays)
    if not week:
        return RunTimes(warm_up, measured)
    return RunTimes(2 * week * max(warm_up // (2 * week), 1), week * max(measured // week, 1))


def week_length(arrays: SiteArrays) -> float:
    """Return the time after which the site's hours repeat, or 0 if it keeps none."""
    durations = arrays.week.durations
    return float(durations.sum()) if len(durations) > 1 else 0.0


def event_rate(arrays: SiteArrays) -> float:
    """Return the events per unit of time if no machine were ever down, which is their most."""
    travels = (arrays.crew != NO_CREW) & (arrays.transit_time > 0)
    steps = 2 + travels * (1 - arrays.scrap_probability) + (arrays.swap_time > 0)
    changes = len(arrays.week.durations) / (week_length(arrays) or math.inf)
    planned = 3 * planned_rates(arrays, np.zeros_like(arrays.machines)).sum()
    return float((full_demand(arrays) * steps).sum() + planned) + changes


def seconds_per_event(arrays: SiteArrays) -> float:
    """Estimate the machine time of an event. Most events look at every kind of planned work."""
    return machine_time.SITE_EVENT + machine_time.SITE_EVENT_KIND * len(arrays.planned.fleet)


def warm_up_time(arrays: SiteArrays, design: SiteDesign) -> float:
    """Estimate the time in which a site forgets that it started with nothing failed."""
    demand = full_demand(arrays)
    repaired, scrapped = demand * (1 - arrays.scrap_probability), demand * arrays.scrap_probability
    fixed = np.maximum(arrays.transit_time * (repaired > 0), arrays.lead_time * (scrapped > 0))
    delay = (fixed + arrays.swap_time * (demand > 0)).max()
    staffed = weekly_mean(arrays.week, on_duty(arrays.week, design.repairmen) > 0)
    repairs = (
        _long_repair_times(arrays)[repaired > 0] / np.append(staffed, 1)[arrays.crew][repaired > 0]
    )
    relaxation = repairs.max(initial=0) + _queue_relaxations(arrays, design).max(initial=0)
    relaxation += _longest_interval(arrays, design)
    return float(_RELAXATIONS * relaxation + 2 * delay + 2 * week_length(arrays))


def _longest_interval(arrays: SiteArrays, design: SiteDesign) -> float:
    """Return the longest calendar time from one planned job to the next of its kind."""
    owned = (arrays.machines + design.spare_machines)[arrays.planned.fleet]
    return float((owned / planned_rates(arrays, design.spare_machines)).max(initial=0))


def _long_repair_times(arrays: SiteArrays) -> Floats:
    """Return E[S³] / 3E[S²] of each repair time S: its mean if exponential, more if skewed."""
    shapes, of_parts = shapes_of(arrays)
    scv, skew = arrays.repair_scv, np.array([skewness(shape) for shape in shapes])[of_parts]
    times: Floats = arrays.repair_time * (1 + 3 * scv + skew * scv**1.5) / (3 * (1 + scv))
    return times


def _queue_relaxations(arrays: SiteArrays, design: SiteDesign) -> Floats:
    """Return the relaxation time of each crew's backlog, taken as reflected Brownian motion.

    A drift d and a variance v give 2v / d². A backlog that the fleets feed cannot wander further
    than the spares last: beyond that machines stop, which pulls it back within about one life.
    """
    demand, kept = full_demand(arrays), 1 - arrays.scrap_probability
    work, time = workloads(arrays, demand), arrays.repair_time
    capacity = capacity_of(arrays, design.repairmen)
    capacity -= planned_workloads(arrays, design.spare_machines)
    variance = workloads(arrays, demand * time * (1 + arrays.repair_scv))
    drift, room = work - capacity, capacity - workloads(arrays, arrays.outside_demand)

    by_fleet = [crew_totals(arrays, rates * kept) for rates in arrays.failure_rates.T]
    feeds = np.reshape(by_fleet, (len(by_fleet), len(work))).T > 0
    own_arrivals = crew_totals(arrays, (demand - arrays.outside_demand) * kept)
    with np.errstate(all="ignore"):
        mean_time = work / crew_totals(arrays, demand * kept)
        standby = (feeds * design.spare_machines).sum(axis=1) * mean_time
        reach = crew_totals(arrays, design.spares * time * (demand > 0)) + standby
        wandering = np.fmin(2 * (reach / math.pi) ** 2 / variance, reach / np.maximum(drift, 0))
        life = (feeds * arrays.machines).sum(axis=1) / own_arrivals
        bounded = (wandering + life) * capacity / room + 2 * variance / room**2
        unbounded = np.where(drift < 0, 2 * variance / drift**2, np.inf)
        relaxations: Floats = np.fmin(bounded, unbounded)[work > 0]
    return relaxations
