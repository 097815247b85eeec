"""Results as CSV."""

import csv
import io
import json

import pytest

from sparewise.service import tables
from tests.fleets import plain
from tests.servers import finished

SEARCH = {
    "fleet": plain(6, 0.12),
    "search": {"repairmen": {"min": 1, "max": 3}, "cold_spares": {"min": 0, "max": 6}},
    "costs": {"cold_spare_owned": 7, "busy_repairman": 38, "operating_machine": -90},
    "sweep": [{"parameter": "constraints.min_availability", "values": [0.9, 1]}],
}


def rows(response, name):
    assert response.status_code == 200, response.text
    assert response.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert response.headers["Content-Disposition"] == f'attachment; filename="{name}.csv"'
    return list(csv.DictReader(io.StringIO(response.text)))


def numbers(row, names):
    return {name: json.loads(row[name] or "null") for name in names}


def test_the_curve_keeps_every_digit_and_its_warnings(client):
    fleet = plain(1, time_unit="day", repair={"scv": 2})
    request = {"fleet": fleet, "times": [3, 1e-9], "include_state_probabilities": True}
    table = rows(client.post("/transient.csv", json=request), "transient")
    points = client.post("/transient", json=request).json()["points"]
    for row, point in zip(table, points, strict=True):
        assert float(row["probability_1_failed"]) == point.pop("state_probabilities")[1]
        assert numbers(row, point) == point
        assert (row["time_unit"], row["warnings"]) == ("day", "assumed_exponential")


@pytest.mark.parametrize("name", ["frontier", "grid"])
def test_designs_have_a_row_each(client, name):
    job = client.post("/optimize", json=SEARCH | {"include_grid": True}).json()
    expected = [
        {"constraints.min_availability": scenario["parameters"][0]["value"], **design}
        for scenario in job["result"]["scenarios"]
        for design in scenario[name]
    ]
    table = rows(client.get(f"/jobs/{job['id']}/{name}.csv"), name)
    assert [numbers(row, expected[0]) for row in table] == expected


def test_the_sweep_marks_a_nearest_miss(client):
    job = client.post("/optimize", json=SEARCH).json()
    met, missed = rows(client.get(f"/jobs/{job['id']}/sweep.csv"), "sweep")
    best = job["result"]["scenarios"][0]["best"]
    assert (met["feasible"], missed["feasible"]) == ("true", "false")
    assert float(met["cost"]) == best["cost"] < 0
    assert float(met["mttf"]) == best["measures"]["mttf"]
    assert "infeasible" in missed["warnings"].split()


def test_the_week_has_a_row_for_each_hour(client):
    fleet = plain(operating_hours=[{"days": ["mon"], "start": "06:00", "end": "18:00"}])
    table = rows(client.post("/steady.csv", json={"fleet": fleet}), "steady")
    week = client.post("/steady", json={"fleet": fleet, "include_week": True}).json()["week"]
    assert [numbers(row, week[0]) for row in table] == week
    assert [row["hour"] for row in table if row["operating"] == "true"] == [*map(str, range(6, 18))]


def test_a_simulated_curve_has_its_half_widths(client):
    request = {"fleet": plain(), "times": [1, 2], "max_events": 100_000}
    job = finished(client, client.post("/simulate", json=request).json())
    table = rows(client.get(f"/jobs/{job['id']}/points.csv"), "points")
    for row, point in zip(table, job["result"]["points"], strict=True):
        point |= {f"half_widths.{name}": each for name, each in point.pop("half_widths").items()}
        assert numbers(row, point) == point


def test_each_shift_has_a_column(client):
    shifts = [{"name": "day", "end": "12:00"}, {"start": "12:00", "repairmen": 1}]
    request = {
        "fleet": plain(6, 0.12, repair={"shifts": shifts, "sample_size": 50}),
        "search": {"shifts": [{"name": "day", "min": 2, "max": 2}]},
        "constraints": {"min_availability": 0.1},
    }
    job = finished(client, client.post("/optimize", json=request).json())
    best = job["result"]["scenarios"][0]["best"]
    for name in "frontier", "sweep":
        [row] = rows(client.get(f"/jobs/{job['id']}/{name}.csv"), name)
        assert (row["shifts.day"], row["shifts.#2"]) == ("2", "1")
        assert float(row["operating_share"]) == pytest.approx(best["measures"]["operating_share"])
    assert float(row["assurance"]) == best["assurance"]


def test_a_result_stored_by_the_first_release_keeps_its_columns():
    design = {"repairmen": 2, "warm_spares": 0, "cold_spares": 3, "extra_from_failed": None}
    design |= {"cost": 21.0, "cost_breakdown": {"cold_spare_owned": 21.0}}
    design |= {"measures": {"availability": 0.5, "extra_busy_probabilities": [], "mttf": None}}
    scenario = {"parameters": [], "method": "exact", "best": design, "warnings": []}
    stored = json.dumps({"time_unit": "hour", "warnings": [], "scenarios": [scenario]})
    assert tables.to_csv(stored.encode(), tables.sweep).decode().splitlines() == [
        "method,repairmen,warm_spares,cold_spares,extra_from_failed,cost,feasible,availability,"
        "mttf,cost_breakdown.cold_spare_owned,time_unit,warnings",
        "exact,2,0,3,,21.0,true,0.5,,21.0,hour,",
    ]


def test_people_can_have_readable_headers_and_file_names(client):
    job = client.post("/optimize", json=SEARCH).json()
    url = f"/jobs/{job['id']}/sweep.csv"
    readable = client.get(f"{url}?headings=labels")
    assert "Best plan in each scenario.csv" in readable.headers["Content-Disposition"]
    header, *body = csv.reader(io.StringIO(readable.content.decode("utf-8-sig")))
    assert {"Cold spares", "Mean wait for a repairman", "Cost: busy repairman"} < set(header)
    assert len(set(header)) == len(header)
    assert body == [list(row.values()) for row in rows(client.get(url), "sweep")]
    curve = client.post("/transient.csv?headings=labels", json={"fleet": plain(), "times": [1]})
    assert curve.content.startswith("\ufeffTime,Availability,".encode())


def test_a_table_that_is_not_there_says_why(client):
    def refusal(job, name):
        response = client.get(f"/jobs/{job['id']}/{name}.csv")
        return response.status_code, response.json()["detail"]

    assert refusal({"id": "nothing"}, "sweep")[0] == 404
    status, detail = refusal(client.post("/optimize", json=SEARCH).json(), "grid")
    assert (status, "include_grid" in detail) == (409, True)
    simulation = client.post("/simulate", json={"fleet": plain(), "max_events": 10_000}).json()
    assert refusal(simulation, "sweep")[0] == 409
    long = {"fleet": plain(50_000), "search": {"repairmen": {"min": 1, "max": 50_000}}}
    job = client.post("/optimize", json=long).json()
    client.post(f"/jobs/{job['id']}/cancel")
    status, detail = refusal(job, "frontier")
    assert (status, "cancelled" in detail) == (409, True)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t1", " =1"])
def test_text_never_becomes_a_formula(text):
    result = {"time_unit": text, "warnings": [{"code": text}], "points": [{text: -1.5}]}
    written = tables.to_csv(json.dumps(result).encode(), tables.curve).decode()
    header, row = csv.reader(io.StringIO(written))
    assert (header[0], row) == (f"'{text}", ["-1.5", f"'{text}", f"'{text}"])


@pytest.mark.parametrize("separator", ";\t")
@pytest.mark.parametrize("name", ["a{0}=1+1", 'a{0}"=1+1"{0}', "a{0} -1{0}@b", "a\n=1+1{0}"])
def test_nor_for_a_spreadsheet_that_splits_on_something_else(name, separator):
    name = name.format(separator)
    result = {"time_unit": "hour", "warnings": [], "points": [{"first": name, "second": name}]}
    written = tables.to_csv(json.dumps(result).encode(), tables.curve).decode()
    cells = [cell for row in csv.reader(io.StringIO(written), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]
    [row] = csv.DictReader(io.StringIO(written))
    assert row["first"] == row["second"].replace("'", "") == name
