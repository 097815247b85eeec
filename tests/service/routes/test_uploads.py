"""What the routes that take a file have in common."""

PARTS = "Part,MTBF (h),Price,Stock\nPump,900,5,1\n"


def faults(response):
    assert response.status_code == 422
    return [(each["pointer"], each["code"]) for each in response.json()["errors"]]


def test_an_option_with_two_values_is_refused_unless_it_is_a_list(client):
    twice = client.post("/fit?machines=3&machines=4", content=PARTS)
    assert faults(twice) == [("/query/machines", "given_twice")]
    listing = client.post("/site/parts?columns=price=&columns=spares=", content=PARTS).json()
    assert list(listing["columns"]) == ["name", "mean_life"]
    assert [warning["severity"] for warning in listing["warnings"]] == ["note"]


def test_rows_as_json_and_an_error_for_each_bad_cell(client):
    rows = [{"Part": "Pump", "MTBF": "soon"}, {"Part": "Fan", "MTBF": -1}]
    response = client.post("/site/parts", json=rows)
    assert faults(response) == [("/rows/1/MTBF", "bad_cell"), ("/rows/2/MTBF", "bad_cell")]
