"""The names of months and weekdays, from the Unicode CLDR as Babel holds it."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from .cells import spelled

_LOCALES = "en de de_AT fr es pt it nl sv da nb fi pl cs ro hu tr ru uk el id"
_SHORTEST = 3


def month_of(name: str) -> int:
    """Return the number of a month's name or abbreviation. Raise `KeyError` if it is neither."""
    return _months()[spelled(name)]


@cache
def weekdays() -> frozenset[str]:
    """Return the names of the days of the week and their abbreviations, with no case or accents."""
    names = {name for _, name in _names("days")}
    return frozenset(names | {name[:length] for name in names for length in (2, 3)})


@cache
def _months() -> dict[str, int]:
    """Know each name, and each beginning of one that only one month has."""
    names = {name: number for number, name in _names("months")} | {"mrz": 3, "maerz": 3}
    begun = defaultdict(set)
    for name, number in names.items():
        for length in range(_SHORTEST, len(name)):
            begun[name[:length]].add(number)
    return {start: min(numbers) for start, numbers in begun.items() if len(numbers) == 1} | names


def _names(kind: str) -> Iterator[tuple[int, str]]:
    from babel import Locale

    for locale in _LOCALES.split():
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in getattr(Locale.parse(locale), kind)[context][width].items():
                    yield number, spelled(name).split()[0]
