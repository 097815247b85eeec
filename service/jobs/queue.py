"""A worker's end of the Dramatiq queue, and its calls to the store. Both sit out any outage."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from dramatiq import MessageProxy
from dramatiq.brokers.redis import RedisBroker
from dramatiq.errors import BrokerConnectionError
from redis import Redis
from redis.exceptions import RedisError

from sparewise.core.errors import StoppedError

from ..store import cache

log = logging.getLogger(__name__)

T = TypeVar("T")

NAMESPACE = "sparewise:queue"
QUEUE = "tasks"
"""`jobs.lua` writes to this queue directly, so that a change and its message are one write."""

STORE_ERRORS = (RedisError, BrokerConnectionError)
_PAUSE_SECONDS = 0.25


class Task(NamedTuple):
    """One step of a job, or the planning that follows a round of steps."""

    job_id: str
    run: str
    """Which start of the job it belongs to."""
    name: str


class Delivery(NamedTuple):
    """A task that is this worker's until it is settled, or until the worker falls silent."""

    task: Task
    message: MessageProxy


class TaskQueue:
    """Hands out one task at a time.

    Dramatiq's own worker would hold a second task while another worker idles, and poll with a
    write, which is an fsync here.
    """

    def __init__(self, client: Redis, worker_timeout: float, stopping: threading.Event) -> None:
        self._client, self._worker_timeout, self._stopping = client, worker_timeout, stopping
        self._was_up = True
        self._join()

    def deliveries(self) -> Iterator[Delivery | None]:
        """Yield tasks, and None a few times a second while there is none, until asked to stop."""
        while not self._stopping.is_set():
            message = self.persist(self._fetch)
            yield None if message is None else Delivery(Task(*message.args), message)

    def acknowledge(self, delivery: Delivery) -> None:
        """Say that a task needs no more work."""
        self.persist(lambda: self._consumer.ack(delivery.message))

    def give_back(self, delivery: Delivery) -> None:
        """Leave a task to another worker."""
        self.persist(lambda: self._consumer.requeue([delivery.message]))
        self._consumer = self._broker.consume(QUEUE, prefetch=1, timeout=1)

    def beat(self) -> None:
        """Say that this worker lives, and put the tasks of dead ones back in the queue."""
        self._broker.do_qsize(QUEUE)  # Any of the broker's commands does both.

    def persist(self, call: Callable[[], T]) -> T:
        """Repeat a call until the store answers it, or raise `StoppedError` if asked to stop."""
        while True:
            try:
                reply = call()
            except STORE_ERRORS as error:
                if self._was_up:
                    log.warning("The worker is waiting for the store: %s", error)
                self._was_up = False
                if cache.means_full(error):
                    with suppress(RedisError):
                        self._client.eval(cache.SCRIPT.source, 0, "shed")
                if self._stopping.wait(_PAUSE_SECONDS):
                    raise StoppedError from error
            else:
                if not self._was_up:
                    log.info("The store answers again.")
                self._was_up = True
                return reply

    def _fetch(self) -> MessageProxy | None:
        # Moving the head of a list onto itself waits for a message and leaves it in place.
        key = f"{NAMESPACE}:{QUEUE}"
        seconds: Any = _PAUSE_SECONDS  # Redis takes a fraction, though the client's types do not.
        if not self._client.blmove(key, key, seconds, "LEFT", "LEFT"):
            return None
        try:
            return next(self._consumer)
        except STORE_ERRORS:
            # The store may have booked a message to this worker, which would keep it as long as
            # it lives. Under a new name, the old one falls silent and the message comes back.
            self._join()
            raise

    def _join(self) -> None:
        self._broker = RedisBroker(  # type: ignore[no-untyped-call]
            client=self._client,
            namespace=NAMESPACE,
            middleware=[],
            heartbeat_timeout=round(self._worker_timeout * 1000),
            maintenance_chance=1_000_000,  # Always. By default it hardly ever looks for the dead.
        )
        self._consumer = self._broker.consume(QUEUE, prefetch=1, timeout=1)
