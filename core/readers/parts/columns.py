"""Which column of a parts list holds which field, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...errors import InvalidInputError
from ...records import TimeUnit
from ...site.records import check_known
from ..tables import key
from ..tables.cells import spelled

HEADERS: Mapping[str, str] = {
    "name": "part number, part no, part nr, part id, part code, pn, item number, item no, item id, "
    "item code, sku, material number, material no, article number, stock code, stock number, "
    "part, part name, name, item, item name, component, spare part, lru, material, article, "
    "part description, description",
    "fleet": "fleet, fleets, fleet name, fitted, fitted to, fitted fleet, used on, installed on, "
    "machine type, machine, equipment type, equipment, asset type, vehicle type, system",
    "quantity": "quantity machine, qty machine, quantity vehicle, qty vehicle, quantity unit, "
    "qty unit, units machine, number machine, quantity fitted, fitted quantity, qty fitted, "
    "number fitted, quantity installed, qty installed, qpa, quantity, qty",
    "mean_life": "mtbf, mttf, mtbur, mtbr, time between failures, between failures, "
    "time to failure, failure time, life, lifetime",
    "failure_rate": "failure rate, failures, removal rate, lambda",
    "outside_demand": "outside demand, external demand, demand, demand rate, usage, consumption",
    "repair_time": "repair time, time to repair, mttr, repair, turnaround time, turnaround, tat, "
    "repair turnaround time, repair turnaround, repair tat, repair lead time",
    "repair_rate": "repair rate",
    "repair_scv": "repair scv, repair time scv, scv",
    "repair_distribution": "repair distribution, distribution",
    "crew": "crew, repair crew, repaired by, repair shop, shop, workshop, trade, craft, team",
    "spares": "spares, spares owned, current spares, stock, current stock, stock level, on hand, "
    "stock on hand, quantity on hand, qty on hand, quantity stock, qty stock, stock quantity, "
    "stock qty, on hand quantity, on hand qty",
    "price": "price, unit price, price unit, price each, purchase price, unit cost, cost unit, "
    "cost each, cost",
    "transit_time": "transit time, transit, transport time, shipping time",
    "swap_time": "swap time, swap, replacement time, exchange time, change time, fitting time",
    "scrap_probability": "scrap probability, scrap, scrap rate, scrap share, scrapped, "
    "condemnation rate, condemnation",
    "lead_time": "lead time, purchase lead time, procurement lead time, supplier lead time, "
    "delivery time",
    "min_spares": "min spares, minimum spares",
    "max_spares": "max spares, maximum spares",
    "unit": "time unit",
}
"""The headers of each field, the surest first, without units and `_FILLERS`."""

TIMES = ("mean_life", "repair_time", "transit_time", "swap_time", "lead_time")
RATES = ("failure_rate", "repair_rate", "outside_demand")

_SPELLINGS: Mapping[TimeUnit, str] = {
    "second": "sec secs",
    "minute": "min mins",
    "hour": "h hr hrs hourly",
    "day": "d daily",
    "week": "wk wks weekly",
    "month": "mo mths monthly",
    "year": "y yr yrs yearly annual annum",
}
UNIT_WORDS: Mapping[str, TimeUnit] = {
    word: unit for unit, words in _SPELLINGS.items() for word in (unit, f"{unit}s", *words.split())
}

_FILLERS = re.compile(
    r"\b(mean|average|avg|in|per|a|of|the|operating|running|calendar|percent|pct"
    r"|eur|usd|gbp|chf|cad|aud|sek|nok|dkk)\b"
)
_MULTIPLE = re.compile(r"\bper (million|thousand|1 ?000 ?000|1 ?000|100|1e6|10 6)\b")
_MULTIPLES = {"million": 1e6, "thousand": 1e3, "106": 1e6}
_RANKS = {
    key(header): (field, rank)
    for field, headers in HEADERS.items()
    for rank, header in enumerate(headers.split(","))
}


class Column(NamedTuple):
    """A column that is read."""

    position: int
    header: str
    unit: TimeUnit | None
    """The unit of time that its header names."""
    multiple: float
    """A rate counts the events in this many units of time."""


def is_header(cells: list[str]) -> bool:
    """Tell whether a row names the part and something about it."""
    found = find_columns(cells)
    return "name" in found and len(found) > 1


def says_percent(header: str) -> bool:
    """Tell whether a column's numbers are percentages."""
    return bool(re.search(r"%|percent|pct", header, re.I))


def find_columns(headers: Sequence[str], chosen: Sequence[str] = ()) -> dict[str, Column]:
    """Map each field to its column. An entry `field=header` of `chosen` overrules the header."""
    named = dict(_choice(entry, headers) for entry in chosen)
    found: dict[str, tuple[int, Column]] = {}
    for index, header in enumerate(headers):
        column, words = _column(index, header)
        field, rank = _RANKS.get(key(_FILLERS.sub("", spelled(header))), ("", 0))
        if not field and (match := _RANKS.get(key(words))) and match[0] in (*TIMES, *RATES):
            field, rank = match
        is_free = field not in named and index not in named.values()
        if field and is_free and (field not in found or rank < found[field][0]):
            found[field] = rank, column
    columns = {field: column for field, (_, column) in found.items()}
    for time, rate in ("mean_life", "failure_rate"), ("repair_time", "repair_rate"):
        if named.get(rate) is not None:
            columns.pop(time, None)
        elif time in columns or named.get(time) is not None:
            columns.pop(rate, None)  # A list often has one worked out from the other.
    for field, place in named.items():
        if place is not None:
            columns[field] = _column(place, headers[place])[0]
    return dict(sorted(columns.items(), key=lambda entry: entry[1].position))


def _column(index: int, header: str) -> tuple[Column, str]:
    """Read a header's unit. Return the words that are left too."""
    text, multiple = spelled(header), 1.0
    if match := _MULTIPLE.search(text):
        count = match[1].replace(" ", "")
        text, multiple = text.replace(match[0], ""), _MULTIPLES.get(count) or float(count)
    multiple *= 100 if says_percent(header) else 1
    words = _FILLERS.sub("", text).split()
    unit = next((word for word in reversed(words) if word in UNIT_WORDS), "")
    rest = " ".join(word for word in words if word != unit)
    return Column(index, header, UNIT_WORDS.get(unit), multiple), rest


def _choice(entry: str, headers: Sequence[str]) -> tuple[str, int | None]:
    field, equals, header = (text.strip() for text in entry.partition("="))
    if not equals:
        raise InvalidInputError(
            'Write each column as field=header, such as "price=Cost".', "columns"
        )
    check_known(field, HEADERS, "field", "columns")
    keys = [key(each) for each in headers]
    if header and key(header) not in keys:
        check_known(header, headers, "column", "columns")
    return field, keys.index(key(header)) if header else None
