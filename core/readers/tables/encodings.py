"""The encoding of a text file."""

import codecs
import re
from contextlib import suppress
from itertools import islice
from typing import Annotated, TypeAlias

from pydantic import AfterValidator

from ...errors import InvalidInputError
from ...records import Name
from ...validation import quoted

_SLICE = 1 << 18
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_NOT_ASCII = re.compile(rb"[\x80-\xff]")


def _known(name: str) -> str:
    with suppress(LookupError, ValueError):
        if "a,\n".encode(name).decode(name, "backslashreplace") == "a,\n":
            known = codecs.lookup(name).name
            if known not in ("punycode", "unicode-escape", "raw-unicode-escape"):
                return known
    raise InvalidInputError(
        f"{quoted(name)} is not an encoding. Use a name such as utf-8 or windows-1252."
    )


Encoding: TypeAlias = Annotated[Name, AfterValidator(_known)]
"""The name of a text encoding, as an option gives it."""


def encoding_of(file: bytes, given: str | None) -> str:
    """Go by the file's byte order mark, else by the encoding that was `given`, else guess."""
    marked = next((name for mark, name in _MARKS.items() if file.startswith(mark)), None)
    return marked or given or _unmarked_encoding(file)


def _unmarked_encoding(file: bytes) -> str:
    even, odd = file[0:400:2].count(0), file[1:400:2].count(0)
    if max(even, odd) > len(file[:400]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    for start in range(0, len(file), _SLICE):
        try:
            decoder.decode(part := file[start : start + _SLICE])
        except UnicodeDecodeError:
            return _code_page(part)
    return "utf-8"


def _code_page(part: bytes) -> str:
    """Guess. Names need only stay apart, which they do under a wrong guess too."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(islice(filter(_NOT_ASCII.search, part.splitlines()), 100))[:20_000]
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, preemptive_behaviour=False)
    best = matches.best()
    if best is None:
        return "cp1252"
    ties = [match for match in matches if match.chaos <= best.chaos]
    return "cp1252" if any("cp1252" in m.could_be_from_charset for m in ties) else best.encoding
