"""Which column has which role, as far as that is settled, and what is still open."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....errors import InvalidInputError
from ....records import Notice, TimeUnit
from ....validation import quoted
from ...tables import key
from ..options import FitOptions
from ..reading import ColumnNames, Layout, OpenRole, Reading, UnclearFileError
from .known_names import KNOWN_NAMES
from .sample import Column, Sample

ROLES = tuple(ColumnNames.model_fields)
STEPS = ("failed_at", "repair_started_at", "restored_at")
"""The roles that are points in time. Each has another, ending in `_time`, for its time of day."""

_MOST_LISTED = 12
_MOST_SEARCHED = 500


class Rival(NamedTuple):
    """Another way to read a table."""

    options: dict[str, str]
    """Those that choose it."""
    is_likely: bool
    """Whether the names speak for it about as well. If not, it is tried only as a way out."""


class Roles:
    """The columns of one table by role. A date may take three, and an asset two."""

    def __init__(self, sample: Sample, options: FitOptions) -> None:
        self.sample, self.options = sample, options
        self.layout: Layout | None = options.layout
        self.duration_unit: TimeUnit | None = options.duration_unit
        self.faults: list[InvalidInputError] = []
        self.units_by_dates: dict[Column, TimeUnit] = {}
        self.rivals: list[Rival] = []
        self._columns: dict[str, tuple[Column, ...]] = {}
        self._open: list[OpenRole] = []
        for role in ROLES:
            if (name := self.given(role)) is not None:
                self._columns[role] = self._named(role, name)

    def __contains__(self, role: str) -> bool:
        """Tell whether a role is settled, if only as having no column."""
        return role in self._columns

    def __getitem__(self, role: str) -> tuple[Column, ...]:
        return self._columns.get(role, ())

    def one(self, role: str) -> Column | None:
        """Return the column of a role, if it has any. Of a place and an asset, it is the last."""
        return self[role][-1] if self[role] else None

    def given(self, role: str) -> str | None:
        """Return the name that the options give a role."""
        name: str | None = getattr(self.options, f"{role}_column")
        return name and name.strip()

    def settle(self, role: str, *columns: Column | None) -> None:
        """Give a role its columns, unless it has been settled."""
        self._columns.setdefault(role, tuple(filter(None, columns)))

    def add_place(self, place: Column) -> None:
        """Make the asset's name hold only within a place."""
        self._columns["asset"] = (place, *self["asset"])

    def drop(self, *roles: str) -> None:
        """Take away the columns of roles that the layout does not have."""
        self._columns.update(dict.fromkeys(roles, ()))
        self._open = [each for each in self._open if each.role not in roles]
        options = [(f"{role}_column",) for role in roles]
        self.faults = [each for each in self.faults if each.path not in options]

    @property
    def open(self) -> set[str]:
        """The roles that have been left open."""
        return {each.role for each in self._open}

    @property
    def free(self) -> list[Column]:
        """The columns that have no role yet, and are not empty."""
        taken = {column for columns in self._columns.values() for column in columns}
        columns = self.sample.columns[:_MOST_SEARCHED]
        return [column for column in columns if column not in taken and column.counts]

    def called(self, name: str) -> list[Column]:
        """Return the columns that have a name, whatever its case and punctuation."""
        columns, wanted = self.sample.columns, key(name)
        return [
            each for each in columns if wanted and wanted in (key(each.written), key(each.name))
        ]

    def settle_by_name(self, role: str, name: str) -> None:
        """Give a role the column that has a name, if one has."""
        if role not in self and self.called(name):
            self._columns[role] = self._named(role, name)

    def leave_open(
        self, role: str, candidates: Iterable[str], advice: str = "", tied: Iterable[str] = ()
    ) -> None:
        """Note that the file does not show which column has a role, of which some may be `tied`."""
        self.rivals += [Rival({f"{role}_column": name}, is_likely=True) for name in tied]
        names, option = list(dict.fromkeys(candidates)), f"{role}_column"
        found = (
            f"It is not clear which column is {role}. It could be {listed(names, ' or ')}."
            if names
            else f"No column for {role} was found. The header seems to be {self._header}."
        )
        self._open.append(OpenRole(role=role, option=option, candidates=names))
        detail, values = f"{found} Give {option}{advice}.", {"role": role, "candidates": names}
        self.faults.append(InvalidInputError(detail, option, code="unclear_column", values=values))

    def lack_dates(self) -> None:
        """Note that no column holds dates, which makes every other fault beside the point."""
        detail = (
            "The file has no dates, so it does not show when machines failed. Its columns are "
            f"{self._header}. Export the date of each failure too. For a list of durations, give "
            "layout=lifetimes or repair_times."
        )
        self.leave_open("failed_at", [])
        self.faults[:] = [InvalidInputError(detail, "failed_at_column", code="no_dates")]

    def names(self) -> ColumnNames:
        """Return the name of each role's column."""
        return ColumnNames(**{role: joined(self[role]) or None for role in ROLES})

    def guesses(self) -> list[Notice]:
        """Warn of the columns that were neither named nor known."""
        guessed = {
            role: name
            for role, name in self.names()
            if name
            and not self.given(role)
            and key(name) not in map(key, KNOWN_NAMES.get(role, ()))
        }
        found = ", ".join(f"{role} is {quoted(name)}" for role, name in guessed.items())
        message = (
            f"Columns were chosen by their names and cells: {found}. If one is wrong, name the "
            "right one with its option, such as asset_column."
        )
        return [Notice(code="columns_guessed", message=message, values=guessed)] if guessed else []

    def refusal(self, *faults: InvalidInputError) -> UnclearFileError:
        """Refuse the file for its open roles, and for any other faults."""
        reading = Reading(
            preview=self.sample.preview,
            layout=self.layout,
            columns=self.names(),
            open_roles=self._open,
        )
        return UnclearFileError([*self.faults, *faults], reading)

    @property
    def _header(self) -> str:
        return listed(self.sample.preview.header)

    def _named(self, role: str, name: str) -> tuple[Column, ...]:
        found = self.called(name)
        if len(found) == 1 or not name:
            return tuple(found)
        # In a query, a plus sign arrives as a space.
        parts = [self.called(part) for part in re.split(r"\+" if "+" in name else r"\s+", name)]
        if role in STEPS and list(map(len, parts)) == [1, 1, 1]:
            return tuple(column for [column] in parts)
        cuts = (cut.start() for cut in re.finditer(r"[+ ]", name) if role == "asset")
        for pair in ((*self.called(name[:cut]), *self.called(name[cut:])) for cut in cuts):
            if len(set(pair)) == len(pair) == 2:
                return pair
        option, names = f"{role}_column", [each.name for each in found or self.sample.columns]
        detail = (
            f"Two columns are called {quoted(found[0].written)}. Give {option} as "
            f"{listed(names, ' or ')}."
            if found
            else f"{option} is {quoted(name)}, but the header is {self._header}. Name one of "
            "those; if their letters look wrong, give encoding."
        )
        self._open.append(OpenRole(role=role, option=option, candidates=names))
        self.faults.append(InvalidInputError(detail, option))
        return ()


def joined(columns: Sequence[Column]) -> str:
    """Name the columns that hold one value between them."""
    return " + ".join(column.name for column in columns)


def listed(names: Sequence[str], separator: str = ", ") -> str:
    """Quote the first few names."""
    more = len(names) - _MOST_LISTED
    rest = f" and {more:,} more" if more > 0 else ""
    return separator.join(map(quoted, names[:_MOST_LISTED])) + rest
