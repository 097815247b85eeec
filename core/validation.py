"""Pydantic's validation errors in a planner's words: the field, the value and the way out."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, TypeAlias, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from .errors import InvalidInputError

Path: TypeAlias = Sequence[str | int]
Model = TypeVar("Model", bound=BaseModel)

_LONGEST_QUOTE = 60

_BOUNDS = {"gt": "above", "ge": "at_least", "lt": "below", "le": "at_most"}

_WANTED = {
    "greater_than": "above {gt:,.12g}",
    "greater_than_equal": "at least {ge:,.12g}",
    "less_than": "below {lt:,.12g}",
    "less_than_equal": "at most {le:,.12g}",
    "finite_number": "a finite number",
    "float_type": "a number",
    "float_parsing": "a number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "string_type": "text",
    "literal_error": "{expected}",
    "list_type": "a list, in [ ]",
    "model_type": "an object, in {{ }}",
    "model_attributes_type": "an object, in {{ }}",
    "too_short": "a list of at least {min_length:,}",
    "too_long": "a list of at most {max_length:,}",
}


def validated(model: type[Model], /, **fields: object) -> Model:
    """Make a record, or raise `InvalidInputError` for its first fault."""
    try:
        return model.model_validate(fields)
    except ValidationError as failure:
        raise explain(failure.errors()[0], model) from None


def explain(error: Mapping[str, Any], model: type[BaseModel] | None) -> InvalidInputError:
    """Put into words one entry of the `errors()` that validating a `model` gave."""
    path, kind, context = tuple(error["loc"]), error["type"], error.get("ctx", {})
    if isinstance(cause := context.get("error"), InvalidInputError):
        return cause.under(*path)
    name, value = dotted(path), error.get("input")
    code, values = InvalidInputError.code, {"given": quoted(value)}
    if kind == "missing":
        code, values, detail = "missing", {}, f"{name} is required. {_description(model, path)}"
    elif kind == "extra_forbidden":
        code, detail = "unknown_field", f"{name} is not a known field. {_instead(model, path)}"
    elif kind in _WANTED:
        code = "not_allowed"
        values["wanted"] = wanted = _WANTED[kind].format(**context).replace("'", '"')
        values |= {bound: context[key] for key, bound in _BOUNDS.items() if key in context}
        detail = f"{name} is {quoted(value)}, but must be {wanted}. {_hint(kind, value, context)}"
    else:
        detail = f"{name} is {quoted(value)}. {error['msg'].removeprefix('Value error, ')}."
    return InvalidInputError(detail.strip(), *path, code=code, values=values)


def dotted(path: Path) -> str:
    """Name a field as a sweep would."""
    return ".".join(_shortened(str(part)) for part in path) or "The body"


def pointer(path: Path) -> str:
    """Name a field by its RFC 6901 pointer."""
    return "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in path)


def quoted(value: object) -> str:
    """Show a value as JSON would, briefly."""
    if isinstance(value, list):
        return f"a list of {len(value):,}"
    if isinstance(value, dict):
        return "an object"
    return _shortened(json.dumps(value, ensure_ascii=False, default=str))


def nearest(name: str, known: Iterable[str]) -> str | None:
    """Find the known name that was most likely meant."""
    return next(iter(get_close_matches(_shortened(name).lower(), list(known), 1, 0.55)), None)


def listed(names: Collection[str], most: int = 5) -> str:
    """Quote the first few names, and count the rest."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, list(names)[:most])) + rest


def check_known(name: str, known: Collection[str], kind: str, *path: str | int) -> None:
    """Refuse a name that refers to nothing, and offer the nearest one."""
    if name in known:
        return
    by_lower_case = {each.lower(): each for each in known}
    if match := nearest(name, by_lower_case):
        hint = f"Did you mean {quoted(by_lower_case[match])}?"
    else:
        hint = f"There are {listed(known)}." if known else "There is none: add it."
    raise InvalidInputError(f"No {kind} is named {quoted(name)}. {hint}", *path)


def check_unique_names(names: Iterable[str | None], kind: str) -> None:
    """Refuse the first entry of a list whose `name` an earlier one has."""
    seen = set[str | None]()
    for index, name in enumerate(names):
        if name is not None and name in seen:
            detail = f"An earlier {kind} is named {quoted(name)} too. Give each its own name."
            raise InvalidInputError(detail, index, "name")
        seen.add(name)


def fields_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """Return a record's fields by the names under which they are given."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


def model_in(annotation: object) -> type[BaseModel] | None:
    """Find the record in a type such as `list[Extra] | None`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def _hint(kind: str, value: object, context: Mapping[str, Any]) -> str:
    if kind == "less_than_equal" and context["le"] == 1 and isinstance(value, int | float):
        return f"If you mean {value:g}%, write {value / 100:.12g}." if value <= 100 else ""
    if kind in ("float_type", "int_type", "bool_type") and isinstance(value, str):
        return "Write it without quotation marks, units or separators."
    return ""


def _parent(model: type[BaseModel] | None, path: Path) -> type[BaseModel] | None:
    for part in path[:-1]:
        if model and isinstance(part, str):
            field = fields_of(model).get(part)
            model = field and model_in(field.annotation)
    return model


def _description(model: type[BaseModel] | None, path: Path) -> str:
    parent = _parent(model, path)
    field = fields_of(parent).get(str(path[-1])) if parent else None
    return " ".join(field.description.split()) if field and field.description else ""


def _instead(model: type[BaseModel] | None, path: Path) -> str:
    parent, name = _parent(model, path), str(path[-1])
    if not (model and parent):
        return "Leave it out."
    match = nearest(name, fields_of(parent))
    homes = [dotted(home) for home in _paths_in(model) if home[-1] == name]
    if guesses := [*filter(None, [match]), *homes]:
        return f"Did you mean {' or '.join(guesses[:4])}?"
    return f"The fields here are {', '.join(fields_of(parent))}."


def _paths_in(model: type[BaseModel]) -> Iterator[Path]:
    for name, field in fields_of(model).items():
        yield (name,)
        if inner := model_in(field.annotation):
            yield from ((name, *path) for path in _paths_in(inner))
