"""Every way to save one history gives the same fit."""

import codecs
import csv
import io
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from tests.work_orders import HEADER, bus_depot, csv_of, workbook_of

ROWS = [[asset, *map(datetime.fromisoformat, times)] for asset, *times in bus_depot()[:140]]
ROWS[5][1:] = [datetime(2025, 1, 4), datetime(2025, 1, 4, 12), datetime(2025, 1, 5)]
ROWS[-1][3] = None
EPOCH_OF_SHEETS = datetime(1899, 12, 30)


def written(write="%Y-%m-%d %H:%M", nothing=""):
    def cell(time):
        return nothing if time is None else write(time) if callable(write) else time.strftime(write)

    return [[asset, *map(cell, times)] for asset, *times in ROWS]


def serial(time):
    return (time - EPOCH_OF_SHEETS) / timedelta(days=1)


def in_zone(zone):
    return lambda time: time.replace(tzinfo=UTC).astimezone(zone)


def numbers(result):
    return result.failure, result.repair, result.estimates, result.observation, result.rows.used


CLEAN = csv_of(written())


@pytest.fixture(scope="module")
def same(fit):
    clean = fit(CLEAN)
    assert clean.rows.used == len(ROWS)

    def same(file, **options):
        result = fit(file, **options)
        assert numbers(result) == numbers(clean)
        assert result.warnings == clean.warnings
        return result

    return same


DATES = {
    "iso": datetime.isoformat,
    "zulu": "%Y-%m-%dT%H:%M:%S.000Z",
    "microseconds": lambda t: f"{t - timedelta(seconds=0.412345):%Y-%m-%d %H:%M:%S.%f}+00",
    "utc": "%Y-%m-%d %H:%M:%S UTC",
    "offset": lambda t: in_zone(timezone(-timedelta(hours=3.5)))(t).isoformat(),
    "summer time": lambda t: in_zone(ZoneInfo("Europe/Berlin"))(t).strftime("%Y-%m-%d %H:%M %z"),
    "dots": "%d.%m.%Y %H:%M:%S",
    "dots throughout": "%d.%m.%Y %H.%M",
    "short year": "%d.%m.%y %H:%M",
    "day first": "%d/%m/%Y %H:%M",
    "month first": lambda t: f"{t.month}/{t.day}/{t.year} {t.hour % 12 or 12}:{t:%M %p}",
    "narrow space": "%m/%d/%y, %I:%M:%S\u202f%p",
    "oracle": lambda t: t.strftime("%d-%b-%y %I.%M.%S.000000 %p").upper(),
    "db2": "%Y-%m-%d-%H.%M.%S.000000",
    "words": "%A, %B %d, %Y at %I:%M %p",
    "year first": "%Y/%m/%d %H:%M",
    "japanese": "%Y年%m月%d日 %H:%M",
    "packed": "%Y%m%d%H%M%S",
    "basic iso": "%Y%m%dT%H%M%SZ",
    "bare midnights": lambda t: f"{t:%Y-%m-%d %H:%M}".removesuffix(" 00:00"),
    "spreadsheet": lambda t: f"{serial(t):.6f}",
    "spreadsheet with a comma": lambda t: f"{serial(t):.6f}".replace(".", ","),
    "epoch": lambda t: f"{t.replace(tzinfo=UTC).timestamp():.0f}",
    "epoch milliseconds": lambda t: f"{t.replace(tzinfo=UTC).timestamp():.0f}000",
    "odata": lambda t: f"/Date({t.replace(tzinfo=UTC).timestamp():.0f}000)/",
}


@pytest.mark.parametrize("write", DATES.values(), ids=DATES)
def test_dates(same, write):
    same(csv_of(written(write), delimiter=";"))


@pytest.mark.parametrize(
    "nothing",
    ["NULL", "n/a", "-", "00000000", "00.00.0000", "0000-00-00 00:00:00", "9999-12-31", "False"],
)
def test_ways_to_say_still_open(same, nothing):
    same(csv_of(written(nothing=nothing)))


def test_local_times_are_read_in_their_zone_across_a_change_of_clocks(same):
    local = written(lambda time: f"{in_zone(ZoneInfo('America/Chicago'))(time):%Y-%m-%d %H:%M}")
    assert ROWS[-1][1] > datetime(2025, 3, 10)
    same(csv_of(local), time_zone="America/Chicago")


@pytest.mark.parametrize(
    ("mark", "encoding", "name"),
    [
        (codecs.BOM_UTF8, "utf-8", "Büs"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "バス"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "Büs"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "Büs"),
        (b"", "utf-16-le", "Büs"),
        (b"", "utf-16-be", "Büs"),
        (b"", "cp1252", "Gelenkbüs €"),
        (b"", "cp1250", "Autobus żółty"),
        (b"", "cp1251", "Автобус"),
        (b"", "cp932", "バス表"),
        (b"", "gbk", "公共汽车"),
    ],
)
def test_encodings(same, mark, encoding, name):
    same(mark + CLEAN.replace("Bus", name).encode(encoding))


@pytest.mark.parametrize(
    ("encoding", "name", "given"),
    [("cp1252", "Gerät", None), ("cp1252", "Équipement", None), ("cp1251", "Объект", "cp1251")],
)
def test_a_column_named_in_a_code_page(same, encoding, name, given):
    same(CLEAN.replace("asset", name).encode(encoding), asset_column=name, encoding=given)


LAYOUTS = {
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "mac lines": CLEAN.replace("\n", "\r"),
    "capitals": CLEAN.upper(),
    "mixed case": CLEAN.replace("Bus", "BUS", 50),
    "padding": CLEAN.replace(",", " ;\xa0 ").replace("\n", "  \n "),
    "quotes": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()),
    "title": 'sep=,\nAsset report; "Depot 4\n\nPrinted,2026-01-02\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "trimmed rows": CLEAN.replace(",\n", "\n").rstrip(),
    "newest first": csv_of(written()[::-1]),
    "other order": csv_of(
        [["", *row[::-1], "x"] for row in written()], ["", *HEADER[::-1], "note"]
    ),
    "repeated header": CLEAN + ",".join(HEADER),
}


@pytest.mark.parametrize("file", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(same, file):
    same(file)


def test_notes_of_several_lines(same):
    text = io.StringIO()
    note = 'Leak in the 2" pipe,\nseen 2025-01-01, again, and again'
    csv.writer(text).writerows([["note", *HEADER], *([note, *row] for row in written())])
    same(text.getvalue())


def test_maximo(same):
    rows = [
        [
            f"{1000 + int(asset[4:])}",
            failed * (i % 2),
            failed,
            *rest,
            "CM",
            "COMP" if rest[1] else "INPRG",
        ]
        for i, (asset, failed, *rest) in enumerate(written())
    ]
    rows += [["1009", "", "2024-06-01", "", "2024-06-02", "PM", "COMP"]] * 200
    rows += [["1001", "", "2025-02-01 10:00", "", "", "EM", "CAN"]]
    header = ["ASSETNUM", "FAILDATE", "REPORTDATE", "ACTSTART", "ACTFINISH", "WORKTYPE", "STATUS"]
    skipped = same(csv_of(rows, header)).rows.skipped_by_reason
    assert [(each.reason, each.count) for each in skipped] == [
        ("preventive", 200),
        ("cancelled", 1),
    ]


def test_columns_named_by_options(same):
    rows = [
        [asset, *(part for time in times for part in (time[:10], time[11:]))]
        for asset, *times in written()
    ]
    roles = ["asset", *(role + part for role in HEADER[1:] for part in ("", "_time"))]
    header = ["Wagen", "Tag 1", "Zeit 1", "Tag 2", "Zeit 2", "Tag 3", "Zeit 3"]
    options = {f"{role}_column": name.lower() for role, name in zip(roles, header, strict=True)}
    same(csv_of(rows, header), **options)


@pytest.fixture(scope="module")
def without_starts(fit):
    rows = [[asset, failed, restored] for asset, failed, _, restored in written()]
    return numbers(fit(csv_of(rows, ["asset", "failed_at", "restored_at"])))


@pytest.mark.parametrize(
    "header",
    [
        ("intAssetID", "dtmOfflineFrom", "dtmOffLineTo"),
        ("Asset Name", "Failed At", "Completed On"),
        ("equipment_id", "request_date", "close_date"),
    ],
)
def test_fiix_and_odoo(fit, without_starts, header):
    rows = [[asset, failed, restored, "corrective"] for asset, failed, _, restored in written()]
    rows.append(["Bus 01", "2025-02-01 10:00", "2025-02-03 10:00", "Preventive"])
    assert numbers(fit(csv_of(rows, [*header, "maintenance_type"]))) == without_starts


SAP = ["EQUNR", "AUSVN", "AUZTV", "AUSBS", "AUZTB", "MSAUS"]
ODATA = ["Equipment", "MalfunctionStartDate", "MalfunctionStartTime"]
ODATA += ["MalfunctionEndDate", "MalfunctionEndTime", "MaintenanceObjectIsDown"]


def sap_rows(day, clock, nothing):
    def pair(time):
        return (day(time), clock(time)) if time else nothing

    rows = [[f"{a[4:]:0>18}", *pair(failed), *pair(end), "X"] for a, failed, _, end in ROWS]
    return [*rows, ["1", *pair(datetime(2025, 2, 1)), *pair(datetime(2025, 2, 9)), ""]]


@pytest.mark.parametrize(
    ("header", "day", "clock", "nothing"),
    [
        (SAP, "{:%Y%m%d}".format, "{:%H%M%S}".format, ("00000000", "000000")),
        (SAP, "{:%Y%m%d}".format, lambda t: str(int(f"{t:%H%M%S}")), ("0", "0")),
        (SAP, "{:%Y%m%d}".format, "{:%H%M}".format, ("", "")),
        (SAP, "{:%d.%m.%Y}".format, "{:%H:%M:%S}".format, ("00.00.0000", "00:00:00")),
        (SAP, lambda t: str(int(serial(t))), lambda t: f"{serial(t) % 1:.8f}", ("", "")),
        (
            ODATA,
            lambda t: f"/Date({(int(serial(t)) - 25_569) * 86_400_000})/",
            "{:PT%HH%MM%SS}".format,
            ("", "PT00H00M00S"),
        ),
    ],
)
def test_sap(fit, without_starts, header, day, clock, nothing):
    assert numbers(fit(csv_of(sap_rows(day, clock, nothing), header))) == without_starts


def test_sap_workbook(fit, without_starts):
    rows = sap_rows(datetime.date, datetime.time, (None, None))
    assert numbers(fit(workbook_of(Orders=[SAP, *rows]))) == without_starts


@pytest.mark.parametrize(
    "rows", [ROWS, written(), written(serial, None)], ids=["dates", "text", "numbers"]
)
def test_workbooks(same, rows):
    same(workbook_of(Cover=[["Depot 4"]], Blank=[], Orders=[[], ["Breakdowns"], HEADER, *rows]))


def test_a_second_sheet_of_orders_is_named_and_can_be_chosen(fit, same):
    file = workbook_of(Old=[HEADER, *ROWS[:50]], New=[HEADER, *ROWS])
    first = fit(file)
    assert first.rows.read == 50
    assert (first.warnings[0].code, '"New"' in first.warnings[0].message) == ("other_sheets", True)
    same(file, sheet="new")
