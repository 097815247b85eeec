"""Whatever date, time of day or duration is written is read back."""

from collections import Counter
from datetime import datetime, timedelta

import pytest
from babel.dates import format_date
from hypothesis import given, settings
from hypothesis import strategies as st

from sparewise.core.readers.tables.clocks import DAY, Kind, read_clocks
from sparewise.core.readers.tables.dates import DateReader
from sparewise.core.readers.tables.durations import read_durations, unit_in

SEEDED = settings(derandomize=True, max_examples=100, deadline=None, database=None)
MINUTES = st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1)).map(
    lambda time: time.replace(second=0, microsecond=0)
)


def read(cell):
    reader = DateReader()
    kind, day, seconds = reader.read(cell)
    assert kind >= Kind.DAY_ONLY, cell
    return datetime(1970, 1, 1) + timedelta(reader.days[day][0], seconds)


@SEEDED
@given(
    MINUTES,
    st.sampled_from(["en_US", "en_GB", "de", "fr", "es", "pt", "it", "nl", "sv", "pl", "ru"]),
    st.sampled_from(["long", "full"]),
    st.sampled_from([str.lower, str.upper, str]),
)
def test_spelled_out_dates(time, locale, width, case):
    assert read(case(f"{format_date(time, width, locale)} {time:%H:%M}")) == time


@pytest.mark.parametrize(
    "cell",
    [
        *("Dienstag, 4. März 2025 um 07:22 Uhr", "mar. 4 mars 2025 à 7h22", "07:22 04/03/2025"),
        *("martes, 4 de marzo de 2025 a las 7:22", "terça-feira, 4 de março de 2025 às 07:22"),
        *("Tue Mar  4 07:22:00 2025", "Tue Mar 04 02:22:00 EST 2025", "2025 Mar 04 07:22:00 AM"),
        *("2025-03-04 08:22 CET", "4.3.2025 09:22 MESZ", "2025-03-03 11:22 PM PST"),
        *("Tue Mar 04 2025 08:22:00 GMT+0100 (Central European Time)", "di 4 mrt 2025 7.22 uur"),
    ],
)
def test_dates_as_people_and_programs_write_them(cell):
    assert read(cell) == datetime(2025, 3, 4, 7, 22)


@pytest.mark.parametrize("cell", ["2025-03-04 07:22 XYZ", "4 Smarch 2025", "Bus 4 2025", "7:22"])
def test_what_is_no_date(cell):
    assert DateReader().read(cell)[0] == Kind.UNREADABLE


@SEEDED
@given(
    st.lists(
        st.builds(
            "{}{}:{}{}".format,
            st.sampled_from(["2025-03-04T", "4/3/25 ", "1900-01-01 ", "", "x", "2025-03-04"]),
            st.sampled_from(["0", "07", "12", "13", "24", "25", ""]),
            st.sampled_from(["00", "59", "60", "5"]),
            st.sampled_from(
                ["", ":30", ":30.51", " AM", ":07 pm", "Z", "+05:30", " EST 2025", "?"]
            ),
        )
        | st.sampled_from(["", "2025-03-04", "45000.5"])
    )
)
def test_reading_many_cells_at_once_changes_nothing(cells):
    reader = DateReader()
    assert reader.read_all(cells).tolist() == [pytest.approx(reader.read(cell)) for cell in cells]


TYPED = {
    "point": lambda h, m: f"{h}.{m:02}",
    "as a number": lambda h, m: f"{h + m / 100:.2f}".rstrip("0").rstrip("."),
    "comma": lambda h, m: f"{h},{m:02}",
    "run together": lambda h, m: f"{h}{m:02}",
    "with no zeros": lambda h, m: str(100 * h + m),
    "mixed": lambda h, m: f"{h}" if m == 0 else f"{h}{m:02}" if h % 2 else f"{h}.{m:02}",
    "decimal hours": lambda h, m: f"{h + m / 60:.4f}",
    "share of a day": lambda h, m: f"{(h + m / 60) / 24:.8f}",
    "French": lambda h, m: f"{h}h{m:02}".removesuffix("00"),
}


@SEEDED
@given(st.lists(st.tuples(st.integers(1, 23), st.integers(0, 59))), st.sampled_from(list(TYPED)))
def test_typed_times_of_day(times, style):
    times = [(7, 0), (7, 30), (16, 47), (2, 10), *times]
    cells = [TYPED[style](*time) for time in times]
    clocks = dict(zip(Counter(cells), read_clocks(Counter(cells)), strict=True))
    assert [round(clocks[cell][1]) for cell in cells] == [3_600 * h + 60 * m for h, m in times]


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        ("7 9 15", 420),
        ("7 730 1415", 420),
        ("7" + " 1300 842 1917" * 3, 7),
        ("7.5" + " 8 9.5" * 5, 450),
    ],
)
def test_the_column_settles_what_a_number_means(cells, minutes):
    assert round(read_clocks(Counter(cells.split()))[0][1]) == 60 * minutes


LENGTHS = [
    lambda d, h, m: f"{24 * d + h}:{m:02}",
    lambda d, h, m: f"{d} days {h:02}:{m:02}:00",
    lambda d, h, m: f"{d}.{h:02}:{m:02}:00",
    lambda d, h, m: f"{d}d {h}h {m}m",
    lambda d, h, m: f"{24 * d + h}h{m:02}",
    lambda d, h, m: f"{d} Tage, {h} Std. {m} Min.",
    lambda d, h, m: f"P{d}DT{h}H{m}M",
    lambda d, h, m: f"{24 * d + h + m / 60:,.6f}",
]


@SEEDED
@given(st.integers(0, 99), st.integers(0, 23), st.integers(0, 59), st.sampled_from(LENGTHS))
def test_durations(days, hours, minutes, write):
    [seconds] = read_durations([write(days, hours, minutes)], "Downtime", "hour", ",")
    assert round(seconds) == days * DAY + hours * 3_600 + minutes * 60


def test_minutes_and_seconds():
    assert read_durations(["2:30"], "Stop (mm:ss)", None, ",")[0] == 150
    assert read_durations(["2:30:00"], "Stop (hh:mm:ss)", None, ",")[0] == 9_000


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *(("DowntimeMins", "minute"), ("duration_s", "second"), ("Ausfallstunden", "hour")),
        *(("Horas de parada (min)", "minute"), ("Durée (j)", "day"), ("시간(분)", "minute")),
        *(("Temps d'arrêt", None), ("Downtime", None), ("Hours or days", None), ("ms", None)),
    ],
)
def test_units_in_names(name, unit):
    assert unit_in(name) == unit
