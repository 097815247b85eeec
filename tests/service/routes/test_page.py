"""The page's files, as HTTP gives them. tests/page drives the page itself."""

import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
STATIC = ROOT / "service" / "page" / "static"
FILES = sorted(path for path in STATIC.rglob("*") if path.is_file())


def test_the_page_may_run_only_its_own_scripts_and_call_only_its_own_origin(client):
    response = client.get("/")
    policy = dict(
        rule.split(" ", 1) for rule in response.headers["content-security-policy"].split("; ")
    )
    assert response.headers["content-type"] == "text/html; charset=utf-8"
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["connect-src"] == "'self'"


def test_every_file_is_served_as_it_is(client):
    for path in FILES:
        response = client.get(f"/static/page/{path.relative_to(STATIC).as_posix()}")
        assert response.content == path.read_bytes(), path


def test_no_script_writes_markup_or_names_another_host():
    for path in FILES:
        text = path.read_text(encoding="utf-8").replace("http://www.w3.org/2000/svg", "")
        assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|https?://", text), path


def test_the_chart_library_is_compressed_and_fetched_once(client):
    first = client.get("/static/page/plotly.min.js", headers={"Accept-Encoding": "gzip"})
    again = client.get(first.url, headers={"If-None-Match": first.headers["etag"]})
    assert b"plotly.js v" in first.content[:100]
    assert first.headers["content-type"] == "text/javascript; charset=utf-8"
    assert first.num_bytes_downloaded < len(first.content) / 2
    assert (again.status_code, again.content) == (304, b"")


def test_a_tag_of_another_file_does_not_match(client):
    other = client.get("/").headers["etag"]
    assert client.get("/static/page/main.js", headers={"If-None-Match": other}).status_code == 200


@pytest.mark.parametrize(
    ("accepted", "encoding"),
    [("identity", None), ("gzip;q=0, br", None), ("br, gzip;q=0.5", "gzip"), ("GZIP", "gzip")],
)
def test_only_a_client_that_takes_gzip_gets_it(client, accepted, encoding):
    response = client.get("/", headers={"Accept-Encoding": accepted})
    assert response.headers.get("content-encoding") == encoding
    assert response.headers["vary"] == "Accept-Encoding"


def test_head_gives_the_headers_alone(client):
    response = client.head("/")
    assert (response.status_code, response.content) == (200, b"")


def test_the_examples_are_those_of_the_folder(client):
    paths = (ROOT / "examples").glob("*optimize.json")
    expected = {path.name.split(".")[0]: json.loads(path.read_bytes()) for path in paths}
    assert client.get("/static/page/examples.json").json() == expected


@pytest.mark.parametrize("name", ["nothing.js", "charts", "..%2Fassets.py", "%00"])
def test_any_other_name_is_not_found(client, name):
    response = client.get(f"/static/page/{name}")
    assert response.status_code == 404
    assert response.headers["content-type"] == "application/problem+json"
