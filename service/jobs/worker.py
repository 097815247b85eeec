"""A job worker: Dramatiq's `Worker`, with our actors and middleware."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from functools import partial

import dramatiq
from dramatiq.middleware import Retries, TimeLimit
from redis import RedisError

from ..settings import Settings
from ..store.blocking import BlockingStore
from .actors import Actors, Solvers
from .broker import ACTOR, LONG_QUEUE, SHORT_QUEUE, create_broker
from .middleware import OneTaskAtATime, OverdueSweep, Watchdog

MOST_RETRIES = 2
_STORE_SECONDS = 20
"""Long enough to move the largest result."""
_STOP_SECONDS = 3


def set_up_broker(url: str, solvers: Solvers, settings: Settings) -> dramatiq.Broker:
    """Make a broker with its middleware and actors, for any Dramatiq worker to run."""
    store = BlockingStore(url, _STORE_SECONDS)
    broker = create_broker(store.client, settings.worker_timeout_seconds)
    actors = Actors(broker, store, solvers, settings)
    for middleware in (
        TimeLimit(time_limit=settings.max_step_seconds * 1000, interval=250),
        Retries(max_retries=MOST_RETRIES, min_backoff=250),
        Watchdog(store, actors, settings),
        OverdueSweep(store, actors, settings),
        OneTaskAtATime(),  # Last, so that on Linux the two threads above keep their priority.
    ):
        broker.add_middleware(middleware)
    actor = partial(dramatiq.actor, broker=broker)
    actor(queue_name=SHORT_QUEUE)(actors.give_up)
    actor(actor_name=ACTOR, queue_name=LONG_QUEUE, on_retry_exhausted="give_up")(actors.do_task)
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
        time.sleep(_STOP_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGTERM, on_signal)
    signal.signal(signal.SIGINT, on_signal)
    threading.Thread(target=follow_parent, daemon=True).start()
    broker.emit_after("process_boot")
    worker = dramatiq.Worker(broker)
    worker.start()
    while not stop.wait(0.25):  # A signal that lands in another thread ends no wait.
        pass
    with suppress(RedisError):  # The sweep sends again what could not be put back.
        worker.stop(timeout=_STOP_SECONDS * 1000)
