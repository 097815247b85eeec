"""Which column holds which field, by its header alone, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...errors import InvalidInputError
from ...records import SECONDS, TimeUnit
from ...validation import nearest, quoted
from .cells import LONGEST, key, tidy
from .numbers import CURRENCIES, PIECES
from .table import Row
from .units import unit_in, unit_named
from .words import stems, words_of

_FILLERS = re.compile(
    r"\b(mean|average|avg|in|per|a|of|the|operating|running|calendar|percent|pct|de|del|da|do|du|di"
    r"|des|par|por|pro|je|en|em|van|al|la|le|l|moyen(ne)?|medi[oa]|mittlere[rs]?|gemiddelde?"
    rf"|{CURRENCIES}|{PIECES})\b"
)
_MULTIPLE = re.compile(
    r"\b(?:x )?(?:(?:1 ?0|1 e|e) ?(?P<power>[369])|(?P<count>\d{1,3}(?: ?000){0,3}))\b"
    r"|\b(?P<word>thousand|tausend|k(?= ?h)|m(?=h\b)|mil[lh]i?[oa]\w*|mio|billion)"
)
_MULTIPLES = {"thousand": 1e3, "tausend": 1e3, "k": 1e3, "billion": 1e9, "milliard": 1e9}
_YEAR = re.compile(r"\b(19|20)\d\d\b")
_MONTHS = re.compile(r"(?<![^\W_])(3|6|12|18|24|36) ?m\b", re.I)
_PERCENT = re.compile(r"%|percent|pct|prozent", re.I)
_OWN_UNITS: dict[tuple[TimeUnit, float], re.Pattern[str]] = {
    ("hour", 1e9): stems("fit. fits."),
    ("hour", 1e6): stems("fpmh."),
    ("year", 1): stems("afr."),
    ("day", 1): stems("plifz planlieferzeit planned_deliv pl_deliv"),
}
"""Names that imply a unit and a multiple. SAP keeps its planned delivery time in days."""
_NOT_TIME = stems("km. kms. kilomet mile cycle zykl landings starts. rounds.")
_WORKING_DAYS = stems("""working_d work_d workday business_d wd. arbeitstag werktag ouvre ouvrable
    habiles laborable uteis lavorativ werkdag robocz рабоч *工作日 *営業日""")


class Heading:
    """How the header of a field is written.

    `names` are whole headers, parted by commas, the surest first. Failing those, a header fits if
    it has one of the stems `says` and none of `unless`. If the field is `timed`, as a time or a
    rate is, its header may name a unit as well.
    """

    def __init__(self, names: str, says: str = "", unless: str = "", *, timed: bool = False):
        self._ranks = {
            key(_without_fillers(tidy(name))): rank
            for rank, name in reversed(list(enumerate(names.split(","))))
        }
        self._last_rank = names.count(",") + 1
        self._says, self._unless = says and stems(says), unless and stems(unless)
        self.timed = timed

    def rank(self, header: str) -> int | None:
        """Return the place of a header among the `names`, if it is one."""
        whole, without_unit = _keys(header)
        return self._ranks.get(whole, self._ranks.get(without_unit) if self.timed else None)

    def loose_rank(self, header: str) -> int | None:
        """Rank a header that only has the right stems. The fewer other words, the better."""
        words = _words(header)
        if not self._says or not self._says.search(words):
            return None
        if (self._unless and self._unless.search(words)) or _NOT_TIME.search(words):
            return None
        return self._last_rank + words.partition("|")[0].count(" ")


class Column(NamedTuple):
    """A column that is read."""

    position: int
    header: str
    unit: TimeUnit | None
    """The unit of time that its header names."""
    multiple: float
    """How many of those units, as in "per 1,000 hours" or "last 12 months"."""
    in_percent: bool
    in_working_days: bool

    @property
    def seconds(self) -> float | None:
        """The time that the header names: what a 1 means, or what a rate is counted over."""
        return SECONDS[self.unit] * self.multiple if self.unit else None


def find_columns(
    header: Sequence[str],
    fields: Mapping[str, Heading],
    chosen: Sequence[str] = (),
    units: Sequence[str] = (),
) -> dict[str, Column]:
    """Map each field to its column, in the table's order.

    An entry `field=header` of `chosen` overrules the headings. `units` is the row of units under
    the header, if there is one.
    """
    named = read_choices(chosen, header, fields)
    best: dict[str, tuple[int, int]] = {}
    for position, text in enumerate(header):
        if position not in named.values() and (match := field_of(text, fields)):
            field, rank = match
            best[field] = min(best.get(field, (rank, position)), (rank, position))
    positions = {field: position for field, (_, position) in best.items()} | named
    found = sorted((at, field) for field, at in positions.items() if at is not None)
    return {field: _column(at, header[at], "".join(units[at : at + 1])) for at, field in found}


def read_choices(
    chosen: Sequence[str], header: Sequence[str], fields: Mapping[str, Heading]
) -> dict[str, int | None]:
    """Return the position of the column that each entry `field=header` names, or None for none."""
    named: dict[str, int | None] = {}
    for entry in chosen:
        field, equals, name = (text.strip() for text in entry.partition("="))
        if not equals:
            detail = 'Write each column as field=header, such as "price=Cost".'
            raise InvalidInputError(detail, "columns")
        if field in named:
            raise InvalidInputError(f"columns names {field} twice. Keep one.", "columns")
        _position(field, list(fields), "field")
        named[field] = _position(name, header, "column") if name else None
    return named


def take_units(header: Sequence[str], rows: list[Row]) -> list[str]:
    """Remove the first row if it holds only units for the `header`, and return its cells."""
    cells = rows[0][1] if rows else []
    # A header that is merged over both rows repeats itself.
    own = [cell for cell, name in zip(cells, header, strict=False) if cell.strip() != name.strip()]
    has_numbers = any(key(cell).isdigit() for cell in own)
    if not any(map(str.strip, own)) or has_numbers or any(_keys(cell)[1] for cell in own):
        return []
    return rows.pop(0)[1]


def field_of(header: str, fields: Mapping[str, Heading]) -> tuple[str, int] | None:
    """Return a header's field and rank. One that loosely fits two fields is left unread."""
    if not key(header):
        return None
    for field, heading in fields.items():
        if (rank := heading.rank(header)) is not None:
            return field, rank
    ranks = ((field, heading.loose_rank(header)) for field, heading in fields.items())
    loose = [(field, rank) for field, rank in ranks if rank is not None]
    return loose[0] if len(loose) == 1 else None


def _column(position: int, header: str, below: str) -> Column:
    text = f"{header} ({below})" if below.strip() and key(below) != key(header) else header
    text = _MONTHS.sub(r"\1 months", text)
    words, unit = _words(text), unit_in(text, of_amount=True)
    multiple = _multiple(words.partition("|")[0])
    if unit is None:
        implied = (each for each, pattern in _OWN_UNITS.items() if pattern.search(words))
        unit, multiple = next(implied, ("year" if _YEAR.search(words) else None, multiple))
    in_working_days = bool(_WORKING_DAYS.search(words))
    unit = "day" if in_working_days else unit
    in_percent = bool(_PERCENT.search(text))
    return Column(position, tidy(header), unit, multiple, in_percent, in_working_days)


def _multiple(words: str) -> float:
    """Read "million", "10^6" or "1,000". A number counts only before a unit, or after "per"."""
    multiple = 1.0
    for match in _MULTIPLE.finditer(words):
        if word := match["word"]:
            multiple *= _MULTIPLES.get(word[:8], 1e6)
        elif match["power"]:
            multiple *= 10 ** int(match["power"])
        elif words[: match.start()].endswith("per ") or any(
            map(unit_named, words[match.end() :].split()[:2])
        ):
            multiple *= int(match["count"].replace(" ", "")) or 1
    return multiple


@lru_cache(maxsize=4_096)
def _words(header: str) -> str:
    return words_of(header[:LONGEST].replace("/", " per ").replace("#", " no "))


@lru_cache(maxsize=4_096)
def _keys(header: str) -> tuple[str, str]:
    """Spell a header without its fillers, and then without its unit and multiple too."""
    words = _without_fillers(header)
    rest = _MULTIPLE.sub("", _YEAR.sub("", words)).split()
    return key(words), key("".join(word for word in rest if not unit_named(word)))


def _without_fillers(header: str) -> str:
    """Keep a header that has nothing else, as SAP's "per". "Price per unit" is no "Price unit"."""
    words = _words(header).partition("|")[0].replace("price per unit", "price")
    return words if words.strip() == "per" else _FILLERS.sub("", words)


def _position(name: str, known: Sequence[str], kind: str) -> int:
    for spell in (tidy, key) if kind == "column" else (str,):
        if spell(name) in (spellings := list(map(spell, known))):
            return spellings.index(spell(name))
    by_lower_case = {each.lower(): each for each in known}
    match = nearest(name, by_lower_case)
    choices = ", ".join(map(quoted, known[:30]))
    hint = f"Did you mean {quoted(by_lower_case[match])}?" if match else f"There are {choices}."
    raise InvalidInputError(f"No {kind} is named {quoted(name)}. {hint}", "columns")
