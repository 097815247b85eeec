"""Reading a request's body: within the limits, in any Unicode encoding, and unambiguously."""

import asyncio
import inspect
import io
import json
import re
from collections import Counter
from collections.abc import Callable, Coroutine
from typing import Any, cast

import numpy as np
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError
from starlette.requests import Request
from starlette.responses import Response

from sparewise.core.validation import explain, model_in, quoted

from ..settings import variable
from .context import services
from .problems import Fault, Problem

MOST_FAULTS = 20

_MOST_KEYS = 1_000
"""Far more than any record has. Each unknown key would cost an error."""

_QUICK_BYTES = 20_000
"""A body up to this size is read in about a millisecond."""

_JSON_TYPE = re.compile(r"\s*application/([\w.-]+\+)?json\s*(;|$)", re.IGNORECASE)
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


async def read_body(request: Request, limit: int, setting: str) -> bytes:
    """Return the body, or refuse it as soon as it is known to pass `limit` bytes."""
    if (encoding := request.headers.get("content-encoding", "identity")) != "identity":
        raise Problem(415, f"Content-Encoding is {quoted(encoding)}. Send the body uncompressed.")
    declared = request.headers.get("content-length", "")
    if not declared.isdecimal() or int(declared) <= limit:
        body = await _receive(request, limit)
        if len(body) <= limit:
            return body
    raise Problem(413, f"The body is past the limit of {limit:,} bytes ({variable(setting)}).")


async def _receive(request: Request, limit: int) -> bytes:
    """Stop just past `limit` bytes. A slow sender may take its time, but not a silent one."""
    body, patience = io.BytesIO(), services(request).settings.max_request_seconds
    try:
        async with asyncio.timeout(patience) as silence:
            async for chunk in request.stream():
                body.write(chunk)
                if body.tell() > limit:
                    break
                if body.tell() > _QUICK_BYTES:
                    silence.reschedule(asyncio.get_running_loop().time() + patience)
    except TimeoutError:
        detail = f"The body stopped coming for {patience:g} s ({variable('max_request_seconds')})."
        raise Problem(503, detail, {"Connection": "close", "Retry-After": "1"}) from None
    return body.getvalue()


class StrictRoute(APIRoute):
    """A route whose JSON body, if it has one, is read by this module and not by FastAPI."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        """Read the body, and pass it on as the endpoint's first argument."""
        handle = super().get_route_handler()
        model = model_in(self.body_field.field_info.annotation) if self.body_field else None
        if model is None:
            return handle

        # With nothing else to resolve, FastAPI's handler would only add a fifth to a small request.
        is_plain = list(inspect.signature(self.endpoint).parameters) == ["question", "request"]

        async def read_and_handle(request: Request) -> Response:
            question = await _read_model(request, model)
            if is_plain:
                return cast(Response, await self.endpoint(question, request))
            return await handle(_ReadRequest(request, question))

        return read_and_handle


class _ReadRequest(Request):
    def __init__(self, request: Request, question: BaseModel) -> None:
        super().__init__(request.scope, request.receive)
        self._question = question

    async def body(self) -> bytes:
        return b"{}"  # FastAPI looks only at whether there is one.

    async def json(self) -> BaseModel:
        return self._question


async def _read_model(request: Request, model: type[BaseModel]) -> BaseModel:
    content_type = request.headers.get("content-type", "")
    if not _JSON_TYPE.match(content_type):
        raise Problem(
            415,
            f"Content-Type is {quoted(content_type) if content_type else 'missing'}, but this "
            "route reads JSON. With curl, add -H 'Content-Type: application/json'.",
        )
    if request.scope["query_string"] and (names := list(request.query_params)):
        detail = f"This route has no option {quoted(names[0])}. Put every field in the JSON body."
        raise Problem.invalid(Fault(("query", names[0]), detail))
    settings = services(request).settings
    body = await read_body(request, settings.max_body_bytes, "max_body_bytes")
    if len(body) <= _QUICK_BYTES:
        return _validate(body, model, settings.max_nesting)
    return await asyncio.to_thread(_validate, body, model, settings.max_nesting)


def _validate(body: bytes, model: type[BaseModel], max_nesting: int) -> BaseModel:
    document = _parse(body, max_nesting)
    try:
        return model.model_validate(document)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    # A misspelt name also makes the right one missing, and is the better thing to read first.
    errors.sort(key=lambda error: error["type"] != "extra_forbidden")
    explained = (explain(error, model) for error in errors[:MOST_FAULTS])
    raise Problem.invalid(*(Fault(each.path, each.detail) for each in explained))


def _parse(body: bytes, max_nesting: int) -> object:
    try:
        text = body.decode(json.detect_encoding(body))
    except UnicodeDecodeError as error:
        detail = f"The body is not Unicode text, from byte {error.start} on. Save it as UTF-8."
        raise Problem(400, detail) from None
    if not text.strip():
        raise Problem(400, "The body is empty. Send a JSON object; /docs has examples.")
    if text.count("{") + text.count("[") > max_nesting and _depth(text) > max_nesting:
        limit = f"{max_nesting} levels ({variable('max_nesting')})"
        raise Problem(422, f"The body is nested deeper than the limit of {limit}.")
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Problem(400, f"The body is not valid JSON at {where}: {error.msg}.") from None
    except ValueError:
        raise Problem(400, "The body holds a number with too many digits to read.") from None


def _depth(text: str) -> int:
    codes = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    opens, closes = np.isin(codes, list(b"{[")), np.isin(codes, list(b"}]"))
    return int(np.cumsum(opens.astype(np.int8) - closes, dtype=np.int32).max(initial=0))


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(pairs) > _MOST_KEYS:
        raise Problem(422, f"An object has {len(pairs):,} keys. The limit is {_MOST_KEYS:,}.")
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise Problem(400, f"The key {quoted(key)} appears twice in one object. Keep one of them.")
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_object)
