"""The store as a worker sees it: through calls that block, and that sit out any outage."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from dramatiq import BrokerConnectionError
from redis import RedisError, SentinelConnectionPool
from redis.exceptions import NoScriptError

from sparewise.core.errors import StoppedError

from . import cache
from .address import blocking_client
from .refusals import means_full
from .scripts import Call

log = logging.getLogger(__name__)

T = TypeVar("T")

_ERRORS = (RedisError, BrokerConnectionError)
_TIMEOUT_SECONDS = 20
"""Long enough to move the largest result."""
_PAUSE_SECONDS = 0.25


class BlockingStore:
    """A client that a worker's threads share. Setting `stopping` ends their waits."""

    def __init__(self, url: str) -> None:
        self.client = blocking_client(url, _TIMEOUT_SECONDS)
        self.stopping = threading.Event()
        self._was_up = True

    def persist(self, work: Callable[[], T]) -> T:
        """Repeat `work` until the store answers it, or raise `StoppedError` if asked to stop."""
        while True:
            try:
                reply = work()
            except _ERRORS as error:
                if self._was_up:
                    log.warning("The worker is waiting for the store: %s", error)
                self._was_up = False
                self._recover(error)
                if self.stopping.wait(_PAUSE_SECONDS):
                    raise StoppedError from error
            else:
                if not self._was_up:
                    log.info("The store answers again.")
                self._was_up = True
                return reply

    def run(self, call: Call) -> Any:
        """Return what a script returns, trying until the store answers."""
        return self.persist(lambda: self._run(call))

    def try_once(self, call: Call) -> Any:
        """Return what a script returns, or None if the store fails."""
        try:
            return self._run(call)
        except RedisError as error:
            self._recover(error)
            return None

    def follow_sentinels(self) -> None:
        """Leave a primary that the Sentinels have replaced, even if it still takes writes."""
        if isinstance(pool := self.client.connection_pool, SentinelConnectionPool):
            with suppress(RedisError):
                pool.get_master_address()  # type: ignore[no-untyped-call]

    def _run(self, call: Call) -> Any:
        execute: Callable[..., Any] = self.client.execute_command
        while True:
            try:
                reply = execute(*call.command())
            except NoScriptError:
                reply = execute(*call.command(with_source=True))
            if not call.must_repeat(reply):
                return reply

    def _recover(self, error: Exception) -> None:
        if means_full(error):
            with suppress(RedisError):
                self._run(cache.shed_call())
        else:  # After a failover, only a new connection leads to the new primary.
            self.client.connection_pool.disconnect(inuse_connections=False)
