"""A job as clients see it."""

from datetime import datetime
from typing import Annotated, Literal, TypeAlias

import pydantic_core
from pydantic import Field

from sparewise.core.fleet.search import OptimizeResult
from sparewise.core.fleet.simulation import SimulateResult
from sparewise.core.records import Answer, Notice
from sparewise.core.site.results import SiteResult
from sparewise.core.site.search import SiteOptimizeResult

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


class OptimizeJob(_Job):
    """A search for the best crew and stock."""

    kind: Literal["optimize"]
    """Tells the type of `result`."""
    result: OptimizeResult | None
    """The answer. Null unless `status` is `succeeded`."""


class SimulateJob(_Job):
    """A simulation."""

    kind: Literal["simulate"]
    """Tells the type of `result`."""
    result: SimulateResult | None
    """The answer. Null unless `status` is `succeeded`."""


class SiteJob(_Job):
    """How a site does with the spares and repairmen that it has."""

    kind: Literal["site"]
    """Tells the type of `result`."""
    result: SiteResult | None
    """The answer. Null unless `status` is `succeeded`."""


class SiteOptimizeJob(_Job):
    """A search for the best stock and crews of a site."""

    kind: Literal["site_optimize"]
    """Tells the type of `result`."""
    result: SiteOptimizeResult | None
    """The answer. Null unless `status` is `succeeded`."""


Job: TypeAlias = Annotated[
    OptimizeJob | SimulateJob | SiteJob | SiteOptimizeJob, Field(discriminator="kind")
]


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
