"""The requests in `examples/`, which ship with the service for its docs and its page."""

import json
from pathlib import Path
from typing import Any

import sparewise.examples

FOLDER = Path(sparewise.examples.__file__).parent


def requests_for(route: str) -> dict[str, Any]:
    """Return the examples named `NAME.ROUTE.json`, by name."""
    suffix = f".{route}.json"
    paths = sorted(FOLDER.glob(f"*{suffix}"))
    return {path.name.removesuffix(suffix): json.loads(path.read_bytes()) for path in paths}
