"""A job worker: Dramatiq's `Worker`, with one actor that does a task."""

import logging
import os
import signal
import sys
import threading
import time

import dramatiq

from ..settings import Settings
from ..store.blocking import BlockingStore
from .broker import ACTOR, QUEUE, WAIT_SECONDS, TaskBroker
from .tasks import Solvers, Tasks

log = logging.getLogger("sparewise.worker")

_NICENESS = 5
"""The API comes first when the cores are short."""
_ORPHAN_SECONDS = 3


def create_broker(url: str, solvers: Solvers, settings: Settings) -> dramatiq.Broker:
    """Make a broker with its actor and middleware, for any Dramatiq worker to run."""
    store = BlockingStore(url)
    tasks = Tasks(store, solvers, settings)
    broker = TaskBroker(store, settings.worker_timeout_seconds, tasks.forget_if_all_finished)
    broker.add_middleware(_Watchdog(broker, tasks))
    dramatiq.actor(actor_name=ACTOR, queue_name=QUEUE, broker=broker)(tasks.do)
    return broker


def work(broker: dramatiq.Broker) -> None:
    """Be a worker, until SIGTERM comes or standard input closes, as it does if the parent dies."""
    stop = threading.Event()

    def on_signal(*_: object) -> None:
        # From a thread, since a signal may interrupt code that holds the event's lock.
        threading.Thread(target=stop.set).start()

    def follow_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        stop.set()
        time.sleep(_ORPHAN_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGTERM, on_signal)
    signal.signal(signal.SIGINT, on_signal)
    threading.Thread(target=follow_parent, daemon=True).start()
    worker = dramatiq.Worker(broker, worker_threads=1, worker_timeout=round(WAIT_SECONDS * 1000))
    worker.start()
    while not stop.wait(WAIT_SECONDS):  # A signal that lands in another thread ends no wait.
        pass
    worker.stop()


class _Watchdog(dramatiq.Middleware):
    """Keeps in touch with the store while a task runs, and stops the task when the worker stops."""

    def __init__(self, broker: TaskBroker, tasks: Tasks) -> None:
        self._broker, self._tasks = broker, tasks
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def before_worker_boot(self, broker: dramatiq.Broker, worker: dramatiq.Worker) -> None:
        self._broker.outbox.stay_alive()
        self._thread.start()
        if sys.platform != "win32":  # On Linux this spares the thread above.
            os.nice(max(0, _NICENESS - os.nice(0)))

    def after_worker_boot(self, broker: dramatiq.Broker, worker: dramatiq.Worker) -> None:
        log.info("worker started", extra={"pid": os.getpid()})

    def before_worker_shutdown(self, broker: dramatiq.Broker, worker: dramatiq.Worker) -> None:
        self._broker.store.stopping.set()

    def after_worker_shutdown(self, broker: dramatiq.Broker, worker: dramatiq.Worker) -> None:
        self._ended.set()
        self._thread.join()
        self._broker.outbox.leave()

    def _watch(self) -> None:
        next_beat = 0.0
        while not self._ended.wait(min(WAIT_SECONDS, self._broker.beat_seconds)):
            self._tasks.check_in_hand()
            if time.monotonic() >= next_beat:
                self._broker.outbox.stay_alive()
                self._broker.store.follow_sentinels()
                next_beat = time.monotonic() + self._broker.beat_seconds
