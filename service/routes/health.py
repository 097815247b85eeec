"""The routes for whoever runs the service: /healthz, /readyz and /metrics."""

import math
from typing import Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from sparewise.core.records import Answer

from ..http import Problem, problems, services
from ..store import StoreUnavailableError

router = APIRouter(tags=["operation"])


class Health(Answer):
    """The process is alive."""

    status: Literal["ok"]
    """Always `ok`."""
    compiling: list[str] | None = None
    """Only just after a start: the solvers that are not ready yet, each by its route, such as
    `steady` or `site_optimize`. A request to one is answered, but slowly."""


class Readiness(Answer):
    """The process can answer."""

    status: Literal["ready"]
    """Always `ready`: until the solvers are compiled, the answer is 503."""
    store: Literal["up", "down"]
    """`down` if the store does not answer or takes no jobs. Long jobs are then refused."""
    can_run_jobs: bool
    """Whether a long job sent now would be accepted, and has a worker to run it."""
    reason: str | None
    """Why jobs cannot run, and the way out. Null if they can."""


@router.get(
    "/healthz",
    summary="Liveness",
    response_description="The process is alive.",
    response_model_exclude_none=True,
)
async def health(request: Request) -> Health:
    """Answers as long as the process does. It touches nothing else."""
    return Health(status="ok", compiling=list(services(request).warm_up.pending) or None)


@router.get(
    "/readyz",
    summary="Readiness",
    response_description="The solvers are ready.",
    responses=problems(503),
)
async def readiness(request: Request) -> Readiness:
    """Answers 200 even when jobs cannot run, since the solvers still work. The body says which."""
    if pending := services(request).warm_up.pending:
        detail = f"The solvers are not ready yet: {', '.join(pending)}."
        raise Problem(503, detail, {"Retry-After": "1"})
    condition = await services(request).jobs.condition()
    return Readiness(
        status="ready",
        store="up" if condition.is_store_up else "down",
        can_run_jobs=condition.obstacle is None,
        reason=condition.obstacle,
    )


@router.get(
    "/metrics",
    summary="Metrics",
    response_class=PlainTextResponse,
    response_description="Prometheus's text format.",
    responses=problems(401),
)
async def metrics(request: Request) -> Response:
    """Latency, cache outcomes and queue depth."""
    app = services(request)
    try:
        depth: float = await app.jobs.queue_depth()
    except StoreUnavailableError:
        depth = math.nan
    app.metrics.queue_depth.set(depth)
    condition = await app.jobs.condition()
    app.metrics.store_up.set(condition.is_store_up)
    app.metrics.can_run_jobs.set(condition.obstacle is None)
    return Response(generate_latest(app.metrics.registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)
