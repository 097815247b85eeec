"""How jobs lie in the store. `records.lua` and its two users make every change to them."""

import hashlib
from datetime import UTC, datetime
from typing import Annotated, Literal, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Json

from sparewise.core.records import Answer

from ..store.scripts import Argument, load_script

FORMAT = 1
"""The version of the stored form. A release that changes the form must still read the old one."""

CLIENT_SCRIPT = load_script(__package__, "records.lua", "client.lua")
TASKS_SCRIPT = load_script(__package__, "records.lua", "tasks.lua")

LIVE_JOBS = "sparewise:live-jobs"
NEWS = "sparewise:news"
SHARED_KEYS = (
    LIVE_JOBS,
    "sparewise:job-sizes",
    "sparewise:job-expiries",
    "sparewise:outbox",
    "sparewise:leases",
    "sparewise:workers",
    NEWS,
)
"""The first keys of every call, in the order in which `records.lua` explains them."""

Status: TypeAlias = Literal["queued", "running", "succeeded", "failed", "cancelled"]
_Moment: TypeAlias = Annotated[
    datetime, BeforeValidator(lambda ms: datetime.fromtimestamp(int(ms) / 1000, UTC))
]


class JobError(Answer):
    """Why a job failed."""

    code: str
    """`invalid_input`, `worker_lost`, `result_lost` or `internal_error`. New codes may appear."""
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


def job_key(job_id: str) -> str:
    """Name a job's hash."""
    return f"sparewise:job:{job_id}"


def work_key(job_id: str) -> str:
    """Name the hash of a live job's steps and outputs."""
    return f"sparewise:work:{job_id}"


def keys_of(job_id: str) -> list[Argument]:
    """List the keys that any call about a job may use."""
    return [*SHARED_KEYS, job_key(job_id), work_key(job_id)]


def result_key(result: bytes) -> str:
    """Name a result by its content, so that jobs share it and damage shows."""
    return f"sparewise:result:{hashlib.sha256(result).hexdigest()}"
