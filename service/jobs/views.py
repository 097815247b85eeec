"""A job as clients see it."""

from datetime import datetime
from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal

import pydantic_core
from pydantic import BaseModel, Field, create_model
from pydantic.alias_generators import to_pascal

from sparewise.core.records import Answer, Notice

from ..kinds import JOB_KINDS, QuestionKind, load
from .records import JobError, Status, StoredJob


class Progress(Answer):
    """How far a job has come."""

    done: int
    """The work done so far, in the unit of `total`."""
    total: int
    """The most work that the job can take. It may finish sooner, and `done` then jumps to this."""


class _Job(Answer):
    id: str
    """Names the job in `/jobs/{id}`."""
    status: Status
    """`queued` and `running` will change. `succeeded`, `failed` and `cancelled` are final."""
    progress: Progress
    """How far it has come."""
    error: JobError | None
    """Why it failed. Null unless `status` is `failed`."""
    created_at: datetime
    """When it was accepted."""
    finished_at: datetime | None
    """When it reached a final status. Null until then."""


def _job_model(kind: QuestionKind) -> type[BaseModel]:
    tag: Any = Literal[kind.name]
    answer = "The answer. Null unless `status` is `succeeded`."
    return create_model(
        f"{to_pascal(kind.name)}Job",
        __base__=_Job,
        __doc__=f"A job of `{kind.path}`.",
        kind=(tag, Field(description="Tells the type of `result`.")),
        result=(load(kind.result) | None, Field(description=answer)),
    )


JOB_MODELS = {name: _job_model(kind) for name, kind in JOB_KINDS.items()}
Job: Any = Annotated[reduce(or_, JOB_MODELS.values()), Field(discriminator="kind")]


def job_json(job: StoredJob) -> bytes:
    """Write a job. Its result goes in as the bytes that were stored, unread."""
    head = {
        "id": job.id,
        "kind": job.kind,
        "status": job.status,
        "progress": Progress(done=min(job.done, job.total), total=job.total),
        "error": job.error,
        "created_at": job.created_at,
        "finished_at": job.finished_at,
    }
    start = pydantic_core.to_json(head).removesuffix(b"}")
    return b"".join([start, b',"result":', job.result or b"null", b"}"])


def with_warning(result: bytes, warning: Notice) -> bytes:
    """Add a warning to a result."""
    fields = pydantic_core.from_json(result)
    fields["warnings"].append(warning)
    return pydantic_core.to_json(fields)
