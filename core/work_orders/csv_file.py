"""CSV and its kin, in any encoding and with any usual delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from ..errors import InvalidInputError
from ..plans import checkpoint
from .columns import HEADER_WITHIN, HeaderFinder, Row, Table
from .limits import Limits

_DELIMITERS = ",;\t|"
_SLICE = 1 << 18
"""Bytes that are scanned at a time. A line must be shorter."""
_LONGEST_HEADER = 20_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_DATE = re.compile(r"\d{8}|\d[-/.]\w+[-/.]\d")


def read_text(file: bytes, finder: HeaderFinder, encoding: str | None, limits: Limits) -> Table:
    """Find the header of a text file. Its rows are decoded as they are read."""
    encoding = _marked_encoding(file) or encoding or _unmarked_encoding(file)
    line_ends = _count_line_ends(file)

    def lines(skipped: int = 0) -> Iterator[str]:
        text = io.TextIOWrapper(io.BytesIO(file), encoding, errors="backslashreplace")
        return islice(text, skipped, None)

    try:
        top = list(islice(lines(), HEADER_WITHIN))
    except UnicodeError:
        detail = f"The file is not in {encoding}. Leave out encoding."
        raise InvalidInputError(detail, "query", "encoding") from None
    if any("\0" in line for line in top[:1]):
        raise InvalidInputError("The file is neither text nor a workbook. Send CSV, TSV or xlsx.")
    above, delimiter = _find_header(top, finder)
    if line_ends > limits.rows:
        some = islice(_rows(lines(above), above, delimiter), limits.rows + 2)
        limits.check_rows(sum(1 for _ in some) - 1)
    rows = _rows(lines(above), above, delimiter)
    return Table(finder.columns(next(rows)[1]), rows)


def _marked_encoding(file: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if file.startswith(mark)), None)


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
    """Guess. Names of assets need only stay apart, which they do under a wrong guess too."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(islice(filter(_NOT_ASCII.search, part.splitlines()), 100))[:20_000]
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, preemptive_behaviour=False)
    best = matches.best()
    if best is None:
        return "cp1252"
    ties = [match for match in matches if match.chaos <= best.chaos]
    return "cp1252" if any("cp1252" in m.could_be_from_charset for m in ties) else best.encoding


def _count_line_ends(file: bytes) -> int:
    total = 0
    for start in range(0, len(file), _SLICE):
        end = start + _SLICE
        count = max(file.count(b"\n", start, end), file.count(b"\r", start, end))
        if count == 0 and (
            end <= len(file) or (start == 0 and len(_DATE.findall(_head(file))) > 1)
        ):
            raise InvalidInputError(
                "The file has no line breaks between its rows. With curl, use --data-binary: "
                "-d removes them."
            )
        total += count
    return total


def _head(file: bytes) -> str:
    return file[:_LONGEST_HEADER].decode("latin-1")


def _find_header(top: list[str], finder: HeaderFinder) -> tuple[int, str]:
    """Return the number of lines above the header, and the delimiter."""
    seen = []
    for above, line in enumerate(top):
        checkpoint()
        for delimiter in _DELIMITERS if len(line) <= _LONGEST_HEADER else ():
            # A quoted name may go on in the next line.
            rest = [each[:_LONGEST_HEADER] for each in top[above : above + 5]]
            with suppress(csv.Error):
                cells = next(csv.reader(rest, delimiter=delimiter, skipinitialspace=True))
                if finder.is_header(cells):
                    return above, delimiter
                seen.append(cells)
    raise finder.refusal(seen)


def _rows(lines: Iterable[str], above: int, delimiter: str) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = above + 1
    try:
        for cells in reader:
            following = above + reader.line_num + 1
            if following > line + 1 and _swallows_rows(cells, delimiter):
                raise csv.Error
            if "".join(cells).strip(" \t\xa0\x1a\0"):
                yield line, cells
            if line >> 8 != following >> 8:
                checkpoint()
            line = following
    except csv.Error:
        raise InvalidInputError(
            f"A quotation mark on line {line:,} is not closed, and so hides the rows after it. "
            "Close it or remove it."
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Tell a stray quotation mark from a note of several lines, by what looks like a row in it."""
    return any(
        line.count(delimiter) >= max(len(cells) - 1, 2) and len(_DATE.findall(line)) >= 2
        for cell in cells
        for line in cell.split("\n")[1:]
    )
