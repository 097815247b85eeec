"""Turns every exception into a problem document."""

import logging

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from sparewise.core.errors import InvalidInputError, SparewiseError
from sparewise.core.validation import explain, model_in, quoted

from ..compute import BusyError, OutOfTimeError
from ..logs import request_id
from ..requests.parsing import MOST_FAULTS, InvalidFieldsError, MalformedJsonError
from .problems import Problem

log = logging.getLogger("sparewise.request")


def handle_refusals(app: FastAPI) -> None:
    """Install the handlers of what is raised to refuse a request."""

    @app.exception_handler(SparewiseError)
    async def refused(request: Request, error: SparewiseError) -> Response:
        return _problem_of(error).response()

    @app.exception_handler(RequestValidationError)
    async def invalid_option(request: Request, failure: RequestValidationError) -> Response:
        options = request.scope["route"].dependant.query_params
        model = model_in(options[0].field_info.annotation) if options else None
        faults = []
        for error in failure.errors()[:MOST_FAULTS]:
            place, *path = error["loc"]
            explained = explain(error | {"loc": path}, model)
            faults.append(explained if explained.path[:1] == (place,) else explained.under(place))
        return Problem.invalid(*faults).response()

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        path, detail = quoted(request.scope["path"]), error.detail
        headers = dict(error.headers or {})
        if error.status_code == 404:
            docs = f"{request.scope.get('root_path', '')}/docs"
            detail = f"There is nothing at {path}. {docs} lists the routes."
        elif error.status_code == 405:
            methods = set(headers.get("Allow", "GET").split(", "))
            headers["Allow"] = ", ".join(
                sorted(methods | {"HEAD"} if "GET" in methods else methods)
            )
            detail = f"{path} takes {headers['Allow']}, not {request.method}."
        return Problem(error.status_code, detail, headers).response()


class UnexpectedErrors:
    """Middleware that logs a fault of ours, and answers 500."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request."""
        try:
            await self._app(scope, receive, send)
        except ClientDisconnect:
            pass
        except Exception:
            if scope["type"] != "http":
                raise
            log.exception("unexpected error")
            detail = f"A fault in the service. Its log has the cause, under {request_id.get()}."
            await Problem(500, detail).response()(scope, receive, send)


def _problem_of(error: SparewiseError) -> Problem:
    match error:
        case Problem():
            return error
        case MalformedJsonError():
            return Problem(400, str(error))
        case InvalidInputError():
            return Problem.invalid(error)
        case InvalidFieldsError():
            return Problem.invalid(*error.faults)
        case BusyError():
            return Problem(429, str(error), {"Retry-After": "1"})
        case OutOfTimeError():
            return Problem(503, str(error), {"Retry-After": "5"})
    raise error
