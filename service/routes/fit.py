"""/fit: from a maintenance system's work orders to a fleet's times."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request

from sparewise.core.errors import InvalidInputError
from sparewise.core.readers.work_orders import (
    FitOptions,
    FitResult,
    Limits,
    UnclearFileError,
    fit_work_orders,
)

from ..http import Problem, StrictRoute, problems, services
from .uploads import file_body, read_file

_EXAMPLE = """\
asset,failed_at,repair_started_at,restored_at
Pump 1,2025-01-06 08:10,2025-01-06 09:00,2025-01-06 13:25
Pump 2,2025-01-21 14:40,2025-01-21 14:55,2025-01-21 17:05
Pump 3,2025-02-13 03:15,2025-02-13 07:30,2025-02-13 16:50
Pump 1,2025-03-02 19:05,2025-03-03 06:45,2025-03-03 08:00
Pump 3,2025-03-27 11:30,2025-03-27 11:50,2025-03-27 18:10
"""
_BODY = file_body(
    "A maintenance log: CSV or a workbook, perhaps gzipped. Send it as the one part of a form, or "
    "as the body itself with any content type.",
    _EXAMPLE,
)

router = APIRouter(route_class=StrictRoute, tags=["fit"])


@router.post(
    "/fit",
    summary="Failure and repair times from work orders",
    response_description="The times, to merge into a fleet, and the grounds for them.",
    responses=problems(401, 413, 415, 422, 429, 503),
    openapi_extra={"requestBody": _BODY},
)
async def fit(options: Annotated[FitOptions, Query()], request: Request) -> FitResult:
    """Finds the columns of a maintenance log, and fits its times. The file is not kept."""
    app = services(request)
    limits = Limits(app.settings.max_upload_rows, app.settings.max_unpacked_bytes)
    with app.solver.uploads.taken():
        file = await read_file(request)
        try:
            return await app.solver.compute(partial(fit_work_orders, file, options, limits))
        except UnclearFileError as error:
            raise Problem.invalid(*map(_fault, error.faults), reading=error.reading) from None
        except InvalidInputError as error:
            raise Problem.invalid(_fault(error)) from None


def _fault(error: InvalidInputError) -> InvalidInputError:
    return error.under("query") if error.path else error
