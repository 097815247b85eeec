"""The exact answer for a site that is a plain fleet with cold spares."""

import numpy as np

from ...fleet.model import rules
from ...fleet.model.fleet import Failure, Fleet, Repair, Spares
from ...fleet.steady.long_run import long_run, seconds_for
from ...kernels import Floats
from ...model.week import MINUTES_PER_WEEK, Week
from ...records import LARGEST, SMALLEST
from ..arrays import DISTRIBUTIONS, NO_CREW, SiteArrays, SiteDesign, SiteMeans, capacity_of, on_duty
from .fleets import fleet_means

_MOST_UNITS = 1_000_000
_MOST_SECONDS = 1.0


def is_single_fleet(arrays: SiteArrays, design: SiteDesign) -> bool:
    """Tell whether one fleet fails through one part, which a crew repairs in exponential times.

    A fleet that the exact solver would take long over does not count.
    """
    return bool(
        arrays.failure_rates.shape == (1, 1)
        and arrays.crew[0] != NO_CREW
        and DISTRIBUTIONS[arrays.repair_distribution[0]] == "exponential"
        and not (arrays.outside_demand + arrays.scrap_probability).any()
        and not (arrays.transit_time + arrays.swap_time).any()
        and SMALLEST <= arrays.failure_rates[0, 0] * arrays.repair_time[0] <= LARGEST
        and arrays.machines[0] + design.spare_machines[0] + design.spares[0] <= _MOST_UNITS
        and seconds_for(*_as_fleet(arrays, design)) <= _MOST_SECONDS
    )


def single_fleet_means(arrays: SiteArrays, design: SiteDesign) -> tuple[SiteMeans, Floats]:
    """Return the means of a plain fleet, and the distribution of its machines down."""
    spares, crew, repair_time = design.spares[0], arrays.crew[0], arrays.repair_time[0]
    run = long_run(*_as_fleet(arrays, design))
    away = np.arange(len(run.probabilities))
    failures = run.while_operating * np.minimum(away[::-1], arrays.machines[0])
    down = np.append(run.while_operating[: spares + 1].sum(), run.while_operating[spares + 1 :])
    demand = run.means.throughput / repair_time
    capacity = capacity_of(arrays, design.repairmen)
    utilization, wait = np.where(capacity > 0, 0.0, np.nan), np.full(len(capacity), np.nan)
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
    """Describe the site to the fleet's solver, with the mean repair time as the unit of time."""
    repair_time, durations = arrays.repair_time[0], arrays.week.durations
    fleet = Fleet(
        machines=int(arrays.machines[0]),
        spares=Spares(cold=int(design.spares[0] + design.spare_machines[0])),
        failure=Failure(rate=arrays.failure_rates[0, 0] * repair_time),
        repair=Repair(repairmen=1, rate=1),
    ).canonical()
    starts = (np.cumsum(durations) - durations) / durations.sum() * MINUTES_PER_WEEK
    week = Week(
        starts=np.rint(starts).astype(np.int64),
        durations=durations / repair_time,
        operating=arrays.week.operating[:, 0].copy(),
        repairmen=on_duty(arrays.week, design.repairmen)[:, arrays.crew[0]].copy(),
        pay_factors=np.ones_like(durations),
    )
    return rules.rules_of(fleet), rules.design_of(fleet), week
