"""`no_effect` is given for a rate exactly when changing it changes no transition of the model."""

import copy

import pytest

from sparewise.core import Fleet, solve_diffusion, solve_steady
from tests.fleets import plain, random_fleet
from tests.oracle import Oracle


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
    messages = (each.message for each in result.warnings if each.code == "no_effect")
    return [message.partition(" has no effect")[0] for message in messages]


@pytest.mark.parametrize("seed", range(300))
def test_the_warning_is_given_when_it_is_true(seed):
    fleet = random_fleet(seed)
    named = [name.removesuffix(" or mean_time") for name in idle(solve_steady(Fleet(**fleet)))]
    for path in rates_in(fleet):
        dotted = ".".join(map(str, path))
        is_named = any(f"{dotted}.".startswith(f"{name}.") for name in named)
        assert is_named == (transitions(halved(fleet, path)) == transitions(fleet)), dotted


def test_the_published_methods_read_other_fields():
    fleet = plain(1, failure={"short_rate": 1, "scv": 2, "distribution": "weibull"})
    fleet["repair"]["busy_rate"] = 2
    assert idle(solve_diffusion(Fleet(**fleet), method="shifted")) == ["failure.distribution"]
    assert idle(solve_diffusion(Fleet(**fleet))) == [
        "failure.short_rate",
        "repair.rate or mean_time",
    ]
