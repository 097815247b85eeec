"""The store through calls that block, and that can wait for the end of any outage."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from redis import RedisError, SentinelConnectionPool
from redis.exceptions import NoScriptError

from sparewise.core.errors import StoppedError

from . import cache
from .address import blocking_client
from .refusals import means_full
from .scripts import Call

log = logging.getLogger(__name__)

T = TypeVar("T")

_PAUSE_SECONDS = 0.25


class BlockingStore:
    """A client that a worker's threads share. Setting `stopping` ends their waits."""

    def __init__(self, url: str, timeout: float) -> None:
        self.client = blocking_client(url, timeout)
        self.stopping = threading.Event()
        self._was_up = True

    def persist(self, work: Callable[[], T]) -> T:
        """Repeat `work` until the store answers it, or raise `StoppedError` if asked to stop."""
        while True:
            try:
                reply = work()
            except RedisError as error:
                if self._was_up:
                    log.warning("The worker is waiting for the store: %s", error)
                self._was_up = False
                self.recover(error)
                if self.stopping.wait(_PAUSE_SECONDS):
                    raise StoppedError from error
            else:
                if not self._was_up:
                    log.info("The store answers again.")
                self._was_up = True
                return reply

    def run(self, call: Call) -> Any:
        """Return what a script returns, trying until the store answers."""
        return self.persist(lambda: self.run_once(call))

    def try_once(self, call: Call) -> Any:
        """Return what a script returns, or None if the store fails."""
        try:
            return self.run_once(call)
        except RedisError as error:
            self.recover(error)
            return None

    def follow_sentinels(self) -> None:
        """Leave a primary that the Sentinels have replaced, even if it still takes writes."""
        if isinstance(pool := self.client.connection_pool, SentinelConnectionPool):
            with suppress(RedisError):
                pool.get_master_address()  # type: ignore[no-untyped-call]

    def run_once(self, call: Call) -> Any:
        """Return what a script returns, or raise `RedisError`."""
        execute: Callable[..., Any] = self.client.execute_command
        while True:
            try:
                reply = execute(*call.command())
            except NoScriptError:
                reply = execute(*call.command(with_source=True))
            if not call.must_repeat(reply):
                return reply

    def recover(self, error: Exception) -> None:
        """Give the next call a better chance."""
        if means_full(error):
            with suppress(RedisError):
                self.run_once(cache.shed_call())
        else:  # After a failover, only a new connection leads to the new primary.
            self.client.connection_pool.disconnect(inuse_connections=False)
