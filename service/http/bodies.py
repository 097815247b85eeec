"""Receiving a request's body, within the limits on its size and its time."""

import asyncio
import inspect
import io
import re
from collections.abc import Callable, Coroutine, Mapping
from functools import partial
from typing import Any, cast, get_args, get_origin

from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.requests import Request
from starlette.responses import Response

from sparewise.core.errors import InvalidInputError
from sparewise.core.validation import model_in, nearest, quoted

from ..requests.parsing import parse_request
from ..settings import Settings, variable
from .context import services
from .problems import Problem

_QUICK_BYTES = 20_000
"""A body up to this size is read in about a millisecond."""

_JSON_TYPE = re.compile(r"\s*application/([\w.-]+\+)?json\s*(;|$)", re.IGNORECASE)


async def read_body(request: Request, limit: int, setting: str, *, gzip: bool = False) -> bytes:
    """Return the body, or refuse it as soon as it is known to pass `limit` bytes.

    With `gzip`, a body that says that it is so compressed is returned as it came.
    """
    encoding = request.headers.get("content-encoding", "identity")
    if encoding.lower() not in ("identity", "gzip" if gzip else "identity"):
        raise Problem(415, f"Content-Encoding is {quoted(encoding)}. Send the body uncompressed.")
    declared = request.headers.get("content-length", "")
    if not declared.isdecimal() or int(declared) <= limit:
        body = await _receive(request, limit)
        if len(body) <= limit:
            return body
    raise Problem(413, f"The body is past the limit of {limit:,} bytes ({variable(setting)}).")


async def _receive(request: Request, limit: int) -> bytes:
    """Stop just past `limit` bytes. A slow sender may take its time, but not a silent one."""
    body, settings = io.BytesIO(), services(request).settings
    patience = settings.max_request_seconds
    try:
        async with asyncio.timeout(patience) as silence:
            async for chunk in request.stream():
                body.write(chunk)
                if body.tell() > limit:
                    break
                if body.tell() > _QUICK_BYTES:
                    silence.reschedule(asyncio.get_running_loop().time() + patience)
    except TimeoutError:
        raise stalled(settings) from None
    return body.getvalue()


def stalled(settings: Settings) -> Problem:
    """Refuse a request whose body has stopped coming."""
    limit = f"{settings.max_request_seconds:g} s ({variable('max_request_seconds')})"
    headers = {"Connection": "close", "Retry-After": "1"}
    return Problem(503, f"The body stopped coming for {limit}.", headers)


class StrictRoute(APIRoute):
    """A route that ignores no option, and whose JSON body is read by us and not by FastAPI."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        """Check the query, read the body, and pass that on as the endpoint's first argument."""
        handle = super().get_route_handler()
        model = model_in(self.body_field.field_info.annotation) if self.body_field else None
        types = {field.alias: field.field_info.annotation for field in self.dependant.query_params}
        query = next(filter(None, map(model_in, types.values())), None)
        if query:
            types = {name: field.annotation for name, field in query.model_fields.items()}
        # With nothing else to resolve, FastAPI's handler would only add a fifth to a small request.
        is_plain = list(inspect.signature(self.endpoint).parameters) == ["question", "request"]

        async def read_and_handle(request: Request) -> Response:
            if request.scope["query_string"]:
                _check_repeats(request, types)
                if not query:  # A model of the query refuses unknown options itself.
                    _check_query(request, list(types), has_body=model is not None)
            if model is None:
                return await handle(request)
            question = await _read_model(request, model)
            if is_plain:
                return cast(Response, await self.endpoint(question, request))
            return await handle(_ReadRequest(request, question))

        return read_and_handle


def _check_query(request: Request, options: list[str], has_body: bool) -> None:
    """Refuse an unknown option. Links often carry strays, so a GET is refused only for a slip."""
    for name in request.query_params:
        if name not in options and ((meant := nearest(name, options)) or has_body):
            advice = f"Did you mean {meant}?" if meant else "Put every field in the JSON body."
            detail = f"This route has no option {quoted(name)}. {advice}"
            raise InvalidInputError(detail, "query", name)


def _check_repeats(request: Request, types: Mapping[str, object]) -> None:
    """Refuse two values for an option that takes one, since only the last would count."""
    for name in request.query_params:
        values = list(dict.fromkeys(request.query_params.getlist(name)))
        if len(values) > 1 and name in types and not _is_list(types[name]):
            detail = f"{name} is given as {quoted(values[0])} and as {quoted(values[1])}. Keep one."
            raise InvalidInputError(detail, "query", name, code="given_twice")


def _is_list(annotation: object) -> bool:
    return get_origin(annotation) is list or any(map(_is_list, get_args(annotation)))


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
    app, setting = services(request), getattr(model, "size_setting", "max_body_bytes")
    body = await read_body(request, getattr(app.settings, setting), setting)
    parse = partial(parse_request, body, model, app.settings.max_nesting)
    if len(body) <= _QUICK_BYTES:
        return parse()
    return await app.solver.compute(parse, len(body) / _QUICK_BYTES * 0.001)
