"""How large a file may be, once it has arrived."""

from typing import NamedTuple

from ..errors import WorkLimitError


class Limits(NamedTuple):
    """The settings `max_upload_rows` and `max_unpacked_bytes`."""

    rows: int
    unpacked_bytes: int

    def check_rows(self, rows: int) -> None:
        """Refuse a file that has, or is already known to have, too many rows."""
        if rows > self.rows:
            raise WorkLimitError(
                f"The file has more than the limit of {self.rows:,} rows "
                "(SPAREWISE_MAX_UPLOAD_ROWS). Export a shorter period."
            )

    def too_large_unpacked(self) -> WorkLimitError:
        """Return the refusal of a workbook."""
        return WorkLimitError(
            f"The workbook unpacks to more than the limit of {self.unpacked_bytes:,} bytes "
            "(SPAREWISE_MAX_UNPACKED_BYTES). Save the work orders alone, as CSV."
        )
