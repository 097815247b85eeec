"""The simulator's parts, each against a plain list or a known moment."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy import stats

from sparewise.core.fleet.model.chain import chain_of
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.simulation import shelf, shop
from sparewise.core.model.distributions import Shape
from sparewise.core.montecarlo import draws, timers
from tests.fleets import plain
from tests.oracle import Oracle

SHAPES = [
    Shape("exponential", 1.0),
    Shape("gamma", 0.2),
    Shape("gamma", 3.0),
    Shape("lognormal", 1.0),
    Shape("weibull", 1e-6),
    Shape("weibull", 0.3),
    Shape("weibull", 2.0),
]


@pytest.mark.parametrize("shape", [*SHAPES, Shape("deterministic", 0.0)], ids=str)
def test_times_and_their_remainders_have_the_right_moments(shape):
    rng = np.random.default_rng(0)
    times = draws.times_of(shape, rng)
    whole, left = times.whole(1_000_000), draws.remainders(times, rng, 1_000_000)
    assert whole.mean() == pytest.approx(1, rel=0.007)
    assert whole.var() == pytest.approx(shape.scv, rel=0.03)
    assert left.mean() == pytest.approx((1 + shape.scv) / 2, rel=0.007)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_skewness_is_that_of_the_draws(shape):
    whole = draws.times_of(shape, np.random.default_rng(0)).whole(1_000_000)
    assert draws.skewness(shape) == pytest.approx(stats.skew(whole), rel=0.1)


def test_a_supply_never_repeats_a_number():
    supply, seen = draws.Supply(np.random.default_rng(0).random, 10), []
    for count in (3, 10, 0, 7):
        seen += [draws.draw(supply.numbers) for _ in range(count)]
        supply.refill()
    assert len(set(seen)) == 20


def test_an_ordered_supply_gives_its_numbers_in_order_and_skips_to_whole_blocks():
    numbers = itertools.count()
    supply = draws.OrderedSupply(lambda count: np.fromiter(numbers, float, count), 12, block=4)
    seen = []
    for count in (3, 6, 0, 2):
        seen += draws.draw_many(supply.numbers, count).tolist()
        supply.refill()
    draws.skip_to_block(supply.numbers, 4)
    assert [*seen, draws.draw(supply.numbers)] == [*range(11), 12]


@pytest.mark.parametrize("slots", [1, 2, 3, 7, 8, 13])
def test_a_timer_finds_the_first_countdown(slots):
    rng = random.Random(slots)
    left = [rng.random() for _ in range(slots)]
    timer = timers.new_timer(slots, np.array(left))
    for turn in range(100):
        first = min(left)
        assert timers.first_slot(timer) == left.index(first)
        assert timers.time_to_first(timer, 2.0) == pytest.approx(first / 2)
        timers.run_down(timer, first / 3)
        left = [amount - first / 3 for amount in left]
        slot = rng.randrange(slots)
        left[slot] = rng.random()
        timers.set_slot(timer, slot, left[slot])
        if turn % 10 == 0:
            timers.rewind(timer)


@pytest.mark.parametrize("use_first", ["warm", "cold"])
@pytest.mark.parametrize(("warm", "cold"), [(3, 4), (4, 0), (0, 4), (1, 1)])
def test_the_shelf_is_a_line_in_which_only_the_warm_places_wear(use_first, warm, cold):
    spares = {"warm": warm, "cold": cold, "use_first": use_first}
    fleet = plain(spares=spares, failure={"warm_rate": 1})
    layout, oracle, rng = chain_of(Fleet(**fleet)).layout, Oracle(fleet), random.Random(0)
    line = [rng.random() for _ in range(warm + cold - 1)]

    def warm_places():
        count = oracle.warm(warm + cold - len(line))
        return range(count) if use_first == "warm" else range(len(line) - count, len(line))

    lives = [
        np.array([life for i, life in enumerate(line) if (i in warm_places()) == is_warm])
        for is_warm in (True, False)
    ]
    stock = shelf.new_shelf(layout)
    shelf.stock(stock, *lives)
    for _ in range(500):
        wear = min((line[i] for i in warm_places()), default=math.inf)
        assert timers.time_to_first(stock.wear, 1.0) == pytest.approx(wear)
        timers.run_down(stock.wear, wear / 4)
        line = [life - wear / 4 if i in warm_places() else life for i, life in enumerate(line)]
        if not line or (len(line) < warm + cold and rng.random() < 0.55):
            line.append(rng.random())
            shelf.put(stock, line[-1])
        elif rng.random() < 0.5:
            assert shelf.take(stock, shelf.oldest(stock)) == pytest.approx(line.pop(0))
        else:
            life = shelf.take(stock, shelf.nth(stock, rng.randrange(len(line))))
            line.remove(pytest.approx(life))
        shelf.rearrange(stock, layout, warm + cold - len(line))


def two_extras_sent_away():
    """A shop whose extras, at rates 2 and 4, have left 18 and 26 of their work undone."""
    opened = shop.new_shop(1, 2, np.array([0.0, 20, 30, 40]))
    shop.open_shop(opened, np.array([5.0]), np.array([2.0, 4.0]), np.arange(2))
    shop.assign(opened, 1, 2)
    timers.run_down(opened.extras, 1.0)
    shop.assign(opened, 1, 0)
    return opened


def next_repair(opened):
    shop.finish_crew_repair(opened, 0)
    shop.assign(opened, 1, 0)
    return timers.left_in(opened.crew, 0)


def test_a_repair_that_loses_its_repairman_heads_the_queue_with_its_remaining_work():
    opened = two_extras_sent_away()
    assert [next_repair(opened) for _ in range(3)] == [18, 26, 40]


@pytest.mark.parametrize(("position", "rest"), [(0, [26, 40]), (1, [18, 40]), (2, [18, 26])])
def test_a_unit_that_reneges_takes_its_remaining_work_along(position, rest):
    opened = two_extras_sent_away()
    shop.leave_queue(opened, position)
    assert [next_repair(opened) for _ in range(2)] == rest


def test_the_latest_arrivals_pause_and_resume_in_their_order():
    opened = shop.new_shop(4, 0, np.array([0.0, 10, 20, 30, 40, 50, 60]))
    shop.open_shop(opened, np.empty(0), np.empty(0), np.arange(0))
    shop.assign(opened, 4, 0)
    shop.finish_crew_repair(opened, 0)  # Which moves the fourth arrival into the first slot.
    shop.assign(opened, 4, 0)
    timers.run_down(opened.crew, 1.0)
    shop.pause_latest(opened, 1, 0.0)
    assert timers.left_in(opened.crew, 0) == 19
    assert [next_repair(opened) for _ in range(4)] == [29, 39, 49, 60]
