import numpy as np
import pytest
from scipy import stats

from sparewise.core import Item, RecordWindow, Storeroom, StoreroomCosts, solve_storeroom
from sparewise.core.storeroom.levels.counts import in_periods, in_time
from tests.storerooms import exact_measures, known_item, made_up, simulate

LUMPY = ((1, 0.5), (2, 0.3), (7, 0.2))


def measured(*items, review=0, costs=None):
    return solve_storeroom(Storeroom(time_unit="year", review_period=review, items=items), costs)


def test_the_cost_of_single_issues_is_the_one_that_stockpyl_gives():
    item = Item(name="a", demand={"rate": 1.5}, lead_time=2, price=100, min=3, max=8)
    result = measured(item, costs=StoreroomCosts(backorder=150, order=100))
    assert result.cost == pytest.approx(107.923581, abs=1e-6)
    assert sum(dict(result.cost_breakdown).values()) == pytest.approx(result.cost)


@pytest.mark.parametrize("seed", range(40))
def test_packs_least_orders_and_reviews_match_the_markov_chain(seed):
    random = np.random.default_rng(seed)
    quantities = random.choice([1, 2, 3, 4, 6, 9], random.integers(1, 4), replace=False).tolist()
    sizes = tuple(zip(quantities, random.dirichlet(np.ones(len(quantities))).tolist(), strict=True))
    rate, lead_time = random.uniform(0.5, 6), random.choice([0, 0.3, 1.0])
    low = int(random.integers(0, 15)) * (seed % 8 > 0)
    high = low + int(random.integers(0, 12)) * (seed % 8 > 0)
    pack, least = int(random.choice([1, 1, 4, 10])), int(random.choice([1, 1, 5, 18]))
    review = float(random.choice([0, 0.4]))
    fields = {"min": low, "max": high, "pack_size": pack, "min_order": least}
    (got,) = measured(
        known_item("a", rate, sizes, float(lead_time), 1, **fields), review=review
    ).items
    wanted = exact_measures(rate, sizes, lead_time, low, high, pack, least, review)
    assert {name: getattr(got, name) for name in wanted} == pytest.approx(
        wanted, rel=1e-6, abs=1e-7
    )


@pytest.mark.parametrize(("pack", "least", "review"), [(1, 1, 0), (5, 12, 0), (4, 1, 0.5)])
def test_the_measures_match_a_simulation(pack, least, review):
    random, count = np.random.default_rng(1), 60_000
    fields = {"min": 6, "max": 11, "pack_size": pack, "min_order": least}
    times = random.exponential(1 / 4, count).cumsum().tolist()
    quantities = random.choice([1, 2, 7], count, p=[0.5, 0.3, 0.2]).tolist()
    issues = {"times": times, "quantities": quantities}
    run = simulate(Item(name="a", lead_time=0.5, issues=issues, **fields), times[-1], review)
    result = measured(known_item("a", 4, LUMPY, 0.5, 1, **fields), review=review)
    assert result.fill_rate == pytest.approx(run["issues_met"] / count, abs=0.008)
    assert result.unit_fill_rate == pytest.approx(run["units_met"] / sum(quantities), abs=0.008)
    assert result.mean_on_hand == pytest.approx(run["mean_on_hand"], rel=0.015)
    assert result.mean_shortage == pytest.approx(run["mean_shortage"], rel=0.08)


def test_the_whole_is_weighted_by_issues_and_by_units():
    result = measured(
        known_item("a", 9, LUMPY, 0.25, 5, min=4, max=9),
        known_item("b", 1, ((1, 1),), 1, 50, min=0, max=1),
        known_item("no levels", 50, ((1, 1),), 1, 50),
    )
    a, b = exact_measures(9, LUMPY, 0.25, 4, 9), exact_measures(1, ((1, 1),), 1, 0, 1)
    assert result.fill_rate == pytest.approx(0.9 * a["fill_rate"] + 0.1 * b["fill_rate"])
    units = (22.5 * a["unit_fill_rate"] + b["unit_fill_rate"]) / 23.5
    assert result.unit_fill_rate == pytest.approx(units)
    assert [(w.code, w.values["items"]) for w in result.warnings] == [
        ("levels_unknown", ["no levels"])
    ]


@pytest.mark.parametrize(("rate", "low", "high"), [(20_000, 20_100, 20_101), (3, 2, 900_000_000)])
def test_large_demands_and_levels_match_the_poisson_distribution(rate, low, high):
    result = measured(
        Item(name="a", demand={"rate": rate}, lead_time=1, price=1, min=low, max=high)
    )
    missed = stats.poisson.sf(np.arange(low, min(high, low + 100)), rate).sum() / (high - low)
    assert result.fill_rate == pytest.approx(1 - missed, abs=1e-8)
    net = result.mean_on_hand - result.mean_shortage
    assert net == pytest.approx((low + 1 + high) / 2 - rate, rel=1e-7)


@pytest.mark.parametrize(
    ("on_hand", "on_order", "to_buy", "excess"),
    [
        (5, 0, 0, 0),
        (4, 0, 12, 0),
        (1, 3, 12, 0),
        (-3, 0, 16, 0),
        (9, 4, 0, 3),
        (None, 0, None, None),
    ],
)
def test_to_buy_is_the_order_that_the_levels_place_now(on_hand, on_order, to_buy, excess):
    fields = {"min": 4, "max": 10, "pack_size": 4, "min_order": 9}
    item = known_item("a", 1, LUMPY, 1, 2.5, on_hand=on_hand, on_order=on_order, **fields)
    result = measured(item)
    assert (result.items[0].to_buy, result.items[0].excess) == (to_buy, excess)
    assert result.purchase == (to_buy and 2.5 * to_buy)


Z = np.array([[0.3 + 0.4j, -0.8j]])


@pytest.mark.parametrize("at_issue", [False, True])
@pytest.mark.parametrize("shape", [0.4, 1.0, 30.0])
def test_an_uncertain_rate_gives_negative_binomial_counts(shape, at_issue):
    times, counts = 2 + 3 * (np.arange(400) + 0.5) / 400, np.arange(60)[:, None]
    chances = stats.nbinom.pmf(counts, shape + at_issue, shape / (shape + 0.7 * times)).mean(1)
    got = in_time(Z, *np.array([[0.7], [shape], [2], [3]]), at_issue)
    assert got[0] == pytest.approx(chances @ Z**counts, rel=1e-4)


@pytest.mark.parametrize(
    ("lead_time", "review", "at_issue", "trials"),
    [
        (3, 1, True, {2: 1}),
        (2.5, 1, True, {2: 1}),
        (0, 1, True, {0: 1}),
        (3, 2, True, {2: 0.5, 3: 0.5}),
        (3, 1, False, {3: 1}),
        (2.25, 1, False, {2: 0.75, 3: 0.25}),
    ],
)
def test_a_lead_time_in_periods_holds_at_most_one_issue_of_each(
    lead_time, review, at_issue, trials
):
    counts = np.arange(5)[:, None]
    chances = sum(w * stats.betabinom.pmf(counts, n, 3 + at_issue, 2) for n, w in trials.items())
    got = in_periods(Z, *np.array([[0.6], [3], [lead_time], [review]], float), at_issue)
    assert got[0] == pytest.approx((chances * Z**counts).sum(0))


@pytest.mark.parametrize(("by_month", "review"), [(True, 0), (True, 3), (False, 0), (False, 0.7)])
def test_the_replay_is_that_of_a_simulation(by_month, review):
    random, storeroom = np.random.default_rng(2), made_up(30, 36, by_month=by_month)
    items = [
        item.model_copy(
            update={
                "min": low,
                "max": low + gap,
                "pack_size": 1 + low % 3,
                "min_order": 1 + gap % 5,
                "lead_time": item.lead_time * (gap != 2),
            }
        )
        for item, (low, gap) in zip(
            storeroom.items, random.integers(0, 7, (30, 2)).tolist(), strict=True
        )
    ]
    changes = {"items": items, "review_period": review}
    result = solve_storeroom(storeroom.model_copy(update=changes), include_stock_history=True)
    runs = [simulate(item, 36, review) for item in items]
    assert [each.issues_met for each in result.items] == [run["issues_met"] for run in runs]
    assert sum(each.issues_met for each in result.replay.periods) == sum(
        r["issues_met"] for r in runs
    )
    units = sum(sum(item.issues.quantities) for item in items)
    assert result.replay.unit_fill_rate == pytest.approx(sum(r["units_met"] for r in runs) / units)
    value = sum(item.price * run["mean_on_hand"] for item, run in zip(items, runs, strict=True))
    assert result.replay.stock_value == pytest.approx(value)
    for item, run in zip(result.items, runs, strict=True):
        times, stock = np.array([[point.time, point.on_hand] for point in item.stock_history]).T
        assert np.diff(times, append=36) @ stock.clip(0) / 36 == pytest.approx(run["mean_on_hand"])


def test_an_order_arrives_before_an_issue_of_the_same_instant():
    issues = {"times": [0, 0.1, 0.2, 0.3], "quantities": [1, 1, 1, 1]}
    item = Item(name="a", price=1, lead_time=0.1, issues=issues, min=0, max=1)
    storeroom = Storeroom(record=RecordWindow(length=1), items=[item])
    assert solve_storeroom(storeroom).replay.fill_rate == 1
