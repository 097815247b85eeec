"""Telling breakdowns from other work, by columns of work types and by breakdown flags."""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...fitting import Mask
from ...plans import checkpoint
from ...records import Notice
from ...validation import quoted
from ..tables import key
from ..tables import words as w
from ..tables.cells import spelled
from . import known_names
from .cells import Cells, Labels
from .roles import Roles
from .rows import Ledger
from .sample import Column
from .values import Work, are_flags, flag_of, is_maintenance, work_of

_MOST_LISTED = 8
_MOST_TYPES = 60
_MOST_COLUMNS = 12
_BOTH_KINDS = {Work.PLANNED, Work.BREAKDOWN}
_SUSPECT = 0.1
"""The share of rows that must speak of planned work in a column that is not read."""
_FLAG_WORDS = {"is", "flag", "indicator", "y", "n", "yes", "no", "maintenance", "work", "job"}


class Holds(Enum):
    """What a column holds."""

    TYPES = auto()
    LABELS = auto()
    """Of which some are plainly planned work, though the name does not say so."""
    BREAKDOWN_FLAGS = auto()
    PLANNED_FLAGS = auto()


class TypeColumn(NamedTuple):
    """A column that tells breakdowns from other work."""

    column: Column
    holds: Holds


def find_type_columns(roles: Roles) -> list[TypeColumn]:
    """Find the columns that decide, and settle the role `work_type` as the first of them."""
    if "work_type" in roles:
        return [TypeColumn(each, _flags_in(each) or Holds.TYPES) for each in roles["work_type"]]

    def called(*names: str) -> list[Column]:
        columns = (column for name in names for column in roles.called(name)[:1])
        return [column for column in columns if column not in roles["failed_at"]]

    # A bare "Type" may be that of the asset, so any better name goes first.
    found = [TypeColumn(each, Holds.TYPES) for each in called(*known_names.TYPES) or called("Type")]
    found += [TypeColumn(each, Holds.BREAKDOWN_FLAGS) for each in called(*known_names.FLAGS)]
    if not (found and roles.options.breakdown_values):
        others = (each for each in roles.free if all(each is not own for own, _ in found))
        found += [TypeColumn(each, holds) for each in others if (holds := _holds(each))]
    if roles.options.breakdown_values and len(found) != 1:
        if roles.layout == "states" and (state := roles.one("state")):
            return [TypeColumn(state, Holds.TYPES)]
        labels = [each.column for each in found] or [each for each in roles.free if each.repeats]
        roles.leave_open("work_type", [each.name for each in labels], ", for breakdown_values")
        return []
    roles.settle("work_type", *(each.column for each in found[:1]))
    return found[:_MOST_COLUMNS]


def suspected_planned_work(roles: Roles, ledger: Ledger) -> list[Notice]:
    """Warn if nothing was left out as planned work, though a column such as a note speaks of it."""
    if (
        ledger.count("preventive")
        or ledger.count("not_breakdown")
        or roles.given("work_type") == ""
    ):
        return []
    for column in roles.free:
        commonest = column.counts.most_common(_MOST_TYPES) if "am" not in column.counts else []
        planned = [
            each for each in commonest if len(each[0]) > 2 and work_of(each[0]) == Work.PLANNED
        ]
        if sum(count for _, count in planned) >= _SUSPECT * len(column.cells):
            message = (
                f"Every row counts as a breakdown, but {quoted(column.name)} has values such as "
                f"{quoted(planned[0][0])}. If those are planned work, give it as work_type_column."
            )
            return [Notice(code="planned_work_suspected", message=message)]
    return []


def _holds(column: Column) -> Holds | None:
    """Judge a column of unknown name. A status, a shift or a note can say "planned" or "PM" too."""
    values = column.counts
    if len(values) > _MOST_TYPES or column.says(w.ASSET, w.MAKE):
        return None
    if column.says(w.STATE):
        are_types = {work_of(value, is_type=False) for value in values} == _BOTH_KINDS
        return Holds.LABELS if are_types else None
    if column.says(w.KIND) and column.says(w.WORK, w.ORDER) and not column.is_numeric:
        return Holds.TYPES
    if column.says(w.ASIDE, w.PLACE):
        return None
    if flags := _flags_in(column):
        return flags
    works = {value: work_of(value, is_type=False) for value in values}
    planned = [value for value, work in works.items() if work == Work.PLANNED]
    if breakdowns := [value for value, work in works.items() if work == Work.BREAKDOWN]:
        if planned or any(map(is_maintenance, values)):
            return Holds.LABELS
        # Beside a bare "Repair", the other labels are kinds of work too, unless they are causes.
        is_bare = any(len(value.split()) == 1 for value in breakdowns) and column.repeats
        return Holds.TYPES if is_bare and not column.says(w.FAILURE, w.REASON) else None
    if not planned or "am" in values or sum(map(values.__getitem__, planned)) == len(column.cells):
        return None
    is_telling = column.says(w.KIND, w.REASON, w.WORK, w.ORDER, w.FAILURE, w.IDENTIFIER)
    are_initials = not is_telling and all(len(value) <= 2 for value in values)
    are_notes = not column.says(w.KIND, w.REASON) and all(
        len(value.split()) > 2 and not w.WORK.search(value) for value in planned
    )
    return None if are_initials or are_notes else Holds.LABELS


def _flags_in(column: Column) -> Holds | None:
    """Find a flag that is called nothing but "Breakdown" or "Planned", in any language."""
    if key(column.written) in map(key, known_names.FLAGS):
        return Holds.BREAKDOWN_FLAGS
    own = [word for word in column.words.split("|")[0].split() if word not in _FLAG_WORDS]
    is_repair = column.says(w.WORK, w.MENDED) or "emergenc" in column.words
    if len(own) != 1 or not are_flags(column.counts):
        return None
    work = work_of(own[0], is_type=False)
    if work == Work.PLANNED:
        return Holds.PLANNED_FLAGS
    return Holds.BREAKDOWN_FLAGS if work == Work.BREAKDOWN and not is_repair else None


class WorkTypes:
    """The work type of each row of one file."""

    def __init__(self, columns: Sequence[TypeColumn], cells: Cells, values: str | None) -> None:
        """`values` are those that mean a breakdown, if the built-in rule is not to apply."""
        self._columns = columns
        self._labels = [cells.labels[each.column] for each in columns]
        self._given = listed_values(values)
        self.works = np.zeros(len(cells.lines), np.int8)
        """A `Work` for each row."""
        for (_, holds), labels in zip(columns, self._labels, strict=True):
            works = np.array(self._judge(labels.texts, holds), np.int8)
            self.works = np.maximum(self.works, works[labels.codes])

    def skip_planned(self, ledger: Ledger) -> None:
        """Leave out the rows whose type is clearly planned work."""
        planned = (self.works == Work.PLANNED) & ledger.used
        ledger.skip("preventive", planned, f"{self._counted(planned)}.")

    def skip_others(self, ledger: Ledger) -> None:
        """Leave out the rows that the flag, or `breakdown_values`, rules out."""
        others = (self.works == Work.OTHER) & ledger.used
        way_out = "Give breakdown_values to count any of these."
        ledger.skip("not_breakdown", others, f"{self._counted(others)}. {way_out}")

    def warnings(self, ledger: Ledger) -> list[Notice]:
        """Warn if the rows that were used may be too many, or too few."""
        doubts = [Notice(code=code, message=message) for code, message in self._doubts(ledger)]
        return doubts + self.unused_values()

    def unused_values(self) -> list[Notice]:
        """Warn of `breakdown_values` that no row has."""
        if not (self._labels and (unseen := unseen_values(self._given, self._labels[0]))):
            return []
        message = (
            f"breakdown_values has {unseen}, which no row has in "
            f"{quoted(self._columns[0].column.name)}. If that is a slip, breakdowns were left "
            "out; rows.skipped_by_reason lists the types."
        )
        return [Notice(code="unused_breakdown_values", message=message)]

    def _doubts(self, ledger: Ledger) -> Iterator[tuple[str, str]]:
        unknown = (self.works == Work.UNKNOWN) & ledger.used
        if unknown.any() and any(text.strip() for each in self._labels for text in each.texts):
            message = (
                f"{unknown.sum():,} of the {ledger.used.sum():,} rows used count as breakdowns, "
                f"but are not known to be. {self._counted(unknown)}. If some are planned work, "
                "machines fail less often than this fit says. List the types that are breakdowns "
                "in breakdown_values."
            )
            yield "unknown_work_types", message
        unticked = ledger.count("not_breakdown")
        judged = unticked + ledger.count("outside_window") + ledger.used.sum()
        if not self._given and unticked > judged / 2:
            flag = next(each for each, holds in self._columns if holds == Holds.BREAKDOWN_FLAGS)
            message = (
                f"{unticked:,} of {judged:,} rows were left out because {quoted(flag.name)} is not "
                "ticked. If it is often forgotten, machines fail far more often than this fit "
                "says. Give work_type_column and breakdown_values to choose the rows: "
                '"X," means X or an empty cell.'
            )
            yield "few_marked_breakdowns", message

    def _judge(self, texts: list[str], holds: Holds) -> list[Work]:
        if self._given:
            return [
                Work.BREAKDOWN if compact(each) in self._given else Work.OTHER for each in texts
            ]
        if holds == Holds.BREAKDOWN_FLAGS:
            by_flag = {True: Work.BREAKDOWN, False: Work.OTHER, None: Work.UNKNOWN}
            return [by_flag[flag_of(each)] for each in texts]
        if holds == Holds.PLANNED_FLAGS:
            by_flag = {True: Work.PLANNED, False: Work.BREAKDOWN, None: Work.UNKNOWN}
            return [by_flag[flag_of(each)] for each in texts]
        works = []
        for text in texts:
            checkpoint()
            works.append(work_of(text, is_type=holds == Holds.TYPES))
        if Work.BREAKDOWN not in works:
            return works
        return [Work.PLANNED if is_maintenance(t) else k for t, k in zip(texts, works, strict=True)]

    def _counted(self, which: Mask) -> str:
        """List the commonest types among some rows."""
        counts = Counter(zip(*(each.codes[which].tolist() for each in self._labels), strict=True))

        def shown(codes: tuple[int, ...]) -> str:
            texts = (each.texts[code] for each, code in zip(self._labels, codes, strict=True))
            return " and ".join(quoted(text.strip()) for text in texts)

        listed = ", ".join(f"{shown(each)} ({n:,})" for each, n in counts.most_common(_MOST_LISTED))
        more = len(counts) - _MOST_LISTED
        names = " and ".join(quoted(each.column.name) for each in self._columns)
        return f"Rows by {names}: {listed}" + (f" and {more:,} more" if more > 0 else "")


def listed_values(text: str | None) -> dict[str, str]:
    """Split an option's values at its commas, and key them by their `compact` spelling."""
    return {compact(value): value.strip() for value in text.split(",")} if text else {}


def unseen_values(values: dict[str, str], labels: Labels) -> str:
    """Quote those of some listed values that no row has."""
    seen = set(map(compact, labels.texts)) if values else set()
    return ", ".join(quoted(value) for spelling, value in values.items() if spelling not in seen)


def compact(cell: str) -> str:
    """Spell a value with no case, accents, spaces or punctuation."""
    return spelled(cell).replace(" ", "")
