"""The exported specification is current, complete, and true of the running service."""

import copy
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.fleets import plain
from tests.servers import Server

EXPORTED = Path(__file__).parents[2] / "openapi/openapi.json"


@pytest.fixture(scope="module")
def specification(client):
    return client.get("/openapi.json").json()


def operations(specification):
    return {
        f"{method} {path}": operation
        for path, methods in specification["paths"].items()
        for method, operation in methods.items()
    }


def test_the_export_is_current(specification):
    assert json.loads(EXPORTED.read_text()) == specification, "Run `make openapi`."


def test_every_field_and_option_is_described(specification):
    fields = {
        f"{name}.{field}": schema
        for name, model in specification["components"]["schemas"].items()
        for field, schema in model.get("properties", {}).items()
    }
    for name, operation in operations(specification).items():
        fields[name] = operation
        fields |= {f"{name} {each['name']}": each for each in operation.get("parameters", ())}
    assert [name for name, schema in fields.items() if not schema.get("description")] == []


def test_no_two_records_share_a_name(specification):
    """Pydantic would put each one's module into its name, and so into every client."""
    assert [name for name in specification["components"]["schemas"] if not name.isalnum()] == []


def test_every_body_has_an_example_that_works(client, specification):
    for name, operation in operations(specification).items():
        if "requestBody" not in operation:
            continue
        media_type, body = [*operation["requestBody"]["content"].items()][-1]
        examples = [json.dumps(each["value"]) for each in body.get("examples", {}).values()]
        needed = [each for each in operation.get("parameters", []) if each["required"]]
        query = {each["name"]: each["schema"]["examples"][0] for each in needed}
        for example in examples or [body["example"]]:
            headers = {"Content-Type": media_type}
            response = client.request(*name.split(), content=example, headers=headers, params=query)
            assert response.is_success, (name, response.text)
            if response.status_code == 202:
                client.post(response.headers["Location"] + "/cancel")


def test_the_docs_need_no_internet(client):
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", client.get("/docs").text)
    assert len(links) >= 3
    for link in links:
        assert link.startswith("/")
        assert client.get(link).status_code == 200


def with_each_block_varied_once(specification):
    """A fleet or a site has most of a body's fields, and all routes check it by the same code.

    So some routes get a fixed, valid one, which also lets their own fields reach the solver.
    """
    varied = copy.deepcopy(specification)
    schemas = varied["components"]["schemas"]
    for name in ("TransientRequest", "SimulateRequest", "OptimizeRequest"):
        schemas[name]["properties"]["fleet"] = {"const": plain()}
    part = {"name": "seal", "outside_demand": 1, "lead_time": 1, "price": 1}
    schemas["SiteOptimizeRequest"]["properties"]["site"] = {"const": {"parts": [part]}}
    week = varied["paths"]["/steady.csv"]["post"]["requestBody"]["content"]["application/json"]
    week["schema"] = {"const": {"fleet": plain()}}
    for operation in operations(varied).values():  # Another test sends them, and some take long.
        for body in operation.get("requestBody", {}).get("content", {}).values():
            body.pop("examples", None)
    return varied


def test_schemathesis_finds_no_fault(specification, tmp_path):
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
    (tmp_path / "openapi.json").write_text(json.dumps(with_each_block_varied_once(specification)))
    limits = {"max_units": 300, "max_time_points": 200, "max_designs": 2_000}
    with Server(workers=0, max_request_seconds=1, **limits) as server:
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "--config-file", settings),
            *("run", "openapi.json", "--url", server.url, "--checks", ",".join(checks)),
            *("--seed", "1", "--max-examples", "20", "--generation-database", "none"),
            *("--suppress-health-check", "all", "--request-timeout", "60"),
        ]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout[-6_000:] + run.stderr
        assert [line for line in server.records if line.get("status") == 500] == []
