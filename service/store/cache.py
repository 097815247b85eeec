"""The cache of results: bounded, checked against corruption, and never in a job's way."""

import struct
import zlib

from ..settings import Settings
from .link import Link, StoreRefusedError
from .scripts import Argument, Call, load_script

SCRIPT = load_script(__package__, "cache.lua")
PREFIX = "sparewise:cache:"

LARGEST_BODY_BYTES = 10_000_000
"""The store does one thing at a time, and moving more than this holds up small requests."""

_LEDGER: tuple[Argument, ...] = ("sparewise:cache-order", "sparewise:cache-bytes")
_HEADER = struct.Struct(">II")
"""What precedes a cached body: its length and its checksum."""
_FIRST_READ_BYTES = 65_536


class Store:
    """The cache, and the link that the jobs share. With no URL it behaves as if down."""

    def __init__(self, url: str | None, settings: Settings) -> None:
        self.url, self.link = url, Link(url, settings.store_timeout_seconds)
        self._settings = settings

    async def get_cached(self, key: str) -> bytes | None:
        """Return the cached body, or None if it is missing or corrupt."""
        try:
            # The start of an entry tells how long the rest may take to arrive.
            entry: bytes = await self.link.call("GETRANGE", PREFIX + key, 0, _FIRST_READ_BYTES - 1)
            if len(entry) < _HEADER.size:
                return None
            length, checksum = _HEADER.unpack_from(entry)
            if len(entry) == _FIRST_READ_BYTES and length <= self._settings.max_cache_bytes:
                entry = await self.link.call("GET", PREFIX + key, size=length) or b""
        except StoreRefusedError as error:
            if str(error).startswith("WRONGTYPE"):
                return None
            raise
        body = entry[_HEADER.size :]
        return body if (len(body), _checksum(key, body)) == (length, checksum) else None

    async def put_cached(self, key: str, body: bytes) -> None:
        """Cache a body, pushing out the oldest ones if need be. One too large is left out."""
        if call := put_call(key, body, self._settings):
            await self.link.run(call, size=len(body))

    async def close(self) -> None:
        """Hang up."""
        await self.link.close()


def put_call(key: str, body: bytes, settings: Settings) -> Call | None:
    """Return the call that adds a body, or None if it is too large."""
    if len(body) > min(LARGEST_BODY_BYTES, settings.max_cache_bytes / 2):
        return None
    entry = _HEADER.pack(len(body), _checksum(key, body)) + body
    limits = settings.cache_ttl_seconds, settings.max_cache_bytes
    return Call(SCRIPT, [*_LEDGER, PREFIX + key], ["put", PREFIX + key, entry, *limits])


def shed_call() -> Call:
    """Return the call that drops old entries, to make room on a server that is full."""
    return Call(SCRIPT, [*_LEDGER], ["shed"])


def _checksum(key: str, body: bytes) -> int:
    return zlib.crc32(body, zlib.crc32(key.encode()))
