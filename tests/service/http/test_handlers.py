"""Bad input gets a problem document that names the field, the value and the way out."""

import json

import pytest

from tests.fleets import plain

JSON = {"Content-Type": "application/json"}
GOOD = json.dumps({"fleet": plain()})


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == "application/problem+json"
    body = response.json()
    assert (body["status"], body["type"]) == (status, "about:blank")
    return body


def first_error(client, route, request):
    response = client.post(route, content=json.dumps(request), headers=JSON)
    error = problem(response, 422)["errors"][0]
    return error["pointer"], error["detail"]


@pytest.mark.parametrize(
    ("fleet", "pointer", "saying"),
    [
        (plain(failure_rate=-0.1), "/failure/rate", "is -0.1, but must be above 0"),
        (plain(failure_rate=float("nan")), "/failure/rate", "is NaN, but must be"),
        (plain(failure_rate=float("inf")), "/failure/rate", "is Infinity, but must be"),
        (plain(failure_rate=True), "/failure/rate", "is true, but must be a number"),
        (plain(failure_rate="0,1"), "/failure/rate", "without quotation marks"),
        (plain(failure_rate=1e-200), "/failure/rate", "too small"),
        (plain(failure_rate=10**400), "/failure/rate", "must be"),
        (plain(2.5), "/machines", "is 2.5, but must be a whole number"),
        (plain(0), "/machines", "at least 1"),
        (plain(None), "/machines", "is null"),
        (plain(min_operating=6), "/min_operating", "Use 1 to 5"),
        (plain(halts_when_down=1), "/halts_when_down", "true or false"),
        (plain(time_unit="days"), "/time_unit", '"day"'),
        (plain(repair={"mean_time": 2}), "/repair", "only one"),
        (plain() | {"repair": {"rate": 1}}, "/repair/repairmen", "is required"),
        (plain() | {"repair": {"rate": 1, "repairman": 2}}, "/repair/repairman", "mean repairmen?"),
        (plain(busy_rate=2), "/busy_rate", "fleet.repair.busy_rate"),
        (plain(spares={"x/~": 1}), "/spares/x~1~0", "warm, cold, use_first"),
        (plain(spares=3), "/spares", "must be an object"),
        (plain(spares={"warm": 2}), "/failure/warm_rate", "is required"),
        (plain(spares={"switch_failure_probability": 20}), "/spares/switch", "write 0.2"),
        (plain(repair={"extra": [{"rate": 1, "from": 2}]}), "/repair/extra/0/from", "from_failed"),
        (plain(repair={"scv": 2, "distribution": "exponential"}), "/repair/scv", "Leave out"),
        (plain(failure={"short_rate": 1, "rates_by_shortage": [1]}), "/failure/short", "only one"),
        (plain(failure={"rates_by_shortage": []}), "/failure/rates_by", "at least 1"),
        (
            plain(repair={"extra": [{"rate": 1, "from_failed": n} for n in (4, 3)]}),
            "/repair/extra/1/from_failed",
            "order",
        ),
    ],
)
def test_a_bad_fleet(client, fleet, pointer, saying):
    found, detail = first_error(client, "/steady", {"fleet": fleet})
    assert found.startswith(f"/fleet{pointer}")
    assert saying in detail


@pytest.mark.parametrize(
    ("route", "fields", "pointer", "saying"),
    [
        ("/transient", {}, "/times", "either times or horizon"),
        ("/transient", {"times": [1, -1]}, "/times/1", "at least 0"),
        ("/transient", {"times": [1], "horizon": 2}, "/horizon", "either"),
        ("/transient", {"times": [1], "point_count": 5}, "/point_count", "either"),
        ("/transient", {"horizon": 1, "initial_failed": 6}, "/initial_failed", "5"),
        ("/transient", {"horizon": 1, "costs": {}}, "/costs", "not a known field"),
        ("/diffusion", {"method": "exact"}, "/method", '"refined"'),
        ("/steady", {"costs": {"busy_extra_repairmen": [1]}}, "/costs/busy_extra_repairmen", "one"),
        ("/optimize", {}, "/search", "is required"),
        ("/optimize", {"search": {"spares": {}}}, "/search/spares", "_spares"),
        ("/simulate", {"precision": 0}, "/precision", "is 0"),
    ],
)
def test_a_bad_question(client, route, fields, pointer, saying):
    found, detail = first_error(client, route, {"fleet": plain()} | fields)
    assert found == pointer
    assert saying in detail


def test_every_fault_is_listed_but_not_without_end(client):
    errors = problem(client.post("/steady", json={"fleet": plain(0, 0)}), 422)["errors"]
    assert [error["pointer"] for error in errors] == ["/fleet/machines", "/fleet/failure/rate"]
    many = {f"field{n}" * 50: n for n in range(500)}
    assert len(problem(client.post("/steady", json=many), 422)["errors"]) == 20


def test_an_option_in_the_query_is_not_silently_ignored(client):
    response = client.post("/steady?time_unit=day", content=GOOD, headers=JSON)
    assert problem(response, 422)["errors"][0]["pointer"] == "/query/time_unit"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_saved_by_windows_tools_is_read(client, encoding):
    saved = json.dumps({"fleet": plain()}, indent=2).replace("\n", "\r\n").encode(encoding)
    clean = client.post("/steady", content=GOOD, headers=JSON)
    assert client.post("/steady", content=saved, headers=JSON).json() == clean.json()


@pytest.mark.parametrize(
    ("body", "status", "saying"),
    [
        ("", 400, "empty"),
        ('{"fleet": {\n"machines": 5,}}', 400, "line 2"),
        ('{"fleet": {"machines": 5, "machines": 6}}', 400, '"machines" appears twice'),
        (b'{"fleet": "\xe9t\xe9"}', 400, "UTF-8"),
        ('{"fleet": ' + "9" * 5_000 + "}", 400, "digits"),
        ("[]", 422, "must be an object"),
        ("null", 422, "must be an object"),
        ('{"\\ud800": "\\ud800"}', 422, ""),
        ('{"fleet": "\\ud800"}', 422, "must be an object"),
        ("[" * 100_000, 422, "SPAREWISE_MAX_NESTING"),
        ('{"fleet": "' + "[" * 100 + '"}', 422, "must be an object"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_body_that_cannot_be_read(client, body, status, saying):
    assert saying in problem(client.post("/steady", content=body, headers=JSON), status)["detail"]


@pytest.mark.parametrize("headers", [{}, {"Content-Type": "application/x-www-form-urlencoded"}])
def test_curl_without_the_content_type_is_told_what_to_add(client, headers):
    body = problem(client.post("/steady", content=GOOD, headers=headers), 415)
    assert "-H 'Content-Type: application/json'" in body["detail"]


def test_a_content_type_may_have_a_charset(client):
    headers = {"Content-Type": "Application/JSON; charset=UTF-8"}
    assert client.post("/steady", content=GOOD, headers=headers).status_code == 200


def test_wrong_paths_and_methods(client):
    assert "/docs" in problem(client.get("/stedy"), 404)["detail"]
    response = client.get("/steady")
    assert "takes POST" in problem(response, 405)["detail"]
    assert response.headers["Allow"] == "POST"


def test_too_large_a_body_is_refused_chunked_or_not(client):
    padded = GOOD.encode() + b" " * 2_000_000
    for content in (padded, iter([padded[:1_000_000], padded[1_000_000:]])):
        response = client.post("/steady", content=content, headers=JSON)
        assert "SPAREWISE_MAX_BODY_BYTES" in problem(response, 413)["detail"]


def search(repairmen, cold):
    return {"repairmen": {"min": 1, "max": repairmen}, "cold_spares": {"min": 1, "max": cold}}


@pytest.mark.parametrize(
    ("route", "fields", "setting"),
    [
        ("/steady", {"fleet": plain(10**9)}, "UNITS"),
        ("/simulate", {"fleet": plain(spares={"cold": 10**9})}, "UNITS"),
        ("/transient", {"horizon": 1, "point_count": 10**9}, "TIME_POINTS"),
        ("/transient", {"times": [1] * 100_001}, "TIME_POINTS"),
        (
            "/transient",
            {"fleet": plain(50_000), "horizon": 1, "include_state_probabilities": True},
            "RESPONSE_NUMBERS",
        ),
        ("/optimize", {"search": search(10**9, 10**9)}, "DESIGNS"),
        ("/optimize", {"search": search(1, 10**7)}, "UNITS"),
        ("/optimize", {"search": search(1_000, 1_000), "include_grid": True}, "GRID_DESIGNS"),
        ("/optimize", {"fleet": plain(1_900_000), "search": search(4_000, 5_000)}, "JOB_SECONDS"),
        (
            "/optimize",
            {
                "search": {},
                "sweep": [
                    {"parameter": name, "values": list(range(1, 1_001))}
                    for name in ("machines", "failure.rate", "repair.rate")
                ],
            },
            "SCENARIOS",
        ),
        (
            "/optimize",
            {"search": {}, "sweep": [{"parameter": "machines", "values": [1, 10**8]}]},
            "UNITS",
        ),
    ],
)
def test_a_limit_is_named(client, route, fields, setting):
    _, detail = first_error(client, route, {"fleet": plain()} | fields)
    assert f"SPAREWISE_MAX_{setting}" in detail
