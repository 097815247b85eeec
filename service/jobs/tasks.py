"""Doing one task: a step of a job's plan, or the planning that follows a round of steps."""

import json
import logging
import math
import os
import secrets
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from pydantic import BaseModel, ValidationError

from sparewise.core.errors import InvalidInputError, StoppedError, WorkLimitError
from sparewise.core.plans import Json, Plan, stop_when
from sparewise.core.validation import pointer

from ..encoding import to_json
from ..settings import Settings, variable
from ..store import cache
from ..store.blocking import BlockingStore
from ..store.scripts import Argument, Call
from . import records
from .records import FORMAT, TASKS_SCRIPT, JobError

log = logging.getLogger(__name__)

MOST_TRIES = 5
_MOST_OPEN_JOBS = 16
_OUTPUTS_PER_READ = 200
_LARGEST_VALUE_BYTES = 500_000_000
"""Redis takes no more in one value."""


class Question(Protocol):
    """What a worker needs of a job's request."""

    def plan(self) -> Plan[BaseModel]:
        """Cut the work into steps."""

    def cache_key(self) -> str:
        """Name its result in the cache."""


class Solvers(NamedTuple):
    """What a worker can solve."""

    version: str
    readers: Mapping[str, Callable[[bytes], Question]]
    """For each kind of job, what reads its stored question."""


@dataclass
class _OpenJob:
    """What a worker remembers of a job, so that it reads each output once."""

    question: Question
    plan: Plan[BaseModel]
    outputs: list[Json] = field(default_factory=list)


@dataclass
class _Attempt:
    """One try at a task."""

    job_id: str
    run: str
    """Which start of the job it belongs to."""
    task: str
    keys: list[Argument]
    """The keys that calls about it use, as far as they are known."""
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    deadline: float = math.inf
    is_wanted: bool = True

    def call(self, command: str, *arguments: Argument) -> Call:
        task = self.job_id, self.run, self.task
        return Call(TASKS_SCRIPT, self.keys, [command, *task, *arguments])


class Tasks:
    """Does one task at a time. Doing one twice, or too late, changes nothing."""

    def __init__(self, store: BlockingStore, solvers: Solvers, settings: Settings) -> None:
        self._store, self._solvers, self._settings = store, solvers, settings
        self._lease_seconds = settings.worker_timeout_seconds
        self._open_jobs: dict[tuple[str, str], _OpenJob] = {}
        self._in_hand: _Attempt | None = None

    def do(self, job_id: str, run: str, task: str) -> None:
        """Do a task. If it ends a round, plan the next one too, which saves a wait in the queue."""
        with suppress(StoppedError):
            if planning := self._do(job_id, run, task):
                self._do(job_id, run, planning.decode())

    def check_in_hand(self) -> None:
        """From another thread: renew the task's lease, and stop it if it is unwanted or hangs."""
        if attempt := self._in_hand:
            if self._store.try_once(attempt.call("renew", attempt.id, self._lease_seconds)) == 0:
                attempt.is_wanted = False
            if time.monotonic() > attempt.deadline:
                log.error("The step hangs, so its worker ends.", extra={"job_id": attempt.job_id})
                os._exit(1)  # Nothing else can interrupt compiled code.

    def forget_if_all_finished(self) -> None:
        """Free the memory of jobs that other workers have finished."""
        client = self._store.client
        if self._open_jobs and not self._store.persist(lambda: client.exists(records.LIVE_JOBS)):
            self._open_jobs.clear()

    def _do(self, job_id: str, run: str, task: str) -> bytes | None:
        attempt = _Attempt(job_id, run, task, records.keys_of(job_id))
        versions = FORMAT, self._solvers.version
        begun = self._store.run(attempt.call("begin", attempt.id, self._lease_seconds, *versions))
        if not begun:
            return None
        tries, instruction = begun
        if tries > MOST_TRIES:
            self._fail(attempt, self._worker_lost())
            return None
        attempt.deadline = time.monotonic() + self._settings.max_step_seconds
        self._in_hand = attempt
        try:
            with stop_when(lambda: self._store.stopping.is_set() or not attempt.is_wanted):
                return self._try(attempt, instruction)
        finally:
            self._in_hand = None

    def _try(self, attempt: _Attempt, instruction: bytes | None) -> bytes | None:
        """Return the name of the planning task that is due after this one, if any."""
        try:
            job = self._open(attempt)
            if instruction is not None:
                output = _compact(job.plan.run(json.loads(instruction)))
                planning: bytes | None = self._store.run(attempt.call("save_output", output))
                return planning
            self._plan(attempt, job)
        except StoppedError:
            if self._store.stopping.is_set():
                self._store.try_once(attempt.call("give_back", attempt.id))
        except InvalidInputError as error:
            at = pointer(error.path)
            self._fail(attempt, JobError(code="invalid_input", message=error.detail, pointer=at))
        except Exception:
            log.exception(
                "unexpected error", extra={"job_id": attempt.job_id, "task": attempt.task}
            )
            message = "A fault in the service. The worker's log has the cause, under the job's id."
            self._fail(attempt, JobError(code="internal_error", message=message))
        return None

    def _plan(self, attempt: _Attempt, job: _OpenJob) -> None:
        outputs = self._outputs(attempt, job)
        if steps := job.plan.next_steps(outputs):
            pairs = [part for step in steps for part in (step.size, _compact(step.instruction))]
            self._store.run(attempt.call("add_round", job.plan.total, *pairs))
            return
        result = to_json(job.plan.result(outputs))
        if len(result) > (limit := min(self._settings.max_job_bytes, _LARGEST_VALUE_BYTES)):
            raise WorkLimitError(
                f"The result has {len(result):,} bytes, past the limit of {limit:,} "
                f"({variable('max_job_bytes')}). Split the request into smaller ones."
            )
        # The cache first, so that whoever sees the job finish finds its result there too.
        if put := cache.put_call(job.question.cache_key(), result, self._settings):
            self._store.try_once(put)
        attempt.keys.append(key := records.result_key(result))
        self._store.run(attempt.call("succeed", key, result))
        del self._open_jobs[attempt.job_id, attempt.run]
        log.info("job succeeded", extra={"job_id": attempt.job_id})

    def _outputs(self, attempt: _Attempt, job: _OpenJob) -> list[Json]:
        count = int(attempt.task.removeprefix("plan:"))
        while (start := len(job.outputs)) < count:
            steps = range(start, min(count, start + _OUTPUTS_PER_READ))
            fields = [f"output:{step}" for step in steps]
            job.outputs += map(json.loads, self._read(records.work_key(attempt.job_id), fields))
        return job.outputs[:count]

    def _open(self, attempt: _Attempt) -> _OpenJob:
        job = self._open_jobs.pop((attempt.job_id, attempt.run), None)
        if job is None:
            kind, text = self._read(records.job_key(attempt.job_id), ["kind", "question"])
            try:
                question = self._solvers.readers[kind.decode()](text)
            except (KeyError, ValidationError):
                detail = "This release does not accept the job's request. Send it again to see why."
                raise InvalidInputError(detail) from None
            job = _OpenJob(question, question.plan())
        self._open_jobs[attempt.job_id, attempt.run] = job
        if len(self._open_jobs) > _MOST_OPEN_JOBS:
            del self._open_jobs[next(iter(self._open_jobs))]
        return job

    def _read(self, key: str, fields: list[str]) -> list[bytes]:
        values: Any = self._store.persist(lambda: self._store.client.hmget(key, fields))
        if None in values:  # The job has just ended, or started again.
            raise StoppedError
        return list(values)

    def _fail(self, attempt: _Attempt, error: JobError) -> None:
        self._store.run(attempt.call("fail", error.model_dump_json()))
        log.warning("job failed", extra={"job_id": attempt.job_id, "code": error.code})

    def _worker_lost(self) -> JobError:
        return JobError(
            code="worker_lost",
            message=f"One step of the job was begun {MOST_TRIES} times, and each time its worker "
            f"died or passed the limit of {self._settings.max_step_seconds:g} s "
            f"({variable('max_step_seconds')}). The workers may lack memory: give them more, or "
            "ask for less.",
        )


def _compact(value: Json) -> str:
    return json.dumps(value, separators=(",", ":"))
