"""/fit on a real server."""

import gzip
from pathlib import Path

import pytest

from tests.logs import SHAPES, log_of
from tests.servers import Server
from tests.work_orders import HEADER, bus_depot, csv_of, example_file, workbook_of

EXAMPLE = (Path(__file__).parents[3] / "examples" / "work-orders.csv").read_bytes()


def fit(client, file=EXAMPLE, **options):
    return client.post("/fit", content=file, params=options)


def test_the_example_is_what_its_simulation_writes():
    assert EXAMPLE.decode().splitlines() == example_file().splitlines()


def test_from_an_export_to_an_answer(client):
    found = fit(client, machines=40, time_unit="day").raise_for_status().json()
    assert found["warnings"] == []
    assert found["rows"] == {"read": 459, "used": 459, "skipped": 0, "skipped_by_reason": []}
    for block, hours, name in (("failure", 720, "exponential"), ("repair", 8, "lognormal")):
        interval = found["estimates"][block]["mean_time_interval"]
        assert interval["low"] < hours / 24 < interval["high"]
        assert found[block]["distribution"] == name
    fleet = {
        "machines": 40,
        "time_unit": found["time_unit"],
        "failure": found["failure"],
        "repair": found["repair"] | {"repairmen": 2},
    }
    measures = (
        client.post("/diffusion", json={"fleet": fleet}).raise_for_status().json()["measures"]
    )
    assert measures["throughput"] == pytest.approx(459 / 365, rel=0.02)


@pytest.mark.parametrize(
    "content_type",
    ["text/csv", "application/x-www-form-urlencoded", "application/json", "multipart/form-data"],
)
def test_any_content_type(client, content_type):
    response = client.post("/fit", content=EXAMPLE, headers={"Content-Type": content_type})
    assert response.json() == fit(client).json()


def test_a_workbook(client):
    response = fit(client, workbook_of(Orders=[HEADER, *bus_depot()]))
    assert response.json() == fit(client).json()


def test_breakdown_values_can_name_an_empty_cell(client):
    rows = [[*row, "" if i % 10 else "X"] for i, row in enumerate(bus_depot())]
    file = csv_of(rows, [*HEADER, "MSAUS"])
    response = client.post("/fit?work_type_column=MSAUS&breakdown_values=X,", content=file)
    assert response.json()["estimates"] == fit(client).json()["estimates"]


def test_a_form_and_a_gzipped_file(client):
    packed = gzip.compress(EXAMPLE)
    for response in (
        client.post("/fit", files={"file": ("orders.csv", EXAMPLE)}),
        client.post("/fit", files={"any name": ("orders.csv.gz", packed)}),
        client.post("/fit", content=packed, headers={"Content-Encoding": "gzip"}),
    ):
        assert response.json() == fit(client).json()


def test_a_form_holds_the_file_alone(client):
    response = client.post("/fit", files={"file": EXAMPLE}, data={"machines": "40"})
    assert (response.status_code, '"machines"' in response.json()["detail"]) == (422, True)
    form = {"Content-Type": "multipart/form-data; boundary=b"}
    cut = client.post("/fit", content=b"--b\r\nA: b\r\n\r\n" + EXAMPLE, headers=form)
    assert (cut.status_code, "cut short" in cut.json()["detail"]) == (422, True)


def test_a_refusal_has_what_a_form_needs_to_ask_for_the_columns(client):
    rows = [[*row, row[0].replace("Bus", "Bay")] for row in bus_depot()]
    file = csv_of(rows, ["alfa", "bravo", "charlie", "delta", "echo"])
    problem = fit(client, file).json()
    pointers = [error["pointer"] for error in problem["errors"]]
    assert pointers[0] == "/query/failed_at_column"
    assert problem["reading"]["preview"]["rows"][0] == rows[0]
    assert problem["reading"]["open_roles"][0]["candidates"] == ["bravo", "charlie", "delta"]
    names = {"failed_at": "bravo", "repair_started_at": "charlie", "restored_at": "delta"}
    options = {f"{role}_column": name for role, name in names.items()}
    found = fit(client, file, **options, group_column="", include_preview=True).json()
    assert found["estimates"] == fit(client).json()["estimates"]
    assert found["preview"] == problem["reading"]["preview"]


@pytest.mark.parametrize("language", ["English", "German", "Portuguese"])
def test_from_an_ordinary_log_to_a_recommendation(client, language):
    found = fit(client, log_of(SHAPES[language])).raise_for_status().json()
    fleet = {
        "machines": found["observation"]["machines"],
        "failure": found["failure"],
        "repair": found["repair"] | {"repairmen": 1},
    }
    question = {
        "fleet": fleet,
        "search": {"cold_spares": {"min": 0, "max": 6}},
        "costs": {"cold_spare_owned": 1},
        "constraints": {"min_availability": 0.99},
        "method": "refined",
    }
    job = client.post("/optimize", json=question).raise_for_status().json()
    assert job["result"]["scenarios"][0]["best"]["measures"]["availability"] >= 0.99


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"machine": 40}, "machines"),
        ({"machines": 0}, "0"),
        ({"machines": 39}, "40 assets"),
        ({"time_unit": "fortnight"}, "week"),
        ({"time_zone": "Berlin"}, "Europe/Berlin"),
        ({"observed_from": "yesterday"}, "2025-12-31"),
        ({"asset_column": "bus"}, "failed_at"),
        ({"work_type_column": "kind"}, "failed_at"),
        ({"breakdown_values": ""}, "1"),
        ({"crew_hours": "weekdays"}, "mon-fri"),
        ({"operating_hours": "07:00-25:00"}, "24:00"),
    ],
    ids=str,
)
def test_a_bad_option_is_pointed_at(client, options, words):
    response = fit(client, **options)
    [error] = response.json()["errors"]
    assert (response.status_code, error["pointer"]) == (422, f"/query/{next(iter(options))}")
    assert words in error["detail"]


def test_the_specification_has_a_binary_body_with_an_example_that_works(client):
    operation = client.get("/openapi.json").json()["paths"]["/fit"]["post"]
    body = operation["requestBody"]["content"]["application/octet-stream"]
    assert (operation["operationId"], body["schema"]["format"]) == ("fit", "binary")
    assert next(iter(operation["requestBody"]["content"])) == "multipart/form-data"
    assert all(parameter["description"] for parameter in operation["parameters"])
    assert fit(client, body["example"].encode()).json()["rows"]["used"] == 5


def test_limits_are_named_and_nothing_of_an_upload_is_kept():
    rows = bus_depot()
    with Server(workers=0, max_upload_bytes=20_000, max_upload_rows=100) as server:
        for file, status, words in (
            (csv_of(rows[:100]).encode(), 200, "mean_time"),
            (csv_of(rows[:101]).encode(), 422, "SPAREWISE_MAX_UPLOAD_ROWS"),
            (gzip.compress(EXAMPLE), 422, "SPAREWISE_MAX_UPLOAD_ROWS"),
            (EXAMPLE, 413, "SPAREWISE_MAX_UPLOAD_BYTES"),
            (iter([EXAMPLE]), 413, "SPAREWISE_MAX_UPLOAD_BYTES"),
        ):
            response = fit(server.client, file)
            assert (response.status_code, words in response.text) == (status, True)
        kept = b"".join(path.read_bytes() for path in server.folder.rglob("*") if path.is_file())
        assert b"/fit" in kept
        assert b"Bus" not in kept
        assert b"mean_time" not in kept
