"""/fit: from a maintenance system's work orders to a fleet's times."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request

from sparewise.core.work_orders import FitOptions, FitResult, Limits, fit_work_orders

from ..http import Problem, StrictRoute, problems, read_body, services

_EXAMPLE = """\
asset,failed_at,repair_started_at,restored_at
Pump 1,2025-01-06 08:10,2025-01-06 09:00,2025-01-06 13:25
Pump 2,2025-01-21 14:40,2025-01-21 14:55,2025-01-21 17:05
Pump 3,2025-02-13 03:15,2025-02-13 07:30,2025-02-13 16:50
Pump 1,2025-03-02 19:05,2025-03-03 06:45,2025-03-03 08:00
Pump 3,2025-03-27 11:30,2025-03-27 11:50,2025-03-27 18:10
"""
_BODY = {
    "required": True,
    "description": "The file itself: CSV, TSV or xlsx, one row a breakdown. Any content type.",
    "content": {
        "application/octet-stream": {
            "schema": {"type": "string", "format": "binary"},
            "example": _EXAMPLE,
        }
    },
}

router = APIRouter(route_class=StrictRoute, tags=["fit"])


@router.post(
    "/fit",
    summary="Failure and repair times from work orders",
    response_description="The times, to merge into a fleet, and the grounds for them.",
    responses=problems(401, 413, 415, 422, 429, 503),
    openapi_extra={"requestBody": _BODY},
)
async def fit(options: Annotated[FitOptions, Query()], request: Request) -> FitResult:
    """Reads an export from SAP PM, Maximo, Fiix, Odoo or a spreadsheet. The file is not kept."""
    app = services(request)
    limits = Limits(app.settings.max_upload_rows, app.settings.max_unpacked_bytes)
    with app.solver.uploads.taken():
        file = await _read_file(request, app.settings.max_upload_bytes)
        return await app.solver.compute(partial(fit_work_orders, file, options, limits))


async def _read_file(request: Request, limit: int) -> bytes:
    file = await read_body(request, limit, "max_upload_bytes")
    content_type = request.headers.get("content-type", "").lower()
    if content_type.startswith("multipart/") and file.startswith(b"--"):
        raise Problem(
            415,
            "The body is a form. Send the file itself as the body: with curl, use "
            "--data-binary @orders.csv in place of -F.",
        )
    return file
