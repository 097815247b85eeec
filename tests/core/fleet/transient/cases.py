"""Questions that are hard to answer, each as (fleet, times, initial_failed)."""

import random

from tests.fleets import plain, random_fleet
from tests.oracle import Oracle

DECADES = [10.0**power for power in (-6, -1, 1, 2, 4, 9, 15)]
SHOCKS = {"rate": 1e-9, "effect": "system"}


def random_question(seed, size=1, decades=(1, 3, 6)):
    """A random fleet, about `size` times the usual, asked from any state about any time."""
    rng = random.Random(seed)
    spread = rng.choice(decades)
    fleet = random_fleet(seed, edgy=rng.random() < 0.4, decades=spread)
    fleet["machines"] *= size
    fleet["failure"]["rate"] /= size
    fleet["repair"]["repairmen"] *= rng.choice([1, size])
    if "min_operating" in fleet:
        fleet["min_operating"] *= size
    for kind in ("warm", "cold"):
        if kind in fleet["spares"]:
            fleet["spares"][kind] *= rng.choice([1, size])
    top = Oracle(fleet).top
    times = [10 ** rng.uniform(-spread - 3, spread + 4) for _ in range(3)]
    times.append(10 ** rng.uniform(0, 100 if size == 1 else 20))
    return fleet, times, rng.choice([0, 0, top, rng.randint(0, top)])


_TWO_WELLS = plain(100, 0.001, spares={"cold": 60}, failure={"short_rate": 0.05}, min_operating=50)
"""Calm with few units failed, and trapped with many. Between them lies a valley of about 1e-60."""

HARD = {
    "from the calm well": (_TWO_WELLS, [1e3, 1e20, 1e32, 1e45, 1e60, 1e62, 1e100], 0),
    "from the trap": (_TWO_WELLS, [1e3, 1e9, 1e20, 1e35, 1e40, 1e100], 160),
    "from the ridge between": (_TWO_WELLS, [1, 30, 1e3, 1e20, 1e38, 1e100], 61),
    "a slow mode of one part in 1e15": (
        plain(1, 1.0, spares={"cold": 1}, failure={"rates_by_shortage": [1e-27]})
        | {"repair": {"repairmen": 1, "rate": 1.0, "short_rate": 1e-12}},
        [1e2, 1e6, 1e11, 1e12, 1e13, 1e30],
        0,
    ),
    "a slow crowd against a fast wall": (
        plain(10, 0.1, spares={"cold": 250}, repair={"short_rate": 1e12}, min_operating=9),
        DECADES,
        0,
    ),
    "an avalanche after a long calm": (
        plain(200, 1e-6, spares={"cold": 2}, failure={"short_rate": 1e6}, min_operating=5),
        DECADES,
        0,
    ),
    "rare shocks and a long recovery": (
        plain(200, 1e-4, 2, spares={"cold": 50}, common_cause=SHOCKS),
        DECADES,
        0,
    ),
    "frequent shocks, so almost never up": (
        plain(40, 1e-4, min_operating=30, common_cause={"rate": 8.0, "effect": "system"}),
        [1e-3, 1, 5, 8, 1e4, 1e30],
        0,
    ),
    "long jumps": (
        plain(5, 1e-3, 3, spares={"cold": 250, "switch_failure_probability": 0.8}),
        DECADES,
        0,
    ),
    "a cycle that takes long to blur": (
        plain(1, 0.05, 1, spares={"cold": 200, "switch_failure_probability": 1})
        | {"impatience": {"join_probability": 0}},
        [100, 210, 330, 1e3, 5e3, 2e4, 1e9],
        0,
    ),
    "no repairmen": (plain(200, 1.0, 0, min_operating=20), [1e-3, 0.5, 2, 4, 6, 60, 1e100], 0),
    "two fates": (
        plain(3, 1.0, 0, spares={"warm": 4, "switch_failure_probability": 0.5})
        | {"failure": {"rate": 1.0, "warm_rate": 0.1}, "impatience": {"short_join_probability": 0}},
        DECADES,
        0,
    ),
    "nothing ever moves": (plain(3, 1.0, 0, impatience={"join_probability": 0}), DECADES, 0),
    "states that only the start reaches": (
        plain(200, 0.1, 2, min_operating=150, impatience={"join_probability": 0}),
        [1, 30, 75, 150, 220, 1e9],
        200,
    ),
    "overloaded, so seldom up": (plain(60, 0.1, min_operating=30), [1, 10, 30, 60, 1e9], 0),
}
