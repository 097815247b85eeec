"""Spelling the text of a cell so that two ways to type it compare equal."""

import re
import unicodedata

LONGEST = 200
"""Characters of a cell that are looked at."""

NOTHING = re.compile(r"[-\u2013\u2014./0 ?#]*|#?n/?a|\(?null\)?|none|na[nt]|false|\\n|\(?blank\)?")
"""The ways to say that there is no date or time, as `plain` text."""

_BLANK = re.compile(r"[-\u2013\u2014?]*|#?n[/.]? ?[adv]\.?|none|null|nan|tb[acd]|unknown|k\. ?a\.")
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#n/?[adv]|err:\d{3}|#{3,}")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff]"
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")


def tidy(cell: str) -> str:
    """Return a name as it looks: with single plain spaces, and no invisible characters."""
    return " ".join(_INVISIBLE.sub("", cell).split())


def is_blank(cell: str) -> bool:
    """Tell whether a cell gives no value, as "", "-", "n/a" and "#N/A" do."""
    return bool(_BLANK.fullmatch(plain(cell)))


def is_error(cell: str) -> bool:
    """Tell whether a cell shows a spreadsheet's error, such as "#N/A" or "#DIV/0!"."""
    return bool(_ERROR.fullmatch(plain(cell)))


def key(name: str) -> str:
    """Spell a name without its case, padding and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name[:LONGEST]).casefold()))


def folded(name: str) -> str:
    """Spell a name without its case and padding. Unlike `key`, it keeps "1-2" apart from "12"."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def plain(cell: str) -> str:
    """Drop case, padding, and the marks that tell a spreadsheet to keep text as it is."""
    text = cell.strip()[:80]
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    return text.strip(" ='\"\u200b\u200e\u200f\ufeff").lower()


def unaccented(text: str) -> str:
    """Take the accents off letters."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text)))


def spelled(cell: str) -> str:
    """Spell a value as words with no case or accents. A bare symbol stays as it is."""
    text = unaccented(cell[:LONGEST].casefold())
    return " ".join(_WORD.findall(text)) or text.strip()
