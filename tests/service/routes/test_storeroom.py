"""The routes and the command about a storeroom, as a client meets them."""

import csv
import io

import pytest

from sparewise.core import StoreroomConstraints, optimize_storeroom, read_storeroom
from sparewise.service.cli import main
from sparewise.service.examples import FOLDER
from tests.servers import finished

ITEMS, ISSUES = FOLDER / "waterworks-items.csv", FOLDER / "waterworks-issues.csv"
TABLE = "Item,Price,Lead time (months),On hand,2025-01,2025-02,2025-03\n=1+1,4,1,0,2,0,1\n"


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def planned(client, storeroom, **constraints):
    body = {"storeroom": storeroom, "constraints": constraints}
    return finished(client, client.post("/storeroom/optimize", json=body).json())


def test_two_files_become_the_librarys_plan_and_the_commands_stock_list(client, capsysbinary):
    form = {"issues": ISSUES.read_bytes(), "file": ITEMS.read_bytes()}
    read = client.post("/storeroom/items", files=form).json()
    assert [table["role"] for table in read["tables"]] == ["issues", "items"]
    job = planned(client, read["storeroom"], min_fill_rate=0.95)
    constraints = StoreroomConstraints(min_fill_rate=0.95)
    result = optimize_storeroom(read_storeroom(ITEMS, ISSUES).storeroom, constraints=constraints)
    assert job["result"] == result.model_dump(mode="json")

    stock = client.get(f"/jobs/{job['id']}/stock.csv")
    listed, given = rows(stock.text), rows(ITEMS.read_text())
    assert [(row["name"], row["today_max"]) for row in listed] == [
        (row["Material"], row["Max"]) for row in given
    ]
    assert sum(float(row["outlay"]) for row in listed) == pytest.approx(result.best.purchase)
    assert len(rows(client.get(f"/jobs/{job['id']}/frontier.csv").text)) == len(result.frontier)
    assert main(["storeroom", str(ITEMS), str(ISSUES), "--target", "95%", "--workers", "1"]) == 0
    printed = capsysbinary.readouterr()
    assert printed.out == stock.content
    assert result.warnings[0].message.encode() in printed.err


def test_an_items_name_stays_text_and_its_stock_can_be_followed(client):
    storeroom = client.post("/storeroom/items", content=TABLE).json()["storeroom"]
    storeroom["items"][0] |= {"min": 1, "max": 2}
    body = {"storeroom": storeroom, "include_stock_history": True}
    job = finished(client, client.post("/storeroom", json=body).json())
    history = job["result"]["items"][0]["stock_history"]
    assert [(p["time"], p["on_hand"]) for p in history] == [(0, 2), (0, 0), (1, 2), (2, 1)]
    (row,) = rows(client.get(f"/jobs/{job['id']}/stock.csv").text)
    assert (row["name"], row["to_buy"], row["outlay"]) == ("'=1+1", "2", "8.0")


@pytest.mark.parametrize(
    ("file", "query", "pointer", "code"),
    [
        (TABLE.replace(",4,", ",-4,"), "", "/rows/2/Price", "invalid"),
        (TABLE, "?columns=price=Cost", "/query/columns", "invalid"),
        (ITEMS.read_text(), "", "/query/issue_columns", "issues_missing"),
    ],
)
def test_a_refusal_points_at_the_cell_or_the_option(client, file, query, pointer, code):
    (error,) = client.post(f"/storeroom/items{query}", content=file).json()["errors"]
    assert (error["pointer"], error["code"]) == (pointer, code)


def test_issues_alone_need_prices_before_they_are_planned(client):
    read = client.post("/storeroom/items", content=ISSUES.read_bytes()).json()
    assert {"price_missing", "lead_time_missing"} <= {each["code"] for each in read["warnings"]}
    refused = client.post("/storeroom/optimize", json={"storeroom": read["storeroom"]})
    assert refused.json()["errors"][0]["pointer"] == "/storeroom/items/0/price"
    query = "default_price=20&default_lead_time=14"
    read = client.post(f"/storeroom/items?{query}", content=ISSUES.read_bytes()).json()
    assert (
        4_900
        < planned(client, read["storeroom"], max_investment=5_000)["result"]["best"]["investment"]
        <= 5_000
    )
