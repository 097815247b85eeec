"""Rows as JSON: a list of objects, a list of lists under a header, or an object on each line."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice

from ...errors import InvalidInputError
from ...plans import checkpoint
from ...validation import quoted
from .limits import Limits
from .table import MOST_COLUMNS, Table, too_many_columns
from .unpack import text_of

JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{\]]|["\d][^\]]*\]\s*$))')
"""How JSON begins. A header such as `[Asset],[Date]` does not."""

_WRAPPER = re.compile(r'\s*\{\s*"rows"\s*:(?=\s*\[)')
_OPENING, _BETWEEN = re.compile(r"\s*(\[?)\s*"), re.compile(r"\s*(,?)\s*")
_DECODER = json.JSONDecoder(parse_int=str, parse_constant=lambda _: None, strict=False)
_SLICE = 500


def read_json(text: str, limits: Limits) -> list[Table]:
    """Read a row at a time, and keep each slice of rows packed: objects would fill the memory."""
    values, positions, slices = _values(text), dict[str, int](), list[str]()
    first = next(values, {})
    if isinstance(first, list):
        header = _cells(first, positions)
    else:
        header, values = [], chain([first], values)
    while some := [_cells(row, positions) for row in islice(values, _SLICE)]:
        checkpoint()
        if len(slices) * _SLICE + len(some) > limits.rows:
            raise limits.too_many_rows()
        slices.append(json.dumps(some))
    if header and positions:
        raise _not_rows()

    def rows() -> Iterator[tuple[int, list[str]]]:
        for index, packed in enumerate(slices):
            checkpoint()
            numbered = enumerate(json.loads(packed), start=index * _SLICE + 1 + bool(header))
            yield from (row for row in numbered if any(row[1]))

    return [Table(header or list(positions), rows)] if header or positions else []


def _values(text: str) -> Iterator[dict[str, object] | list[object]]:
    wrapper = _WRAPPER.match(text)
    opening = _OPENING.match(text, wrapper.end() if wrapper else 0)
    assert opening
    at, is_list, count = opening.end(), bool(opening[1]), 0
    try:
        while at < len(text) and text[at] != "]":
            value, at = _DECODER.raw_decode(text, at)
            if not isinstance(value, list | dict):
                raise _not_rows()
            yield value
            between = _BETWEEN.match(text, at)
            assert between
            at, count = between.end(), count + 1
    except json.JSONDecodeError as error:
        detail = f"The JSON is not valid at line {error.lineno}, column {error.colno}: {error.msg}."
        raise InvalidInputError(detail, code="damaged_file") from None
    except RecursionError:
        raise _not_rows() from None
    if not is_list and count == 1:
        raise _not_rows()
    rest = "".join(text[at : at + 200].split())
    if is_list and not rest:
        raise InvalidInputError("The JSON ends before its list does.", code="damaged_file")
    if rest != "]" * is_list + "}" * bool(wrapper):
        detail = f"The JSON has {quoted(rest[1:])} after its rows. Put options in the query."
        raise InvalidInputError(detail, code="not_a_table")


def _cells(row: dict[str, object] | list[object], positions: dict[str, int]) -> list[str]:
    """Put the values of an object at the `positions` of their keys, to which new keys are added."""
    if isinstance(row, dict):
        if not row.keys() <= positions.keys():
            for name in row:
                positions.setdefault(name, len(positions))
            if len(positions) > MOST_COLUMNS:
                raise too_many_columns()
        row = list(map(row.get, positions))
    return [value if isinstance(value, str) else text_of(value) for value in row]


def _not_rows() -> InvalidInputError:
    return InvalidInputError(
        "This JSON is not a list of rows. Send a table: a CSV file, a workbook, or rows such as "
        '[{"asset": "Pump 1", "failed_at": "2025-01-06 08:10"}, ...].',
        code="not_a_table",
    )
