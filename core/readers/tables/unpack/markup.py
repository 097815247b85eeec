"""Workbooks that are XML or HTML: ods, Excel 2003's XML, and the tables of a web page."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from html.parser import HTMLParser
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from . import NO_VALUE, Row, Sheet, as_percent, filled_down, is_percent, text_of

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_OFFICE, _STYLE, _TABLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table")
)
_ISO_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_WIDEST_SPAN = 1_000


class _Grid:
    """The cells of a sheet, as they are met."""

    def __init__(self) -> None:
        self.number = 0
        self._rows: list[Row] = []
        self._merges = defaultdict[int, list[tuple[int, int]]](list)

    def put(self, column: int, text: str, height: int = 1) -> None:
        """Fill a cell of the row `number`."""
        if not text:
            return
        if not self._rows or self._rows[-1][0] != self.number:
            self._rows.append((self.number, []))
        cells = self._rows[-1][1]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
        if height > 1:
            self._merges[self.number].append((column, self.number + height - 1))

    def rows(self) -> Iterator[Row]:
        """Yield the rows that are not empty, all as wide as the widest."""
        width = max((len(cells) for _, cells in self._rows), default=0)
        for number, cells in filled_down(self._rows, self._merges):
            yield number, cells + [""] * (width - len(cells))


def excel_xml_sheets(text: str) -> Iterator[Sheet]:
    """Read the XML that Excel 2003 wrote, and that many systems still export as xls."""
    grid, percent_styles = _Grid(), set[str | None]()
    for _, element in iterparse(io.StringIO(text)):
        if element.tag == f"{_EXCEL}Style":
            shown = "".join(f.get(f"{_EXCEL}Format", "") for f in element)
            if shown == "Percent" or is_percent(shown):
                percent_styles.add(element.get(f"{_EXCEL}ID"))
        elif element.tag == f"{_EXCEL}Row":
            grid.number, column = int(element.get(f"{_EXCEL}Index", grid.number + 1)), 0
            for cell in element.iterfind(f"{_EXCEL}Cell"):
                column = int(cell.get(f"{_EXCEL}Index", column + 1))
                height = 1 + int(cell.get(f"{_EXCEL}MergeDown", 0))
                grid.put(column - 1, _excel_text(cell, percent_styles), height)
                column += int(cell.get(f"{_EXCEL}MergeAcross", 0))
            element.clear()
        elif element.tag == f"{_EXCEL}Worksheet":
            visible = "Hidden" not in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            yield element.get(f"{_EXCEL}Name", ""), visible, grid.rows()
            grid = _Grid()


def _excel_text(cell: Element, percent_styles: set[str | None]) -> str:
    data = cell.find(f"{_EXCEL}Data")
    if data is None:
        return NO_VALUE if cell.get(f"{_EXCEL}Formula") else ""
    text = text_of("".join(data.itertext()))
    is_share = (
        data.get(f"{_EXCEL}Type") == "Number" and cell.get(f"{_EXCEL}StyleID") in percent_styles
    )
    return as_percent(float(text)) if text and is_share else text


def ods_sheets(content: IO[bytes]) -> Iterator[Sheet]:
    """Read the content of an OpenDocument spreadsheet."""
    grid, hidden_styles = _Grid(), set[str | None]()
    for _, element in iterparse(content):
        if element.tag == f"{_STYLE}style":
            if any(each.get(f"{_TABLE}display") == "false" for each in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            cells = list(_ods_cells(element))
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            for _ in range(repeats if cells else 0):
                grid.number += 1
                for cell in cells:
                    grid.put(*cell)
            grid.number += 0 if cells else repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            visible = element.get(f"{_TABLE}style-name") not in hidden_styles
            yield element.get(f"{_TABLE}name", ""), visible, grid.rows()
            grid = _Grid()


def _ods_cells(row: Element) -> Iterator[tuple[int, str, int]]:
    """Yield the column, text and height of each cell that is not empty."""
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if cell.tag == f"{_TABLE}table-cell" and (text := _ods_text(cell)):
            height = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
            yield from ((column + offset, text, height) for offset in range(repeats))
        column += repeats


def _ods_text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    if "error" not in cell.attrib.values():
        if kind in ("float", "currency", "percentage"):
            number = float(cell.attrib[f"{_OFFICE}value"])
            return as_percent(number) if kind == "percentage" else text_of(number)
        if kind == "date":
            return text_of(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
        if kind == "boolean":
            return cell.attrib[f"{_OFFICE}boolean-value"].title()
        if time := _ISO_TIME.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
            hours, minutes, seconds = map(float, time.groups())
            return text_of(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    lines = ["".join(line.itertext()) for line in cell.iterfind("{*}p")]
    if not (kind or lines) and cell.get(f"{_TABLE}formula"):
        return NO_VALUE
    return text_of("\n".join(lines) or cell.get(f"{_OFFICE}string-value"))


def html_sheets(text: str) -> Iterator[Sheet]:
    """Read the tables of a web page, which is what some systems export as xls, as one sheet."""
    page = _Page()
    page.feed(text)
    page.handle_endtag("table")
    yield "Table", True, page.grid.rows()


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid, self._column = _Grid(), 0
        self._cell: tuple[int, int, list[str]] | None = None
        """The open cell's column, height and pieces of text."""
        self._taken: dict[int, int] = {}
        """The last row to which a cell from above reaches, by column."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)
        if tag == "tr":
            self.grid.number, self._column = self.grid.number + 1, 0
        elif tag in ("td", "th"):
            while self._taken.get(self._column, 0) >= self.grid.number > 0:
                self._column += 1
            spans = (dict(attrs).get(name) or "" for name in ("colspan", "rowspan"))
            width, height = (max(int(span), 1) if span.isdecimal() else 1 for span in spans)
            self._cell = self._column, height, []
            for _ in range(min(width, _WIDEST_SPAN)):
                self._taken[self._column] = self.grid.number + height - 1
                self._column += 1
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self._cell and tag in ("td", "th", "tr", "table"):
            column, height, pieces = self._cell
            self.grid.put(column, text_of("".join(pieces)), height)
            self._cell = None
        if tag == "table":
            self._taken.clear()

    def handle_data(self, data: str) -> None:
        if self._cell:
            self._cell[2].append(data)
