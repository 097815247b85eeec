"""Which step of an outage the name of a date means, and how surely."""

import re
from typing import NamedTuple

from ...tables import words as w

STEP_WORDS = (
    w.FAILURE,
    w.STOP,
    w.START,
    w.END,
    w.BACK,
    w.MENDED,
    w.COMPLETED,
    w.CLOSED,
    w.REPORTED,
)
_NAMING = (*STEP_WORDS, w.CREATED, w.WORK, w.ARRIVAL, w.FORESEEN, w.NOT_A_STEP)
_NEUTRAL = (w.ORDER, w.ACTUAL, w.ASSET, w.DURATION, w.stems("basic total net. gross"))
_FILLER = re.compile(
    r"\b(?:\w|\d+|on|off|in|out|of|at|and|utc|local|d[eiuao]|de[lrs]|della|l[ae]|el|[au]m|op|en)\b|\|"
)


class Ranks(NamedTuple):
    """How surely a name means each step of an outage. 0 is not at all."""

    failed_at: float = 0.0
    repair_started_at: float = 0.0
    restored_at: float = 0.0


PLAIN_START, PLAIN_END = Ranks(3, 1.5), Ranks(restored_at=3)
CLOSING = Ranks(restored_at=2)
"""That of the order, which may be long after the work."""


def ranks_of(words: str) -> Ranks:
    """Rank a name. The machine's own stop and return go before the steps of the paperwork.

    A word that is not known, as in "Campaign start", lowers the rank. A name that says no step may
    still be the failure, above all if it is just "Date".
    """

    def says(*lists: w.Words) -> bool:
        return any(each.search(words) for each in lists)

    is_qualified = bool(unknown_words(words))
    rules = (
        (says(w.FORESEEN, w.NOT_A_STEP), Ranks()),
        (says(w.BACK) or (says(w.FAILURE, w.STOP) and says(w.END)), Ranks(restored_at=4)),
        (says(w.START) and says(w.WORK) and not says(w.FAILURE), Ranks(1, 3)),
        (says(w.MENDED) and not says(w.START), Ranks(restored_at=3.5)),
        (says(w.END), Ranks(restored_at=2.4) if is_qualified else PLAIN_END),
        (says(w.COMPLETED), Ranks(restored_at=2.5)),
        (says(w.CLOSED), CLOSING),
        (says(w.ARRIVAL), Ranks(1, 2)),
        (says(w.CREATED), Ranks(0.5 if says(w.ASSET) and not says(w.ORDER) else 1)),
        (says(w.REPORTED), Ranks(2.1 if is_qualified else 3)),
        (says(w.START) and says(w.FAILURE, w.STOP), Ranks(4.5)),
        (says(w.STOP), Ranks(3, 0, 3)),
        (says(w.FAILURE), Ranks(4)),
        (says(w.START) and says(w.ACTUAL, w.MENDED), Ranks(1, 3)),
        (says(w.START), Ranks(2.5, 1) if is_qualified else PLAIN_START),
        (says(w.WORK), Ranks(1, 0, 2)),
    )
    unnamed = Ranks(1 if own_words(words) else 2.2)
    return next((ranks for holds, ranks in rules if holds), unnamed)


def is_named(words: str) -> bool:
    """Tell whether a name says which step it is, or that it is none."""
    return any(each.search(words) for each in _NAMING)


def unknown_words(words: str) -> set[str]:
    """Return the words of a name that none of the lists has, however they are cut apart."""

    def is_known(word: str) -> bool:
        return any(each.search(f"{word} |") for each in _NAMING + _NEUTRAL)

    forms = [form for form in words.split("|") if form.strip()] or [""]
    return min(({x for x in own_words(form) if not is_known(x)} for form in forms), key=len)


def own_words(words: str) -> set[str]:
    """Return the words of a name other than those for a date or a time."""
    kinds = (w.DATE, w.TIME, w.CLOCK, w.YEAR, w.MONTH)
    own = _FILLER.sub("", words).split()
    return {word for word in own if not any(each.search(word) for each in kinds)}
