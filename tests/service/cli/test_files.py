"""The commands that read a planner's own files."""

import csv
import json

import pytest

from tests.work_orders import HEADER, csv_of, exponential, rows_of, simulate

PRICES = ("--target", "95%", "--spare-price", 9_000, "--pay", 40)
PARTS = b"Part,Fleet,MTBF (hours),Lead time (hours),Price,In stock\nSeal,Pumps,100,40,5,0\n"
SEAL = {
    "name": "Seal",
    "fitted": [{"fleet": "Pumps"}],
    "failure": {"mean_time": 100},
    "lead_time": 40,
    "price": 5,
}
PUMPS = {"fleets": [{"name": "Pumps", "machines": 6}]}


def depot(name, seed):
    orders = simulate(exponential(600), exponential(20), machines=6, crew=6, hours=4_000, seed=seed)
    return [[f"{name} {asset}", *times, name] for asset, *times in rows_of(orders)]


def test_each_group_gets_a_row_and_a_bad_one_does_not_stop_the_rest(sparewise):
    unmended = ["Lost 1", "2025-02-03 10:00:00", "", "", "=Lost"]
    log = csv_of([*depot("North", 1), unmended, *depot("South", 2)], [*HEADER, "Depot"]).encode()
    flags = ("plan", "--group-column", "Depot", *PRICES)
    status, table, errors = sparewise(*flags, "--workers", 2, stdin=log)
    north, lost, south = csv.DictReader(table.decode().splitlines())
    assert (status, lost["group"], lost["spares"]) == (0, "'=Lost", "")
    assert "no failure with a finished repair" in lost["error"]
    assert "1 of 3 groups have no plan" in errors
    for row in north, south:
        assert (row["machines"], row["error"]) == ("6", "")
        assert float(row["replay_availability"]) >= 0.95
        crew, spares = int(row["repairmen"]), int(row["spares"])
        assert float(row["yearly_cost"]) == pytest.approx(crew * 40 * 8_760 + spares * 9_000 * 0.2)
    assert sparewise(*flags, "--workers", 1, stdin=log)[1] == table


def test_a_parts_list_is_planned_as_the_same_request_is(sparewise, tmp_path):
    request = {"site": PUMPS | {"parts": [SEAL]}, "constraints": {"min_operating_share": 0.95}}
    expected = json.loads(sparewise("site", stdin=request)[1])
    by_flags = sparewise("site", "--fleet", "Pumps=6", "--target", "95%", stdin=PARTS)
    assert json.loads(by_flags[1]) == expected
    (listing := tmp_path / "parts.csv").write_bytes(PARTS)
    beside = sparewise("site", "--parts", listing, stdin=request | {"site": PUMPS})
    assert json.loads(beside[1]) == expected


@pytest.mark.parametrize(
    ("flags", "given", "remedy"),
    [
        ((), PARTS, '--fleet "Pumps=N"'),
        (("--fleet", "Pumps=6", "--crew", "Shop=1"), PARTS, 'no crew named "Shop"'),
        (("--target", "0.9"), {"site": PUMPS}, "--target is for a parts list"),
        (("--parts", "more.csv"), PARTS, "this file is not one"),
    ],
)
def test_what_a_parts_list_lacks_or_cannot_use_is_named(sparewise, flags, given, remedy):
    status, output, errors = sparewise("site", *flags, stdin=given)
    assert (status, output) == (1, b"")
    assert remedy in errors
