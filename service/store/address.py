"""What a store's URL names: one server, or the primary that some Sentinels watch."""

import asyncio
import threading
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

import redis
import redis.asyncio
from redis.backoff import NoBackoff
from redis.connection import URL_QUERY_ARGUMENT_PARSERS, parse_url
from redis.retry import Retry

_SENTINEL_SCHEMES = ("redis+sentinel", "rediss+sentinel")
_SENTINEL_PORT = 26_379
_SENTINEL_SECONDS = 0.5
"""How long one Sentinel may take to answer before the next is asked."""

_IGNORED_OPTIONS = (
    "protocol",
    "decode_responses",
    "legacy_responses",
    "encoding",
    "encoding_errors",
)
"""They shape replies, which we must get as plain bytes. A URL may have them for other programs."""
_PLAIN_OPTIONS = {
    *URL_QUERY_ARGUMENT_PARSERS,
    *("username", "password", "sentinel_username", "sentinel_password", "host", "port", "path"),
    *("client_name", "lib_name", "lib_version"),
}
"""Those that text can give, beside the `ssl_` ones. redis-py's others are Python objects."""


class _SentinelUrl(NamedTuple):
    """A URL such as `redis+sentinel://user:password@host:port,host:port/name/db`."""

    addresses: list[tuple[str, int]]
    name: str
    """What the Sentinels call the primary."""
    sentinel_options: dict[str, Any]
    primary_options: dict[str, Any]


class _Sentinel(redis.Sentinel):
    """Searches one at a time. A search reorders the Sentinels, and two at once would lose one."""

    _searching = threading.Lock()

    def discover_master(self, service_name: str) -> Any:
        with self._searching:
            return super().discover_master(service_name)


class _AsyncSentinel(redis.asyncio.Sentinel):
    """The same, for asyncio."""

    @cached_property
    def _searching(self) -> asyncio.Lock:
        return asyncio.Lock()

    async def discover_master(self, service_name: str) -> Any:
        async with self._searching:
            return await super().discover_master(service_name)


def blocking_client(url: str, timeout: float) -> redis.Redis:
    """Make a client that never repeats a command by itself, so that a lost reply is noticed."""
    options: dict[str, Any] = _options(timeout) | {"retry": Retry(NoBackoff(), 0)}
    url = _without_ignored_options(url)
    if named := _read_sentinels(url):
        sentinel = _Sentinel(named.addresses, sentinel_kwargs=named.sentinel_options)
        primary: redis.Redis = sentinel.master_for(named.name, **options | named.primary_options)
        return primary
    return redis.Redis.from_url(url, **options)


def connection_factory(url: str) -> redis.asyncio.ConnectionPool:
    """Make a source of asyncio connections, which have no timeouts of their own."""
    options, url = _options(timeout=None), _without_ignored_options(url)
    if named := _read_sentinels(url):
        sentinel = _AsyncSentinel(named.addresses, sentinel_kwargs=named.sentinel_options)
        return redis.asyncio.SentinelConnectionPool(  # type: ignore[no-untyped-call]
            named.name, sentinel, **options | named.primary_options
        )
    return redis.asyncio.ConnectionPool.from_url(url, **options)


def is_well_formed(url: str) -> bool:
    """Say whether a URL can name a server, and holds no password that would be misread."""
    try:
        names = dict(parse_qsl(_without_ignored_options(url).partition("?")[2]))
        if not all(name in _PLAIN_OPTIONS or name.startswith("ssl_") for name in names):
            return False
        with blocking_client(url, timeout=1) as client:
            client.connection_pool.make_connection()
        connection_factory(url).make_connection()  # type: ignore[no-untyped-call]
        return url.startswith("unix:") or urlsplit(url).netloc.count("@") == url.count("@")
    except (TypeError, ValueError, redis.RedisError):
        return False


def _without_ignored_options(url: str) -> str:
    start, _, query = url.partition("?")
    kept = [pair for pair in query.split("&") if pair.partition("=")[0] not in _IGNORED_OPTIONS]
    return f"{start}?{'&'.join(kept)}".removesuffix("?")


def _options(timeout: float | None) -> dict[str, Any]:
    return {"protocol": 2, "socket_timeout": timeout, "socket_connect_timeout": timeout}


def _read_sentinels(url: str) -> _SentinelUrl | None:
    scheme, _, rest = url.partition("://")
    if scheme not in _SENTINEL_SCHEMES:
        return None
    location, _, query = rest.partition("?")
    authority, _, path = location.partition("/")
    credentials, _, hosts = authority.rpartition("@")
    name, _, database = path.partition("/")
    parts = [urlsplit(f"//{host}") for host in hosts.split(",")]
    addresses = [(part.hostname, part.port or _SENTINEL_PORT) for part in parts if part.hostname]
    if not name or len(addresses) < len(parts):
        raise ValueError("The URL lacks a Sentinel's host or the primary's name.")

    primary = parse_url(f"redis://{credentials}@/{int(database or 0)}?{query}")  # type: ignore[no-untyped-call]
    primary["ssl"] = scheme.startswith("rediss")
    sentinel = {option: value for option, value in primary.items() if option.startswith("ssl")}
    for option in ("username", "password"):
        sentinel[option] = primary.pop(f"sentinel_{option}", None)
    return _SentinelUrl(addresses, unquote(name), sentinel | _options(_SENTINEL_SECONDS), primary)
