"""The routes that answer in their response: /steady, /transient and /diffusion."""

from typing import Any

from fastapi import APIRouter, Request, Response

from sparewise.core.fleet.diffusion import DiffusionResult
from sparewise.core.fleet.steady import SteadyResult
from sparewise.core.fleet.transient import TransientResult

from ..compute import Solved
from ..http import StrictRoute, problems, services
from ..http.repeats import note_cache_key
from ..requests import (
    DiffusionRequest,
    DirectQuestion,
    SteadyRequest,
    TransientRequest,
)

CACHE_STATUS = {
    "Cache-Status": {
        "description": "`sparewise; hit`, `sparewise; fwd=miss`, or `sparewise; fwd=bypass` if "
        "the store could not be used (RFC 9211).",
        "schema": {"type": "string"},
    }
}
REFUSALS = problems(400, 401, 413, 415, 422, 429, 503)
_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"description": "The answer.", "headers": CACHE_STATUS},
    **REFUSALS,
}

router = APIRouter(route_class=StrictRoute, tags=["solvers"], responses=_RESPONSES)


@router.post("/steady", response_model=SteadyResult, summary="The long run, exactly")
async def steady(question: SteadyRequest, request: Request) -> Response:
    """Availability, queues, stock, time to failure and cost, for exponential times."""
    return await _answer(question, request)


@router.post("/transient", response_model=TransientResult, summary="Over time, exactly")
async def transient(question: TransientRequest, request: Request) -> Response:
    """Availability, reliability and interval availability at given times, for exponential times."""
    return await _answer(question, request)


@router.post("/diffusion", response_model=DiffusionResult, summary="The long run, for any times")
async def diffusion(question: DiffusionRequest, request: Request) -> Response:
    """A fast approximation that takes the spread of lifetimes and repair times into account."""
    return await _answer(question, request)


async def solve(question: DirectQuestion, request: Request) -> Solved:
    """Answer a question that is within the limits."""
    app = services(request)
    question.check_limits(app.settings)
    note_cache_key(request, key := question.cache_key())
    return await app.solver.answer(key, question.solve, question.seconds)


async def _answer(question: DirectQuestion, request: Request) -> Response:
    solved = await solve(question, request)
    headers = {"Cache-Status": solved.cache_status}
    return Response(solved.body, headers=headers, media_type="application/json")
