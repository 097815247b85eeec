"""Letting a refusal reach a client that is still sending, on a connection that is to close.

A socket that is closed with data unread is reset, and the client then sees a broken pipe in place
of the answer. So the rest of the body is read first (RFC 9112, section 9.6).
"""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_SILENT_SECONDS = 2


class LingeringClose:
    """Middleware that sends the answer at once, but ends it only when the request has ended."""

    def __init__(self, app: ASGIApp, most_seconds: float) -> None:
        self._app, self._most_seconds = app, most_seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request. On a connection that lasts, the server drops the rest by itself."""
        if scope["type"] != "http" or not _is_to_close(scope):
            await self._app(scope, receive, send)
            return
        is_received = False

        async def receive_noting_end() -> Message:
            nonlocal is_received
            message = await receive()
            is_received = not message.get("more_body")
            return message

        async def send_lingering(message: Message) -> None:
            is_last = message["type"] == "http.response.body" and not message.get("more_body")
            if is_last and not is_received:
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(self._most_seconds):
                        while not is_received:
                            async with asyncio.timeout(_SILENT_SECONDS):
                                await receive_noting_end()
                message = {"type": "http.response.body"}
            await send(message)

        await self._app(scope, receive_noting_end, send_lingering)


def _is_to_close(scope: Scope) -> bool:
    return scope["http_version"] == "1.0" or any(
        name == b"connection" and b"close" in value.lower() for name, value in scope["headers"]
    )
