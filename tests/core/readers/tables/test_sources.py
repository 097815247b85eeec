"""Frames, open files, paths and JSON give the same answer as a file's bytes."""

import io
import json
import zoneinfo
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pytest

from sparewise.core import InvalidInputError, fit, read_parts
from sparewise.core.readers.tables.zones import zone_named

START = datetime(2025, 1, 6, 8, 10)
ORDERS = [
    {
        "asset": f"Pümp {n % 3}",
        "failed_at": (failed := START + timedelta(hours=n * 97 + n * n % 31)),
        "restored_at": failed + timedelta(minutes=45 + n * 37 % 200) if n < 19 else None,
    }
    for n in range(20)
]
CSV = pd.DataFrame(ORDERS).to_csv(index=False)
ROWS = json.dumps(ORDERS, default=str, indent=1)
SOURCES = {
    "pandas": lambda: pd.DataFrame(ORDERS),
    "nullable types": lambda: pd.DataFrame(ORDERS).convert_dtypes(),
    "an index of dates": lambda: pd.DataFrame(ORDERS).set_index("failed_at"),
    "polars": lambda: pl.DataFrame(ORDERS),
    "text": lambda: io.StringIO(CSV),
    "binary": lambda: io.BytesIO(CSV.encode()),
    "json": ROWS.encode,
    "json under rows": f'{{"rows": {ROWS}}}'.encode,
    "json lines": pd.DataFrame(ORDERS)
    .to_json(orient="records", lines=True, date_format="iso")
    .encode,
    "json lists": json.dumps([[*ORDERS[0]], *([*o.values()] for o in ORDERS)], default=str).encode,
}


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_a_log(source):
    result, expected = fit(source()), fit(CSV.encode())
    assert (result.estimates, result.observation) == (expected.estimates, expected.observation)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_parts_list(frame, tmp_path):
    (path := tmp_path / "parts.csv").write_text(
        "Part,MTBF (h),Qty,Lead time\n7,1.234,2,36 h\n8,9,,0"
    )
    columns = {"Part": [7, 8], "MTBF (h)": [1.234, 9.0], "Qty": [2, None]}
    given = frame(columns | {"Lead time": [timedelta(1.5), timedelta()]})
    assert read_parts(given).parts == read_parts(path).parts == read_parts(str(path)).parts


@pytest.mark.parametrize("day", [date.fromisoformat, np.datetime64, pd.Timestamp])
def test_a_date_as_an_option(day):
    given = fit(CSV.encode(), observed_from=day("2025-01-01"), machines=np.int64(5))
    assert given == fit(CSV.encode(), observed_from="2025-01-01", machines=5)


@pytest.mark.parametrize(("source", "words"), [(ORDERS, "A list cannot"), (CSV, "StringIO")])
def test_what_is_no_source(source, words):
    with pytest.raises(InvalidInputError, match=words):
        fit(source)


def test_the_zones_of_the_system_are_passed_over(tmp_path):
    (tmp_path / "Asia").mkdir()
    (tmp_path / "Asia" / "Kathmandu").write_bytes(b"stale")
    zoneinfo.reset_tzpath([tmp_path])
    try:
        assert zone_named("Asia/Kathmandu").utcoffset(START) == timedelta(hours=5.75)
    finally:
        zoneinfo.reset_tzpath()
