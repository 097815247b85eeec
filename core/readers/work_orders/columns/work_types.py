"""Finding the columns that tell breakdowns from other work: work types and breakdown flags."""

from enum import Enum, auto
from typing import NamedTuple

from ...tables import key
from ...tables import words as w
from . import known_names
from .cell_words import (
    State,
    Work,
    all_well,
    are_flags,
    flag_of,
    flagged_work,
    is_maintenance,
    state_of,
    work_of,
)
from .roles import Rival, Roles, joined
from .sample import Column

MOST_TYPES = 60
_MOST_COLUMNS = 12
_BOTH_KINDS = {Work.PLANNED, Work.BREAKDOWN}


class Holds(Enum):
    """What a column holds."""

    TYPES = auto()
    LABELS = auto()
    """Of which some are plainly planned work, though the name does not say so."""
    RESULTS = auto()
    """Of which some say that nothing failed, as "OK" and "Test" do."""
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
        return [column for column in columns if column not in roles["failed_at"] + roles["state"]]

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
    if roles.layout != "states" and not roles.options.breakdown_values:
        # "OK" may also be the state in which a repair left the machine.
        sure = [c for c, _ in found if all(work_of(v) == Work.OTHER for v in no_faults(c))]
        if len(sure) < len(found):
            roles.rivals.append(Rival({"work_type_column": joined(sure[:1])}, is_likely=True))
    return found[:_MOST_COLUMNS]


def _holds(column: Column) -> Holds | None:
    """Judge a column of unknown name. A status, a shift or a note can say "planned" or "PM" too."""
    values = column.counts
    if len(values) > MOST_TYPES:
        return Holds.RESULTS if column.says(w.FAILURE) and _marks_no_faults(column) else None
    if flags := _flags_in(column) if not column.says(w.ASIDE, w.PLACE) else None:
        return flags
    return _holds_work(column) or (Holds.RESULTS if _marks_no_faults(column) else None)


def _marks_no_faults(column: Column) -> bool:
    """Tell whether some of a column's values, but not all, say that a row is no failure."""
    is_label = column.says(w.ASSET, w.MAKE) and not column.says(w.STATE, w.FAILURE)
    if is_label or column.says(w.ASIDE, w.PLACE):
        return False
    return 0 < sum(column.counts[value] for value in no_faults(column)) < len(column.cells)


def _holds_work(column: Column) -> Holds | None:
    values = column.counts
    if column.says(w.ASSET, w.MAKE):
        return None
    if column.says(w.STATE):
        are_types = {work_of(value, is_type=False) for value in values} == _BOTH_KINDS
        return Holds.LABELS if are_types else None
    if column.says(w.KIND) and column.says(w.WORK, w.ORDER) and not column.is_numeric:
        return Holds.TYPES
    if column.says(w.ASIDE, w.PLACE):
        return None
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
    if not are_flags(column.counts):
        return None
    work = flagged_work(column.words)
    if work == Work.PLANNED:
        return Holds.PLANNED_FLAGS
    is_repair = column.says(w.MENDED) or any(x in column.words for x in ("repa", "emergenc"))
    return Holds.BREAKDOWN_FLAGS if work == Work.BREAKDOWN and not is_repair else None


def is_fault_flag(column: Column) -> bool:
    """Tell whether a tick in a column means a failure."""
    return _flags_in(column) == Holds.BREAKDOWN_FLAGS


def state_in(column: Column, cell: str) -> State | None:
    """Judge a cell in a column of states, which may be a fault flag."""
    if (flag := flag_of(cell)) is not None and is_fault_flag(column):
        return State.DOWN if flag else State.UP
    return state_of(cell)


def no_faults(column: Column) -> set[str]:
    """Pick the values of a column, as `plain` text, that say that nothing failed."""
    values = [value for value, _ in column.counts.most_common(MOST_TYPES)]
    names_faults = column.says(w.FAILURE, w.REASON) and not column.says(w.STATE)
    return all_well(values, names_faults) | {v for v in values if work_of(v) == Work.OTHER}
