"""Results as CSV, for spreadsheets."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

from fastapi import APIRouter, Query, Request, Response

from .. import tables
from ..http import Problem, StrictRoute, problems, services
from ..labels import fleet_label, site_label
from ..requests import DirectQuestion, SteadyRequest, TransientRequest
from .jobs import JobId, find_job
from .solvers import CACHE_STATUS, REFUSALS, solve

_SECONDS_PER_BYTE = 1e-7


class CsvResponse(Response):
    """RFC 4180 text: commas between cells, and a point in numbers."""

    media_type = "text/csv"


class _Download(NamedTuple):
    table: tables.Table
    name: str
    readable_name: str
    label: Callable[[str], str] = fleet_label


_WEEK = _Download(tables.week, "steady", "The week hour by hour")
_CURVE = _Download(tables.curve, "transient", "Availability over time")
_POINTS = _Download(tables.curve, "points", "Simulated availability over time")
_FRONTIER = _Download(tables.frontier, "frontier", "Best plan at each cost")
_GRID = _Download(tables.grid, "grid", "Every plan tried")
_SWEEP = _Download(tables.sweep, "sweep", "Best plan in each scenario")
_SITE_FRONTIER = _FRONTIER._replace(table=tables.site_frontier, label=site_label)
_STOCK = _Download(tables.stock_list, "stock", "Stock list", site_label)

Headings: TypeAlias = Annotated[
    Literal["fields", "labels"],
    Query(
        description="`fields` heads each column with its field's name, for programs. `labels` "
        "gives the columns and the file readable names, for people."
    ),
]
Point: TypeAlias = Annotated[
    int | None, Query(ge=0, description="An index into the search's `frontier`. Default: its plan.")
]

_OF_A_QUESTION: dict[int | str, dict[str, Any]] = {
    200: {"description": "The table.", "headers": CACHE_STATUS},
    **REFUSALS,
}
_OF_A_JOB: dict[int | str, dict[str, Any]] = {
    200: {"description": "The table."},
    **problems(401, 404, 409, 422, 429, 503),
}

router = APIRouter(route_class=StrictRoute, tags=["downloads"], default_response_class=CsvResponse)


@router.post("/steady.csv", responses=_OF_A_QUESTION, summary="The week, hour by hour")
async def steady_csv(
    question: SteadyRequest, request: Request, headings: Headings = "fields"
) -> Response:
    """The `week` of `/steady`, a row for each hour, whatever `include_week` says."""
    with_week = question.model_copy(update={"include_week": True})
    return await _answer(with_week, request, _WEEK, headings)


@router.post("/transient.csv", responses=_OF_A_QUESTION, summary="The curve over time")
async def transient_csv(
    question: TransientRequest, request: Request, headings: Headings = "fields"
) -> Response:
    """The points of `/transient`, a row for each time."""
    return await _answer(question, request, _CURVE, headings)


@router.get("/jobs/{id}/points.csv", responses=_OF_A_JOB, summary="A simulation's curve over time")
async def points_csv(job_id: JobId, request: Request, headings: Headings = "fields") -> Response:
    """A row for each time. The simulation must have been given `times` or a `horizon`."""
    job = await _finished(job_id, request, "simulate")
    if_empty = "This simulation has no points. Send it again with times or a horizon."
    return await _download(request, job.result, _POINTS, headings, if_empty)


@router.get("/jobs/{id}/frontier.csv", responses=_OF_A_JOB, summary="A search's frontier")
async def frontier_csv(job_id: JobId, request: Request, headings: Headings = "fields") -> Response:
    """A row for each design on the frontier of each scenario, or of a site."""
    job = await _finished(job_id, request, "optimize", "site_optimize")
    download = _FRONTIER if job.kind == "optimize" else _SITE_FRONTIER
    return await _download(request, job.result, download, headings)


@router.get("/jobs/{id}/grid.csv", responses=_OF_A_JOB, summary="A search's every design")
async def grid_csv(job_id: JobId, request: Request, headings: Headings = "fields") -> Response:
    """A row for each design of each scenario. The search must have set `include_grid`."""
    job = await _finished(job_id, request, "optimize")
    if_empty = 'This search kept no grid. Send it again with "include_grid": true.'
    return await _download(request, job.result, _GRID, headings, if_empty)


@router.get("/jobs/{id}/sweep.csv", responses=_OF_A_JOB, summary="A search's best designs")
async def sweep_csv(job_id: JobId, request: Request, headings: Headings = "fields") -> Response:
    """A row for each scenario: its best design, or its nearest miss with `feasible` false."""
    job = await _finished(job_id, request, "optimize")
    return await _download(request, job.result, _SWEEP, headings)


@router.get("/jobs/{id}/stock.csv", responses=_OF_A_JOB, summary="A site's stock list")
async def stock_csv(
    job_id: JobId, request: Request, point: Point = None, headings: Headings = "fields"
) -> Response:
    """A row for each part, with its spares: in a search's plan, or at a point of its frontier."""
    job = await _finished(job_id, request, "site_optimize", "site")
    download = _STOCK._replace(table=partial(tables.stock_list, point=point))
    return await _download(request, job.result, download, headings)


class _Finished(NamedTuple):
    kind: str
    result: bytes


async def _finished(job_id: str, request: Request, *kinds: str) -> _Finished:
    job = await find_job(job_id, request)
    if job.kind not in kinds:
        having = " or ".join(kinds)
        raise Problem(409, f"This job is of kind {job.kind}. Only kind {having} has this table.")
    if job.result is None:
        raise Problem(409, f"This job's status is {job.status}. It has tables once it succeeds.")
    return _Finished(job.kind, job.result)


async def _answer(
    question: DirectQuestion, request: Request, download: _Download, headings: Headings
) -> Response:
    solved = await solve(question, request)
    assert solved.body is not None
    response = await _download(request, solved.body, download, headings)
    response.headers["Cache-Status"] = solved.cache_status
    return response


async def _download(
    request: Request, result: bytes, download: _Download, headings: Headings, if_empty: str = ""
) -> Response:
    table, name, readable_name, label = download
    for_people = headings == "labels"
    write = partial(tables.to_csv, result, table, label if for_people else None)
    text = await services(request).solver.compute(write, len(result) * _SECONDS_PER_BYTE)
    if if_empty and text.count(b"\n") == 1:
        raise Problem(409, if_empty)
    disposition = f'attachment; filename="{readable_name if for_people else name}.csv"'
    return CsvResponse(text, headers={"Content-Disposition": disposition})
