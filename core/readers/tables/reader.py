"""From the bytes of any file to its tables."""

import re
from collections.abc import Iterator
from functools import partial

from ...errors import InvalidInputError
from .archives import ZIP, unpacked
from .csv_file import read_text
from .encodings import encoding_of
from .limits import Limits
from .table import HeaderTest, Row, Table, is_comment
from .workbook import read_workbook

_XLS = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|head|body|meta|style|div|table|workbook)\b", re.I)
_MOST_COLUMNS = 16_384


def read_tables(
    file: bytes,
    limits: Limits,
    is_header: HeaderTest = lambda cells: False,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Table]:
    """Find the table of a text file, or one for each visible sheet of a workbook.

    The file may be delimited text, xlsx, xls, ods, Excel's XML or an HTML table, and may be
    gzipped or alone in a zip archive. The header is the first row that `is_header`, or failing
    that the row that looks most like one.

    Raises `InvalidInputError` for a file that is empty or cannot be read, with the path `sheet` or
    `encoding` if one of those is at fault, and `WorkLimitError` past the `limits`.
    """
    file = unpacked(file, limits)
    if file.startswith((ZIP, _XLS)):
        tables = read_workbook(file, is_header, sheet, limits)
    else:
        encoding = encoding_of(file, encoding)
        try:
            if _MARKUP.match(file[:400].decode(encoding, "ignore")):
                markup = file.decode(encoding, "replace").lstrip().encode(errors="replace")
                tables = read_workbook(markup, is_header, sheet, limits)
            else:
                tables = read_text(file, encoding, is_header)
        except UnicodeError:
            detail = f"The file is not in {encoding}. Leave out encoding."
            raise InvalidInputError(detail, "encoding") from None
    if not tables:
        raise InvalidInputError(
            "The file is empty. Send it as the body: with curl, --data-binary @file.csv"
        )
    if max(len(table.header) for table in tables) > _MOST_COLUMNS:
        raise InvalidInputError(f"The file has over {_MOST_COLUMNS:,} columns. Export fewer.")
    return [table._replace(rows=partial(_tidy_rows, table, limits)) for table in tables]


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
