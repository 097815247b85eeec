"""The account of a file's rows: each is used, or skipped for one reason."""

import numpy as np

from ..errors import InvalidInputError
from ..fitting.history import Mask
from ..kernels import Integers
from ..records import Answer, Notice

LINES_SHOWN = 5

_BY_DESIGN = {
    "repeated_header": "The row repeats the header.",
    "preventive": "The row is marked as planned work.",
    "cancelled": "The order was cancelled.",
    "not_breakdown": "The row is not marked as a breakdown.",
    "outside_window": "The outage is wholly outside the window that was given.",
}
_FAULTS = {
    "no_asset": "The row names no asset.",
    "no_failure_time": "The row does not say when the asset failed.",
    "unreadable_date": "A date or a time cannot be read.",
    "restored_before_failure": "The asset is restored before it fails.",
}


class SkippedRows(Answer):
    """The rows that were left out for one reason."""

    reason: str
    """A stable name for the reason, such as `preventive`. New ones may appear."""
    message: str
    """The reason in words."""
    count: int
    """How many rows."""
    first_lines: list[int]
    """The line numbers of the first five, as an editor or a spreadsheet shows them."""


class Rows(Answer):
    """What became of the rows below the header. Empty ones are not counted."""

    read: int
    """All of them."""
    used: int
    """Those that are an outage, or a part of one."""
    skipped: int
    """Those that were left out."""
    skipped_by_reason: list[SkippedRows]
    """Why, and where."""


class Ledger:
    """Keeps track of which rows are still in use."""

    def __init__(self, lines: Integers) -> None:
        self.lines = lines
        self.used: Mask = np.ones(len(lines), bool)
        self._skipped: list[SkippedRows] = []

    def skip(self, reason: str, which: Mask, example: str = "") -> None:
        """Leave out those of `which` that are still in use."""
        lines = self.lines[which & self.used]
        self.used &= ~which
        if len(lines):
            self._skipped.append(
                SkippedRows(
                    reason=reason,
                    message=f"{(_BY_DESIGN | _FAULTS)[reason]} {example}".strip(),
                    count=len(lines),
                    first_lines=lines[:LINES_SHOWN].tolist(),
                )
            )

    def count(self, reason: str) -> int:
        """Count the rows that were left out for a reason."""
        return sum(each.count for each in self._skipped if each.reason == reason)

    def rows(self) -> Rows:
        """Close the account."""
        read, used = len(self.lines), int(self.used.sum())
        return Rows(read=read, used=used, skipped=read - used, skipped_by_reason=self._skipped)

    def check(self) -> None:
        """Refuse a file of which nothing is left, or of which most dates cannot be read."""
        unreadable = self.count("unreadable_date")
        if self.used.any() and unreadable <= len(self.lines) / 2:
            return
        reasons = " ".join(
            f"{each.count:,} skipped, from line {each.first_lines[0]:,}: {each.message}"
            for each in self._skipped
        )
        advice = " Write dates as 2025-12-31 13:05." if unreadable else ""
        raise InvalidInputError(f"Too few rows are breakdowns that can be used. {reasons}{advice}")

    def warnings(self) -> list[Notice]:
        """Warn if rows that may be breakdowns were left out."""
        faulty = sum(map(self.count, _FAULTS))
        message = (
            f"{faulty:,} of {len(self.lines):,} rows could not be used; rows.skipped_by_reason "
            "says why. If they are breakdowns, machines fail more often than this fit says."
        )
        return [Notice(code="rows_skipped", message=message)] if faulty else []
