"""Doing one task: a step of a job's plan, or the planning that follows a round of steps."""

import json
import logging
import secrets
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from pydantic import BaseModel, ValidationError
from redis import Redis

from sparewise.core.errors import InvalidInputError, StoppedError, WorkLimitError
from sparewise.core.plans import Json, Plan

from ..encoding import to_json
from ..http.problems import Fault
from ..settings import Settings, variable
from ..store import cache
from ..store.scripts import Argument
from . import records
from .queue import STORE_ERRORS, Task, TaskQueue
from .records import FORMAT, JobError

log = logging.getLogger(__name__)

MOST_TRIES = 5
_MOST_OPEN_JOBS = 16
_OUTPUTS_PER_READ = 200
_LARGEST_VALUE_BYTES = 500_000_000
"""Redis takes no more in one value."""


class JobQuestion(Protocol):
    """A request that can run as a job."""

    def plan(self) -> Plan[BaseModel]:
        """Cut the work into steps."""

    def cache_key(self) -> str:
        """Name its result in the cache."""


class Solvers(NamedTuple):
    """What a worker can solve."""

    version: str
    readers: Mapping[str, Callable[[bytes], JobQuestion]]
    """For each kind of job, what reads its stored question."""


@dataclass
class _OpenJob:
    """What a worker remembers of a job, so that it reads each output once."""

    question: JobQuestion
    plan: Plan[BaseModel]
    outputs: list[Json] = field(default_factory=list)


class Tasks:
    """Does tasks. Doing one twice, or too late, changes nothing."""

    def __init__(
        self, client: Redis, queue: TaskQueue, solvers: Solvers, settings: Settings
    ) -> None:
        self._client, self._solvers, self._settings = client, solvers, settings
        self._persist = queue.persist
        self._script = client.register_script(records.SCRIPT.source)
        self._put_cached = client.register_script(cache.SCRIPT.source)
        self._open_jobs: dict[tuple[str, str], _OpenJob] = {}

    def do(self, task: Task) -> bool:
        """Do a task, or return False to leave it to another worker."""
        attempt = secrets.token_hex(8)
        match self._change("begin", task, FORMAT, self._solvers.version, attempt):
            case b"other_format":
                return False
            case [tries, _] if tries > MOST_TRIES:
                self._fail(task, self._worker_lost())
            case [_, instruction]:
                return self._try(task, instruction)
        return True

    def forget_if_all_finished(self) -> None:
        """Free the memory of jobs that other workers have finished."""
        if self._open_jobs and not self._persist(lambda: self._client.exists(records.LIVE_JOBS)):
            self._open_jobs.clear()

    def _try(self, task: Task, instruction: bytes | None) -> bool:
        try:
            job = self._open(task)
            if instruction is None:
                self._plan(task, job)
            else:
                output = job.plan.run(json.loads(instruction))
                self._change("save_output", task, _compact(output))
        except StoppedError:
            self._change("give_back", task)
            return False
        except InvalidInputError as error:
            pointer = Fault(error.path, error.detail).pointer
            self._fail(task, JobError(code="invalid_input", message=error.detail, pointer=pointer))
        except Exception:
            log.exception("unexpected error", extra={"job_id": task.job_id, "task": task.name})
            message = "A fault in the service. The worker's log has the cause, under the job's id."
            self._fail(task, JobError(code="internal_error", message=message))
        return True

    def _plan(self, task: Task, job: _OpenJob) -> None:
        outputs = self._outputs(task, job)
        if steps := job.plan.next_steps(outputs):
            pairs = [part for step in steps for part in (step.size, _compact(step.instruction))]
            self._change("add_round", task, job.plan.total, *pairs)
            return
        result = to_json(job.plan.result(outputs))
        if len(result) > (limit := min(self._settings.max_job_bytes, _LARGEST_VALUE_BYTES)):
            raise WorkLimitError(
                f"The result has {len(result):,} bytes, past the limit of {limit:,} "
                f"({variable('max_job_bytes')}). Split the request into smaller ones."
            )
        # The cache first, so that whoever sees the job finish finds its result there too.
        if arguments := cache.put_arguments(job.question.cache_key(), result, self._settings):
            with suppress(*STORE_ERRORS):
                self._put_cached(args=arguments)
        self._change("succeed", task, records.result_key(result), result)
        del self._open_jobs[task.job_id, task.run]
        log.info("job succeeded", extra={"job_id": task.job_id})

    def _outputs(self, task: Task, job: _OpenJob) -> list[Json]:
        count = int(task.name.removeprefix("plan:"))
        while (start := len(job.outputs)) < count:
            steps = range(start, min(count, start + _OUTPUTS_PER_READ))
            texts = self._read(records.work_key(task.job_id), [f"output:{step}" for step in steps])
            job.outputs += map(json.loads, texts)
        return job.outputs[:count]

    def _open(self, task: Task) -> _OpenJob:
        job = self._open_jobs.pop((task.job_id, task.run), None)
        if job is None:
            kind, text = self._read(records.job_key(task.job_id), ["kind", "question"])
            try:
                question = self._solvers.readers[kind.decode()](text)
            except (KeyError, ValidationError):
                detail = "This release does not accept the job's request. Send it again to see why."
                raise InvalidInputError(detail) from None
            job = _OpenJob(question, question.plan())
        self._open_jobs[task.job_id, task.run] = job
        if len(self._open_jobs) > _MOST_OPEN_JOBS:
            del self._open_jobs[next(iter(self._open_jobs))]
        return job

    def _read(self, key: str, fields: list[str]) -> list[bytes]:
        values: Any = self._persist(lambda: self._client.hmget(key, fields))
        if None in values:  # The job has just ended, or started again.
            raise StoppedError
        return list(values)

    def _fail(self, task: Task, error: JobError) -> None:
        self._change("fail", task, error.model_dump_json())
        log.warning("job failed", extra={"job_id": task.job_id, "code": error.code})

    def _worker_lost(self) -> JobError:
        return JobError(
            code="worker_lost",
            message=f"One step of the job was begun {MOST_TRIES} times, and each time its worker "
            f"died or passed the limit of {self._settings.max_step_seconds:g} s "
            f"({variable('max_step_seconds')}). The workers may lack memory: give them more, or "
            "ask for less.",
        )

    def _change(self, command: str, task: Task, *arguments: Argument) -> Any:
        return self._persist(lambda: self._script(args=[command, *task, *arguments]))


def _compact(value: Json) -> str:
    return json.dumps(value, separators=(",", ":"))
