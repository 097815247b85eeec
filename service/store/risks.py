"""Warnings about a server whose settings can lose a job."""

import itertools
import logging
import time
from collections.abc import Callable
from typing import Any

from redis import Redis, RedisError, ResponseError

from .address import blocking_client

log = logging.getLogger(__name__)

_SAFE = "'appendonly yes', 'appendfsync always' and 'maxmemory-policy noeviction'"


def warn_of_risks(url: str) -> None:
    """Wait for the server, then log each of its settings that can lose a job."""
    for attempt in itertools.count():
        try:
            with blocking_client(url, timeout=5) as client:
                _warn_of_risks(client)
            return
        except RedisError as error:
            if attempt == 0:
                log.warning("The store cannot be used yet: %s", error)
            time.sleep(1)


def _warn_of_risks(client: Redis) -> None:
    if not (state := _if_allowed(client.info)):
        log.info("The store does not show its settings. Check that it has %s.", _SAFE)
        return
    appendfsync = _if_allowed(lambda: client.config_get("appendfsync")).get("appendfsync", "always")
    if not state.get("aof_enabled"):
        log.warning(
            "The store's append-only file is off, so a crash of the store loses jobs. "
            "Set 'appendonly yes' and 'appendfsync always'."
        )
    elif appendfsync != "always":
        log.warning(
            "The store has 'appendfsync %s', so a crash can lose the latest jobs. "
            "Set 'appendfsync always'.",
            appendfsync,
        )
    policy = state.get("maxmemory_policy", "noeviction")
    if state.get("maxmemory") and policy != "noeviction":
        log.warning(
            "The store has 'maxmemory-policy %s', so it may evict jobs. "
            "Set 'maxmemory-policy noeviction': the cache bounds itself.",
            policy,
        )


def _if_allowed(ask: Callable[[], Any]) -> dict[str, Any]:
    """Hosted servers often forbid CONFIG, and the usual ACL forbids INFO too."""
    try:
        return dict(ask())
    except ResponseError:
        return {}
