"""Excel's xlsx, xlsb and xls.

calamine reads the values. It gives an error, or a formula with no value, as an empty cell, and
knows no formats. So errors and percentages are sought apart, and laid over its rows.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from . import NO_VALUE, Row, Sheet, as_percent, filled_down, is_percent, text_of

Correction = tuple[int, int, str]
"""A row's number, a column from 0, and the text of that cell."""

_BUILT_IN_PERCENT = {"9", "10"}
_ERROR_OR_NO_VALUE = re.compile(
    rb""" t=["']e["']|[</:]f(?:>|(?: [^>]*)?/>)\s*<(?:/(?:\w+:)?c>|(?:\w+:)?v ?(?:/>|></))"""
)


def sheets(file: bytes, archive: ZipFile | None) -> Iterator[Sheet]:
    """Read a workbook. Only xls is no `archive`."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(file))
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            name = about.name
            found = _xlsx_corrections(archive, name) if archive else _xls_corrections(file, name)
            yield name, about.visible == SheetVisibleEnum.Visible, _rows(workbook, name, found)


def _rows(workbook: CalamineWorkbook, name: str, found: Iterator[Correction]) -> Iterator[Row]:
    corrections, merges = defaultdict(list), defaultdict(list)
    for number, column, text in found:
        corrections[number].append((column, text))
    sheet = workbook.get_sheet_by_name(name)
    if sheet.start is None:
        return
    left = sheet.start[1]  # The empty columns before it are left out.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if bottom > top and column >= left:
            merges[top + 1].append((column - left, bottom + 1))

    def corrected() -> Iterator[Row]:
        for number, values in enumerate(sheet.iter_rows(), start=1):
            if number in corrections or values.count("") < len(values):
                cells = list(map(text_of, values))
                for column, text in corrections.get(number, ()):
                    if 0 <= column - left < len(cells):
                        cells[column - left] = text
                yield number, cells

    yield from filled_down(corrected(), merges)


def _xlsx_corrections(archive: ZipFile, name: str) -> Iterator[Correction]:
    parts = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
    if "xl/workbook.xml" not in parts:  # It is xlsb.
        return

    def tree(part: str) -> Element:
        return fromstring(archive.read(parts[part]) if part in parts else "<none/>")

    sheet = next(s for s in tree("xl/workbook.xml").iterfind("*/{*}sheet") if s.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    targets = {
        each.get("Id"): each.get("Target", "") for each in tree("xl/_rels/workbook.xml.rels")
    }
    xml = archive.read(parts["xl/" + targets[link].lower().lstrip("/").removeprefix("xl/")])
    styles = _percent_styles(tree("xl/styles.xml"))
    if not (_ERROR_OR_NO_VALUE.search(xml) or any(f' s="{s}"'.encode() in xml for s in styles)):
        return  # Parsing takes five times as long as this search.
    number = 0
    for _, row in iterparse(io.BytesIO(xml)):
        if row.tag.endswith("}row"):
            number, column, space = int(row.get("r", number + 1)), -1, row.tag.removesuffix("row")
            for cell in row:
                column = _column_of(cell.attrib["r"]) if "r" in cell.attrib else column + 1
                if text := _corrected(cell, space, styles):
                    yield number, column, text
            row.clear()


def _corrected(cell: Element, space: str, percent_styles: set[str]) -> str | None:
    kind, value = cell.get("t", "n"), cell.findtext(f"{space}v")
    if kind == "e":
        return value or NO_VALUE
    # A formula that gives empty text has an empty value.
    if (value is None and kind == "str") or (not value and kind == "n"):
        return None if cell.find(f"{space}f") is None else NO_VALUE
    is_share = value and kind == "n" and cell.get("s") in percent_styles
    return as_percent(float(value or 0)) if is_share else None


def _percent_styles(styles: Element) -> set[str]:
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = {f.get("numFmtId") for f in own if is_percent(f.get("formatCode", ""))}
    used = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(at) for at, each in enumerate(used) if each in formats or each in _BUILT_IN_PERCENT}


def _column_of(reference: str) -> int:
    column = 0
    for letter in reference.rstrip("0123456789").upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column - 1


def _xls_corrections(file: bytes, name: str) -> Iterator[Correction]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=file,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    formats = {key for key, each in book.format_map.items() if is_percent(each.format_str or "")}
    styles = {at for at, style in enumerate(book.xf_list) if style.format_key in formats}
    for number, row in enumerate(book.sheet_by_name(name).get_rows(), start=1):
        for column, cell in enumerate(row):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield number, column, xlrd.error_text_from_code.get(cell.value, NO_VALUE)
            elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in styles:
                yield number, column, as_percent(cell.value)
