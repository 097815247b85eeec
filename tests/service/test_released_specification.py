"""A program written against the released specification keeps working with today's.

What a client sends must still be accepted, and what it reads must still be there.
"""

import copy
import json
import math
from pathlib import Path

import pytest

from sparewise.service.app import create_app
from sparewise.service.settings import Settings

RELEASED = json.loads((Path(__file__).parent / "released/openapi.json").read_text())
"""The latest release's `openapi/openapi.json`, which lost nothing of the one before it."""

LOWER_BOUNDS = ("minLength", "minItems", "minProperties")
UPPER_BOUNDS = ("maxLength", "maxItems", "maxProperties")


class Comparison:
    """Lists what one specification has lost of another."""

    def __init__(self, old, new):
        self.old, self.new = old, new

    def losses(self):
        for name in self.old["components"]["schemas"].keys() - self.new["components"]["schemas"]:
            yield f"the schema {name} is gone"
        for path, operations in self.old["paths"].items():
            for method, old in operations.items():
                if new := self.new["paths"].get(path, {}).get(method):
                    yield from self.of_operation(old, new, f"{method} {path}")
                else:
                    yield f"{method} {path} is gone"

    def of_operation(self, old, new, where):
        for key in ("operationId", "tags", "security"):
            if old.get(key) != new.get(key):
                yield f"{where} has another {key}"
        yield from self.of_schema(parameters(old), parameters(new), where, is_sent=True)
        yield from self.of_content(
            old.get("requestBody", {}), new.get("requestBody", {}), where, True
        )
        for status, response in old["responses"].items():
            answer = new["responses"].get(status, {})
            yield from self.of_content(response, answer, f"{where} {status}", is_sent=False)
            for header in response.get("headers", {}).keys() - answer.get("headers", {}):
                yield f"{where} {status} lost the header {header}"

    def of_content(self, old, new, where, is_sent):
        for media_type, body in old.get("content", {}).items():
            if kept := new.get("content", {}).get(media_type):
                yield from self.of_schema(body["schema"], kept["schema"], where, is_sent)
            else:
                yield f"{where} lost {media_type}"

    def of_schema(self, old, new, where, is_sent):
        if is_sent and old.get("default") != new.get("default"):
            yield f"{where} has another default"
        olds, news = dict(forms(self.old, old)), dict(forms(self.new, new))
        if not is_sent and "null" in news.keys() - olds:
            yield f"{where} may now be null"
        for name, form in olds.items():
            if name in news:
                inside = name if name[0].isupper() else where
                yield from self.of_form(form, news[name], inside, is_sent)
            elif is_sent or name != "null":
                yield f"{where} is no longer {name}"

    def of_form(self, old, new, where, is_sent):
        if choices(new) and not (choices(old) and choices(old) <= choices(new)):
            yield f"{where} lost a choice"
        if is_sent and is_narrower(old, new):
            yield f"{where} accepts less"
        before, now = set(old.get("required", ())), set(new.get("required", ()))
        for field in now - before if is_sent else before - now:
            yield f"{where}.{field} is {'now' if is_sent else 'no longer'} required"
        for field, schema in old.get("properties", {}).items():
            if kept := new.get("properties", {}).get(field):
                yield from self.of_schema(schema, kept, f"{where}.{field}", is_sent)
            else:
                yield f"{where}.{field} is gone"
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict):
                yield from self.of_schema(old[key], new[key], f"{where}[]", is_sent)


def parameters(operation):
    """Describe an operation's parameters as one object."""
    named = {f"{each['in']}.{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "type": "object",
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each["required"]],
    }


def forms(specification, schema):
    """Yield each form that a value may take, by the name of its record or else of its type."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        target = specification["components"]["schemas"][name]
        is_record = "properties" in target and "oneOf" not in target
        yield from [(name, target)] if is_record else forms(specification, target)
    elif options := schema.get("anyOf") or schema.get("oneOf"):
        for option in options:
            yield from forms(specification, option)
    else:
        yield schema.get("type", "anything"), schema


def choices(schema):
    return {schema["const"]} if "const" in schema else set(schema.get("enum", ()))


def is_narrower(old, new):
    def bounds(schema):
        """Each grows as the schema accepts less."""
        for sign, name in (1, "minimum"), (-1, "maximum"):
            is_open = (exclusive := f"exclusive{name.title()}") in schema
            yield sign * schema.get(exclusive, schema.get(name, -sign * math.inf)), is_open
        yield from (schema.get(name, 0) for name in LOWER_BOUNDS)
        yield from (-schema.get(name, math.inf) for name in UPPER_BOUNDS)

    return any(now > before for before, now in zip(bounds(old), bounds(new), strict=True)) or any(
        new.get(key) not in (None, old.get(key)) for key in ("pattern", "multipleOf")
    )


def test_nothing_of_the_release_is_lost():
    current = create_app(Settings(), None).openapi()
    # A depot may leave its parts out. The one route that answers with a site still sends them,
    # as routes/test_site.py checks.
    allowed = {"Site.parts has another default", "Site.parts is no longer required"}
    assert set(Comparison(RELEASED, current).losses()) == allowed


@pytest.mark.parametrize(
    ("path", "value", "loss"),
    [
        (("paths", "/steady"), {}, "post /steady is gone"),
        (("paths", "/fit", "post", "parameters"), [], "post /fit.query.machines is gone"),
        (("Spares", "properties"), {}, "Spares.cold is gone"),
        (("Spares", "required"), ["cold"], "Spares.cold is now required"),
        (("Spares", "properties", "cold", "maximum"), 9, "Spares.cold accepts less"),
        (("Spares", "properties", "cold", "exclusiveMinimum"), 0, "Spares.cold accepts less"),
        (("Spares", "properties", "cold", "default"), 1, "Spares.cold has another default"),
        (("FleetTimeUnit", "enum"), ["hour"], "Fleet.time_unit lost a choice"),
        (("Notice", "required"), ["message"], "Notice.code is no longer required"),
        (("Notice", "properties", "code", "type"), "null", "Notice.code may now be null"),
    ],
)
def test_a_loss_is_noticed(path, value, loss):
    changed = copy.deepcopy(RELEASED)
    parent = changed if path[0] == "paths" else changed["components"]["schemas"]
    for step in path[:-1]:
        parent = parent[step]
    parent[path[-1]] = value
    assert loss in Comparison(RELEASED, changed).losses()
