"""The exported specification is current, complete, and true of the running service."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.servers import Server

EXPORTED = Path("openapi/openapi.json")
SPECIFICATION = json.loads(EXPORTED.read_text())
OPERATIONS = {
    f"{method} {path}": operation
    for path, operations in SPECIFICATION["paths"].items()
    for method, operation in operations.items()
}


def test_the_export_is_current(client):
    assert client.get("/openapi.json").json() == SPECIFICATION, "Run `make openapi`."


def test_every_field_and_option_is_described():
    fields = {
        f"{name}.{field}": schema
        for name, model in SPECIFICATION["components"]["schemas"].items()
        for field, schema in model.get("properties", {}).items()
    }
    for name, operation in OPERATIONS.items():
        fields[name] = operation
        fields |= {f"{name} {each['name']}": each for each in operation.get("parameters", ())}
    assert [name for name, schema in fields.items() if not schema.get("description")] == []


@pytest.mark.parametrize("name", [name for name, op in OPERATIONS.items() if "requestBody" in op])
def test_every_body_has_an_example_that_works(client, name):
    [(media_type, body)] = OPERATIONS[name]["requestBody"]["content"].items()
    examples = [json.dumps(each["value"]) for each in body.get("examples", {}).values()]
    for example in examples or [body["example"]]:
        response = client.request(
            *name.split(), content=example, headers={"Content-Type": media_type}
        )
        assert response.is_success, response.text


def test_the_docs_need_no_internet(client):
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", client.get("/docs").text)
    assert len(links) >= 3
    for link in links:
        assert link.startswith("/")
        assert client.get(link).status_code == 200


def test_schemathesis_finds_no_fault(tmp_path):
    checks = [
        "not_a_server_error",
        "status_code_conformance",
        "content_type_conformance",
        "response_headers_conformance",
        "response_schema_conformance",
        "negative_data_rejection",
        "unsupported_method",
    ]
    # Low limits keep random requests small. 503 is within the specification, but 500 is not.
    settings = tmp_path / "schemathesis.toml"
    settings.write_text('[checks.not_a_server_error]\nexpected-statuses = ["2xx", "4xx", "503"]\n')
    with Server(max_units=300, max_time_points=200, max_designs=2_000) as server:
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "--config-file", settings),
            *("run", EXPORTED.resolve(), "--url", server.url, "--checks", ",".join(checks)),
            *("--seed", "1", "--max-examples", "40", "--generation-database", "none"),
            *("--suppress-health-check", "all", "--request-timeout", "60"),
        ]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout[-6_000:] + run.stderr
        assert [line for line in server.records if line.get("status") == 500] == []
