"""Reading a JSON request: in any Unicode encoding, within the limits, and unambiguously."""

import json
import re
from collections import Counter
from typing import TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from sparewise.core.errors import InvalidInputError, WorkLimitError
from sparewise.core.validation import explain, quoted

from ..errors import ServiceError
from ..settings import variable

Model = TypeVar("Model", bound=BaseModel)

MOST_FAULTS = 20

_MOST_KEYS = 1_000
"""Far more than any record has. Each unknown key would cost an error."""

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


class MalformedJsonError(ServiceError):
    """The request is not JSON, or has two readings."""


class InvalidFieldsError(ServiceError):
    """The request is JSON, but one of its fields or more are at fault."""

    def __init__(self, faults: list[InvalidInputError]) -> None:
        super().__init__(faults[0].detail)
        self.faults = faults


def parse_request(body: bytes, model: type[Model], max_nesting: int) -> Model:
    """Read JSON as a `model`.

    Raises `MalformedJsonError`, `InvalidFieldsError`, or `WorkLimitError` past a limit.
    """
    return validate_fields(parse_json(body, max_nesting), model)


def validate_fields(fields: object, model: type[Model]) -> Model:
    """Make a `model`, or raise `InvalidFieldsError` with its first `MOST_FAULTS` faults."""
    try:
        return model.model_validate(fields)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    # A misspelt name also makes the right one missing, and is the better thing to read first.
    errors.sort(key=lambda error: error["type"] != "extra_forbidden")
    raise InvalidFieldsError([explain(error, model) for error in errors[:MOST_FAULTS]])


def parse_json(body: bytes, max_nesting: int) -> object:
    """Read JSON as plain values."""
    try:
        text = body.decode(json.detect_encoding(body))
    except UnicodeDecodeError as error:
        detail = f"The body is not Unicode text, from byte {error.start} on. Save it as UTF-8."
        raise MalformedJsonError(detail) from None
    if not text.strip():
        raise MalformedJsonError("The body is empty. Send a JSON object; /docs has examples.")
    if text.count("{") + text.count("[") > max_nesting and _depth(text) > max_nesting:
        limit = f"{max_nesting} levels ({variable('max_nesting')})"
        raise WorkLimitError(f"The body is nested deeper than the limit of {limit}.")
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise MalformedJsonError(f"The body is not valid JSON at {where}: {error.msg}.") from None
    except WorkLimitError:
        raise
    except ValueError:
        raise MalformedJsonError("The body holds a number with too many digits to read.") from None


def _depth(text: str) -> int:
    codes = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    opens, closes = np.isin(codes, list(b"{[")), np.isin(codes, list(b"}]"))
    return int(np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32).max(initial=0))


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(pairs) > _MOST_KEYS:
        raise WorkLimitError(f"An object has {len(pairs):,} keys. The limit is {_MOST_KEYS:,}.")
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        detail = f"The key {quoted(key)} appears twice in one object. Keep one of them."
        raise MalformedJsonError(detail)
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_object)
