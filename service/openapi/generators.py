"""Respells a specification so that clients generated for Java, C# and Go compile and work.

Each rule holds for every schema, and none changes what is sent or received. The tests marked
`clients` show what each is for.
"""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any, TypeAlias

from pydantic.alias_generators import to_pascal, to_snake

Schema: TypeAlias = dict[str, Any]

_COMPONENTS = "#/components/schemas/"
_BOUNDS = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")
_NULL = {"type": "null"}
_INT32, _INT64 = 2**31, 2**63


def fit_for_generators(specification: Schema) -> None:
    """Change a specification in place."""
    components = specification["components"]["schemas"]
    schemas = [
        inner
        for outer in [*components.values(), *_schemas_of_operations(specification["paths"])]
        for inner in _within(outer)
    ]
    for schema in schemas:
        if schema.get("type") in ("number", "integer"):
            _state_width(schema)
        if "enum" in schema.get("items", ()):  # In a list, C# sends a constant's name as its value.
            schema["items"]["x-enum-varnames"] = schema["items"]["enum"]
        if isinstance(schema.get("default"), dict):  # Go would get it as JSON, not as a literal.
            del schema["default"]
        if "discriminator" in schema:
            _name_tagged_union(schema, components)
    for name, record in list(components.items()):
        for field, schema in record.get("properties", {}).items():
            if "enum" not in schema or field not in record.get("required", ()):
                _name_enum(schema, name + to_pascal(field), components)
            if len(_members(schema, "anyOf")) > 1:
                schema["title"] = name + to_pascal(field)  # Generators name the union after it.
                _add_catch_all(schema, components)


def _schemas_of_operations(node: object) -> Iterator[Schema]:
    if isinstance(node, list):
        for item in node:
            yield from _schemas_of_operations(item)
    elif isinstance(node, dict):
        for key, value in node.items():
            yield from [value] if key == "schema" else _schemas_of_operations(value)


def _within(schema: Schema) -> Iterator[Schema]:
    """Yield a schema and all that are written out inside it."""
    yield schema
    inside = [
        *schema.get("properties", {}).values(),
        *(each for key in ("anyOf", "oneOf", "prefixItems") for each in schema.get(key, ())),
        *(schema.get(key) for key in ("items", "additionalProperties")),
    ]
    for each in inside:
        if isinstance(each, dict):
            yield from _within(each)


def _state_width(schema: Schema) -> None:
    """Without a `format`, a number is a float32 in Go and a decimal in C#, and an integer 32 bits.

    C# also writes each bound as an integer literal, so one such as 1e100 has to go.
    """
    for name in _BOUNDS:
        if abs(schema.get(name, 0)) >= _INT64:
            del schema[name]
        elif name in schema and schema["type"] == "integer":
            schema[name] = int(schema[name])
    if schema["type"] == "number":
        schema["format"] = "double"
    else:
        schema["format"] = "int32" if schema.get("maximum", _INT32) < _INT32 else "int64"


def _members(union: Schema, keyword: str) -> list[str]:
    options = union.get(keyword, ())
    return [option["$ref"].removeprefix(_COMPONENTS) for option in options if "$ref" in option]


def _last_word(members: list[str]) -> str:
    """Return the word in which all the members' names end, such as `Job`."""
    [word] = {to_snake(member).rpartition("_")[2].title() for member in members}
    return word


def _add_catch_all(union: Schema, components: Schema) -> None:
    """Keep a client from reading a record as a narrower one, and dropping its other fields.

    Python takes the first member of a union with no tag that fits, so the strictest go first.
    Java and Go try them by the alphabet, so they get a member `All...` that fits every one.
    """
    members = _members(union, "anyOf")
    members.sort(key=lambda member: -len(components[member]["required"]))
    fields: Schema = {}
    for member in members:
        for field, schema in components[member]["properties"].items():
            if field not in fields or _NULL in schema.get("anyOf", ()):
                fields[field] = deepcopy(schema)
    name = f"All{_last_word(members)}"
    components[name] = {
        "type": "object",
        "title": name,
        "description": f"Any of {', '.join(members)}.",
        "properties": fields,
        "required": [f for f in fields if all(f in components[m]["required"] for m in members)],
    }
    others = [option for option in union["anyOf"] if "$ref" not in option]
    union["anyOf"] = [*({"$ref": _COMPONENTS + each} for each in [*members, name]), *others]


def _name_tagged_union(union: Schema, components: Schema) -> None:
    """Move a union to the components, under the last word of its members' names.

    C# reads the union's tag as if it were the last member's, unless the union declares its own.
    Go tells members with no result apart only if their tags are named enums.
    """
    tag = union["discriminator"]["propertyName"]
    members = _members(union, "oneOf")
    name = _last_word(members)
    for member in members:
        if "const" in (field := components[member]["properties"][tag]):
            field["enum"] = [field.pop("const")]
            _name_enum(field, member + to_pascal(tag), components)
    own_tag = {"type": "string", "description": f"Tells the type of {name.lower()}."}
    components[name] = union | {"title": name, "properties": {tag: own_tag}, "required": [tag]}
    union.clear()
    union["$ref"] = _COMPONENTS + name


def _name_enum(field: Schema, name: str, components: Schema) -> None:
    """Move a field's enum to the components.

    C# throws on an unnamed enum that is left unset. Go keeps the constants of all named enums in
    one namespace, so each begins with its enum's name.
    """
    for schema in field.get("anyOf", [field]):
        if "enum" not in schema:
            continue
        assert name not in components, f"Two schemas would be named {name}."
        values = schema.pop("enum")
        components[name] = {
            "type": schema.pop("type"),
            "enum": values,
            # The Python client's name for an enum that may be null, as it was released.
            "title": name if schema is field else f"{name}Type0",
            "x-enum-varnames": [f"{to_snake(name)}_{value}".upper() for value in values],
        }
        schema["$ref"] = _COMPONENTS + name
