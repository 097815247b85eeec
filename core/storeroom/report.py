"""Measuring and replaying the levels of some items, and adding such parts up to a result."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kernels import Floats
from ..plans import checkpoint
from .arrays import Items, Record
from .demand.forecast import Forecast
from .levels.curves import curves_of
from .levels.grid import grid_of
from .levels.measures import Measures, measure
from .levels.replay import Replayed, replay
from .records import Item, StoreroomCosts, StoreroomQuestion
from .results import (
    ClassFillRate,
    ItemLevels,
    ReplayPeriod,
    StockPoint,
    StoreroomCostBreakdown,
    StoreroomLevels,
    StoreroomReplay,
)

Columns: TypeAlias = Mapping[str, NDArray[Any]]
"""Arrays by name. Those of several runs of items can be joined end to end."""

_MOST_PERIODS = 120
_DECIMALS = 10


def measured(
    items: Items, demand: Forecast, costs: StoreroomCosts, *levels: tuple[Floats, Floats]
) -> list[Columns]:
    """Measure each set of levels. Items whose levels are NaN get NaN."""
    grid = grid_of(items, demand, costs)
    measures = np.full((len(levels), len(Measures._fields), len(items.price)), np.nan)
    for curves in curves_of(
        items, demand, grid, np.isfinite([high for _, high in levels]).sum(0) > 0
    ):
        for index, (low, high) in enumerate(levels):
            measures[index][:, curves.index] = measure(items, demand, curves, low, high)
    shared = {
        "price": items.price,
        "issue_rate": demand.rate,
        "unit_rate": demand.rate * grid.mean_size,
        "is_rough": items.is_known & (grid.step > 1),
    }
    return [
        Measures(*own)._asdict()
        | shared
        | {
            "min": low,
            "max": high,
            "to_buy": np.where(np.isnan(items.on_hand), np.nan, items.to_buy(low, high)),
            "excess": np.maximum(items.on_hand + items.on_order - high, 0),
        }
        for own, (low, high) in zip(measures, levels, strict=True)
    ]


def levels_of(
    question: StoreroomQuestion, columns: Columns, extras: Mapping[str, Sequence[Any]] = {}
) -> StoreroomLevels:
    """Add up what `measured` gave. `extras` are further fields, with a value for every item."""
    costs, year = question.costs, question.storeroom.year
    kept = np.flatnonzero(~np.isnan(columns["max"])).tolist()
    items = [question.storeroom.items[index] for index in kept]
    own = {name: values[kept] for name, values in columns.items()}
    price, investment = own["price"], own["price"] * own["max"]
    parts = {
        "holding": costs.holding_rate / year * price * own["mean_on_hand"],
        "order": costs.order * own["order_rate"],
        "backorder": costs.backorder * own["mean_shortage"],
    }
    own["cost"] = np.sum(list(parts.values()), 0)
    fields = _item_fields(items, own) | {
        name: [values[index] for index in kept] for name, values in extras.items()
    }
    return StoreroomLevels(
        fill_rate=_mean(own["fill_rate"], own["issue_rate"]),
        unit_fill_rate=_mean(own["unit_fill_rate"], own["unit_rate"]),
        mean_shortage=own["mean_shortage"].sum(),
        mean_on_hand=own["mean_on_hand"].sum(),
        stock_value=(price * own["mean_on_hand"]).sum(),
        investment=investment.sum(),
        purchase=_total(price * own["to_buy"]),
        excess_value=_total(price * own["excess"]),
        cost=own["cost"].sum(),
        cost_breakdown=StoreroomCostBreakdown(**{name: each.sum() for name, each in parts.items()}),
        classes=_classes(items, own),
        items=[
            _item(dict(zip(fields, row, strict=True))) for row in zip(*fields.values(), strict=True)
        ],
    )


def _item_fields(items: Sequence[Item], own: Columns) -> dict[str, list[Any]]:
    given = ("name", "description", "item_class", "price")
    figures = ("issue_rate", "mean_shortage", "mean_on_hand", "order_rate", "cost")
    return {
        **{name: [getattr(item, name) for item in items] for name in given},
        **{name: _rounded(own[name]).tolist() for name in figures},
        **{name: own[name].round(_DECIMALS).tolist() for name in ("fill_rate", "unit_fill_rate")},
        **{
            name: np.where(
                np.isnan(own[name]), None, np.nan_to_num(own[name]).astype(np.int64)
            ).tolist()  # type: ignore[call-overload]
            for name in ("min", "max", "to_buy", "excess")
        },
    }


def _rounded(values: Floats) -> Floats:
    """Drop the last digits, which hold only the noise of the FFT."""
    scale = 10 ** np.clip(_DECIMALS - np.floor(np.log10(values + 1e-300)), 0, 22)
    return np.asarray(np.round(values * scale) / scale)


def _item(fields: dict[str, Any]) -> ItemLevels:
    checkpoint()
    return ItemLevels(**fields)


def _classes(items: Sequence[Item], own: Columns) -> list[ClassFillRate]:
    members: dict[str, list[int]] = {}
    for index, item in enumerate(items):
        if item.item_class:
            members.setdefault(item.item_class, []).append(index)
    return [
        ClassFillRate(
            name=name,
            fill_rate=_mean(own["fill_rate"][index], own["issue_rate"][index]),
            investment=(own["price"][index] * own["max"][index]).sum(),
        )
        for name, index in members.items()
    ]


def _mean(shares: Floats, weights: Floats) -> float | None:
    return round(float(np.average(shares, weights=weights)), _DECIMALS) if weights.any() else None


def _total(values: Floats) -> float | None:
    return None if np.isnan(values).all() else float(np.nansum(values))


def replayed(items: Items, low: Floats, high: Floats, start: float = 0.0) -> Columns:
    """Replay the levels of the items with a record, and count from `start` on.

    A backtest leaves out the items that came into use after its start.
    """
    record, outcome = items.record, replay(items, low, high, start)
    is_counted = ~np.isnan(high) & ~items.is_known & (record.was_in_use(start) | (start == 0))
    counts = record.between(start, record.length) & is_counted[record.item]
    met = counts & (outcome.available >= record.quantity)
    starts = _period_starts(record, start)
    period = np.searchsorted(starts, record.time + record.instant).clip(1) - 1
    sums = [
        record.quantity[counts].sum(),
        np.minimum(outcome.available, record.quantity)[counts].sum(),
        (items.price * high)[is_counted].sum(),
        (items.price * outcome.mean_on_hand)[is_counted].sum(),
    ]
    return {
        "issues": np.where(is_counted, record.totals(counts), np.nan),
        "issues_met": np.where(is_counted, record.totals(met), np.nan),
        "sums": np.array([sums], float),
        "periods": np.array(
            [[starts, *(np.bincount(period, each, len(starts)) for each in (counts, met))]]
        ),
    }


def _period_starts(record: Record, start: float) -> Floats:
    """Use the record's own periods, or else months, or weeks for less than half a year."""
    time = record.length - start
    length = record.period or record.year / (12 if time >= record.year / 2 else 365 / 7)
    length *= np.ceil(time / length / _MOST_PERIODS)
    return np.asarray(start + length * np.arange(max(round(time / length), 1)), float)


def replay_of(columns: Columns) -> StoreroomReplay | None:
    """Add up what `replayed` gave. There is no replay of no items."""
    if np.isnan(columns["issues"]).all():
        return None
    units, units_met, investment, stock_value = columns["sums"].sum(0)
    starts, (issues, met) = columns["periods"][0, 0], columns["periods"][:, 1:].sum(0)
    return StoreroomReplay(
        issues=issues.sum(),
        fill_rate=met.sum() / issues.sum() if units else None,
        unit_fill_rate=units_met / units if units else None,
        investment=investment,
        stock_value=stock_value,
        periods=[
            ReplayPeriod(start=start, issues=count, issues_met=filled)
            for start, count, filled in zip(starts, issues, met, strict=True)
        ],
    )


def stock_histories(items: Items) -> list[list[StockPoint] | None]:
    """Return every change in each item's stock over its record, under today's levels."""
    outcome = replay(items, items.min, items.max)
    return [
        None
        if np.isnan(top) or items.is_known[index]
        else _history(items.record, outcome, index, int(top))
        for index, top in enumerate(items.max)
    ]


def _history(record: Record, outcome: Replayed, item: int, top: int) -> list[StockPoint]:
    own = record.item == item
    arrives = own & (outcome.ordered > 0) & (outcome.arrival < record.length)
    times = np.concatenate([[0], outcome.arrival[arrives], record.time[own]])
    changes = np.concatenate([[top], outcome.ordered[arrives], -record.quantity[own]])
    # An arrival goes before an issue of its instant, unless that issue caused it.
    caused = outcome.arrival[arrives] <= record.time[arrives] + record.instant
    nudge = np.concatenate([[-2], np.where(caused, 1, -1), np.zeros(own.sum())])
    order = np.argsort(times + nudge * record.instant, kind="stable")
    pairs = zip(times[order].tolist(), changes[order].cumsum().tolist(), strict=True)
    return [StockPoint(time=time, on_hand=stock) for time, stock in pairs]
