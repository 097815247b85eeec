"""Simulated work orders, from an event simulation that shares nothing with the fit.

`python -m tests.work_orders > examples/work-orders.csv` writes the example file.
"""

import heapq
import io
import math
import random
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import openpyxl

START = datetime(2025, 1, 1)
HEADER = ("asset", "failed_at", "repair_started_at", "restored_at")


@dataclass
class Order:
    """Times are hours since `START`, or None for what has not happened by the end."""

    asset: int
    failed: float
    started: float | None = None
    restored: float | None = None


class Time(NamedTuple):
    mean: float
    scv: float
    draw: Callable[[random.Random], float]


def exponential(mean):
    return Time(mean, 1, lambda rng: rng.expovariate(1 / mean))


def gamma(mean, scv):
    return Time(mean, scv, lambda rng: rng.gammavariate(1 / scv, mean * scv))


def lognormal(mean, scv):
    sigma = math.sqrt(math.log1p(scv))
    return Time(mean, scv, lambda rng: rng.lognormvariate(math.log(mean) - sigma**2 / 2, sigma))


def weibull(mean, shape):
    first, second = math.gamma(1 + 1 / shape), math.gamma(1 + 2 / shape)
    return Time(mean, second / first**2 - 1, lambda rng: rng.weibullvariate(mean / first, shape))


def simulate(
    life,
    repair,
    *,
    machines=40,
    spares=0,
    crew=40,
    hours=8_760,
    run_in=0,
    seed=0,
    newest_first=False,
):
    """Run a fleet that is new `run_in` hours before time 0, and log what an export would hold."""
    rng = random.Random(seed)
    events = [(life.draw(rng) - run_in, asset) for asset in range(machines)]
    heapq.heapify(events)
    shelf, queue = deque(range(machines, machines + spares)), deque()
    orders, in_shop, vacancies = [], {}, 0
    while events[0][0] < hours:
        now, asset = heapq.heappop(events)
        if asset in in_shop:
            in_shop.pop(asset).restored = now
            shelf.append(asset)
            crew += 1
        else:
            orders.append(in_shop.setdefault(asset, Order(asset, now)))
            queue.append(asset)
            vacancies += 1
        if vacancies and shelf:
            spare = shelf.pop() if newest_first else shelf.popleft()
            heapq.heappush(events, (now + life.draw(rng), spare))
            vacancies -= 1
        if crew and queue:
            in_shop[queue[0]].started = now
            heapq.heappush(events, (now + repair.draw(rng), queue.popleft()))
            crew -= 1
    return [order for order in orders if order.restored is None or order.restored > 0]


def rows_of(orders, pattern="%Y-%m-%d %H:%M:%S", start=START):
    """Write orders as cells."""

    def cell(hours):
        return "" if hours is None else (start + timedelta(hours=hours)).strftime(pattern)

    return [
        [f"Bus {order.asset + 1:02}", *map(cell, (order.failed, order.started, order.restored))]
        for order in orders
    ]


def csv_of(rows, header=HEADER, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in [header, *rows])


def workbook_of(**sheets):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(file)
    return file.getvalue()


def warnings(result):
    """Return a fit's warnings by their codes."""
    return {warning.code: warning for warning in result.warnings}


def bus_depot():
    """40 buses through 2025: exponential lives of 720 hours, lognormal repairs of 8, two bays."""
    orders = simulate(exponential(720), lognormal(8, 0.6), crew=2, seed=1)
    return rows_of(orders, "%Y-%m-%d %H:%M")


def example_file():
    return "Simulated breakdowns of a depot of 40 buses in 2025\n" + csv_of(bus_depot())


if __name__ == "__main__":
    print(example_file(), end="")
