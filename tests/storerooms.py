"""Made-up storerooms, and slow, plain ways to work out what levels do."""

import heapq
import math
from functools import cache

import numpy as np
from scipy import stats

from sparewise.core import Item, RecordWindow, Storeroom


def order_for(position, low, high, pack=1, least=1):
    if position > low or position >= high:
        return 0
    return pack * math.ceil(max(high - position, least) / pack)


@cache
def compound(mean_issues, sizes, length=400):
    """The distribution of a Poisson number of issues, by repeated convolution."""
    one, total, power = np.zeros(length), np.zeros(length), np.eye(1, length)[0]
    for quantity, share in sizes:
        one[quantity] = share
    for chance in stats.poisson.pmf(
        range(int(mean_issues + 12 * mean_issues**0.5 + 15)), mean_issues
    ):
        total, power = total + chance * power, np.convolve(power, one)[:length]
    return total


@cache
def _at_positions(rate, sizes, lead_time, review):
    """Fill rate, unit fill rate, shortage and stock at each position up to 150."""
    nodes, weights = np.polynomial.legendre.leggauss(12 if review else 1)
    times = lead_time + review * (nodes + 1) / 2
    demand = sum(w / 2 * compound(rate * t, sizes) for t, w in zip(times, weights, strict=True))
    net = np.arange(150)[:, None] - np.arange(len(demand))
    shelf, mean_size = net.clip(0), sum(quantity * share for quantity, share in sizes)
    met = sum(share * (shelf >= quantity) for quantity, share in sizes)
    units = sum(share * shelf.clip(max=quantity) for quantity, share in sizes) / mean_size
    return np.array([each @ demand for each in (met, units, shelf - net, shelf)])


def exact_measures(rate, sizes, lead_time, low, high, pack=1, least=1, review=0):
    """Solve the Markov chain of the position after each check. `sizes` are (quantity, share)."""
    drops = list(enumerate(compound(rate * review, sizes))) if review else sizes
    count = high + pack + least
    moves, ordering = np.zeros((count, count)), np.zeros(count)
    for position in range(count):
        for drop, chance in drops:
            order = order_for(position - drop, low, high, pack, least)
            moves[position, position - drop + order] += chance
            ordering[position] += chance * (order > 0)
    lazy = (moves / moves.sum(1, keepdims=True) + np.eye(count)) / 2
    shares = np.linalg.matrix_power(lazy, 2**16)[high]
    means = _at_positions(rate, sizes, lead_time, review)[:, :count] @ shares
    names = "fill_rate", "unit_fill_rate", "mean_shortage", "mean_on_hand"
    checks = 1 / review if review else rate
    return dict(zip(names, means, strict=True)) | {"order_rate": checks * shares @ ordering}


def simulate(item, end, review=0, start=0):
    """Follow one item's record event by event. At one instant: arrivals, issues, review."""
    events = [
        (time, 1, n, q)
        for n, (time, q) in enumerate(zip(item.issues.times, item.issues.quantities, strict=True))
    ]
    events += [(review * k, 2, 0, 0) for k in range(math.ceil(end / review))] if review else []
    heapq.heapify(events)
    net = position = item.max
    now, issues, met, units_met, held, short = start, 0, 0, 0, 0.0, 0.0
    while events and events[0][0] < end:
        time, kind, _, quantity = heapq.heappop(events)
        if time > now:
            held, short = held + max(net, 0) * (time - now), short + max(-net, 0) * (time - now)
            now = time
        if kind == 0:
            net += quantity
            continue
        if kind == 1 and time >= start:
            issues, met = issues + 1, met + (net >= quantity)
            units_met += min(max(net, 0), quantity)
        net, position = net - quantity, position - quantity
        if kind == 2 or not review:
            order = order_for(position, item.min, item.max, item.pack_size, item.min_order)
            position += order
            if order:
                heapq.heappush(events, (time + item.lead_time, 0, 0, order))
    held += max(net, 0) * (end - now)
    return {
        "issues": issues,
        "issues_met": met,
        "units_met": units_met,
        "mean_on_hand": held / (end - start),
        "mean_shortage": short / (end - start),
    }


def known_item(name, rate, sizes, lead_time, price, **fields):
    shares = [{"quantity": quantity, "share": share} for quantity, share in sizes]
    demand = {"rate": rate, "sizes": shares}
    return Item(name=name, price=price, lead_time=lead_time, demand=demand, **fields)


def made_up(count, months, seed=0, *, by_month=True, yearly_rate=3.0, drift=0.0):
    """Items of very unlike rates, sizes and prices. With `drift`, their rates wander each month."""
    random, items = np.random.default_rng(seed), []
    for index in range(count):
        price, lead_time = round(random.lognormal(3, 1.6), 2) + 0.01, int(random.integers(1, 7))
        wander = np.exp(
            drift * random.normal(size=months).cumsum() - drift**2 * np.arange(months) / 2
        )
        counts = random.poisson(yearly_rate / 12 * random.lognormal(-0.5, 1) * wander)
        times = (
            np.flatnonzero(counts)
            if by_month
            else np.repeat(np.arange(months), counts) + random.random(counts.sum())
        )
        level = random.normal(1.5 - 0.3 * math.log(price), 0.8)
        quantities = np.ceil(random.lognormal(level, random.uniform(0.2, 0.9), len(times)))
        issues = {"times": np.sort(times).tolist(), "quantities": quantities.astype(int).tolist()}
        items.append(Item(name=f"P{index}", price=price, lead_time=lead_time, issues=issues))
    record = RecordWindow(length=months, period=1 if by_month else None)
    return Storeroom(time_unit="month", record=record, items=items)


def until(storeroom, end):
    """The storeroom as it was known at an earlier time."""
    fields = storeroom.model_dump()
    fields["record"]["length"] = end
    for issues in (item["issues"] for item in fields["items"]):
        count = sum(time < end for time in issues["times"])
        issues |= {name: issues[name][:count] for name in ("times", "quantities")}
    return Storeroom(**fields)


def with_levels(storeroom, plan):
    items = [
        item.model_copy(update={"min": new.min, "max": new.max})
        for item, new in zip(storeroom.items, plan.items, strict=True)
    ]
    return storeroom.model_copy(update={"items": items})


def delivered(storeroom, start):
    """The share of the issues from `start` on that the items' levels meet in full."""
    runs = [
        simulate(item, storeroom.record.length, storeroom.review_period, start)
        for item in storeroom.items
    ]
    return sum(run["issues_met"] for run in runs) / sum(run["issues"] for run in runs)
