"""`no_effect` is given for a rate exactly when changing it changes no transition of the model."""

import copy

import pytest

from sparewise.core import Costs, Fleet, solve_diffusion, solve_steady
from tests.fleets import DAY_SHIFT, plain, random_fleet, random_week
from tests.oracle import Oracle
from tests.week_oracle import WeekOracle


def rates_in(block, path=()):
    for name, value in block.items() if isinstance(block, dict) else enumerate(block):
        if isinstance(value, dict) or name == "extra":
            yield from rates_in(value, (*path, name))
        elif isinstance(value, float):
            yield (*path, name)


def halved(fleet, path):
    changed = block = copy.deepcopy(fleet)
    for name in path[:-1]:
        block = block[name]
    block[path[-1]] /= 2
    return changed


def transitions(fleet):
    oracle = Oracle(fleet)
    return [oracle.moves(n) for n in oracle.states]


def idle(result):
    return [w.path.removeprefix("fleet.") for w in result.warnings if w.code == "no_effect"]


@pytest.mark.parametrize("seed", range(300))
def test_the_warning_is_given_when_it_is_true(seed):
    fleet = random_fleet(seed)
    named = idle(solve_steady(Fleet(**fleet)))
    for path in rates_in(fleet):
        dotted = ".".join(map(str, path))
        is_named = any(f"{dotted}.".startswith(f"{name}.") for name in named)
        assert is_named == (transitions(halved(fleet, path)) == transitions(fleet)), dotted


@pytest.mark.parametrize("seed", range(30))
def test_with_a_week_a_named_rate_acts_in_no_period(seed):
    fleet = random_week(seed)
    named = idle(solve_steady(Fleet(**fleet)))
    crews = {crew for _, (_, crew, _) in WeekOracle(fleet).periods}
    periods = [fleet | {"repair": fleet["repair"] | {"repairmen": crew}} for crew in crews]
    for path in rates_in(fleet):
        is_named = any(f"{'.'.join(map(str, path))}.".startswith(f"{name}.") for name in named)
        acts = any(transitions(halved(each, path)) != transitions(each) for each in periods)
        assert not (is_named and acts), path


@pytest.mark.parametrize(
    ("blocks", "prices", "expected"),
    [
        ({"repair": {"shifts": [DAY_SHIFT]}, "usage": {"hours": 9, "per": "day"}}, {}, []),
        ({"usage": {"hours": 24, "per": "day"}}, {}, ["usage"]),
        ({"repair": {"at_shift_end": "finish"}}, {}, ["repair.at_shift_end"]),
        ({"repair": {"shifts": [DAY_SHIFT, {"repairmen": 0}]}}, {}, ["repair.shifts.1"]),
        ({"repair": {"shifts": [{"repairmen": 2}]}}, {}, ["repair.repairmen"]),
        ({"repair": {"shifts": [{"pay_factor": 2}]}}, {}, ["repair.shifts.0.pay_factor"]),
        ({"repair": {"shifts": [{"pay_factor": 2}]}}, {"busy_repairman": 1}, []),
        ({"repair": {"repairmen": 0}}, {}, ["repair.rate"]),
        ({}, {"holding_rate": 0.1}, ["costs.holding_rate"]),
        # Impatience acts at night, although there is a repairman for every unit by day.
        (
            {"repair": {"repairmen": 5, "shifts": [DAY_SHIFT]}, "impatience": {"renege_rate": 1}},
            {},
            [],
        ),
    ],
)
def test_hours_and_prices(blocks, prices, expected):
    assert idle(solve_steady(Fleet(**plain(**blocks)), Costs(**prices))) == expected


def test_the_published_methods_read_other_fields():
    fleet = plain(1, failure={"short_rate": 1, "scv": 2, "distribution": "weibull"})
    fleet["repair"]["busy_rate"] = 2
    assert idle(solve_diffusion(Fleet(**fleet), method="shifted")) == ["failure.distribution"]
    assert idle(solve_diffusion(Fleet(**fleet))) == [
        "failure.short_rate",
        "repair.rate",
    ]
