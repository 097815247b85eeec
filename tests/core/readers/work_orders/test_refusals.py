"""What cannot be read is refused with its cause, and nothing else goes wrong."""

import io
import random
import zipfile
from contextlib import suppress
from datetime import datetime

import psutil
import pytest
from pydantic import ValidationError

from sparewise.core.errors import InvalidInputError, StoppedError, WorkLimitError
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.plans import stop_when
from sparewise.core.readers.work_orders import FitOptions, Limits
from tests.work_orders import HEADER, bus_depot, csv_of, workbook_of

ROWS = bus_depot()[:40]
FILE = csv_of(ROWS)
WORKBOOK = workbook_of(Orders=[HEADER, *ROWS])


def days(*dates):
    return csv_of(["A", f"{date} 08:00", "", f"{date} 09:30"] for date in dates)


def test_day_and_month_are_not_guessed(fit, refusal):
    file = days("01/01/2025", "01/02/2025", "01/03/2025")
    error = refusal(file)
    assert error.path == ("date_order",)
    assert '"01/02/2025" on line 3' in error.detail
    assert fit(file, date_order="mdy").failure.mean_time == 24 - 1.5
    assert fit(file, date_order="dmy").failure.mean_time == 59 * 12 - 1.5


def test_a_short_year_at_the_front_is_not_taken_for_a_day(fit, refusal):
    file = days("25-01-13", "25-01-14", "25-01-15")
    assert "dmy or as ymd" in refusal(file).detail
    assert fit(file, date_order="ymd").failure.mean_time == 22.5


def test_one_impossible_date_does_not_turn_the_days_into_years(fit, refusal):
    file = days("13.01.25", "28.01.25", "14.02.25", "31.02.25")
    assert '"31.02.25" on line 5' in refusal(file).detail
    assert fit(file, date_order="dmy").failure.mean_time == 32 * 12 - 1.5


def test_dates_in_two_orders(fit, refusal):
    file = days("13/01/2025", "01/14/2025", "15/01/2025")
    assert '"01/14/2025" on line 3 cannot be day first' in refusal(file).detail
    assert fit(file, date_order="dmy").rows.skipped == 1


def test_a_workbook_in_which_some_days_became_months(refusal):
    def cell(text):
        time = datetime.fromisoformat(text)
        if time.day > 12:
            return f"{time:%d/%m/%Y %H:%M}"
        return time.replace(month=time.day, day=time.month)

    file = workbook_of(Orders=[HEADER, *([asset, *map(cell, times)] for asset, *times in ROWS)])
    assert "swapped their day and month" in refusal(file).detail


def repacked(change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old, zipfile.ZipFile(file, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return file.getvalue()


@pytest.mark.parametrize(
    ("file", "options", "option", "words"),
    [
        ("", {}, None, "is empty"),
        (csv_of([]), {}, None, "no rows"),
        (csv_of(ROWS[:1]), {}, None, "too little data"),
        (csv_of(row[:2] for row in ROWS), {}, None, "no repair is seen"),
        (FILE.replace("\n", ""), {}, None, "--data-binary"),
        ("@orders.csv", {}, None, '"@orders.csv"'),
        (b"\x89PNG\0\0\0\rIHDR" + bytes(range(256)), {}, None, "a picture"),
        (WORKBOOK[:-100], {}, None, "damaged"),
        (repacked(lambda part: part[:200]), {}, None, "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), {}, None, "password"),
        (WORKBOOK, {"sheet": "March"}, "sheet", '"Orders"'),
        (FILE.replace("restored_at", "other"), {}, "restored_at_column", '"other"'),
        (FILE.replace("repair_started_at", "Asset"), {}, "asset_column", "Two columns"),
        (FILE, {"asset_column": "bus"}, "asset_column", '"failed_at"'),
        (FILE, {"repair_started_at_column": "x"}, "repair_started_at_column", '"x"'),
        (FILE, {"failed_at_time_column": "x"}, "failed_at_time_column", '"x"'),
        (FILE, {"encoding": "utf-16"}, "encoding", "not in utf-16"),
        (FILE, {"machines": 5}, "machines", "machines is 5"),
        (FILE, {"spares": 50}, "machines", "Give machines"),
        (FILE, {"observed_from": "2030-01-01"}, None, "outside the window"),
        (
            FILE,
            {"observed_from": "2025-02-01", "observed_to": "2025-01-01"},
            "observed_to",
            "after",
        ),
        (FILE.replace("\n", "Z\n").replace("_atZ", "_at"), {}, "time_zone", "offset"),
        (FILE.replace("\nBus", '\n"Bus', 1), {}, None, "quotation mark on line 2"),
        (FILE.replace("2025-", "week "), {}, None, 'Line 2 has "week 01-01'),
        (days("13/01/2025", "01/02/2025"), {"date_order": "mdy"}, "date_order", "read as dmy"),
        (csv_of([["A", "1.73569E+12", "", "1.7357E+12"]]), {}, None, "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_the_cause_is_named(refusal, file, options, option, words):
    error = refusal(file, **options)
    assert words in error.detail
    assert error.path == ((option,) if option else ())


@pytest.mark.parametrize(
    "option",
    [
        {"time_zone": "Mars/Olympus"},
        {"time_zone": "../../etc/passwd"},
        {"time_zone": "Europe"},
        {"encoding": "base64"},
        {"encoding": "punycode"},
        {"encoding": "no such"},
        {"observed_from": "01/02/2025"},
        {"observed_to": "9999-12-31"},
    ],
    ids=str,
)
def test_bad_options(option):
    with pytest.raises(ValidationError, match="is not a"):
        FitOptions(**option)


def test_a_quoted_cell_is_kept_short(refusal):
    assert len(refusal(csv_of([["A", "\x1b[0m" + "x" * 9_000, "", ""]])).detail) < 300


@pytest.mark.parametrize("file", [FILE, WORKBOOK], ids=["text", "workbook"])
def test_the_limit_on_rows(fit, file):
    assert fit(file, Limits(40, 10**6)).rows.read == 40
    with pytest.raises(WorkLimitError, match=r"39 rows \(SPAREWISE_MAX_UPLOAD_ROWS\)"):
        fit(file, Limits(39, 10**6))


def test_a_workbook_that_unpacks_past_the_limit(fit):
    file = repacked(lambda part: part.replace(b"<sheetData>", b"<sheetData>" + b" " * 2_000_000))
    assert len(file) < 20_000
    with pytest.raises(WorkLimitError, match="SPAREWISE_MAX_UNPACKED_BYTES"):
        fit(file, Limits(100, 10**6))


@pytest.mark.skipif(not psutil.LINUX, reason="only Linux enforces the limit on memory")
@pytest.mark.parametrize("cell", [b"XFD1048576", b"ZZ100000"])
def test_a_cell_in_the_far_corner_of_a_sheet_does_not_take_all_memory(fit, cell):
    corner = b'<row r="99"><c r="%s"><v>1</v></c></row></sheetData>' % cell
    with pytest.raises(WorkLimitError):
        fit(repacked(lambda part: part.replace(b"</sheetData>", corner)))


@pytest.mark.parametrize("file", [FILE, WORKBOOK], ids=["text", "workbook"])
def test_work_stops_when_asked_and_leaves_no_process(fit, file):
    before = psutil.Process().children()
    with stop_when(lambda: True), pytest.raises(StoppedError):
        fit(file)
    assert psutil.Process().children() == before


ODD_CELLS = ["", "0", "45000", "2025-01-09", "2025-01-09 00:00", "2199-01-05 24:00", "²²²²²²²²"]
ODD_CELLS += [
    "1971-01-02",
    "١٢:٣٠",
    "9" * 5_000,
    "1e99",
    '"',
    "1:2",
    "12:30",
    "\0",
    "31/12/25 1 pm",
]


def damaged_fit(fit, seed):
    rng = random.Random(seed)
    width = rng.choice([10, 16, 16])
    rows = [[a, *(t[:width] for t in times)] for a, *times in ROWS[: rng.choice([2, 5, 15, 40])]]
    for _ in range(rng.randrange(12)):
        row, column = rng.choice(rows), rng.randrange(4)
        row[column] = rng.choice([*ODD_CELLS, *rng.choice(rows), *rng.choice(rows), *row, *row])
    options = {
        "machines": rng.choice([40, 2_000]),
        "spares": rng.choice([1, 3, 50]),
        "observed_from": rng.choice(["1900-01-01", "2025-01-02"]),
        "observed_to": rng.choice(["2025-01-12", "2199-01-01"]),
        "time_zone": "Australia/Lord_Howe",
    }
    return fit(csv_of(rows), **{k: v for k, v in options.items() if rng.random() < 0.4})


def test_a_damaged_file_is_refused_or_gives_times_that_a_fleet_accepts(fit):
    fitted = 0
    for seed in range(100):
        with suppress(InvalidInputError):
            result = damaged_fit(fit, seed)
            repair = result.repair.model_dump() | {"repairmen": 1}
            Fleet(machines=1, failure=result.failure.model_dump(), repair=repair)
            interval = result.estimates.repair.mean_time_interval
            assert 0 <= interval.low <= result.repair.mean_time <= interval.high
            assert result.rows.read == result.rows.used + result.rows.skipped
            fitted += 1
    assert fitted > 40
