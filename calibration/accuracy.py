"""Simulate random fleets, and print the error of each diffusion method as Markdown tables."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias, get_args

import numpy as np

from calibration.fleets import SETS, Blocks, draw
from sparewise.core.errors import InvalidInputError
from sparewise.core.fleet.diffusion import DiffusionMethod, solve_diffusion
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.model.measures import MeanMeasures
from sparewise.core.fleet.simulation import simulate
from sparewise.core.fleet.steady.solve import solve_steady

Case: TypeAlias = dict[str, Any]
"""A `fleet`, its simulated `mean_failed` and `availability` with `_half_width`s, and `SHARES`."""

PRECISION = 0.002
MAX_EVENTS = 4_000_000
SHARES = ("fill_rate", "wait_probability")
"""The measures that count failures, where the others count time."""


def main() -> None:
    """Measure the sets named on the command line, or all."""
    parser = argparse.ArgumentParser(prog="python -m calibration.accuracy", description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="set", help=f"any of: {', '.join(SETS)}")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other fleets")
    parser.add_argument(
        "--keep", type=Path, default=Path("build/calibration"), help="the folder for simulations"
    )
    options = parser.parse_args()
    if unknown := set(options.sets) - set(SETS):
        parser.error(f"there is no set {unknown.pop()!r}; choose from {', '.join(SETS)}")
    everything = []
    for name in options.sets or SETS:
        kept = options.keep / f"{name}-{options.seed}.json"
        if not kept.exists():
            cases = [simulated(fleet, seed) for seed, fleet in enumerate(draw(name, options.seed))]
            options.keep.mkdir(parents=True, exist_ok=True)
            kept.write_text(json.dumps(cases))
        cases = json.loads(kept.read_text())
        print(f"\n## {name}\n", *table(cases), "", *shares_table(cases), sep="\n", flush=True)
        everything += cases
    print("\n## All these sets\n", *warnings_table(everything), sep="\n")


def simulated(fleet: Blocks, seed: int) -> Case:
    """Simulate one fleet."""
    result = simulate(Fleet(**fleet), seed=seed, precision=PRECISION, max_events=MAX_EVENTS)
    measures, half_widths = result.measures, result.half_widths
    availability = measures.availability
    if availability is None:  # It never was down, or never up.
        needed = fleet.get("min_operating") or fleet["machines"]
        availability = float(measures.mean_operating > needed - 1)
    return {
        "fleet": fleet,
        "mean_failed": measures.mean_failed,
        "mean_failed_half_width": half_widths.mean_failed,
        "availability": availability,
        "availability_half_width": half_widths.availability or 0.0,
        **{name: getattr(measures, name) for name in SHARES},
    }


def table(cases: list[Case]) -> Iterator[str]:
    """Give the median, 90th percentile and largest error of each method that takes the fleets."""
    yield "| Method | mean_failed, relative | availability, absolute | rare outages, factor |"
    yield "|---|---|---|---|"
    failed, up = _column(cases, "mean_failed"), _column(cases, "availability")
    up_noise = _column(cases, "availability_half_width")
    rare = (up > 0.99) & _has_enough_outages(cases)
    for method in (*get_args(DiffusionMethod), "exponential"):
        try:
            answers = [_solve(Fleet(**case["fleet"]), method) for case in cases]
        except InvalidInputError:
            continue
        failed_errors = np.array([answer.mean_failed for answer in answers]) / failed - 1
        down = np.array([answer.unavailability for answer in answers])
        ratios = down[rare] / (1 - up[rare])
        factors = _spread(np.maximum(ratios, 1 / ratios), ".3g") if rare.any() else ""
        errors = f"{_spread(failed_errors, '.2%')} | {_spread(1 - down - up, '.4f')}"
        yield f"| {method} | {errors} | {factors} |"
    noise = _spread(_column(cases, "mean_failed_half_width") / failed, ".2%")
    counts = f"{rare.sum()} of {len(cases)} fleets"
    yield f"| 95% half-width of the simulation | {noise} | {_spread(up_noise, '.4f')} | {counts} |"


def shares_table(cases: list[Case]) -> Iterator[str]:
    """Give the errors of `refined` in the `SHARES`, with and without the warning about them."""
    yield f"| refined | Fleets | {' | '.join(f'{name}, absolute' for name in SHARES)} |"
    yield "|---|---|---|---|"
    results = [solve_diffusion(Fleet(**case["fleet"])) for case in cases]
    answers = [result.measures.model_dump() for result in results]
    errors = [_column(answers, name) - _column(cases, name) for name in SHARES]
    warned = np.array(
        [any(each.code == "rough_fill_rate" for each in result.warnings) for result in results]
    )
    groups = {"all": warned | ~warned, "with rough_fill_rate": warned, "without": ~warned}
    for label, chosen in groups.items():
        if chosen.any():
            cells = " | ".join(_spread(error[chosen], ".3f") for error in errors)
            yield f"| {label} | {chosen.sum()} | {cells} |"


def warnings_table(cases: list[Case]) -> Iterator[str]:
    """Give the errors of `refined` where it warns that it may be far off, and where it does not."""
    yield "| refined | Fleets | Far off | mean_failed, relative | unavailability, factor |"
    yield "|---|---|---|---|---|"
    results = [solve_diffusion(Fleet(**case["fleet"])) for case in cases]
    answers = [result.measures.model_dump() for result in results]
    failed = _column(answers, "mean_failed") / _column(cases, "mean_failed") - 1
    down, true_down = _column(answers, "unavailability"), 1 - _column(cases, "availability")
    is_measured = _has_enough_outages(cases)
    ratios = np.divide(down, true_down, out=np.ones(len(cases)), where=is_measured)
    factors = np.maximum(ratios, 1 / ratios)
    is_far = (abs(failed) > 0.05) | (abs(down - true_down) > 0.02) | (factors > 2)
    warned = np.array(
        [any(each.code == "rough_approximation" for each in result.warnings) for result in results]
    )
    for label, chosen in ("with rough_approximation", warned), ("without", ~warned):
        if (chosen & is_measured).any():
            errors = _spread(failed[chosen], ".2%"), _spread(factors[chosen & is_measured], ".3g")
            yield f"| {label} | {chosen.sum()} | {is_far[chosen].sum()} | {' | '.join(errors)} |"


def _has_enough_outages(cases: list[Case]) -> np.ndarray:
    """Mark the fleets whose unavailability the simulation found to within a quarter."""
    noise = _column(cases, "availability_half_width")
    return (noise > 0) & (noise < 0.25 * (1 - _column(cases, "availability")))


def _solve(fleet: Fleet, method: Any) -> MeanMeasures:
    if method == "exponential":
        return solve_steady(fleet).measures
    return solve_diffusion(fleet, method=method).measures


def _column(cases: list[Case], name: str) -> np.ndarray:
    return np.array([case[name] for case in cases])


def _spread(errors: np.ndarray, style: str) -> str:
    return ", ".join(format(error, style) for error in np.percentile(abs(errors), [50, 90, 100]))


if __name__ == "__main__":
    main()
