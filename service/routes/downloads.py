"""Results as CSV, for spreadsheets."""

from functools import partial
from typing import Annotated, Any, Literal, TypeAlias

from fastapi import APIRouter, Query, Request, Response

from .. import tables
from ..http import Problem, StrictRoute, problems, services
from ..kinds import DIRECT_KINDS, JOB_KINDS, CsvTable, QuestionKind, load
from ..requests import DirectQuestion
from .jobs import JobId, find_job
from .solvers import CACHE_STATUS, REFUSALS, solve

_SECONDS_PER_BYTE = 1e-7


class CsvResponse(Response):
    """RFC 4180 text: commas between cells, and a point in numbers."""

    media_type = "text/csv"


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


def _add_route_of_question(kind: QuestionKind, table: CsvTable) -> None:
    async def route(
        question: DirectQuestion, request: Request, headings: Headings = "fields"
    ) -> Response:
        if table.asked_for_by:
            question = question.model_copy(update={table.asked_for_by: True})
        solved = await solve(question, request)
        assert solved.body is not None
        response = await _download(request, solved.body, kind, table, headings)
        response.headers["Cache-Status"] = solved.cache_status
        return response

    route.__annotations__["question"] = load(kind.request)
    texts = _described(kind.name, table)
    router.post(f"{kind.path}.csv", responses=_OF_A_QUESTION, **texts)(route)


def _add_route_of_jobs(name: str) -> None:
    having = {kind.name: table for kind in JOB_KINDS.values() if (table := kind.table(name))}

    async def with_point(
        job_id: JobId, request: Request, point: Point = None, headings: Headings = "fields"
    ) -> Response:
        job = await find_job(job_id, request)
        if not (table := having.get(job.kind)):
            kinds = " or ".join(having)
            raise Problem(409, f"This job is of kind {job.kind}. Only kind {kinds} has this table.")
        if job.result is None:
            detail = f"This job's status is {job.status}. It has tables once it succeeds."
            raise Problem(409, detail)
        if point is not None and not table.takes_point:
            raise Problem(409, f"A job of kind {job.kind} has no points. Leave out point.")
        return await _download(request, job.result, JOB_KINDS[job.kind], table, headings, point)

    async def plain(job_id: JobId, request: Request, headings: Headings = "fields") -> Response:
        return await with_point(job_id, request, None, headings)

    route = with_point if any(table.takes_point for table in having.values()) else plain
    texts = _described(name, next(iter(having.values())))
    router.get(f"/jobs/{{id}}/{name}.csv", responses=_OF_A_JOB, **texts)(route)


def _described(name: str, table: CsvTable) -> dict[str, Any]:
    return {"name": f"{name}_csv", "summary": table.summary, "description": table.description}


async def _download(
    request: Request,
    result: bytes,
    kind: QuestionKind,
    table: CsvTable,
    headings: Headings,
    point: int | None = None,
) -> Response:
    for_people = headings == "labels"
    label = load(kind.labels) if for_people else None
    write = partial(tables.to_csv, result, table.rows_at(point), label)
    text = await services(request).solver.compute(write, len(result) * _SECONDS_PER_BYTE)
    if table.if_empty and text.count(b"\n") == 1:
        raise Problem(409, table.if_empty)
    name = table.title if for_people else table.name if kind.is_job else kind.name
    return CsvResponse(text, headers={"Content-Disposition": f'attachment; filename="{name}.csv"'})


for _kind in DIRECT_KINDS.values():
    if _kind.tables:
        _add_route_of_question(_kind, _kind.tables[0])
for _name in dict.fromkeys(table.name for kind in JOB_KINDS.values() for table in kind.tables):
    _add_route_of_jobs(_name)
