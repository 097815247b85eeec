"""A pandas or Polars frame as a table. Neither library is imported."""

from collections.abc import Iterator
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ...plans import checkpoint
from .table import Row, Table
from .unpack import text_of

_SLICE = 4_096


@runtime_checkable
class Frame(Protocol):
    """A pandas or Polars `DataFrame`."""

    @property
    def columns(self) -> Any: ...
    @property
    def shape(self) -> tuple[int, int]: ...
    def head(self, n: int = ..., /) -> Any: ...


def read_frame(frame: Any) -> Table:
    """Number the rows as in a file, with the header on line 1."""
    is_pandas = hasattr(frame, "itertuples")
    if is_pandas and (any(frame.index.names) or frame.index.dtype.kind not in "iu"):
        frame = frame.reset_index(allow_duplicates=True)  # It holds names or dates.

    def rows() -> Iterator[Row]:
        for start in range(0, len(frame), _SLICE):
            checkpoint()
            some = frame.iloc[start : start + _SLICE] if is_pandas else frame.slice(start, _SLICE)
            columns = (each for _, each in some.items()) if is_pandas else some.get_columns()
            cells = map(list, zip(*map(_texts, columns), strict=True))
            yield from (row for row in enumerate(cells, start=start + 2) if any(row[1]))

    levels = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
    return Table([" ".join(map(text_of, name)).strip() for name in levels], rows)


def _texts(column: Any) -> list[str]:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "Mm":
        # Python's own dates are much quicker to make and to write than those of pandas.
        return list(map(text_of, column.to_numpy().astype(f"{column.dtype.kind}8[us]").tolist()))
    return list(map(text_of, column.to_list()))
