"""Plans from unsteady made-up logs, with and without their history, judged by the year after.

With a repairman for each machine nothing waits, and the shape of the repair times hardly matters to
the model. So the search uses the exact solver, which is many times as quick as simulation.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row
from benchmarks.unsteady_logs import KINDS, MACHINES, TwoYears, two_years
from sparewise.core import Constraints, Costs, Fleet, Range, Search, fit, optimize

FLEETS, TARGETS, CONFIDENCE = 25, (0.95, 0.99), 0.9


def run() -> Iterator[Row]:
    """The same seeds give the same logs and plans on every run."""
    for seed, kind in enumerate(KINDS):
        fleets = [two_years(kind, rng) for rng in np.random.default_rng(seed).spawn(FLEETS)]
        needed, *bought = np.concatenate([_spares(fleet) for fleet in fleets]).T
        ours, plain = (
            f"{(spares >= needed).sum()} hold, for {spares.sum() / needed.sum():.2f} times the need"
            for spares in bought
        )
        yield Row(f"{len(needed)} plans: {kind}", ours, f"Without the history: {plain}")


def _spares(years: TwoYears) -> list[list[int]]:
    """For each target, list the spares needed, and those bought with and without the history."""
    window = {"observed_from": "2023-01-01", "observed_to": "2023-12-31"}
    fitted = fit(years.first_year(), machines=MACHINES, include_history=True, **window)
    repair = fitted.repair.model_dump() | {"repairmen": MACHINES}
    fleet = Fleet(machines=MACHINES, failure=fitted.failure.model_dump(), repair=repair)
    asked = fleet, Search(cold_spares=Range()), Costs(cold_spare_owned=1)
    rows = []
    for target in TARGETS:
        wanted = Constraints(min_availability=target, confidence=CONFIDENCE)
        results = (
            optimize(*asked, wanted, history=each, method="exact")
            for each in (fitted.history, None)
        )
        bought = [result.scenarios[0].best.cold_spares for result in results]
        rows.append([years.spares_needed(target), *bought])
    return rows
