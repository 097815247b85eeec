"""The cells of a parts list as numbers in the site's unit of time."""

import math
import re
from collections.abc import Mapping, Sequence

from ...errors import InvalidInputError
from ...records import SECONDS, TimeUnit
from ...validation import quoted
from ..tables import Column, Row, decimal_mark, is_blank, is_error, read_duration, read_number, tidy
from ..tables.stock import CALENDAR_PER_WORKING_DAY, price_factor
from ..tables.units import split_unit, unit_named
from ..tables.unpack import NO_VALUE
from .columns import RATES, TEXTS, TIMES

_LIST = re.compile(r"[;|\n]")
_MINUTES_OR_MONTHS = re.compile(r"[\d.,]+ ?m", re.I)


class Cells:
    """Reads the fields of rows. It keeps a note of what it had to assume."""

    def __init__(
        self, rows: Sequence[Row], columns: Mapping[str, Column], delimiter: str, unit: TimeUnit
    ) -> None:
        self.columns, self.time_unit = columns, unit
        self.without_unit: dict[str, None] = {}
        """The headers above times and rates that named no unit."""
        on_calendar = {"lead_time", "transit_time", "outside_demand"}
        on_calendar |= set() if "crew" in columns else {"repair_time"}
        self.in_working_days = [
            f for f in columns if f in on_calendar and columns[f].in_working_days
        ]
        numeric = [column.position for field, column in columns.items() if field not in TEXTS]
        self._mark = decimal_mark({row[at] for _, row in rows for at in numeric}, delimiter)
        self._fleets = {entry for row in rows for entry in self._entries(row, "fleet")}
        self._price_factor = price_factor(columns["price"]) if "price" in columns else 1
        scrap = columns.get("scrap_probability")
        bare = [read_number(row[scrap.position], self._mark) for _, row in rows] if scrap else []
        self.has_shares_under_percent = bool(
            scrap
            and scrap.in_percent
            and any(0 < n < 1 for n in bare)
            and not any(n > 1 for n in bare)
        )
        """A spreadsheet that lost its formats has 0.05 where it showed 5%."""

    def written(self, row: Row, field: str) -> str:
        """Return a cell as it stands."""
        return row[1][self.columns[field].position] if field in self.columns else ""

    def text(self, row: Row, field: str) -> str:
        """Return a cell without its padding. It is empty if the cell says nothing."""
        text = tidy(self.written(row, field))
        if not text or text[0].isdigit():
            return text
        # A lookup that found nothing is a blank, unless a blank would stand for something.
        if is_error(text) and (field in ("name", "fleet", "quantity") or not is_blank(text)):
            detail = f"The cell holds the error {text}. Correct it."
            if text == NO_VALUE:
                detail = "The formula has no stored value. Open the workbook, and save it again."
            raise self.refusal(row, field, detail)
        return "" if field != "name" and is_blank(text) else text

    def fleets(self, row: Row) -> list[str]:
        """Return a row's fleets. Commas part them only if each also has a cell to itself."""
        fleets = []
        for entry in self._entries(row, "fleet") if self.text(row, "fleet") else ():
            pieces = [piece.strip() for piece in entry.split(",")]
            fleets += pieces if self._fleets.issuperset(pieces) else [entry]
        return fleets

    def quantities(self, row: Row) -> list[float]:
        """Return a row's quantities: none, one, or one for each fleet."""
        entries = self._entries(row, "quantity") if self.text(row, "quantity") else ()
        return [self._number(row, "quantity", entry) for entry in entries]

    def value(self, row: Row, field: str) -> str | float | None:
        """Read a cell, converted if it is a time, a rate or a percentage. A blank is None."""
        if not (text := self.text(row, field)) or field in TEXTS:
            return text or None
        if field in TIMES:
            number = self._seconds(row, field, text) / SECONDS[self.time_unit]
        elif field in RATES:
            digits, unit = split_unit(text)
            period = self._length(row, field, unit) / SECONDS[self.time_unit]
            number = self._number(row, field, digits if unit else text) / period
        elif field == "price":
            number = self._number(row, field, text) * self._price_factor / self._units_priced(row)
        else:
            number = self._number(row, field, text)
        return float(f"{number:.15g}")  # Converting leaves noise in the last digit.

    def refusal(self, row: Row, field: str, detail: str) -> InvalidInputError:
        """Return a refusal that points at a cell, or at the row if the field has no column."""
        line, column = row[0], self.columns.get(field)
        place = f"Row {line}, column {quoted(column.header)}" if column else f"Row {line}"
        return InvalidInputError(
            f"{place}: {detail}",
            "rows",
            line,
            *([column.header] if column else []),
            code="bad_cell",
            values={"row": line, "header": column.header if column else None, "reason": detail},
        )

    def _entries(self, row: Row, field: str) -> list[str]:
        """Split a cell that may list several things."""
        return [entry for each in _LIST.split(self.written(row, field)) if (entry := tidy(each))]

    def _number(self, row: Row, field: str, text: str) -> float:
        is_share = field == "scrap_probability"
        digits = text.removesuffix("%") if is_share or field in RATES else text
        if math.isnan(number := read_number(digits, self._mark)):
            raise self.refusal(row, field, f"{quoted(text)} is not a number.")
        under_percent = self.columns[field].in_percent and (
            not self.has_shares_under_percent if is_share else field in RATES
        )
        return number / 100 if digits != text or under_percent else number

    def _seconds(self, row: Row, field: str, text: str) -> float:
        if not math.isnan(number := read_number(text, self._mark)):
            return number * self._length(row, field, None)
        if field not in ("repair_time", "swap_time") and _MINUTES_OR_MONTHS.fullmatch(text):
            raise self.refusal(row, field, f'{quoted(text)} is unclear. Write "min" or "months".')
        in_minutes = self.columns[field].unit == "minute"
        if math.isnan(seconds := read_duration(text, self._mark, 0, minutes_first=in_minutes)):
            raise self.refusal(row, field, f"{quoted(text)} is not a number or a length of time.")
        return seconds

    def _length(self, row: Row, field: str, own: TimeUnit | None) -> float:
        """Return the seconds that a 1 means in a cell, or that its rate is counted over."""
        if own:
            return SECONDS[own]
        column, of_row = self.columns[field], self.text(row, "unit")
        if of_row and not unit_named(of_row):
            raise self.refusal(row, "unit", f"{quoted(of_row)} is not a unit of time.")
        if not (unit := column.unit or unit_named(of_row)):
            self.without_unit[column.header] = None
        stretch = CALENDAR_PER_WORKING_DAY if field in self.in_working_days else 1
        return SECONDS[unit or self.time_unit] * column.multiple * stretch

    def _units_priced(self, row: Row) -> float:
        text = self.text(row, "price_unit")
        if (units := self._number(row, "price_unit", text) if text else 1) <= 0:
            raise self.refusal(row, "price_unit", "A price must be for more than 0 units.")
        return units
