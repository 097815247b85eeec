"""What Dramatiq lacks for tasks that each keep a core busy, and that must never be lost."""

import logging
import os
import secrets
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from dramatiq import Broker, MessageProxy, Middleware, Worker
from dramatiq.brokers.redis import MAINTENANCE_SCALE, RedisBroker
from redis import RedisError

from sparewise.core.errors import StoppedError

from ..settings import Settings
from ..store.blocking import BlockingStore
from .actors import Actors
from .broker import LONG_QUEUE, send
from .records import (
    DUE_TASKS,
    KEYS_OF_FORMAT_1,
    LIVE_JOBS,
    WORKERS,
    computation_of,
    key,
    upgrade_call,
)
from .rights import first_denied

log = logging.getLogger("sparewise.worker")

_NICENESS = 5
_BUSY_POLL_MILLISECONDS = 10
_BEATS_PER_TIMEOUT = 5


class OneTaskAtATime(Middleware):
    """Makes a worker use one core, after the API, and hold no message that it is not about to do.

    While its one message is in hand, Dramatiq's consumer backs off as if the queue were empty, and
    the worker would idle for up to a second after each step. So the pause is kept short meanwhile.
    Should a later Dramatiq rename these two attributes, only that speed is lost.
    """

    def before_worker_boot(self, broker: Broker, worker: Worker) -> None:
        """Override the `dramatiq` command's eight threads and its prefetch."""
        self._worker = worker
        worker.worker_threads = worker.queue_prefetch = 1
        if sys.platform != "win32":
            os.nice(max(0, _NICENESS - os.nice(0)))

    def after_worker_boot(self, broker: Broker, worker: Worker) -> None:
        """Say so."""
        log.info("worker started", extra={"pid": os.getpid()})

    def before_process_message(self, broker: Broker, message: MessageProxy) -> None:
        """Keep the consumer awake. It asks nothing of the store while it holds a message."""
        self._poll_within(message, _BUSY_POLL_MILLISECONDS)

    def after_ack(self, broker: Broker, message: MessageProxy) -> None:
        """Let it back off again, from the shortest pause."""
        self._poll_within(message, self._worker.worker_timeout)

    after_nack = after_ack

    def _poll_within(self, message: MessageProxy, milliseconds: int) -> None:
        consumer: Any = self._worker.consumers[message.queue_name].consumer
        consumer.timeout, consumer.misses = milliseconds, 0


class _Periodic(Middleware):
    """Calls `tick` in a thread of its own, for as long as the worker runs."""

    def __init__(self, store: BlockingStore, actors: Actors, settings: Settings) -> None:
        self._store, self._actors, self._settings = store, actors, settings
        self._timeout = settings.worker_timeout_seconds
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._repeat, daemon=True)

    def before_worker_boot(self, broker: Broker, worker: Worker) -> None:
        assert isinstance(broker, RedisBroker)
        self._broker = broker
        self._thread.start()

    def after_worker_shutdown(self, broker: Broker, worker: Worker) -> None:
        self._ended.set()

    def tick(self) -> float:
        """Do the work once, and return the seconds until the next time."""
        raise NotImplementedError

    def _repeat(self) -> None:
        with suppress(StoppedError):
            while not self._ended.wait(self.tick()):
                pass


class Watchdog(_Periodic):
    """Tells the store that the task in hand is alive, and stops it if it is unwanted or hangs.

    Dramatiq cannot cancel a message, and its `TimeLimit` cannot interrupt compiled code.
    """

    def before_worker_shutdown(self, broker: Broker, worker: Worker) -> None:
        """Stop the task in hand, which is then sent again."""
        self._store.stopping.set()

    def tick(self) -> float:
        """Look at the task in hand."""
        if attempt := self._actors.in_hand:
            attempt.renew(self._store.client, self._timeout)
            seconds = time.monotonic() - attempt.computing_since
            if seconds > self._settings.max_step_seconds + self._timeout:
                log.error("The step hangs, so its worker ends.")
                os._exit(1)
        return min(0.5, self._timeout / _BEATS_PER_TIMEOUT)


class OverdueSweep(_Periodic):
    """Sends again each task that nobody has in hand, twice the worker timeout after it was sent.

    Dramatiq brings back a dead worker's messages, but only if it may use KEYS, which the usual ACL
    denies. And it never sees a message whose sender died first, or that a failover lost.
    """

    def __init__(self, store: BlockingStore, actors: Actors, settings: Settings) -> None:
        super().__init__(store, actors, settings)
        self._worker_id = secrets.token_hex(8)
        self._has_upgraded = False

    def after_worker_shutdown(self, broker: Broker, worker: Worker) -> None:
        """Stop counting as a worker."""
        super().after_worker_shutdown(broker, worker)
        self._thread.join(timeout=1)
        with suppress(RedisError):
            self._store.client.zrem(WORKERS, self._worker_id)

    def tick(self) -> float:
        """Sweep, as soon as the store answers."""
        self._store.follow_sentinels()
        self._store.persist(self._sweep)
        return min(2, self._timeout / _BEATS_PER_TIMEOUT)

    def _sweep(self) -> None:
        client: Any = self._store.client
        if not self._has_upgraded:
            self._upgrade_live_jobs(client)
        seconds, microseconds = client.time()
        now = seconds + microseconds / 1e6
        client.zadd(WORKERS, {self._worker_id: now + self._timeout})
        client.zremrangebyscore(WORKERS, 0, now)
        for task in map(bytes.decode, client.zrangebyscore(DUE_TASKS, 0, now - 2 * self._timeout)):
            if not client.exists(key("lease", task)):
                send(self._broker, [task], LONG_QUEUE)
                client.zadd(DUE_TASKS, {task: now}, xx=True)
        may_use_keys = client.execute_command(*first_denied([["KEYS", "*"]])) == 0
        self._broker.maintenance_chance = MAINTENANCE_SCALE if may_use_keys else 0
        self._actors.forget_finished()

    def _upgrade_live_jobs(self, client: Any) -> None:
        for job_id in map(bytes.decode, client.smembers(LIVE_JOBS)):
            stored_format, twins = client.hmget(key("job", job_id), "format", "twins")
            if stored_format == b"1" and twins:
                self._store.run_once(upgrade_call(job_id, computation_of(twins)))
        client.unlink(*KEYS_OF_FORMAT_1)
        self._has_upgraded = True
