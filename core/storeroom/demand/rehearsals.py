"""The earlier moments of a record at which a forecast can be made and then judged."""

from typing import NamedTuple

import numpy as np

from ..arrays import Record

_COUNT = 3


class Rehearsal(NamedTuple):
    """A forecast is made from the record before `start`, and judged from then until `end`."""

    start: float
    end: float


def rehearsals(record: Record) -> list[Rehearsal]:
    """Spread some over the later half of a record, or its last two years. Each lasts up to a year.

    A record of one period has none.
    """
    length, year = record.length, record.year
    first, last = max(length / 2, length - 2 * year), max(3 * length / 4, length - year)
    starts = {record.rounded(start) for start in np.linspace(first, last, _COUNT).tolist()}
    return [
        Rehearsal(start, min(record.rounded(start + max(year, record.period)), length))
        for start in sorted(starts)
        if record.instant < start < length - record.instant
    ]
