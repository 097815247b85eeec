"""Where the approximation is exact, where it was measured to be good, and where it is rough.

The bounds come from `python -m calibration.site_accuracy`, which prints the errors on each side.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...records import Notice
from ..arrays import (
    NO_CREW,
    SiteArrays,
    SiteDesign,
    SiteMeans,
    full_demand,
    needs_simulation,
    on_duty,
    weekly_mean,
    workloads,
)
from .single_fleet import is_single_fleet


class Difficulty(NamedTuple):
    """What makes a design hard to approximate."""

    queue_share: float
    """The most of any fleet's downtime, or of the shortage, that comes only with a long queue."""
    share_down: float
    """The most of any fleet's machines."""
    utilization: float
    """Of the busiest crew."""
    scv: float
    """The greatest of any repair by a crew."""
    repairmen: float
    """The most of any crew's largest shift times its utilization."""


GOOD = Difficulty(queue_share=0.2, share_down=0.2, utilization=0.9, scv=2, repairmen=40)
"""The most at which a site that keeps no hours needs no simulation."""
ROUGH = Difficulty(queue_share=0.7, share_down=0.5, utilization=0.97, scv=4, repairmen=40)
"""Past any of these, the answer has a warning."""

_REASONS = {
    "queue_share": "most shortages come only with a crew's rare long queues",
    "share_down": "most of a fleet is down",
    "utilization": "a crew is nearly always busy",
    "scv": "some repair times vary very widely",
    "repairmen": "a crew is very large",
}
_MOST_MISMATCH = 0.03
"""Between the demand that the crews were given and that of the machines found to run."""


class Verdict(NamedTuple):
    """How far the approximation of one design can be trusted."""

    is_exact: bool
    is_good: bool
    """Whether it is exact, or was measured to be about as near as a simulation."""
    warnings: list[Notice]


def is_exact(arrays: SiteArrays, design: SiteDesign) -> bool:
    """Tell whether Palm's theorem or the plain fleet's chain gives a design's means."""
    if needs_simulation(arrays):
        return False
    queues = workloads(arrays, full_demand(arrays)).any()
    return not (queues or arrays.failure_rates.any()) or is_single_fleet(arrays, design)


def verdict(arrays: SiteArrays, design: SiteDesign, means: SiteMeans, has_settled: bool) -> Verdict:
    """Judge the `means` that the approximation gave for a design."""
    if is_exact(arrays, design):
        return Verdict(is_exact=True, is_good=True, warnings=[])
    difficulty = _difficulty(arrays, design, means)
    if reasons := dict(_reasons_for_doubt(arrays, means, difficulty, has_settled)):
        warning = Notice(
            code="rough_approximation",
            message=f"The approximation is rough here, because {' and '.join(reasons.values())}. "
            "The shortages and the machines down can be off by a tenth or more. "
            'Use the method "simulation".',
            path="method",
            values={"reasons": list(reasons)},
        )
        return Verdict(is_exact=False, is_good=False, warnings=[warning])
    is_good = len(arrays.week.durations) == 1 and bool(np.less_equal(difficulty, GOOD).all())
    return Verdict(is_exact=False, is_good=is_good, warnings=[])


def _reasons_for_doubt(
    arrays: SiteArrays, means: SiteMeans, difficulty: Difficulty, has_settled: bool
) -> Iterator[tuple[str, str]]:
    for name, why in _REASONS.items():
        if getattr(difficulty, name) > getattr(ROUGH, name):
            yield name, why
    if not has_settled:
        yield "not_settled", "its equations did not converge"
    running = means.mean_operating * weekly_mean(arrays.week, arrays.week.operating)
    demand = arrays.outside_demand + arrays.failure_rates @ running
    if np.abs(demand - means.demand).sum() > _MOST_MISMATCH * demand.sum():
        yield "mismatch", "its accounts of the crews and of the fleets do not agree"


def _difficulty(arrays: SiteArrays, design: SiteDesign, means: SiteMeans) -> Difficulty:
    """Weigh each part's shortage by how much of it is at a crew, and by how well it is stocked."""
    sent = means.demand * (1 - arrays.scrap_probability) * (arrays.crew != NO_CREW)
    waits = np.append(np.nan_to_num(means.mean_wait), 0)[arrays.crew]
    at_crew = sent * (waits + arrays.repair_time) / np.maximum(means.mean_away, 1e-300)
    rare = means.mean_shortage * at_crew * np.nan_to_num(means.fill_rate)
    running = means.mean_operating * weekly_mean(arrays.week, arrays.week.operating)
    of_fleets = rare / np.maximum(means.demand, 1e-300) @ arrays.failure_rates * running
    wholes = np.append(means.mean_down, means.mean_shortage.sum())
    of_site = rare.sum() * arrays.outside_demand.any()
    utilizations = np.nan_to_num(means.repairman_utilization)
    return Difficulty(
        queue_share=(np.append(of_fleets, of_site) / np.maximum(wholes, 1e-300)).max(),
        share_down=(means.mean_down / (arrays.machines + design.spare_machines)).max(initial=0),
        utilization=utilizations.max(initial=0),
        scv=arrays.repair_scv[sent > 0].max(initial=0),
        repairmen=(on_duty(arrays.week, design.repairmen) * utilizations).max(initial=0),
    )
