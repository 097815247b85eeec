"""Finding the header, and which of its columns say what."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..errors import InvalidInputError
from ..validation import quoted
from .options import FitOptions

HEADER_WITHIN = 100
"""The rows, from the top, in which a header is sought."""

Row: TypeAlias = tuple[int, list[str]]
"""A line number, and the cells that begin on that line."""

# In order of preference. After a plus sign comes the column for the time of day.
_NAMES = {
    "asset": [
        "asset",
        "EQUNR",
        "Equipment",
        "assetnum",
        "equipment_id",
        "intAssetID",
        "Asset Name",
    ],
    "failed_at": [
        "failed_at",
        "AUSVN+AUZTV",
        "MalfunctionStartDate+MalfunctionStartTime",
        "faildate",
        "dtmOfflineFrom",
        "reportdate",
        "request_date",
    ],
    "repair_started_at": ["repair_started_at", "actstart"],
    "restored_at": [
        "restored_at",
        "AUSBS+AUZTB",
        "MalfunctionEndDate+MalfunctionEndTime",
        "actfinish",
        "dtmOffLineTo",
        "close_date",
        "Completed On",
    ],
}
_REQUIRED = ("asset", "failed_at", "restored_at")
_MOST_LISTED = 12


class Source(NamedTuple):
    """The column that holds a value, and for a date perhaps another that holds its time of day."""

    column: int
    time_column: int | None = None


class Columns(NamedTuple):
    """Where each thing is in a row."""

    header: list[str]
    asset: int
    failed_at: Source
    reported_at: Source | None
    """Stands in where `failed_at` is empty, as Maximo's `faildate` often is."""
    repair_started_at: Source | None
    restored_at: Source

    def find(self, name: str) -> int | None:
        """Return the position of any other column."""
        keys = [key(cell) for cell in self.header]
        return keys.index(key(name)) if key(name) in keys else None


class Table(NamedTuple):
    """A header, and the rows below it."""

    columns: Columns
    rows: Iterator[Row]
    other_sheets: Sequence[str] = ()
    """Those that hold work orders too, but are not read."""


def key(name: str) -> str:
    """Spell a name without its case, padding and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name[:200]).casefold()))


class HeaderFinder:
    """Tells a header from titles and notes, by the names that are known or were given."""

    def __init__(self, options: FitOptions) -> None:
        self._options = options
        self._names = {
            role: [key(given)] if (given := self._given(role)) else [_date_key(n) for n in names]
            for role, names in _NAMES.items()
        }

    def is_header(self, cells: list[str]) -> bool:
        """Tell whether a row has all the required columns."""
        return not self._missing(cells)

    def columns(self, header: list[str]) -> Columns:
        """Find the columns of a row that `is_header`."""
        keys = [key(cell) for cell in header]
        asset, failed, started, restored = (self._source(role, header, keys) for role in _NAMES)
        assert asset
        assert failed
        assert restored
        falls_back = keys[failed.column] == "faildate" and "reportdate" in keys
        reported = Source(keys.index("reportdate")) if falls_back else None
        return Columns(header, asset.column, failed, reported, started, restored)

    def refusal(self, rows: Iterable[list[str]]) -> InvalidInputError:
        """Say what is missing from the row that is most like a header."""
        best = min(
            (cells for cells in rows if any(map(key, cells))),
            key=lambda cells: (len(self._missing(cells)), -sum(map(bool, cells))),
            default=None,
        )
        if best is None:
            return InvalidInputError(
                "The file is empty. Send a work-order export as the body: "
                "curl --data-binary @orders.csv"
            )
        role = self._missing(best)[0]
        if self._given(role):
            return self._not_found(role, best)
        known = ", ".join(name.partition("+")[0] for name in _NAMES[role])
        return InvalidInputError(
            f"No column for {role} was found. The header seems to be {_listed(best)}. Give "
            f"{role}_column, or call the column one of {known}.",
            *("query", f"{role}_column"),
        )

    def _given(self, role: str) -> str | None:
        name: str | None = getattr(self._options, f"{role}_column", None)
        return name

    def _missing(self, cells: list[str]) -> list[str]:
        keys = {key(cell) for cell in cells if cell}
        return [role for role in _REQUIRED if keys.isdisjoint(self._names[role])]

    def _source(self, role: str, header: list[str], keys: list[str]) -> Source | None:
        name = next((name for name in self._names[role] if name in keys), None)
        if name is None:
            if self._given(role):
                raise self._not_found(role, header)
            return None
        if keys.count(name) > 1:
            raise InvalidInputError(
                f"Two columns are called {quoted(header[keys.index(name)])}. Rename or remove "
                f"the one that is not {role}."
            )
        pairs = {_date_key(pair): pair.partition("+")[2] for pair in _NAMES[role]}
        given = self._given(f"{role}_time")
        time_name = key(given or pairs.get(name, ""))
        if time_name and time_name in keys:
            return Source(keys.index(name), keys.index(time_name))
        if given:
            raise self._not_found(f"{role}_time", header)
        return Source(keys.index(name))

    def _not_found(self, role: str, header: list[str]) -> InvalidInputError:
        return not_found(role, self._given(role), header)


def not_found(role: str, name: str | None, header: list[str]) -> InvalidInputError:
    """Say that an option names a column which the file lacks."""
    return InvalidInputError(
        f"{role}_column is {quoted(name)}, but the header is {_listed(header)}. "
        "Name one of those; if their letters look wrong, give encoding.",
        *("query", f"{role}_column"),
    )


def _date_key(pair: str) -> str:
    return key(pair.partition("+")[0])


def _listed(cells: list[str]) -> str:
    names = [quoted(cell.strip()) for cell in cells if cell.strip()]
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")
