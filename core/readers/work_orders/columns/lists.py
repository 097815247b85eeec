"""Choosing the columns of a file that has durations or ages, and no dates."""

import numpy as np

from ...tables import read_number
from ...tables import words as w
from ...tables.cells import spelled
from ...tables.durations import unit_in
from ...tables.words import stems
from .assets import guess_asset
from .cell_words import flag_of
from .roles import Roles
from .sample import Column
from .times import has_own_units

_UNFINISHED = stems("""cens zens susp unfinished incomplete ongoing open. running surviv alive
    working right. ouvert abiert aberto aperto offen lauf en_cours in_corso lopend""")
_UNFINISHED_CODES, _FINISHED_CODES = ("c", "s", "ok", "end"), ("f", "d", "dead", "exact")
_OUTCOME = stems("delta outcome dead died observed")


def guess_list(roles: Roles) -> None:
    """Settle the duration, its status and, for ages, the asset; or leave them open."""
    roles.layout = roles.layout or "ages"
    if "status" not in roles:
        _guess_status(roles)
    if roles.layout == "ages":
        guess_asset(roles)
    if not roles["duration"] and "duration" not in roles.open:
        _guess_duration(roles)
    if roles.layout == "ages" and not roles["status"] and "status" not in roles.open:
        roles.leave_open("status", [], ": 1 for a failure, and 0 for the end of an asset's watch")


def has_ages(roles: Roles) -> bool:
    """Tell whether a file has no dates, and some column has one row of status 0 for each asset."""
    if any(roles[role] for role in ("failed_at", "restored_at")):
        return False
    if any(
        (each.has_dates and not each.is_numeric) or (each.says(w.DATE) and each.has_dates)
        for each in roles.free
    ):
        return False
    for status in roles["status"] or filter(_could_be_status, roles.free):
        ends = np.array([ended_of(cell, status) is False for cell in status.cells])
        for asset in roles["asset"] or roles.free:
            closings = np.bincount(asset.codes, ends)
            if asset.repeats and len(closings) > 2 and (closings == 1).all():
                return True
    return False


def ended_of(cell: str, column: Column) -> bool | None:
    """Tell whether a status says that its duration ended. A column "Censored" says the reverse."""
    text = spelled(cell)
    is_reversed = column.says(_UNFINISHED) and not column.says(w.FAILURE, w.STATE)
    is_lettered = "f" in column.counts and "t" not in column.counts
    if text and (flag := flag_of(cell)) is not None and not (is_lettered and text == "s"):
        return flag != is_reversed
    if not text:
        return is_reversed if "0" not in column.counts and len(column.counts) == 1 else None
    if _UNFINISHED.search(text) or text in _UNFINISHED_CODES:
        return False
    endings = (w.FAILURE, w.COMPLETED, w.CLOSED, w.MENDED, w.END)
    is_ending = any(each.search(text) for each in endings)
    return True if is_ending or (text in _FINISHED_CODES and "t" not in column.counts) else None


def _could_be_status(column: Column) -> bool:
    return len(column.counts) <= 4 and all(ended_of(v, column) is not None for v in column.counts)


def _guess_status(roles: Roles) -> None:
    def is_called(column: Column) -> bool:
        return column.says(w.STATE, _UNFINISHED, _OUTCOME) or (
            column.says(w.FAILURE) and not column.says(w.TIME, w.KIND, w.ASIDE, w.AGE)
        )

    few = [each for each in roles.free if len(each.counts) <= 4 and each.repeats]
    readable = [each for each in few if _could_be_status(each)]
    best = [each for each in readable if is_called(each) or not each.is_numeric]
    if roles.layout == "ages" and len(roles.sample.columns) > 1:
        best = best or readable
    # A mark that cannot be read may still say which durations are unfinished.
    doubtful = [
        each for each in few if len(each.counts) > 1 and (is_called(each) or each in readable)
    ]
    if len(best) == 1 or not (best or doubtful):
        roles.settle("status", *best)
    else:
        advice = ", with 1 for a failure and 0 for none; or leave it empty if all durations ended"
        roles.leave_open("status", [each.name for each in best or doubtful], advice)


def _guess_duration(roles: Roles) -> None:
    def is_row_number(column: Column) -> bool:
        steps = np.diff([read_number(cell, ".") for cell in column.cells[:20]])
        return len(steps) > 1 and bool((steps == 1).all())

    def is_called(column: Column) -> bool:
        return column.says(w.DURATION, w.TIME, w.AGE) or bool(unit_in(column.written))

    numbers = [each for each in roles.free if each.is_numeric or has_own_units(each)]
    best = [each for each in numbers if is_called(each) and not each.says(w.FORESEEN)] or [
        each
        for each in numbers
        if not (is_row_number(each) or each.says(w.IDENTIFIER, w.COUNT, w.ASSET, w.STATE))
    ]
    if len(best) > 1:
        is_repair = roles.layout == "repair_times"
        best = [each for each in best if each.says(w.WORK, w.DURATION) == is_repair] or best
    if len(best) == 1 and "duration" not in roles:
        roles.settle("duration", *best)
    else:
        roles.leave_open("duration", [each.name for each in best + numbers])
