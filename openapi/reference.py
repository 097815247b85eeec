"""Writes the reference pages from the specification and the code: `make openapi`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from sparewise.core.notices import CODES_BY_TOPIC, SEVERITIES
from sparewise.service.metrics import Metrics
from sparewise.service.settings import Settings, variable

Schema: TypeAlias = dict[str, Any]

_SPECIFICATION = Path(__file__).with_name("openapi.json")
_FOLDER = Path(__file__).parents[1] / "docs/reference"
_GENERATED = "`make openapi` generates this page from the code."
_TYPES = {"integer": "whole number", "boolean": "true or false", "string": "text"}


def pages() -> dict[str, str]:
    """Return the text of each page, by the name of its file."""
    specification = json.loads(_SPECIFICATION.read_text())
    operations = {
        f"{method.upper()} {path}": operation
        for path, methods in specification["paths"].items()
        for method, operation in methods.items()
    }
    records = _Records(specification["components"]["schemas"])
    asked = records.within([each.get("requestBody") for each in operations.values()])
    answered = records.within([each["responses"] for each in operations.values()])
    lines = {
        "requests.md": [
            f"# Requests\n\nEvery route, and every field that it takes. {_GENERATED}",
            *(line for each in operations.items() for line in records.route(*each)),
            *records.tables(asked),
        ],
        "results.md": [
            f"# Results\n\nEvery field of an answer. {_GENERATED}",
            *records.tables([name for name in answered if name not in asked]),
        ],
        "warnings.md": _warnings(),
        "settings.md": list(_settings()),
    }
    return {name: "\n".join(each) + "\n" for name, each in lines.items()}


class _Records:
    """The specification's records. Fields that a record shares with another are listed once."""

    def __init__(self, schemas: dict[str, Schema]) -> None:
        self._schemas = schemas
        self._pages: dict[str, str] = {}

    def within(self, node: object) -> list[str]:
        """Name the records that some part of the specification uses, in the order of first use."""
        page = "results.md" if self._pages else "requests.md"
        names = list(dict.fromkeys(self._names_in(node, set())))
        self._pages = dict.fromkeys(names, page) | self._pages
        return names

    def route(self, name: str, operation: Schema) -> Iterator[str]:
        """Describe a route, with its options."""
        yield f"\n## {name}\n\n{_one_line(operation.get('description') or operation['summary'])}"
        success = next(each for code, each in operation["responses"].items() if code < "300")
        for verb, part in ("takes", operation.get("requestBody", {})), ("returns", success):
            schema = part.get("content", {}).get("application/json", {}).get("schema", {})
            if "$ref" in schema:
                yield f"It {verb} {self._type(schema)}."
        options = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
        if options:
            yield "\n| Option | Type | Meaning |\n|---|---|---|"
            yield from (self._row(o["name"], o | o["schema"], o["required"]) for o in options)

    def tables(self, names: list[str]) -> Iterator[str]:
        """Describe records. One with all the fields of an earlier one lists only its others."""
        earlier: dict[str, set[str]] = {}
        for name in names:
            record = self._schemas[name]
            required = record.get("required", ()) if self._pages[name] == "requests.md" else ()
            rows = [self._row(f, s, f in required) for f, s in record["properties"].items()]
            contained = [each for each, its in earlier.items() if len(its) > 2 and its <= {*rows}]
            base = max(contained, key=lambda each: len(earlier[each]), default="")
            yield f"\n## {name}\n\n{_one_line(record.get('description', ''))}".rstrip()
            if base:
                yield f"It has the fields of {self._link(base)}."
            if own := [row for row in rows if row not in earlier.get(base, ())]:
                yield from ["\n| Field | Type | Meaning |\n|---|---|---|", *own]
            earlier[name] = {*rows}

    def _names_in(self, node: object, seen: set[str]) -> Iterator[str]:
        if isinstance(node, dict) and "$ref" in node:
            if (name := _name_of(node)) not in seen and not _is_for_generators(name):
                seen.add(name)
                yield from [name] if "properties" in self._schemas[name] else []
                yield from self._names_in(self._schemas[name], seen)
        elif isinstance(node, dict | list):
            for child in node.values() if isinstance(node, dict) else node:
                yield from self._names_in(child, seen)

    def _row(self, name: str, schema: Schema, is_required: bool) -> str:
        meaning = _one_line(schema.get("description", ""))
        if is_required:
            meaning += " Required."
        elif schema.get("default") not in (None, [], False, ""):
            meaning += f" Default: `{json.dumps(schema['default'])}`."
        return f"| `{name}` | {self._type(schema)} | {meaning.strip()} |"

    def _type(self, schema: Schema) -> str:
        if "$ref" in schema:
            name = _name_of(schema)
            return self._link(name) if name in self._pages else self._type(self._schemas[name])
        if choices := schema.get("enum") or ([schema["const"]] if "const" in schema else []):
            return ", ".join(f"`{choice}`" for choice in choices)
        if members := schema.get("anyOf") or schema.get("oneOf"):
            named = [m for m in members if m.get("type") != "null"]
            return " or ".join(self._type(m) for m in named if not _is_for_generators(_name_of(m)))
        kind: str = schema.get("type", "any")
        return (
            f"list of {self._type(schema['items'])}"
            if "items" in schema
            else _TYPES.get(kind, kind)
        )

    def _link(self, name: str) -> str:
        return f"[{name}]({self._pages[name]}#{name.lower()})"


def _name_of(schema: Schema) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]


def _is_for_generators(name: str) -> bool:
    """A union's catch-all member, such as `AllMeasures`, only repeats the others."""
    return name.startswith("All") and name[3:4].isupper()


def _one_line(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _warnings() -> list[str]:
    lines = [
        f"# Warnings\n\nEvery code that a [warning](../api.md#warnings) can have. {_GENERATED}"
    ]
    lines += ["\n| Severity | Meaning |\n|---|---|"]
    lines += (f"| `{severity}` | {meaning} |" for severity, meaning in SEVERITIES.items())
    for topic, codes in CODES_BY_TOPIC.items():
        lines += [f"\n## {topic}\n\n| Code | Severity | Meaning |\n|---|---|---|"]
        lines += (f"| `{code}` | {severity} | {text} |" for code, (severity, text) in codes.items())
    return lines


def _settings() -> Iterator[str]:
    yield f"# Settings\n\nThe variables of [the service](../operation.md). {_GENERATED}"
    yield "\n| Variable | Default | Meaning |\n|---|---|---|"
    for name, field in Settings.model_fields.items():
        default = f"{field.default:,}" if isinstance(field.default, int | float) else ""
        yield f"| `{variable(name)}` | {default} | {_one_line(field.description or '')} |"
    yield "\n## Metrics\n\n`/metrics` also has the usual `process_` ones."
    yield "\n| Metric | Type | Meaning |\n|---|---|---|"
    for metric in Metrics().registry.collect():
        if metric.name.startswith("sparewise_"):
            name = f"{metric.name}_total" if metric.type == "counter" else metric.name
            yield f"| `{name}` | {metric.type} | {metric.documentation} |"


if __name__ == "__main__":
    for file, text in pages().items():
        (_FOLDER / file).write_text(text)
