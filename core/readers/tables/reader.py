"""From any file or frame to its tables."""

import re
from collections.abc import Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import IO, TypeAlias

from ...errors import InvalidInputError
from .archives import ZIP, unpacked
from .csv_file import read_text
from .encodings import encoding_of
from .frames import Frame, read_frame
from .json_rows import JSON, read_json
from .limits import Limits
from .table import MOST_COLUMNS, HeaderTest, Row, Table, is_comment, too_many_columns
from .workbook import read_workbook

Source: TypeAlias = bytes | str | PathLike[str] | IO[bytes] | IO[str] | Frame
"""A file's content, its path, an open file, or a pandas or Polars frame."""

_XLS = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|head|body|meta|style|div|table|workbook)\b", re.I)
_NOT_TABLES = {
    "a PDF": rb"\s*%PDF-",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM....\0{4}|RIFF....WEBP"
    rb"|....ftyp(hei|mif|avi)|(<\?xml[^>]*>\s*)?(<!DOCTYPE )?<?svg[ >]",
    "a Word document": rb"PK\x03\x04.*word/(_rels/)?document\.xml|\{\\rtf",
    "a Parquet file": rb"PAR1\x15",
    "a 7z, RAR or Zstandard archive": rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
}


def read_tables(
    source: Source,
    limits: Limits,
    is_header: HeaderTest = lambda cells: False,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Table]:
    """Find the table of a text file or a frame, or one for each visible sheet of a workbook.

    The file may be delimited text, JSON rows, xlsx, xls, ods, Excel's XML or an HTML table, and may
    be compressed. The header is the first row that `is_header`, or failing that the row that looks
    most like one.

    Raises `InvalidInputError` for a file that is empty or cannot be read, with the path `sheet` or
    `encoding` if one of those is at fault, and `WorkLimitError` past the `limits`.
    """
    if isinstance(source, Frame):
        _refuse_sheet(sheet)
        tables = [read_frame(source)] if len(source.columns) else []
    else:
        tables = _read_file(unpacked(_content(source), limits), limits, is_header, sheet, encoding)
    if not tables:
        raise InvalidInputError("The file is empty: it has no cells to read.", code="empty_file")
    if max(len(table.header) for table in tables) > MOST_COLUMNS:
        raise too_many_columns()
    return [table._replace(rows=partial(_tidy_rows, table, limits)) for table in tables]


def _content(source: object) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and "\n" in source:
        raise InvalidInputError(
            "Text is taken for a path. Pass a file's content as StringIO(text)."
        )
    if isinstance(source, str | PathLike):
        return Path(source).expanduser().read_bytes()
    if not hasattr(source, "read"):
        raise InvalidInputError(
            f"A {type(source).__name__} cannot be read. Give a path, an open file, bytes, or a "
            "pandas or Polars DataFrame."
        )
    content = source.read()
    if isinstance(content, str):  # The byte order mark overrules `encoding`.
        return content.removeprefix("\ufeff").encode("utf-8-sig", "replace")
    return bytes(content)


def _read_file(
    file: bytes, limits: Limits, is_header: HeaderTest, sheet: str | None, encoding: str | None
) -> list[Table]:
    for kind, start in _NOT_TABLES.items():
        if re.match(start, file[:4_000], re.DOTALL):
            detail = f"The file is {kind}, which cannot be read. Export the table as CSV or xlsx."
            raise InvalidInputError(detail, code="not_a_table", values={"kind": kind})
    if file.startswith((ZIP, _XLS)):
        return read_workbook(file, is_header, sheet, limits)
    encoding = encoding_of(file, encoding)
    try:
        head = file[:400].decode(encoding, "ignore")
        if _MARKUP.match(head):
            markup = file.decode(encoding, "replace").lstrip().encode(errors="replace")
            return read_workbook(markup, is_header, sheet, limits)
        _refuse_sheet(sheet)
        if JSON.match(head):
            return read_json(file.decode(encoding, "replace"), limits)
        return read_text(file, encoding, is_header)
    except UnicodeError:
        detail = f"The file is not in {encoding}. Leave out encoding."
        raise InvalidInputError(detail, "encoding") from None


def _refuse_sheet(sheet: str | None) -> None:
    if sheet:
        detail = "The file is not a workbook, so it has no sheets. Leave out sheet."
        raise InvalidInputError(detail, "sheet", code="no_sheets")


def _tidy_rows(table: Table, limits: Limits) -> Iterator[Row]:
    width, room = len(table.header), limits.rows
    for row in table.rows():
        cells = row[1]
        if cells[0][:1] == "#" and is_comment(cells):
            continue
        if (room := room - 1) < 0:
            raise limits.too_many_rows()
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        yield row
