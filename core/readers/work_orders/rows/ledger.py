"""The account of a file's rows: each is used, or skipped for one reason."""

from collections.abc import Iterator

import numpy as np

from ....errors import InvalidInputError
from ....fitting import Mask
from ....kernels import Integers
from ....records import Notice
from ..results import Rows, SkippedRows

LINES_SHOWN = 5

_BY_DESIGN = {
    "repeated_header": "The row repeats the header.",
    "total": "The row sums up others.",
    "preventive": "The row is marked as planned work.",
    "cancelled": "The order was cancelled.",
    "not_breakdown": "The row is not marked as a breakdown.",
    "no_downtime": "The row shows no downtime.",
    "continues_outage": "The row continues an outage of the day before, and is added to it.",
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


def cited(lines: Integers) -> str:
    """Name the first few of some lines."""
    first = ", ".join(map(str, np.sort(lines)[:LINES_SHOWN]))
    more = len(lines) - LINES_SHOWN
    return f"line{'s' * (len(lines) > 1)} {first}" + (f" and {more:,} more" if more > 0 else "")


def about(lines: Integers) -> dict[str, object]:
    """Return the `values` of a warning about some lines."""
    return {"count": len(lines), "lines": np.sort(lines)[:LINES_SHOWN].tolist()}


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

    @property
    def faulty(self) -> int:
        """How many rows were left out that may be breakdowns."""
        return sum(map(self.count, _FAULTS))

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
        if not self.faulty:
            advice = f" {if_no_failure}"
        raise InvalidInputError(f"Too few rows are breakdowns that can be used. {reasons}{advice}")

    def warnings(self) -> Iterator[Notice]:
        """Warn of the rows that were left out, and might be taken for failures."""
        read = len(self.lines)
        if faulty := self.faulty:
            message = (
                f"{faulty:,} of {read:,} rows could not be used; rows.skipped_by_reason says why. "
                "If they are breakdowns, machines fail more often than this fit says."
            )
            yield Notice(
                code="rows_skipped", message=message, values={"count": faulty, "rows": read}
            )
        used = int(self.used.sum())
        if (idle := self.count("no_downtime")) > 0.1 * used:
            message = (
                f"{idle:,} rows show no downtime, so only the other {used:,} count as failures. "
                "To count them all, give layout=failures."
            )
            values = {"count": idle, "failures": used}
            yield Notice(
                code="rows_without_downtime", message=message, path="layout", values=values
            )
        if joined := self.count("continues_outage"):
            message = (
                f"{joined:,} rows continue their asset's outage of the day before, which leaves "
                f"{used:,} failures. A row with only a date counts as a whole day. If each row is "
                "a new failure, give daily_rows=separate."
            )
            values = {"count": joined, "failures": used}
            yield Notice(code="days_joined", message=message, path="daily_rows", values=values)
