"""The exact answer for a site that is a plain fleet with cold spares."""

import numpy as np

from ...kernels import Floats
from ...model.chain import chain_of
from ...model.fleet import Failure, Fleet, Repair, Spares
from ...records import LARGEST, SMALLEST
from ...steady.stationary import probabilities_of, stationary_weights
from ..arrays import DISTRIBUTIONS, NO_CREW, Design, Means, SiteArrays, on_duty
from .fleets import fleet_means

_MOST_UNITS = 1_000_000


def is_plain(arrays: SiteArrays, design: Design) -> bool:
    """Tell whether one fleet fails through one part, which a crew repairs in exponential times."""
    return bool(
        arrays.failure_rates.shape == (1, 1)
        and len(arrays.week.durations) == 1
        and arrays.crew[0] != NO_CREW
        and DISTRIBUTIONS[arrays.repair_distribution[0]] == "exponential"
        and not (arrays.outside_demand + arrays.scrap_probability).any()
        and not (arrays.transit_time + arrays.swap_time).any()
        and SMALLEST <= arrays.failure_rates[0, 0] * arrays.repair_time[0] <= LARGEST
        and arrays.machines[0] + design.spare_machines[0] + design.spares[0] <= _MOST_UNITS
    )


def plain_means(arrays: SiteArrays, design: Design) -> tuple[Means, Floats]:
    """Return the means of a plain fleet, and the distribution of its machines down."""
    machines, spares, crew = int(arrays.machines[0]), int(design.spares[0]), arrays.crew[0]
    rate, repair_time = arrays.failure_rates[0, 0], arrays.repair_time[0]
    staff = on_duty(arrays.week, design.repairmen)[0]
    fleet = Fleet(
        machines=machines,
        spares=Spares(cold=spares + int(design.spare_machines[0])),
        failure=Failure(rate=rate * repair_time),
        repair=Repair(repairmen=int(staff[crew]), rate=1),
    )
    chances = probabilities_of(stationary_weights(chain_of(fleet.canonical())))
    away = np.arange(len(chances))
    failures = chances * np.minimum(away[::-1], machines) * rate
    demand = failures.sum()
    down = np.append(chances[: spares + 1].sum(), chances[spares + 1 :])
    utilization, wait = np.where(staff > 0, 0.0, np.nan), np.full(len(staff), np.nan)
    utilization[crew] = min(demand * repair_time / staff[crew], 1)
    wait[crew] = chances @ (away - staff[crew]).clip(0) / demand
    of_part = chances @ away, chances @ (away - spares).clip(0), failures[:spares].sum() / demand
    of_fleet = fleet_means(arrays, design, [down])
    return Means(*of_fleet, utilization, wait, *np.array([[*of_part, demand]]).T), down
