"""Designs and what is known of them, as named columns with a row for each design."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from typing import Any, TypeAlias
from zlib import compress, decompress

import numpy as np
from numpy.typing import NDArray

from ...plans import Json

Table: TypeAlias = dict[str, NDArray[Any]]
"""The column `design` has a row of decisions for each design, in the order of a `Space`."""

Rows: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


def take(table: Table, rows: Rows | Mask | list[int]) -> Table:
    """Return some of the rows."""
    return {name: column[rows] for name, column in table.items()}


def join(tables: Sequence[Table]) -> Table:
    """Put tables with the same columns one below the other."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def to_json(table: Table) -> Json:
    """Make a table fit to be stored: exactly, and in less room than lists of numbers take."""
    return {
        name: [column.dtype.str, column.shape, b64encode(compress(column.tobytes(), 1)).decode()]
        for name, column in table.items()
    }


def from_json(stored: Json) -> Table:
    """Undo `to_json`."""
    return {
        name: np.frombuffer(decompress(b64decode(text)), kind).reshape(shape).copy()
        for name, (kind, shape, text) in stored.items()
    }
