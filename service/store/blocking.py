"""The store as workers and the command line see it: through calls that block."""

import itertools
import logging
import time
from contextlib import suppress
from typing import cast
from urllib.parse import urlsplit

from redis import Redis
from redis.backoff import NoBackoff
from redis.exceptions import RedisError, ResponseError
from redis.retry import Retry

log = logging.getLogger(__name__)


def connect(url: str, timeout: float) -> Redis:
    """Make a client that never repeats a command by itself, so that a lost reply is noticed."""
    return Redis.from_url(
        url,
        protocol=2,
        retry=Retry(NoBackoff(), 0),
        socket_timeout=timeout,
        socket_connect_timeout=timeout,
    )


def is_well_formed(url: str) -> bool:
    """Say whether a URL can name a server, and holds no password that would be misread."""
    try:
        with connect(url, timeout=1) as client:
            client.connection_pool.make_connection()
        return url.startswith("unix:") or urlsplit(url).netloc.count("@") == url.count("@")
    except (TypeError, ValueError, RedisError):
        return False


def await_answer(url: str, seconds: float) -> None:
    """Wait until the server answers, or the time is up."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(RedisError), connect(url, timeout=1) as client:
            client.ping()
            return
        time.sleep(0.05)


def warn_of_risks(url: str) -> None:
    """Wait for the server, then log each of its settings that can lose a job."""
    for attempt in itertools.count():
        try:
            with connect(url, timeout=5) as client:
                _warn_of_risks(client)
            return
        except RedisError as error:
            if attempt == 0:
                log.warning("The store cannot be used yet: %s", error)
            time.sleep(1)


def _warn_of_risks(client: Redis) -> None:
    state = client.info()
    if not state.get("aof_enabled"):
        log.warning(
            "The store's append-only file is off, so a crash of the store loses jobs. "
            "Set 'appendonly yes' and 'appendfsync always'."
        )
    else:
        with suppress(ResponseError):  # Hosted servers often forbid CONFIG.
            config = cast(dict[str, str], client.config_get("appendfsync"))
            if (appendfsync := config.get("appendfsync", "always")) != "always":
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
