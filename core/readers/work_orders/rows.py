"""The account of a file's rows: each is used, or skipped for one reason."""

import numpy as np

from ...errors import InvalidInputError
from ...fitting import Mask
from ...kernels import Integers
from ...records import Answer, Notice

LINES_SHOWN = 5

_BY_DESIGN = {
    "repeated_header": "The row repeats the header.",
    "preventive": "The row is marked as planned work.",
    "cancelled": "The order was cancelled.",
    "not_breakdown": "The row is not marked as a breakdown.",
    "outside_window": "The outage is wholly outside the window.",
}
_FAULTS = {
    "no_asset": "The row names no asset.",
    "no_failure_time": "The row does not say when the asset failed.",
    "unreadable_date": "A date or a time cannot be read.",
    "unreadable_duration": "The duration cannot be read.",
    "unreadable_status": "The row does not say whether it is a failure.",
    "restored_before_failure": "The asset is restored before it fails.",
}


def no_failure_advice(running_time: float = 0.0) -> str:
    """Say how to describe a fleet that ran without failing, for this long if that is known."""
    mean = f"{2 * running_time:.6g}" if running_time > 0 else "2T"
    return (
        "If the machines ran for a total time T with no failure, give the fleet's failure block "
        f"mean_time {mean}{' (which is 2T)' * (running_time > 0)} and sample_size 0.5."
    )


def cited(lines: Integers) -> str:
    """Name the first few of some lines."""
    first = ", ".join(map(str, np.sort(lines)[:LINES_SHOWN]))
    more = len(lines) - LINES_SHOWN
    return f"line{'s' * (len(lines) > 1)} {first}" + (f" and {more:,} more" if more > 0 else "")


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

    def check(self, if_no_failure: str) -> None:
        """Refuse a file of which nothing is left, or of which most cells cannot be read."""
        unreadable = sum(self.count(reason) for reason in _FAULTS if "unreadable" in reason)
        if self.used.any() and unreadable <= len(self.lines) / 2:
            return
        reasons = " ".join(
            f"{each.count:,} skipped, from line {each.first_lines[0]:,}: {each.message}"
            for each in self._skipped
        )
        advice = " Write dates as 2025-12-31 13:05." if self.count("unreadable_date") else ""
        if not any(map(self.count, _FAULTS)):
            advice = f" {if_no_failure}"
        raise InvalidInputError(f"Too few rows are breakdowns that can be used. {reasons}{advice}")

    def warnings(self) -> list[Notice]:
        """Warn if rows that may be breakdowns were left out."""
        faulty = sum(map(self.count, _FAULTS))
        message = (
            f"{faulty:,} of {len(self.lines):,} rows could not be used; rows.skipped_by_reason "
            "says why. If they are breakdowns, machines fail more often than this fit says."
        )
        return [Notice(code="rows_skipped", message=message)] if faulty else []
