"""Some of a storeroom's items as arrays, and arrays as the JSON that passes between steps."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kernels import Floats, Integers
from ..plans import Json
from .records import TIME_TOLERANCE, Issues, IssueSize, Item, Storeroom

Index: TypeAlias = Integers | slice
ALL = slice(None)

_NEVER_ISSUED = Issues(times=[], quantities=[])
_ONE_UNIT = [IssueSize(quantity=1, share=1)]


class Record(NamedTuple):
    """The issues of several items, in order of item and then of time."""

    item: Integers
    time: Floats
    quantity: Integers
    since: Floats
    """When each item came into use."""
    length: float
    period: float
    """0 if each issue is recorded by itself."""
    year: float

    @property
    def instant(self) -> float:
        """Times this close are the same."""
        return TIME_TOLERANCE * (self.period or self.year / 365)

    def between(self, start: float, end: float) -> NDArray[np.bool_]:
        """Mark the issues from `start` to just before `end`."""
        return (self.time > start - self.instant) & (self.time < end - self.instant)

    def was_in_use(self, time: float) -> NDArray[np.bool_]:
        """Mark the items that had come into use before a time."""
        return self.since < time - self.instant

    def until(self, end: float) -> "Record":
        """Return the record as it stood at an earlier time."""
        kept = self.between(0, end)
        return self._replace(
            item=self.item[kept], time=self.time[kept], quantity=self.quantity[kept], length=end
        )

    def rounded(self, time: float) -> float:
        """Round a time to whole periods, if there are periods."""
        return round(time / self.period) * self.period if self.period else time

    def first_times(self) -> Floats:
        """Return when each item was first issued, or the end of the record."""
        first = np.full(len(self.since), self.length)
        np.minimum.at(first, self.item, self.time)
        return first

    def latest_times(self) -> Floats:
        """Return when each item was last issued, or 0."""
        latest = np.zeros(len(self.since))
        np.maximum.at(latest, self.item, self.time)
        return latest

    def totals(self, values: NDArray[Any]) -> Floats:
        """Add up a value of each issue, by item."""
        return np.bincount(self.item, values, len(self.since)).astype(float)


class Sizes(NamedTuple):
    """The sizes that several items' issues may have, in any order. An item's shares add up to 1."""

    item: Integers
    quantity: Floats
    share: Floats


class Items(NamedTuple):
    """What the solvers need to know of each item. What is not given is NaN."""

    price: Floats
    lead_time: Floats
    pack_size: Integers
    min_order: Integers
    min: Floats
    max: Floats
    on_hand: Floats
    on_order: Floats
    min_fill_rate: Floats
    known_rate: Floats
    known_sizes: Sizes
    record: Record
    review_period: float

    @property
    def is_known(self) -> NDArray[np.bool_]:
        """Whether each item has a known demand, not a record."""
        return ~np.isnan(self.known_rate)

    @property
    def review_periods(self) -> Floats:
        """Each item's review period. A record by periods has it in whole periods, at least one."""
        record = self.record
        in_record = max(record.rounded(self.review_period), record.period)
        return np.where(self.is_known, self.review_period, in_record)

    def until(self, end: float) -> "Items":
        """Return the items with their record as it stood at an earlier time."""
        return self._replace(record=self.record.until(end))

    def to_buy(self, low: NDArray[Any], high: NDArray[Any], item: Index = ALL) -> Floats:
        """Return the order that some levels would place now. An unknown shelf counts as empty."""
        position = (np.nan_to_num(self.on_hand) + self.on_order)[item]
        pack = self.pack_size[item]
        units = np.ceil(np.maximum(high - position, self.min_order[item]) / pack) * pack
        return np.where((position <= low) & (position < high), units, 0.0)


def arrays_of(storeroom: Storeroom, items: Sequence[Item]) -> Items:
    """Turn some of a storeroom's items into arrays."""

    def column(field: str) -> Floats:
        return np.array(list(map(attrgetter(field), items)), float)

    return Items(
        price=column("price"),
        lead_time=column("lead_time"),
        pack_size=column("pack_size").astype(np.int64),
        min_order=column("min_order").astype(np.int64),
        min=column("min"),
        max=column("max"),
        on_hand=column("on_hand"),
        on_order=column("on_order"),
        min_fill_rate=column("min_fill_rate"),
        known_rate=np.array([item.demand.rate if item.demand else None for item in items], float),
        known_sizes=_known_sizes(items),
        record=_record(storeroom, [item.issues or _NEVER_ISSUED for item in items]),
        review_period=storeroom.review_period,
    )


def _known_sizes(items: Sequence[Item]) -> Sizes:
    rows = [
        (index, size.quantity, size.share)
        for index, item in enumerate(items)
        if item.demand
        for size in item.demand.sizes or _ONE_UNIT
        if size.share
    ]
    index, quantity, share = np.array(rows, float).reshape(-1, 3).T
    item = index.astype(np.int64)
    return Sizes(item, quantity, share / np.bincount(item, share)[item])


def _record(storeroom: Storeroom, records: Sequence[Issues]) -> Record:
    item = np.repeat(np.arange(len(records)), [len(each.times) for each in records])
    time = np.fromiter(chain.from_iterable(each.times for each in records), float)
    quantity = np.fromiter(chain.from_iterable(each.quantities for each in records), np.int64)
    order = np.lexsort((time, item))
    since = np.array([each.since for each in records], float)
    window = storeroom.record
    length, period = (window.length, window.period or 0.0) if window else (0.0, 0.0)
    return Record(item, time[order], quantity[order], since, length, period, storeroom.year)


def packed(arrays: Mapping[str, NDArray[Any]]) -> Json:
    """Write arrays as JSON, exactly and briefly."""
    return {
        name: [each.dtype.str, each.shape, base64.b64encode(each.tobytes()).decode()]
        for name, each in arrays.items()
    }


def unpacked(parts: Iterable[Json]) -> dict[str, NDArray[Any]]:
    """Read what `packed` wrote, and join the parts' arrays of each name."""
    pieces: dict[str, list[NDArray[Any]]] = {}
    for part in parts:
        for name, (kind, shape, text) in part.items():
            array = np.frombuffer(base64.b64decode(text), kind).reshape(shape)
            pieces.setdefault(name, []).append(array)
    return {name: np.concatenate(arrays) for name, arrays in pieces.items()}
