"""Dramatiq's Redis broker, and the messages that the API and the workers send through it."""

from collections.abc import Iterable

import redis
from dramatiq import Broker, Message
from dramatiq.brokers.redis import RedisBroker

ACTOR = "do_task"

SHORT_QUEUE, LONG_QUEUE = "short-tasks", "tasks"
"""A worker takes from each in turn, so no number of long jobs holds up a short one."""


def create_broker(client: redis.Redis, heartbeat_seconds: float = 60) -> RedisBroker:
    """Make a broker that can send. A worker adds its middleware and its actors."""
    broker = RedisBroker(  # type: ignore[no-untyped-call]
        client=client,
        namespace="sparewise:queue",
        middleware=[],
        heartbeat_timeout=round(heartbeat_seconds * 1000),
        maintenance_chance=0,  # `OverdueSweep` turns it on, if the store allows it.
    )
    for queue in (SHORT_QUEUE, LONG_QUEUE):
        broker.declare_queue(queue)
    return broker


def send(broker: Broker, tasks: Iterable[str], queue: str) -> None:
    """Send a message for each task, named `COMPUTATION:RUN:TASK`."""
    for task in tasks:
        arguments = tuple(task.split(":", 2))
        broker.enqueue(Message(queue, ACTOR, args=arguments, kwargs={}, options={}))
