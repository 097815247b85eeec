"""Simulate random sites, and print the error of the approximation as Markdown tables."""

import argparse
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import poisson

from calibration.sites import SETS, Blocks, draw
from sparewise.core.kernels import Floats
from sparewise.core.site.approximation import approximate, verdict
from sparewise.core.site.arrays import arrays_of, design_of, full_demand, weekly_mean
from sparewise.core.site.records import Site
from sparewise.core.site.solve import solve_site

PRECISION = 0.005
MAX_EVENTS = 20_000_000


class Error(NamedTuple):
    """Of one fleet. A site with no fleets counts as one, with its shortage as the machines down."""

    mean_down: float
    """As a share, as are the next two."""
    metric: float
    """That of METRIC, in which a repairman is always free."""
    half_width: float
    """The simulation's own."""
    availability: float


def main() -> None:
    """Measure the sets named on the command line, or all."""
    parser = argparse.ArgumentParser("python -m calibration.site_accuracy", description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="set", help=f"any of: {', '.join(SETS)}")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other sites")
    parser.add_argument(
        "--keep", type=Path, default=Path("build/site-calibration"), help="a folder for simulations"
    )
    options = parser.parse_args()
    if unknown := set(options.sets) - set(SETS):
        parser.error(f"there is no set {unknown.pop()!r}; choose from {', '.join(SETS)}")
    by_set, by_verdict = defaultdict[str, list[Error]](list), defaultdict[str, list[Error]](list)
    for name in options.sets or SETS:
        sites, kept = draw(name, options.seed), options.keep / f"{name}-{options.seed}.json"
        if not kept.exists():
            results = [simulated(site, seed) for seed, site in enumerate(sites)]
            options.keep.mkdir(parents=True, exist_ok=True)
            kept.write_text(json.dumps(results))
        for site, result in zip(sites, json.loads(kept.read_text()), strict=True):
            kind, errors = errors_of(Site(**site), result)
            by_set[name] += errors
            by_verdict[kind] += errors
    print(*table(by_set), "", *table(by_verdict), sep="\n")


def simulated(site: Blocks, seed: int) -> Blocks:
    """Simulate one site."""
    return solve_site(
        Site(**site), method="simulation", seed=seed, precision=PRECISION, max_events=MAX_EVENTS
    ).model_dump()


def errors_of(site: Site, result: Blocks) -> tuple[str, list[Error]]:
    """Return the approximation's verdict on itself, and its errors against a simulation."""
    arrays, design = arrays_of(site), design_of(site)
    means, has_settled = approximate(arrays, design)
    judged, (shortage, down) = verdict(arrays, design, means, has_settled), metric(site)
    kind = "good" if judged.is_good else "rough" if judged.warnings else "neither"
    if not site.fleets:
        true, width = result["mean_shortage"], result["half_widths"]["mean_shortage"]
        return kind, [
            Error(means.mean_shortage.sum() / true - 1, shortage / true - 1, width / true, 0)
        ]
    return kind, [
        Error(
            means.mean_down[index] / true - 1,
            down[index] / true - 1,
            fleet["half_widths"]["mean_down"] / true,
            means.availability[index] - fleet["availability"],
        )
        for index, fleet in enumerate(result["fleets"])
        if (true := fleet["mean_down"])
    ]


def metric(site: Site) -> tuple[float, Floats]:
    """Return the shortage and the machines down by Sherbrooke's METRIC, with swap times added."""
    arrays, spares = arrays_of(site), design_of(site).spares
    demand, scrapped = full_demand(arrays), arrays.scrap_probability
    trip = arrays.transit_time + arrays.repair_time
    away = demand * (scrapped * arrays.lead_time + (1 - scrapped) * trip)
    shortage = away * poisson.sf(spares - 1, away) - spares * poisson.sf(spares, away)
    running = arrays.machines * weekly_mean(arrays.week, arrays.week.operating)
    return shortage.sum(), (shortage / demand + arrays.swap_time) @ arrays.failure_rates * running


def table(groups: Mapping[str, list[Error]]) -> Iterator[str]:
    """Write a row for each group of errors."""
    yield (
        "| Sites | Fleets | Median | 90th percentile | Worst | Simulation's half-width, median "
        "| METRIC, median | Availability, 90th percentile |"
    )
    yield "|---" * 8 + "|"
    for name, errors in groups.items():
        down, of_metric, widths, availability = np.abs(errors).T
        shares = *np.percentile(down, [50, 90, 100]), np.median(widths), np.median(of_metric)
        cells = [f"{share:.1%}" for share in shares]
        worst = f"{np.percentile(availability, 90):.3f}"
        yield f"| {' | '.join([name, str(len(errors)), *cells, worst])} |"


if __name__ == "__main__":
    main()
