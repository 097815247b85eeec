"""Gathers the calls made in one turn of the event loop, so that they share a round trip."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

Item = TypeVar("Item")
Reply = TypeVar("Reply")


class CallBatcher(Generic[Item, Reply]):
    """Passes items to `send` in lists. Nothing waits for a list to fill, or for an earlier one."""

    def __init__(self, send: Callable[[list[Item]], Awaitable[list[Reply]]]) -> None:
        self._send = send
        self._gathered: dict[asyncio.Future[Reply], Item] = {}
        self._sending: set[asyncio.Task[None]] = set()  # The loop holds its tasks only weakly.

    def add(self, item: Item) -> Awaitable[Reply]:
        """Return the reply to one item. If `send` fails, it fails for all in its list."""
        loop = asyncio.get_running_loop()
        if not self._gathered:
            task = loop.create_task(self._flush())
            self._sending.add(task)
            task.add_done_callback(self._sending.discard)
        reply: asyncio.Future[Reply] = loop.create_future()
        self._gathered[reply] = item
        return reply

    async def _flush(self) -> None:
        batch, self._gathered = self._gathered, {}
        try:
            replies = await self._send(list(batch.values()))
        except Exception as error:
            for future in batch:
                if not future.cancelled():
                    future.set_exception(error)
        else:
            for future, reply in zip(batch, replies, strict=True):
                if not future.cancelled():
                    future.set_result(reply)
