"""Designs that share their sweeps get the means that each has by itself."""

from itertools import product

import numpy as np
import pytest

from sparewise.core import Fleet
from sparewise.core.fleet.model.means import Means
from sparewise.core.fleet.model.rules import Design, rules_of
from sparewise.core.fleet.steady import long_run, tabulate_means
from tests.fleets import plain, random_fleet
from tests.oracle import Oracle


def tabulated(fleet, crews, warm, cold):
    rules = rules_of(Fleet(**fleet).canonical())
    designs = np.array(list(product(crews, warm, cold, [0])))
    table = np.empty((len(designs), len(Means._fields) + len(rules.extra_rates)))
    tabulate_means(rules, designs, False, table, True)
    return rules, designs.tolist(), table[:, : len(Means._fields)]


def assert_as_alone(fleet, crews, warm, cold):
    rules, designs, table = tabulated(fleet, crews, warm, cold)
    alone = np.array([long_run(rules, Design(*design)).means for design in designs])
    known = ~np.isnan(table)
    assert known[:, Means._fields.index("paid_idle_repairmen")].all()
    np.testing.assert_allclose(table[known], alone[known], rtol=1e-11, atol=1e-300)


@pytest.mark.parametrize("seed", range(60))
def test_random_fleets(seed):
    fleet = random_fleet(seed, edgy=seed % 3 == 0, decades=seed % 4 * 8 + 1)
    if seed % 4:  # Most have only what can be shared.
        fleet["repair"].pop("extra", None)
        fleet["spares"].pop("switch_failure_probability", None)
        fleet["impatience"] = {k: v for k, v in fleet.get("impatience", {}).items() if "join" in k}
    assert_as_alone(fleet, range(8), [0, 2], [5, 0, 1, 2, 3, 9])


@pytest.mark.parametrize(
    "features",
    [{}, {"min_operating": 960}, {"failure": {"short_rate": 5}}, {"repair": {"busy_rate": 0.01}}],
)
def test_weights_beyond_the_range_of_a_double(features):
    assert_as_alone(plain(1000, 0.05, **features), [1, 50, 100, 900], [0], range(0, 1500, 70))


def test_digits_do_not_depend_on_the_other_designs():
    fleet = plain(200, 0.05, min_operating=190)
    together = tabulated(fleet, [12], [0], range(40))[2]
    for cold in 0, 7, 25:
        np.testing.assert_array_equal(tabulated(fleet, [12], [0], [cold])[2][0], together[cold])


def test_a_tiny_unavailability_keeps_its_digits():
    _, _, table = tabulated(plain(3, 1e-6, 2), [2], [0], range(10))
    expected = Oracle(plain(3, 1e-6, 2, spares={"cold": 9})).measures()["unavailability"]
    assert expected < 1e-55
    assert Means(*table[-1]).unavailability == pytest.approx(float(expected), rel=1e-12, abs=0)
