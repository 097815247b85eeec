"""The whole promise: from a year's export to a plan, which is then judged under the true rates.

Each depot's export goes through `fit`, and the result through `optimize` with open ranges and a
confidence of 0.9. A plan holds if its true availability meets the depot's target.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.depots import Depot, random_depot, work_orders
from benchmarks.harness import Row
from sparewise.core import (
    Constraints,
    Costs,
    Fleet,
    Range,
    Search,
    fit,
    optimize,
    simulate,
    solve_steady,
)

DEPOTS = {"exponential repairs": 200, "lognormal repairs": 40}
CONFIDENCE, LEAST_HOLDING, MOST_EXTRA_COST = 0.9, 0.95, 0.12
OPEN = Search(repairmen=Range(), cold_spares=Range())


class Plan(NamedTuple):
    """A recommendation, and how it really does."""

    assurance: float
    holds: bool
    extra_cost: float
    """Beyond that of the cheapest plan that holds, as a share of it."""


def run() -> Iterator[Row]:
    """The same seeds give the same depots, exports and plans on every run."""
    every, with_history = [], []
    for seed, (kind, count) in enumerate(DEPOTS.items()):
        rngs = np.random.default_rng(seed).spawn(count)
        depots, own = zip(
            *(_plans(random_depot(r, is_exponential=seed == 0), r) for r in rngs), strict=True
        )
        every += depots
        with_history += own
        yield from _promise(f"{count} depots with {kind}", [plans[CONFIDENCE] for plans in depots])
    yield from _promise(f"All {len(every)} depots", [plans[CONFIDENCE] for plans in every], True)
    yield from _promise("The same, each with its history", with_history, True)
    yield from _promise("The same, taking the estimates as true", [plans[0] for plans in every])
    for level in (0, 0.5, 0.8, 0.9, 0.95, 0.99):
        yield _calibration(level, [plans[level] for plans in every if level in plans])


def _plans(depot: Depot, rng: np.random.Generator) -> tuple[dict[float, Plan], Plan]:
    """Return the plan at each level of confidence, from 0, and the one that uses the history."""
    hours = {"crew_hours": depot.working.text, "operating_hours": depot.running.text}
    log = work_orders(depot, rng)
    fitted = fit(log, machines=depot.machines, include_history=True, **hours).model_dump()
    fleet = Fleet(
        machines=depot.machines,
        operating_hours=fitted["operating_hours"],
        failure=fitted["failure"],
        repair=fitted["repair"] | {"repairmen": 1},
    )
    costs, target = Costs(**depot.costs), Constraints(min_availability=depot.target)
    asked = target.model_copy(update={"confidence": CONFIDENCE})
    [scenario] = optimize(fleet, OPEN, costs, asked).scenarios
    [replayed] = optimize(fleet, OPEN, costs, asked, history=fitted["history"]).scenarios
    [ideal] = optimize(Fleet(**depot.fleet()), OPEN, costs, target).scenarios

    @cache
    def holds(repairmen: int, spares: int) -> bool:
        true = Fleet(**depot.fleet(repairmen, spares))
        result = (
            solve_steady(true)
            if true.is_exponential
            else simulate(true, seed=1, precision=0.003, max_events=4_000_000)
        )
        return (result.measures.availability or 1) >= depot.target

    def judged(design) -> Plan:
        extra_cost = design.cost / ideal.best.cost - 1
        return Plan(design.assurance, holds(design.repairmen, design.cold_spares), extra_cost)

    designs = {level.confidence: level.design for level in scenario.confidence_levels}
    designs |= {0: scenario.best_at_known_rates, CONFIDENCE: scenario.best}
    return {level: judged(each) for level, each in designs.items() if each}, judged(replayed.best)


def _promise(work: str, plans: list[Plan], has_target: bool = False) -> Iterator[Row]:
    held, extra = sum(plan.holds for plan in plans), np.mean([plan.extra_cost for plan in plans])
    share = held / len(plans)
    targets = (f"{LEAST_HOLDING:.0%}", f"{MOST_EXTRA_COST:.0%}") if has_target else ("", "")
    met = (share >= LEAST_HOLDING, extra <= MOST_EXTRA_COST) if has_target else (True, True)
    yield Row(f"{work}: plans that hold", str(held), "", f"{share:.1%}", targets[0], met[0])
    yield Row(f"{work}: cost above the cheapest", "", "", f"{extra:.1%}", targets[1], met[1])


def _calibration(level: float, plans: list[Plan]) -> Row:
    plans = [plan for plan in plans if plan.assurance is not None]
    said, seen = np.mean([(plan.assurance, plan.holds) for plan in plans], axis=0)
    error = math.sqrt(sum(plan.assurance * (1 - plan.assurance) for plan in plans)) / len(plans)
    return Row(
        f"{len(plans)} plans at a confidence of {level:g}",
        f"mean assurance {said:.1%}",
        f"Really hold: {seen:.1%}",
        f"{(seen - said) / error:+.1f} standard errors",
        "within 3",
        abs(seen - said) <= 3 * error,
    )
