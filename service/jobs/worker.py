"""One worker process: it takes tasks from the queue until it is asked to stop."""

import logging
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

from sparewise.core.errors import StoppedError
from sparewise.core.plans import stop_when

from ..logs import configure_logging
from ..settings import Settings
from ..store.blocking import connect
from . import records
from .queue import STORE_ERRORS, Delivery, Task, TaskQueue
from .tasks import Solvers, Tasks

log = logging.getLogger("sparewise.worker")

_NICENESS = 5
"""The API comes first when the cores are short."""
_STORE_SECONDS = 20
_WATCH_SECONDS = 0.25
_BEATS_PER_TIMEOUT = 5
_ORPHAN_SECONDS = 3


@dataclass
class _InHand:
    task: Task
    deadline: float
    is_wanted: bool = True


class Worker:
    """Does one task at a time, while a second thread keeps in touch with the store."""

    def __init__(self, url: str, solvers: Solvers, settings: Settings) -> None:
        self.stopping = threading.Event()
        self._settings = settings
        self._client = connect(url, _STORE_SECONDS)
        self._queue = TaskQueue(self._client, settings.worker_timeout_seconds, self.stopping)
        self._tasks = Tasks(self._client, self._queue, solvers, settings)
        self._in_hand: _InHand | None = None

    def run(self) -> None:
        """Work until `stopping` is set. A task then in hand goes back to the queue."""
        threading.Thread(target=self._watch, daemon=True).start()
        if sys.platform != "win32":  # On Linux this spares the thread above.
            os.nice(max(0, _NICENESS - os.nice(0)))
        log.info("worker started", extra={"pid": os.getpid()})
        with suppress(StoppedError):
            for delivery in self._queue.deliveries():
                if delivery is None:
                    self._tasks.forget_if_all_finished()
                else:
                    self._take(delivery)

    def _take(self, delivery: Delivery) -> None:
        deadline = time.monotonic() + self._settings.max_step_seconds
        self._in_hand = in_hand = _InHand(delivery.task, deadline)
        with stop_when(lambda: self.stopping.is_set() or not in_hand.is_wanted):
            is_done = self._tasks.do(delivery.task)
        self._in_hand = None
        if is_done or not in_hand.is_wanted:
            self._queue.acknowledge(delivery)
        else:
            self._queue.give_back(delivery)
            self.stopping.wait(_WATCH_SECONDS)

    def _watch(self) -> None:
        next_beat = 0.0
        while True:
            with suppress(*STORE_ERRORS):
                if time.monotonic() >= next_beat:
                    self._queue.beat()
                    pause = self._settings.worker_timeout_seconds / _BEATS_PER_TIMEOUT
                    next_beat = time.monotonic() + pause
                if in_hand := self._in_hand:
                    self._check(in_hand)
            time.sleep(_WATCH_SECONDS)

    def _check(self, in_hand: _InHand) -> None:
        task = in_hand.task
        if self._client.hget(records.job_key(task.job_id), "run") != task.run.encode():
            in_hand.is_wanted = False  # The job was cancelled, or has started again.
        if time.monotonic() > in_hand.deadline:
            log.error("The step hangs, so its worker ends.", extra={"job_id": task.job_id})
            os._exit(1)


def work(solvers: Solvers) -> None:
    """Be a worker, until SIGTERM comes or standard input closes, as it does if the parent dies."""
    settings = Settings()
    configure_logging(settings)
    assert settings.redis_url is not None  # The parent names the store.
    worker = Worker(settings.redis_url.get_secret_value(), solvers, settings)

    def stop(*_: object) -> None:
        # From a thread, since a signal may interrupt code that holds the event's lock.
        threading.Thread(target=worker.stopping.set).start()

    def follow_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        worker.stopping.set()
        time.sleep(_ORPHAN_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGINT, stop)
    threading.Thread(target=follow_parent, daemon=True).start()
    worker.run()
