"""Turns every exception that refuses a request into a problem document."""

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from sparewise.core.errors import InvalidInputError
from sparewise.core.validation import explain, model_in, quoted

from .bodies import MOST_FAULTS
from .problems import Fault, Problem


def handle_refusals(app: FastAPI) -> None:
    """Install the handlers."""

    @app.exception_handler(Problem)
    async def refused(request: Request, problem: Problem) -> Response:
        return problem.response()

    @app.exception_handler(InvalidInputError)
    async def invalid_input(request: Request, error: InvalidInputError) -> Response:
        return Problem.invalid(Fault(error.path, error.detail)).response()

    @app.exception_handler(RequestValidationError)
    async def invalid_option(request: Request, failure: RequestValidationError) -> Response:
        options = request.scope["route"].dependant.query_params
        model = model_in(options[0].field_info.annotation) if options else None
        faults = []
        for error in failure.errors()[:MOST_FAULTS]:
            place, *path = error["loc"]
            explained = explain(error | {"loc": path}, model)
            inside = explained.path[explained.path[:1] == (place,) :]
            faults.append(Fault((place, *inside), explained.detail))
        return Problem.invalid(*faults).response()

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        path, headers = quoted(request.scope["path"]), error.headers or {}
        detail = {
            404: f"There is nothing at {path}. /docs lists the routes.",
            405: f"{path} takes {headers.get('Allow', 'GET')}, not {request.method}.",
        }.get(error.status_code, error.detail)
        return Problem(error.status_code, detail, headers).response()
