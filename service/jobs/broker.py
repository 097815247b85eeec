"""Dramatiq's Redis broker, set up for steps that each keep a core busy.

Left alone, a Dramatiq worker holds a second message while another worker idles, and looks for the
next one after a pause of up to a second. Each look is a write, which here is a sync to disk. So
this broker's consumers take one message at a time, and look only when there is reason to.
"""

import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from dramatiq import Consumer, MessageProxy
from dramatiq.brokers.redis import RedisBroker
from redis import ResponseError

from sparewise.core.errors import StoppedError

from ..store.blocking import BlockingStore
from .outbox import Outbox

T = TypeVar("T")

# Release 0.1.0 left its messages under these three names.
NAMESPACE = "sparewise:queue"
QUEUE = "tasks"
ACTOR = "do_task"

WAIT_SECONDS = 0.25
"""The longest that a worker's thread waits before it looks whether it should stop."""
_LONGEST_BEAT_SECONDS = 2
_BEATS_PER_TIMEOUT = 5
_ALWAYS = 1_000_000


class TaskBroker(RedisBroker):
    """Carries tasks from the outbox to the workers. Its calls sit out any outage."""

    def __init__(
        self, store: BlockingStore, worker_timeout: float, when_idle: Callable[[], None]
    ) -> None:
        super().__init__(  # type: ignore[no-untyped-call]
            client=store.client,
            namespace=NAMESPACE,
            middleware=[],  # No retries: the store counts a task's tries, crashes included.
            heartbeat_timeout=round(worker_timeout * 1000),
            maintenance_chance=_ALWAYS,  # By default it hardly ever looks for dead workers.
        )
        self.store, self.when_idle = store, when_idle
        self.outbox = Outbox(store, self._send, worker_timeout)
        self.beat_seconds = min(_LONGEST_BEAT_SECONDS, worker_timeout / _BEATS_PER_TIMEOUT)

    def consume(self, queue_name: str, prefetch: int = 1, timeout: int = 5000) -> Consumer:
        """Make a consumer that takes one message at a time, however many threads there are."""
        kind = _TaskConsumer if queue_name == QUEUE else _SlowConsumer
        return kind(self, super().consume(queue_name, prefetch=1, timeout=1))

    def persist(self, command: Callable[[], T]) -> T:
        """Repeat one of the broker's commands until the store answers it."""

        def attempt() -> T:
            try:
                return command()
            except ResponseError:
                # The look for dead workers uses KEYS, which the usual ACL denies. Their tasks are
                # sent again without it, once their leases end.
                self.maintenance_chance = 0
                return command()

        return self.store.persist(attempt)

    def _send(self, *task: str) -> None:
        self.persist(lambda: self.get_actor(ACTOR).send(*task))


class _SlowConsumer(Consumer):
    """Looks at its queue once a beat. On the delay queue, that is the worker's heartbeat."""

    def __init__(self, broker: TaskBroker, consumer: Consumer) -> None:
        self._broker, self._consumer = broker, consumer
        self._next_beat = 0.0

    def __next__(self) -> MessageProxy | None:
        with suppress(StoppedError):
            return self._take()
        return None

    def ack(self, message: MessageProxy) -> None:
        self._settle(lambda: self._consumer.ack(message))

    def nack(self, message: MessageProxy) -> None:
        self._settle(lambda: self._consumer.nack(message))

    def requeue(self, messages: Iterable[MessageProxy]) -> None:
        held = list(messages)
        self._settle(lambda: self._consumer.requeue(held))

    def _take(self) -> MessageProxy | None:
        if time.monotonic() >= self._next_beat:
            return self._fetch()
        time.sleep(min(WAIT_SECONDS, self._broker.beat_seconds))
        return None

    def _fetch(self) -> MessageProxy | None:
        self._next_beat = time.monotonic() + self._broker.beat_seconds
        return self._broker.persist(lambda: next(self._consumer))

    def _settle(self, command: Callable[[], None]) -> None:
        with suppress(StoppedError):
            self._broker.persist(command)


class _TaskConsumer(_SlowConsumer):
    """Also looks as soon as its last message is done, and whenever there is news."""

    def __init__(self, broker: TaskBroker, consumer: Consumer) -> None:
        super().__init__(broker, consumer)
        self._free = threading.Event()
        self._free.set()
        self._has_adopted = False
        self._queue_seconds = 0.0

    def _take(self) -> MessageProxy | None:
        outbox = self._broker.outbox
        if not self._free.wait(WAIT_SECONDS):
            return None
        if self._broker.store.stopping.is_set():
            time.sleep(0.01)  # Dramatiq is about to stop this thread.
            return None
        if time.monotonic() < self._next_beat and not outbox.wait_for_news(WAIT_SECONDS):
            self._broker.when_idle()
            return None
        if not self._has_adopted:
            outbox.adopt_live_jobs()
            self._has_adopted = True
        outbox.send_unsent(self._queue_seconds)
        if message := self._fetch():
            self._free.clear()
            self._next_beat = 0
        self._queue_seconds = (
            max(0, time.time() - message.message_timestamp / 1000) if message else 0
        )
        return message

    def _settle(self, command: Callable[[], None]) -> None:
        super()._settle(command)
        self._free.set()
