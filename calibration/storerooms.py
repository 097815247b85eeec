"""Plan from the past of real storerooms, by three methods, and judge each plan by what came next.

    python -m calibration.storerooms FILE.json.gz

The file is a list of `{name, period, past, next, parts}`. A part has a `price`, a `lead_time` in
periods, and `issues` as pairs of period and quantity. An order takes one period more than that.
"""

import gzip
import json
import sys
from pathlib import Path

import numpy as np
from scipy import stats

from benchmarks.peers import run_with
from sparewise.core import Item, Storeroom, StoreroomConstraints, optimize_storeroom
from tests.storerooms import delivered, until

_CROSTON = """
import json, sys
import numpy as np
from statsforecast.models import CrostonClassic
fits = [(y, CrostonClassic().forecast(y, h=1, fitted=True)) for y in np.array(json.load(sys.stdin))]
errors = [np.sqrt(np.mean(np.nan_to_num(y - fit["fitted"])[1:] ** 2)) for y, fit in fits]
print(json.dumps([[float(fit["mean"][0]) for _, fit in fits], list(map(float, errors))]))
"""


def storeroom_of(data: dict) -> Storeroom:
    """Make the whole record, past and next, into a storeroom."""
    items = [
        Item(
            name=str(index),
            price=part["price"],
            lead_time=part["lead_time"] + 1,
            issues={
                "times": [t for t, _ in part["issues"]],
                "quantities": [q for _, q in part["issues"]],
            },
        )
        for index, part in enumerate(data["parts"])
    ]
    record = {"length": data["past"] + data["next"], "period": 1}
    return Storeroom(time_unit=data["period"], record=record, items=items)


def planned(past: Storeroom, target: float) -> list[tuple[int, int]]:
    """Plan for the least investment."""
    constraints = StoreroomConstraints(min_fill_rate=target)
    best = optimize_storeroom(past, constraints=constraints, objective="min_investment").best
    return [(item.min, item.max) for item in best.items]


def as_single_units(past: Storeroom) -> Storeroom:
    """Total each record, and take it as Poisson issues of one unit at that rate."""
    items = [
        Item(
            **item.model_dump(include={"name", "price", "lead_time"}),
            demand={"rate": sum(item.issues.quantities) / past.record.length},
        )
        for item in past.items
    ]
    return Storeroom(time_unit=past.time_unit, items=items)


def croston(past: Storeroom) -> np.ndarray:
    """Return each item's forecast for a period, and the root mean square of its past errors."""
    table = np.zeros((len(past.items), int(past.record.length)))
    for row, item in zip(table, past.items, strict=True):
        row[np.array(item.issues.times, int)] = item.issues.quantities
    return np.array(
        json.loads(run_with("statsforecast==2.1.1", _CROSTON, json.dumps(table.tolist())))
    )


def with_safety_stock(
    past: Storeroom, forecast: np.ndarray, target: float
) -> list[tuple[int, int]]:
    """Cover the forecast for a lead time, and the normal quantile of its error."""
    lead_time = np.array([item.lead_time for item in past.items])
    tops = forecast[0] * lead_time + stats.norm.ppf(target) * forecast[1] * np.sqrt(lead_time)
    return [(max(top - 1, 0), top) for top in np.ceil(tops).astype(int).tolist()]


def judged(whole: Storeroom, start: int, levels: list[tuple[int, int]]) -> str:
    """Give the share of the next issues that were met in full, and the sum of price times max."""
    items = [
        item.model_copy(update={"min": low, "max": high})
        for item, (low, high) in zip(whole.items, levels, strict=True)
    ]
    share = delivered(whole.model_copy(update={"items": items}), start)
    return f"{share:.1%} for {sum(item.price * item.max for item in items):,.0f}"


def main() -> None:
    """Print a Markdown table."""
    print(f"| Storeroom | Promised | Sparewise | Single Poisson issues | Croston |\n{'|---' * 5}|")
    for data in json.loads(gzip.decompress(Path(sys.argv[1]).read_bytes())):
        whole = storeroom_of(data)
        past = until(whole, data["past"])
        forecast = croston(past)
        for target in 0.9, 0.95:
            plans = (
                planned(past, target),
                planned(as_single_units(past), target),
                with_safety_stock(past, forecast, target),
            )
            cells = " | ".join(judged(whole, data["past"], levels) for levels in plans)
            print(f"| {data['name']} | {target:.0%} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
