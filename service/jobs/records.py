"""How jobs lie in the store. The Lua scripts beside this file make every change to them.

A **job** is what one client asked for. Live jobs with the same question are twins, and wait for one
**computation**. That goes in **tasks**, each of which is a message to Dramatiq: "7" runs step 7,
and "plan:7" plans what follows the first seven. A fresh start is a new **run** of the computation.

    sparewise:job:ID           a job: its owner and, once it has ended, its status and outcome
    sparewise:claim:DIGEST     the job that an idempotency key belongs to
    sparewise:result:DIGEST    a result, which jobs share
    sparewise:computation:ID   a computation: its question, run and progress
    sparewise:steps:ID         its steps and their outputs
    sparewise:twins:ID         the jobs that wait for it
    sparewise:lease:TASK       the attempt that has a task in hand
    sparewise:attempts:TASK    the attempts at it that have not ended
"""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Annotated, Literal, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Json

from sparewise.core.records import Answer

from ..store.scripts import Argument, Call, load_script

FORMAT = 2
"""The version of the stored form. A release that changes the form must still read the old one."""

CLIENT_SCRIPT = load_script(__package__, "records.lua", "client.lua")
ACTORS_SCRIPT = load_script(__package__, "records.lua", "actors.lua")

LIVE_JOBS, DUE_TASKS, WORKERS = "sparewise:live-jobs", "sparewise:due-tasks", "sparewise:workers"
SHARED_KEYS = (
    LIVE_JOBS,  # The ids of jobs that are queued or running.
    "sparewise:job-sizes",  # The bytes that jobs hold, by key and in "total".
    "sparewise:job-expiries",  # When each key's bytes are free again.
    DUE_TASKS,  # The tasks that are not done yet, and when each was last sent.
    WORKERS,  # Until when each counts as alive.
)
"""The first keys of every call."""
KEYS_OF_FORMAT_1 = ("sparewise:outbox", "sparewise:leases", "sparewise:news")

Status: TypeAlias = Literal["queued", "running", "succeeded", "failed", "cancelled"]
_Moment: TypeAlias = Annotated[
    datetime, BeforeValidator(lambda ms: datetime.fromtimestamp(int(ms) / 1000, UTC))
]


class JobError(Answer):
    """Why a job failed."""

    code: str
    """`invalid_input`, `step_too_long`, `worker_lost`, `result_lost` or `internal_error`. New codes
    may appear."""
    message: str
    """What went wrong, and what to do about it."""
    pointer: str | None = None
    """With `invalid_input`, the field at fault in the request, as a JSON pointer."""


class StoredJob(BaseModel):
    """A job as the store describes it."""

    model_config = ConfigDict(frozen=True)

    id: str
    kind: str
    status: Status
    done: int
    total: int
    created_at: _Moment
    finished_at: _Moment | None = None
    error: Json[JobError] | None = None
    result: bytes | None = None
    """JSON that is served as it stands, so that any later release can serve it."""


def key(kind: str, name: str) -> str:
    """Name one of the keys above."""
    return f"sparewise:{kind}:{name}"


def computation_keys(computation: str) -> list[Argument]:
    """List the keys that any call about a computation may use."""
    return [*SHARED_KEYS, *(key(kind, computation) for kind in ("computation", "steps", "twins"))]


def job_call(
    command: str, job_id: str, *arguments: Argument, keys: Iterable[Argument] = ()
) -> Call:
    """Make a call of `client.lua`."""
    all_keys = dict.fromkeys([*SHARED_KEYS, key("job", job_id), *keys])
    return Call(CLIENT_SCRIPT, list(all_keys), [command, job_id, *arguments])


def computation_of(twins: bytes) -> str:
    """Return the id of a live job's computation, given its field `twins`."""
    return twins.decode().removeprefix(key("twins", ""))


def upgrade_call(job_id: str, computation: str) -> Call:
    """Make the call that lets a live job of an earlier format go on."""
    return job_call("upgrade", job_id, computation, FORMAT, keys=computation_keys(computation))


def result_key(result: bytes) -> str:
    """Name a result by its content, so that jobs share it and damage shows."""
    return key("result", hashlib.sha256(result).hexdigest())
