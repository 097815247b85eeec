"""Every way to save a table gives the same cells."""

import bz2
import csv
import gzip
import io
import lzma
from datetime import date, time, timedelta
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparewise.core.errors import InvalidInputError, WorkLimitError
from sparewise.core.readers.tables import Limits, read_tables
from tests.spreadsheets import excel_xml_of, ods_of, zipped
from tests.work_orders import workbook_of

HEADER = ["part", "price", "note"]
ROWS = [["#10 screw", "1,5", "a & b"], ["Pump", "1200", ""], ["Seal", "7", "größer; alt"]]


def text_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def excel_xml(rows):
    cell = '<Cell ss:Index="{}"><Data ss:Type="String">{}</Data></Cell>'
    return excel_xml_of(
        "".join(cell.format(i, escape(c)) for i, c in enumerate(row, 1) if c) for row in rows
    )


def html(rows):
    body = "".join("<tr>" + "".join(f"<td><b>{escape(c)}</b>" for c in row) for row in rows)
    return f"<html><table><tr><th colspan=3>Parts</th></tr>{body}</table>The end</html>"


def ods(rows):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    return ods_of("".join(cell.format(escape(c)) for c in row) for row in rows)


def read(file, limits=None):
    [table] = read_tables(file.encode() if isinstance(file, str) else file, limits or Limits())
    return table.names, [cells for _, cells in table.rows()]


TEXT = text_of([HEADER, *ROWS])
FORMS = {
    "comments": "# parts, prices, notes, and more\n" + TEXT.replace("Pump", "#checked\nPump"),
    "titles": 'Parts of 2" pumps\nPrinted,2026-01-02\n\n' + TEXT,
    "padded title": "Parts,,\n,,\n" + TEXT,
    "utf-16": TEXT.encode("utf-16"),
    "code page": TEXT.encode("cp1252"),
    "gzip": gzip.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "bz2": bz2.compress(TEXT.encode()),
    "zip": zipped(parts=TEXT),
    "xlsx": workbook_of(Parts=[["Parts"], [], HEADER, *ROWS]),
    "gzipped xlsx": gzip.compress(workbook_of(Parts=[HEADER, *ROWS])),
    "ods": ods([HEADER, *ROWS]),
    "xml": excel_xml([HEADER, *ROWS]),
    "xml in utf-16": excel_xml([HEADER, *ROWS]).encode("utf-16"),
    "html": html([HEADER, *ROWS]),
}


@pytest.mark.parametrize("file", FORMS.values(), ids=FORMS)
def test_forms(file):
    assert read(file) == (HEADER, ROWS)


NAMES = st.text("abcdeé ", min_size=1, max_size=6).map(lambda text: f"x{text}x")
CELLS = st.text('ab1 ,;|"\t', max_size=6).map(str.strip)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.lists(NAMES, min_size=3, max_size=3, unique_by=lambda name: name.replace(" ", "")),
    st.lists(st.tuples(st.integers(0, 999).map(str), CELLS, CELLS).map(list), min_size=3),
    st.sampled_from(",;\t|"),
)
def test_what_is_written_is_read(header, rows, delimiter):
    [table] = read_tables(text_of([header, *rows], delimiter).encode(), Limits())
    assert (table.header, table.delimiter) == (header, delimiter)
    assert list(table.rows()) == list(enumerate(rows, start=2))


@pytest.mark.parametrize(
    ("file", "names", "first"),
    [
        ("hours\n12,5\n7,25\n", ["hours"], ["12,5"]),
        ("Repair hours\n12\n7\n", ["Repair hours"], ["12"]),
        ("12\n7\n", ["column 1"], ["12"]),
        ("P1,2025-01-01\nP2,2025-01-02\n", ["column 1", "column 2"], ["P1", "2025-01-01"]),
        ('"",id\n1,801\n', ["column 1", "id"], ["1", "801"]),
        ('"id" "age"\n"1" 8  25\n"2" 9 47\n', ["column 1", "id", "age"], ["1", "8", "25"]),
        ("Time,time\n1,2\n", ["Time column 1", "time column 2"], ["1", "2"]),
        ("Report,Depot\nid,age\n1,2\n", ["id", "age"], ["1", "2"]),
        ("[id],[age]\n1,2\n", ["[id]", "[age]"], ["1", "2"]),
        ('[{"a": 1}, {"b": true, "a": 2.5}]', ["a", "b"], ["1", ""]),
        ("# id,age\n1,2\n", ["# id", "age"], ["1", "2"]),
        ("part,2024,2025\n7,1,2\n8,1,2\n", ["part", "2024", "2025"], ["7", "1", "2"]),
    ],
)
def test_headers(file, names, first):
    found, rows = read(file)
    assert (found, rows[0]) == (names, first)


def test_the_cells_of_a_workbook_become_text():
    row = [1.5, 2, date(2025, 3, 2), time(7, 30), timedelta(hours=26.5)]
    _, [cells] = read(workbook_of(Parts=[list("abcde"), row]))
    assert [cell.strip() for cell in cells] == ["1.5", "2", "2025-03-02", "07:30:00", "26:30:00"]


@pytest.mark.parametrize(
    "pack", [gzip.compress, lzma.compress, bz2.compress, lambda content: zipped(parts=content)]
)
def test_archives_are_held_to_the_limit_and_may_be_damaged(pack):
    with pytest.raises(WorkLimitError, match="SPAREWISE_MAX_UNPACKED_BYTES"):
        read(pack(b"a,b\n" * 300_000), Limits(unpacked_bytes=10**6))
    with pytest.raises(InvalidInputError, match="damaged"):
        read(pack(TEXT.encode())[:-12])


@pytest.mark.parametrize("file", [TEXT, FORMS["xml"]], ids=["text", "xml"])
def test_the_limit_on_rows(file):
    assert len(read(file, Limits(rows=3))[1]) == 3
    with pytest.raises(WorkLimitError, match="2 rows"):
        read(file, Limits(rows=2))


def test_a_very_long_cell():
    note = "x, " * 100_000
    assert read(text_of([HEADER, ["Pump", "1", note], *ROWS]))[1] == [["Pump", "1", note], *ROWS]


@pytest.mark.parametrize(
    ("file", "code", "words"),
    [
        (b"%PDF-1.7\n1 0 obj", "not_a_table", "a PDF"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "not_a_table", "a picture"),
        ('<?xml version="1.0"?>\n<svg xmlns="x"/>', "not_a_table", "a picture"),
        (zipped(**{"word/document.xml": "", "a": ""}), "not_a_table", "a Word document"),
        (b"", "empty_file", "empty"),
        (" \n,,\n", "empty_file", "empty"),
        ("[]", "empty_file", "empty"),
        ('{"fleet": {"machines": 4}}', "not_a_table", "not a list of rows"),
        ("[1, 2]", "not_a_table", "not a list of rows"),
        ("[" * 100_000, "not_a_table", "not a list of rows"),
        ('{"rows": [{"a": 1}], "machines": 4}', "not_a_table", "options in the query"),
        ('[{"a": 1},\n{"a": }]', "damaged_file", "line 2"),
        ('[{"a": 1}, {"a": 2}', "damaged_file", "ends before"),
        ('a,b\n1,x\n2,"5 inch\n3,y\n', "open_quote", "line 3"),
        ("a,b\n" + "1,2\n" * 300 + "x" * 2_100_000, "cell_too_long", "Line 302"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_each_refusal_has_its_own_reason(file, code, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        read(file)
    assert refusal.value.code == code
    assert "curl" not in refusal.value.detail


def test_only_a_workbook_has_sheets():
    with pytest.raises(InvalidInputError) as refusal:
        read_tables(TEXT.encode(), Limits(), sheet="Parts")
    assert refusal.value.path == ("sheet",)
