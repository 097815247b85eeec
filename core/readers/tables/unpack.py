"""A program that prints the cells of the workbook on its standard input, as lines of JSON.

It runs in a process of its own because the reader cannot be interrupted, and reserves memory for
every cell up to a sheet's last: one stray value far away asks for gigabytes, and failing to get
them aborts the process. It imports nothing of Sparewise, and so starts at once.
"""

import io
import json
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import islice

TOO_MANY_ROWS, TOO_LARGE, UNREADABLE = 11, 12, 13
"""Exit statuses."""

OR_MIDNIGHT = "\xa0"
"""Follows a date that may be a time of 00:00, since a workbook stores the two alike."""

NO_VALUE = "#UNCALCULATED!"
"""Stands for a formula that was saved without its value."""

_XML = "{urn:schemas-microsoft-com:office:spreadsheet}"
_LONGEST_CELL = 200
_CELLS_PER_LINE = 20_000
_LEAST_MEMORY = 500_000_000

Sheet = tuple[str, bool, Iterator[list[str]]]
"""A name, whether the sheet is visible, and all its rows from the first."""


def main(size: int, most_rows: int, most_bytes: int) -> int:
    """Print an object for each sheet, and then its rows, in slices."""
    file = sys.stdin.buffer.read(size)
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            memory = _LEAST_MEMORY + 3 * most_bytes
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    for name, visible, rows in _sheets(file):
        print(json.dumps({"name": name, "visible": visible}))
        for some in _slices(islice(rows, most_rows)):
            most_bytes -= sys.stdout.write(json.dumps(some) + "\n")
            if most_bytes < 0:
                return TOO_LARGE
        if next(rows, None) is not None:
            return TOO_MANY_ROWS
    return 0


def _slices(rows: Iterator[list[str]]) -> Iterator[list[list[str]]]:
    for first in rows:
        yield [first, *islice(rows, _CELLS_PER_LINE // max(len(first), 20))]


def _sheets(file: bytes) -> Iterator[Sheet]:
    if not file.startswith(b"<"):
        return _binary_sheets(file)
    text = file.decode()
    return _xml_sheets(text) if re.search(r"<(\w+:)?Workbook\b", text[:2_000]) else _html(text)


def _binary_sheets(file: bytes) -> Iterator[Sheet]:
    """Read xlsx, xlsb, xls or ods."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(file))
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.end is not None:
                rows = ([text_of(cell) for cell in row] for row in sheet.iter_rows())
                yield about.name, about.visible == SheetVisibleEnum.Visible, rows


def _xml_sheets(text: str) -> Iterator[Sheet]:
    """Read the XML that Excel 2003 wrote, and that many systems still export as xls."""
    from xml.etree.ElementTree import iterparse

    rows: list[list[str]] = []
    for _, element in iterparse(io.StringIO(text)):
        if element.tag == f"{_XML}Row":
            rows += [[]] * (int(element.get(f"{_XML}Index", 0)) - len(rows) - 1)
            row: list[str] = []
            for cell in element.iterfind(f"{_XML}Cell"):
                row += [""] * (int(cell.get(f"{_XML}Index", 0)) - len(row) - 1)
                data = cell.find(f"{_XML}Data")
                row.append("" if data is None else text_of("".join(data.itertext())))
                row += [""] * int(cell.get(f"{_XML}MergeAcross", 0))
            rows.append(row)
            element.clear()
        elif element.tag == f"{_XML}Worksheet":
            visible = "Hidden" not in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            yield element.get(f"{_XML}Name", ""), visible, iter(rows)
            rows = []


def _html(text: str) -> Iterator[Sheet]:
    """Read the tables of a web page, which is what some systems export as xls, as one sheet."""
    from html.parser import HTMLParser

    rows: list[list[str]] = []

    class Parser(HTMLParser):
        cell: int | None = None

        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            if tag == "tr":
                rows.append([])
                self.cell = None
            elif tag in ("td", "th") and rows:
                self.cell, span = len(rows[-1]), dict(attrs).get("colspan") or ""
                rows[-1] += [""] * (max(int(span), 1) if span.isdecimal() else 1)
            elif tag == "br":
                self.handle_data(" ")

        def handle_endtag(self, tag: str) -> None:
            if tag in ("td", "th", "tr", "table"):
                self.cell = None

        def handle_data(self, data: str) -> None:
            if self.cell is not None:
                rows[-1][self.cell] += data

    Parser().feed(text)
    yield "Table", True, ([text_of(cell) for cell in row] for row in rows)


def text_of(cell: object) -> str:
    """Write a cell as a CSV file would hold it."""
    if isinstance(cell, str):
        return cell.strip()[:_LONGEST_CELL].rstrip()
    if cell is None or type(cell).__name__ == "NAType" or cell != cell:  # NaN and NaT too.
        return ""
    if isinstance(cell, float):
        return str(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
        return "-" * (cell < timedelta()) + f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime | time):
        text = cell.isoformat()
        return text[:10] + OR_MIDNIGHT if text.endswith("T00:00:00") else text
    if isinstance(cell, date):
        return cell.isoformat() + OR_MIDNIGHT
    return str(cell)


if __name__ == "__main__":
    try:
        sys.exit(main(*map(int, sys.argv[1:])))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except Exception as error:
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else UNREADABLE)
