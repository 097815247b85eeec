"""A pandas or Polars frame as a table. Neither library is imported."""

from collections.abc import Iterator
from typing import Any, Protocol, runtime_checkable

from ...plans import checkpoint
from .table import Row, Table
from .unpack import text_of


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
        values = frame.itertuples(index=False, name=None) if is_pandas else frame.iter_rows()
        for line, row in enumerate(values, start=2):
            if line % 256 == 0:
                checkpoint()
            if any(cells := list(map(text_of, row))):
                yield line, cells

    levels = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
    return Table([" ".join(map(text_of, name)).strip() for name in levels], rows)
