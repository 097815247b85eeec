"""Sets of random sites on which to measure the approximation and the search. Times are hours."""

import math
import random
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from sparewise.core.kernels import Floats
from sparewise.core.site.arrays import (
    arrays_of,
    capacity_of,
    crew_totals,
    design_of,
    full_demand,
    on_duty,
    weekly_mean,
    workloads,
)
from sparewise.core.site.records import Site

Blocks: TypeAlias = dict[str, Any]
"""A site, or an entry of one, as a request would hold it."""

_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
_OPERATING_HOURS = (
    [{"start": "05:00", "end": "23:00"}],
    [{"days": _WEEKDAYS, "start": "06:00", "end": "22:00"}],
    [{"days": _WEEKDAYS, "start": "07:30", "end": "17:00"}],
)
_SHIFTS = (
    [{"start": "06:00", "end": "18:00"}],
    [{"days": _WEEKDAYS, "start": "06:00", "end": "22:00"}],
    [{"days": _WEEKDAYS, "start": "07:00", "end": "15:00"}],
    [{"days": _WEEKDAYS, "start": "07:00", "end": "19:00"}, {"start": "19:00", "end": "07:00"}],
    [{"days": _WEEKDAYS, "start": "08:00", "end": "16:00"}, {"repairmen": 1}],
)
_SHAPES: tuple[Blocks, ...] = (
    {},
    {},
    {"scv": 0.3},
    {"scv": 0},
    {"scv": 0.6, "distribution": "lognormal"},
    {"scv": 2, "distribution": "lognormal"},
    {"scv": 1.5, "distribution": "weibull"},
)


class SiteSet(NamedTuple):
    """How many sites to draw, and from which ranges. Each pair is the least and the most."""

    size: int
    parts: tuple[int, int] = (3, 100)
    fleets: tuple[int, int] = (1, 3)
    machines: tuple[int, int] = (5, 80)
    crews: tuple[int, int] = (1, 3)
    repairmen: tuple[int, int] = (1, 6)
    load: tuple[float, float] = (0.45, 0.9)
    """Of each crew, with every machine running."""
    life: tuple[float, float] = (600, 8_000)
    """A machine's mean running time between failures."""
    stock: tuple[float, float] = (0.0, 2.5)
    """Spares, in standard deviations above the mean units away. Below 0 there may be none."""
    keeps_hours: float = 0.45
    """The chance that a fleet has operating hours, or a crew shifts."""
    has_outside_demand: float = 0.0
    """The chance that a part has."""


SETS: Mapping[str, SiteSet] = {
    "typical": SiteSet(80),
    "quick_repairs": SiteSet(30, life=(80, 500), machines=(15, 120), keeps_hours=0.8),
    "much_downtime": SiteSet(30, machines=(2, 15), load=(0.7, 1.4), stock=(-2, 0.5)),
    "outside_demand": SiteSet(20, fleets=(0, 2), has_outside_demand=0.5),
    "large_crews": SiteSet(20, (30, 300), (2, 5), (50, 400), repairmen=(8, 40), load=(0.7, 0.95)),
}


def draw(name: str, seed: int) -> list[Blocks]:
    """Draw the sites of one set."""
    rng = random.Random(f"{name} {seed}")
    return [random_site(SETS[name], rng) for _ in range(SETS[name].size)]


def random_site(ranges: SiteSet, rng: random.Random) -> Blocks:
    """Draw a site, then scale its repairs to its crews' loads and stock it by a rule of thumb."""
    fleets = [_fleet(index, ranges, rng) for index in range(rng.randint(*ranges.fleets))]
    crews = [_crew(index, ranges, rng) for index in range(rng.randint(*ranges.crews))]
    count = round(_log_uniform(*ranges.parts, rng))
    life = _log_uniform(*ranges.life, rng) * count
    parts = [_part(index, fleets, crews, life, ranges, rng) for index in range(count)]
    site = {"fleets": fleets, "crews": crews, "parts": parts}
    _load(site, np.array([rng.uniform(*ranges.load) for _ in crews]))
    deviations = rng.uniform(*ranges.stock)
    for part, (mean, deviation) in zip(parts, units_away(Site(**site)).tolist(), strict=True):
        part["spares"] = max(round(mean + (deviations + rng.uniform(-0.5, 0.5)) * deviation), 0)
    return site


def _fleet(index: int, ranges: SiteSet, rng: random.Random) -> Blocks:
    machines = round(_log_uniform(*ranges.machines, rng))
    fleet = {
        "name": f"fleet {index + 1}",
        "machines": machines,
        "min_operating": rng.choice([machines, math.ceil(0.9 * machines)]),
        "spare_machines": rng.choice([0, 0, 1, 2]),
        "price": round(_log_uniform(50_000, 500_000, rng), -3),
    }
    if rng.random() < ranges.keeps_hours:
        fleet["operating_hours"] = rng.choice(_OPERATING_HOURS)
    return fleet


def _crew(index: int, ranges: SiteSet, rng: random.Random) -> Blocks:
    crew = {
        "name": f"crew {index + 1}",
        "repairmen": round(_log_uniform(*ranges.repairmen, rng)),
        "wage": round(_log_uniform(5, 60, rng)),
    }
    if rng.random() < ranges.keeps_hours:
        crew["shifts"] = rng.choice(_SHIFTS)
    return crew


def _part(
    index: int,
    fleets: list[Blocks],
    crews: list[Blocks],
    life: float,
    ranges: SiteSet,
    rng: random.Random,
) -> Blocks:
    part: Blocks = {"name": f"part {index + 1}", "price": round(rng.lognormvariate(9, 1.1))}
    life *= rng.lognormvariate(1, 1)
    if fleets:
        users = rng.sample(fleets, rng.choice([1, rng.randint(1, len(fleets))]))
        part["fitted"] = [{"fleet": f["name"], "quantity": rng.choice([1, 2, 4])} for f in users]
        part |= {"failure": {"mean_time": life}, "swap_time": rng.choice([0, 0, 1, 3])}
    if not fleets or rng.random() < ranges.has_outside_demand:
        part["outside_demand"] = 30 / life
    kind, lead_time = rng.random(), _log_uniform(100, 2_000, rng)
    if kind < 0.1 and index > 0:
        return part | {"lead_time": lead_time}
    if (kind < 0.2 and index > 0) or not crews:
        part["repair"] = {"mean_time": _log_uniform(50, 700, rng), **rng.choice(_SHAPES)}
    else:
        crew, time = rng.choice(crews)["name"], rng.lognormvariate(0, 0.6)
        part["repair"] = {"crew": crew, "mean_time": time, **rng.choice(_SHAPES)}
    if rng.random() < 0.4:
        part |= {"scrap_probability": rng.choice([0.03, 0.1, 0.2]), "lead_time": lead_time}
    return part | {"transit_time": rng.choice([0, 0, 8, 48])}


def _load(site: Blocks, loads: Floats) -> None:
    """Scale the repair times, so that each crew has its load."""
    record = Site(**site)
    arrays = arrays_of(record)
    capacity = capacity_of(arrays, design_of(record).repairmen)
    work = workloads(arrays, full_demand(arrays))
    for part, crew in zip(site["parts"], arrays.crew, strict=True):
        if crew >= 0:
            part["repair"]["mean_time"] *= float(loads[crew] * capacity[crew] / work[crew])


def units_away(record: Site) -> Floats:
    """Guess each part's mean and standard deviation, from Sakasegawa's formula for a queue."""
    arrays = arrays_of(record)
    staff = on_duty(arrays.week, design_of(record).repairmen)
    demand, kept = full_demand(arrays), 1 - arrays.scrap_probability
    capacity, duty = weekly_mean(arrays.week, staff), weekly_mean(arrays.week, staff > 0)
    load = np.minimum(workloads(arrays, demand) / capacity, 0.92)
    queue = load ** np.sqrt(2 * (capacity / duty + 1)) / (1 - load)
    wait = queue / np.maximum(crew_totals(arrays, demand * kept), 1e-300) + 20 * (1 - duty)
    waiting = demand * kept * np.append(wait, 0)[arrays.crew]
    trip = arrays.transit_time + arrays.repair_time / np.append(duty, 1)[arrays.crew]
    mean = waiting + demand * (kept * trip + (1 - kept) * arrays.lead_time)
    return np.column_stack([mean, np.sqrt(mean + 2 * waiting**2)])


def _log_uniform(low: float, high: float, rng: random.Random) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))
