"""Units of time in headers and cells, as in "MTBF (1000 h)", "Jahresbedarf" or "6 weeks"."""

import re
from functools import lru_cache

from ...records import TimeUnit
from .cells import plain
from .words import Words, stems, words_of

_UNITS: dict[TimeUnit, str] = {
    "second": "s$ sec. secs. second sek segund seg. сек *秒 초.",
    "minute": "min. mins. mn. *minut dakika dk. мин *分钟 分. 분.",
    "hour": "h$ hh. hr. hrs. hs. hour std. *stunde heure hora ore. uur. *uren. godz hod. tim. saat "
    "час ч$ *小时",
    "day": "d$ j$ day *tage. tagen jour dia. dias. giorn gg. *dagen. dni. дн *天 *日数",
    "week": "week wk. wks. woche semain seman settiman weken",
    "month": "month monat mois. meses mesi. maand",
    "year": "year yr. yrs. jahr ans. annee anos. anni. jaar jaren",
}
_MORE_UNITS: dict[TimeUnit, str] = {
    "hour": "fh. khr kh. mh$ ora. timm 時間. 시간.",
    "day": "daily taglich tag$ dag. dagar diari dzien gun. день 日. 일.",
    "week": "w$ wo$ wochentl hebdo tyg tydn veck hafta недел 周. 週. 週間. 주.",
    "month": "mo$ mos. mth. mths. mes. mese. mensu mensal mensil miesi mesic manad ay$ месяц 月. "
    "个月. 월. 개월.",
    "year": "y$ annual annum annuel annuo. annua. anual an$ ano. anno. pa$ p_a$ 1_a$ rok. roczn "
    "rocni lat. ar$ yil год лет. *年 년. 연간",
}
"""Words that are units only beside an amount: elsewhere "Tag" is a label and "Ora" a clock."""

_SURE = {unit: stems(text) for unit, text in _UNITS.items()}
_LIKELY = {unit: stems(f"{text} {_MORE_UNITS.get(unit, '')}") for unit, text in _UNITS.items()}
_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)")  # noqa: RUF001
_WITH_UNIT = re.compile(r"(.*\d)\s*(?:/|(?:per|pro|par|por|al|a)\s)?\s*([^\W\d]+)\.?")


def unit_in(name: str, *, of_amount: bool = False) -> TimeUnit | None:
    """Find the one unit that a column's name gives. One in brackets goes first.

    More words count if the column is known to be that `of_amount`: a time or a rate.
    """
    for text in (*_BRACKETS.findall(name), name):
        if len(units := _units_in(text, _LIKELY if of_amount else _SURE)) == 1:
            return units[0]
    return None


@lru_cache(maxsize=1_024)
def unit_named(word: str) -> TimeUnit | None:
    """Return the unit that a word beside a number names."""
    return unit_in(word, of_amount=True)


def split_unit(cell: str) -> tuple[str, TimeUnit | None]:
    """Split "1,200 h" or "12/day" into its number and its unit. Any other cell stays whole."""
    match = _WITH_UNIT.fullmatch(plain(cell))
    unit = unit_named(match[2]) if match else None
    return (match[1], unit) if match and unit else (cell, None)


def _units_in(text: str, known: dict[TimeUnit, Words]) -> list[TimeUnit]:
    written, bar, apart = words_of(text).partition("|")
    words = written + bar + apart.replace(" s |", " |")  # "Failures" is not "failure (s)".
    return [unit for unit, pattern in known.items() if pattern.search(words)]
