"""What given levels would have done on the record, from a full shelf at its start."""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, kernel
from ..arrays import Items
from .positions import order_size


class Replayed(NamedTuple):
    """What happened at each issue of the record, and each item's stock."""

    available: Integers
    """The units on the shelf when the issue came."""
    ordered: Integers
    """The units ordered after it."""
    arrival: Floats
    """When they arrived."""
    mean_on_hand: Floats


def replay(items: Items, low: Floats, high: Floats, start: float = 0.0) -> Replayed:
    """Follow each item through its record. The mean stock is that from `start` on."""
    record = items.record
    top = np.nan_to_num(high).astype(np.int64)
    return Replayed(
        *_follow(
            np.searchsorted(record.item, np.arange(len(top) + 1)),
            record.time,
            record.quantity,
            np.minimum(np.nan_to_num(low).astype(np.int64), top - 1),
            top,
            items.pack_size,
            items.min_order,
            items.lead_time,
            items.review_periods,
            (float(start), float(record.length), record.instant),
        )
    )


@kernel
def _follow(
    firsts: Integers,
    time: Floats,
    quantity: Integers,
    low: Integers,
    high: Integers,
    pack: Integers,
    least: Integers,
    lead_time: Floats,
    review: Floats,
    window: tuple[float, float, float],
) -> tuple[Integers, Integers, Floats, Floats]:
    start, end, instant = window
    available, ordered = np.zeros_like(quantity), np.zeros_like(quantity)
    arrival, held = np.zeros_like(time), np.zeros(len(low))
    for i in range(len(low)):
        net = position = high[i]
        now, awaited, last = start, firsts[i], firsts[i + 1]
        for k in range(firsts[i], last + 1):
            moment = time[k] if k < last else end
            while awaited < k and arrival[awaited] <= moment + instant:
                if arrival[awaited] > now:
                    held[i], now = (
                        held[i] + max(net, 0) * (arrival[awaited] - now),
                        arrival[awaited],
                    )
                net, awaited = net + ordered[awaited], awaited + 1
            if moment > now:
                held[i], now = held[i] + max(net, 0) * (moment - now), moment
            if k == last:
                break
            available[k] = max(net, 0)
            net, position = net - quantity[k], position - quantity[k]
            check = np.ceil((moment - instant) / review[i]) * review[i] if review[i] else moment
            arrival[k] = check + lead_time[i]
            is_checked = not review[i] or k + 1 == last or time[k + 1] > check + instant
            if is_checked and position <= low[i]:
                ordered[k] = order_size(high[i] - position, pack[i], least[i])
                position += ordered[k]
    return available, ordered, arrival, held / max(end - start, instant)
