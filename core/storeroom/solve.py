"""How a storeroom does with today's levels."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..plans import Json, Step, run_plan
from ..validation import validated
from .arrays import packed, unpacked
from .notices import of_evaluation
from .records import Storeroom, StoreroomCosts, StoreroomEvaluation
from .report import levels_of, measured, replay_of, replayed, stock_histories
from .results import StoreroomResult
from .steps import SECONDS_PER_ITEM, StoreroomSteps


class StoreroomEvaluationPlan(StoreroomSteps):
    """The `Plan` of an evaluation: learn from the record, then measure the items in runs."""

    def __init__(self, question: StoreroomEvaluation) -> None:
        super().__init__(question)
        self._asked = question

    @property
    def total(self) -> int:
        """The passes over an item."""
        return len(self._storeroom.items) + (self._learning_size if self._end else 0)

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""
        return SECONDS_PER_ITEM * (self.total + self._work[-1])

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""
        if self._end and not outputs:
            return [Step({"learn": self._end}, self._learning_size)]
        if len(outputs) > bool(self._end):
            return []
        model = outputs[0]["model"] if outputs else None
        return [Step({"run": run, "model": model}, run[1] - run[0]) for run in self._runs]

    def run(self, instruction: Json) -> Json:
        """Learn, or measure and replay some items."""
        if "learn" in instruction:
            return self._learn(instruction["learn"])
        items = self._items(*instruction["run"])
        demand, levels = self._forecast(items, instruction["model"]), (items.min, items.max)
        (measures,) = measured(items, demand, self._costs, levels)
        return packed({**measures, **(replayed(items, *levels) if self._end else {})})

    def result(self, outputs: Sequence[Json]) -> StoreroomResult:
        """Assemble the answer."""
        columns = unpacked(outputs[bool(self._end) :])
        replay, extras = None, dict[str, Sequence[Any]]()
        if self._end:
            replay = replay_of(columns)
            del columns["sums"], columns["periods"]
            for name in "issues", "issues_met":
                extras[name] = [None if np.isnan(count) else int(count) for count in columns[name]]
            if self._asked.include_stock_history:
                extras["stock_history"] = stock_histories(self._items(0, len(self._work)))
        return StoreroomResult(
            **dict(levels_of(self._asked, columns, extras)),
            time_unit=self._storeroom.time_unit,
            warnings=list(of_evaluation(self._asked, columns, self._evidence(outputs))),
            replay=replay,
        )


def solve_storeroom(
    storeroom: Storeroom,
    costs: StoreroomCosts | None = None,
    *,
    include_stock_history: bool = False,
) -> StoreroomResult:
    """Find how a storeroom does with today's min and max levels.

    Args:
        storeroom: The items, with their records or their demand.
        costs: The prices of holding stock, of an order and of being short.
        include_stock_history: Also return each item's stock over its record.

    Returns:
        The measures of the whole and of each item, and their replay on the record.

    Raises:
        InvalidInputError: An item has no price or no lead time, or no item has levels.
    """
    question = validated(
        StoreroomEvaluation,
        storeroom=storeroom,
        costs=costs or StoreroomCosts(),
        include_stock_history=include_stock_history,
    )
    return run_plan(StoreroomEvaluationPlan(question))
