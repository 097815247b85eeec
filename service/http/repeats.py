"""A short way to the cache for a small request that has been answered before, byte for byte.

Routing it, checking it and working out its cache key would take longer than all the rest. So the
key is remembered. The answer is not: it is read from the store each time, and so expires, is
checked and is bypassed like any other.
"""

import asyncio
from collections import OrderedDict
from collections.abc import Iterable

from starlette.requests import Request
from starlette.routing import BaseRoute, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..compute import Solved
from .auth import owner_in
from .bodies import stalled
from .context import Services

_LARGEST_BYTES = 2_000
_MOST_REMEMBERED = 2_000

_CACHE_KEY = "sparewise.cache_key"
_HIT_HEADERS = (
    (b"cache-status", Solved(b"", "hit").cache_status.encode()),
    (b"content-type", b"application/json"),
)


def note_cache_key(request: Request, key: str) -> None:
    """Say that this request is sound, and that its answer is the JSON cached under `key`."""
    request.scope[_CACHE_KEY] = key


class RepeatedRequests:
    """Middleware that answers such a request to one of `routes`, if the store has its result."""

    def __init__(self, app: ASGIApp, routes: Iterable[BaseRoute]) -> None:
        self._app = app
        self._routes = {route.path: route for route in routes if isinstance(route, Route)}
        self._keys: OrderedDict[object, str] = OrderedDict()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request."""
        if scope.get("method") == "POST" and not scope["query_string"]:
            route = self._routes.get(scope["path"].removeprefix(scope.get("root_path", "")))
            length = (headers := dict(scope["headers"])).get(b"content-length", b"")
            if route and length.isdigit() and int(length) <= _LARGEST_BYTES:
                scope["route"] = route  # For the metrics.
                await self._serve(scope, headers, receive, send)
                return
        await self._app(scope, receive, send)

    async def _serve(
        self, scope: Scope, headers: dict[bytes, bytes], receive: Receive, send: Send
    ) -> None:
        services: Services = scope["app"].state.services
        try:
            async with asyncio.timeout(services.settings.max_request_seconds):
                unread = [await receive()]
        except TimeoutError:
            await stalled(services.settings).response()(scope, receive, send)
            return
        # All that decides whether the route takes a request, and what it takes it to ask.
        body, is_whole = unread[0].get("body"), not unread[0].get("more_body")
        coding = headers.get(b"content-type"), headers.get(b"content-encoding")
        asked = owner_in(scope), scope["path"], coding, body
        key = self._keys.get(asked) if is_whole else None
        if key and (result := await services.solver.cached(key)):
            hit = [*_HIT_HEADERS, (b"content-length", b"%d" % len(result))]
            await send({"type": "http.response.start", "status": 200, "headers": hit})
            await send({"type": "http.response.body", "body": result})
            return

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, receive_again, send)
        if is_whole and _CACHE_KEY in scope:
            self._keys[asked] = scope[_CACHE_KEY]
            if len(self._keys) > _MOST_REMEMBERED:
                self._keys.popitem(last=False)
