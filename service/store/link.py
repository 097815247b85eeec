"""Calls to a store that may be down, hung or full, none of which keeps a request waiting."""

import asyncio
import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

from redis.asyncio import ConnectionPool
from redis.asyncio.connection import AbstractConnection
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.exceptions import NoScriptError, RedisError, ResponseError

from ..errors import ServiceError
from .batches import Batches
from .scripts import Argument, Script

log = logging.getLogger(__name__)

Commands: TypeAlias = Sequence[Sequence[Argument]]

PATIENT_SECONDS = 1.0
"""How much longer a request waits when it cannot do without the store."""
SLOWEST_BYTES_PER_SECOND = 10e6
LARGEST_BATCHED_BYTES = 10_000
MOST_IDLE_CONNECTIONS = 64
TICK_SECONDS = 0.025
SECONDS_BETWEEN_WARNINGS = 60


class StoreUnavailableError(ServiceError):
    """The store is down, hung or full."""


class StoreRefusedError(StoreUnavailableError):
    """The store answered with an error."""


class Link:
    """Connections to the store, behind a circuit breaker.

    After one call has timed out, calls that are not `patient` fail at once until a probe in the
    background gets an answer. So a request waits for a hung store once at most.

    It drives redis-py's connections itself, since the client and pool cost more than the call.
    For the same reason, small calls that are made together go together.
    """

    def __init__(self, url: str | None, timeout: float) -> None:
        self._factory = url and ConnectionPool.from_url(
            url, protocol=2, socket_timeout=None, socket_connect_timeout=None
        )
        self._timeout = timeout
        self._idle: list[AbstractConnection] = []
        self._batches = Batches(self._call_all)
        self._probe: asyncio.Task[None] | None = None
        self._was_up = True
        self._quiet_until = 0.0

    async def call(self, *command: Argument, size: int = 0, patient: bool = False) -> Any:
        """Return the reply to a command that is safe to repeat and moves about `size` bytes."""
        if self._probe and not patient:
            raise StoreUnavailableError("The store does not answer.")
        if patient or size > LARGEST_BATCHED_BYTES:
            seconds = size / SLOWEST_BYTES_PER_SECOND + patient * PATIENT_SECONDS
            [reply] = await self._call_all([command], seconds)
        else:
            reply = await self._batches.add(command)
        if isinstance(reply, NoScriptError):
            raise reply
        if isinstance(reply, ResponseError):
            raise self._refusal(str(reply)) from reply
        return reply

    async def run(
        self, script: Script, *arguments: Argument, size: int = 0, patient: bool = False
    ) -> Any:
        """Return what a script that is safe to repeat returns."""
        try:
            return await self.call("EVALSHA", script.sha, 0, *arguments, size=size, patient=patient)
        except NoScriptError:
            return await self.call("EVAL", script.source, 0, *arguments, size=size, patient=patient)

    async def close(self) -> None:
        """Stop probing and hang up."""
        if probe := self._probe:
            probe.cancel()
            await asyncio.wait([probe])
        while self._idle:
            await self._idle.pop().disconnect(nowait=True)

    async def _call_all(self, commands: Commands, more_seconds: float = 0) -> list[Any]:
        """Return the reply to each command, or the error that the store gave for it."""
        if not self._factory:
            raise StoreUnavailableError("No store is set up.")
        try:
            async with asyncio.timeout(None) as timeout:
                with _Patience(timeout, self._timeout + more_seconds):
                    replies = await self._send(self._factory, commands)
        except ResponseError as error:  # In greeting a new connection.
            raise self._refusal(str(error)) from error
        except TimeoutError as error:
            self._probe = self._probe or asyncio.create_task(self._await_recovery())
            raise self._outage("The store does not answer.") from error
        except (RedisError, OSError) as error:
            raise self._outage(f"The store cannot be reached: {error}") from error
        if not self._was_up:
            self._was_up = True
            log.info("The store answers again.")
        return replies

    async def _send(self, factory: ConnectionPool, commands: Commands) -> list[Any]:
        while self._idle:
            with suppress(RedisConnectionError):  # It dates from before a restart.
                return await self._exchange(self._idle.pop(), commands)
        connection = factory.make_connection()  # type: ignore[no-untyped-call]
        return await self._exchange(connection, commands)

    async def _exchange(self, connection: AbstractConnection, commands: Commands) -> list[Any]:
        replies: list[Any] = []
        try:
            await connection.send_packed_command(connection.pack_commands(commands), False)
            for _ in commands:
                try:
                    replies.append(await connection.read_response())
                except ResponseError as error:
                    replies.append(error)
            return replies
        finally:
            is_sound = len(replies) == len(commands) and connection.is_connected
            if is_sound and len(self._idle) < MOST_IDLE_CONNECTIONS:
                self._idle.append(connection)
            else:
                await connection.disconnect(nowait=True)

    async def _await_recovery(self) -> None:
        while True:
            try:
                await self.call("PING", patient=True)
            except StoreUnavailableError:
                await asyncio.sleep(4 * TICK_SECONDS)
            else:
                self._probe = None
                return

    def _refusal(self, reason: str) -> StoreRefusedError:
        if (now := time.monotonic()) >= self._quiet_until:
            self._quiet_until = now + SECONDS_BETWEEN_WARNINGS
            log.warning("The store refuses a command: %s", reason)
        return StoreRefusedError(reason)

    def _outage(self, reason: str) -> StoreUnavailableError:
        if self._was_up:
            self._was_up = False
            log.warning("%s Until it is back, nothing is cached and no job is accepted.", reason)
        return StoreUnavailableError(reason)


class _Patience:
    """Expires a timeout after some seconds, not counting those in which the event loop was busy.

    It counts ticks, and a late tick counts as one: the reply may have been there all along.
    """

    def __init__(self, timeout: asyncio.Timeout, seconds: float) -> None:
        self._timeout = timeout
        self._ticks_left = round(seconds / TICK_SECONDS)
        self._loop = asyncio.get_running_loop()

    def __enter__(self) -> None:
        self._timer = self._loop.call_later(TICK_SECONDS, self._tick)

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()

    def _tick(self) -> None:
        self._ticks_left -= 1
        if self._ticks_left > 0:
            self._timer = self._loop.call_later(TICK_SECONDS, self._tick)
        else:
            self._timeout.reschedule(self._loop.time())
