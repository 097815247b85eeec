"""Where the API hands in jobs and asks after them."""

import asyncio
import hashlib
import json
import re
import secrets
import time
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import ServiceError
from ..settings import Settings, variable
from ..store import Store, StoreUnavailableError, cache
from ..store.link import StoreRefusedError
from ..store.refusals import known_reason, means_full
from ..store.scripts import Argument, Call
from .records import (
    CLIENT_SCRIPT,
    FORMAT,
    LIVE_JOBS,
    TASKS_SCRIPT,
    JobError,
    StoredJob,
    keys_of,
    result_key,
)

SMALL_WORK_SHARE = 0.8
"""Small work is stored only within this share of the bytes, which leaves room for long work."""
_HASHED_AT_ONCE_BYTES = 1_000_000
_SCRIPTED = re.findall(r"call\('(\w+)'", CLIENT_SCRIPT.source + TASKS_SCRIPT.source)
_NEEDED_COMMANDS = " ".join(
    sorted({*_SCRIPTED, "EVAL", "LPOP", "SCRIPT|LOAD", "SMEMBERS", "XREAD"})
)
"""What the scripts, the workers and Dramatiq ask of the store."""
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


class Order(NamedTuple):
    """A request for a job."""

    kind: str
    question: str
    """The request, as JSON."""
    cache_key: str
    total: int
    owner: str
    idempotency_key: str | None = None


class Condition(NamedTuple):
    """Whether the store takes jobs, and what keeps a new one from running."""

    is_store_up: bool
    obstacle: str | None


class Jobs:
    """The jobs in a store. While it is away, they raise `StoreUnavailableError`."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._link, self._settings = store.link, settings

    async def submit(self, order: Order) -> StoredJob:
        """Store and queue long work, or return the job that has its idempotency key."""
        options = self._options(order, self._settings.max_job_bytes)
        options["twins"] = f"sparewise:twins:{order.cache_key}"
        await self._link.follow_sentinels()
        job = await self._submit(options, order.question.encode(), patient=True)
        return await self._open(job)

    async def record(self, order: Order, result: bytes) -> StoredJob:
        """Store work that is done, or return the job that has its idempotency key."""
        options = self._options(order, SMALL_WORK_SHARE * self._settings.max_job_bytes)
        key = await _result_key(result)
        job = await self._submit(options | {"result_key": key}, result, patient=False)
        return await self._open(job, result if job.get("result_key") == key else None)

    async def fetch(self, job_id: str, owner: str) -> StoredJob | None:
        """Return a job, or None if it is unknown, has expired or is someone else's."""
        reply = await self._link.run(_call("fetch", job_id, owner), patient=True)
        return await self._open(json.loads(reply)) if reply else None

    async def cancel(self, job_id: str, owner: str) -> StoredJob | None:
        """Cancel a job unless it has finished, and return it as `fetch` does."""
        reply = await self._link.run(_call("cancel", job_id, owner, FORMAT), patient=True)
        return await self._open(json.loads(reply)) if reply else None

    async def queue_depth(self) -> int:
        """Count the jobs that are queued or running."""
        return int(await self._link.call("SCARD", LIVE_JOBS))

    async def condition(self) -> Condition:
        """Find out whether a long job would be accepted and run. This raises nothing."""
        await self._link.follow_sentinels()
        try:
            workers, live, held = await self._write(_call("check", _new_id(), _NEEDED_COMMANDS))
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

    def _options(self, order: Order, max_bytes: float) -> dict[str, Any]:
        fields = {
            "format": str(FORMAT),
            "kind": order.kind,
            "owner": order.owner,
            "total": str(order.total),
            "keep_seconds": str(self._settings.job_ttl_seconds),
        }
        options = {
            "fields": fields,
            "max_live": self._settings.max_queued_jobs,
            "max_bytes": max_bytes,
        }
        if order.idempotency_key is not None:
            options["claim"] = f"sparewise:claim:{_digest(order.owner, order.idempotency_key)}"
            fields["fingerprint"] = _digest(order.kind, order.question)
        return options

    async def _submit(self, options: dict[str, Any], text: bytes, patient: bool) -> Any:
        keys = [options[name] for name in ("claim", "twins", "result_key") if name in options]
        call = _call("submit", _new_id(), json.dumps(options), text, more_keys=keys)
        reply = await self._write(call, len(text), patient)
        match reply:
            case b"conflict":
                raise KeyReusedError
            case b"queue_full":
                raise QueueFullError
            case b"store_full":
                raise StoreFullError
        return json.loads(reply)

    async def _write(self, call: Call, size: int = 0, patient: bool = False) -> Any:
        """Run a script that needs memory. On a full server, the cache gives way."""
        try:
            return await self._link.run(call, size, patient)
        except StoreRefusedError as error:
            if not means_full(error):
                raise
        await self._link.run(cache.shed_call())
        return await self._link.run(call, size, patient)

    async def _open(self, job: dict[str, Any], result: bytes | None = None) -> StoredJob:
        if job["format"] != str(FORMAT):
            raise NewerFormatError
        if result is None and "result_key" in job:
            size = job["result_bytes"]
            result = await self._link.call("GET", job["result_key"], size=size, patient=True)
            if result is None or await _result_key(result) != job["result_key"]:
                job, result = job | {"status": "failed", "error": _LOST.model_dump_json()}, None
        return StoredJob(**job, result=result)


def unstored_job(order: Order, result: bytes) -> StoredJob:
    """Make a job of work that is done, though no store has it."""
    now = time.time_ns() // 1_000_000
    times = {"created_at": now, "finished_at": now}
    progress = {"status": "succeeded", "done": order.total, "total": order.total}
    return StoredJob.model_validate(
        {"id": _new_id(), "kind": order.kind, "result": result, **progress, **times}
    )


def _call(command: str, job_id: str, *arguments: Argument, more_keys: Iterable[str] = ()) -> Call:
    return Call(CLIENT_SCRIPT, [*keys_of(job_id), *more_keys], [command, job_id, *arguments])


async def _result_key(result: bytes) -> str:
    if len(result) > _HASHED_AT_ONCE_BYTES:
        return await asyncio.to_thread(result_key, result)
    return result_key(result)


def _new_id() -> str:
    return secrets.token_hex(16)


def _digest(*parts: str) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
