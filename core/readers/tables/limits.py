"""How large a file may be, once it has arrived."""

from typing import NamedTuple

from ...errors import WorkLimitError


class Limits(NamedTuple):
    """The settings `max_upload_rows` and `max_unpacked_bytes`. By default they hardly bind."""

    rows: int = 1_000_000_000
    unpacked_bytes: int = 10_000_000_000

    def too_many_rows(self) -> WorkLimitError:
        """Return the refusal of a file with too many rows."""
        return WorkLimitError(
            f"The file has more than the limit of {self.rows:,} rows "
            "(SPAREWISE_MAX_UPLOAD_ROWS). Export fewer rows."
        )

    def too_large_unpacked(self) -> WorkLimitError:
        """Return the refusal of a workbook or an archive."""
        return WorkLimitError(
            f"The file unpacks to more than the limit of {self.unpacked_bytes:,} bytes "
            "(SPAREWISE_MAX_UNPACKED_BYTES). Save the one table alone, as CSV."
        )
