"""Where the API hands in jobs and asks after them."""

import asyncio
import hashlib
import json
import logging
import secrets
import time
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, NamedTuple

from redis import RedisError

from ..errors import ServiceError
from ..settings import Settings, variable
from ..store import Store, StoreUnavailableError, cache
from ..store.blocking import BlockingStore
from ..store.link import PATIENT_SECONDS, StoreRefusedError
from ..store.refusals import known_reason, lacks_right, means_full, means_replica
from .broker import LONG_QUEUE, SHORT_QUEUE, create_broker, send
from .records import (
    DUE_TASKS,
    FORMAT,
    LIVE_JOBS,
    WORKERS,
    JobError,
    StoredJob,
    computation_keys,
    computation_of,
    job_call,
    key,
    result_key,
    upgrade_call,
)
from .rights import NEEDED, first_denied, right_of

log = logging.getLogger(__name__)

SMALL_WORK_SHARE = 0.8
"""Small work is stored only within this share of the bytes, which leaves room for long work."""
_HASHED_AT_ONCE_BYTES = 1_000_000
_SHORT_JOB_SECONDS, _SHORT_QUEUE_SECONDS = 20, 60
"""A job estimated at no more than the first has the short queue, for as long as the second."""
_PROGRESS = ("status", "done", "total")
_FIELDS = (
    *("format", "kind", "owner", "created_at", "finished_at", *_PROGRESS),
    *("error", "result", "twins", "claim", "fingerprint"),
)
_LOST = JobError(
    code="result_lost",
    message="The store has evicted or damaged this job's result. Send the request again.",
)


class QueueFullError(ServiceError):
    """As many jobs as allowed are queued or running."""


class StoreFullError(StoreUnavailableError):
    """The jobs hold as many bytes as allowed."""


class KeyReusedError(ServiceError):
    """The idempotency key belongs to another request."""


class NewerFormatError(ServiceError):
    """A later release stored the job, in a form that this one cannot read."""


class JobRequest(NamedTuple):
    """A request for a job."""

    kind: str
    question: str
    """The request, as JSON."""
    cache_key: str
    total: int
    owner: str
    idempotency_key: str | None = None
    seconds: float = 0
    """The estimate of its work."""


class Condition(NamedTuple):
    """Whether the store takes jobs, and what keeps a new one from running."""

    is_store_up: bool
    obstacle: str | None


class Jobs:
    """The jobs in a store. While it is away, they raise `StoreUnavailableError`."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._link, self._settings = store.link, settings
        timeout = settings.store_timeout_seconds + PATIENT_SECONDS
        self._sender = _Sender(store.url, timeout) if store.url else None

    async def submit(self, order: JobRequest) -> StoredJob:
        """Store and queue long work, or return the job that has its idempotency key."""
        is_short = order.seconds <= _SHORT_JOB_SECONDS
        computation = _fields(order) | {
            "status": "queued",
            "short_until": time.time() + _SHORT_QUEUE_SECONDS if is_short else 0,
        }
        options = {
            "id": order.cache_key,
            "computation": _pairs(computation),
            "max_live": self._settings.max_queued_jobs,
            "max_bytes": self._settings.max_job_bytes,
        }
        await self._link.follow_sentinels()
        outcome, job_id, *tasks = await self._submit(order, options, order.question.encode())
        try:
            return await self._submitted(order, job_id.decode(), is_new=outcome == b"queued")
        finally:
            if self._sender and tasks:
                queue = SHORT_QUEUE if is_short else LONG_QUEUE
                await asyncio.to_thread(self._sender.send, tasks[0].decode(), queue)

    async def record(self, order: JobRequest, result: bytes) -> StoredJob:
        """Store work that is done, or return the job that has its idempotency key."""
        max_bytes = SMALL_WORK_SHARE * self._settings.max_job_bytes
        options = {"result": await _result_key(result), "max_bytes": max_bytes}
        outcome, job_id, *moment = await self._submit(order, options, result)
        if outcome == b"finished":
            return _finished_job(order, result, job_id.decode(), int(moment[0]))
        return await self._submitted(order, job_id.decode(), is_new=False)

    async def fetch(self, job_id: str, owner: str) -> StoredJob | None:
        """Return a job, or None if it is unknown, has expired or is someone else's."""
        job = await self._read(job_id, owner)
        return await self._open(job) if job else None

    async def cancel(self, job_id: str, owner: str) -> StoredJob | None:
        """Cancel a job unless it has finished, and return it as `fetch` does."""
        if (job := await self._read(job_id, owner)) and job["twins"]:
            computation = computation_of(job["twins"])
            keys = [*computation_keys(computation), *filter(None, [job["claim"]])]
            await self._link.run(job_call("cancel", job_id, computation, keys=keys), patient=True)
        return await self.fetch(job_id, owner)

    async def queue_depth(self) -> int:
        """Count the jobs that are queued or running."""
        return int(await self._link.call("SCARD", LIVE_JOBS))

    async def condition(self) -> Condition:
        """Find out whether a long job would be accepted and run. This raises nothing."""
        await self._link.follow_sentinels()
        try:
            held = await self._link.run(job_call("bytes_held", _new_id()))
            # This fails as a new job would, and otherwise changes nothing.
            await self._write(lambda: self._link.call("SET", key("job", _new_id()), "", "XX"))
            denied, live, (now, _) = await asyncio.gather(
                self._link.call(*first_denied(NEEDED)), self.queue_depth(), self._link.call("TIME")
            )
            if denied > 0:
                return Condition(False, lacks_right(right_of(NEEDED[denied - 1])))
            workers = await self._link.call("ZCOUNT", WORKERS, now, "+inf")
        except StoreRefusedError as error:
            unknown = "The store refuses a command that jobs need. The log has its words."
            return Condition(False, known_reason(error) or unknown)
        except StoreUnavailableError as error:
            return Condition(False, known_reason(error) or "The store cannot be reached.")
        if held >= self._settings.max_job_bytes:
            return Condition(True, f"Stored jobs are at their limit ({variable('max_job_bytes')}).")
        if not workers:
            return Condition(True, "No worker is running, so jobs will wait.")
        if live >= self._settings.max_queued_jobs:
            return Condition(True, f"The queue is at its limit ({variable('max_queued_jobs')}).")
        return Condition(True, None)

    def close(self) -> None:
        """Hang up."""
        if self._sender:
            self._sender.store.client.close()

    async def _submit(self, order: JobRequest, options: dict[str, Any], text: bytes) -> Any:
        fields = _fields(order) | {"keep_seconds": self._settings.job_ttl_seconds}
        if is_long := "id" in options:
            fields["twins"], keys = key("twins", order.cache_key), computation_keys(order.cache_key)
        else:
            keys = [options["result"]]
        if order.idempotency_key is not None:
            claim = key("claim", _digest(order.owner, order.idempotency_key))
            fields |= {"claim": claim, "fingerprint": _digest(order.kind, order.question)}
            options, keys = options | {"claim": claim}, [*keys, claim]
        described = json.dumps(options | {"job": _pairs(fields)})
        call = job_call("submit", _new_id(), described, text, keys=keys)
        reply = await self._write(lambda: self._link.run(call, len(text), patient=is_long))
        if reply == b"queue_full":
            raise QueueFullError
        if reply == b"store_full":
            raise StoreFullError
        return reply

    async def _submitted(self, order: JobRequest, job_id: str, is_new: bool) -> StoredJob:
        if not (job := await self._read(job_id, order.owner)):
            raise StoreUnavailableError("The job has just expired, or was lost in a failover.")
        fingerprint = None if is_new else job["fingerprint"]
        if fingerprint and fingerprint.decode() != _digest(order.kind, order.question):
            raise KeyReusedError
        return await self._open(job)

    async def _write(self, write: Callable[[], Awaitable[Any]]) -> Any:
        """Do what needs memory. On a full server, the cache gives way."""
        try:
            return await write()
        except StoreRefusedError as error:
            if not means_full(error):
                raise
        await self._link.run(cache.shed_call())
        return await write()

    async def _read(self, job_id: str, owner: str) -> dict[str, Any] | None:
        """Return a job's fields, with the progress of its computation while it is live."""
        # A replica may lag, and deny that a job exists. It refuses this, which changes nothing.
        try:
            await self._link.call("ZREM", DUE_TASKS, "", patient=True)
        except StoreRefusedError as error:
            if means_replica(error):
                raise
        for _ in range(2):  # With no computation, the job has just ended.
            job = await self._fields(key("job", job_id), _FIELDS)
            job["id"] = job_id
            if job["owner"] != owner.encode():
                return None
            if int(job["format"]) > FORMAT:
                raise NewerFormatError
            if not job["twins"]:
                return job
            computation = computation_of(job["twins"])
            if job["format"] == b"1":
                await self._link.run(upgrade_call(job_id, computation), patient=True)
            progress = await self._fields(key("computation", computation), _PROGRESS)
            if progress["status"]:
                return job | progress
        raise StoreUnavailableError("The store has evicted the job's computation.")

    async def _fields(self, name: str, fields: tuple[str, ...]) -> dict[str, Any]:
        values = await self._link.call("HMGET", name, *fields, patient=True)
        return dict(zip(fields, values, strict=True))

    async def _open(self, job: dict[str, Any]) -> StoredJob:
        job["status"] = job["status"].decode()
        if name := job["result"]:
            size = await self._link.call("STRLEN", name, patient=True)
            job["result"] = await self._link.call("GET", name, size=size, patient=True)
            if job["result"] is None or await _result_key(job["result"]) != name.decode():
                job |= {"status": "failed", "error": _LOST.model_dump_json(), "result": None}
        return StoredJob.model_validate(job)


class _Sender:
    """The API's end of Dramatiq, whose calls block."""

    def __init__(self, url: str, timeout: float) -> None:
        self.store = BlockingStore(url, timeout)
        self._broker = create_broker(self.store.client)

    def send(self, task: str, queue: str) -> None:
        """The job is stored by now, so if this fails it only starts later, with a sweep."""
        self.store.follow_sentinels()
        for is_last in (False, True):  # A connection may date from before a failover.
            try:
                send(self._broker, [task], queue)
                break
            except RedisError as error:
                self.store.recover(error)
                if is_last:
                    log.warning("A job is stored, but a worker will have to queue it: %s", error)


def unstored_job(order: JobRequest, result: bytes) -> StoredJob:
    """Make a job of work that is done, though no store has it."""
    return _finished_job(order, result, _new_id(), time.time_ns() // 1_000_000)


def _finished_job(order: JobRequest, result: bytes, job_id: str, milliseconds: int) -> StoredJob:
    times = {"created_at": milliseconds, "finished_at": milliseconds}
    progress = {"status": "succeeded", "done": order.total, "total": order.total}
    return StoredJob.model_validate(
        {"id": job_id, "kind": order.kind, "result": result, **progress, **times}
    )


def _fields(order: JobRequest) -> dict[str, object]:
    return {"format": FORMAT, "kind": order.kind, "owner": order.owner, "total": order.total}


def _pairs(fields: Mapping[str, object]) -> list[str]:
    return [str(part) for pair in fields.items() for part in pair]


async def _result_key(result: bytes) -> str:
    if len(result) > _HASHED_AT_ONCE_BYTES:
        return await asyncio.to_thread(result_key, result)
    return result_key(result)


def _new_id() -> str:
    return secrets.token_hex(16)


def _digest(*parts: str) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
