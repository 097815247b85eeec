"""Designs and what is known of them, as named columns with a row for each design."""

from collections.abc import Sequence
from typing import Any, TypeAlias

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
    """Make a table fit to be stored."""
    return {name: column.tolist() for name, column in table.items()}


def from_json(stored: Json) -> Table:
    """Undo `to_json`."""
    return {name: np.array(column) for name, column in stored.items()}
