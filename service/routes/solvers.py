"""The routes that answer in their response: /steady, /transient and /diffusion."""

from typing import Any

from fastapi import APIRouter, Request, Response

from ..compute import Solved
from ..http import StrictRoute, owner_of, problems, services
from ..http.repeats import note_cache_key
from ..kinds import DIRECT_KINDS, QuestionKind, load
from ..requests import DirectQuestion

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

router = APIRouter(route_class=StrictRoute, responses=_RESPONSES)


def described(kind: QuestionKind) -> dict[str, Any]:
    """Return what the specification says of a kind's route."""
    texts = {"name": kind.name, "summary": kind.summary, "description": kind.description}
    return texts | {"tags": [kind.tag]}


async def solve(question: DirectQuestion, request: Request) -> Solved:
    """Answer a question that is within the limits."""
    app = services(request)
    question.check_limits(app.settings)
    note_cache_key(request, key := question.cache_key(owner_of(request)))
    return await app.solver.answer(key, question.solve, question.seconds)


def _add_route(kind: QuestionKind) -> None:
    async def route(question: DirectQuestion, request: Request) -> Response:
        solved = await solve(question, request)
        headers = {"Cache-Status": solved.cache_status}
        return Response(solved.body, headers=headers, media_type="application/json")

    route.__annotations__["question"] = load(kind.request)
    router.post(kind.path, response_model=load(kind.result), **described(kind))(route)


for _kind in DIRECT_KINDS.values():
    _add_route(_kind)
