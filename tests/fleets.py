"""Fleets for tests, as the plain dicts that a request would hold."""

import random


def plain(machines=5, failure_rate=0.1, repairmen=1, repair_rate=1.0, **blocks):
    """A fleet with no features but those in `blocks`, which merge into the blocks of that name."""
    failure = {"rate": failure_rate} | blocks.pop("failure", {})
    repair = {"repairmen": repairmen, "rate": repair_rate} | blocks.pop("repair", {})
    return {"machines": machines, "failure": failure, "repair": repair, **blocks}


def random_fleet(seed, edgy=False, decades=1):
    """A small fleet with a random half of the features.

    Rates spread over `decades` either side of 1. An `edgy` fleet often has no crew, and
    probabilities of exactly 0 or 1, so that some states are never reached or never left.
    """
    rng = random.Random(seed)

    def rate():
        return 10 ** rng.uniform(-decades, decades)

    def chance():
        return rng.choice([0, 1, rng.random()]) if edgy else rng.uniform(0.05, 0.95)

    def some(**fields):
        return {name: value for name, value in fields.items() if rng.random() < 0.5}

    machines = rng.randint(1, 6)
    shortage = rng.choice(
        [{}, {"short_rate": rate()}, {"rates_by_shortage": [rate() for _ in range(3)]}]
    )
    extras = [
        {"rate": rate(), **some(from_failed=start, join_probability=chance(), renege_rate=rate())}
        for start in sorted(rng.randint(1, 9) for _ in range(rng.randint(1, 3)))
    ]
    return {
        "machines": machines,
        "failure": {"rate": rate() / machines, "warm_rate": rate() / 4, **shortage},
        "repair": {
            "repairmen": rng.choice([0, 0, 1, 2]) if edgy else rng.randint(1, 4),
            "rate": rate(),
            **some(busy_rate=rate(), short_rate=rate(), extra=extras),
        },
        "spares": some(
            warm=rng.randint(1, 3),
            cold=rng.randint(1, 4),
            use_first="cold",
            switch_failure_probability=chance(),
        ),
        **some(
            min_operating=rng.randint(1, machines),
            halts_when_down=True,
            impatience=some(
                join_probability=chance(),
                renege_rate=rate(),
                short_join_probability=chance(),
                short_renege_rate=rate(),
            ),
            common_cause={"rate": rate() / 10, "effect": rng.choice(["one_unit", "system"])},
        ),
    }


WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
DAY_SHIFT = {"days": WEEKDAYS, "start": "08:00", "end": "16:00"}


def random_week(seed, edgy=False, decades=1, grown=0):
    """A `random_fleet` that keeps random hours, with up to `grown` more machines and spares.

    Its rates are per hour, and spread around one event in ten hours.
    """
    rng, fleet = random.Random(f"week {seed}"), _slowed(random_fleet(seed, edgy, decades))

    def span():
        start, end = (f"{rng.randrange(24):02}:{rng.choice(['00', '20'])}" for _ in range(2))
        days = rng.sample([*WEEKDAYS, "sat", "sun"], rng.randint(1, 7))
        return {"days": days, "start": start, "end": end}

    crews = [{}, {"pay_factor": 1.5}, {"repairmen": rng.randint(0, 2), "pay_factor": 2}]
    if has_shifts := rng.random() < 0.8:
        fleet["repair"]["shifts"] = [span() | rng.choice(crews) for _ in range(rng.randint(1, 3))]
    if not has_shifts or rng.random() < 0.6:
        fleet["operating_hours"] = [span() for _ in range(rng.randint(1, 2))]
    fleet["machines"] += rng.randint(0, grown)
    fleet["spares"]["cold"] = fleet["spares"].get("cold", 0) + rng.randint(0, grown)
    return fleet


def _slowed(value, name=""):
    if isinstance(value, dict):
        return {key: _slowed(each, key) for key, each in value.items()}
    if isinstance(value, list):
        return [_slowed(each, name) for each in value]
    return value / 10 if "rate" in name else value
