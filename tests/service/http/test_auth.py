"""API keys, request ids, and what reaches the log."""

import pytest

from tests.fleets import plain
from tests.servers import Server, wait_for

KEYS = "first-secret-key", "second-secret-key"
STEADY = {"fleet": plain()}


def bearing(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.fixture(scope="module")
def locked():
    with Server(workers=0, api_keys=", ".join(KEYS)) as server:
        yield server


@pytest.mark.parametrize(
    "headers",
    [{}, bearing("wrong"), bearing(KEYS[0][:-1]), {"Authorization": f"Basic {KEYS[0]}"}],
)
def test_every_route_but_health_needs_a_valid_key(locked, headers):
    paths = locked.client.get("/openapi.json").json()["paths"]
    for path in paths.keys() - {"/healthz", "/readyz"}:
        for method in paths[path]:
            response = locked.client.request(method, path, json=STEADY, headers=headers)
            assert response.status_code == 401, path
            assert response.headers["WWW-Authenticate"] == "Bearer"
            assert "Authorization: Bearer" in response.json()["detail"]


@pytest.mark.parametrize(
    "path", ["/", "/healthz", "/readyz", "/docs", "/openapi.json", "/static/docs/swagger-ui.css"]
)
def test_health_docs_and_the_page_need_none(locked, path):
    assert locked.client.get(path).status_code == 200


@pytest.mark.parametrize("key", KEYS)
def test_any_of_the_keys_will_do(locked, key):
    assert locked.client.post("/steady", json=STEADY, headers=bearing(key)).status_code == 200


def test_a_job_is_visible_only_to_the_key_that_made_it(locked):
    mine, theirs = map(bearing, KEYS)
    job = locked.client.post("/optimize", json=STEADY | {"search": {}}, headers=mine).json()
    for method, path in [("GET", ""), ("GET", "/sweep.csv"), ("POST", "/cancel")]:
        url = f"/jobs/{job['id']}{path}"
        assert locked.client.request(method, url, headers=theirs).status_code == 404
        assert locked.client.request(method, url, headers=mine).status_code == 200


def test_each_request_is_logged_under_its_id_with_no_key(locked):
    headers = bearing(KEYS[0]) | {"X-Request-ID": "night-run.7"}
    response = locked.client.get(f"/jobs/{KEYS[1]}?key={KEYS[0]}", headers=headers)
    assert response.headers["X-Request-ID"] == "night-run.7"
    [line] = wait_for(lambda: [r for r in locked.records if r.get("request_id") == "night-run.7"])
    assert (line["method"], line["path"], line["status"]) == ("GET", "/jobs/***", 404)
    assert not any(key in locked.log for key in KEYS)


def test_an_id_that_is_not_plain_is_replaced(client):
    responses = [client.get("/healthz", headers={"X-Request-ID": '"<b> x'}) for _ in range(2)]
    first, second = (response.headers["X-Request-ID"] for response in responses)
    assert first.isalnum()
    assert first != second
