"""A workbook gives the cells that it shows, in every format."""

import io
import math
from datetime import timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from sparewise.core.errors import InvalidInputError
from sparewise.core.readers.tables import Limits, read_duration, read_tables
from tests.spreadsheets import excel_xml_of, ods_of

SHOWN = [
    ["part", "crew", "scrap", "quantity"],
    ["Pump", "Fitters", "4%", "#DIV/0!"],
    ["Fan", "Fitters", "0.5", "2"],
    ["Belt", "", "7%", "#N/A"],
]


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def read(file, **options):
    [table] = read_tables(file, Limits(rows=100), **options)
    return [table.header, *(cells for _, cells in table.rows())]


def xlsx():
    """Begin at C3, since the empty rows and columns before a table shift every place."""
    book = openpyxl.Workbook()
    rows = [SHOWN[0], ["Pump", "Fitters", 0.04, "#DIV/0!"], ["Fan", None, 0.5, 2]]
    for row in [[], [], *rows, ["Belt", None, 0.07, "#N/A"]]:
        book.active.append([None, None, *row])
    book.active.merge_cells("D4:D5")
    for cell, shown in {"E4": "0%", "E5": '0.0"%"', "E6": "0.000%;[Red]-0%"}.items():
        book.active[cell].number_format = shown
    return saved(book)


def xls():
    book = xlwt.Workbook()
    sheet, percent = book.add_sheet("Parts"), xlwt.easyxf(num_format_str="0.0%")
    for column, name in enumerate(SHOWN[0]):
        sheet.write(0, column, name)
    for row, name in enumerate(["Pump", "Fan", "Belt"], start=1):
        sheet.write(row, 0, name)
    sheet.write_merge(1, 2, 1, 1, "Fitters")
    for cell in (1, 2, 0.04, percent), (2, 2, 0.5), (3, 2, 0.07, percent), (2, 3, 2):
        sheet.write(*cell)
    sheet.row(1).set_cell_error(3, "#DIV/0!")
    sheet.row(3).set_cell_error(3, "#N/A!")
    return saved(book)


def ods():
    def cell(text="", marks='office:value-type="string"'):
        return f"<table:table-cell {marks}><text:p>{text}</text:p></table:table-cell>"

    def number(value, kind="float"):
        return cell("rounded", f'office:value-type="{kind}" office:value="{value}"')

    merged = cell("Fitters", 'table:number-rows-spanned="2"')
    error = cell("#DIV/0!", 'office:value-type="string" office:string-value=""')
    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    return ods_of(
        [
            "".join(map(cell, SHOWN[0])) + rest,
            cell("Pump") + merged + number(0.04, "percentage") + error,
            cell("Fan") + "<table:covered-table-cell/>" + number(0.5) + number(2),
            cell("Belt") + "<table:table-cell/>" + number(0.07, "percentage") + cell("#N/A"),
        ]
    )


def excel_xml():
    def cell(text, kind="String", marks=""):
        return f'<Cell {marks}><Data ss:Type="{kind}">{text}</Data></Cell>'

    merged, percent = cell("Fitters", marks='ss:MergeDown="1"'), 'ss:StyleID="p" ss:Index="3"'
    rows = [
        "".join(map(cell, SHOWN[0])),
        cell("Pump") + merged + cell(0.04, "Number", percent) + cell("#DIV/0!", "Error"),
        cell("Fan") + cell(0.5, "Number", 'ss:Index="3"') + cell(2, "Number"),
        cell("Belt") + cell(0.07, "Number", percent) + cell("#N/A", "Error"),
    ]
    style = '<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>'
    return excel_xml_of(rows, style).encode()


def html():
    return (
        b"<table><tr><th>part<th>crew<th>scrap<th>quantity"
        b"<tr><td>Pump<td rowspan=2>Fitters<td>4%<td>#DIV/0!<tr><td>Fan<td>0.5<td>2"
        b"<tr><td colspan=2>Belt<td>7%<td>#N/A"
    )


@pytest.mark.parametrize("write", [xlsx, xls, ods, excel_xml, html])
def test_errors_percentages_and_merged_cells(write):
    assert read(write()) == SHOWN


def test_a_formula_without_its_value_is_not_a_blank():
    book = openpyxl.Workbook()
    book.active.append(["part", "quantity"])
    book.active.append(["Pump", "=1+1"])
    assert read(saved(book))[1] == ["Pump", "#UNCALCULATED!"]


def test_a_hidden_sheet_is_opened_only_if_it_is_asked_for():
    book = openpyxl.Workbook()
    book.active.append(["part", "price"])
    for name, far in ("Old", "B5000"), ("Scratch", "XFD1048576"):
        sheet = book.create_sheet(name)
        sheet.sheet_state, sheet["A1"], sheet["B1"], sheet[far] = "hidden", "a", "b", 1
    file = saved(book)
    assert read(file) == [["part", "price"]]
    assert read(file, sheet="old") == [["a", "b"], ["", "1"]]
    with pytest.raises(InvalidInputError, match='"Sheet", "Old", "Scratch"'):
        read(file, sheet="New")


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_hours_and_minutes_of_over_a_day(epoch):
    book, hours = openpyxl.Workbook(), [2.5, 24, 26.5, 48, 400.25, 2_000]
    book.epoch = epoch
    book.active.append(["h:mm", "[h]:mm"])
    for each in hours:
        book.active.append([each / 24, timedelta(hours=each)])
        book.active.cell(book.active.max_row, 1).number_format = "h:mm"
    for expected, cells in zip(hours, read(saved(book))[1:], strict=True):
        seconds = [read_duration(cell, ".", math.nan) for cell in cells]
        assert seconds == pytest.approx([3_600 * expected] * 2)
