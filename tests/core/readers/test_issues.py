import datetime
import io

import openpyxl
import pytest

from sparewise.core import InvalidInputError, WorkLimitError, read_storeroom
from sparewise.core.readers.issues import StoreroomOptions, item_list, read_storeroom_files
from sparewise.core.readers.tables import Limits

ITEMS = """\
Part number,Description,Unit price,Lead time (weeks),On hand,On order,Min,Max,Pack size,MOQ,Class
A-1,Seal,12.5,2,3,1,2,6,2,4,critical
B-2,Belt,40,1,,,,,,,
"""
ISSUES = """\
Date,Part number,Quantity
2024-01-10,A-1,2
2024-01-13,B-2,1
2024-01-29,A-1,5
"""


def read(*files, **options):
    return read_storeroom(
        *(each.encode() if isinstance(each, str) else each for each in files), **options
    )


def records(found):
    return {
        item.name: list(zip(item.issues.times, item.issues.quantities, strict=True))
        for item in found.storeroom.items
        if item.issues
    }


def warning(found, code):
    (only,) = [each for each in found.warnings if each.code == code]
    return only


def refusal(*files, **options):
    with pytest.raises(InvalidInputError) as caught:
        read(*files, **options)
    return caught.value


def wide(headers, *rows):
    lines = [f"P{n},5,30,{row}" for n, row in enumerate(rows)]
    return "\n".join([f"Item,Price,Lead time (days),{headers}", *lines])


@pytest.mark.parametrize("files", [(ITEMS, ISSUES), (ISSUES, ITEMS)])
def test_an_item_list_and_dated_issues_are_read_in_either_order(files):
    found = read(*files)
    assert found.storeroom.model_dump(mode="json", exclude_unset=True) == {
        "time_unit": "day",
        "record": {"length": 20, "starts_on": "2024-01-10"},
        "items": [
            {"name": "A-1", "description": "Seal", "price": 12.5, "lead_time": 14, "on_hand": 3,
             "on_order": 1, "min": 2, "max": 6, "pack_size": 2, "min_order": 4, "class": "critical",
             "issues": {"times": [0, 19], "quantities": [2, 5]}},
            {"name": "B-2", "description": "Belt", "price": 40, "lead_time": 7,
             "issues": {"times": [3], "quantities": [1]}},
        ],
    }  # fmt: skip
    assert (found.columns["min_order"], found.issue_columns["date"]) == ("MOQ", "Date")
    assert (found.warnings, found.issues) == ([], 3)


def test_two_sheets_are_read_like_two_files():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on this export"])
    for name, text in ("Stock", ITEMS), ("Movements", ISSUES):
        sheet = book.create_sheet(name)
        for cells in (line.split(",") for line in text.splitlines()):
            sheet.append([datetime.date.fromisoformat(c) if c[:2] == "20" else c for c in cells])
    book.save(file)
    found = read(file.getvalue())
    assert found.storeroom == read(ITEMS, ISSUES).storeroom
    assert [(t.sheet, t.role) for t in found.tables] == [
        ("Stock", "items"),
        ("Movements", "issues"),
    ]


@pytest.mark.parametrize(
    ("headers", "unit", "starts_on"),
    [
        ("2023-11,2023-12,2024-01", "month", "2023-11-01"),
        ("11/2023,12/2023,01/2024", "month", "2023-11-01"),
        ("202311,202312,202401", "month", "2023-11-01"),
        ("Nov-23,Dec-23,Jan-24", "month", "2023-11-01"),
        ("Issues Nov 2023,Issues Dez 2023,Issues Januar 2024", "month", "2023-11-01"),
        ("01/02/2024,01/03/2024,01/04/2024", "month", "2024-02-01"),
        ("2023-11-30,2023-12-31,2024-01-31", "month", "2023-11-01"),
        ("Nov,Dec,Jan", "month", None),
        ("Month 1,Month 2,Month 3", "month", None),
        ("2023-12-18,2023-12-25,2024-01-01", "week", "2023-12-18"),
        ("2023-W51,2023-W52,2024-W01", "week", "2023-12-18"),
        ("KW 51/2023,KW 52/2023,KW 1/2024", "week", "2023-12-18"),
        ("W51,W52,W1", "week", None),
    ],
)
def test_a_column_for_each_period_is_recognised(headers, unit, starts_on):
    found = read(wide(f"{headers},Total", "1,0,4,5"))
    assert found.storeroom.record.model_dump(mode="json") == {
        "length": 3,
        "period": 1,
        "starts_on": starts_on,
    }
    assert (found.time_unit, records(found)) == (unit, {"P0": [(0, 1), (2, 4)]})
    assert found.storeroom.items[0].lead_time == pytest.approx(
        30 / (7 if unit == "week" else 365 / 12)
    )


def test_periods_may_run_backwards_and_have_gaps():
    found = read(wide("2024-04,2024-02,2024-01", "3,0,1"))
    assert records(found) == {"P0": [(0, 1), (3, 3)]}
    assert warning(found, "periods_missing").values == {"count": 1}


def test_blanks_before_the_first_number_are_the_time_before_an_item_was_used():
    months = "2024-01,2024-02,2024-03,2024-04,2024-05"
    found = read(wide(months, ",,0,2,", "1,,0,1,"))
    assert [item.issues.since for item in found.storeroom.items] == [2, 0]
    assert found.storeroom.record.length == 4
    with_no_zeros = read(wide(months, ",,,2,", "1,,,1,1"))
    assert [item.issues.since for item in with_no_zeros.storeroom.items] == [0, 0]


def test_a_return_is_taken_off_the_issues_before_it():
    assert records(read(wide("2024-01,2024-02,2024-03,2024-04", "-1,3,2,-4"))) == {"P0": [(1, 1)]}
    same = read(ITEMS, ISSUES + "2024-02-01,A-1,-2\n2024-02-01,B-2,0.5\n")
    assert records(same) == {"A-1": [(19, 5)], "B-2": [(3, 1), (22, 1)]}
    assert {each.code for each in same.warnings} == {"returns_netted", "quantities_rounded"}


SAP = """\
Material;Materialkurztext;Buchungsdatum;BwA;Menge;Betrag Hauswähr
000000004711;Lager;02.01.2024;261;4-;50,00-
000000004711;Lager;03.01.2024;262;1;12,50
000000004711;Lager;15.01.2024;101;20;250,00
000000004711;Lager;16.01.2024;311;5-;0,00
000000004711;Lager;25.01.2024;201;2-;25,00-
000000000815;Riemen;20.06.2024;101;5;40,00
000000000815;Riemen;30.06.2024;261;1-;8,00-
"""


def test_saps_movement_types_signs_and_leading_zeros_are_understood():
    items = "Material;Preis;Preiseinheit;Planlieferzeit\n4711;1250,00;100;14\n815;8,00;1;7\n"
    found = read(items, SAP)
    assert records(found) == {"4711": [(0, 3), (23, 2)], "815": [(180, 1)]}
    assert [(i.price, i.lead_time, i.issues.since) for i in found.storeroom.items] == [
        (12.5, 14, 0),
        (8, 7, 170),
    ]
    assert read(items, SAP.replace("BwA", "B.Art")).storeroom == found.storeroom
    assert warning(found, "movements_left_out").values == {"types": ["311"]}
    assert records(read(items, SAP, issue_types=["311"])) == {"4711": [(14, 5)], "815": []}


def test_the_issues_alone_name_the_items_that_lack_a_price_or_a_lead_time():
    found = read(SAP)
    assert [(i.description, i.price, i.lead_time) for i in found.storeroom.items] == [
        ("Lager", 12.5, None),
        ("Riemen", 8, None),
    ]
    assert warning(found, "lead_time_missing").values["rows"] == [2, 7]
    given = read(ISSUES, default_price=3, default_lead_time=10)
    assert {(item.price, item.lead_time) for item in given.storeroom.items} == {(3, 10)}
    assert warning(read(ISSUES), "price_missing").values["items"] == ["A-1", "B-2"]


def test_movement_types_in_words_and_signs_alone_leave_receipts_out():
    rows = [("01", "Issue", -2), ("02", "Receipt", 30), ("04", "Issue", -3), ("09", "Issue", -1)]
    typed = "Item,Date,Transaction type,Qty\n" + "".join(
        f"A,2024-03-{d},{t},{q}\n" for d, t, q in rows
    )
    assert records(read(typed)) == {"A": [(0, 2), (3, 3), (8, 1)]}
    untyped = read(typed, issue_columns={"movement_type": ""})
    assert records(untyped) == records(read(typed))
    assert warning(untyped, "receipts_assumed").values == {"count": 1}


@pytest.mark.parametrize("form", ["2024-{:02}", "2024-{:02}-01", "Month {}"])
def test_a_row_for_each_month_is_a_record_by_periods(form):
    rows = "".join(f"A,{form.format(month)},{month}\n" for month in (*range(1, 10), 9))
    found = read(f"Item,Month,Quantity\n{rows}")
    assert (found.time_unit, found.storeroom.record.period) == ("month", 1)
    assert records(found)["A"][-2:] == [(7, 8), (8, 18)]


def test_faulty_rows_and_unknown_items_are_left_out_by_name():
    usual = "".join(f"2024-02-{day:02},A-1,1\n" for day in range(1, 29) for _ in range(4))
    found = read(
        ITEMS, f"{ISSUES}2024-01-30,C-3,1\nsoon,A-1,1\n2024-01-30,A-1,\n2042-01-30,A-1,1\n{usual}"
    )
    assert warning(found, "unknown_items").values == {"count": 1, "items": ["C-3"], "rows": [5]}
    skipped = [each.values["rows"] for each in found.warnings if each.code == "rows_skipped"]
    assert sorted(skipped) == [[6], [7], [8]]
    assert found.storeroom.record.length == 50


def test_the_window_can_be_given():
    found = read(
        ITEMS, ISSUES, observed_from="2024-01-12", observed_to="2024-02-10", time_unit="week"
    )
    assert found.storeroom.record.length == pytest.approx(30 / 7)
    assert records(found) == {
        "A-1": [(pytest.approx(17 / 7), 5)],
        "B-2": [(pytest.approx(1 / 7), 1)],
    }


def test_a_reorder_point_and_a_quantity_give_todays_levels():
    items = "Item,Price,Lead time (days),Reorder point,Reorder qty\nA-1,1,5,4,10\nB-2,1,5,2,\n"
    found = read(items, ISSUES)
    assert [(item.min, item.max) for item in found.storeroom.items] == [(4, 14), (2, 3)]
    assert warning(found, "one_level").values["items"] == ["B-2"]


@pytest.mark.parametrize(
    ("old", "new", "path"),
    [
        ("Belt,40", "Belt,-40", ("rows", 3, "Unit price")),
        ("Belt,40", "Belt,ask", ("rows", 3, "Unit price")),
        ("Belt,40,1", "Belt,40,-1", ("rows", 3, "Lead time (weeks)")),
        ("1,2,6,2", "1,7,6,2", ("rows", 2, "Min")),
        ("B-2", "A-1", ("rows", 3, "Part number")),
    ],
)
def test_a_bad_cell_is_refused_with_its_row(old, new, path):
    error = refusal(ITEMS.replace(old, new), ISSUES)
    assert error.path == path
    assert f"Row {path[1]} " in error.detail


def test_a_file_past_a_limit_is_refused_with_the_row(monkeypatch):
    with pytest.raises(WorkLimitError) as caught:
        read_storeroom_files([ISSUES.encode()], StoreroomOptions(), Limits(rows=2))
    assert caught.value.path == ("rows", 4)
    monkeypatch.setattr(item_list, "MOST_ITEMS", 1)
    assert refusal(ITEMS, ISSUES).path == refusal(ISSUES).path == ("rows", 3)


def test_an_item_list_alone_is_recognised_and_refused():
    error = refusal(ITEMS)
    assert (error.code, error.values["tables"][0]["columns"]["price"]) == (
        "issues_missing",
        "Unit price",
    )
    assert refusal("asset,failed_at\nP1,2024-01-01\n").code == "not_a_storeroom"


def test_columns_can_be_named():
    issues = ISSUES.replace("Date,Part number,Quantity", "X,Y,Z")
    named = {"date": "X", "name": "Y", "quantity": "Z"}
    found = read(
        ITEMS.replace("Unit price", "K"), issues, columns={"price": "K"}, issue_columns=named
    )
    assert found.storeroom == read(ITEMS, ISSUES).storeroom


@pytest.mark.parametrize(
    "options",
    [
        {"columns": {"price": "Nowhere"}},
        {"columns": {"prize": "Min"}},
        {"issue_columns": {"date": "Nowhere"}},
        {"issue_types": ["261"]},
        {"sheets": ["Stock"]},
        {"observed_from": "2030-01-01"},
    ],
)
def test_an_option_that_fits_nothing_is_refused(options):
    assert refusal(ITEMS, ISSUES, **options).path == tuple(options)


def test_dates_that_can_be_read_in_two_ways_need_their_order():
    issues = "Item,Date,Qty\nA,01/02/2024,1\nA,03/05/2024,1\nA,06/07/2024,1\n"
    assert refusal(issues).path == ("date_order",)
    assert records(read(issues, date_order="mdy")) == {"A": [(0, 1), (63, 1), (157, 1)]}


def test_the_tables_that_were_seen_come_with_a_result_and_with_a_refusal():
    table = "Item,Remark,Price,2024-01,2024-02\nSeal,worn,{},1,2\n"
    seen = {
        "role": "periods",
        "columns": {"name": "Item", "price": "Price"},
        "period_columns": [3, 4],
        "first_rows": [["Seal", "worn", "5", "1", "2"]],
    }
    assert read(table.format(5)).tables[0].model_dump(include=set(seen)) == seen
    (refused,) = refusal(table.format(-5)).values["tables"]
    assert (refused["columns"], refused["first_rows"][0][2]) == (seen["columns"], "-5")
