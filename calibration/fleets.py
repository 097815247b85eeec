"""Sets of random fleets on which to measure the diffusion methods."""

import math
import random
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from sparewise.core.fleet.diffusion import solve_diffusion
from sparewise.core.fleet.diffusion.notices import MEASURED, Ranges
from sparewise.core.fleet.model.fleet import Fleet

Blocks: TypeAlias = dict[str, Any]
"""A fleet as a request would hold it. A repair takes 1 on average."""

_SHAPES = ("weibull", "gamma", "lognormal")

TYPICAL = Ranges(
    machines=(5, 100),
    repairmen=(1, 10),
    spares=(0, 26),
    load=(0.4, 1.05),
    failure_scv=(0.15, 2),
    repair_scv=(0, 2.5),
)


class FleetSet(NamedTuple):
    """How many fleets to draw, from which ranges, and what to add to each."""

    size: int
    ranges: Ranges
    add: Callable[[Blocks, random.Random], None]


def draw(name: str, seed: int) -> list[Blocks]:
    """Draw the fleets of one set."""
    size, ranges, add = SETS[name]
    rng = random.Random(f"{name} {seed}")
    fleets = [_basic(ranges, rng) for _ in range(size)]
    for fleet in fleets:
        add(fleet, rng)
    return fleets


def _basic(ranges: Ranges, rng: random.Random) -> Blocks:
    """Draw a fleet with warm or cold spares, which may wear faster while it is short."""
    machines = round(_log_uniform(*ranges.machines, rng))
    crew = round(_log_uniform(0.6, min(ranges.repairmen[1], machines / 2), rng))
    spares = rng.randint(0, min(round(2.5 * crew + 3), int(ranges.spares[1])))
    rate = rng.uniform(*ranges.load) * crew / machines
    failure: Blocks = {
        "rate": rate,
        "scv": _log_uniform(*ranges.failure_scv, rng),
        "distribution": rng.choice(["weibull", "weibull", "gamma", "lognormal"]),
    }
    if rng.random() < 0.15:
        failure = {"rate": rate}
    repair: Blocks = {
        "scv": rng.uniform(*ranges.repair_scv),
        "distribution": rng.choice(["lognormal", "lognormal", "gamma", "weibull"]),
    }
    if rng.random() < 0.2:
        repair = {"distribution": "deterministic"}
    kind = "warm" if rng.random() < 0.4 else "cold"
    if kind == "warm":
        failure["warm_rate"] = rate * rng.uniform(0.1, 0.5)
    if rng.random() < 0.25:
        failure["short_rate"] = rate * rng.uniform(1.1, 1.5)
    return {
        "machines": machines,
        "failure": failure,
        "repair": {"repairmen": crew, "rate": 1.0, **repair},
        "spares": {kind: spares},
    }


def _nothing(fleet: Blocks, rng: random.Random) -> None:
    pass


def _extras(fleet: Blocks, rng: random.Random) -> None:
    """Call in one to three extra repairmen, and let the fleet run with some machines missing."""
    repair, machines = fleet["repair"], fleet["machines"]
    threshold, once_short = repair["repairmen"], rng.random() < 0.4
    repair["extra"] = [{"rate": rng.uniform(0.5, 1.5)} for _ in range(rng.randint(1, 3))]
    for extra in [] if once_short else repair["extra"]:
        extra["from_failed"] = threshold = threshold + rng.randint(1, 4)
    fleet["min_operating"] = machines - rng.randint(0, min(math.ceil(machines / 5), 5))
    fleet["halts_when_down"] = rng.random() < 0.4


def _halting(fleet: Blocks, rng: random.Random) -> None:
    """Stop the whole fleet at the first, second or third machine that is missing."""
    fleet["min_operating"] = max(fleet["machines"] - rng.choice([0, 0, 1, 2]), 1)
    fleet["halts_when_down"] = True


def _early_failures(fleet: Blocks, rng: random.Random) -> None:
    """Make new units the likeliest to fail, and halt half of the fleets."""
    fleet["failure"]["scv"] = rng.uniform(1.5, MEASURED.failure_scv[1])
    fleet["failure"]["distribution"] = rng.choice(["gamma", "weibull"])
    if rng.random() < 0.5:
        _halting(fleet, rng)


def _paces(fleet: Blocks, rng: random.Random) -> None:
    """Change the pace of repair and of wear with the state, and mix warm and cold spares."""
    failure, spares = fleet["failure"], sum(fleet["spares"].values())
    fleet["repair"][rng.choice(["busy_rate", "short_rate"])] = rng.uniform(0.8, 1.6)
    if "short_rate" not in failure:
        step = rng.uniform(0.02, 0.2)
        failure["rates_by_shortage"] = [failure["rate"] * (1 + step * k) for k in range(4)]
    warm = rng.randint(0, spares)
    failure["warm_rate"] = failure["rate"] * rng.random()
    fleet["spares"] = {"warm": warm, "cold": spares - warm}
    fleet["spares"]["use_first"] = rng.choice(["warm", "cold"])


def _impatience(fleet: Blocks, rng: random.Random) -> None:
    balking = {"join_probability": rng.uniform(0.5, 1)}
    reneging = {"renege_rate": rng.uniform(0, 0.5)}
    fleet["impatience"] = rng.choice([balking, reneging, balking | reneging])


def _switching(fleet: Blocks, rng: random.Random) -> None:
    fleet["spares"] = {kind: max(count, 1) for kind, count in fleet["spares"].items()}
    fleet["spares"]["switch_failure_probability"] = rng.uniform(0, 0.3)


def _common_cause(fleet: Blocks, rng: random.Random) -> None:
    effect = rng.choice(["one_unit", "system"])
    most = fleet["failure"]["rate"] * (0.2 * fleet["machines"] if effect == "one_unit" else 0.05)
    fleet["common_cause"] = {"effect": effect, "rate": rng.uniform(0, most)}


def _stocked(fleet: Blocks, rng: random.Random) -> None:
    """Keep up with the work, and stock what `refined` asks for 95% to 99.9% availability."""
    failure, repair = fleet["failure"], fleet["repair"]
    load = failure["rate"] * fleet["machines"] / repair["repairmen"]
    factor = min(1, rng.uniform(0.3, 0.9) / load)
    failure |= {name: rate * factor for name, rate in failure.items() if name.endswith("rate")}
    (kind,), target = fleet["spares"], _log_uniform(0.001, 0.05, rng)
    for spares in range(int(MEASURED.spares[1]) + 1):
        fleet["spares"] = {kind: spares}
        if solve_diffusion(Fleet(**fleet)).measures.unavailability <= target:
            return


def _regular(fleet: Blocks, rng: random.Random) -> None:
    """Make lifetimes fixed, or nearly so, and stock most of the fleets."""
    shape = {"scv": _log_uniform(0.003, 0.1, rng), "distribution": rng.choice(_SHAPES)}
    fleet["failure"] |= shape if rng.random() < 0.75 else {"scv": 0, "distribution": None}
    if rng.random() < 0.7:
        _stocked(fleet, rng)


def _erratic(fleet: Blocks, rng: random.Random) -> None:
    """Let lifetimes or repair times vary very widely, and stock most of the fleets."""
    shape = {"scv": _log_uniform(4, 20, rng), "distribution": rng.choice(_SHAPES)}
    fleet[rng.choice(["failure", "repair"])] |= shape
    if rng.random() < 0.7:
        _stocked(fleet, rng)


def _log_uniform(low: float, high: float, rng: random.Random) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


SETS: Mapping[str, FleetSet] = {
    "typical": FleetSet(150, TYPICAL, _nothing),
    "extras": FleetSet(120, TYPICAL, _extras),
    "wide": FleetSet(200, MEASURED, _nothing),
    "halting": FleetSet(120, MEASURED, _halting),
    "early_failures": FleetSet(60, MEASURED, _early_failures),
    "paces": FleetSet(50, TYPICAL, _paces),
    "impatience": FleetSet(50, TYPICAL, _impatience),
    "switching": FleetSet(40, TYPICAL, _switching),
    "common_cause": FleetSet(40, TYPICAL, _common_cause),
    "stocked": FleetSet(300, MEASURED, _stocked),
    "regular": FleetSet(120, TYPICAL, _regular),
    "erratic": FleetSet(60, TYPICAL, _erratic),
}
