"""What the plans of both questions share: learning from the record, and cutting the item list."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..plans import Json
from .arrays import Items, arrays_of
from .demand.forecast import DemandModel, Forecast, forecast
from .learning import MOST_ITEMS_LEARNT_FROM, Evidence, learn
from .records import Item, StoreroomQuestion

_ITEMS_PER_STEP = 2_500
_ISSUES_PER_ITEM = 200
"""So many issues, in a record or in the lead time of a known demand, take as long as an item."""
SECONDS_PER_ITEM = 1e-4
"""For one pass over it."""


class StoreroomSteps:
    """The base of both plans."""

    def __init__(self, question: StoreroomQuestion) -> None:
        self._storeroom, self._costs = question.storeroom, question.costs

    @cached_property
    def _end(self) -> float | None:
        """The end of the record, or None if every demand is known."""
        record, items = self._storeroom.record, self._storeroom.items
        return record.length if record and not all(item.demand for item in items) else None

    @cached_property
    def _work(self) -> list[float]:
        """The work of the items up to each one, counted in ordinary items."""
        review = self._storeroom.review_period

        def issues(item: Item) -> float:
            if demand := item.demand:
                largest = max((size.quantity for size in demand.sizes or ()), default=1)
                return min(10 * (demand.rate * ((item.lead_time or 0) + review) + 5) * largest, 1e5)
            return len(item.issues.times) if item.issues else 0

        work = 1 + np.array([issues(item) for item in self._storeroom.items]) / _ISSUES_PER_ITEM
        return list(work.cumsum().tolist())

    @cached_property
    def _runs(self) -> list[tuple[int, int]]:
        """The first item of each step, and the one after its last."""
        ends = np.flatnonzero(np.diff(np.array(self._work) // _ITEMS_PER_STEP)) + 1
        edges = [0, *ends.tolist(), len(self._work)]
        return list(pairwise(edges))

    @property
    def _learning_size(self) -> int:
        """The work of learning, in passes over one item."""
        return 300 + 4 * min(len(self._storeroom.items), MOST_ITEMS_LEARNT_FROM)

    def _learn(self, end: float) -> Json:
        model, evidence = learn(self._storeroom, end)
        return {"model": model.to_json(), "evidence": list(evidence)}

    def _items(self, first: int, last: int) -> Items:
        return arrays_of(self._storeroom, self._storeroom.items[first:last])

    @staticmethod
    def _forecast(items: Items, model: Json) -> Forecast:
        return forecast(items, model and DemandModel.from_json(model))

    def _evidence(self, outputs: Sequence[Json]) -> Evidence | None:
        """What the first step, which learns from the whole record, saw."""
        return Evidence(*outputs[0]["evidence"]) if self._end else None
