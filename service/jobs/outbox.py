"""A worker's end of the outbox, which holds each task until it is done.

Storing a job and sending its message would be two writes, with room for a crash between them. So
the write that makes a task due also puts it in the outbox, and workers send it from there
(the transactional outbox: Richardson, 2018).
"""

import secrets
from collections.abc import Callable
from typing import Any

from ..store.blocking import BlockingStore
from ..store.scripts import Argument, Call
from .records import FORMAT, LIVE_JOBS, NEWS, SHARED_KEYS, TASKS_SCRIPT, keys_of


class Outbox:
    """Passes tasks to `send`, as a job's id, the job's run and the task's name."""

    def __init__(
        self, store: BlockingStore, send: Callable[[str, str, str], object], worker_timeout: float
    ) -> None:
        self._store, self._send, self._worker_timeout = store, send, worker_timeout
        self._worker = secrets.token_hex(8)
        self._last_news = b"0"

    def adopt_live_jobs(self) -> None:
        """Post any task that a live job waits for, and that is missing from the outbox."""
        members: Any = self._store.persist(lambda: self._store.client.smembers(LIVE_JOBS))
        for job_id in map(bytes.decode, members):
            self._store.run(Call(TASKS_SCRIPT, keys_of(job_id), ["adopt", job_id, FORMAT]))

    def send_unsent(self, queue_seconds: float) -> None:
        """Send new tasks, and again those whose message or worker was lost.

        A message counts as lost once it is well overdue, given that others now spend
        `queue_seconds` in the queue.
        """
        names = self._store.run(_call("take_unsent", queue_seconds + self._worker_timeout))
        for name in names:
            self._send(*name.decode().split(":", 2))
        if len(names) > 1:  # This worker is about to take one itself.
            self._store.run(_call("wake_workers"))

    def wait_for_news(self, seconds: float) -> bool:
        """Say whether there may be new work. Unlike a look at the queue, this writes nothing."""
        client, milliseconds = self._store.client, round(seconds * 1000)
        news: Any = self._store.persist(
            lambda: client.xread({NEWS: self._last_news}, block=milliseconds)
        )
        if news:
            [(_, [*_, (self._last_news, _)])] = news
        return bool(news)

    def stay_alive(self) -> None:
        """Count as one of the workers, whose number decides how many steps a job has out."""
        self._store.try_once(_call("stay_alive", self._worker, self._worker_timeout))

    def leave(self) -> None:
        """Stop counting as a worker."""
        self._store.try_once(_call("stay_alive", self._worker, 0))


def _call(*arguments: Argument) -> Call:
    return Call(TASKS_SCRIPT, [*SHARED_KEYS], arguments)
