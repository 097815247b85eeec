"""Plans from a record of issues, judged on issues that they never saw."""

import json

import numpy as np
import pytest

from sparewise.core import (
    InvalidInputError,
    Item,
    RecordWindow,
    Storeroom,
    StoreroomConstraints,
    StoreroomCosts,
    optimize_storeroom,
    solve_storeroom,
)
from sparewise.core.storeroom import steps
from sparewise.core.storeroom.optimization import StoreroomOptimizationPlan
from sparewise.core.storeroom.records import StoreroomOptimization
from sparewise.core.validation import validated
from tests.storerooms import delivered, made_up, until, with_levels

NINETY = StoreroomConstraints(min_fill_rate=0.9)


def codes(result):
    return [warning.code for warning in result.warnings]


def one_item(times, quantities, length=48, period=1, **fields):
    issues = {"times": times, "quantities": quantities}
    item = Item(**{"name": "a", "price": 10, "lead_time": 3, "issues": issues} | fields)
    record = RecordWindow(length=length, period=period)
    return Storeroom(time_unit="month", record=record, items=[item])


@pytest.mark.parametrize(
    ("by_month", "drift", "review", "order"),
    [(True, 0, 0, 0), (False, 0.15, 0, 0), (False, 0, 1, 5)],
)
def test_the_next_year_delivers_what_was_promised(by_month, drift, review, order):
    whole = made_up(1_000, 48, by_month=by_month, drift=drift, yearly_rate=4)
    whole = whole.model_copy(update={"review_period": review})
    result = optimize_storeroom(until(whole, 36), StoreroomCosts(order=order), constraints=NINETY)
    assert result.best.fill_rate == pytest.approx(0.9, abs=1e-3)
    assert delivered(with_levels(whole, result.best), 36) == pytest.approx(0.9, abs=0.02)


def test_the_backtest_is_the_plan_of_the_earlier_part_replayed_on_the_rest():
    whole = made_up(200, 40, seed=1)
    items = [item.model_copy(update={"min": 2, "max": 6}) for item in whole.items]
    whole = whole.model_copy(update={"items": items})
    backtest = optimize_storeroom(whole, constraints=NINETY).backtest
    earlier = optimize_storeroom(until(whole, 30), constraints=NINETY).best
    assert (backtest.start, backtest.end) == (30, 40)
    assert (backtest.promised, backtest.plan.investment) == pytest.approx(
        (earlier.fill_rate, earlier.investment)
    )
    assert backtest.delivered == pytest.approx(delivered(with_levels(whole, earlier), 30))
    assert backtest.today.fill_rate == pytest.approx(delivered(whole, 30))
    assert [period.start for period in backtest.plan.periods] == list(range(30, 40))


@pytest.mark.parametrize("order", [0, 20])
def test_a_plan_that_is_loaded_back_measures_as_it_was_promised(order):
    storeroom, costs = made_up(150, 36, seed=2), StoreroomCosts(order=order)
    items = [
        item.model_copy(update={"pack_size": 1 + n % 3 * 6})
        for n, item in enumerate(storeroom.items)
    ]
    storeroom = storeroom.model_copy(update={"items": items})
    result = optimize_storeroom(storeroom, costs, constraints=NINETY)
    again = solve_storeroom(with_levels(storeroom, result.best), costs)
    assert result.objective == ("min_cost" if order else "min_investment")
    assert (again.fill_rate, again.cost) == (result.best.fill_rate, result.best.cost)


def test_an_item_issued_every_month_needs_a_lead_times_issues_and_no_more():
    best = optimize_storeroom(one_item(list(range(48)), [1] * 48), constraints=NINETY).best
    assert (best.items[0].min, best.items[0].max) == (2, 3)


def test_an_item_that_came_into_use_late_is_not_taken_for_a_slow_one():
    times, record = list(range(42, 48)), {"quantities": [1] * 6}
    rates = [
        solve_storeroom(
            one_item([], [], issues=record | {"times": times, "since": since}, min=1, max=2)
        )
        .items[0]
        .issue_rate
        for since in (0, 42)
    ]
    assert rates[0] < 0.6 < 0.85 < rates[1]


def test_idle_items_that_come_into_use_get_a_chance_and_a_warning():
    fields, random = made_up(600, 36, seed=3, yearly_rate=8).model_dump(), np.random.default_rng(0)
    for item in fields["items"][200:]:
        issues = item["issues"]
        first = np.searchsorted(issues["times"], random.uniform(15, 120))
        item["issues"] = {name: issues[name][first:] for name in ("times", "quantities")}
    result = optimize_storeroom(Storeroom(**fields), constraints=NINETY)
    assert "demand_shifting" in codes(result)
    pairs = zip(result.best.items, fields["items"], strict=True)
    assert any(new.max for new, item in pairs if not item["issues"]["times"])


def test_a_record_shorter_than_the_lead_times_proves_nothing():
    whole = made_up(1_000, 24, seed=6, by_month=False, yearly_rate=12)
    result = optimize_storeroom(until(whole, 3), constraints=NINETY)
    assert "short_record" in codes(result)
    assert delivered(with_levels(whole, result.best), 12) > 0.86


def test_a_sudden_rise_fails_the_backtest_and_says_so():
    fields = made_up(300, 40, seed=4).model_dump()
    for issues in (item["issues"] for item in fields["items"]):
        pairs = zip(issues["times"], issues["quantities"], strict=True)
        issues["quantities"] = [quantity * (3 if time >= 30 else 1) for time, quantity in pairs]
    assert "backtest_missed" in codes(optimize_storeroom(Storeroom(**fields), constraints=NINETY))


def test_the_answer_does_not_depend_on_how_the_work_is_cut(monkeypatch):
    storeroom = made_up(60, 24, seed=5)
    known = Item(name="known", price=5, lead_time=2, demand={"rate": 3})
    storeroom = storeroom.model_copy(update={"items": [known, *storeroom.items]})
    whole = optimize_storeroom(storeroom, constraints=NINETY)
    monkeypatch.setattr(steps, "_ITEMS_PER_STEP", 9)
    plan = StoreroomOptimizationPlan(StoreroomOptimization(storeroom=storeroom, constraints=NINETY))
    outputs, done = [], 0
    while round_ := json.loads(json.dumps(plan.next_steps(outputs))):
        outputs += [json.loads(json.dumps(plan.run(instruction))) for instruction, _ in round_]
        done += sum(size for _, size in round_)
    cut = plan.result(outputs)
    assert [item.max for item in cut.best.items] == [item.max for item in whole.best.items]
    assert (cut.backtest.plan.periods, done) == (whole.backtest.plan.periods, plan.total)


@pytest.mark.parametrize(
    "storeroom",
    [
        one_item([], []),
        one_item([0], [1], length=1),
        one_item([47], [1_000_000_000]),
        one_item([0, 0, 0], [1, 2, 3], length=1e-3, period=None),
        one_item([3, 9, 40], [1, 5, 2], lead_time=0, price=0),
        one_item([3, 9, 40], [1, 5, 2], lead_time=900, price=1e15),
        one_item([3, 9, 40], [1, 5, 2], pack_size=1_000_000_000, min_order=7),
        one_item(np.linspace(0, 47, 9_000).tolist(), [3] * 9_000, period=None),
    ],
)
@pytest.mark.parametrize("order", [0, 50])
def test_an_odd_record_still_gets_levels(storeroom, order):
    result = optimize_storeroom(storeroom, StoreroomCosts(order=order), constraints=NINETY)
    assert result.best.fill_rate >= 0.9
    assert ("short_record" in codes(result)) == (len(storeroom.items[0].issues.times) < 1_000)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"price": -1}, ("price",)),
        ({"min": 3, "max": 2}, ("min",)),
        ({"min": 3}, ("max",)),
        ({"min_fill_rate": 1}, ("min_fill_rate",)),
        ({"demand": {"rate": 1}}, ("demand",)),
        ({"lead_time": 1_001}, ("lead_time",)),
        ({"issues": {"times": [12], "quantities": [1]}}, ("issues", "times")),
        ({"issues": {"times": [1.5], "quantities": [1]}}, ("issues", "times")),
        ({"issues": {"times": [1, 1], "quantities": [1, 1]}}, ("issues", "times")),
        ({"issues": {"times": [1], "quantities": []}}, ("issues", "quantities")),
        ({"issues": {"times": [1], "quantities": [1], "since": 2}}, ("issues", "since")),
    ],
)
def test_a_faulty_item_is_refused_by_its_field(changes, field):
    fields = one_item([1], [1], length=12).model_dump()
    fields["items"][0] |= changes
    with pytest.raises(InvalidInputError) as refusal:
        validated(Storeroom, **fields)
    assert refusal.value.path == ("items", 0, *field)
