"""Gets an answer: from the cache, from the same request in flight, or by computing it."""

import asyncio
import gc
import math
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from typing import Literal, NamedTuple, TypeVar

from pydantic import BaseModel

from sparewise.core.errors import StoppedError
from sparewise.core.plans import checkpoint, stop_when

from .encoding import to_json
from .errors import ServiceError
from .metrics import Metrics
from .settings import Settings, variable
from .store import Store, StoreUnavailableError
from .warm_up import WarmUp

T = TypeVar("T")

_INSTANT = 0.001
"""Work of up to this many seconds costs less than handing it to a thread."""

_LIGHT, _MEDIUM = 0.05, 0.5
"""Work of up to each of these seconds has threads of its own, and never waits for heavier work."""

_MOST_LIGHT_REQUESTS, _MOST_MEDIUM_REQUESTS = 256, 64
_SECONDS_BEFORE_COLLECTING = 1
_COMPILING_SECONDS = 300
"""How much longer a request may take at a first start, when it compiles what it needs."""


class BusyError(ServiceError):
    """As many requests of this size as are allowed are already under way."""


class OutOfTimeError(ServiceError):
    """The work was stopped at the time limit of one request."""


class TooLongError(OutOfTimeError):
    """The work was stopped sooner, having used the processor time that its caller allowed."""


class Solved(NamedTuple):
    """A result as JSON, and what the cache did."""

    body: bytes | None
    outcome: Literal["hit", "miss", "bypass"]

    @property
    def cache_status(self) -> str:
        """The value of the `Cache-Status` header."""
        return "sparewise; hit" if self.outcome == "hit" else f"sparewise; fwd={self.outcome}"


class ConcurrencyLimit:
    """Room for so many requests at a time. One more is refused, not queued."""

    def __init__(self, count: int, what: str) -> None:
        self._count, self._free, self._what = count, count, what

    @property
    def is_idle(self) -> bool:
        """Whether no request holds a place."""
        return self._free == self._count

    @contextmanager
    def taken(self) -> Iterator[None]:
        """Hold a place."""
        if self._free == 0:
            detail = f"The service is at its limit of {self._count} {self._what}."
            raise BusyError(f"{detail} Try again shortly.")
        self._free -= 1
        try:
            yield
        finally:
            self._free += 1


class _Pool(NamedTuple):
    most_seconds: float
    threads: ThreadPoolExecutor
    limit: ConcurrencyLimit


class Solver:
    """Keeps work off the event loop, within its time, and from piling up."""

    def __init__(self, store: Store, settings: Settings, metrics: Metrics, warm_up: WarmUp) -> None:
        self._store, self._settings, self._metrics = store, settings, metrics
        self._is_compiled = warm_up.done.is_set
        self._in_flight: dict[str, asyncio.Task[Solved]] = {}
        light = ConcurrencyLimit(_MOST_LIGHT_REQUESTS, "requests at once")
        medium = ConcurrencyLimit(_MOST_MEDIUM_REQUESTS, "mid-sized requests at once")
        heavy = ConcurrencyLimit(
            settings.max_heavy_requests,
            f"heavy requests at once ({variable('max_heavy_requests')})",
        )
        self._pools = [
            _Pool(_LIGHT, ThreadPoolExecutor(2), light),
            _Pool(_MEDIUM, ThreadPoolExecutor(2), medium),
            _Pool(math.inf, ThreadPoolExecutor(min(os.cpu_count() or 1, 4)), heavy),
        ]
        self.uploads = ConcurrencyLimit(
            settings.max_uploads, f"uploads at once ({variable('max_uploads')})"
        )
        self._collection: asyncio.TimerHandle | None = None
        self._closed = False

    async def lookup(self, key: str) -> Solved:
        """Look in the cache."""
        try:
            body = await self._store.get_cached(key)
            found = Solved(body, "miss" if body is None else "hit")
        except StoreUnavailableError:
            found = Solved(None, "bypass")
        self._metrics.cache_lookups[found.outcome].inc()
        return found

    async def cached(self, key: str) -> bytes | None:
        """Return a hit. Anything else is not counted, since the caller goes on to `answer`."""
        with suppress(StoreUnavailableError):
            if body := await self._store.get_cached(key):
                self._metrics.cache_lookups["hit"].inc()
                return body
        return None

    async def answer(
        self, key: str, work: Callable[[], BaseModel], seconds: float, most_cpu: float = math.inf
    ) -> Solved:
        """Return the result cached under `key`, or that of `work`, which takes about `seconds`.

        `most_cpu` holds only while the store is up, since otherwise no job can take over.
        """
        if (task := self._in_flight.get(key)) is None:
            answering = self._answer(key, work, seconds, most_cpu)
            task = self._in_flight[key] = asyncio.create_task(answering)
        return await asyncio.shield(task)

    async def compute(
        self, work: Callable[[], T], seconds: float = math.inf, most_cpu: float = math.inf
    ) -> T:
        """Do `work` in a thread. Stop it when the request's time is up, or after `most_cpu` s."""
        pool = next(each for each in self._pools if seconds <= each.most_seconds)
        limit = self._settings.max_request_seconds
        grace = 0 if self._is_compiled() else _COMPILING_SECONDS
        deadline = time.monotonic() + limit + grace

        def is_late() -> bool:
            return self._closed or time.monotonic() > deadline

        def work_in_time() -> T:
            last_cpu = time.thread_time() + most_cpu + grace
            with stop_when(lambda: is_late() or time.thread_time() > last_cpu):
                checkpoint()
                return work()

        try:
            with pool.limit.taken(), self._metrics.computing.track_inprogress():
                async with asyncio.timeout(limit + grace):
                    future = pool.threads.submit(copy_context().run, work_in_time)
                    return await asyncio.wrap_future(future)
        except (StoppedError, TimeoutError) as error:
            if isinstance(error, StoppedError) and not is_late():
                raise TooLongError from None
            quieter = "" if pool.limit.is_idle else ", or try when it is quieter"
            raise OutOfTimeError(
                f"The work was stopped at the limit of {limit:g} s for one request "
                f"({variable('max_request_seconds')}). Ask for less{quieter}."
            ) from None
        finally:
            if seconds > _LIGHT and not self._collection:
                self._collection = asyncio.get_running_loop().call_later(
                    _SECONDS_BEFORE_COLLECTING, self._collect_garbage
                )

    def close(self) -> None:
        """Stop all work."""
        self._closed = True
        for pool in self._pools:
            pool.threads.shutdown(cancel_futures=True)

    def _collect_garbage(self) -> None:
        """Free what longer work has left in reference cycles, once no result is half built."""
        self._collection = None
        if all(pool.limit.is_idle for pool in self._pools if pool.most_seconds > _LIGHT):
            gc.collect()

    async def _answer(
        self, key: str, work: Callable[[], BaseModel], seconds: float, most_cpu: float
    ) -> Solved:
        try:
            found = await self.lookup(key)
            if found.body is not None:
                return found
            if seconds <= _INSTANT and most_cpu == math.inf and self._is_compiled():
                body = to_json(work())
            else:
                most_cpu = most_cpu if found.outcome == "miss" else math.inf
                body = await self.compute(lambda: to_json(work()), seconds, most_cpu)
            self._metrics.computations.inc()
            if found.outcome == "miss":
                with suppress(StoreUnavailableError):
                    await self._store.put_cached(key, body)
                    return Solved(body, "miss")
            return Solved(body, "bypass")
        finally:
            del self._in_flight[key]
