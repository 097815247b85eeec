"""Gives each request an id, one line in the log and a place in the metrics."""

import logging
import re
import secrets
import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..logs import request_id
from ..metrics import Metrics

_HEADER = b"x-request-id"
_PLAIN_ID = re.compile(rb"[\w.-]{1,64}")
_CLIENT_LEFT = 499

log = logging.getLogger("sparewise.request")


class AccessLog:
    """The outermost middleware."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request."""
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        start, status, identifier = time.perf_counter(), _CLIENT_LEFT, _identify(scope)
        token = request_id.set(identifier)
        headers = [(_HEADER, identifier.encode()), (b"x-content-type-options", b"nosniff")]

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], *headers]
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        finally:
            self._record(scope, status, time.perf_counter() - start)
            request_id.reset(token)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        self._metrics.observe(getattr(scope.get("route"), "path", "other"), status, seconds)
        fields = {"method": scope["method"], "path": scope["path"], "status": status}
        log.info("request", extra=fields | {"milliseconds": round(seconds * 1e3, 2)})


def _identify(scope: Scope) -> str:
    """Keep the caller's own id if it is plain enough for a header and a log."""
    for name, value in scope["headers"]:
        if name == _HEADER and _PLAIN_ID.fullmatch(value):
            return str(value, "ascii")
    return secrets.token_hex(8)
