"""One try at a task. Dramatiq may deliver a message twice, and does not count crashes."""

import math
import secrets
from contextlib import suppress
from typing import Any

from redis import Redis, RedisError

from ..store.scripts import Argument, Call
from .records import ACTORS_SCRIPT, computation_keys, key

_CRASHES_KEPT_SECONDS = 86_400


class Attempt:
    """While it lasts, its lease keeps other workers from the same task."""

    def __init__(self, computation: str, run: str, task: str) -> None:
        self.computation, self.run, self.task = computation, run, task
        self.name, self.id = f"{computation}:{run}:{task}", secrets.token_hex(8)
        self.keys = computation_keys(computation)
        self.is_wanted = True
        self.computing_since = math.inf
        """When a solver was called, as long as it has not returned."""
        self._lease, self._unended = key("lease", self.name), key("attempts", self.name)

    def call(self, command: str, *arguments: Argument) -> Call:
        """Make a call of `actors.lua` about the task."""
        task = self.computation, self.run, self.task
        return Call(ACTORS_SCRIPT, self.keys, [command, *task, *arguments])

    def begin(self, client: Redis, seconds: float) -> int | None:
        """Return how many attempts crashed before it, or None if another has the lease."""
        client.set(self._lease, self.id, nx=True, px=round(seconds * 1000))
        if client.get(self._lease) != self.id.encode():
            return None
        noting: Any = client.pipeline(transaction=False).sadd(self._unended, self.id)
        noting.expire(self._unended, _CRASHES_KEPT_SECONDS).scard(self._unended)
        return int(noting.execute()[-1]) - 1

    def renew(self, client: Redis, seconds: float) -> None:
        """Prolong the lease, and find out whether the computation still goes on."""
        with suppress(RedisError):
            run = client.hget(key("computation", self.computation), "run")
            self.is_wanted = run == self.run.encode()
            client.pexpire(self._lease, round(seconds * 1000))

    def end(self, client: Redis) -> None:
        """Say that it did not crash, and free the task."""
        ending: Any = client.pipeline(transaction=False).srem(self._unended, self.id)
        ending.unlink(self._lease).execute()
