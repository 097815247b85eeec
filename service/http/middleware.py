"""What proxies and browsers expect of every route: a path prefix, CORS, gzip and HEAD."""

import re
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sparewise.core.validation import quoted

from ..settings import variable
from .problems import Problem

_GZIP = re.compile(rb"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", re.IGNORECASE)

_SMALLEST_COMPRESSED_BYTES = 4_000
_LARGEST_COMPRESSED_IN_LOOP_BYTES = 30_000
"""This much takes about a millisecond. More goes to a thread."""

_REQUEST_HEADERS = ("Authorization", "Content-Encoding", "Idempotency-Key", "X-Request-ID")
_RESPONSE_HEADERS = (
    "Allow",
    "Cache-Status",
    "Content-Disposition",
    "Location",
    "Retry-After",
    "WWW-Authenticate",
    "X-Request-ID",
)


def accepts_gzip(scope: Scope) -> bool:
    """Say whether a request's `Accept-Encoding` allows gzip."""
    for name, value in scope["headers"]:
        if name == b"accept-encoding" and _GZIP.search(value):
            return True
    return False


class Gzip:
    """Compresses large answers. A higher level would gain a tenth on digits, at thrice the time."""

    def __init__(self, app: ASGIApp) -> None:
        self._plain = app
        self._compressing = GZipMiddleware(
            app,
            minimum_size=_SMALLEST_COMPRESSED_BYTES,
            compresslevel=1,
            thread_minimum_size=_LARGEST_COMPRESSED_IN_LOOP_BYTES,
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request. Starlette's own test would take `gzip;q=0` for consent."""
        is_wanted = scope["type"] == "http" and accepts_gzip(scope)
        await (self._compressing if is_wanted else self._plain)(scope, receive, send)


class HeadAsGet:
    """Answers HEAD wherever there is GET. The server leaves the body out."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request."""
        if scope.get("method") != "HEAD":
            await self._app(scope, receive, send)
            return
        as_get = {**scope, "method": "GET"}
        try:
            await self._app(as_get, receive, send)
        finally:
            scope["route"] = as_get.get("route")  # For the metrics.


class PathPrefix:
    """Serves under a prefix, whether the proxy in front passes it on or strips it.

    A prefix that begins like a route, as `/jobs` does, is always taken to have been stripped.
    """

    def __init__(self, app: ASGIApp, prefix: str, routes: Collection[str]) -> None:
        self._app, self._prefix = app, prefix
        self._is_ambiguous = prefix.split("/")[1] in {route.split("/")[1] for route in routes}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request, with the prefix at the start of its path as ASGI has it."""
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        scope["root_path"] = self._prefix
        if self._is_ambiguous or not f"{scope['path']}/".startswith(f"{self._prefix}/"):
            scope["path"] = self._prefix + scope["path"]

        async def send_without_host(message: Message) -> None:
            """The router's redirects name the host and scheme that the proxy used."""
            if message.get("status") == 307:
                headers = MutableHeaders(scope=message)
                target = urlsplit(headers["Location"])
                headers["Location"] = target._replace(scheme="", netloc="").geturl()
            await send(message)

        await self._app(scope, receive, send_without_host)


class Cors(CORSMiddleware):
    """Lets pages from these origins call every route, and read every header of ours."""

    def __init__(self, app: ASGIApp, origins: Collection[str]) -> None:
        super().__init__(
            app,
            allow_origins=origins,
            allow_methods=("GET", "HEAD", "POST"),
            allow_headers=_REQUEST_HEADERS,
            expose_headers=_RESPONSE_HEADERS,
        )

    def preflight_response(self, request_headers: Headers) -> Response:
        """Answer a browser's preflight request, and refuse as every route does."""
        response = super().preflight_response(request_headers)
        if response.status_code != 400:
            return response
        detail = f"{bytes(response.body).decode()}."
        if not self.is_allowed_origin(origin := request_headers["origin"]):
            detail = f"The origin {quoted(origin)} is not listed in {variable('cors_origins')}."
        return Problem(400, detail, {"Vary": response.headers["Vary"]}).response()
