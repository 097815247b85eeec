"""CSV and its kin, with any usual delimiter."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from ...errors import InvalidInputError
from ...plans import checkpoint
from .table import HEADER_WITHIN, HeaderTest, Row, Table, find_header, is_comment

_DELIMITERS = "\t;|,"
"""The comma is last, since it also turns up in numbers and names."""
_MOST_AGREE = 0.9
_LONGEST_LINE = 1_000_000
_LONGEST_HEADER = 20_000
_DATE = re.compile(r"\d{8}|\d[-/.]\w+[-/.]\d")
_END = "\0\x1a\0"
"""Is put after the last line. A cell that holds it had a quotation mark that was never closed."""

csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))


def read_text(file: bytes, encoding: str, is_header: HeaderTest) -> list[Table]:
    """Find the table in a text file, unless it is empty. Rows are decoded as they are read."""
    _check_line_breaks(file)

    def lines(skipped: int = 0) -> Iterator[str]:
        text = io.TextIOWrapper(io.BytesIO(file), encoding, errors="backslashreplace")
        return islice(text, skipped, None)

    top = [line[:_LONGEST_HEADER] for line in islice(lines(), 2 * HEADER_WITHIN)]
    if any("\0" in line for line in top[:1]):
        detail = "The file is neither text nor a workbook. Send CSV, TSV or xlsx."
        raise InvalidInputError(detail, code="not_a_table")
    found = _by_names(top, is_header) or _by_form(top)
    if found is None:
        return []
    header, above, delimiter = found
    return [Table(header, lambda: _rows(lines(above), above, delimiter), delimiter)]


def _check_line_breaks(file: bytes) -> None:
    head = file[:_LONGEST_HEADER].decode("latin-1")
    for start in range(0, len(file), _LONGEST_LINE):
        end = start + _LONGEST_LINE
        if max(file.find(b"\n", start, end), file.find(b"\r", start, end)) >= 0:
            continue
        if start == 0 and (end <= len(file) or len(_DATE.findall(head)) > 1):
            raise InvalidInputError(
                "The file has no line breaks between its rows. With curl, use --data-binary: "
                "-d removes them.",
                code="no_line_breaks",
            )
        if end <= len(file):
            raise _too_long(f"Line {file.count(10, 0, start) + 1:,}")


def _too_long(what: str) -> InvalidInputError:
    return InvalidInputError(
        f"{what} is longer than the limit of {_LONGEST_LINE:,} characters. Shorten it, or close "
        "its quotation mark if that is open.",
        code="cell_too_long",
    )


def _by_names(top: list[str], is_header: HeaderTest) -> tuple[list[str], int, str] | None:
    """Return the header, the number of lines above the first row, and the delimiter."""
    for above in range(min(len(top), HEADER_WITHIN)):
        checkpoint()
        for delimiter in reversed(_DELIMITERS):
            cells, end = _record(top, above, delimiter)
            if is_header(cells):
                return cells, end, delimiter
    return None


def _by_form(top: list[str]) -> tuple[list[str], int, str] | None:
    """Take the delimiter that cuts most lines into as many cells as the header."""
    found = []
    text = "".join(top)
    for delimiter in [each for each in _DELIMITERS + " " if each == "\t" or each in text]:
        checkpoint()
        rows, starts, above = [], [], 0
        while above < len(top):
            cells, end = _record(top, above, delimiter)
            if "".join(cells).strip():
                rows.append(cells)
                starts.append(above)
            above = end
        if not rows:
            return None
        cells, first_row, agreement = find_header(rows)
        is_space, above = delimiter == " ", [*starts, above][first_row]
        splits = len(cells) > 1 and agreement > is_space * _MOST_AGREE
        is_likely = splits and not (is_space or is_comment(cells))
        rank = is_likely, splits, min(agreement, _MOST_AGREE), sum(map(bool, cells))
        found.append((rank, (cells, above, delimiter)))
    return max(found, key=lambda each: each[0])[1]


def _record(top: list[str], above: int, delimiter: str) -> tuple[list[str], int]:
    """Return the cells that begin on a line, and the line after them.

    A quoted cell may go on for a few lines. If it does not end there, its line is read alone.
    """
    for count, strict in ((5, True), (1, False)):
        lines = [line.strip(" \n") + "\n" for line in top[above : above + count]]
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
        with suppress(csv.Error):
            return next(reader), above + reader.line_num
    return [], above + 1


def _rows(lines: Iterable[str], above: int, delimiter: str) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    line = above + 1
    try:
        for cells in reader:
            following = above + reader.line_num + 1
            if following > line + 1:
                _check_quotes(cells, line, delimiter)
            if (cells and cells[0][:1].isalnum()) or "".join(cells).strip(" \t\xa0\x1a\0"):
                yield line, cells
            if line >> 8 != following >> 8:
                checkpoint()
            line = following
    except csv.Error:
        raise _too_long(f"A cell that begins on line {line:,}") from None


def _check_quotes(cells: list[str], line: int, delimiter: str) -> None:
    """Tell a stray quotation mark from a note of several lines, by what looks like a row in it."""
    is_open = cells[-1].endswith(_END)
    cells[-1] = cells[-1].removesuffix(_END)
    hidden = (text for cell in cells for text in cell.split("\n")[1:] if text.strip())
    if any(
        is_open or (text.count(delimiter) >= max(len(cells) - 1, 2) and _DATE.findall(text)[1:])
        for text in hidden
    ):
        raise InvalidInputError(
            f"A quotation mark on line {line:,} is not closed, and so hides the rows after it. "
            "Close it or remove it.",
            code="open_quote",
            values={"line": line},
        )
