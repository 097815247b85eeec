"""Weekly hours as text, such as `mon-fri 07:00-15:00; sat 08:00-12:00`."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...errors import InvalidInputError
from ...model.week import DAYS, MINUTES_PER_DAY, MOST_SPANS, Day, Span
from ...validation import quoted, validated

_DAY = "(?:" + "|".join(DAYS) + ")(?:day|s|sday|nesday|r|rs|rsday|urday)?"
_RUN = re.compile(rf"({_DAY})(?: ?- ?({_DAY}))?")
_SPAN = re.compile(
    rf"((?:{_DAY}(?: ?- ?{_DAY})?[, ]*)*)(?:(\d\d?)(:\d\d)? ?- ?(\d\d?)(:\d\d)?)?", re.ASCII
)


def parse_spans(text: str) -> list[Span]:
    """Read spans that are separated by semicolons. Those that overlap are joined."""
    spans = [_span(part) for part in text.split(";") if part.strip()] or [_span(text)]
    if np.sum([span.minutes() for span in spans], axis=0).max() > 1:
        spans = spans_of(minutes_of(spans))
    if len(spans) > MOST_SPANS:
        raise InvalidInputError(f"There are {len(spans)} spans, but at most {MOST_SPANS} may be.")
    return spans


def minutes_of(spans: Iterable[Span]) -> NDArray[np.bool_]:
    """Mark the minutes of the week, from Monday at 00:00, that any span covers."""
    covered: NDArray[np.bool_] = np.logical_or.reduce([span.minutes() for span in spans])
    return covered


def spans_of(minutes: NDArray[np.bool_]) -> list[Span]:
    """Describe some minutes of the week. A stretch of over a day is cut at each midnight."""
    if minutes.all():
        return [Span()]
    days = defaultdict[tuple[int, int], list[Day]](list)
    for start in np.flatnonzero(minutes & ~np.roll(minutes, 1)).tolist():
        end = start + int(np.roll(minutes, -start).argmin())
        midnights = range(start - start % MINUTES_PER_DAY + MINUTES_PER_DAY, end, MINUTES_PER_DAY)
        cuts = [start, *(midnights if end - start > MINUTES_PER_DAY else ()), end]
        for first, last in pairwise(cuts):
            day, minute = divmod(first, MINUTES_PER_DAY)
            days[minute, (last - 1) % MINUTES_PER_DAY + 1].append(DAYS[day % len(DAYS)])
    return [
        Span(days=each, start=_clock(start), end=_clock(end)) for (start, end), each in days.items()
    ]


def written(spans: Iterable[Span]) -> str:
    """Write spans as `parse_spans` reads them."""

    def days_of(span: Span) -> str:
        marks = "".join("x" if day in (span.days or DAYS) else " " for day in DAYS)
        runs = (DAYS[run.start() : run.end()] for run in re.finditer("x+", marks))
        return ",".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)

    return "; ".join(f"{days_of(span)} {span.start}-{span.end}" for span in spans)


def _span(text: str) -> Span:
    match = _SPAN.fullmatch(" ".join(text.lower().replace("\u2013", "-").split()))
    if not (match and match[0]):
        raise InvalidInputError(
            f"{quoted(text.strip())} is not a span of hours. Write days and times as "
            "mon-fri 07:00-15:00; sat 08:00-12:00, or write auto."
        )
    days = set[Day]()
    for first, last in _RUN.findall(match[1]):
        start, end = (DAYS.index(name[:3]) for name in (first, last or first))
        days.update((DAYS * 2)[start : start + (end - start) % len(DAYS) + 1])
    times = (
        {"start": match[2] + (match[3] or ":00"), "end": match[4] + (match[5] or ":00")}
        if match[2]
        else {}
    )
    try:
        return validated(Span, days=list(days) or None, **times)
    except InvalidInputError as error:
        raise InvalidInputError(error.detail) from None


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
