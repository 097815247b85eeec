"""Telling breakdowns from other work, by columns of work types and by breakdown flags."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ....fitting import Mask
from ....kernels import Integers
from ....plans import checkpoint
from ....records import Notice
from ....validation import quoted
from ...tables.cells import LONGEST, plain
from ..columns.cell_words import (
    Work,
    compact,
    flag_of,
    is_maintenance,
    is_planned_code,
    listed_values,
    work_of,
)
from ..columns.roles import Roles, listed
from ..columns.sample import Column
from ..columns.work_types import MOST_TYPES, Holds, TypeColumn, no_faults
from ..results import FilterRole, FilterValue, RowFilter
from .cells import Cells, Labels
from .ledger import Ledger

PLANNED_WORK = "Planned work"

_ROLES: dict[Holds, FilterRole] = {
    Holds.TYPES: "work_type",
    Holds.LABELS: "work_type",
    Holds.RESULTS: "work_type",
    Holds.BREAKDOWN_FLAGS: "breakdown_flag",
    Holds.PLANNED_FLAGS: "planned_flag",
}
_MOST_NAMES, _LONGEST_NAME = 1_000, 60
_MOST_LISTED = 8
_SUSPECT = 0.1
"""The share of rows that must speak of planned work in a column that is not read."""


class WorkTypes:
    """The work type of each row of one file."""

    def __init__(self, columns: Sequence[TypeColumn], cells: Cells, values: str | None) -> None:
        """`values` are those that mean a breakdown, if the built-in rule is not to apply."""
        self._columns = columns
        self._labels = [cells.labels[each.column] for each in columns]
        self._pairs = list(zip(self._labels, columns, strict=True))
        self._given = listed_values(values, self._labels[0].texts if columns else ())
        self.works = np.zeros(len(cells.lines), np.int8)
        """A `Work` for each row."""
        self.is_planned: Mask = np.zeros(len(cells.lines), bool)
        """Which rows are left out and are planned work, whatever `breakdown_values` lists."""
        self.filters: list[RowFilter] = []
        for labels, (column, holds) in self._pairs:
            works = np.array(_judged(column, labels.texts, holds), np.int8)
            planned = works == Work.PLANNED
            if self._given:
                is_listed = np.array([compact(each) in self._given for each in labels.texts])
                planned = ~is_listed & (planned | list(map(is_planned_code, labels.texts)))
                works = np.where(is_listed, Work.BREAKDOWN, Work.OTHER)
            self.works = np.maximum(self.works, works[labels.codes])
            self.is_planned |= planned[labels.codes]
            counts = (works < Work.OTHER)[labels.codes]
            self.filters.append(row_filter(column, _ROLES[holds], labels, counts, cells))

    def kinds(self, rows: Integers) -> Labels:
        """Name the planned work in some rows, by the first column that calls it planned."""
        names, codes = [PLANNED_WORK], np.zeros(len(rows), np.int64)
        for labels, (column, holds) in reversed(self._pairs):
            if _ROLES[holds] == "work_type" and len(labels.texts) <= _MOST_NAMES:
                works = np.array(_judged(column, labels.texts, holds))[labels.codes[rows]]
                is_named = (works == Work.PLANNED) | bool(self._given)
                codes = np.where(is_named, len(names) + labels.codes[rows], codes)
                names += [" ".join(text[:_LONGEST_NAME].split()) for text in labels.texts]
        return Labels(names, codes).merged(compact)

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
        return [*self._doubts(ledger), *self.unused_values()]

    def unused_values(self) -> list[Notice]:
        """Warn of `breakdown_values` that no row has."""
        if not (self._labels and (unseen := unseen_values(self._given, self._labels[0]))):
            return []
        message = (
            f"breakdown_values has {listed(unseen)}, which no row has in "
            f"{quoted(self._columns[0].column.name)}. If that is a slip, breakdowns were left "
            "out; rows.skipped_by_reason lists the types."
        )
        return [
            Notice(
                code="unused_breakdown_values",
                message=message,
                path="breakdown_values",
                values={"unused": unseen},
            )
        ]

    def _doubts(self, ledger: Ledger) -> Iterator[Notice]:
        unknown = (self.works == Work.UNKNOWN) & ledger.used
        types = [each for each, (_, holds) in self._pairs if holds != Holds.RESULTS]
        if unknown.any() and any(text.strip() for each in types for text in each.texts):
            message = (
                f"{unknown.sum():,} of the {ledger.used.sum():,} rows used count as breakdowns, "
                f"but are not known to be. {self._counted(unknown)}. If some are planned work, "
                "machines fail less often than this fit says. List the types that are breakdowns "
                "in breakdown_values."
            )
            values = {
                "count": int(unknown.sum()),
                "rows": int(ledger.used.sum()),
                "types": list(self._commonest(unknown)[0]),
            }
            yield Notice(
                code="unknown_work_types", message=message, path="breakdown_values", values=values
            )
        unticked = ledger.count("not_breakdown")
        judged = unticked + ledger.count("outside_window") + ledger.used.sum()
        flag = next((each for each, holds in self._columns if holds == Holds.BREAKDOWN_FLAGS), None)
        if flag and not self._given and unticked > judged / 2:
            message = (
                f"{unticked:,} of {judged:,} rows were left out because {quoted(flag.name)} is not "
                "ticked. If it is often forgotten, machines fail far more often than this fit "
                "says. Give work_type_column and breakdown_values to choose the rows: "
                '"X," means X or an empty cell.'
            )
            values = {"count": unticked, "rows": int(judged), "column": flag.name}
            yield Notice(
                code="few_marked_breakdowns",
                message=message,
                path="breakdown_values",
                values=values,
            )

    def _commonest(self, which: Mask) -> tuple[dict[str, int], int]:
        """Count the commonest types among some rows, and how many more types there are."""
        counts = Counter(zip(*(each.codes[which].tolist() for each in self._labels), strict=True))

        def shown(codes: tuple[int, ...]) -> str:
            texts = (each.texts[code] for each, code in zip(self._labels, codes, strict=True))
            return " / ".join(text.strip()[:LONGEST] for text in texts)

        commonest = {shown(each): count for each, count in counts.most_common(_MOST_LISTED)}
        return commonest, len(counts) - _MOST_LISTED

    def _counted(self, which: Mask) -> str:
        commonest, more = self._commonest(which)
        types = ", ".join(f"{quoted(each)} ({count:,})" for each, count in commonest.items())
        names = " and ".join(quoted(each.column.name) for each in self._columns)
        return f"Rows by {names}: {types}" + (f" and {more:,} more" if more > 0 else "")


def unseen_values(values: dict[str, str], labels: Labels) -> list[str]:
    """Return those of some listed values that no row has."""
    seen = set(map(compact, labels.texts)) if values else set()
    return [value for spelling, value in values.items() if spelling not in seen]


def suspected_planned_work(roles: Roles, ledger: Ledger) -> list[Notice]:
    """Warn if nothing was left out as planned work, though a column such as a note speaks of it."""
    if (
        ledger.count("preventive")
        or ledger.count("not_breakdown")
        or roles.given("work_type") == ""
    ):
        return []
    for column in roles.free:
        commonest = column.counts.most_common(MOST_TYPES) if "am" not in column.counts else []
        planned = [
            each for each in commonest if len(each[0]) > 2 and work_of(each[0]) >= Work.OTHER
        ]
        if sum(count for _, count in planned) >= _SUSPECT * len(column.cells):
            message = (
                f"Every row counts as a breakdown, but {quoted(column.name)} has values such as "
                f"{quoted(planned[0][0])}. If those are no failures, give it as work_type_column."
            )
            values = {"column": column.name, "value": planned[0][0]}
            return [
                Notice(
                    code="planned_work_suspected",
                    message=message,
                    path="work_type_column",
                    values=values,
                )
            ]
    return []


def _judged(column: Column, texts: list[str], holds: Holds) -> list[Work]:
    """Judge each value of a column by its words."""
    if holds == Holds.BREAKDOWN_FLAGS:
        by_flag = {True: Work.BREAKDOWN, False: Work.OTHER, None: Work.UNKNOWN}
        return [by_flag[flag_of(each)] for each in texts]
    if holds == Holds.PLANNED_FLAGS:
        by_flag = {True: Work.PLANNED, False: Work.BREAKDOWN, None: Work.UNKNOWN}
        return [by_flag[flag_of(each)] for each in texts]
    well = no_faults(column)
    if holds == Holds.RESULTS:
        return [Work.OTHER if plain(text) in well else Work.UNKNOWN for text in texts]
    works = []
    for text in texts:
        checkpoint()
        works.append(Work.OTHER if plain(text) in well else work_of(text, holds == Holds.TYPES))
    if Work.BREAKDOWN not in works:
        return works
    return [Work.PLANNED if is_maintenance(t) else k for t, k in zip(texts, works, strict=True)]


def row_filter(
    column: Column, role: FilterRole, labels: Labels, counts_as_failure: Mask, cells: Cells
) -> RowFilter:
    """Count the commonest values of a column that removes rows."""
    common = np.argsort(-np.bincount(labels.codes), kind="stable")[:_MOST_NAMES]
    shown = np.isin(labels.codes, common) & ~cells.repeats_header & ~cells.is_total
    (texts, codes), rows = labels.pick(shown).merged(compact), np.flatnonzero(shown)
    seen, firsts, counts = np.unique(codes, return_index=True, return_counts=True)
    values = [
        FilterValue(
            value=texts[seen[index]][:LONGEST],
            count=int(counts[index]),
            counts_as_failure=bool(counts_as_failure[rows[firsts[index]]]),
        )
        for index in np.argsort(-counts, kind="stable")[:MOST_TYPES]
    ]
    return RowFilter(column=column.name, role=role, values=values)
