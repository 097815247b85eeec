import itertools

import numpy as np
import pytest
from scipy import stats

from sparewise.core import (
    InvalidInputError,
    Item,
    Storeroom,
    StoreroomConstraints,
    StoreroomCosts,
    optimize_storeroom,
)
from tests.storerooms import exact_measures, known_item, order_for

LEVELS = [(0, 0), *((low, high) for high in range(1, 23) for low in range(high))]
SIZES = [((1, 1.0),), ((1, 0.6), (3, 0.4)), ((2, 0.7), (1, 0.3))]


def best_of(items, costs=None, objective=None, review=0, **constraints):
    storeroom = Storeroom(time_unit="year", review_period=review, items=items)
    limits = StoreroomConstraints(**constraints)
    return optimize_storeroom(storeroom, costs, constraints=limits, objective=objective)


def three_items(seed, **fields):
    random = np.random.default_rng(seed)
    return [
        known_item(
            name,
            random.uniform(1, 3),
            sizes,
            0.5,
            round(random.uniform(20, 90)),
            on_hand=int(random.integers(0, 5)),
            item_class="critical" if name == "a" else None,
            **fields,
        )
        for name, sizes in zip("abc", SIZES, strict=True)
    ]


def every_plan(items, costs, review=0, levels=LEVELS):
    """Each figure of every combination of levels, with an axis for each item."""
    tables = []
    for item in items:
        sizes = tuple((size.quantity, size.share) for size in item.demand.sizes)
        lot, rate, rows = (item.pack_size, item.min_order), item.demand.rate, []
        for low, high in levels:
            m = exact_measures(rate, sizes, item.lead_time, low, high, *lot, review)
            cost = costs.holding_rate * item.price * m["mean_on_hand"]
            cost += costs.order * m["order_rate"] + costs.backorder * m["mean_shortage"]
            to_buy = order_for(item.on_hand, low, high, *lot)
            rows.append([rate * m["fill_rate"], cost, item.price * high, item.price * to_buy])
        tables.append(np.array(rows).T)
    names = "met", "cost", "investment", "purchase"
    plans = {name: sum(np.ix_(*(t[k] for t in tables))) for k, name in enumerate(names)}
    plans["fill_rate"] = plans["met"] / sum(item.demand.rate for item in items)
    plans["first"] = np.ix_(*(t[0] for t in tables))[0] / items[0].demand.rate
    return plans


def test_the_cheapest_levels_are_those_that_stockpyl_gives():
    item = Item(name="a", demand={"rate": 1.5}, lead_time=2, price=100)
    best = best_of([item], StoreroomCosts(backorder=150, order=100)).best
    assert (best.items[0].min, best.items[0].max) == (3, 8)
    assert best.cost == pytest.approx(107.923581, abs=1e-6)


@pytest.mark.parametrize(
    ("seed", "order", "fields", "review"),
    [
        (0, 0, {}, 0),
        (1, 20, {}, 0),
        (2, 0, {"pack_size": 4}, 0),
        (3, 9, {"min_order": 5}, 0),
        (4, 9, {}, 0.25),
    ],
)
def test_several_items_under_one_target_match_an_exhaustive_search(seed, order, fields, review):
    items, costs = three_items(seed, **fields), StoreroomCosts(order=order)
    plans = every_plan(
        items, costs, review, [(low, high) for low, high in LEVELS if high - low < 10 and high < 17]
    )
    for target in 0.5, 0.9, 0.97:
        best = best_of(items, costs, review=review, min_fill_rate=target).best
        assert best.fill_rate >= target
        assert best.cost == pytest.approx(plans["cost"][plans["fill_rate"] >= target].min())
    classes = [{"name": "critical", "min_fill_rate": 0.99}]
    best = best_of(items, costs, review=review, min_fill_rate=0.85, classes=classes).best
    is_allowed = (plans["fill_rate"] >= 0.85) & (plans["first"] >= 0.99)
    assert best.cost == pytest.approx(plans["cost"][is_allowed].min())
    assert best.classes[0].fill_rate >= 0.99


@pytest.mark.parametrize("seed", range(6))
def test_budgets_match_an_exhaustive_search(seed):
    items = three_items(seed)
    plans = every_plan(items, StoreroomCosts(), levels=[(max(k - 1, 0), k) for k in range(20)])
    for purchase, investment in itertools.product([0, 250, None], [500, 800, None]):
        if purchase is investment is None:
            continue
        best = best_of(items, max_purchase=purchase, max_investment=investment).best
        is_allowed = plans["purchase"] <= (np.inf if purchase is None else purchase)
        is_allowed &= plans["investment"] <= (investment or np.inf)
        assert best.fill_rate == pytest.approx(plans["fill_rate"][is_allowed].max(), abs=1e-9)
    best = best_of(items, objective="min_investment", min_fill_rate=0.9).best
    assert best.investment == plans["investment"][plans["fill_rate"] >= 0.9].min()


@pytest.mark.parametrize("seed", range(3))
def test_a_budget_holds_back_the_cheapest_plan(seed):
    items, costs = three_items(seed), StoreroomCosts(order=30)
    plans = every_plan(items, costs, levels=[(low, high) for low, high in LEVELS if high < 13])
    budget = 0.85 * best_of(items, costs, min_fill_rate=0.85).best.investment
    best = best_of(items, costs, min_fill_rate=0.85, max_investment=budget).best
    is_allowed = (plans["fill_rate"] >= 0.85) & (plans["investment"] <= budget)
    assert best.investment <= budget
    assert best.cost == pytest.approx(plans["cost"][is_allowed].min())


def test_an_item_keeps_its_own_target_whatever_it_costs():
    items = [known_item("dear", 1, SIZES[1], 1, 1e6, min_fill_rate=0.98), *three_items(0)]
    best = best_of(items, min_fill_rate=0.5).best
    assert 0.98 <= best.items[0].fill_rate < 0.99


def test_a_target_beyond_the_budget_gives_the_most_that_it_buys():
    result = best_of(three_items(0), min_fill_rate=0.99, max_investment=400)
    assert result.best is None
    assert [(w.code, w.path) for w in result.warnings] == [
        ("infeasible", "constraints.min_fill_rate")
    ]
    assert result.closest.fill_rate == best_of(three_items(0), max_investment=400).best.fill_rate


def test_each_point_of_the_frontier_can_be_asked_for():
    frontier = best_of(three_items(1), min_fill_rate=0.9).frontier
    assert sum(point.chosen for point in frontier) == 1
    assert (np.diff([point.cost for point in frontier]) > 0).all()
    for point in frontier[1::4]:
        best = best_of(three_items(1), min_fill_rate=point.fill_rate - 1e-9).best
        assert best.cost == pytest.approx(point.cost)


def test_the_coarser_search_of_a_large_storeroom_costs_little_more():
    items, costs = three_items(5, pack_size=2), StoreroomCosts(order=40)
    copies = [
        item.model_copy(update={"name": f"{item.name}{k}"}) for k in range(2_000) for item in items
    ]
    plans = every_plan(items, costs, levels=[(low, high) for low, high in LEVELS if high < 15])
    best = best_of(copies, costs, min_fill_rate=0.93).best
    assert best.fill_rate >= 0.93
    assert best.cost / 2_000 <= 1.005 * plans["cost"][plans["fill_rate"] >= 0.93].min()


def test_with_nothing_to_gain_nothing_is_stocked():
    result = best_of(three_items(0))
    assert result.best.investment == 0
    assert [warning.code for warning in result.warnings] == ["nothing_to_gain"]


@pytest.mark.parametrize(
    ("arguments", "path"),
    [
        ({"objective": "max_fill_rate"}, ("constraints",)),
        (
            {"classes": [{"name": "critcal", "min_fill_rate": 0.9}]},
            ("constraints", "classes", 0, "name"),
        ),
    ],
)
def test_a_question_with_no_answer_is_refused(arguments, path):
    with pytest.raises(InvalidInputError) as refusal:
        best_of(three_items(0), **arguments)
    assert refusal.value.path == path


def test_an_item_with_no_price_is_named():
    with pytest.raises(InvalidInputError, match='"b"') as refusal:
        best_of([*three_items(0)[:1], Item(name="b", lead_time=1, demand={"rate": 1})])
    assert refusal.value.path == ("storeroom", "items", 1, "price")


def test_a_very_busy_item_is_searched_closely_enough():
    item = Item(name="a", demand={"rate": 20_000}, lead_time=1, price=10)
    best = best_of([item], StoreroomCosts(order=50), min_fill_rate=0.95).best
    fill_rates = stats.poisson.cdf(np.arange(19_000, 22_500) - 1, 20_000)
    sums, costs = np.cumsum([fill_rates, fill_rates.cumsum()], 1), []
    for gap in range(800, 1_500):  # The position is uniform over the gap.
        fill_rate, on_hand = (sums[:, gap:] - sums[:, :-gap]) / gap
        costs.append(2 * on_hand[fill_rate >= 0.95].min() + 50 * 20_000 / gap)
    assert best.cost == pytest.approx(min(costs), rel=2e-3)
