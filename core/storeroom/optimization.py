"""The best min and max levels, and a backtest of the way they were found.

The plan and its backtest go through the same three rounds side by side: learn from the record, list
each item's candidates, and then measure or replay those that were chosen.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..kernels import Floats
from ..plans import Json, Step, run_plan
from ..validation import validated
from .arrays import packed, unpacked
from .choice.allocation import Allocation, Options
from .demand.rehearsals import rehearsals
from .levels.candidates import Search, candidates_of
from .levels.grid import grid_of
from .notices import of_optimization, unmet_targets
from .records import (
    Issues,
    Item,
    Objective,
    RecordWindow,
    Storeroom,
    StoreroomConstraints,
    StoreroomCosts,
    StoreroomOptimization,
)
from .report import levels_of, measured, replay_of, replayed
from .results import (
    StoreroomBacktest,
    StoreroomFrontierPoint,
    StoreroomLevels,
    StoreroomOptimizeResult,
)
from .steps import SECONDS_PER_ITEM, StoreroomSteps

_ALL_RUNGS, _RUNGS = 200_000, (32, 4_000)
"""The fill rates at which all items together keep a candidate, and the bounds for one item."""
_ALL_WORK, _WORK = 1e9, (5e4, 1e8)
"""The same for the multiplications in the search for candidates."""


class StoreroomOptimizationPlan(StoreroomSteps):
    """The `Plan` of a search for the best levels."""

    def __init__(self, question: StoreroomOptimization) -> None:
        super().__init__(question)
        self._asked = question

    @cached_property
    def _ends(self) -> list[float | None]:
        """Up to when the plan, and then its backtest, may use the record."""
        trials = rehearsals(self._items(0, 1).record) if self._end else []
        return [self._end, *(trial.start for trial in trials[-1:])]

    @property
    def total(self) -> int:
        """The passes over an item."""
        count, learning = len(self._storeroom.items), self._learning_size if self._end else 0
        return len(self._ends) * (learning + count) + count

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        return SECONDS_PER_ITEM * (self.total + (1 + len(self._ends)) * self._work[-1])

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        if self._end and not outputs:
            return [Step({"learn": end}, self._learning_size) for end in self._ends]
        runs, count = self._runs, len(self._ends)
        models = [each["model"] for each in outputs[:count]] if self._end else [None]
        listed = outputs[count if self._end else 0 :]
        if not listed:
            return [
                Step({"list": run, "end": end, "model": model}, run[1] - run[0])
                for end, model in zip(self._ends, models, strict=True)
                for run in runs
            ]
        if len(listed) > count * len(runs):
            return []
        plans = [self._choose(listed[i * len(runs) : (i + 1) * len(runs)]) for i in range(count)]
        # The first step hands this on to `result`, which then need not choose again.
        summary = {"frontier": plans[0][1], "promised": plans[-1][2]}
        return [
            Step(
                {
                    "measure": (first, last),
                    "model": models[0],
                    "levels": packed({"all": np.array([each[0][:, first:last] for each in plans])}),
                    "summary": summary if first == 0 else None,
                },
                last - first,
            )
            for first, last in runs
        ]

    def run(self, instruction: Json) -> Json:
        """Learn, or list the candidates of some items, or measure their chosen levels."""
        if "learn" in instruction:
            return self._learn(instruction["learn"])
        return self._list(instruction) if "list" in instruction else self._measure(instruction)

    def result(self, outputs: Sequence[Json]) -> StoreroomOptimizeResult:
        """Assemble the answer."""
        asked, parts = self._asked, outputs[-len(self._runs) :]
        new, old = (unpacked(part[name] for part in parts) for name in ("best", "today"))
        plan = levels_of(asked, new)
        today = None if np.isnan(old["max"]).all() else levels_of(asked, old)
        backtest, unmet = self._backtest(parts), unmet_targets(asked, plan)
        warnings = of_optimization(asked, new, self._evidence(outputs), backtest)
        return StoreroomOptimizeResult(
            time_unit=self._storeroom.time_unit,
            warnings=[*unmet, *warnings],
            objective=asked.goal,
            best=None if unmet else plan,
            closest=plan if unmet else None,
            today=today,
            frontier=_frontier(parts[0]["summary"]["frontier"], plan),
            backtest=backtest,
        )

    @cached_property
    def _search(self) -> Search:
        costs, constraints, goal = self._costs, self._asked.constraints, self._asked.goal
        count, holding = len(self._storeroom.items), costs.holding_rate / self._storeroom.year
        rungs = int(np.clip(_ALL_RUNGS / count, *_RUNGS))
        # Beside the holding cost, the investment only breaks ties, or is all that counts. Under a
        # budget, the best levels may lie anywhere between.
        scale = holding or 1e-9
        weights: tuple[float, ...] = (1e-9 * scale,) if goal == "min_cost" else (1e9 * scale,)
        if constraints.has_budget and goal == "min_cost":
            weights = (*weights, 0.5 * scale, 3 * scale, 1e9 * scale)
        targets = [constraints.min_fill_rate, *(each.min_fill_rate for each in constraints.classes)]
        return Search(
            holding,
            costs.order,
            costs.backorder,
            weights,
            # With free orders a wider gap only fine-tunes a fill rate, which matters for few items.
            tries_gaps=goal == "min_cost" and (costs.order > 0 or rungs == _RUNGS[1]),
            keeps_owned=constraints.max_purchase is not None,
            targets=tuple(filter(None, targets)),
            rungs=rungs,
            work=float(np.clip(_ALL_WORK / self._work[-1], *_WORK)),
        )

    def _list(self, instruction: Json) -> Json:
        items, end = self._items(*instruction["list"]), instruction["end"]
        items = items.until(end) if end else items
        demand = self._forecast(items, instruction["model"])
        grid = grid_of(items, demand, self._costs)
        item, low, high, fill_rate, cost = candidates_of(items, demand, grid, self._search)
        return packed(
            {
                "count": np.bincount(item),
                "weight": demand.weight,
                "levels": _compact(np.column_stack([low, high, items.to_buy(low, high, item)])),
                "fill_rate": fill_rate,
                "cost": cost,
            }
        )

    def _choose(self, parts: Sequence[Json]) -> tuple[Floats, Json, float]:
        """Return the rows of min and max, the frontier, and the promise for the recorded items."""
        items, constraints = self._storeroom.items, self._asked.constraints
        columns = unpacked(parts)
        item, weight = np.repeat(np.arange(len(items)), columns["count"]), columns["weight"]
        price, levels = np.array([each.price for each in items], float)[item], columns["levels"]
        options = Options(
            item, columns["fill_rate"], columns["cost"], price * levels[:, 1], price * levels[:, 2]
        )
        groups = {target.name: index for index, target in enumerate(constraints.classes)}
        group = np.array([groups.get(each.item_class or "", -1) for each in items])
        chosen, frontier = Allocation(options, weight, group, constraints, self._asked.goal).solve()
        recorded = weight * [not each.demand for each in items]
        promised = (options.fill_rate[chosen] * recorded).sum() / (recorded.sum() or 1)
        return levels[chosen, :2].T.astype(float), frontier.tolist(), float(promised)

    def _measure(self, instruction: Json) -> Json:
        items = self._items(*instruction["measure"])
        demand = self._forecast(items, instruction["model"])
        new, *earlier = map(tuple, unpacked([instruction["levels"]])["all"])
        old = items.min, items.max
        best, today = measured(items, demand, self._costs, new, old)
        parts = {"best": best, "today": today}
        for levels, start in zip(earlier, self._ends[1:], strict=True):
            parts["backtest"] = replayed(items, levels[0], levels[1], start or 0)
            parts["backtest_today"] = replayed(items, *old, start or 0)
        written = {name: packed(each) for name, each in parts.items()}
        return written | {"summary": instruction["summary"]}

    def _backtest(self, parts: Sequence[Json]) -> StoreroomBacktest | None:
        if len(self._ends) == 1:
            return None
        plan, today = (
            replay_of(unpacked(part[name] for part in parts))
            for name in ("backtest", "backtest_today")
        )
        if plan is None or plan.fill_rate is None:
            return None
        end, start = self._ends
        return StoreroomBacktest(
            start=start or 0,
            end=end or 0,
            promised=round(parts[0]["summary"]["promised"], 10),
            delivered=plan.fill_rate,
            plan=plan,
            today=today,
        )


def _compact(counts: Floats) -> np.ndarray:
    """Store whole numbers in as few bytes as they need."""
    return counts.astype(np.min_scalar_type(int(counts.max())))


def _frontier(rows: list[list[float]], plan: StoreroomLevels) -> list[StoreroomFrontierPoint]:
    if plan.fill_rate is None:
        return []
    others = [row for row in rows if abs(row[0] - plan.fill_rate) > 1e-9]
    own = [plan.fill_rate, plan.cost, plan.investment, plan.purchase or 0]
    return [
        StoreroomFrontierPoint(
            fill_rate=round(min(row[0], 1), 10),
            cost=row[1],
            investment=row[2],
            purchase=None if plan.purchase is None else row[3],
            chosen=row is own,
        )
        for row in sorted([*others, own])
    ]


def optimize_storeroom(
    storeroom: Storeroom,
    costs: StoreroomCosts | None = None,
    *,
    constraints: StoreroomConstraints | None = None,
    objective: Objective | None = None,
) -> StoreroomOptimizeResult:
    """Find the best min and max levels for a target or a budget.

    Args:
        storeroom: The items, with their records or their demand.
        costs: The prices of holding stock, of an order and of being short.
        constraints: Targets for the fill rate, and budgets.
        objective: `min_cost`, `min_investment` or `max_fill_rate`. The default follows from the
            prices and the constraints.

    Returns:
        The best levels beside today's, what more or less money buys, and a backtest.

    Raises:
        InvalidInputError: An item has no price or no lead time, or a class is not known.
    """
    question = validated(
        StoreroomOptimization,
        storeroom=storeroom,
        costs=costs or StoreroomCosts(),
        constraints=constraints or StoreroomConstraints(),
        objective=objective,
    )
    return run_plan(StoreroomOptimizationPlan(question))


def warm_up() -> None:
    """Compile the kernels that both questions need, or load them from disk."""
    issues = Issues(times=[0, 1], quantities=[1, 2])
    item = Item(name="item", price=1, lead_time=1, issues=issues)
    storeroom = Storeroom(record=RecordWindow(length=2, period=1), items=[item])
    optimize_storeroom(storeroom, constraints=StoreroomConstraints(min_fill_rate=0.9))
