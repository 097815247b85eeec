"""Settling a table's layout, and which of its columns say what."""

from typing import NamedTuple

import numpy as np

from ....errors import InvalidInputError
from ....validation import quoted
from ...tables import key
from ...tables import words as w
from ..reading import Layout, no_failure_advice
from .assets import guess_asset, traits
from .cell_words import (
    State,
    are_flags,
    are_plain,
    compact,
    flag_of,
    has_value,
    is_cancelled,
    is_closed,
    listed_values,
    state_of,
)
from .dates import DateColumn
from .known_names import FLAGS, KNOWN_NAMES, TIMES_OF_DAY, KnownHeader
from .lists import guess_list, has_ages
from .overlaps import overlaps_of
from .places import find_place
from .rivals import RivalTimes
from .roles import ROLES, STEPS, Roles, listed
from .sample import Column, pair_codes
from .times import guess_times, has_own_units, unit_of
from .work_types import TypeColumn, find_type_columns, is_fault_flag, state_in

LISTS = ("ages", "lifetimes", "repair_times")

_ANY_LAYOUT = {"group", "work_type"}
_TIMED = _ANY_LAYOUT | {"asset", "failed_at", "failed_at_time"}
_ROLES_OF: dict[Layout, set[str]] = {
    "outages": set(ROLES) - {"state"},
    "failures": _TIMED | {"status"},
    "states": _TIMED | {"state", "status"},
    "ages": _ANY_LAYOUT | {"asset", "duration", "status"},
    "lifetimes": _ANY_LAYOUT | {"duration", "status"},
    "repair_times": _ANY_LAYOUT | {"duration", "status"},
}
_MOST_STATES = 60


class Columns(NamedTuple):
    """The columns that are read, beyond those that have a role."""

    work_types: list[TypeColumn]
    statuses: list[Column]
    """Those that may mark an order as cancelled or closed."""
    closings: list[Column]
    """Those in which any date or tick marks an order as closed."""
    traits: list[Column]
    """Those that may explain why assets differ."""
    reported_at: Column | None
    """Stands in where `failed_at` is empty, as Maximo's `faildate` often is."""


def find_columns(roles: Roles) -> Columns:
    """Settle the layout and every role, or refuse once for all that stay open."""
    options = roles.options
    if roles.layout is None and (roles["state"] or options.up_values):
        roles.layout = "states"
    if roles.layout:
        roles.drop(*(set(ROLES) - _ROLES_OF[roles.layout]))
    header = [column.written for column in roles.sample.columns]
    if roles.layout in (None, "outages") and not roles["duration"] and KnownHeader(options)(header):
        _by_known_names(roles)
    elif roles.sample.size == 0:
        raise roles.refusal(no_rows(roles))
    elif roles.layout in LISTS or (roles.layout is None and has_ages(roles)):
        guess_list(roles)
    else:
        _guess_history(roles)
    work_types = find_type_columns(roles)
    _check_unit(roles)
    if roles.faults:
        raise roles.refusal()
    roles.drop(*(set(ROLES) - _ROLES_OF[roles.layout or "outages"]))
    is_maximo = [key(each.written) for each in roles["failed_at"]] == ["faildate"]
    reported = roles.called("reportdate")[:1] if is_maximo else []
    statuses = _find_statuses(roles)
    return Columns(
        work_types, statuses, _find_closings(roles), traits(roles), next(iter(reported), None)
    )


def _find_statuses(roles: Roles) -> list[Column]:
    """Find the columns with the status of an order, and settle the role as the first of them."""
    if roles.layout in LISTS:
        return []  # Their status says whether a duration ended.
    if "status" in roles:
        return list(roles["status"])
    found = [c for c in roles.free if c.says(w.STATE) and any(map(_ends_order, c.counts))]
    found = list(dict.fromkeys([c for c in roles.called("status")[:1] if c in roles.free] + found))
    roles.settle("status", *found[:1])
    return found


def _ends_order(status: str) -> bool:
    return is_cancelled(status) or is_closed(status)


def _find_closings(roles: Roles) -> list[Column]:
    """Find a date or a tick of closing, which some orders have that have no end."""
    end = roles.one("restored_at") or roles.one("duration")
    no_end = [i for i, cell in enumerate(end.cells) if not has_value(cell)] if end else []
    return [
        each
        for each in roles.free
        if each.says(w.CLOSED, w.COMPLETED)
        and not each.says(w.FORESEEN, w.ASIDE, w.START)
        and any(has_value(each.cells[i]) for i in no_end)
        and (each.has_dates or are_flags(each.counts))
    ]


def no_rows(roles: Roles) -> InvalidInputError:
    """Return the refusal of a file that is all header."""
    return InvalidInputError(
        f"The file has a header, {listed(roles.sample.preview.header)}, but no rows. Export at "
        f"least a few months. {no_failure_advice()}"
    )


def _by_known_names(roles: Roles) -> None:
    roles.layout = "outages"
    for role in ("asset", *STEPS):
        for name in KNOWN_NAMES[role]:
            roles.settle_by_name(role, name)
    for step in STEPS:
        for date, time in TIMES_OF_DAY.items():
            if date in KNOWN_NAMES[step] and roles[step] == tuple(roles.called(date)):
                roles.settle_by_name(f"{step}_time", time)
    if roles.sample.size and not roles.faults:
        failed, _, restored = RivalTimes(roles).steps.values()
        find_place(roles, failed, overlaps_of(failed, restored))


def _guess_history(roles: Roles) -> None:
    failed, restored = guess_times(roles)
    overlaps = overlaps_of(failed, restored)
    guess_asset(roles, overlaps)
    find_place(roles, failed, overlaps)
    has_ends = bool(roles["restored_at"] or roles["duration"])
    ends_are_open = bool({"restored_at", "duration"} & roles.open)
    may_be_states = not (roles.layout or roles.given("restored_at") or roles.given("duration"))
    by_words = has_ends or ends_are_open
    if may_be_states and failed and (state := _changing_state(roles, failed, by_words)):
        roles.layout = "states"
        roles.drop(*(set(ROLES) - _ROLES_OF["states"]))
        roles.settle("state", state)
    if roles.layout is None and not ends_are_open and (has_ends or failed):
        roles.layout = "outages" if has_ends else "failures"
    if roles.layout == "states":
        _guess_state(roles)
    needed = ["failed_at"] if not (roles["restored_at"] and roles["duration"]) else []
    if roles.layout == "outages" and not (has_ends or ends_are_open):
        needed.append("restored_at")
    for role in needed:
        if not roles[role] and role not in roles.open:
            dates = [each.name for each in roles.free if each.has_dates]
            roles.leave_open(role, dates, ": an outage needs two of start, end and duration")


def _labels(roles: Roles) -> list[Column]:
    few = (each for each in roles.free if len(each.counts) <= _MOST_STATES and each.repeats)
    return [each for each in few if len(each.counts) > 1 or is_fault_flag(each)]


def _changing_state(roles: Roles, date: DateColumn, by_words: bool) -> Column | None:
    """Find a column of states: on each asset, one value takes turns with the others.

    Unless that must be shown `by_words` too, plain words or taking turns is enough alone.
    """
    assets = np.zeros(len(date.times), np.int64)
    for column in roles["asset"]:
        assets = pair_codes(assets, column.codes)
    order = np.lexsort((date.times, assets))
    same_asset = np.diff(assets[order]) == 0

    def takes_turns(marks: list[bool]) -> bool:
        ordered = np.array(marks)[order]
        following = ordered[1:][ordered[:-1] & same_asset]
        return len(following) >= 5 and following.mean() < 0.1 and ordered.mean() > 0.3

    found = {}
    has_orders = any(each.says(w.ORDER) for each in roles.free)
    for column in _labels(roles):
        if is_fault_flag(column):
            # In a list of orders, a flag only picks the breakdowns.
            is_flag_of_order = has_orders or key(column.written) in map(key, FLAGS)
            down = np.array([bool(flag_of(cell)) for cell in column.cells])[order]
            recovers = (down[:-1] & ~down[1:] & same_asset).sum() >= max(0.2 * down.sum(), 2)
            if recovers and date.is_timed and not (by_words or is_flag_of_order):
                found[column] = 4
            continue
        states = {cell: state_of(cell) for cell in set(column.cells) if cell.strip()}
        ups = [states.get(cell) == State.UP for cell in column.cells]
        is_plain = are_plain(states.values())
        if any(ups) and takes_turns(ups):
            found[column] = 2 + is_plain
        elif not by_words and is_plain and not column.says(w.ASIDE):
            found[column] = 2
        elif not by_words and roles.sample.size >= 20 and not column.says(w.ASIDE, w.FAILURE):
            commonest = np.argsort(np.bincount(column.codes))[-2:]
            if any(takes_turns(list(column.codes == code)) for code in commonest):
                found[column] = 1
    return max(found, key=found.__getitem__, default=None)


def _guess_state(roles: Roles) -> None:
    options = roles.options
    by_work_types = bool(options.breakdown_values or roles["work_type"])
    if by_work_types and not (options.up_values or roles["state"]):
        return
    ups = options.up_values

    def has_ups(column: Column) -> bool:
        cells = set(column.cells)
        return listed_values(ups, cells).keys() <= set(map(compact, cells))

    if "state" not in roles:
        labels = sorted(_labels(roles), key=lambda each: not each.says(w.STATE))
        fitting = [each for each in labels if (has_ups(each) if ups else _is_plain(each))]
        if len(fitting) == 1:
            roles.settle("state", *fitting)
    state = roles.one("state")
    if state is None:
        if "state" not in roles.open:
            names = [each.name for each in _labels(roles)]
            roles.leave_open("state", names, " and up_values, or else breakdown_values")
    elif not (ups or by_work_types or _is_plain(state)):
        values = list(dict.fromkeys(cell.strip() for cell in state.cells))
        detail = (
            f"The rows are taken as changes of state, but it is not clear which values of "
            f"{quoted(state.name)} are failures: {listed(values)}. List the others in up_values. "
            "If each row is a breakdown, give layout=failures or layout=outages."
        )
        roles.faults.append(InvalidInputError(detail, "up_values"))


def _is_plain(column: Column) -> bool:
    return are_plain(
        state_in(column, cell)
        for cell in set(column.cells)
        if cell.strip() or is_fault_flag(column)
    )


def _check_unit(roles: Roles) -> None:
    if column := roles.one("duration"):
        roles.duration_unit = unit_of(column, roles)
        if not (roles.duration_unit or has_own_units(column)):
            detail = (
                f"The name of the duration's column, {quoted(column.name)}, gives no unit. Give "
                "duration_unit, such as minute, hour or day."
            )
            roles.faults.append(InvalidInputError(detail, "duration_unit"))
