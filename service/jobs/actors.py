"""The actors: one does a task, and one fails a computation once Dramatiq has stopped retrying."""

import json
import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, Protocol

from dramatiq import Broker
from dramatiq.middleware import TimeLimitExceeded
from pydantic import BaseModel, ValidationError

from sparewise.core.errors import InvalidInputError, StoppedError, WorkLimitError
from sparewise.core.plans import Json, Plan, stop_when
from sparewise.core.validation import pointer

from ..encoding import to_json
from ..settings import Settings, variable
from ..store import cache
from ..store.blocking import BlockingStore
from .attempts import Attempt
from .broker import LONG_QUEUE, SHORT_QUEUE, send
from .records import FORMAT, JobError, key, result_key

log = logging.getLogger(__name__)

MOST_CRASHES = 5
_MOST_OPEN_COMPUTATIONS = 16
_OUTPUTS_PER_READ = 200
_LARGEST_VALUE_BYTES = 500_000_000
"""Redis takes no more in one value."""

_WORKER_LOST = JobError(
    code="worker_lost",
    message=f"One step of the job was begun {MOST_CRASHES} times, and each time its worker died or "
    "hung. The workers may lack memory: give them more, or ask for less.",
)
_INTERNAL_ERROR = JobError(
    code="internal_error",
    message="A fault in the service. The worker's log has the cause, just before the job's id.",
)


class StoredQuestion(Protocol):
    """What a worker needs of a job's request."""

    def plan(self) -> Plan[BaseModel]:
        """Cut the work into steps."""

    def cache_key(self, owner: str) -> str:
        """Name its result in the cache."""


class Solvers(NamedTuple):
    """What a worker can solve."""

    version: str
    readers: Mapping[str, Callable[[bytes], StoredQuestion]]
    """For each kind of job, what reads its stored question."""


class _Computation(NamedTuple):
    """What a worker remembers of one, so that it reads the question and each output once."""

    plan: Plan[BaseModel]
    cache_key: str
    short_until: float
    outputs: list[Json]


class Actors:
    """Does one task at a time. Doing one twice, or too late, changes nothing."""

    def __init__(
        self, broker: Broker, store: BlockingStore, solvers: Solvers, settings: Settings
    ) -> None:
        self._broker, self._store = broker, store
        self._solvers, self._settings = solvers, settings
        self._open: dict[tuple[str, str], _Computation] = {}
        self.in_hand: Attempt | None = None

    def do_task(self, computation: str, run: str, task: str) -> None:
        """Run a step or plan a round, save what comes of it, and send the tasks that follow."""
        attempt, store = Attempt(computation, run, task), self._store
        seconds = self._settings.worker_timeout_seconds
        with suppress(StoppedError):  # The worker is stopping, and the store is down.
            if (crashes := store.persist(lambda: attempt.begin(store.client, seconds))) is None:
                return
            self.in_hand = attempt
            try:
                tasks, queue = self._try(attempt, crashes)
            finally:
                self.in_hand = None
                store.persist(lambda: attempt.end(store.client))
            store.persist(lambda: send(self._broker, map(bytes.decode, tasks or ()), queue))

    def give_up(self, message: Mapping[str, Any], _retries: object) -> None:
        """Fail the computation of a task that has raised an error each time."""
        with suppress(StoppedError):
            self._fail(Attempt(*message["args"]), _INTERNAL_ERROR)

    def forget_finished(self) -> None:
        """From any thread: free the memory of computations that have ended elsewhere."""
        for computation, run in list(self._open):
            if self._store.client.hget(key("computation", computation), "run") != run.encode():
                self._open.pop((computation, run), None)

    def _try(self, attempt: Attempt, crashes: int) -> tuple[list[bytes] | None, str]:
        """Return the tasks to send, and their queue."""
        try:
            match self._store.run(attempt.call("begin", FORMAT, self._solvers.version, attempt.id)):
                case [b"restarted", first_task]:  # Outputs of two versions of a solver never mix.
                    return [first_task], LONG_QUEUE
                case [b"begun", _] if crashes >= MOST_CRASHES:
                    self._fail(attempt, _WORKER_LOST)
                case [b"begun", instruction]:
                    computation = self._read_computation(attempt)
                    if instruction is None:
                        tasks = self._plan(attempt, computation)
                    else:
                        tasks = self._run(attempt, computation, instruction)
                    is_short = time.time() < computation.short_until
                    return tasks, SHORT_QUEUE if is_short else LONG_QUEUE
        except InvalidInputError as error:
            at = pointer(error.path)
            self._fail(attempt, JobError(code="invalid_input", message=error.detail, pointer=at))
        except _StepTooLongError as error:
            self._fail(attempt, JobError(code="step_too_long", message=str(error)))
        except StoppedError:
            if attempt.is_wanted:
                return [attempt.name.encode()], LONG_QUEUE
            self._store.run(attempt.call("finish"))  # Which takes it off the list of due tasks.
        return None, LONG_QUEUE

    def _run(self, attempt: Attempt, computation: _Computation, instruction: bytes) -> Any:
        """Run a step, and return the tasks that follow it."""
        with self._computing(attempt):
            output = _compact(computation.plan.run(json.loads(instruction)))
        return self._store.run(attempt.call("save_output", output))

    @contextmanager
    def _computing(self, attempt: Attempt) -> Iterator[None]:
        """Enclose a solver. Only here is passing the time limit the job's own fault."""
        limit = self._settings.max_step_seconds
        attempt.computing_since = began = time.monotonic()
        try:
            with stop_when(lambda: self._store.stopping.is_set() or not attempt.is_wanted):
                yield
        except TimeLimitExceeded:
            if time.monotonic() - began < limit / 2:  # The time went on waiting for the store.
                raise
            raise _StepTooLongError(
                f"One step of the job passed the limit of {limit:g} s "
                f"({variable('max_step_seconds')}). Ask for less, or have the limit raised."
            ) from None
        finally:
            attempt.computing_since = math.inf

    def _plan(self, attempt: Attempt, computation: _Computation) -> Any:
        """Add the next round and return its first tasks, or else finish."""
        plan, outputs = computation.plan, self._read_outputs(attempt, computation)
        with self._computing(attempt):
            steps = plan.next_steps(outputs)
            result = b"" if steps else to_json(plan.result(outputs))
        if steps:
            pairs = [part for step in steps for part in (step.size, _compact(step.instruction))]
            return self._store.run(attempt.call("add_round", plan.total, *pairs))
        if len(result) > (limit := min(self._settings.max_job_bytes, _LARGEST_VALUE_BYTES)):
            raise WorkLimitError(
                f"The result has {len(result):,} bytes, past the limit of {limit:,} "
                f"({variable('max_job_bytes')}). Split the request into smaller ones."
            )
        # The cache first, so that whoever sees the job finish finds its result there too.
        if put := cache.put_call(computation.cache_key, result, self._settings):
            self._store.try_once(put)
        self._store.run(attempt.call("finish"))
        attempt.keys.append(name := result_key(result))
        for job_id in self._store.run(attempt.call("finish", "succeeded", name, result)) or ():
            log.info("job succeeded", extra={"job_id": job_id.decode()})
        return None

    def _fail(self, attempt: Attempt, error: JobError) -> None:
        failed = self._store.run(attempt.call("finish", "failed", error.model_dump_json()))
        for job_id in failed or ():
            log.warning("job failed", extra={"job_id": job_id.decode(), "code": error.code})

    def _read_computation(self, attempt: Attempt) -> _Computation:
        computation = self._open.pop((attempt.computation, attempt.run), None)
        if computation is None:
            fields = ["kind", "question", "owner", "short_until"]
            kind, text, owner, short_until = self._read("computation", attempt, fields)
            try:
                question = self._solvers.readers[kind.decode()](text)
            except (KeyError, ValidationError):
                detail = "This release does not accept the job's request. Send it again to see why."
                raise InvalidInputError(detail) from None
            with self._computing(attempt):
                plan, cache_key = question.plan(), question.cache_key(owner.decode())
            computation = _Computation(plan, cache_key, float(short_until), [])
        self._open[attempt.computation, attempt.run] = computation
        for oldest in list(self._open)[:-_MOST_OPEN_COMPUTATIONS]:
            self._open.pop(oldest, None)
        return computation

    def _read_outputs(self, attempt: Attempt, computation: _Computation) -> list[Json]:
        outputs, count = computation.outputs, int(attempt.task.removeprefix("plan:"))
        while (start := len(outputs)) < count:
            steps = range(start, min(count, start + _OUTPUTS_PER_READ))
            outputs += map(json.loads, self._read("steps", attempt, [f"output:{n}" for n in steps]))
        return outputs[:count]

    def _read(self, kind: str, attempt: Attempt, fields: list[str]) -> list[bytes]:
        name = key(kind, attempt.computation)
        values: Any = self._store.persist(lambda: self._store.client.hmget(name, fields))
        if None in values:  # The computation has just ended, or started again.
            attempt.is_wanted = False
            raise StoppedError
        return list(values)


class _StepTooLongError(Exception):
    """A solver was interrupted at the time limit of one step."""


def _compact(value: Json) -> str:
    return json.dumps(value, separators=(",", ":"))
