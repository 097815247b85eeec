"""What FastAPI cannot infer: the problem document, the API key and the examples."""

from typing import Any

from fastapi import FastAPI

from ..examples import requests_for
from ..http.auth import OPEN_PATHS
from ..http.problems import ProblemDetails
from .generators import fit_for_generators

DESCRIPTION = """\
A fleet of machines fails, spares stand in, a crew repairs. Ask how available the fleet is, how \
long until it goes down, and how many spares and repairmen to pay for.

Every solver takes the same `fleet`. Every result has `warnings`: read them before you act. \
Every error is an RFC 9457 problem document."""

_TAGS = {
    "solvers": "Answers about one fleet.",
    "jobs": "Searches and simulations, which may go on in the background.",
    "site": "Many fleets and parts that share crews and one budget.",
    "storeroom": "Min and max levels from an item list and a record of issues.",
    "fit": "From a maintenance system's work orders to a fleet's times.",
    "downloads": "Results as CSV, for spreadsheets.",
    "operation": "For whoever runs the service.",
}


def complete_specification(app: FastAPI) -> None:
    """Make `app.openapi()` return the whole specification."""
    inferred = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            _complete(inferred())
        return inferred()

    app.openapi = openapi  # type: ignore[method-assign]


def _complete(specification: dict[str, Any]) -> None:
    components = specification["components"]
    problem = ProblemDetails.model_json_schema(ref_template="#/components/schemas/{model}")
    schemas = problem.pop("$defs") | components["schemas"] | {ProblemDetails.__name__: problem}
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    components["schemas"] = schemas
    components["securitySchemes"] = {
        "apiKey": {
            "type": "http",
            "scheme": "bearer",
            "description": "Needed only if the service was started with `SPAREWISE_API_KEYS`.",
        }
    }
    specification["security"] = [{}, {"apiKey": []}]
    specification["tags"] = [{"name": name, "description": text} for name, text in _TAGS.items()]
    for path, operations in specification["paths"].items():
        for operation in operations.values():
            _complete_operation(path, operation)
    fit_for_generators(specification)
    components["schemas"] = dict(sorted(schemas.items()))


def _complete_operation(path: str, operation: dict[str, Any]) -> None:
    if path in OPEN_PATHS:
        operation["security"] = []
    if "application/json" in operation["responses"].get("422", {}).get("content", {}):
        del operation["responses"]["422"]  # FastAPI's own, on a route that refuses nothing.
    if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
        requests = requests_for(path.strip("/").removesuffix(".csv").replace("/", "_"))
        body["examples"] = {name: {"value": request} for name, request in requests.items()}
