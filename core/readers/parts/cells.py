"""The cells of a parts list as numbers in the site's unit of time."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from ...errors import InvalidInputError
from ...records import SECONDS, Notice, TimeUnit
from ...site.records import listed
from ...validation import quoted
from ..tables import Row, decimal_mark, read_number
from .columns import RATES, TIMES, UNIT_WORDS, Column, says_percent

_TEXTS = ("name", "fleet", "crew", "repair_distribution", "unit")
_BLANK = re.compile(r"[-\u2013\u2014]*|#?n/?a|none|null", re.I)
_WITH_UNIT = re.compile(r"(.*?\d)\s*(?:/|per\b)?\s*([a-z]+)\.?", re.I)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_LIST = re.compile(r"[;|\n]")


class Cells:
    """Reads the fields of rows. It keeps a note of what it had to assume."""

    def __init__(
        self, rows: Sequence[Row], columns: Mapping[str, Column], delimiter: str, unit: TimeUnit
    ) -> None:
        self._columns, self._time_unit = columns, unit
        self.without_unit: dict[str, None] = {}
        """The headers above times and rates that named no unit."""
        numbers = (
            _parted(entry)[0]
            for field in columns
            if field not in _TEXTS
            for row in rows
            for entry in self.entries(row, field)
        )
        self._mark = decimal_mark(numbers, delimiter)
        self._fleet_entries = {entry for row in rows for entry in self.entries(row, "fleet")}
        scrap = columns.get("scrap_probability")
        in_percent = bool(scrap and says_percent(scrap.header))
        bare = [read_number(self.text(row, "scrap_probability"), self._mark) for row in rows]
        # A spreadsheet keeps a cell that shows 5% as 0.05.
        are_shares = any(0 < n < 1 for n in bare) and not any(n > 1 for n in bare)
        self._shares_under_percent = in_percent and are_shares
        self._in_percent = in_percent and not self._shares_under_percent

    def text(self, row: Row, field: str) -> str:
        """Return a cell without its padding. It is empty if the cell says nothing."""
        text = row[1][self._columns[field].position].strip() if field in self._columns else ""
        return "" if field != "name" and _BLANK.fullmatch(text) else text

    def entries(self, row: Row, field: str) -> list[str]:
        """Split a cell that may list several things."""
        return [entry for each in _LIST.split(self.text(row, field)) if (entry := each.strip())]

    def fleets(self, row: Row) -> list[str]:
        """Return a row's fleets. Commas part them only if each also has a cell to itself."""
        fleets = []
        for entry in self.entries(row, "fleet"):
            pieces = [piece.strip() for piece in entry.split(",")]
            fleets += pieces if self._fleet_entries.issuperset(pieces) else [entry]
        return fleets

    def values(self, row: Row) -> dict[str, str | float]:
        """Return a row's fields but for the fleets and their quantities. Blanks are left out."""
        return {
            field: text if field in _TEXTS else self.number(row, field, text)
            for field in self._columns
            if field not in ("fleet", "quantity", "unit") and (text := self.text(row, field))
        }

    def number(self, row: Row, field: str, text: str) -> float:
        """Read a number, converted if it is a time, a rate or a percentage."""
        digits, unit = _parted(text)
        number = read_number(digits, self._mark)
        if field in TIMES and (clock := _CLOCK.fullmatch(text)):
            hours, minutes, seconds = map(int, clock.groups("0"))
            number, unit = hours + minutes / 60 + seconds / 3600, "hour"
        allowed = SECONDS if field in (*TIMES, *RATES) else "%" * (field == "scrap_probability")
        if math.isnan(number) or (unit and unit not in allowed):
            raise self.refusal(row, field, f"{quoted(text)} is not a number.")
        if field in TIMES:
            number *= self._length(row, field, unit)
        elif field in RATES:
            number /= self._length(row, field, unit) * self._columns[field].multiple
        elif unit or (field == "scrap_probability" and self._in_percent):
            number /= 100
        return float(f"{number:.15g}")  # Converting leaves noise in the last digit.

    def refusal(self, row: Row, field: str, detail: str) -> InvalidInputError:
        """Return a refusal that points at a cell, or at the row if the field has no column."""
        line, column = row[0], self._columns.get(field)
        if column is None:
            return InvalidInputError(f"Row {line}: {detail}", "rows", line)
        place = f"Row {line}, column {quoted(column.header)}"
        return InvalidInputError(f"{place}: {detail}", "rows", line, column.header)

    def notices(self, is_unit_given: bool) -> Iterator[Notice]:
        """Say what was assumed."""
        if self.without_unit and not is_unit_given:
            yield Notice(
                code="assumed_unit",
                message=f"These columns name no unit of time, so {self._time_unit}s were assumed: "
                f'{listed(self.without_unit)}. If that is wrong, write a header such as "Lead '
                'time (days)", or set time_unit.',
            )
        if self._shares_under_percent:
            yield Notice(
                code="assumed_shares",
                message=f"No number under {quoted(self._columns['scrap_probability'].header)} is "
                "above 1, so 0.05 was read as 5%. If it means 0.05%, write the sign in the cell.",
            )

    def _length(self, row: Row, field: str, own: str) -> float:
        """Return the length of a cell's unit of time, in the site's."""
        column, of_row = self._columns[field], self.text(row, "unit").lower()
        if of_row and of_row not in UNIT_WORDS:
            raise self.refusal(row, "unit", f"{quoted(of_row)} is not a unit of time.")
        unit = UNIT_WORDS.get(own) or column.unit or UNIT_WORDS.get(of_row)
        if unit is None:
            self.without_unit[column.header] = None
        return SECONDS[unit or self._time_unit] / SECONDS[self._time_unit]


def _parted(text: str) -> tuple[str, str]:
    """Part a number from the unit of time or the percent sign after it, if it has one."""
    if text.endswith("%"):
        return text[:-1], "%"
    match = _WITH_UNIT.fullmatch(text) if len(text) < 80 else None
    if match and (unit := UNIT_WORDS.get(match[2].lower())):
        return match[1], unit
    return text, ""
