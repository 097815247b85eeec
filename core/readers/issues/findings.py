"""What was assumed or left out while reading, and the warnings that say so."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...kernels import Integers
from ...records import Notice, TimeUnit
from ...validation import listed, quoted

_MOST_NAMED = 20
_OF_ITEMS = {
    "price_missing": "These items have no price. Give each its own, or set default_price",
    "lead_time_missing": "These items have no lead time. Give each its own, or set "
    "default_lead_time",
    "default_price_used": "These items have no price, and were given default_price",
    "default_lead_time_used": "These items have no lead time, and were given default_lead_time",
    "zero_lead_time": "These items have a lead time of 0, so an order arrives at once",
    "unknown_items": "These items are in the issues but not in the item list, so were left out",
    "one_level": "These items have only one of min and max, so today each issue is taken to be "
    "replaced at that level",
}


@dataclass
class Findings:
    """Gathered as the tables are read."""

    rows: dict[int, int] = field(default_factory=dict)
    """How many each sheet has, by its `id`."""
    without_unit: str = ""
    """The header above lead times that name no unit."""
    unknown_types: list[str] = field(default_factory=list)
    receipts: int = 0
    returns: int = 0
    fractions: int = 0
    missing_periods: int = 0
    empty_periods: int = 0
    _items: dict[str, dict[str, int]] = field(default_factory=dict)
    _skipped: dict[str, list[int]] = field(default_factory=dict)

    def add(self, code: str, name: str, line: int) -> None:
        """Note something about an item, with its row."""
        self._items.setdefault(code, {})[name] = line

    def skip(self, reason: str, lines: Integers) -> None:
        """Note rows of the issues that were left out."""
        if len(lines):
            self._skipped.setdefault(reason, []).extend(lines.tolist())

    def notices(self, unit: TimeUnit, is_unit_given: bool) -> Iterator[Notice]:
        """Put the findings into words."""
        for code, lines in self._items.items():
            named = list(lines.items())[:_MOST_NAMED]
            shown = ", ".join(f"{quoted(name)} (row {line})" for name, line in named[:5])
            rest = f" and {len(lines) - 5:,} more" if len(lines) > 5 else ""
            yield Notice(
                code=code,
                message=f"{_OF_ITEMS[code]}: {shown}{rest}.",
                values={
                    "count": len(lines),
                    "items": [n for n, _ in named],
                    "rows": [r for _, r in named],
                },
            )
        for reason, rows in self._skipped.items():
            yield Notice(
                code="rows_skipped",
                message=f"Row {rows[0]} of the issues {reason}, and was left out."
                + (f" So were {len(rows) - 1:,} more like it." if len(rows) > 1 else ""),
                values={"count": len(rows), "rows": rows[:_MOST_NAMED]},
            )
        if self.without_unit and not is_unit_given:
            yield Notice(
                code="assumed_unit",
                message=f"{quoted(self.without_unit)} names no unit of time, so {unit}s were "
                'assumed. If that is wrong, write a header such as "Lead time (days)", or set '
                "time_unit.",
                path="time_unit",
                values={"columns": [self.without_unit], "unit": unit},
            )
        if len(self.unknown_types) > 1:
            yield Notice(
                code="unknown_movement_types",
                message=f"None of the movement types {listed(self.unknown_types, 10)} is known to "
                "be an issue, so every row was read as one. Name the issues in issue_types.",
                path="issue_types",
                values={"types": self.unknown_types[:_MOST_NAMED]},
            )
        yield from self._counted()

    def _counted(self) -> Iterator[Notice]:
        for code, count, sentence in (
            ("receipts_assumed", self.receipts, "Most quantities are negative, so those are the "
             "issues. The positive ones were taken for receipts, and left out"),
            ("returns_netted", self.returns, "Returns were taken off the issues before them"),
            ("quantities_rounded", self.fractions, "Fractions were rounded up to whole units"),
            ("periods_missing", self.missing_periods, "Periods with no column count as having no "
             "issues"),
            ("periods_empty", self.empty_periods, "The last periods have no issues at all, so the "
             "record ends before them"),
        ):  # fmt: skip
            if count:
                yield Notice(
                    code=code, message=f"{sentence}: {count:,} in all.", values={"count": count}
                )
