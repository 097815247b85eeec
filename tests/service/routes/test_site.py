"""The routes about a site, as a client meets them."""

import csv
import io
import json

import pytest

from sparewise.core.site.records import Site
from sparewise.core.site.search import optimize_site
from sparewise.core.site.solve import solve_site
from sparewise.service.examples import FOLDER
from tests.core.site.helpers import changed
from tests.core.site.sites import bus_depot, mixed_site, plain_site, two_kinds_of_asset
from tests.servers import finished


def refusal(response):
    assert response.status_code == 422, response.text
    return response.json()["errors"][0]["pointer"]


def rows(response):
    assert response.status_code == 200, response.text
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_an_exact_site_is_answered_at_once(client):
    response = client.post("/site", json={"site": plain_site()})
    job = response.json()
    assert (response.status_code, job["kind"], job["status"]) == (200, "site", "succeeded")
    assert job["result"] == solve_site(Site(**plain_site())).model_dump(mode="json")


def test_workers_simulate_to_the_librarys_digits_and_fill_the_cache(client):
    options = {"method": "simulation", "seed": 11, "precision": 0.02}
    first = client.post("/site", json={"site": mixed_site(), **options})
    assert first.status_code == 202
    result = finished(client, first.json())["result"]
    assert result == solve_site(Site(**mixed_site()), **options).model_dump(mode="json")
    again = client.post("/site", json={**options, "site": mixed_site()})
    assert (again.headers["Cache-Status"], again.json()["result"]) == ("sparewise; hit", result)


def test_a_long_simulation_can_be_cancelled(client):
    request = {"site": mixed_site(), "precision": 1e-6, "max_events": 2_000_000_000}
    job = client.post("/site", json=request).json()
    assert job["progress"]["total"] == request["max_events"]
    assert client.post(f"/jobs/{job['id']}/cancel").json()["status"] == "cancelled"


@pytest.mark.parametrize(
    ("site", "pointer"),
    [
        (plain_site(fitted=[{"fleet": "busses"}]), "/site/parts/0/fitted/0/fleet"),
        (plain_site(outside_demand=1), "/site/crews/0/repairmen"),
        (plain_site(machines=10**8), "/site"),
        (changed(bus_depot(), "crews/0/repairmen", 1), "/site/fleets/0/planned_work/0"),
        (changed(bus_depot(), "crews/0/absence", 1), "/site/crews/0/absence"),
    ],
)
def test_a_refusal_comes_at_once_with_a_pointer(client, site, pointer):
    assert refusal(client.post("/site", json={"site": site})) == pointer


def test_five_thousand_parts_fit_the_limits(client):
    part = {"outside_demand": 0.01, "repair": {"mean_time": 90}, "price": 1_000.5, "spares": 1}
    parts = [{"name": f"{number} {'x' * 190}", **part} for number in range(5_000)]
    body = json.dumps({"site": {"parts": parts}}, indent=8)
    assert len(body) > 2_500_000
    job = client.post("/site", content=body, headers={"Content-Type": "application/json"}).json()
    assert len(finished(client, job)["result"]["parts"]) == 5_000


def test_a_parts_list_becomes_a_site(client):
    file = (FOLDER / "tram-depot-parts.csv").read_bytes()
    listing = client.post("/site/parts", files={"file": ("parts.csv", file)}).json()
    site = {
        "fleets": [{"name": name, "machines": 10} for name in listing["fleets"]],
        "crews": [{"name": name, "repairmen": 2} for name in listing["crews"]],
        "parts": listing["parts"],
    }
    job = client.post("/site", json={"site": site, "method": "approximate"}).json()
    assert job["result"]["parts"][0]["name"] == "Traction inverter"


@pytest.mark.parametrize(
    ("query", "pointer"),
    [
        ("", "/rows/3/Demand~1year"),
        ("?columns=prize=Cost", "/query/columns"),
        ("?time_unit=fortnight", "/query/time_unit"),
        ("?encoding=nonsense", "/query/encoding"),
        ("?sheat=1", "/query/sheat"),
    ],
)
def test_a_bad_parts_list_is_refused_with_a_pointer(client, query, pointer):
    file = "Part,Demand/year,Cost\nPump,3,100\nFan,many,20\n"
    assert refusal(client.post(f"/site/parts{query}", content=file)) == pointer


def test_the_groups_of_a_fit_become_a_site(client):
    fit = client.post("/fit?group_column=kind", content=two_kinds_of_asset()).json()
    assert refusal(client.post("/site/from-fit", json=fit)) == "/query/repairmen"
    site = client.post("/site/from-fit?repairmen=1", json=fit).json()["site"]
    assert site["parts"] == []  # Released clients cannot read a site without them.
    job = client.post("/site", json={"site": site, "method": "approximate"}).json()
    assert [fleet["name"] for fleet in job["result"]["fleets"]] == ["pump", "fan"]


NAMES = ["=cmd()", "00417", 'Düse, 3"']
SEARCH = {
    "site": {
        "parts": [
            {"name": name, "outside_demand": 0.1, "lead_time": 10 * n, "price": 7 * n}
            for n, name in enumerate(NAMES, start=1)
        ]
    },
    "objective": "min_shortage",
    "constraints": {"max_investment": 100},
}


def test_the_stock_list_of_the_plan_and_of_every_point(client):
    job = finished(client, client.post("/site/optimize", json=SEARCH).json())
    assert job["kind"] == "site_optimize"
    url, result = f"/jobs/{job['id']}", job["result"]
    stock = rows(client.get(f"{url}/stock.csv"))
    assert [row["name"] for row in stock] == ["'=cmd()", *NAMES[1:]]
    assert [int(row["spares"]) for row in stock] == [p["spares"] for p in result["best"]["parts"]]
    curve = rows(client.get(f"{url}/frontier.csv"))
    assert len(curve) == len(result["frontier"]) > 3
    for point in curve:
        stock = rows(client.get(f"{url}/stock.csv", params={"point": point["point"]}))
        assert sum(float(row["investment"]) for row in stock) == float(point["investment"])
    assert refusal(client.get(f"{url}/stock.csv?point={len(curve)}")) == "/query/point"
    assert refusal(client.get(f"{url}/stock.csv?pont=1")) == "/query/pont"


def test_a_stock_list_for_people_keeps_part_numbers_as_text(client):
    job = client.post("/site", json={"site": SEARCH["site"]}).json()
    response = client.get(f"/jobs/{job['id']}/stock.csv?headings=labels")
    assert response.headers["Content-Disposition"] == 'attachment; filename="Stock list.csv"'
    stock = rows(response)
    assert [row["Part"] for row in stock] == ["'=cmd()", "'00417", NAMES[2]]
    assert [float(row["Backorders, on average"]) for row in stock] == pytest.approx([1, 2, 3])


def test_the_stock_list_says_what_to_buy_and_has_the_spare_machines(client):
    site = plain_site(spares=2, price=100, max_spares=3)
    site["fleets"][0] |= {"spare_machines": 1, "price": 1_000}
    asked = {"search": {"spare_machines": True}, "constraints": {"max_purchase": 2_100}}
    job = finished(client, client.post("/site/optimize", json={"site": site, **asked}).json())
    point = [each["chosen"] for each in job["result"]["frontier"]].index(True)
    for query in "", f"?point={point}":
        stock = rows(client.get(f"/jobs/{job['id']}/stock.csv{query}"))
        columns = "kind", "name", "today", "spares", "to_buy", "outlay"
        assert [[row[name] for name in columns] for row in stock] == [
            ["part", "bus", "2", "3", "1", "100.0"],
            ["machine", "buses", "1", "3", "2", "2000.0"],
        ]


def test_workers_plan_a_depot_to_the_librarys_digits(client):
    asked = {"search": {"spare_machines": True}, "constraints": {"min_peak_availability": 0.9}}
    request = {"site": bus_depot(), "max_events": 200_000, **asked}
    job = finished(client, client.post("/site/optimize", json=request).json())
    expected = optimize_site(Site(**request.pop("site")), **request)
    assert job["result"] == expected.model_dump(mode="json")
    [buses] = rows(client.get(f"/jobs/{job['id']}/stock.csv?point=0"))
    assert (buses["kind"], buses["today"]) == ("machine", "16")
    assert "peak_availability" in rows(client.get(f"/jobs/{job['id']}/frontier.csv"))[0]
