"""Choosing the column that names the machine."""

import numpy as np

from ....errors import InvalidInputError
from ...tables import words as w
from ...tables.durations import unit_in
from .cell_words import are_flags
from .dates import DateColumn
from .roles import Roles
from .sample import MOST, Column
from .times import has_own_units

_BY_NAME = 3.0
_FEWEST_OVERLAPS = 5
"""It takes this many outages that overlap by chance for their absence to be evidence."""
_MOST_OVERLAPS = 0.05
"""The share of one machine's orders that may begin during the one before."""
_MOST_TRAITS, _MOST_CLASSES = 8, 30


def guess_asset(roles: Roles, failed: DateColumn | None, restored: DateColumn | None) -> None:
    """Settle which column names the asset, or that none does, or leave that open.

    With no telling name, the column must be the only one whose labels could be machines.
    """
    if "asset" in roles:
        return
    ranks = _candidates(roles)
    likeliest = sorted(ranks, key=ranks.__getitem__, reverse=True)
    best = [column for column in likeliest if ranks[column] == ranks[likeliest[0]]]
    if best and ranks[best[0]] < _BY_NAME:
        best = _by_cells(likeliest, ranks, failed, restored)
    if not likeliest and roles.options.machines is None and _overlap_often(failed, restored):
        detail = (
            "No column names the asset, but many outages overlap, so they seem to be those of "
            "several machines. Give machines, or asset_column."
        )
        roles.faults.append(InvalidInputError(detail, "machines"))
    if not likeliest or (best and all(_split_alike(each, best[0]) for each in best)):
        roles.settle("asset", *best[:1])
    else:
        advice = ", or leave it empty if no column names the machine"
        roles.leave_open("asset", [column.name for column in likeliest], advice)


def traits(roles: Roles) -> list[Column]:
    """Return the columns that could sort the assets into a few classes, such as their model."""
    asset = roles.one("asset")
    few = [each for each in roles.free if 1 < len(each.counts) <= _MOST_CLASSES]
    return [each for each in few if asset and _is_within(asset, each)][:_MOST_TRAITS]


def shared_names(roles: Roles) -> Column | None:
    """Find a column of places, in several of which most assets' names come up."""
    asset = roles.one("asset")
    if asset is None or roles["group"]:
        return None
    places = (
        column
        for column in roles.free
        if column.says(w.PLACE) and not column.says(w.ASIDE, w.STATE, w.FAILURE) and column.repeats
    )
    return next((c for c in places if _pair_count(asset, c) > 1.5 * len(asset.counts)), None)


def _candidates(roles: Roles) -> dict[Column, float]:
    """Rank the columns that could name the asset."""
    states = [*roles["state"], *roles["work_type"], *(c for c in roles.free if c.says(w.STATE))]
    ranks = {}
    for column in roles.free:
        rank = _rank(column)
        is_code = rank == 1 and any(_is_code_of(column, state) for state in states)
        if rank and not is_code:
            ranks[column] = rank
    varied = {column: rank for column, rank in ranks.items() if len(column.counts) > 1}
    return varied if max(varied.values(), default=0) >= _BY_NAME else ranks


def _rank(column: Column) -> float:
    """Rank a column by its name. 0 is no asset, and under `_BY_NAME` the cells must decide."""
    if (column.has_dates and not column.is_numeric) or _is_amount(column) or _is_flag(column):
        return 0
    if column.says(w.KIND, w.MAKE, w.STATE, w.REASON):
        return 0
    if column.says(w.ASSET):
        if column.says(w.ASIDE, w.PLACE, w.ORDER, w.FAILURE):  # Such as "Equipment description".
            return 1 if column.repeats else 0
        return _BY_NAME + 0.5 * column.says(w.IDENTIFIER) + 0.25 * (not column.says(w.NAME))
    if column.says(w.ASIDE, w.FAILURE) or not column.repeats or len(column.counts) < 2:
        return 0
    paperwork = (w.WORK, w.REPORTED, w.CREATED, w.NOT_A_STEP)
    if column.says(w.ORDER, w.MONTH, w.TIME, w.CLOCK) and not column.says(w.PLACE):
        return 0
    # Such words mislead, as the German for a day does in "Tag", so codes get a hearing.
    if column.says(w.DATE, *paperwork) and not (column.has_codes or column.says(w.PLACE)):
        return 0
    is_label = column.says(w.IDENTIFIER, w.NAME) and "cod" not in column.words
    return 2 if is_label and not column.says(w.PLACE) else 1


def _is_amount(column: Column) -> bool:
    if not column.is_numeric:
        return has_own_units(column) and any(":" in each for each in column.glance)
    if column.says(w.OTHER_AMOUNT, w.DURATION, w.AGE, w.COUNT, w.TIME, w.YEAR, w.FORESEEN):
        return True
    fractions = (each.replace(",", ".").partition(".")[2].strip("0") for each in column.glance)
    return bool(unit_in(column.written)) or (any(fractions) and not column.says(w.ASSET))


def _is_flag(column: Column) -> bool:
    return are_flags(column.counts) and not (column.is_numeric and column.says(w.ASSET))


def _by_cells(
    columns: list[Column],
    ranks: dict[Column, float],
    failed: DateColumn | None,
    restored: DateColumn | None,
) -> list[Column]:
    """One machine cannot fail while it is down, so its outages overlap less than by chance."""
    overlaps = {column: _overlaps(column, failed, restored) for column in columns}
    possible = [column for column in columns if not overlaps[column] > 0.5]
    shown = [column for column in possible if overlaps[column] < 0.1]
    labels = [column for column in possible if ranks[column] > 1]
    if len(labels) == 1 and (labels[0].has_codes or labels[0].says(w.IDENTIFIER)):
        return labels
    rivals = shown or possible
    return rivals if rivals and rivals[0].has_codes else []


def _overlaps(column: Column, failed: DateColumn | None, restored: DateColumn | None) -> float:
    """Compare the overlapping outages that share a label with chance. NaN if too few overlap."""
    if not (failed and restored and failed.is_timed and restored.is_timed):
        return np.nan
    order = np.argsort(failed.times)
    starts, ends, codes = failed.times[order], restored.times[order], column.codes[order]
    pairs = shared = 0
    for step in range(1, 20):
        overlap = (starts[step:] < ends[:-step]) & (starts[step:] > starts[:-step])
        pairs += overlap.sum()
        shared += (overlap & (codes[step:] == codes[:-step])).sum()
    by_chance = pairs * ((np.bincount(codes) / len(codes)) ** 2).sum()
    return shared / by_chance if by_chance >= _FEWEST_OVERLAPS else np.nan


def _overlap_often(failed: DateColumn | None, restored: DateColumn | None) -> bool:
    if not (failed and restored and failed.is_timed and restored.is_timed):
        return False
    starts, firsts = np.unique(failed.times, return_index=True)
    overlaps = (starts[1:] < restored.times[firsts][:-1]).sum()
    return bool(overlaps >= max(_FEWEST_OVERLAPS, _MOST_OVERLAPS * len(starts)))


def _pair_count(a: Column, b: Column) -> int:
    return len(np.unique(a.codes * (b.codes.max() + 1) + b.codes))


def _is_within(fine: Column, coarse: Column) -> bool:
    """Tell whether each value of one column goes with a single value of another."""
    return _pair_count(fine, coarse) <= 1.05 * int(fine.codes.max() + 1)


def _is_code_of(column: Column, state: Column) -> bool:
    """Tell whether a column of bare numbers goes with the state of each row."""
    mixed = column.is_numeric and np.bincount(state.codes).max() < MOST * len(state.codes)
    return bool(mixed) and _pair_count(column, state) < 1.5 * len(column.counts)


def _split_alike(a: Column, b: Column) -> bool:
    return _is_within(a, b) and _is_within(b, a)
