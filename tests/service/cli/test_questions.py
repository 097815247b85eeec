"""The commands give the routes' own answers and refusals, with no server."""

import json

import pytest

from sparewise.service.examples import FOLDER
from tests.fleets import plain
from tests.servers import finished
from tests.service.searches import small_search

SWEEP = small_search() | {"sweep": [{"parameter": "failure.rate", "values": [0.1, 0.2]}]}
SITE = {
    "site": {
        "fleets": [{"name": "pumps", "machines": 6}],
        "parts": [
            {
                "name": "seal",
                "fitted": [{"fleet": "pumps"}],
                "failure": {"mean_time": 100},
                "lead_time": 40,
                "price": 5,
            }
        ],
    },
    "method": "approximate",
}
REQUESTS = {
    "steady": {"fleet": plain(spares={"cold": 1}), "costs": {"failed_unit": 2}},
    "transient": {"fleet": plain(), "horizon": 10},
    "diffusion": {"fleet": plain(repair={"scv": 0.5})},
    "simulate": {"fleet": plain(), "precision": 0.1},
    "optimize": SWEEP,
    "site": SITE,
    "site_optimize": SITE | {"constraints": {"min_availability": 0.9}},
}


def ask(client, kind, request):
    answer = client.post("/" + kind.replace("_", "/"), json=request).json()
    return finished(client, answer) if "progress" in answer else {"result": answer}


@pytest.mark.parametrize("kind", REQUESTS)
def test_a_pipe_gets_the_routes_result_and_a_person_its_warnings(sparewise, client, kind):
    command, expected = kind.partition("_")[0], ask(client, kind, REQUESTS[kind])["result"]
    status, output, errors = sparewise(command, stdin=REQUESTS[kind])
    assert (status, json.loads(output), errors) == (0, expected, "")

    summary = " ".join(sparewise(command, "--summary", stdin=REQUESTS[kind])[1].decode().split())
    assert "Availability" in summary
    assert all(warning["message"][:40] in summary for warning in expected["warnings"])


@pytest.mark.parametrize(
    ("kind", "flags", "path"),
    [
        ("steady", ["--csv"], "/steady.csv"),
        ("transient", ["--headings", "labels"], "/transient.csv?headings=labels"),
        ("optimize", ["--csv"], "frontier.csv"),
        ("optimize", ["--table", "sweep"], "sweep.csv"),
        ("optimize", ["--table", "grid"], "grid.csv"),
        ("site", ["--csv", "--headings", "labels"], "stock.csv?headings=labels"),
        ("site_optimize", ["--table", "frontier"], "frontier.csv"),
        ("site_optimize", ["--point", "3"], "stock.csv?point=3"),
    ],
)
def test_a_table_is_the_routes_download(sparewise, client, kind, flags, path):
    request = REQUESTS[kind]
    if path.startswith("/"):
        download = client.post(path, json=request)
    else:
        job = ask(client, kind, request | ({"include_grid": True} if "grid" in path else {}))
        download = client.get(f"/jobs/{job['id']}/{path}")
    assert sparewise(kind.partition("_")[0], *flags, stdin=request) == (0, download.content, "")


def test_fit_takes_the_routes_options_as_flags(sparewise, client):
    export = FOLDER / "work-orders.csv"
    expected = client.post("/fit?machines=40&time_unit=day", content=export.read_bytes()).json()
    assert json.loads(sparewise("fit", "--machines", 40, export, "--time-unit=day")[1]) == expected
    summary = sparewise("fit", "--machines", 40, "--summary", stdin=export.read_bytes())[1]
    assert f"{expected['rows']['used']} of {expected['rows']['read']} rows".encode() in summary
    assert b"--date-order" in sparewise("fit", "--list-options")[1]
    assert "Did you mean machines?" in sparewise("fit", export, "--machine", 40)[2]


def test_a_file_saved_by_windows_tools_is_read(sparewise, tmp_path):
    (tmp_path / "a request.json").write_text(json.dumps(REQUESTS["steady"]), "utf-16")
    piped = sparewise("steady", "-", stdin=REQUESTS["steady"])
    assert sparewise("steady", tmp_path / "a request.json") == piped


@pytest.mark.parametrize(
    ("command", "body"),
    [
        ("steady", {"fleet": plain(0, -1)}),
        ("steady", {"fleet": plain(10**9)}),
        ("steady", []),
        ("transient", {"fleet": plain(), "horizon": 1, "initial_failed": 6}),
        ("optimize", b'{"fleet": 1, "fleet": 2}'),
        ("fit", b"nothing,useful\n1,2\n"),
    ],
)
def test_bad_input_gets_the_routes_words(sparewise, client, command, body):
    sent = body if isinstance(body, bytes) else json.dumps(body).encode()
    headers = {"Content-Type": "application/json"}
    problem = client.post(f"/{command}", content=sent, headers=headers).json()
    status, output, errors = sparewise(command, stdin=sent)
    assert (status, output) == (1, b"")
    for fault in problem.get("errors", [problem]):
        assert fault["detail"] in errors
        assert fault.get("pointer", "").removeprefix("/query") in errors


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        (["steady", "missing.json"], "Cannot read missing.json: No such file"),
        (["simulate", "--csv"], "times or a horizon"),
        (["site", "--table", "frontier"], "--optimize"),
    ],
)
def test_what_cannot_be_done_is_refused(sparewise, arguments, saying):
    status, output, errors = sparewise(*arguments, stdin=REQUESTS[arguments[0]])
    assert (status, output) == (1, b"")
    assert saying in errors


def test_the_limits_are_the_services_settings(sparewise, monkeypatch):
    monkeypatch.setenv("SPAREWISE_MAX_BODY_BYTES", "20")
    assert "SPAREWISE_MAX_BODY_BYTES" in sparewise("steady", stdin=REQUESTS["steady"])[2]


def test_a_summary_never_rounds_up_to_certainty(sparewise):
    """One machine is up 1 / (1 + 1e-7) of the time."""
    assert b" 99.99999%" in sparewise("steady", "--summary", stdin={"fleet": plain(1, 1e-7)})[1]


def test_a_users_text_cannot_steer_the_terminal(sparewise):
    part = {"name": "seal\x1b[2J", "outside_demand": 1, "lead_time": 1}
    assert b"seal [2J" in sparewise("site", "--summary", stdin={"site": {"parts": [part]}})[1]
