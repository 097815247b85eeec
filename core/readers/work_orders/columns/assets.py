"""Choosing the column that names the machine."""

import re

import numpy as np

from ...tables import read_number
from ...tables import words as w
from ...tables.durations import unit_in
from ...tables.words import stems
from .cell_words import are_flags
from .date_names import unknown_words
from .overlaps import Overlaps
from .roles import Rival, Roles
from .sample import MOST, Column, is_within, pair_codes
from .times import has_own_units

_BY_NAME = 3.0
_MOST_TRAITS, _MOST_CLASSES = 8, 30
_PARENT = stems("parent superior superord ubergeordn uebergeordn padre pai. pere. bovenlig")
_CODE = stems("code cod. codigo codice kod")
_MESSAGE = stems("message msg meldung mensaje mensagem messaggio melding")
_DESCRIPTION = stems("desc text *text. libelle *beschreib *omschrijv")
_OTHER_UNIT = re.compile(
    r"\b(?:unit|unidad) (?:of|de)\b|\b(?:business|org\w*|base|sales|rack|time) unit\b"
)
_VAGUE = stems("unit. unidad object *objekt tool.")
_FAULT_CODE = re.compile(r"(?:e|f|err|flt|alm)[- _]?\d+")
_MEASURES = re.compile(r"ea|each|pcs?|pce|stk?|un|kg|g|l|ltr|m|h|hrs?|hours?|std|min|set|%")


def guess_asset(roles: Roles, overlaps: Overlaps | None = None) -> None:
    """Settle which column names the asset, or that none does, or leave that open.

    With no telling name, the column must be the only one whose labels could be machines.
    """
    if "asset" in roles:
        return
    ranks = _candidates(roles, overlaps)
    ratios = {column: overlaps.ratio(column.codes) if overlaps else np.nan for column in ranks}
    likeliest = sorted(ranks, key=ranks.__getitem__, reverse=True)
    tied = [column for column in likeliest if ranks[column] == ranks[likeliest[0]]]
    is_named = bool(tied) and ranks[tied[0]] >= _BY_NAME
    best = _finest(tied, ranks) if is_named else _by_cells(likeliest, ranks, ratios)
    if likeliest and not (best and all(_split_alike(each, best[0]) for each in best)):
        advice = ", or leave it empty if no column names the machine"
        names = [column.name for column in likeliest]
        roles.leave_open("asset", names, advice, [each.name for each in best if is_named])
        return
    roles.settle("asset", *best[:1])
    for chosen in best[:1]:
        is_sure = names_assets(chosen) or ratios[chosen] < 0.1
        for other in likeliest:
            if not is_within(chosen.codes, other.codes):
                is_label = ranks[other] > 1 or other.has_codes
                is_likely = ranks[other] >= _BY_NAME or (is_label and not is_sure)
                is_likely &= other.repeats and not ratios[other] > 0.5
                roles.rivals.append(Rival({"asset_column": other.name}, is_likely))
        if ranks[chosen] == 1 and chosen.says(_CODE) and not (overlaps and overlaps.count):
            roles.rivals.append(Rival({"asset_column": ""}, is_likely=True))
    if not best:
        codes = (each for each in roles.free if _rank(each) and not _is_explained(each, roles))
        is_shown = overlaps and overlaps.show_one_machine
        roles.rivals += [
            Rival({"asset_column": each.name}, each.has_codes or not is_shown) for each in codes
        ]


def traits(roles: Roles) -> list[Column]:
    """Return the columns that could sort the assets into a few classes, such as their model."""
    asset = roles.one("asset")
    few = [each for each in roles.free if 1 < len(each.counts) <= _MOST_CLASSES]
    own = [each for each in few if asset and is_within(asset.codes, each.codes)]
    return [*roles["asset"][:-1], *own][:_MOST_TRAITS]


def names_assets(column: Column) -> bool:
    """Tell whether a column is called just "Machine", "Server no" or the like."""
    return _rank(column) >= _BY_NAME and _is_plain(column)


def could_be_label(column: Column) -> bool:
    """Tell whether a column's cells are names of things, and no dates, amounts or ticks."""
    is_flag = are_flags(column.counts) and not (column.is_numeric and column.says(w.ASSET, w.PLACE))
    is_date = column.has_dates and not column.is_numeric
    return not (is_date or is_flag or _is_amount(column))


def _candidates(roles: Roles, overlaps: Overlaps | None) -> dict[Column, float]:
    """Rank the columns that could name the asset."""
    ranks = {}
    for column in roles.free:
        rank = _rank(column)
        if rank >= _BY_NAME or (rank and not _is_fault_code(column, roles, overlaps)):
            ranks[column] = rank
    ranks = {column: rank for column, rank in ranks.items() if not column.says(_PARENT)} or ranks
    varied = {column: rank for column, rank in ranks.items() if len(column.counts) > 1}
    return varied if max(varied.values(), default=0) >= _BY_NAME else ranks


def _rank(column: Column) -> float:
    """Rank a column by its name. 0 is no asset, and under `_BY_NAME` the cells must decide."""
    if not could_be_label(column) or column.says(w.KIND, w.MAKE, w.STATE, w.REASON, _MESSAGE):
        return 0
    if column.says(w.ASSET):
        is_measure = all(map(_MEASURES.fullmatch, column.glance)) and "uni" in column.words
        if is_measure or _OTHER_UNIT.search(column.words):
            return 0
        if column.says(w.ASIDE, w.PLACE, w.ORDER, w.FAILURE, _PARENT):
            return 1 if column.repeats else 0  # Such as "Equipment description".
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
    fractions = (read_number(each.replace(",", "."), ".") % 1 > 0 for each in column.glance)
    return bool(unit_in(column.written)) or (any(fractions) and not column.says(w.ASSET))


def _is_plain(column: Column) -> bool:
    """Tell a varied column called "Unit" or "Unit no" from one called "Cooling unit"."""
    lists = (w.IDENTIFIER, w.NAME)
    words = (x for x in unknown_words(column.words) if len(x) > 2)
    return len(column.counts) > 1 and all(any(k.search(x) for k in lists) for x in words)


def _is_fault_code(column: Column, roles: Roles, overlaps: Overlaps | None) -> bool:
    """Tell whether a column of bare numbers, or one called "Code", says what went wrong."""
    if column.says(w.ASSET, w.PLACE) or not (column.is_numeric or column.says(_CODE)):
        return False
    if _is_explained(column, roles) or (overlaps and overlaps.show_one_machine):
        return True
    looks_so = column.is_numeric or all(map(_FAULT_CODE.fullmatch, column.glance))
    if column.says(_CODE) and looks_so and not (overlaps and overlaps.count > 1):
        return True
    texts = (each for each in roles.free if each.says(_DESCRIPTION) and not each.says(w.ASSET))
    return column.says(_CODE) and any(_split_alike(column, each) for each in texts)


def _is_explained(code: Column, roles: Roles) -> bool:
    """Tell whether each code goes with one state, fault or message."""
    kinds = (w.STATE, w.FAILURE, w.REASON, _MESSAGE)
    meanings = [*roles["state"], *roles["work_type"], *(c for c in roles.free if c.says(*kinds))]
    return any(
        np.bincount(each.codes).max() < MOST * len(each.codes)
        and pair_codes(code.codes, each.codes).max() + 1 < 1.5 * len(code.counts)
        for each in meanings
        if each is not code
    )


def _finest(tied: list[Column], ranks: dict[Column, float]) -> list[Column]:
    """Prefer a machine to what holds it, where each of one column's values has one of another's.

    A name such as "Cost object" gives way even to a column with no telling name.
    """
    is_plain = any(map(_is_plain, tied))
    plain = [each for each in (tied if is_plain else ranks) if names_assets(each)]
    is_vague = not is_plain and tied[0].says(_VAGUE)
    larger = [each for each in ranks if len(each.counts) > len(tied[0].counts) > 1]
    codes = [each for each in larger if each.has_codes]
    rivals = tied if is_plain else dict.fromkeys(tied + plain + (larger if is_vague else codes))
    finest = [
        fine
        for fine in rivals
        if fine.repeats and all(is_within(fine.codes, each.codes) for each in tied)
    ]
    most = max((len(each.counts) for each in finest), default=0)
    finest = [each for each in finest if 1.05 * len(each.counts) >= most]
    alike = [each for each in finest if each in tied]
    if is_vague and (alike or not finest):  # Nothing lies within it.
        return plain or codes or tied
    return alike or finest or plain or tied


def _by_cells(
    columns: list[Column], ranks: dict[Column, float], ratios: dict[Column, float]
) -> list[Column]:
    """One machine cannot fail while it is down, so its outages overlap less than by chance."""
    possible = [column for column in columns if not ratios[column] > 0.5]
    shown = [column for column in possible if ratios[column] < 0.1]
    labels = [column for column in possible if ranks[column] > 1]
    if len(labels) == 1 and (labels[0].has_codes or labels[0].says(w.IDENTIFIER)):
        return labels
    rivals = shown or possible
    return rivals if rivals and rivals[0].has_codes else []


def _split_alike(a: Column, b: Column) -> bool:
    return is_within(a.codes, b.codes) and is_within(b.codes, a.codes)
