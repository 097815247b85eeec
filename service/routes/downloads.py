"""Results as CSV, for spreadsheets."""

from typing import Any

from fastapi import APIRouter, Request, Response

from .. import tables
from ..http import Problem, StrictRoute, problems, services
from ..requests import OptimizeRequest, TransientRequest
from .jobs import JobId, find_job
from .solvers import CACHE_STATUS, REFUSALS, solve

_SECONDS_PER_BYTE = 1e-7


class CsvResponse(Response):
    """RFC 4180 text: commas between cells, and a point in numbers."""

    media_type = "text/csv"


_OF_A_JOB: dict[int | str, dict[str, Any]] = {
    200: {"description": "The table."},
    **problems(401, 404, 409, 429, 503),
}

router = APIRouter(route_class=StrictRoute, tags=["downloads"], default_response_class=CsvResponse)


@router.post(
    "/transient.csv",
    responses={200: {"description": "The table.", "headers": CACHE_STATUS}, **REFUSALS},
    summary="The curve over time",
)
async def transient_csv(question: TransientRequest, request: Request) -> Response:
    """The points of `/transient`, a row for each time."""
    solved = await solve(question, request)
    assert solved.body is not None
    response = await _download(request, solved.body, tables.curve, "transient")
    response.headers["Cache-Status"] = solved.cache_status
    return response


@router.get("/jobs/{id}/frontier.csv", responses=_OF_A_JOB, summary="A search's frontier")
async def frontier_csv(job_id: JobId, request: Request) -> Response:
    """A row for each design on the frontier of each scenario."""
    return await _download(request, await _search(job_id, request), tables.frontier, "frontier")


@router.get("/jobs/{id}/grid.csv", responses=_OF_A_JOB, summary="A search's every design")
async def grid_csv(job_id: JobId, request: Request) -> Response:
    """A row for each design of each scenario. The search must have set `include_grid`."""
    response = await _download(request, await _search(job_id, request), tables.grid, "grid")
    if bytes(response.body).count(b"\n") == 1:
        raise Problem(409, 'This search kept no grid. Send it again with "include_grid": true.')
    return response


@router.get("/jobs/{id}/sweep.csv", responses=_OF_A_JOB, summary="A search's best designs")
async def sweep_csv(job_id: JobId, request: Request) -> Response:
    """A row for each scenario: its best design, or its nearest miss with `feasible` false."""
    return await _download(request, await _search(job_id, request), tables.sweep, "sweep")


async def _search(job_id: str, request: Request) -> bytes:
    job = await find_job(job_id, request)
    if job.kind != OptimizeRequest.kind:
        raise Problem(409, f"This job is of kind {job.kind}. Only a search has these tables.")
    if job.result is None:
        raise Problem(409, f"This job's status is {job.status}. It has tables once it succeeds.")
    return job.result


async def _download(request: Request, result: bytes, table: tables.Table, name: str) -> Response:
    solver, seconds = services(request).solver, len(result) * _SECONDS_PER_BYTE
    text = await solver.compute(lambda: tables.to_csv(result, table), seconds)
    return CsvResponse(text, headers={"Content-Disposition": f'attachment; filename="{name}.csv"'})
