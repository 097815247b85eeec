"""Measure the search of a site: against trying every design, and against a second simulation."""

import argparse
import math
import random
from collections.abc import Iterator
from itertools import product

import numpy as np

from calibration.sites import SETS, Blocks, SiteSet, random_site
from sparewise.core.plans import run_plan
from sparewise.core.site.approximation import Approximation, flows_of
from sparewise.core.site.arrays import SiteDesign, arrays_of, overloaded
from sparewise.core.site.prices import breakdown, investment_of, prices_of
from sparewise.core.site.records import Site
from sparewise.core.site.report import result_of
from sparewise.core.site.results import SiteResult
from sparewise.core.site.search import SiteOptimization, SiteOptimizationPlan
from sparewise.core.site.solve import solve_site

_SMALL = SiteSet(
    size=1,
    parts=(3, 4),
    fleets=(1, 2),
    machines=(4, 25),
    crews=(1, 1),
    repairmen=(1, 2),
    load=(0.3, 0.7),
    life=(2_000, 8_000),
    keeps_hours=0.15,
)
_MOST_SPARES, _MOST_REPAIRMEN, _MOST_SPARE_MACHINES = 4, 3, 2
_MAX_EVENTS = 10_000_000


def main() -> None:
    """Print both measurements."""
    parser = argparse.ArgumentParser("python -m calibration.site_plans", description=__doc__)
    parser.add_argument("--small", type=int, default=24, help="how many small sites to exhaust")
    parser.add_argument("--checked", type=int, default=10, help="how many plans to simulate again")
    options = parser.parse_args()
    if options.small:
        gaps = np.array([gap_to_optimum(small_question(seed)) for seed in range(options.small)])
        near = np.sum(gaps <= 1e-3)
        print(f"{near} of {len(gaps)} plans are within 0.1%. Worst gap: {gaps.max():.2%}")
    if options.checked:
        ratios = np.array([downtime_over_target(seed) for seed in range(options.checked)])
        print(
            f"{np.sum(ratios <= 1)} of {len(ratios)} plans meet their target when simulated again."
        )
        print(f"Downtime over target: median {np.median(ratios):.3f}, worst {ratios.max():.3f}")


def small_question(seed: int) -> SiteOptimization:
    """Draw a site of three or four parts, and in turn each kind of constraint and objective."""
    rng = random.Random(f"small {seed}")
    site = random_site(_SMALL, rng)
    for part in site["parts"]:
        part |= {"max_spares": _MOST_SPARES, "spares": rng.randint(1, _MOST_SPARES - 1)}
    for crew in site["crews"]:
        crew["wage"] /= 30
    now = solve_site(Site(**site), method="approximate")
    availability = min(fleet.availability for fleet in now.fleets)
    up = min(fleet.machine_availability for fleet in now.fleets)
    kinds: list[Blocks] = [
        {"constraints": {"min_machine_availability": up}, "search": {"repairmen": True}},
        {"constraints": {"min_availability": availability}, "search": {"spare_machines": True}},
        {"constraints": {"min_fill_rate": now.fill_rate, "max_mean_shortage": now.mean_shortage}},
        {"constraints": {"max_investment": now.investment}, "objective": "max_availability"},
        {
            "constraints": {"max_cost": now.cost},
            "objective": "min_shortage",
            "search": {"repairmen": True},
        },
        {"costs": {"missing_machine": 5, "backorder": 1}},
    ]
    asked = kinds[seed % len(kinds)]
    for name, limit in asked.get("constraints", {}).items():  # Leave no design just on a limit.
        asked["constraints"][name] = limit * 1.01 if "max" in name else 1 - (1 - limit) * 1.01
    return SiteOptimization(site=Site(**site), method="approximate", **asked)


def gap_to_optimum(question: SiteOptimization) -> float:
    """Return the share by which the search's objective is above that of the best design."""
    found = run_plan(SiteOptimizationPlan(question)).best
    if found is None or not _meets(question, found):
        return math.inf
    rivals = (each for each in _rivals(question, found) if _meets(question, each))
    least = min(_objective(question, each) for each in (found, *rivals))
    return _objective(question, found) / least - 1 if least else 0.0


def downtime_over_target(seed: int) -> float:
    """Plan a typical site, simulate the plan with another seed, and judge its worst fleet."""
    site, target = random_site(SETS["typical"], random.Random(f"checked {seed}")), 0.02
    asked: Blocks = {
        "search": {"repairmen": True},
        "constraints": {"min_machine_availability": 1 - target},
        "max_events": _MAX_EVENTS,
    }
    best = run_plan(SiteOptimizationPlan(SiteOptimization(site=Site(**site), **asked))).best
    if best is None:
        return math.inf
    for part, stocked in zip(site["parts"], best.parts, strict=True):
        part["spares"] = stocked.spares
    for crew, staffed in zip(site["crews"], best.crews, strict=True):
        crew["repairmen"] = staffed.repairmen
    again = solve_site(Site(**site), method="simulation", seed=1, max_events=_MAX_EVENTS)
    return max(1 - fleet.machine_availability for fleet in again.fleets) / target


def _rivals(question: SiteOptimization, found: SiteResult) -> Iterator[SiteResult]:
    """Work out every design that its price alone does not rule out."""
    site, search, limits = question.site, question.search, question.constraints
    arrays = arrays_of(site)
    prices, approximation = prices_of(site, question.costs, arrays), Approximation(flows_of(arrays))
    most_cost = found.cost if question.objective == "min_cost" else limits.max_cost or math.inf
    crews = [range(_MOST_REPAIRMEN + 1) if search.repairmen else [c.repairmen] for c in site.crews]
    fleets = [
        range(_MOST_SPARE_MACHINES + 1) if search.spare_machines else [fleet.spare_machines]
        for fleet in site.fleets
    ]
    stocks = product(range(_MOST_SPARES + 1), repeat=len(site.parts))
    for repairmen, machines, spares in product(product(*crews), product(*fleets), stocks):
        design = SiteDesign(np.array(spares), np.array(repairmen), np.array(machines))
        if (
            sum(breakdown(prices, design, np.zeros(1), 0).values()) <= most_cost
            and investment_of(prices, design) <= (limits.max_investment or math.inf)
            and not overloaded(arrays, design).any()
        ):
            yield result_of(site, arrays, prices, design, approximation.estimate(design).means, [])


def _meets(question: SiteOptimization, result: SiteResult) -> bool:
    for name, limit in question.constraints.model_dump(exclude_none=True).items():
        bound, measure = name.split("_", 1)
        values = [
            getattr(each, measure) for each in (result.fleets if "avail" in name else [result])
        ]
        if max(values) > limit if bound == "max" else min(values) < limit:
            return False
    return True


def _objective(question: SiteOptimization, result: SiteResult) -> float:
    down = sum(fleet.mean_down for fleet in result.fleets)
    return {"min_cost": result.cost, "min_shortage": result.mean_shortage}.get(
        question.objective, down
    )


if __name__ == "__main__":
    main()
