"""A storeroom's best levels: at 50,000 items from a file, and beside stockpyl for known demand."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, as_long_as, duration, peak_megabytes, timed, versus
from benchmarks.peers import run_with
from sparewise.core import (
    Item,
    Storeroom,
    StoreroomConstraints,
    StoreroomCosts,
    optimize_storeroom,
    read_storeroom,
)
from tests.storerooms import made_up

ITEMS, MONTHS, ISSUES_A_YEAR = 50_000, 60, 3.5
SECONDS, MEGABYTES = 20, 1_000
TARGET = StoreroomConstraints(min_fill_rate=0.95)
KNOWN_ITEMS, COMPARED = 2_000, 40

_STOCKPYL = """
import json, sys, time
from stockpyl.rq import r_q_poisson_exact
start = time.process_time()
plans = [r_q_poisson_exact(*each) for each in json.load(sys.stdin)]
print(json.dumps([time.process_time() - start, [float(cost) for _, _, cost in plans]]))
"""


def run() -> Iterator[Row]:
    """Plan from both kinds of record, weigh that in another process, then race stockpyl."""
    for kind, by_month in ("monthly totals", True), ("dated issues", False):
        storeroom = made_up(ITEMS, MONTHS, by_month=by_month, yearly_rate=ISSUES_A_YEAR)
        yield from _at_two_sizes(kind, storeroom)
    yield from _from_files(storeroom)
    yield _beside_stockpyl()


def _at_two_sizes(kind: str, storeroom: Storeroom) -> Iterator[Row]:
    tenth = storeroom.model_copy(update={"items": storeroom.items[: ITEMS // 10]})
    small, large = (
        timed(lambda each=each: optimize_storeroom(each, constraints=TARGET), budget=0)
        for each in (tenth, storeroom)
    )
    assert abs(large.answer.backtest.delivered - 0.95) < 0.01
    work, seconds = f"{ITEMS:,} items, five years of {kind}, with the backtest", large.seconds
    yield Row(work, duration(seconds), target=f"{SECONDS} s", met=seconds < SECONDS)
    yield as_long_as(work, seconds, "A tenth of the items", small.seconds, most=12)


def _from_files(storeroom: Storeroom) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder, name)) for name in ("items.csv", "issues.csv")]
        for path, lines in zip(paths, _files(storeroom), strict=True):
            Path(path).write_text("\n".join(lines))
        read = timed(lambda: read_storeroom(*paths), budget=0)
        peak = peak_megabytes(
            "from sparewise.core import *\n"
            f"optimize_storeroom(read_storeroom(*{paths}).storeroom, constraints={TARGET!r})"
        )
    yield Row(f"Reading those {read.answer.issues:,} issues from CSV", duration(read.seconds))
    work, target = "Memory to read and plan them", f"{MEGABYTES:,} MB"
    yield Row(work, f"{peak:,.0f} MB", target=target, met=peak < MEGABYTES)


def _files(storeroom: Storeroom) -> tuple[list[str], list[str]]:
    items, issues = ["Item,Price,Lead time (months)"], ["Item,Date,Quantity"]
    for item in storeroom.items:
        items.append(f"{item.name},{item.price:.2f},{item.lead_time}")
        days = np.datetime64("2020-01-01") + (np.array(item.issues.times) * 365 / 12).astype(int)
        pairs = zip(days.astype(str), item.issues.quantities, strict=True)
        issues += [f"{item.name},{day},{quantity}" for day, quantity in pairs]
    return items, issues


def _beside_stockpyl() -> Row:
    """Backorders are dear enough that stockpyl's reorder point, like a min, is never negative."""
    random, costs = np.random.default_rng(0), StoreroomCosts(order=50, backorder=2_000)
    rows = random.uniform([20, 4, 0.1], [400, 40, 0.5], (KNOWN_ITEMS, 3)).tolist()
    items = [
        Item(name=str(index), price=price, lead_time=lead_time, demand={"rate": rate})
        for index, (price, rate, lead_time) in enumerate(rows)
    ]
    ours = timed(lambda: optimize_storeroom(Storeroom(time_unit="year", items=items), costs))
    asked = [
        (costs.holding_rate * price, costs.backorder, costs.order, rate, lead_time)
        for price, rate, lead_time in rows[:COMPARED]
    ]
    seconds, theirs = json.loads(run_with("stockpyl==1.0.2", _STOCKPYL, json.dumps(asked)))
    assert np.allclose([item.cost for item in ours.answer.best.items[:COMPARED]], theirs, rtol=1e-6)
    work = f"The cheapest levels for a known demand, for one of {KNOWN_ITEMS:,} items"
    peer = "stockpyl's exact (r, Q)"
    return versus(work, ours.seconds / KNOWN_ITEMS, peer, seconds / COMPARED, target=100)
