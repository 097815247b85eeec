"""The exact answer for a site that is a plain fleet with cold spares."""

import numpy as np

from ...fleet.model import rules
from ...fleet.model.fleet import Failure, Fleet, Repair, Spares
from ...fleet.steady.long_run import long_run, seconds_for
from ...kernels import Floats
from ...model.week import MINUTES_PER_WEEK, Week
from ...records import LARGEST, SMALLEST
from ..arrays import (
    DISTRIBUTIONS,
    NO_CREW,
    SiteArrays,
    SiteDesign,
    SiteMeans,
    capacity_of,
    on_duty,
    time_away,
)
from .fleets import fleet_means

_MOST_UNITS = 1_000_000
_MOST_SECONDS = 1.0


def is_single_fleet(arrays: SiteArrays, design: SiteDesign) -> bool:
    """Tell whether one fleet fails through one part, in a way that a Markov chain follows exactly.

    Either a crew repairs it in exponential times, or it never queues and nothing keeps hours. In
    the second case only its mean time away matters (Baskett, Chandy, Muntz and Palacios, 1975).
    A fleet that the exact solver would take long over does not count.
    """
    if arrays.failure_rates.shape != (1, 1) or (arrays.outside_demand + arrays.swap_time).any():
        return False
    if arrays.crew[0] == NO_CREW:
        is_markov = bool(arrays.week.operating.all())
    else:
        is_exponential = DISTRIBUTIONS[arrays.repair_distribution[0]] == "exponential"
        is_markov = is_exponential and not (arrays.transit_time + arrays.scrap_probability).any()
    return bool(
        is_markov
        and SMALLEST <= arrays.failure_rates[0, 0] * time_away(arrays)[0] <= LARGEST
        and arrays.machines[0] + design.spare_machines[0] + design.spares[0] <= _MOST_UNITS
        and seconds_for(*_as_fleet(arrays, design)) <= _MOST_SECONDS
    )


def single_fleet_means(arrays: SiteArrays, design: SiteDesign) -> tuple[SiteMeans, Floats]:
    """Return the means of such a fleet, and the distribution of its machines down."""
    spares, crew = design.spares[0], arrays.crew[0]
    run = long_run(*_as_fleet(arrays, design))
    away = np.arange(len(run.probabilities))
    failures = run.while_operating * np.minimum(away[::-1], arrays.machines[0])
    down = np.append(run.while_operating[: spares + 1].sum(), run.while_operating[spares + 1 :])
    demand = run.means.throughput / time_away(arrays)[0]
    capacity = capacity_of(arrays, design.repairmen)
    utilization, wait = np.where(capacity > 0, 0.0, np.nan), np.full(len(capacity), np.nan)
    if crew != NO_CREW:
        utilization[crew] = min(run.means.throughput / capacity[crew], 1)
        wait[crew] = run.means.mean_waiting / demand
    of_part = [
        run.probabilities @ away,
        run.probabilities @ (away - spares).clip(0),
        failures[:spares].sum() / failures.sum(),
        demand,
    ]
    of_fleet = fleet_means(arrays, design, [down])
    return SiteMeans(*of_fleet, utilization, wait, *np.array(of_part)[:, None]), down


def _as_fleet(arrays: SiteArrays, design: SiteDesign) -> tuple[rules.Rules, rules.Design, Week]:
    """Describe the site to the fleet's solver, with the mean time away as the unit of time."""
    repair_time, durations = time_away(arrays)[0], arrays.week.durations
    cold = int(design.spares[0] + design.spare_machines[0])
    if arrays.crew[0] == NO_CREW:
        durations, repairmen = durations.sum(keepdims=True), arrays.machines + cold
    else:
        repairmen = on_duty(arrays.week, design.repairmen)[:, arrays.crew[0]].copy()
    fleet = Fleet(
        machines=int(arrays.machines[0]),
        spares=Spares(cold=cold),
        failure=Failure(rate=arrays.failure_rates[0, 0] * repair_time),
        repair=Repair(repairmen=1, rate=1),
    ).canonical()
    starts = (np.cumsum(durations) - durations) / durations.sum() * MINUTES_PER_WEEK
    week = Week(
        starts=np.rint(starts).astype(np.int64),
        durations=durations / repair_time,
        operating=arrays.week.operating[: len(durations), 0].copy(),
        repairmen=repairmen,
        pay_factors=np.ones_like(durations),
    )
    return rules.rules_of(fleet), rules.design_of(fleet), week
