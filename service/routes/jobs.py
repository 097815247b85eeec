"""The routes that answer with a job: one for each kind of job, and /jobs."""

import asyncio
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, TypeAlias

from fastapi import APIRouter, Header, Path, Request, Response
from pydantic import BaseModel

from sparewise.core.errors import InvalidInputError
from sparewise.core.plans import Plan, run_plan
from sparewise.core.records import Notice
from sparewise.core.validation import quoted

from ..compute import OutOfTimeError, Solved, Solver, TooLongError
from ..http import Problem, StrictRoute, owner_of, problems, services
from ..jobs import StoredJob, client
from ..jobs.views import JOB_MODELS, Job, job_json, with_warning
from ..kinds import JOB_KINDS, QuestionKind, load
from ..requests import JobQuestion
from ..requests.base import checked_seconds
from ..settings import Settings, variable
from ..store import StoreUnavailableError
from .solvers import CACHE_STATUS, REFUSALS, described

SMALL_WORK_SECONDS = 0.5
"""Work estimated at no more than this is done within the request."""
_MISJUDGED_SECONDS = 2
"""Work that was taken for small, but has used a core for this long, becomes a job."""

_NOT_STORED = Notice(
    code="not_stored",
    message="The store is down or full, so this job was not kept and its id cannot be fetched. "
    "The result is complete: save it now.",
)
_SOON = {"Retry-After": "1"}
_LATER = {"Retry-After": "5"}

_RETRY_AFTER = {
    "Retry-After": {
        "description": "While the job has not finished: the seconds to wait before asking again.",
        "schema": {"type": "integer"},
    }
}
_LOCATION = {"Location": {"description": "Where to ask after it.", "schema": {"type": "string"}}}
_FOUND: dict[int | str, dict[str, Any]] = {
    200: {"description": "The job.", "headers": _RETRY_AFTER},
    **problems(401, 404, 503),
}

IdempotencyKey: TypeAlias = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Any text of your own, such as a UUID. Sent again with the same request, it "
        "returns the same job for as long as that is kept. With another request it is refused.",
    ),
]
JobId: TypeAlias = Annotated[str, Path(alias="id", description="The job's `id`.")]

router = APIRouter(route_class=StrictRoute)


def _responses(model: type[BaseModel]) -> dict[int | str, dict[str, Any]]:
    return {
        200: {
            "description": "Small or cached work: the finished job.",
            "model": model,
            "headers": CACHE_STATUS,
        },
        202: {
            "description": "Long work: the job is safely stored, and goes on in the background.",
            "model": model,
            "headers": _LOCATION | _RETRY_AFTER | CACHE_STATUS,
        },
        **REFUSALS,
    }


def _add_route(kind: QuestionKind) -> None:
    async def route(
        question: JobQuestion, request: Request, idempotency_key: IdempotencyKey = None
    ) -> Response:
        return await submit(question, request, idempotency_key)

    route.__annotations__["question"] = load(kind.request)
    router.post(kind.path, responses=_responses(JOB_MODELS[kind.name]), **described(kind))(route)


for _kind in JOB_KINDS.values():
    _add_route(_kind)


@router.get("/jobs/{id}", response_model=Job, responses=_FOUND, tags=["jobs"], summary="A job")
async def get_job(job_id: JobId, request: Request) -> Response:
    """Its status and progress, and its result once it has one. A finished job is kept for a day."""
    return _response(await find_job(job_id, request))


@router.post(
    "/jobs/{id}/cancel", response_model=Job, responses=_FOUND, tags=["jobs"], summary="Cancel a job"
)
async def cancel_job(job_id: JobId, request: Request) -> Response:
    """Stop its work. Cancelling a finished job changes nothing."""
    with _refusals(services(request).settings):
        job = await services(request).jobs.cancel(job_id, owner_of(request))
    return _response(_found(job, job_id))


async def find_job(job_id: str, request: Request) -> StoredJob:
    """Return the caller's job, or refuse with 404 or 503."""
    with _refusals(services(request).settings):
        return _found(await services(request).jobs.fetch(job_id, owner_of(request)), job_id)


async def submit(question: JobQuestion, request: Request, idempotency_key: str | None) -> Response:
    """Answer with a job: finished if the work is small or cached, and else queued."""
    app = services(request)
    question.check_limits(app.settings)

    owner = owner_of(request)

    def prepare(is_estimated: bool = True) -> tuple[Plan[BaseModel], client.JobRequest]:
        plan, text = question.plan(), question.model_dump_json(exclude_unset=True)
        seconds = checked_seconds(plan, app.settings) if is_estimated else math.inf
        key = question.cache_key(owner)
        return plan, client.JobRequest(
            question.kind, text, key, plan.total, owner, idempotency_key, seconds
        )

    planning = question.planning_seconds
    try:
        plan, order = await app.solver.compute(prepare, planning, 5 * planning + _MISJUDGED_SECONDS)
    except TooLongError:  # An estimate may try some of the work.
        plan, order = await app.solver.compute(lambda: prepare(is_estimated=False), planning)
    solved = await _answer_if_small(app.solver, plan, order)
    with _refusals(app.settings):
        if solved.body is None:
            job = await app.jobs.submit(order)
        else:
            job = await _record(app.jobs, order, solved.body)
    response = _response(job)
    response.headers["Cache-Status"] = solved.cache_status
    if job.finished_at is None:
        response.status_code = 202
        response.headers["Location"] = f"{request.scope.get('root_path', '')}/jobs/{job.id}"
    return response


async def _answer_if_small(
    solver: Solver, plan: Plan[BaseModel], order: client.JobRequest
) -> Solved:
    key, seconds = order.cache_key, order.seconds
    if seconds > SMALL_WORK_SECONDS:
        return await solver.lookup(key)
    try:
        return await solver.answer(key, lambda: run_plan(plan), seconds, _MISJUDGED_SECONDS)
    except OutOfTimeError:
        return Solved(None, "miss")


async def _record(jobs: client.Jobs, order: client.JobRequest, result: bytes) -> StoredJob:
    try:
        return await jobs.record(order, result)
    except StoreUnavailableError:
        return client.unstored_job(
            order, await asyncio.to_thread(with_warning, result, _NOT_STORED)
        )


def _found(job: StoredJob | None, job_id: str) -> StoredJob:
    if job is None:
        why = "It never existed, or has expired, or was made with another API key."
        raise Problem(404, f"There is no job {quoted(job_id)}. {why}")
    return job


def _response(job: StoredJob) -> Response:
    headers = {"Cache-Control": "no-store"} | (_SOON if job.finished_at is None else {})
    return Response(job_json(job), headers=headers, media_type="application/json")


@contextmanager
def _refusals(settings: Settings) -> Iterator[None]:
    try:
        yield
    except client.KeyReusedError:
        detail = "This Idempotency-Key was sent with another request. Use a new key for each."
        raise InvalidInputError(detail, "header", "Idempotency-Key") from None
    except client.QueueFullError:
        limit = f"{settings.max_queued_jobs:,} jobs ({variable('max_queued_jobs')})"
        detail = f"The queue is at its limit of {limit}. Try again later, or cancel a job."
        raise Problem(429, detail, _LATER) from None
    except client.StoreFullError:
        limit = f"{settings.max_job_bytes:,} bytes ({variable('max_job_bytes')})"
        detail = f"Stored jobs are at their limit of {limit}. Try again once some have expired."
        raise Problem(503, detail, {"Retry-After": "60"}) from None
    except client.NewerFormatError:
        detail = "A later release of the service stored this job. Ask a replica of that release."
        raise Problem(503, detail, _LATER) from None
    except StoreUnavailableError:
        detail = "The store that holds the jobs is down or full. Try again shortly."
        raise Problem(503, detail, _LATER) from None
