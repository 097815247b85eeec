"""Calls to a store that may be down, hung or full, none of which keeps a request waiting."""

import asyncio
import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

from redis.asyncio import ConnectionPool, SentinelConnectionPool
from redis.asyncio.connection import AbstractConnection
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.exceptions import NoScriptError, RedisError, ResponseError

from ..errors import ServiceError
from .address import connection_factory
from .batches import CallBatcher
from .refusals import means_failover
from .scripts import Argument, Call

log = logging.getLogger(__name__)

Commands: TypeAlias = Sequence[Sequence[Argument]]

PATIENT_SECONDS = 1.0
"""How much longer a request waits when it cannot do without the store."""
SENTINELS_SECONDS = 2.0
SLOWEST_BYTES_PER_SECOND = 10e6
LARGEST_BATCHED_BYTES = 10_000
MOST_IDLE_CONNECTIONS = 64
TICK_SECONDS = 0.025
SECONDS_BETWEEN_WARNINGS = 60


class StoreUnavailableError(ServiceError):
    """The store is down, hung, full or otherwise of no use."""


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
        self._factory = connection_factory(url) if url else None
        self._timeout = timeout
        self._idle: list[AbstractConnection] = []
        self._primary: tuple[str, int] | None = None
        self._batches = CallBatcher(self._call_all)
        self._probe: asyncio.Task[None] | None = None
        self._was_up = True
        self._quiet_until = 0.0

    async def call(self, *command: Argument, size: int = 0, patient: bool = False) -> Any:
        """Return the reply to a command that is safe to repeat and moves about `size` bytes."""
        if self._probe and not patient:
            raise StoreUnavailableError("The store does not answer.")
        more_seconds = size / SLOWEST_BYTES_PER_SECOND + patient * PATIENT_SECONDS
        if patient or size > LARGEST_BATCHED_BYTES:
            [reply] = await self._call_all([command], more_seconds)
        else:
            reply = await self._batches.add(command)
        if not isinstance(reply, ResponseError):
            return reply
        if means_failover(reply):  # The address may lead to a new primary by now.
            await self._hang_up()
            [reply] = await self._call_all([command], more_seconds)
        if isinstance(reply, NoScriptError):
            raise reply
        if isinstance(reply, ResponseError):
            raise self._refusal(str(reply)) from reply
        return reply

    async def run(self, call: Call, size: int = 0, patient: bool = False) -> Any:
        """Return what a script that is safe to repeat returns."""
        while True:
            try:
                reply = await self.call(*call.command(), size=size, patient=patient)
            except NoScriptError:
                reply = await self.call(*call.command(with_source=True), size=size, patient=patient)
            if not call.must_repeat(reply):
                return reply

    async def follow_sentinels(self) -> None:
        """Leave a primary that the Sentinels have replaced, even if it still takes writes."""
        if isinstance(self._factory, SentinelConnectionPool):
            with suppress(RedisError, TimeoutError):
                async with asyncio.timeout(SENTINELS_SECONDS):
                    primary = await self._factory.get_master_address()  # type: ignore[no-untyped-call]
                if primary != self._primary:
                    self._primary = primary
                    await self._hang_up()

    async def close(self) -> None:
        """Stop probing and hang up."""
        if probe := self._probe:
            probe.cancel()
            await asyncio.wait([probe])
        await self._hang_up()
        if isinstance(self._factory, SentinelConnectionPool):
            await self._factory.sentinel_manager.aclose()

    async def _hang_up(self) -> None:
        """Drop the idle connections now, and those in use once they are done."""
        idle, self._idle = self._idle, []
        for connection in idle:
            await connection.disconnect(nowait=True)

    async def _call_all(self, commands: Commands, more_seconds: float = 0) -> list[Any]:
        """Return the reply to each command, or the error that the store gave for it."""
        if not self._factory:
            raise StoreUnavailableError("No store is set up.")
        try:
            async with asyncio.timeout(None) as timeout:
                with _IdleTimeout(timeout, self._timeout + more_seconds):
                    replies = await self._send(self._factory, commands)
        except ResponseError as error:  # In greeting a new connection.
            raise self._refusal(str(error)) from error
        except TimeoutError as error:
            self._probe = self._probe or asyncio.create_task(self._await_recovery())
            await self._hang_up()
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
        idle = self._idle
        try:
            if not connection.is_connected:  # Sending would connect too, but ask no Sentinel.
                await connection.connect()  # type: ignore[no-untyped-call]
            await connection.send_packed_command(connection.pack_commands(commands), False)
            for _ in commands:
                try:
                    replies.append(await connection.read_response())
                except ResponseError as error:
                    replies.append(error)
            return replies
        finally:
            is_sound = len(replies) == len(commands) and connection.is_connected
            if is_sound and idle is self._idle and len(idle) < MOST_IDLE_CONNECTIONS:
                idle.append(connection)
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


class _IdleTimeout:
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
