"""How a fleet stands at given times: the means of independent runs from one start.

A half-width is Student's, widened as the interval of Wilson (1927) is, so that something which no
run showed is not taken to be impossible.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...kernels import Floats
from ...montecarlo.intervals import Estimate, student
from ...plans import Json
from ..model.fleet import Fleet
from .paths import InitialAges, Paths, PathSimulator, RunSpec
from .periods import Periods
from .results import PointHalfWidths, SimulatedPoint

_CURVE_STREAM, _MISSION_STREAM = 2, 3
_LARGEST_BLOCK = 1 << 13
_UNLIMITED = 1 << 62
_OBSERVED = (
    *("unavailability", "unreliability", "down_share"),
    *("mean_failed", "mean_shortage", "repair_busy_probability"),
)


def runs_needed(precision: float) -> int:
    """Return the runs after which no probability has a half-width above `precision`."""
    return math.ceil(min(1 / precision / precision + 4 / precision, _UNLIMITED))


def curve_batch(
    periods: Periods,
    spec: RunSpec,
    ages: InitialAges,
    seed: int,
    number: int,
    events: int,
    reserve: int,
) -> Json:
    """Spend at most `events` on runs of one kind, and return the sums that `points_of` needs."""
    simulator = PathSimulator(periods, spec, ages, seed, (_CURVE_STREAM, number))
    runs, sums = 0, np.zeros((2, len(_OBSERVED), len(spec.times)))
    for paths in simulator.follow(events, reserve, events):
        observed = _observed(periods, spec.times, paths)
        runs += len(paths.failed)
        sums += observed.sum(axis=1), np.square(observed).sum(axis=1)
    return {"runs": runs, "sums": sums.tolist(), "events": simulator.events}


def points_of(batches: Sequence[Json], times: Floats, machines: int) -> list[SimulatedPoint]:
    """Return a point for each of the times of the batches."""
    runs = sum(batch["runs"] for batch in batches)
    means, squares = np.sum([batch["sums"] for batch in batches], axis=0) / runs
    widths = _half_widths(squares - means**2, runs) * (times > 0)
    return [
        SimulatedPoint(
            time=time,
            half_widths=PointHalfWidths(**_fields(width, width)),
            **_fields(mean, np.array([1, 1, 1, 0, machines, 0]) - mean),
        )
        for time, mean, width in zip(times.tolist(), means.T, widths.T, strict=True)
    ]


def mission_outages(
    fleet: Fleet, time: float, seed: int, number: int, runs: int, initial_ages: InitialAges = "new"
) -> Json:
    """Make batch `number` of runs of a canonical fleet from nothing failed, for `reliability_of`.

    Run k of a batch has the same lives and repairs in every design, unless the mission is
    thousands of failures long.
    """
    failures = fleet.machines * fleet.failure.base_rate * time
    block = 1 << math.ceil(math.log2(min(2 * failures + 32, _LARGEST_BLOCK)))
    spec = RunSpec(0, np.array([float(time)]), True, block=block)
    key = _MISSION_STREAM, number
    simulator = PathSimulator(Periods(fleet), spec, initial_ages, seed, key)
    followed = simulator.follow(_UNLIMITED, 0, runs)
    outages = sum(int(np.isfinite(paths.first_outage).sum()) for paths in followed)
    return {"runs": runs, "outages": outages, "events": simulator.events}


def reliability_of(batches: Sequence[Json]) -> Estimate:
    """Estimate the chance of getting through a mission with no outage."""
    runs = sum(batch["runs"] for batch in batches)
    missed = sum(batch["outages"] for batch in batches) / runs
    return Estimate(1 - missed, float(_half_widths(np.array(missed * (1 - missed)), runs)))


def _observed(periods: Periods, times: Floats, paths: Paths) -> Floats:
    """Return the `_OBSERVED` quantities, by run and time."""
    layout, failed = periods.rates.layout, paths.failed
    has_been_down = paths.first_outage[:, None] <= times + periods.rates.slack
    shortage = np.maximum(failed - layout.spares, 0)
    is_down = failed >= layout.first_down
    return np.array([is_down, has_been_down, paths.down_share, failed, shortage, failed > 0])


def _half_widths(variances: Floats, runs: int) -> Floats:
    factor = student(runs - 1) ** 2 / runs
    widths: Floats = factor / 2 + np.sqrt(factor * np.maximum(variances, 0) + factor**2 / 4)
    return widths


def _fields(values: Floats, complements: Floats) -> dict[str, float]:
    """Name the numbers of a point. Some are what an observed quantity leaves of its whole."""
    value = dict(zip(_OBSERVED, values.tolist(), strict=True))
    rest = dict(zip(_OBSERVED, complements.tolist(), strict=True))
    return value | {
        "availability": rest["unavailability"],
        "reliability": rest["unreliability"],
        "interval_availability": rest["down_share"],
        "mean_operating": rest["mean_shortage"],
    }
